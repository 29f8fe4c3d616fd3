"""One step of the subset construction, for a state in which order or guards matter.

Sets of classes are bit masks here. The bit after the last class stands for the edge of the input.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from pylexgen.automata.alphabet import Alphabet
from pylexgen.automata.glushkov import Glushkov
from pylexgen.automata.links import EXIT, LEAVE, Link
from pylexgen.regex.charset import EDGE, LAST_NEWLINE, CharSet
from pylexgen.regex.guard import AT_LAST_NEWLINE, ahead


class Way(NamedTuple):
    """A link of an expression, with the classes that may stand before it and after it."""

    expression: int
    target: int
    before: int
    after: int


class Step(NamedTuple):
    successors: list[tuple[list[int], tuple[int, ...]]]
    """Classes that behave alike, with the positions that they lead to."""
    accepted: tuple[tuple[int, ...], ...]
    """The expressions accepted before each class, and lastly at the end of the input."""


class GuardedStepper:
    def __init__(self, nfa: Glushkov, alphabet: Alphabet, first_match: bool, spend: Callable[[int], None]) -> None:
        self._nfa, self._alphabet, self._first_match, self._spend = nfa, alphabet, first_match, spend
        self.edge = len(alphabet.classes)
        self._everywhere = (2 << self.edge) - 1
        self._final = {position for term in nfa.terms for position in term.last}
        self._masks: dict[CharSet, int] = {}
        self._ways: dict[int, list[Way]] = {}
        self._tests: dict[int, set[int]] = {}

    def entering(self, expressions: Iterable[int], accepts_empty: bool) -> list[Way]:
        """An exit that may not accept is kept all the same where it cuts off the ways behind it."""
        nfa, ways = self._nfa, []
        for index in expressions:
            term = nfa.terms[index]
            links = nfa.first_links.get(index, (*map(Link, term.first), *[LEAVE] * term.nullable))
            wanted = accepts_empty or index in nfa.ordered
            ways += [self._way(index, link) for link in links if wanted or link.target != EXIT]
        return ways

    def leaving(self, positions: Iterable[int]) -> list[Way]:
        return [way for position in positions for way in self._ways_from(position)]

    def memory(self, positions: Iterable[int], behind: int) -> frozenset[tuple[int, int]]:
        """All that these positions need to know of the class just read: how it fares in each of their tests."""
        return frozenset((test, test >> behind & 1) for test in self._tests_of(positions))

    def looks_behind(self, ways: Iterable[Way]) -> bool:
        return any(way.before != self._everywhere for way in ways)

    def step(self, ways: Sequence[Way], behind: int, may_accept: bool) -> Step:
        """Follows the ways in order. An exit cuts off the rest of an ordered expression and, for
        first-match, all later expressions, but only before the classes at which its guard holds."""
        self._spend(10 * len(ways) + self.edge)
        moves: list[tuple[int, int]] = []
        exits: list[tuple[int, int]] = []
        uncut = self._everywhere
        for expression, own in groupby(ways, lambda way: way.expression):
            is_ordered = expression in self._nfa.ordered
            reached: defaultdict[int, int] = defaultdict(int)
            own_moves = []
            for _, target, before, after in own:
                fresh = after & uncut & ~reached[target] & ~(reached[EXIT] if is_ordered else 0)
                if fresh and before >> behind & 1:
                    reached[target] |= fresh
                    own_moves += [(target, fresh)] * (target != EXIT)
            moves += own_moves if is_ordered else sorted(own_moves)
            if reached[EXIT] and may_accept:
                exits.append((expression, reached[EXIT]))
                uncut &= ~reached[EXIT] if self._first_match else uncut

        accepted: list[tuple[int, ...]] = [()] * (self.edge + 1)
        for block, expressions in self._sort_out(exits, self._everywhere):
            for index in _bits(block):
                accepted[index] = expressions
        successors = []
        for block, positions in self._sort_out(moves, (1 << self.edge) - 1):
            successors += [(_bits(part), positions) for part in _refine(block, self._tests_of(positions))]
        return Step(sorted(successors), tuple(accepted))

    def _sort_out(self, items: list[tuple[int, int]], whole: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        """For items that each have a mask: the blocks of classes that have the same items, in order."""
        for block in _refine(whole, {mask for _, mask in items}):
            self._spend(len(items))
            yield block, tuple(item for item, mask in items if mask & block)

    def _tests_of(self, positions: Iterable[int]) -> set[int]:
        tests = set()
        for position in positions:
            if position not in self._tests:
                self._tests[position] = {way.before for way in self._ways_from(position)} - {self._everywhere}
            tests |= self._tests[position]
        return tests

    def _ways_from(self, position: int) -> list[Way]:
        if position not in self._ways:
            links = self._nfa.links.get(position)
            if links is None:
                links = (*map(Link, self._nfa.follow[position]), *[LEAVE] * (position in self._final))
            self._spend(10 * len(links))
            self._ways[position] = [self._way(self._nfa.owner[position], link) for link in links]
        return self._ways[position]

    def _way(self, expression: int, link: Link) -> Way:
        after = self._mask(link.guard.after)
        if link.target != EXIT:
            after &= self._mask(ahead(self._nfa.letters[link.target]))
        return Way(expression, link.target, self._mask(_as_previous(link.guard.before)), after)

    def _mask(self, chars: CharSet) -> int:
        if chars not in self._masks:
            self._spend(self.edge)
            samples = [*(part.lowest if part else LAST_NEWLINE for part in self._alphabet.classes), EDGE]
            self._masks[chars] = sum(1 << index for index, code in enumerate(samples) if code in chars)
        return self._masks[chars]


@lru_cache(maxsize=1024)
def _as_previous(chars: CharSet) -> CharSet:
    """Once it has been read, the last newline is a newline like any other."""
    return ahead(chars - AT_LAST_NEWLINE)


def _refine(whole: int, masks: Iterable[int]) -> list[int]:
    """The coarsest partition of a mask that none of the others cuts through."""
    blocks = [whole]
    for mask in masks:
        blocks = [part for block in blocks for part in (block & mask, block & ~mask) if part]
    return blocks


def _bits(mask: int) -> list[int]:
    return [index for index, digit in enumerate(bin(mask)[:1:-1]) if digit == "1"]
