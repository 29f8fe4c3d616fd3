"""The first words of a language."""

from __future__ import annotations

from functools import cache
from heapq import nsmallest

from pylexgen.automata.dfa import Dfa

_MOST_STEPS = 50_000
_DONE = -1


def first_words(dfa: Dfa, entry: int, count: int) -> list[str] | None:
    """The first words by length and then code point, or ``None`` if they are too long to be of use.

    A best-first search of the prefixes, each ranked by the first word that begins with it. Every prefix
    that waits gives a word of its own, so no more than ``count`` need wait, and a step adds a letter to one.
    """
    distances = _distances(dfa)

    @cache
    def ways_on(state: int) -> list[tuple[int, str, int]]:
        """The best next letters, each with the length that is left from here and its target."""
        row = dfa.moves[state]
        found = [(0, "", _DONE)] * bool(dfa.accepted(state, None))
        for low, high, index in dfa.alphabet.runs:
            if (target := row[index]) in distances:
                found += [(distances[target] + 1, chr(code), target) for code in range(low, high + 1)[:count]]
        return nsmallest(count, found)

    words: list[str] = []
    waiting = [(0, "", entry)]
    for _ in range(_MOST_STEPS):
        if not waiting:
            return words
        (_, prefix, state), *waiting = waiting
        if state == _DONE:
            words.append(prefix)
        else:
            waiting += [(len(prefix) + left, prefix + letter, target) for left, letter, target in ways_on(state)]
        waiting = sorted(waiting)[: count - len(words)]
    return None


def _distances(dfa: Dfa) -> dict[int, int]:
    """For each state that leads to a final one, the fewest letters that it takes."""
    sources: list[list[int]] = [[] for _ in dfa.moves]
    for state, row in enumerate(dfa.moves):
        for target in set(row[: dfa.final_newline]):
            sources[target].append(state)
    queue = [state for state in range(len(dfa.moves)) if dfa.accepted(state, None)]
    distances = dict.fromkeys(queue, 0)
    for state in queue:
        for source in sources[state]:
            if source not in distances:
                distances[source] = distances[state] + 1
                queue.append(source)
    return distances
