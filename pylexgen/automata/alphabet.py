"""Partitions the characters into classes that no pattern tells apart."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from pylexgen.regex.charset import NEWLINE, CharSet


@dataclass(frozen=True, eq=False)
class Alphabet:
    """Disjoint classes that cover all characters, ordered by their lowest member."""

    classes: tuple[CharSet, ...]

    @property
    def final_newline(self) -> int | None:
        """An extra last class with no members, which a newline takes when it ends the input; if there is one."""
        return None if self.classes[-1] else len(self.classes) - 1

    @cached_property
    def runs(self) -> list[tuple[int, int, int]]:
        """Every range as (low, high, class), in order."""
        return sorted((low, high, index) for index, chars in enumerate(self.classes) for low, high in chars.ranges)

    @cached_property
    def _lows(self) -> list[int]:
        return [low for low, _, _ in self.runs]

    @cached_property
    def universe(self) -> CharSet:
        return CharSet.union(self.classes)

    def class_of(self, code: int) -> int:
        return self.runs[bisect_right(self._lows, code) - 1][2]

    def class_at(self, text: str, offset: int) -> int | None:
        """The class of a character in a whole input, or ``None`` beyond either end."""
        if not 0 <= offset < len(text):
            return None
        if offset == len(text) - 1 and text[offset] == "\n" and self.final_newline is not None:
            return self.final_newline
        return self.class_of(ord(text[offset]))

    def classes_in(self, chars: CharSet) -> set[int]:
        """The classes that make up one of the sets that the alphabet was built from."""
        return {
            index
            for low, high in chars.ranges
            for _, _, index in self.runs[bisect_right(self._lows, low) - 1 : bisect_right(self._lows, high)]
        }

    def characters(self, classes: Iterable[int]) -> CharSet:
        return CharSet.union(self.classes[index] for index in classes)

    def spell(self, classes: Sequence[int]) -> str:
        """A readable word whose characters are in these classes."""
        samples = {index: chr((self.classes[index] or NEWLINE).sample) for index in set(classes)}
        return "".join(samples[index] for index in classes)


def partition(sets: Iterable[CharSet], universe: CharSet) -> Alphabet:
    """The coarsest partition of ``universe`` in which each set is a union of classes.

    One sweep over the ends of all ranges, carrying a bit for each set that it is inside.
    """
    toggles: defaultdict[int, int] = defaultdict(int)
    for index, chars in enumerate(dict.fromkeys([universe, *sets])):
        for low, high in chars.ranges:
            toggles[low] ^= 1 << index
            toggles[high + 1] ^= 1 << index
    ranges = defaultdict(list)
    inside = 0
    for low, end in pairwise(sorted(toggles)):
        inside ^= toggles[low]
        if inside & 1:
            ranges[inside].append((low, end - 1))
    return Alphabet(tuple(CharSet(members) for members in ranges.values()))
