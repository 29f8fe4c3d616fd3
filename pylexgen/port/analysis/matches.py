"""What the automaton guarantees about ``yytext``, which lets ``atoi(yytext)`` be plain ``int(yytext)``."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass

from pylexgen.automata.dfa import DEAD
from pylexgen.diagnostics import Span
from pylexgen.pipeline import Build
from pylexgen.regex.charset import CharSet

_SIGNS = {"0": "0123456789", "+": "+-", ".": ".", "e": "eE", "\n": "\n"}
_START_OF_A_NUMBER = re.compile(r"\+?0?\.?0?(?:e\+?0?)?")


@dataclass(frozen=True)
class Match:
    shortest: int = 0
    shapes: frozenset[str] = frozenset("x")
    """The texts, with ``0`` for a run of digits and ``+`` for a sign. Those that are no number are ``x``, or a
    newline if they end in one."""

    def is_always(self, shape: str) -> bool:
        """Whether every shape fits this regular expression."""
        return all(re.fullmatch(shape, found) for found in self.shapes)


def matches_of(build: Build) -> dict[Span, Match]:
    """For each action, by its span: a walk over the pairs of a state of the DFA and the shape of a text."""
    dfa, rules = build.dfa, build.spec.rules
    signs = [_signs(chars) for chars in dfa.alphabet.classes]
    shapes: defaultdict[Span, set[str]] = defaultdict(set)
    work = [(dfa.entries[entry], "") for entry in build.openings.values()]
    seen = set(work)
    for state, shape in work:
        for rule in (rules[index] for index in dfa.accepts[state]):
            is_whole = not rule.pattern.context and "yymore" not in build.spec.source.text
            shapes[rule.action.span].add(shape if is_whole else "x")
        steps = {(to, sign) for to, row in zip(dfa.moves[state], signs, strict=True) if to != DEAD for sign in row}
        work += (found := {(to, _longer(shape, sign)) for to, sign in steps} - seen)
        seen |= found
    longest_first = sorted(rules, key=lambda rule: -rule.pattern.head.shortest)
    shortest = {rule.action.span: rule.pattern.head.shortest for rule in longest_first}
    return {span: Match(max(size, 1), frozenset(shapes[span] or "x")) for span, size in shortest.items()}


def matches_everything(build: Build) -> bool:
    """Whether each character alone is a match, in every start condition."""
    dfa = build.dfa
    return all(dfa.accepts[state] for entry in build.openings.values() for state in dfa.moves[dfa.entries[entry]])


def _signs(chars: CharSet) -> list[str]:
    others = chars - CharSet.of("".join(_SIGNS.values()))
    return [sign for sign, members in _SIGNS.items() if chars & CharSet.of(members)] + ["x"] * bool(others)


def _longer(shape: str, sign: str) -> str:
    longer = (shape + sign).replace("00", "0")
    return longer if _START_OF_A_NUMBER.fullmatch(longer) else sign if sign == "\n" else "x"
