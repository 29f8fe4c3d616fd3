"""What the automaton guarantees about ``yytext``, which lets ``atoi(yytext)`` be plain ``int(yytext)``."""

import re
from collections import defaultdict
from dataclasses import dataclass

from pylexgen.automata.dfa import DEAD
from pylexgen.diagnostics import Span
from pylexgen.pipeline import Build
from pylexgen.regex.charset import CharSet

WHOLE_NUMBER, REAL_NUMBER = r"\+?0", r"\+?(0\.?0?|\.0)(e\+?0)?"
"""The shapes of the numbers that C and Python read alike."""
_SIGNS = {"0": "0123456789", "+": "+-", ".": ".", "e": "eE", "\n": "\n"}
_START_OF_A_NUMBER = re.compile(r"\+?0?\.?0?(?:e\+?0?)?")
_TO_END_OF_LINE = re.compile(r"(?<!\\)(?:\$|\.\*|\[\^\\n\]\*)\Z")


@dataclass(frozen=True)
class Match:
    shortest: int = 0
    shapes: frozenset[str] = frozenset("x")
    """The texts, with ``0`` for a run of digits and ``+`` for a sign. Those that are no number are ``x``, or a
    newline if they end in one."""
    fills_line: bool = False
    """Only a newline can follow."""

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
    matches: dict[Span, Match] = {}
    for rule in rules:
        span, size, fills = rule.action.span, max(rule.pattern.head.shortest, 1), _TO_END_OF_LINE.search(rule.span.text)
        shared = matches.get(span, Match(size, frozenset(shapes[span] or "x"), fills_line=True))
        matches[span] = Match(min(size, shared.shortest), shared.shapes, shared.fills_line and bool(fills))
    return matches


def unmatched(build: Build) -> CharSet:
    """The characters that are no match on their own, in some start condition."""
    dfa, rows = build.dfa, [build.dfa.moves[build.dfa.entries[entry]] for entry in build.openings.values()]
    return dfa.alphabet.characters({index for row in rows for index, to in enumerate(row) if not dfa.accepts[to]})


def _signs(chars: CharSet) -> list[str]:
    others = chars - CharSet.of("".join(_SIGNS.values()))
    return [sign for sign, members in _SIGNS.items() if chars & CharSet.of(members)] + ["x"] * bool(others)


def _longer(shape: str, sign: str) -> str:
    longer = (shape + sign).replace("00", "0")
    return longer if _START_OF_A_NUMBER.fullmatch(longer) else sign if sign == "\n" else "x"
