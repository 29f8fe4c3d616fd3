"""Checks a name that the caller chose against those that exist."""

from __future__ import annotations

from collections.abc import Collection

from pylexgen.classroom.theory.notation import listing, visible


class BadChoice(ValueError):
    """There is no such method, rule, condition or state."""


def choose(kind: str, name: str, known: Collection[str]) -> str:
    if name not in known:
        raise BadChoice(visible(f"there is no {kind} {name}; choose from {listing(known)}"))
    return name
