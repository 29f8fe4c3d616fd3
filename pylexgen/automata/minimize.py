"""Minimization: merges the states, and then the character classes, that behave alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

from pylexgen.automata.alphabet import Alphabet
from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.regex.charset import CharSet


@dataclass(frozen=True, eq=False)
class Minimization:
    """The minimal DFA, and how it came from the DFA that was given."""

    dfa: Dfa
    state_of: Sequence[int]
    """For each given state, the minimal state that it became."""
    _first_blocks: Sequence[int]
    _splits: Sequence[Sequence[Sequence[int]]]

    def rounds(self) -> Iterator[list[list[int]]]:
        """The partition of the given states (the dead one too): at the start, then after each round."""
        block_of = list(self._first_blocks)
        fresh = len(block_of)
        for new_blocks in [(), *self._splits]:
            for block in new_blocks:
                fresh += 1
                for state in block:
                    block_of[state] = fresh
            blocks = defaultdict(list)
            for state, number in enumerate(block_of):
                blocks[number].append(state)
            yield list(blocks.values())


def minimize(
    dfa: Dfa,
    accepts: Sequence[tuple[int, ...]],
    guarded: Mapping[int, tuple[tuple[int, ...], ...]] | None = None,
    apart: Sequence[CharSet] = (),
) -> Minimization:
    """Moore's algorithm, starting with one block for each distinct value in ``accepts`` and ``guarded``.

    These two stand in for the DFA's own. No class of the result straddles a set in ``apart``.

    Invariant: after round k, two states share a block exactly when no word of up to k letters tells
    them apart. As in Hopcroft's algorithm, the largest part of a split block keeps its number and only
    the predecessors of the other parts are looked at again, so a state moves at most log n times.
    """
    dfa = replace(dfa, accepts=accepts, guarded=guarded or {})
    numbers: dict[object, int] = {}
    block_of = [numbers.setdefault(dfa.guarded.get(s, accepted), len(numbers)) for s, accepted in enumerate(accepts)]
    first_blocks = block_of.copy()
    members: list[set[int]] = [set() for _ in numbers]
    predecessors: list[list[int]] = [[] for _ in dfa.moves]
    for state, row in enumerate(dfa.moves):
        members[block_of[state]].add(state)
        for target in set(row):
            predecessors[target].append(state)

    splits = []
    suspects: Iterable[int] = range(len(dfa.moves))
    while new_blocks := _split(dfa, suspects, block_of, members):
        splits.append(new_blocks)
        for block in new_blocks:
            members[block_of[block[0]]].difference_update(block)
            for state in block:
                block_of[state] = len(members)
            members.append(set(block))
        suspects = {source for block in new_blocks for state in block for source in predecessors[state]}
    minimal, state_of = _quotient(dfa, block_of, apart)
    return Minimization(minimal, state_of, first_blocks, splits)


def _split(dfa: Dfa, suspects: Iterable[int], block_of: list[int], members: list[set[int]]) -> list[list[int]]:
    """One round: the groups of states that must leave their block."""
    groups: defaultdict[int, defaultdict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    for state in suspects:
        if len(members[block_of[state]]) > 1:
            groups[block_of[state]][itemgetter(*dfa.moves[state])(block_of)].append(state)
    leaving = []
    for block, by_successors in groups.items():
        parts = sorted(by_successors.values(), key=len)
        unchanged = len(members[block]) - sum(map(len, parts))
        if unchanged < len(parts[-1]):
            if unchanged:
                leaving.append(list(members[block].difference(*parts)))
            parts.pop()
        leaving += parts
    return leaving


def _quotient(dfa: Dfa, block_of: list[int], apart: Sequence[CharSet]) -> tuple[Dfa, list[int]]:
    """The given states are in breadth-first order, so their blocks are too, by first member."""
    first_member: dict[int, int] = {block_of[DEAD]: DEAD}
    for state, block in enumerate(block_of):
        first_member.setdefault(block, state)
    number = {block: index for index, block in enumerate(first_member)}
    state_of = [number[block] for block in block_of]
    rows = [tuple(map(state_of.__getitem__, dfa.moves[state])) for state in first_member.values()]
    guarded = {state_of[state]: row for state, row in dfa.guarded.items()}

    alike = defaultdict(list)
    for index, (chars, column) in enumerate(zip(dfa.alphabet.classes, zip(*rows, strict=True), strict=True)):
        sides = tuple(chars.lowest in side for side in apart) if chars else None
        alike[column, sides, tuple(row[index] for row in guarded.values())].append(index)
    kept = [classes[0] for classes in alike.values()]
    minimal = Dfa(
        Alphabet(tuple(dfa.alphabet.characters(classes) for classes in alike.values())),
        list(zip(*(column for column, _, _ in alike), strict=True)),
        [dfa.accepts[state] for state in first_member.values()],
        tuple(state_of[entry] for entry in dfa.entries),
        {state: (*(row[index] for index in kept), row[-1]) for state, row in guarded.items()},
    )
    return minimal, state_of
