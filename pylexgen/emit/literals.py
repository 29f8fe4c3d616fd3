"""Python literals and comments, laid out to fit the generated module's lines."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from pylexgen.regex.show import show_char
from pylexgen.spec.model import quote

WIDTH = 88
# Room for what stands before a literal on its line, such as a name with its annotation.
_ONE_LINE = WIDTH - 48
# A literal can be broken at any blank outside its strings.
_BREAKABLE = re.compile(r"""(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\S)+""")


def literal(value: object, indent: int = 0) -> str:
    """A string, a number, ``None``, or a tuple, set or dictionary of these. Sets are sorted."""
    if isinstance(value, str):
        return quote(value)
    if isinstance(value, Mapping):
        return collection("{}", [f"{_flat(key)}: {_flat(item)}" for key, item in value.items()], indent)
    if isinstance(value, set | frozenset) and value:
        return collection("{}", map(literal, sorted(value)), indent)
    if isinstance(value, tuple | set | frozenset):
        return collection("()", map(_flat, value), indent)
    return repr(value)


def _flat(value: object) -> str:
    if isinstance(value, tuple):
        return "(" + ", ".join(map(_flat, value)) + ",)"[len(value) != 1 :]
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flat(key)}: {_flat(item)}" for key, item in value.items()) + "}"
    return literal(value)


def collection(brackets: str, items: Iterable[str], indent: int = 0) -> str:
    """The items on one line if they are few, or else filling lines of their own."""
    items = list(items)
    flat = ", ".join(items) + ("," if brackets == "()" and len(items) == 1 else "")
    if len(flat) + indent <= _ONE_LINE:
        return brackets[0] + flat + brackets[1]
    lines = [" " * (indent + 3)]
    for item in items:
        is_long = len(item) + indent + 5 > WIDTH
        for part in _BREAKABLE.findall(f"{item},") if is_long else [f"{item},"]:
            if len(lines[-1]) + len(part) + 1 > WIDTH and lines[-1].strip():
                lines.append(" " * (indent + 3))
            lines[-1] += f" {part}"
    return "\n".join([brackets[0], *lines, " " * indent + brackets[1]])


def paragraph(words: Iterable[str], width: int = WIDTH) -> str:
    """Phrases that fill lines. Only one that is longer than a line is broken."""
    lines: list[str] = []
    for phrase in words:
        if lines and len(lines[-1]) + len(phrase) < width:
            lines[-1] += " " + phrase
        else:
            lines += re.findall(rf"(\S.{{0,{width - 1}}}|\S+)(?: |$)", phrase)
    return "\n".join(lines)


def escaped(text: str) -> str:
    """A user's text with nothing in it that could end a comment."""
    return "".join(show_char(ord(char), ascii_only=True) for char in text)


def comment(text: str, room: int) -> list[str]:
    """A user's text as the lines of a comment."""
    safe = escaped(text)
    room = max(room, 20)
    return [safe[at : at + room].rstrip() for at in range(0, len(safe), room)]
