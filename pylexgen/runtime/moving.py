"""The words that change where a match ends, or read on past it."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

from pylexgen.runtime.actions import Acting
from pylexgen.runtime.errors import CONTEXT, LexError
from pylexgen.runtime.scan import Scan
from pylexgen.runtime.text import BLANK, EMPTY, NEWLINE, Text, as_text
from pylexgen.runtime.tokens import end_place


class Moving(Acting):
    """`yyless`, `input` and `yyextend`."""

    moved = False  # the cursor may no longer be at the end of the match
    eaten: Any = None  # for `keep_skipped`: where `input` began, and what it took

    def less(self, size: int) -> None:
        token = self.match
        whole = token.text
        if not 0 <= size <= len(whole):
            raise LexError(f"yyless({size}) needs a length from 0 to {len(whole)}")
        head = whole[:size]
        if size and not self.eventful:  # it is a fast loop's match, which can go on
            self.back_up(len(whole) - size)
            token._cover(head)
        else:
            self.disturb()
            self.give_back(head, whole[size:])
        self.yytext.cell_contents = token.text = head
        if len(self.cells) > 2:
            self.show("yyleng", size)
            self.add_lines(-whole.count(NEWLINE, size))

    def add_lines(self, count: int) -> None:
        if count and "yylineno" in self.cells:
            self.cells["yylineno"].cell_contents += count

    def give_back(self, head: Text, back: Text) -> None:
        """Shorten a match whose text is just the input that it covers."""
        token, at = self.match, self.cursor - len(back)
        token._cover(head)
        if at >= self.counted:
            self.cursor = at
            return
        text, (end, self.line, column) = self.text, end_place(token)
        self.margin = end - column
        if at <= max(self.foreign, 0) and at != self.origin:  # out of the window
            edge = (NEWLINE if token.column == 1 else BLANK) + head[-CONTEXT:]
            text = edge + back + text[self.cursor :]
            shift, at = len(edge) - at, len(edge)
            self.base, self.foreign = end - at, 0
            self.begun, self.origin = self.begun + shift, self.origin + shift
        self.cursor = at
        self.load(text, at)

    def read_on(self) -> Generator[None, None, None]:
        while not self.pull():
            yield
        lag = self.cursor if self.rule in self.rejecting else CONTEXT  # for REJECT
        if self.ahead:
            self.extend(max(self.counted, self.cursor - lag))

    def input(self) -> Generator[None, None, Text]:
        if not self.moved:
            self.disturb()
            self.moved = True
        while not (char := self.text[self.cursor : self.cursor + 1]):
            if self.final:
                return char
            yield from self.read_on()
        if self.keep_skipped:
            self.eaten = self.eaten or (self.place_of(self.cursor), [])
            self.eaten[1].append(char)
        self.cursor += 1
        if char == NEWLINE:
            self.add_lines(1)
        return char

    def input_now(self) -> Text:
        return finished(self.input())  # type: ignore[no-any-return]

    def lengthen(self, x: Any) -> Generator[None, None, bool]:
        self.disturb()
        if x < 0 if isinstance(x, int) else not isinstance(x, (str, Text)):
            raise LexError(
                f"yyextend needs a text or a length of 0 or more, not {x!r}"
            )
        closer, parts = EMPTY if isinstance(x, int) else as_text(x), []
        while True:
            text, at = self.text, self.cursor
            end = (
                at + x
                if isinstance(x, int)
                else text.find(closer, at) + len(closer)
            )
            found = at + len(closer) <= end <= len(text)
            if not found:  # all of the window, but for what may begin the closer
                end = max(
                    at, len(text) - max(len(closer) - 1, 0) * (not self.final)
                )
            parts.append(text[at:end])
            self.cursor = end
            if found or self.final:
                break
            x = x - (end - at) if isinstance(x, int) else x
            yield from self.read_on()
        more, token = EMPTY.join(parts), self.match
        offset, line, column = end_place(token)
        if self.offset() - offset != len(more):  # there is a gap, or foreign text
            token._cover(self.place_of(end))
        elif lines := more.count(NEWLINE):
            column = len(more) - more.rfind(NEWLINE)
            token._cover((self.offset(), line + lines, column))
        else:
            token._cover((self.offset(), line, column + len(more)))
        self.add_lines(more.count(NEWLINE))
        text = token.text
        own = self.yytext.cell_contents
        own = None if own is text else own
        self.yytext.cell_contents = token.text = EMPTY
        text += more  # nothing else refers to it now, so CPython need not copy it
        token.text = text
        self.yytext.cell_contents = text if own is None else own + more
        self.show("yyleng", len(text))
        return found

    def lengthen_now(self, x: Any) -> bool:
        return bool(finished(self.lengthen(x)))

    def settle(self) -> None:
        self.moved = False
        if self.eaten:
            ((offset, line, column), chars), self.eaten = self.eaten, None
            if text := EMPTY.join(chars)[: max(self.offset() - offset, 0)]:
                token = self.new_token(text)
                token._put(text, offset, line, column, self.filename)
                Scan.give(self, token, None)
        super().settle()

    def forget(self) -> None:
        super().forget()
        self.moved, self.eaten = False, None


def finished(word: Generator[None, None, Any]) -> Any:
    """The result of a word that is called where it cannot wait."""
    try:
        next(word)
    except StopIteration as done:
        return done.value
    raise AssertionError("pushed input is held back until it is complete")
