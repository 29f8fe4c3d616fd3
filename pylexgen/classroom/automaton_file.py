"""Reads an automaton file: ``initial`` and ``final`` lines, and a transition on each other line."""

from __future__ import annotations

import re

from pylexgen.classroom.automaton import Automaton, Move
from pylexgen.diagnostics import ODD_BLANKS, Diagnostic, Source, Span, SpecError, did_you_mean, fault
from pylexgen.regex.charset import CharSet
from pylexgen.regex.textbook import EMPTY_WORD, LETTER, read_letter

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


def parse_automaton(source: Source) -> Automaton:
    """Raises ``SpecError`` with the fault on each line."""
    reader = _Reader()
    errors: list[Diagnostic] = []
    for start in source.line_starts:
        fields = [source.span(*found.span()) for found in _FIELD.finditer(source.text, start, source.line_end(start))]
        try:
            reader.read_line(fields)
        except SpecError as error:
            errors += error.diagnostics
    if errors:
        raise SpecError(errors)
    initial, final = (reader.marked[keyword] for keyword in _KEYWORDS)
    if not initial:
        raise fault(source.span(0), "there is no initial state", "name it on a line of its own, such as: initial 1")
    moves = {state: list(reader.moves[state]) for state in sorted(reader.moves, key=_natural_order)}
    return Automaton(tuple(moves), tuple(dict.fromkeys(initial)), frozenset(final), moves.__getitem__)


def state_names(text: str) -> list[str]:
    """The names in a list such as ``1, 2 {3,4}``."""
    return [name for field in _FIELD.findall(text) for name in _STATE.findall(field)]


class _Reader:
    def __init__(self) -> None:
        self.marked: dict[str, list[str]] = {keyword: [] for keyword in _KEYWORDS}
        self.moves: dict[str, dict[Move, None]] = {}

    def read_line(self, fields: list[Span]) -> None:
        keyword = fields[0].text.lower().removesuffix(":") if fields else ""
        letter_at = None if keyword in _KEYWORDS else 1  # there, # is a letter
        comments = (i for i, field in enumerate(fields) if field.text.startswith("#") and i != letter_at)
        fields = fields[: next(comments, None)]
        if keyword in _KEYWORDS:
            self.marked[keyword] += [self._state(name) for field in fields[1:] for name in state_names(field.text)]
        elif keyword in _OTHER_KEYWORDS and not (len(fields) == 3 and fields[0].text in self.moves):
            raise fault(fields[0], f"{fields[0].text} is not a keyword", f"write {_OTHER_KEYWORDS[keyword]}")
        elif len(fields) == 3:
            source, target = (self._one_state(field) for field in fields[::2])
            self.moves[source].update(dict.fromkeys((chars, target) for chars in _letters(fields[1])))
        elif fields:
            line = fields[0].source.span(fields[0].start, fields[-1].end)
            raise fault(line, "this line is not a transition", did_you_mean(keyword, _KEYWORDS) or _TRANSITION)

    def _one_state(self, field: Span) -> str:
        if not _STATE.fullmatch(field.text):
            raise fault(field, f"{field.text} is not one state", "write each transition on a line, without commas")
        return self._state(field.text)

    def _state(self, name: str) -> str:
        self.moves.setdefault(name, {})
        return name


def _letters(field: Span) -> list[CharSet | None]:
    letters: list[CharSet | None] = []
    offset = 0
    while offset < len(field.text):
        found = _LETTER.match(field.text, offset)
        if found is None:
            raise fault(field, f"{field.text} is not one letter", f"{_TRANSITION}; for a choice, write 1 a,b 2")
        unit = field.part(*found.span("letter"))
        is_empty = unit.text in EMPTY_WORD or unit.text.lower() in ("eps", "epsilon")
        letters.append(None if is_empty else CharSet.of(read_letter(unit)))
        offset = found.end()
    return letters


def _natural_order(name: str) -> list[tuple[int, str]]:
    """q2 comes before q10."""
    return [(index % 2 * len(part), part) for index, part in enumerate(re.split(r"([0-9]+)", name))]
