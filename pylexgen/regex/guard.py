"""What an assertion asks of the characters on either side of a place in the input."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from pylexgen.regex.charset import ANYTHING, EDGE, LAST_NEWLINE, NEWLINE, CharSet

AT_EDGE = CharSet([(EDGE, EDGE)])
AT_LAST_NEWLINE = CharSet([(LAST_NEWLINE, LAST_NEWLINE)])


class Guard(NamedTuple):
    """Holds where the previous character is in ``before`` and the next one is in ``after``.

    Either set may hold ``EDGE``. In ``after``, a newline that ends the input is ``LAST_NEWLINE``.
    """

    before: CharSet = ANYTHING
    after: CharSet = ANYTHING

    @property
    def sees_last_newline(self) -> bool:
        """Whether it tells a newline that ends the input from the others, as ``$`` does in ``re``."""
        return (ord("\n") in self.after) != (LAST_NEWLINE in self.after)


ALWAYS = Guard()
LINE_START = NEWLINE | AT_EDGE


@lru_cache(maxsize=1024)
def ahead(chars: CharSet) -> CharSet:
    """A set of characters as a guard's ``after``: a newline counts wherever it stands."""
    return chars | AT_LAST_NEWLINE if ord("\n") in chars else chars


@lru_cache(maxsize=1024)
def beside(chars: CharSet, *, behind: bool, negated: bool) -> Guard:
    """The guard of ``(?=c)``, ``(?!c)``, ``(?<=c)`` or ``(?<!c)``."""
    side = chars if behind else ahead(chars)
    side = ANYTHING - side if negated else side
    return Guard(before=side) if behind else Guard(after=side)


@lru_cache(maxsize=4096)
def both(one: Guard, other: Guard) -> Guard | None:
    """The guard that holds where the two do, or ``None`` if that is nowhere."""
    if ALWAYS in (one, other):
        return other if one == ALWAYS else one
    guard = Guard(one.before & other.before, one.after & other.after)
    return guard if guard.before and guard.after else None
