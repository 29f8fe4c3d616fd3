"""What all adapters share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pylexgen.runtime.api import Lexer
from pylexgen.runtime.text import Text
from pylexgen.runtime.tokens import Token


class Adapter:
    """Takes `Lexer`'s keyword arguments. `lexer` is the latest scan."""

    lexer: Lexer

    def __init__(self, **options: Any) -> None:
        self._options = options

    def new_lexer(self, source: Any) -> Lexer:
        """Start a scan. Override this to give each one its own `extra`."""
        return Lexer(source, **self._options)

    def _tokens(self, source: Any) -> Iterator[Token]:
        self.lexer = self.new_lexer(source)
        return iter(self.lexer)

    def begin(self, name: str) -> None:
        self.lexer.begin(name)

    def push_state(self, name: str) -> None:
        self.lexer.push_state(name)

    def pop_state(self) -> None:
        self.lexer.pop_state()

    def current_state(self) -> str:
        return self.lexer.state


class AdaptedToken:
    """What a parser seldom reads is left with our own token."""

    _ours: Token

    @property
    def text(self) -> Text:
        return self._ours.text

    @property
    def column(self) -> int:
        return self._ours.column
