"""The part of a scan that the fast loops work on, and the pure engine's iterator."""

from __future__ import annotations

import itertools
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, Any, NoReturn

from pylexgen.runtime.engine import NATIVE
from pylexgen.runtime.tables import END, RAISE, Tables
from pylexgen.runtime.text import BOM, NEWLINE, Text
from pylexgen.runtime.tokens import Token

SHARED_FIELDS = (
    *("text", "cursor", "limit", "final", "plain_end", "origin", "before", "base"),
    *("line", "margin", "newline", "filename", "horizon", "setback", "condition"),
    *("queue", "symbols", "jobs", "mode", "keep_skipped", "token_class", "owner"),
    *("actions", "yytext", "yylval", "match", "rule", "begun", "eventful"),
    *("more", "carried"),
)
OWN_FIELDS = "act", "loop", "spent", "lent", "find_cursor", "starved", "steered"


class Core:
    """The native engine has its own, with the same members.

    A fast loop gives what is in `queue`, then takes the matches that start before
    `limit`. It leaves to `step` any match that it is not sure of.
    """

    __slots__ = SHARED_FIELDS + OWN_FIELDS

    tables: Tables
    yytext: Any
    yylval: Any
    match: Token

    def __init__(self, text: Text) -> None:
        """A scan of a whole text, with the usual arguments."""
        self.text, self.final = text, True  # the window; whether it ends the input
        # Where the next match starts; where the input does, after any byte-order mark.
        self.cursor = self.origin = 1 if text[:1] == BOM else 0
        self.base = 0  # the offset of index 0
        self.before = END  # the class of what precedes `origin`
        self.plain_end = not self.tables.has_code  # the end needs no step
        self.limit = len(text) if self.plain_end else -1
        # These hold up to the newline at index `newline`, the first not counted.
        self.line, self.margin = 1, self.origin - 1
        self.newline = text.find(NEWLINE) % (len(text) + 1)
        self.horizon = self.setback = 0  # how far long runs have failed; from where
        self.condition, self.mode, self.keep_skipped = "INITIAL", RAISE, False
        self.jobs = self.tables.usual_jobs
        self.queue: list[Token] = []  # the next one last
        self.symbols: dict[Text, int] = {}
        self.filename: str | None = None
        self.token_class: type[Token] = Token
        self.rule = self.begun = 0  # an action's rule, and where its match starts
        self.eventful = self.lent = self.starved = False
        # The action has called `yymore`; how much a fast loop has kept before `cursor`.
        self.more, self.carried = False, 0
        self.owner: Any = None
        self.actions: Any = None
        self.act: Any = None
        self.loop: Any = None
        self.spent: Any = None  # the last loop that ran out of input
        self.find_cursor: Any = None  # a fast loop does not keep `cursor` up
        self.steered = False  # the condition or the cursor has changed under it

    def begin(self, name: str) -> None:
        if name not in self.tables.starts:
            self.refuse_condition(name)
        self.condition = name
        self.steered = True

    def back_up(self, count: int) -> None:
        """Take the cursor over from a fast loop, and move it back."""
        self.cursor = self.position() - count
        self.find_cursor, self.steered = None, True

    def refuse_condition(self, name: str) -> NoReturn:
        raise NotImplementedError

    def step(self, needs_input: bool = False) -> bool:
        raise NotImplementedError

    def fast_loop(self, /) -> Iterator[Token]:
        raise NotImplementedError

    def go_fast(self, stuck: bool) -> bool:
        """Whether a fast loop can go on, after one step if it needs that."""
        self.find_cursor = None
        if self.queue:
            return False
        if stuck or self.cursor >= self.limit:
            self.starved = not self.step()
        return self.cursor < self.limit and not (self.queue or self.starved)

    def until_fast(self) -> Generator[Token, None, bool]:
        """Go on until one can. Gives False if there is no more for now."""
        while True:
            while self.queue:
                yield self.queue.pop()
            if self.starved:
                self.spent, self.loop, self.starved = self.loop, None, False
                return False
            if self.go_fast(False):
                return True

    def __iter__(self) -> Iterator[Token]:
        return self

    def __next__(self) -> Token:
        if self.queue:
            return self.queue.pop()
        if not self.loop:
            self.loop = self.fast_loop()
        token: Token = next(self.loop)
        return token

    def tokens(self) -> Iterator[Token]:
        """An iterator for the scan's only user, who may close it."""
        return self.fast_loop()

    @classmethod
    def scan_whole(cls, text: Text) -> Iterator[Token]:
        return cls(text).fast_loop()

    def view(self) -> Iterator[Token]:
        """One that cannot be closed. It reads the loop itself until that is halted."""
        if self.queue:
            return itertools.chain(self)
        self.loop, self.lent = self.loop or self.fast_loop(), True
        return itertools.chain(self.loop, self.after_halt(self.loop))

    def after_halt(self, loop: Any) -> Iterator[Token]:
        if loop is not self.spent:
            yield from itertools.chain(self)

    @property
    def running(self) -> bool:
        return bool(self.loop and self.loop.gi_running)

    def position(self) -> int:
        """The cursor, also while a fast loop is not keeping it up."""
        return self.find_cursor() if self.find_cursor else self.cursor

    def halt(self) -> None:
        """Stop the fast loop between two tokens. The next token starts another."""
        self.cursor = self.position()
        if self.loop:
            self.loop.close()
        self.loop = self.find_cursor = None
        self.lent = self.starved = False


if not TYPE_CHECKING and NATIVE:
    Core = NATIVE.Scan
