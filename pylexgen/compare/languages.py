"""Equivalence of two automata that accept, or label, the same words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable

from pylexgen.automata.alphabet import partition
from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.diagnostics import Span
from pylexgen.limits import Limits, TooLarge
from pylexgen.pipeline import build_expression
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Expr


def language_of(expression: Expr, place: Span, universe: CharSet, limits: Limits) -> Dfa:
    """Its minimal DFA. Raises ``SpecError`` at ``place`` past a limit."""
    try:
        return build_expression(expression, universe, limits).dfa
    except TooLarge as error:
        raise error.at(place) from None


def separating_word(left: Dfa, right: Dfa) -> str | None:
    """The shortest word in just one of two languages; among those, the first in code-point order."""
    starts = [(left.entries[0], right.entries[0])]
    return first_disagreement(left, right, starts, lambda a, b: bool(left.accepts[a]) == bool(right.accepts[b]))


def first_disagreement(
    left: Dfa, right: Dfa, starts: Iterable[tuple[int, int]], agree: Callable[[int, int], bool]
) -> str | None:
    """The first word that leads to a pair of states that do not ``agree``, by Hopcroft and Karp's method.

    A breadth-first search of the product that merges the states it has paired, and passes over pairs that
    are merged already. ``agree`` must be an equivalence. At most one pair is visited for each state.
    """
    letters = [(chr(chars.lowest), ours, theirs) for chars, ours, theirs in _joint_classes(left, right)]
    leader = list(range(len(left.moves) + len(right.moves)))

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = node = leader[leader[node]]
        return node

    def merge(a: int, b: int) -> bool:
        ours, theirs = find(a), find(len(left.moves) + b)
        leader[ours] = theirs
        return ours != theirs

    queue = [(a, b, -1, "") for a, b in starts if merge(a, b)]
    for index, (a, b, _, _) in enumerate(queue):
        if not agree(a, b):
            word = []
            while index >= 0:
                _, _, index, letter = queue[index]
                word.append(letter)
            return "".join(reversed(word))
        for letter, ours, theirs in letters:
            pair = left.moves[a][ours], right.moves[b][theirs]
            if merge(*pair):
                queue.append((*pair, index, letter))
    return None


def word_only_in(left: Dfa, right: Dfa, most_pairs: int) -> str | None:
    """The first word that ``left`` accepts and ``right`` does not, if one is found within so many pairs of states."""
    letters = _joint_classes(left, right)
    queue = [(left.entries[0], right.entries[0])]
    came_from: dict[tuple[int, int], tuple[tuple[int, int], str] | None] = {queue[0]: None}
    for pair in queue:
        if left.accepts[pair[0]] and not right.accepts[pair[1]]:
            word = []
            while step := came_from[pair]:
                pair, letter = step
                word.append(letter)
            return "".join(reversed(word))
        for chars, ours, theirs in letters if len(queue) < most_pairs else ():
            after = left.moves[pair[0]][ours], right.moves[pair[1]][theirs]
            if after[0] != DEAD and after not in came_from:
                came_from[after] = pair, chr(chars.lowest)
                queue.append(after)
    return None


def word_counts(left: Dfa, right: Dfa, longest: int) -> list[tuple[int, int]]:
    """For each length from 0, how many words both accept, and how many at least one does."""
    letters = [(len(chars), ours, theirs) for chars, ours, theirs in _joint_classes(left, right)]
    level = Counter([(left.entries[0], right.entries[0])])
    counts = []
    for _ in range(longest + 1):
        verdicts = [(bool(left.accepts[a]) + bool(right.accepts[b]), words) for (a, b), words in level.items()]
        counts.append((sum(n for both, n in verdicts if both == 2), sum(n for either, n in verdicts if either)))
        following: Counter[tuple[int, int]] = Counter()
        for (a, b), words in level.items():
            for size, ours, theirs in letters:
                following[left.moves[a][ours], right.moves[b][theirs]] += words * size
        level = following
    return counts


def _joint_classes(left: Dfa, right: Dfa) -> list[tuple[CharSet, int, int]]:
    """The classes that neither tells apart, each with its class in both."""
    joint = partition([*left.alphabet.classes, *right.alphabet.classes], left.alphabet.universe)
    return [(c, left.alphabet.class_of(c.lowest), right.alphabet.class_of(c.lowest)) for c in joint.classes]
