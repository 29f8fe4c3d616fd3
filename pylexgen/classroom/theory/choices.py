"""Checks a name that the caller chose against those that exist."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import PurePath

from pylexgen.classroom.theory.notation import listing
from pylexgen.files import StrPath
from pylexgen.regex.show import show_text


class BadChoice(ValueError):
    """There is no such method, rule, condition or state."""

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of a traceback."""
        return [f"error: {self}"]


def choose(kind: str, name: str, known: Collection[str]) -> str:
    if name not in known:
        raise BadChoice(show_text(f"there is no {kind} {name}; choose from {listing(known)}"))
    return name


def choose_suffix(path: StrPath, known: Collection[str]) -> str:
    return choose("format", PurePath(path).suffix.lower() or "without a suffix", known)
