"""PLY's lexer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pylexgen.runtime.adapters.base import AdaptedToken, Adapter
from pylexgen.runtime.tokens import Token


class PlyToken(AdaptedToken):
    type: Any
    value: Any
    lineno: int
    lexpos: int
    endlexpos: int

    def __repr__(self) -> str:
        return f"LexToken({self.type},{self.value!r},{self.lineno},{self.lexpos})"


class PlyLexer(Adapter):
    """For PLY: `parser.parse(text, lexer=PlyLexer())`."""

    lineno = 1
    lexpos = 0
    lexdata: Any = None
    _left: Iterator[Token] = iter(())

    def input(self, source: Any) -> None:
        self.lexdata, self.lineno, self.lexpos = source, 1, 0
        self._left = self._tokens(source)

    def token(self) -> Any:
        ours = next(self._left, None)
        if ours is None:
            return None
        token = PlyToken()
        token.type, token.value, token._ours = ours.type, ours.value, ours
        token.lexpos = ours.start
        token.lineno = self.lineno = ours.line
        token.endlexpos = self.lexpos = ours.end
        return token

    def __iter__(self) -> Iterator[Any]:
        return iter(self.token, None)
