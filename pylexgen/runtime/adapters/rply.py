"""rply's lexer."""

from __future__ import annotations

import operator
from typing import Any

from pylexgen.runtime.adapters.base import (
    Adapter,
    joint_class,
    library_class,
    library_error,
    move_scan,
    revive,
)
from pylexgen.runtime.api import Derived, Lexer
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.text import Text
from pylexgen.runtime.tokens import Token


class RplyToken:
    """It is its own source position. What a parser seldom reads stays with ours.

    The scan cannot make these itself, since they also derive from `rply.Token`.
    """

    name: Any
    value: Any
    _ours: Token
    _place: Any = None

    idx = Derived(operator.attrgetter("_ours.start"))
    lineno = Derived(operator.attrgetter("_ours.line"))
    colno = column = Derived(operator.attrgetter("_ours.column"))
    text = Derived(operator.attrgetter("_ours.text"))

    def gettokentype(self) -> Any:
        return self.name

    def getstr(self) -> Text:
        """The text, unless `value` has been given another since."""
        ours, value = self._ours, self.value
        is_changed = value is not ours.value and isinstance(value, Text)
        return value if is_changed else ours.text

    def getsourcepos(self) -> Any:
        return self._place or self

    @property
    def source_pos(self) -> Any:
        return self.getsourcepos()

    @source_pos.setter
    def source_pos(self, place: Any) -> None:
        self._place = place

    def __eq__(self, other: object) -> bool:
        theirs: Any = other
        if not hasattr(other, "gettokentype"):
            return NotImplemented
        is_same = self.getstr() == theirs.getstr() or self.value == theirs.value
        return bool(is_same and self.name == theirs.name)

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"Token({self.name!r}, {self.getstr()!r})"


class RplyStream:
    """The tokens of one source. Assign `idx` to go on somewhere else."""

    def __init__(self, lexer: Lexer, source: Any) -> None:
        self.s, self._lexer, self._left = source, lexer, iter(lexer)
        self._kind = joint_class(RplyToken, library_class("rply.token", "Token"))

    def __iter__(self) -> RplyStream:
        return self

    def __next__(self) -> Any:
        try:
            for ours in self._left:  # quicker than `next`
                token = object.__new__(self._kind)
                token.name, token.value, token._ours = ours.type, ours.value, ours
                return token
        except LexError as error:
            place, at = RplyToken(), error.offset
            place._ours = Token(start=at, line=error.line, column=error.column)
            place.name, place.value = "ERROR", error.message
            theirs = library_class("rply.errors", "LexingError")
            fault = library_error(error, theirs, source_pos=place)
        else:
            if not self._lexer._scan.failure:
                raise StopIteration
            revive(self._lexer._scan)
            self._left = iter(self._lexer)
            return next(self)
        raise fault

    next = __next__

    @property
    def idx(self) -> int:
        return self._lexer.offset

    @idx.setter
    def idx(self, offset: int) -> None:
        move_scan(self._lexer._scan, offset)
        self._left = iter(self._lexer)


class RplyLexer(Adapter):
    """For rply: `parser.parse(RplyLexer().lex(text))`."""

    def lex(self, source: Any) -> RplyStream:
        return RplyStream(self._start(source), source)
