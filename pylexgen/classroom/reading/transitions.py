"""Reads our own automaton file: ``initial`` and ``final`` lines, and a transition on each other line."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pylexgen.classroom.reading.sketch import Sketch
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.diagnostics import ODD_BLANKS, Diagnostic, Source, Span, SpecError, did_you_mean, fault
from pylexgen.regex.charset import CharSet
from pylexgen.regex.textbook import LAMBDAS, LETTER, means_empty_word, read_letter

_FIELD = re.compile(rf"[^\s{ODD_BLANKS}]+")
_STATE = re.compile(r"(?:\{[^{}]*\}|\([^()]*\)|[^,])+")
_LETTER = re.compile(rf"(?P<letter>(?i:epsilon|eps)|{LETTER})(?:,(?=.)|$)")
_KEYWORDS = ("initial", "final")
_OTHER_KEYWORDS = {
    "start": "initial",
    "accept": "final",
    "accepting": "final",
    "initials": "initial",
    "finals": "final",
}
_TRANSITION = "a transition is a state, a letter and a state, such as: 1 a 2"

KEYWORD_LINE = re.compile(rf"(?:{'|'.join([*_KEYWORDS, *_OTHER_KEYWORDS])}):?(?:[\s{ODD_BLANKS}]|$)", re.IGNORECASE)
TRANSITION = re.compile(rf"\S+\s+(?:{LETTER}|eps)(?:,\S+)?\s+[^\s#]\S*(?:\s+#.*)?$")
"""What these lines look like, to tell the file from other kinds."""


def parse_transitions(source: Source) -> FiniteAutomaton:
    """Raises ``SpecError`` with the fault on each line."""
    reader = _Reader(source)
    errors: list[Diagnostic] = []
    for start in source.line_starts:
        fields = [source.span(*found.span()) for found in _FIELD.finditer(source.text, start, source.line_end(start))]
        try:
            reader.read_line(fields)
        except SpecError as error:
            errors += error.diagnostics
    if errors:
        raise SpecError(errors)
    if not reader.sketch.initial:
        raise fault(source.span(0), "there is no initial state", "name it on a line of its own, such as: initial 1")
    return reader.sketch.finish(sorted(reader.sketch.moves, key=natural_order))


def state_names(text: str) -> list[str]:
    """The names in a list such as ``1, 2 {3,4}``."""
    return [name for field in _FIELD.findall(text) for name in _STATE.findall(field)]


class _Reader:
    def __init__(self, source: Source) -> None:
        self.sketch = Sketch(source)

    def read_line(self, fields: list[Span]) -> None:
        keyword = fields[0].text.lower().removesuffix(":") if fields else ""
        letter_at = None if keyword in _KEYWORDS else 1  # there, # is a letter
        comments = (i for i, field in enumerate(fields) if field.text.startswith("#") and i != letter_at)
        fields = fields[: next(comments, None)]
        if keyword in _KEYWORDS:
            marked = self.sketch.initial if keyword == "initial" else self.sketch.final
            marked += [self.sketch.state(name) for field in fields[1:] for name in state_names(field.text)]
        elif keyword in _OTHER_KEYWORDS and not (len(fields) == 3 and fields[0].text in self.sketch.moves):
            raise fault(fields[0], f"{fields[0].text} is not a keyword", f"write {_OTHER_KEYWORDS[keyword]}")
        elif len(fields) == 3:
            source, target = (self._one_state(field) for field in fields[::2])
            self.sketch.arrow(source, self._letters(fields[1]), target)
        elif fields:
            line = fields[0].source.span(fields[0].start, fields[-1].end)
            raise fault(line, "this line is not a transition", did_you_mean(keyword, _KEYWORDS) or _TRANSITION)

    def _one_state(self, field: Span) -> str:
        if not _STATE.fullmatch(field.text):
            raise fault(field, f"{field.text} is not one state", "write each transition on a line, without commas")
        return self.sketch.state(field.text)

    def _letters(self, field: Span) -> Iterator[CharSet | None]:
        offset = 0
        while offset < len(field.text):
            found = _LETTER.match(field.text, offset)
            if found is None:
                raise fault(field, f"{field.text} is not one letter", f"{_TRANSITION}; for a choice, write 1 a,b 2")
            unit = field.part(*found.span("letter"))
            if unit.text in LAMBDAS:  # in this format it is a letter, and a stored file keeps its meaning
                advice = rf"write ε for the empty word, or \{unit.text} for the letter"
                self.sketch.warn(unit, f"{unit.text} is read as a letter here", advice, "lambda-letter")
            is_empty = means_empty_word(unit.text.lower() if len(unit.text) > 1 else unit.text)
            yield None if is_empty and unit.text not in LAMBDAS else CharSet.of(read_letter(unit))
            offset = found.end()


def natural_order(name: str) -> list[tuple[int, str]]:
    """q2 comes before q10."""
    return [(index % 2 * len(part), part) for index, part in enumerate(re.split(r"([0-9]+)", name))]
