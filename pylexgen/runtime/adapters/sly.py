"""SLY's lexer."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

from pylexgen.runtime.adapters.base import (
    OpenToken,
    Positioned,
    error_token,
    is_unmatched,
    library_class,
    library_error,
    move_scan,
    open_tokens,
    refuse_rules,
    revive,
    set_line_of,
    token_field,
)
from pylexgen.runtime.api import Lexer
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.generated import TOKENS


class SlyToken(OpenToken):
    __slots__ = ()

    _library = "sly.lex", "Token"
    index = token_field("start")

    def __repr__(self) -> str:
        place = f"lineno={self.lineno}, index={self.index}, end={self.end}"
        return f"Token(type={self.type!r}, value={self.value!r}, {place})"


class SlyLexer(Positioned):
    """For SLY: `parser.parse(SlyLexer().tokenize(text))`."""

    tokens = frozenset(TOKENS)
    text: Any = None
    _marks: Any = None  # the last marked place, and the marks before it

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        own = "ignore", "literals", "reflags", *TOKENS
        names = [n for n in vars(cls) if n in own or n.startswith("ignore_")]
        refuse_rules(cls, names)

    def tokenize(
        self,
        source: Any = None,
        lineno: int | None = None,
        index: int = 0,
        *,
        text: Any = None,
    ) -> Generator[Any, None, None]:
        """`text` is SLY's name for the source. `lineno` is the line at `index`."""
        self.text = text if source is None else source
        lexer, self._pinned, self._marks = self._start(self.text), None, None
        first = self.lineno if lineno is None else lineno
        if index:
            move_scan(lexer._scan, index)
        set_line_of(lexer._scan, first)
        return self._run(lexer)

    def _run(self, lexer: Lexer) -> Generator[Any, None, None]:
        scan = lexer._scan
        while True:
            try:
                yield from open_tokens(lexer, SlyToken)
                return
            except LexError as error:
                token = error_token(scan, "ERROR", error)
                is_handled = is_unmatched(scan, error)
                theirs = library_class("sly.lex", "LexError")
                fields = {"text": token.text, "error_index": error.offset}
                token.error = library_error(error, theirs, **fields)
            finally:
                self._begun_at = self._pinned = None
            if not is_handled:
                raise token.error
            self.lexer, before = lexer, (lexer.offset, lexer.state, scan.stack)
            given = self.error(token)
            if before == (lexer.offset, lexer.state, scan.stack):
                raise token.error  # SLY would never end
            revive(scan)
            if given is not None:
                given.end = lexer.offset
                yield given

    def error(self, t: Any) -> Any:
        """No rule matches. To go on, override this and add to `self.index`."""
        raise t.error

    @property
    def index(self) -> int:
        return int(self._latest().offset())

    @index.setter
    def index(self, offset: int) -> None:
        self._move(offset)

    def mark(self) -> None:
        """Remember this place, for `reject`."""
        self._marks = (self.current_state(), self.index, self.lineno), self._marks

    def _last_mark(self) -> Any:
        if not self._marks:
            raise IndexError("there is no mark")
        return self._marks

    def accept(self) -> None:
        """Forget the last mark."""
        self._marks = self._last_mark()[1]

    def reject(self) -> None:
        """Go back to the last mark."""
        state, self.index, self.lineno = self._last_mark()[0]
        self.lexer.begin(state)
