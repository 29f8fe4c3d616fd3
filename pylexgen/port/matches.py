"""What a rule's pattern guarantees about ``yytext``, which lets ``atoi(yytext)`` be plain ``int(yytext)``."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Concat, Expr, Symbol, Union, fold, written_children

_DIGITS, _SIGNS, _POINT, _E = map(CharSet.of, ("0123456789", "+-", ".", "eE"))
_NUMBER = {
    "start": {_DIGITS: "natural", _SIGNS: "sign", _POINT: "point"},
    "sign": {_DIGITS: "integer", _POINT: "point"},
    "natural": {_DIGITS: "natural", _POINT: "fraction", _E: "e"},
    "integer": {_DIGITS: "integer", _POINT: "fraction", _E: "e"},
    "point": {_DIGITS: "fraction"},
    "fraction": {_DIGITS: "fraction", _E: "e"},
    "e": {_DIGITS: "exponent", _SIGNS: "exponent's sign"},
    "exponent's sign": {_DIGITS: "exponent"},
    "exponent": {_DIGITS: "exponent"},
    "other": {},
}
"""A DFA for the decimal numbers that C and Python read alike."""

_Moves = frozenset[tuple[str, str]]
_STAY: _Moves = frozenset((state, state) for state in _NUMBER)


@dataclass(frozen=True)
class Match:
    shortest: int = 0
    is_natural: bool = False
    is_integer: bool = False
    is_real: bool = False


def match_of(heads: Sequence[Expr], may_have_prefix: bool) -> Match:
    """For an action that these patterns share. ``yymore()`` can put a prefix before the match."""
    shortest = max(min(head.shortest for head in heads), 1)
    if may_have_prefix:
        return Match(shortest)
    ends = {end for head in heads for start, end in fold(head, _moves, written_children) if start == "start"}
    whole = {"natural", "integer"}
    return Match(shortest, ends <= {"natural"}, ends <= whole, ends <= whole | {"fraction", "exponent"})


def _moves(node: Expr, parts: list[_Moves]) -> _Moves:
    """From which states of the DFA to which a word of this expression can lead. Counts are taken as unbounded."""
    if isinstance(node, Symbol):
        known = {(state, end) for state, row in _NUMBER.items() for chars, end in row.items() if chars & node.chars}
        return frozenset(
            known | {(state, "other") for state, row in _NUMBER.items() if node.chars - CharSet.union(row)}
        )
    if isinstance(node, Union):
        return frozenset().union(*parts)
    if isinstance(node, Concat) or not parts:
        return reduce(_then, parts, _STAY)
    moves = parts[0]
    while node.high != 1 and (longer := moves | _then(moves, parts[0])) != moves:
        moves = longer
    return moves if node.low else moves | _STAY


def _then(first: _Moves, second: _Moves) -> _Moves:
    return frozenset((start, end) for start, middle in first for step, end in second if step == middle)
