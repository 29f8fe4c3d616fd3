"""One step of a worked solution."""

from __future__ import annotations

from collections.abc import Iterable

from pylexgen.classroom.rendering.blocks import Section
from pylexgen.classroom.rendering.console import as_text
from pylexgen.classroom.rendering.templates import render


class Step(Section):
    """``str()`` gives its tables as text. In a notebook it shows itself, with its pictures."""

    def __str__(self) -> str:
        return as_text([self])

    def __repr__(self) -> str:
        return f"<Step: {self.title}>"

    def _repr_html_(self) -> str:
        return as_html([self])


def as_html(steps: Iterable[Section]) -> str:
    """The steps as a fragment that carries its own style."""
    return render("fragment", steps=list(steps))
