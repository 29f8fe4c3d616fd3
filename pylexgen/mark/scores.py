"""How a score is worked out. docs/marking.md says the same, for those who are marked by it."""

from __future__ import annotations

import math
from collections.abc import Set
from fractions import Fraction

from pylexgen.automata.dfa import Dfa
from pylexgen.compare.actions.outcomes import Special
from pylexgen.compare.languages import word_counts
from pylexgen.compare.mistakes import Part
from pylexgen.compare.verdict import Verdict

_LONGEST_WORD = 10
_BEST_WRONG_LANGUAGE = Fraction(9, 10)


def rule_file_scores(types: Set[Part], verdict: Verdict) -> tuple[float, float]:
    """With the parts that are in doubt counted as wrong, and as right."""
    wrong = {mistake.part for mistake in verdict.mistakes}
    doubted = verdict.doubted if verdict.doubts else frozenset()
    chores = {Special.SKIP, Special.ERROR}
    parts = {*types, *chores, *wrong, *(doubted or ())}

    def share(right: Set[Part]) -> float:
        return _rounded(Fraction(len(right), len(parts))) if right - chores or parts == chores else 0.0

    return share(set() if doubted is None else parts - wrong - doubted), share(parts - wrong)


def language_score(expected: Dfa, got: Dfa) -> float:
    """For two languages that differ."""
    shares = [Fraction(both, either) for both, either in word_counts(expected, got, _LONGEST_WORD) if either]
    return _rounded(min(sum(shares, Fraction()) / len(shares), _BEST_WRONG_LANGUAGE)) if shares else 0.0


def _rounded(share: Fraction) -> float:
    """Down, so that only a flawless answer has 1."""
    return math.floor(100 * share) / 100
