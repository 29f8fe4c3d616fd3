"""rply's lexer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pylexgen.runtime.adapters.base import AdaptedToken, Adapter
from pylexgen.runtime.text import Text
from pylexgen.runtime.tokens import Token


class RplyToken(AdaptedToken):
    """It is its own source position."""

    def __init__(self, ours: Token) -> None:
        self.name, self.value, self._ours = ours.type, ours.value, ours
        self.idx, self.lineno = ours.start, ours.line

    @property
    def colno(self) -> int:
        return self.column

    def gettokentype(self) -> Any:
        return self.name

    def getstr(self) -> Text:
        return self.text

    def getsourcepos(self) -> RplyToken:
        return self

    source_pos = property(getsourcepos)

    def __repr__(self) -> str:
        return f"Token({self.name!r}, {self.text!r})"


class RplyLexer(Adapter):
    """For rply: `parser.parse(RplyLexer().lex(text))`."""

    def lex(self, source: Any) -> Iterator[Any]:
        return map(RplyToken, self._tokens(source))
