"""SLY's lexer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pylexgen.runtime.adapters.base import AdaptedToken, Adapter
from pylexgen.runtime.generated import TOKENS
from pylexgen.runtime.tokens import Token


class SlyToken(AdaptedToken):
    def __init__(self, ours: Token) -> None:
        self.type, self.value, self._ours = ours.type, ours.value, ours
        self.lineno, self.index = ours.line, ours.start
        self.end = ours.end

    def __repr__(self) -> str:
        place = f"lineno={self.lineno}, index={self.index}, end={self.end}"
        return f"Token(type={self.type!r}, value={self.value!r}, {place})"


class SlyLexer(Adapter):
    """For SLY: `parser.parse(SlyLexer().tokenize(text))`."""

    tokens = frozenset(TOKENS)

    def tokenize(self, source: Any) -> Iterator[Any]:
        return map(SlyToken, self._tokens(source))
