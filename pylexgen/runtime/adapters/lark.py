"""Lark's lexer."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import lark

from pylexgen.runtime.adapters.base import Adapter
from pylexgen.runtime.api import Lexer
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.text import NEWLINE, Text


class LarkPlace(lark.lexer.LineCounter):
    """Where one parse stands. Lark keeps it between calls, so it carries the scan."""

    def __init__(self, place: Any, scan: Callable[[], Lexer]) -> None:
        self.newline_char = NEWLINE
        self.move(place.char_pos, place.line, place.column)
        self.scan, self.lexer = scan, scan()
        self.scanned: int | None = 0  # where the scan stands, unless it has failed

    def move(self, offset: int, line: int, column: int) -> None:
        self.char_pos = self.scanned = offset
        self.line, self.column, self.line_start_pos = (
            line,
            column,
            offset - column + 1,
        )

    def __copy__(self) -> LarkPlace:
        twin = LarkPlace(self, self.scan)
        twin.lexer.begin(self.lexer.state)
        twin.lexer = self.lexer.copy()
        return twin


class LarkLexer(Adapter, lark.lexer.Lexer):
    """For Lark: `Lark(grammar, parser="lalr", lexer=LarkLexer)`."""

    __future_interface__ = 2

    def __init__(self, configuration: Any) -> None:
        super().__init__()
        self._ignored = frozenset(configuration.ignore)
        terminals = configuration.terminals
        # A type such as "+" stands for the terminal that the grammar writes as "+".
        texts = {
            t.pattern.value: t.name for t in terminals if t.pattern.type == "str"
        }
        self._names = texts | {t.name: t.name for t in terminals}

    def lex(self, lexer_state: Any, parser_state: Any) -> Iterator[Any]:
        text = lexer_state.text
        if not isinstance(text, Text):
            text = text.text[: text.end]
        place = lexer_state.line_ctr
        if not isinstance(place, LarkPlace):
            place = LarkPlace(place, lambda: self.new_lexer(text))
            lexer_state.line_ctr = place
        self.lexer = lexer = place.lexer
        if place.scanned != place.char_pos:
            lexer.seek(place.char_pos)
        try:
            for ours in lexer:
                lines = ours.text.count(NEWLINE)
                tail = len(ours.text) - ours.text.rfind(NEWLINE)
                column = tail if lines else ours.column + ours.end - ours.start
                place.move(ours.end, ours.line + lines, column)
                kind = self._names.get(ours.type, ours.type)
                if kind not in self._ignored:
                    span = ours.line, ours.column, place.line, column, ours.end
                    token = lark.Token(kind, ours.text, ours.start, *span)
                    token.value = ours.value
                    lexer_state.last_token = token
                    yield token
        except LexError as error:
            place.move(error.offset, error.line, error.column)
            if error.offset < len(text):  # at the end, there is nothing to resume
                place.scanned = None
            where = text + NEWLINE, error.offset, error.line, error.column
            failure: Any = lark.UnexpectedCharacters
            raise failure(*where, state=parser_state) from error
