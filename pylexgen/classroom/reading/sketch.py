"""An automaton while it is being read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.diagnostics import Diagnostic, Source, Span
from pylexgen.regex.charset import CharSet


class Sketch:
    """States keep the order in which they are first named, and a transition that is given twice counts once."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.moves: dict[str, dict[Move, None]] = {}
        self.initial: list[str] = []
        self.final: list[str] = []
        self.captions: dict[str, str] = {}
        self._findings: list[Diagnostic] = []
        self._added = 0

    def state(self, name: str) -> str:
        self.moves.setdefault(name, {})
        return name

    def new_state(self, name: str) -> str:
        """A state that is none of the others: its name has as many primes as that takes."""
        while name in self.moves:
            name += "'"
        return self.state(name)

    def inner_state(self, owner: str) -> str:
        """A state for the middle of an arrow that reads several letters."""
        self._added += 1
        return self.new_state(f"{owner}.{self._added}")

    def arrow(self, source: str, letters: Iterable[CharSet | None], target: str) -> None:
        self.moves[source].update(dict.fromkeys((chars, target) for chars in letters))

    def warn(self, span: Span, message: str, advice: str, code: str) -> None:
        self._findings.append(Diagnostic(span, message, advice, "warning", code))

    def finish(self, order: Sequence[str] = ()) -> FiniteAutomaton:
        self._check_encoding()
        moves = {state: list(self.moves[state]) for state in order or self.moves}
        return FiniteAutomaton(
            tuple(moves),
            tuple(dict.fromkeys(self.initial)),
            frozenset(self.final),
            moves.__getitem__,
            captions=self.captions,
            place=self.source.span(0),
            warnings=tuple(self._findings),
        )

    def _check_encoding(self) -> None:
        """In another code page, ε would silently be some letter. One warning is enough, and a comment needs none."""
        for line in sorted(self.source.legacy_lines):
            text = self.source.line_text(line)
            column = next((column for column, char in enumerate(text) if not char.isascii()), None)
            if column is not None and not re.search(r"(?:^|\s)#\s", text[:column]):
                span = self.source.span(self.source.line_starts[line - 1] + column)
                message = f"this line is not UTF-8, so it is read as Windows-1252, which gives {span.text}"
                self.warn(span, message, "save the file as UTF-8", "legacy-encoding")
                break
