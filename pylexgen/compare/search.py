"""Searches the product of two guessing scanners for the inputs on which they may differ."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import product
from typing import NamedTuple

from pylexgen.compare.guesser import Doubt, Events, Guesser, Move, guesser_of, joint_letters, spell
from pylexgen.compare.scanner import Scanner
from pylexgen.regex.charset import LAST_NEWLINE

_FREE, _GOES_ON, _ENDS = range(3)
"""What the last letter says of the input's end. Where a pattern has ``$``, a final newline is a letter of its own."""


class Suspect(NamedTuple):
    """An input on which the scanners differ or, if there is a ``doubt``, may differ."""

    word: str
    doubt: Doubt | None = None

    def then(self, rest: Suspect) -> Suspect:
        return Suspect(self.word + rest.word, self.doubt or rest.doubt)


class _Pair(NamedTuple):
    left: int
    right: int
    end: int = _FREE


class _Visited:
    """Pairs of runs. One counts as met if an earlier one differs only in having fewer duties, and so can do more."""

    def __init__(self, left: Guesser, right: Guesser) -> None:
        self._left, self._right = left, right
        self._exact: set[Hashable] = set()
        self._duties: defaultdict[Hashable, list[tuple[frozenset[int], frozenset[int]]]] = defaultdict(list)

    def has(self, pair: _Pair, tag: Hashable = None) -> bool:
        if (pair, tag) in self._exact:
            return True
        left, right = self._left.runs[pair.left].doomed, self._right.runs[pair.right].doomed
        return any(ours <= left and theirs <= right for ours, theirs in self._duties.get(self._core(pair, tag), ()))

    def add(self, pair: _Pair, tag: Hashable = None) -> bool:
        """Whether it is new."""
        is_new = not self.has(pair, tag)
        self._exact.add((pair, tag))
        if is_new:
            duties = self._left.runs[pair.left].doomed, self._right.runs[pair.right].doomed
            self._duties[self._core(pair, tag)].append(duties)
        return is_new

    def _core(self, pair: _Pair, tag: Hashable) -> Hashable:
        return self._left.cores[pair.left], self._right.cores[pair.right], pair.end, tag


class Search:
    """Goes breadth first through the pairs of runs that have shown the same so far.

    Where a step shows a difference, it rests on guesses, so it counts only if some rest of the input keeps the duties
    of both runs. Every choice that an action leaves open is tried: with no suspect, the scanners are equivalent.
    The cost is the size of the product.
    """

    def __init__(self, left: Scanner, right: Scanner, most_steps: int) -> None:
        self._letters = joint_letters(left, right)
        newline = _GOES_ON if LAST_NEWLINE in self._letters else _FREE
        self._ends = [{LAST_NEWLINE: _ENDS, ord("\n"): newline}.get(letter, _FREE) for letter in self._letters]
        self._left, self._right = guesser_of(left, self._letters), guesser_of(right, self._letters)
        self._steps_left = most_steps
        self._shortest: dict[Hashable, int] = {}
        self._rests: dict[_Pair, Suspect] = {}
        self._hopeless = _Visited(self._left, self._right)
        self.gave_up_at: int | None = None
        """The length of input that was reached when the steps ran out."""

    def suspects(self) -> Iterator[Suspect]:
        """For each way of first differing, a shortest input, perhaps after some longer ones."""
        visited = _Visited(self._left, self._right)
        left_runs, right_runs = self._left.runs, self._right.runs
        queue = [(_Pair(0, 0), True, Suspect(""))]  # with each pair, whether its current tokens began together
        for pair, aligned, so_far in queue:
            for ours, theirs, doubt in self._endings(pair):
                suspect = so_far.then(Suspect("", doubt))
                if _differ(ours, theirs, aligned) and self._is_shorter(self._way(pair, aligned, ours, theirs), suspect):
                    yield suspect
            for letter, a, b, after in self._steps(pair):
                if (a.events or b.events) and _differ(a.events, b.events, aligned):
                    if rest := self._rest(after):
                        suspect = so_far.then(Suspect(spell(letter), a.doubt or b.doubt)).then(rest)
                        if self._is_shorter(self._way(pair, aligned, a.events, b.events, (letter, a, b)), suspect):
                            yield suspect
                elif not (left_runs[a.target].halted and right_runs[b.target].halted):
                    together = a.restarts and b.restarts if a.restarts or b.restarts else aligned
                    if visited.add(after, (together, so_far.doubt or a.doubt or b.doubt)):
                        queue.append((after, together, so_far.then(Suspect(spell(letter), a.doubt or b.doubt))))
            if self._steps_left < 0:
                self.gave_up_at = len(so_far.word)
                return

    def _steps(self, pair: _Pair) -> Iterator[tuple[int, Move, Move, _Pair]]:
        if pair.end != _ENDS:
            moves = self._left.moves(pair.left), self._right.moves(pair.right)
            for letter, end, ours, theirs in zip(self._letters, self._ends, *moves, strict=True):
                self._steps_left -= 1 + len(ours) * len(theirs)
                for a, b in product(ours, theirs):
                    yield letter, a, b, _Pair(a.target, b.target, end)

    def _endings(self, pair: _Pair) -> Iterator[tuple[Events, Events, Doubt | None]]:
        if pair.end != _GOES_ON:
            for ours, theirs in product(self._left.endings(pair.left), self._right.endings(pair.right)):
                yield ours[0], theirs[0], ours[1] or theirs[1]

    def _rest(self, start: _Pair) -> Suspect | None:
        """A shortest rest of the input that keeps the duties of both runs. A search that fails is never repeated."""
        if start in self._rests or self._hopeless.has(start):
            return self._rests.get(start)
        visited = _Visited(self._left, self._right)
        queue = [(start, Suspect(""))]
        for pair, so_far in queue:
            for _, _, doubt in self._endings(pair):
                return self._rests.setdefault(start, so_far.then(Suspect("", doubt)))
            if self._steps_left < 0:
                return None
            for letter, a, b, after in self._steps(pair):
                if not self._hopeless.has(after) and visited.add(after):
                    queue.append((after, so_far.then(Suspect(spell(letter), a.doubt or b.doubt))))
        for pair, _ in queue:
            self._hopeless.add(pair)
        return None

    def _way(
        self, pair: _Pair, aligned: bool, ours: Events, theirs: Events, step: tuple[int, Move, Move] | None = None
    ) -> Hashable:
        """What tells one difference from another. A side that shows nothing is known by the state of its match."""
        if not aligned:  # they parted earlier, and the states since then are beside the point
            return ours, theirs
        left, right = self._left.runs[pair.left].state, self._right.runs[pair.right].state
        goes_on = step and any(not move.events and not move.restarts for move in step[1:])
        fails = any(event.empty for event in (*ours, *theirs))
        return ours or left, theirs or right, step[0] if step and (goes_on or fails) else None

    def _is_shorter(self, way: Hashable, suspect: Suspect) -> bool:
        """Than all before it that differ in that way."""
        key, size = (way, suspect.doubt), len(suspect.word)
        is_shorter = size < self._shortest.get(key, size + 1)
        if is_shorter:
            self._shortest[key] = size
        return is_shorter


def _differ(ours: Events, theirs: Events, aligned: bool) -> bool:
    """Whether what the two scanners show at one position is not certainly the same."""
    return ours != theirs or any(event.is_unsure or not (aligned or event.empty) for event in ours)
