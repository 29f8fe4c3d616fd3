"""Lark's lexer."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from typing import Any

import lark

from pylexgen.runtime.adapters.base import (
    Adapter,
    is_unmatched,
    move_scan,
    set_line_of,
)
from pylexgen.runtime.api import Lexer
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.files import read_file
from pylexgen.runtime.generated import TOKENS, ThisScan
from pylexgen.runtime.text import EMPTY, NEWLINE, Text, pieces_of
from pylexgen.runtime.tokens import end_place


class LarkToken(lark.Token):
    """One whose value is not its text. Lark would make a copy from the value."""

    __slots__ = ()

    def __reduce__(self) -> Any:
        fields = {name: getattr(self, name) for name in lark.Token.__slots__}
        return LarkToken, (self.type, self[:]), (None, fields)

    def __deepcopy__(self, memo: Any) -> Any:
        twin = copy.copy(self)
        twin.value = copy.deepcopy(self.value, memo)
        return twin

    def _future_update(self, type: Any = None, value: Any = None) -> Any:
        if value is not None:
            return super()._future_update(type, value)
        twin = copy.copy(self)
        twin.type = self.type if type is None else type
        return twin


class LarkFault(lark.UnexpectedCharacters):
    """An action's error, which has a message of its own."""

    message = ""

    def __str__(self) -> str:
        place = f"at line {self.line} col {self.column}"
        return f"{self.message}, {place}\n\n{self._context}"


class LarkPlace(lark.lexer.LineCounter):
    """Where one parse stands. Lark keeps it between calls, so it carries the scan."""

    def __init__(self, place: Any, lexer: Lexer) -> None:
        self.newline_char, self.lexer = NEWLINE, lexer
        self.move(place.char_pos, place.line, place.column)
        # The offset and line that we left here. Any others are Lark's, or a user's.
        self.left: Any = 0, 1

    def move(self, offset: int, line: int, column: int) -> None:
        self.char_pos, self.line, self.column = offset, line, column
        self.line_start_pos, self.left = offset - column + 1, (offset, line)

    def steer(self) -> None:
        move_scan(self.lexer._scan, self.char_pos)
        set_line_of(self.lexer._scan, self.line)
        self.left = self.char_pos, self.line

    def __copy__(self) -> LarkPlace:
        twin = LarkPlace(self, self.lexer.copy())
        twin.left = self.left
        return twin


class LarkLexer(Adapter, lark.lexer.Lexer):
    """For Lark: `Lark(grammar, parser="lalr", lexer=LarkLexer)`, or see `parser`."""

    __future_interface__ = 2

    def __init__(self, configuration: Any) -> None:
        if configuration.g_regex_flags:
            advice = "put the flags in the rule file, such as %option caseless"
            raise ValueError(f"g_regex_flags would have no effect; {advice}")
        self._ignored = frozenset(configuration.ignore)
        self._callbacks = configuration.callbacks
        self._terminals = terminals = configuration.terminals_by_name
        # A type such as "+" stands for the terminal that the grammar writes as "+".
        texts = [t for t in terminals.values() if t.pattern.type == "str"]
        self._names = {t.pattern.value: t.name for t in texts}
        self._names |= {name: name for name in terminals}
        super().__init__()
        skipped = {*ThisScan.tables.skipped, *ThisScan.tables.skipped_as.values()}
        if skipped & self._callbacks.keys():  # it collects comments, or the like
            self._options = {"keep_skipped": True}
            self._ignored |= {"SKIP", *skipped}

    @classmethod
    def parser(cls, grammar: Any, **options: Any) -> lark.Lark:
        """A LALR parser, unless told otherwise, that uses this lexer throughout.

        Lark by itself passes over a custom lexer in `lex`, and over a transformer's
        methods for `%declare`d types.
        """
        made: Any = lark.Lark(grammar, **{"parser": "lalr", **options}, lexer=cls)

        def build_lexer(dont_ignore: bool = False) -> LarkLexer:
            lexer = cls(made.lexer_conf)
            if dont_ignore:
                lexer._options = {**lexer._options, "keep_skipped": True}
                lexer._ignored = frozenset()
            return lexer

        made._build_lexer, made.lexer = build_lexer, build_lexer()
        for name in {s.name for r in made.rules for s in r.expansion if s.is_term}:
            if method := getattr(made.options.transformer, name, None):
                made._callbacks[name] = method
        return made  # type: ignore[no-any-return]

    def _place(self, state: Any) -> LarkPlace:
        if isinstance(state.line_ctr, LarkPlace):
            return state.line_ctr
        source, place = state.text, state.line_ctr
        slices = getattr(lark, "TextSlice", None)  # Lark 1.2 has none
        if slices and isinstance(source, slices):
            source = source.text[: source.end]
        if not isinstance(source, Text):  # Lark's errors need the whole text
            if place and place.char_pos:
                raise TypeError(f"a slice must be one of {Text.__name__}")
            source = whole_text(source)
            state.text = slices(source, 0, len(source)) if slices else source
        counter: Any = lark.lexer.LineCounter
        place = place or counter(NEWLINE)
        state.line_ctr = ours = LarkPlace(place, self._start(source))
        return ours

    def lex(self, lexer_state: Any, parser_state: Any) -> Iterator[Any]:
        place = self._place(lexer_state)
        self.lexer = lexer = place.lexer
        names, ignored, callbacks = self._names, self._ignored, self._callbacks
        new: Any = str.__new__
        while True:
            if place.left != (place.char_pos, place.line):
                place.steer()
            try:
                for ours in lexer:
                    text, value, kind = ours.text, ours.value, ours.type
                    token = new(lark.Token if value is text else LarkToken, text)
                    token.type = kind = names.get(kind, kind)
                    token.value = value
                    token.start_pos = start = ours.start
                    token.line = line = ours.line
                    token.column = column = ours.column
                    if type(span := ours._covered) is Text and NEWLINE not in span:
                        end, column = start + len(span), column + len(span)
                    else:
                        end, line, column = end_place(ours)
                    token.end_pos = place.char_pos = end
                    token.end_line = place.line = line
                    token.end_column = place.column = column
                    place.line_start_pos, place.left = end - column + 1, (end, line)
                    if kind in callbacks:
                        token = callbacks[kind](token)
                        if kind not in ignored and not isinstance(
                            token, lark.Token
                        ):
                            message = "Callbacks must return a token (returned"
                            raise lark.exceptions.LexError(f"{message} {token!r})")
                    if kind not in ignored:
                        lexer_state.last_token = token
                        yield token
                    if place.char_pos != end or place.line != line:
                        break
                else:
                    return
            except LexError as error:
                raise self._fault(error, lexer_state, parser_state) from error

    def _fault(self, error: LexError, state: Any, parser_state: Any) -> Exception:
        """Lark's `on_error` goes on one character after the place that this leaves."""
        place = state.line_ctr
        scan = place.lexer._scan
        text, first, _ = scan.whole or (scan.text, scan.base, 0)
        is_plain, match = is_unmatched(scan, error), getattr(scan, "match", None)
        if is_plain or not match or error.offset >= match.start:
            place.move(error.offset, error.line, error.column)
        else:  # it points back, and to go on from there would never end
            place.move(match.start, match.line, match.column)
        if place.char_pos < first + len(text):
            place.left = None
        types = {
            self._names.get(kind, kind) for kind in (*TOKENS, *self._terminals)
        }
        kind: Any = lark.UnexpectedCharacters if is_plain else LarkFault
        fault: Exception = kind(
            *(text + NEWLINE, min(error.offset - first, len(text))),
            *(error.line, error.column, types - self._ignored),
            state=parser_state,
            token_history=state.last_token and [state.last_token],
            terminals_by_name=self._terminals,
        )
        vars(fault)["message"] = error.message
        return fault


def whole_text(source: Any) -> Text:
    if hasattr(source, "read"):
        source = read_file(source)
    elif isinstance(source, (str, bytes, bytearray, memoryview)):
        source = [source]
    pieces = list(pieces_of(source))
    for piece in pieces:
        if isinstance(piece, LexError):
            raise piece
    return EMPTY.join(pieces)
