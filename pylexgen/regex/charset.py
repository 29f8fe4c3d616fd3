"""Sets of code points, kept as sorted ranges."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from operator import itemgetter

# Two codes beyond Unicode, for what an assertion can see beside a match.
EDGE = 0x110000
"""No character: the start or the end of the input."""
LAST_NEWLINE = 0x110001
"""A newline that is the last character of the input."""


class CharSet:
    """An immutable set of code points. Its inclusive ``ranges`` are sorted and never touch."""

    __slots__ = ("_hash", "ranges")

    def __init__(self, ranges: Iterable[tuple[int, int]] = ()) -> None:
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = (merged[-1][0], max(merged[-1][1], high))
            elif low <= high:
                merged.append((low, high))
        self.ranges = tuple(merged)
        self._hash = hash(self.ranges)

    @classmethod
    def of(cls, characters: str) -> CharSet:
        return cls((ord(char), ord(char)) for char in characters)

    @classmethod
    def union(cls, sets: Iterable[CharSet]) -> CharSet:
        return cls(pair for chars in sets for pair in chars.ranges)

    def __or__(self, other: CharSet) -> CharSet:
        return CharSet(self.ranges + other.ranges)

    def __sub__(self, other: CharSet) -> CharSet:
        return (self._complement() | other)._complement()

    def __and__(self, other: CharSet) -> CharSet:
        return self - other._complement()

    def _complement(self) -> CharSet:
        lows = [0, *(high + 1 for _, high in self.ranges)]
        highs = [*(low - 1 for low, _ in self.ranges), LAST_NEWLINE]
        return CharSet(zip(lows, highs, strict=True))

    def __contains__(self, code: int) -> bool:
        index = bisect_right(self.ranges, code, key=itemgetter(0))
        return index > 0 and code <= self.ranges[index - 1][1]

    def __iter__(self) -> Iterator[int]:
        for low, high in self.ranges:
            yield from range(low, high + 1)

    def __len__(self) -> int:
        return sum(high - low + 1 for low, high in self.ranges)

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CharSet) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"CharSet({list(self.ranges)})"

    @property
    def lowest(self) -> int:
        return self.ranges[0][0]

    @property
    def sample(self) -> int:
        """The member that reads best in an example: the lowest visible one, if there is any."""
        return next((found for part in _MOST_READABLE_FIRST if (found := self & part)), self).lowest


UNICODE = CharSet([(0, 0x10FFFF)])
ANYTHING = CharSet([(0, LAST_NEWLINE)])
BYTES = CharSet([(0, 0xFF)])
ASCII = CharSet([(0, 0x7F)])
NEWLINE = CharSet.of("\n")
_MOST_READABLE_FIRST = (
    CharSet([(0x21, 0x7E)]),
    CharSet.of(" "),
    NEWLINE,
    CharSet([(0xA1, 0xD7FF)]),
    CharSet([(0, 0xD7FF), (0xE000, 0x10FFFF)]),
)
