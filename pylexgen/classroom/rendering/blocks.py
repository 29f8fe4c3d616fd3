"""What a step is made of, before it is laid out for a terminal, a page or a handout. A plain string is a paragraph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from pylexgen.classroom.rendering.picture import Picture

T = TypeVar("T")

DEFAULT_ROWS = 50


@dataclass(frozen=True)
class Formulas:
    """One formula a line."""

    lines: Sequence[str]
    is_outline: bool = False
    """The lines form a drawing, so they keep their columns and are never wrapped."""


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    omission: str | None = None


@dataclass(frozen=True)
class Figure:
    """A picture, which is described only if it is going to be shown, and what may stand in its place."""

    picture: Callable[[], Picture]
    caption: str
    fallback: Formulas | None = None


Block = str | Formulas | Table | Figure


@dataclass(frozen=True, eq=False, repr=False)
class Section:
    title: str
    blocks: Sequence[Block]


def head(items: Iterable[T], most: int) -> tuple[list[T], str | None]:
    """The first items, and a line that tells of the others."""
    taken = list(islice(items, most + 1))
    if len(taken) <= most:
        return taken, None
    count = f"{len(items) - most:,} " if isinstance(items, Sized) else ""
    return taken[:most], f"… and {count}more; --rows N shows more than {most:,}"


def table(headers: Sequence[str], items: Iterable[T], row: Callable[[T], Sequence[str]], most: int) -> Table:
    """Only the rows that are shown are computed."""
    shown, omission = head(items, most)
    return Table(headers, [row(item) for item in shown], omission)


def formulas(lines: Iterable[str], most: int, is_outline: bool = False) -> Formulas:
    shown, omission = head(lines, most)
    return Formulas([*shown, omission] if omission else shown, is_outline)
