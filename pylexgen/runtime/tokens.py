"""The one class of token."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pylexgen.runtime.engine import NATIVE
from pylexgen.runtime.text import EMPTY, Text

UNSET: Any = object()  # a value that nobody has given yet
FIELDS = "type", "text", "value", "start", "end", "line", "column"


class TokenCore:
    """A token's storage. The native engine has its own, with the same members.

    `_where` is (line, margin, filename), the margin being the offset just before the
    line. Or it is a batch, which works out places when asked: then `_start` is an
    index, and there is no `_span`.
    """

    __slots__ = ("_span", "_start", "_where", "text", "type", "value")

    type: Any
    text: Text
    value: Any
    _span: Any
    _start: int
    _where: Any

    def _put(
        self, span: Any, start: int, line: int, column: int, file: Any
    ) -> None:
        self._span, self._start = span, start
        self._where = line, start - column, file

    def _cover(self, span: Any) -> None:
        if self._where.__class__ is not tuple:
            self._put(span, self.start, self.line, self.column, self.filename)
        self._span = span

    @property
    def _covered(self) -> Any:
        """The input that it spans, or else (end, end_line, end_column)."""
        where = self._where
        return self._span if where.__class__ is tuple else where.lexeme(self._start)

    @property
    def start(self) -> int:
        where = self._where
        if where.__class__ is tuple:
            return self._start
        start: int = (where.starts or where.find_starts())[self._start]
        return start

    @property
    def end(self) -> int:
        where = self._where
        if where.__class__ is not tuple:
            return where.end_of(self._start)  # type: ignore[no-any-return]
        span = self._span
        return int(span[0]) if span.__class__ is tuple else self._start + len(span)

    @property
    def line(self) -> int:
        where = self._where
        if where.__class__ is tuple:
            return where[0]  # type: ignore[no-any-return]
        return (where.lines or where.find_lines())[self._start]  # type: ignore[no-any-return]

    @property
    def column(self) -> int:
        where, start = self._where, self.start
        margin: int = (
            where[1] if where.__class__ is tuple else where.margin_at(start)
        )
        return start - margin

    @property
    def filename(self) -> str | None:
        where = self._where
        name: str | None = (where if where.__class__ is tuple else where.place)[2]
        return name


if not TYPE_CHECKING and NATIVE:
    TokenCore = NATIVE.Token


class Token(TokenCore):
    """One token. Offsets count from 0, `end` exclusive; lines and columns from 1."""

    __slots__ = ()

    def __init__(
        self,
        type: Any = None,
        text: Text = EMPTY,
        *,
        value: Any = UNSET,
        start: int = 0,
        line: int = 1,
        column: int = 1,
        filename: str | None = None,
    ) -> None:
        check_place(start, line, column)
        if not hasattr(text, "split"):
            raise TypeError(f"a token's text cannot be {text!r}")
        self.type, self.text = type, text
        self.value = text if value is UNSET else value
        self._put(text, start, line, column, filename)

    @property
    def end_line(self) -> int:
        return end_place(self)[1]

    @property
    def end_column(self) -> int:
        return end_place(self)[2]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Token):
            return NotImplemented
        return fields_of(self) == fields_of(other)

    def __hash__(self) -> int:
        return hash((self.text, self.start))

    def __repr__(self) -> str:
        shown = [f"{name}={value!r}" for name, value in fields_of(self).items()]
        return "Token(" + ", ".join(shown) + ")"

    def __reduce__(self) -> tuple[Any, ...]:
        places = self.filename, *end_place(self)[1:]
        return Token, (), (*fields_of(self).values(), *places)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.type, self.text, self.value, start, end, line, column, *more = state
        if more:
            self._put((end, *more[1:]), start, line, column, more[0])
        else:  # the first release stored neither a file name nor an end line
            covered = self.text.ljust(end - start)[: end - start]
            self._put(covered, start, line, column, None)


def check_place(offset: Any, line: Any, column: Any) -> None:
    for name, number, least in (
        ("offset", offset, 0),
        ("line", line, 0),
        ("column", column, 1),
    ):
        if not isinstance(number, int):
            raise TypeError(f"the {name} must be an integer, not {number!r}")
        if not least <= number < 2**62:
            raise ValueError(f"the {name} cannot be {number}")


def blank_tokens(kind: type[Token]) -> Iterator[Token]:
    """Tokens with no fields yet. No other way of making them is as quick."""
    new: Any = object.__new__
    return itertools.starmap(new, itertools.repeat((kind,)))


def fields_of(token: Token) -> dict[str, Any]:
    return {name: getattr(token, name) for name in FIELDS}


def end_place(token: Token) -> tuple[int, int, int]:
    """The offset, line and column just after a token."""
    covered = token._covered
    if isinstance(covered, tuple):
        return covered
    *above, last = covered.split("\n" if isinstance(covered, str) else b"\n")
    column = len(last) + (1 if above else token.column)
    return token.end, token.line + len(above), column
