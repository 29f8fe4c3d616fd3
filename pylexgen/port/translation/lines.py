"""Python statements as lists of lines."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

Lines = list[str]


@dataclass(frozen=True)
class Jumps:
    """What ``break`` and ``continue`` become here; ``None`` where they cannot be translated."""

    leave: Callable[[], Lines] | None = None
    repeat: Callable[[], Lines] | None = None
    in_loop: bool = False
    depth: int = 0


def has_code(lines: Lines) -> bool:
    return any(line.strip() and not line.lstrip().startswith("#") for line in lines)


def indent(lines: Lines, margin: str = "    ") -> Lines:
    return [margin + line if line else line for line in lines]


def suite(lines: Lines) -> Lines:
    return indent(lines if has_code(lines) else [*lines, "pass"])
