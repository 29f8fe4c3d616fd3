"""One step of a worked solution."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TextIO

from pylexgen.classroom.rendering.blocks import Block


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """``str()`` gives its tables as text. In a notebook it shows itself, with its pictures."""

    title: str
    blocks: Sequence[Block]

    def __str__(self) -> str:
        return as_text([self])

    def __repr__(self) -> str:
        return f"<Step: {self.title}>"

    def _repr_html_(self) -> str:
        return as_html([self])


def as_text(steps: Iterable[Step], stream: TextIO | None = None) -> str:
    """The steps as text that suits a stream."""
    from pylexgen.classroom.rendering.console import Console

    console = Console(stream)
    return "\n\n".join(console.text(step.title, step.blocks) for step in steps)


def as_html(steps: Iterable[Step]) -> str:
    """The steps as a fragment that carries its own style."""
    from pylexgen.classroom.rendering.html import render

    return render("fragment", steps=list(steps))
