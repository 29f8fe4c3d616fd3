"""What one run of an action amounts to."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from pylexgen.spec.model import Change


class Special(Enum):
    """What a match can give, other than a token of a known type."""

    SKIP = "nothing"
    MORE = "nothing yet"
    """Its text goes in front of the next match."""
    END = "the end of the scan"
    ERROR = "an error"
    ELSEWHERE = "an error at an unknown place"
    OWN_TEXT = "a token whose type is its text"
    ANY = "a token of an unknown type"
    LOST = "code that was not understood"
    """Anything may happen from here on."""


UNSURE = (Special.ANY, Special.ELSEWHERE, Special.LOST)
"""Two of these are never known to be the same."""
LAST = (Special.END, Special.ERROR, Special.ELSEWHERE, Special.LOST)
"""Nothing is followed after one of these."""


@dataclass(frozen=True)
class Member:
    """A member of an ``Enum`` of the rule file."""

    name: str
    """With that of its class: ``Kind.ID``."""
    value: object = field(default=None, compare=False)
    """``None`` if it is not known."""

    def __str__(self) -> str:
        return self.name


Kind = str | int | Member | Special
Store = tuple[object, ...]
"""The values of the variables that steer the scan, such as the depth of a nested comment."""
Output = tuple[str | None, ...]
"""Pieces of printed text. ``None`` stands for the matched text."""


class Outcome(NamedTuple):
    kind: Kind
    changes: tuple[Change, ...] = ()
    store: Store = ()
    output: Output | None = ()
    """What a filter prints, or ``None`` if that is unknown."""
    hides_symbol: bool = False
    """It gives a ``%symbols`` token another value than its index."""
    kept: int | None = None
    """After ``yyless``: where the text ends, as in a slice."""

    @property
    def is_unsure(self) -> bool:
        return self.kind in UNSURE or self.output is None


VAGUE_DOUBT = "what the action does depends on values that are not followed"


class Path(NamedTuple):
    """One way through an action, and when it can be taken."""

    outcome: Outcome
    doubt: str = ""
    """Why the action is not known exactly, should this outcome be unsure or one of several."""
    matching: frozenset[str] = frozenset()
    not_matching: frozenset[str] = frozenset()
    """Patterns that the text must match as a whole, and must not."""
    condition: str | None = None
    raises: str | None = None
    """The class of the exception with which it ends, if that is known."""
