"""`unput`: text that goes into the input."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

from pylexgen.runtime.errors import CONTEXT, LexError
from pylexgen.runtime.moving import Moving
from pylexgen.runtime.text import EMPTY, NEWLINE, Text, as_text
from pylexgen.runtime.tokens import Token

SPLICED = 512  # how much of the window is copied when text is put into it


class PushingBack(Moving):
    """What was just read keeps its place. Other text is foreign, and has no width."""

    pushed: Any = ()  # the characters, the next one last
    held: Any = None  # text cut off the window: it, an index, and what is beyond
    ended = False  # the input ends after what is held

    def unput(self, text: Any) -> None:
        text = as_text(text)
        self.disturb()
        self.moved, self.pushed = True, self.pushed or []
        self.pushed += [text[at - 1 : at] for at in range(len(text), 0, -1)]
        self.add_lines(-text.count(NEWLINE))

    def input(self) -> Generator[None, None, Text]:
        if not self.pushed:
            return (yield from super().input())
        char: Text = self.pushed.pop()
        self.add_lines(char == NEWLINE)
        return char

    def lengthen(self, x: Any) -> Generator[None, None, bool]:
        if self.pushed:
            self.splice()
        return super().lengthen(x)

    def give_back(self, head: Text, back: Text) -> None:
        token, at = self.match, self.cursor - len(back)
        is_whole = token.end - token.start == len(head) + len(back)
        if not self.moved and is_whole and self.begun >= self.foreign:
            super().give_back(head, back)
        elif not self.moved and at >= self.counted:
            self.cursor = at
            token._cover(self.place_of(at))
        else:
            self.unput(back)
            self.add_lines(back.count(NEWLINE))
            size = max(token.end - len(back) - token.start, 0)
            token._cover(head.ljust(size)[:size])

    def token_to(self, end: int) -> Token:
        start = self.cursor
        token = super().token_to(end)
        if start < self.foreign:
            token._put(
                self.text[self.foreign : end], *self.place_of(start), self.filename
            )
        return token

    def has_stalled(self) -> bool:
        return self.cursor - len(self.pushed) <= self.begun

    def get_unstuck(self, error: LexError) -> None:
        self.pushed = ()
        super().get_unstuck(error)

    def settle(self) -> None:
        if self.pushed:
            self.splice()
        super().settle()

    def splice(self) -> None:
        text, end, pushed = self.text, self.cursor, self.pushed
        floor, same = max(self.counted, end - CONTEXT), 0
        for char in pushed:
            if end <= floor or text[end - 1 : end] != char:
                break
            end -= 1
            same += 1
        if same < len(pushed):
            place = max(end, self.foreign)
            self.count_lines(place)
            before = text[max(end - CONTEXT, 0) : end]
            inserted = before + EMPTY.join(reversed(pushed[same:]))
            if (cut := place + SPLICED) < len(text):
                self.ended, self.ahead = self.ended or self.final, []
                self.held, self.final = (text, cut, SPLICED, self.held), False
            self.origin += len(before) - end
            self.begun += len(before) - end
            self.foreign = len(inserted) + place - end
            self.base += place - self.foreign
            self.load(inserted + text[end:cut], len(before))
            end = len(before)
        self.cursor, self.pushed = end, ()

    def pull(self) -> bool:
        if not self.held:
            self.final, self.ended = self.ended, False
            return self.final or super().pull()
        text, at, size, beyond = self.held
        self.ahead.append(text[at : at + size])
        more = at + size < len(text)
        self.held = (text, at + size, 2 * size, beyond) if more else beyond
        return True

    def fast_limit(self) -> int:
        return -1 if self.cursor < self.foreign else super().fast_limit()

    def undo(self) -> None:
        super().undo()
        self.pushed = ()

    def forget(self) -> None:
        super().forget()
        self.pushed, self.held, self.ended = (), None, False
