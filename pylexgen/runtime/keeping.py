"""`yymore`: text that is kept for the front of the next match."""

from __future__ import annotations

from typing import Any

from pylexgen.runtime.actions import Acting
from pylexgen.runtime.text import EMPTY
from pylexgen.runtime.tokens import UNSET, Token, end_place


class Keeping(Acting):
    """The pieces are joined only when their text is needed, to stay linear."""

    reading_text: tuple[int, ...] = ()  # the rules whose actions may need it
    carries = False  # a fast loop may keep it, as no word needs a match's start
    only_keeping: tuple[int, ...] = ()  # the rules whose action is just `yymore()`
    gathered = 0  # how far `gather` came the last time
    kept: Any = ()
    kept_size = 0
    head: Any = None  # the place at which the kept text starts
    unjoined: Any = ()  # what was kept before this match, in case it is rejected

    def keep(self) -> None:
        self.more = True
        if not self.carries:
            self.disturb()

    def step(self, needs_input: bool = False) -> bool:
        if self.carried:  # a fast loop has stopped within the token
            end = self.cursor
            self.cursor, self.carried, self.more = end - self.carried, 0, True
            self.give(self.token_to(end), None)
        if self.kept and self.only_keeping:
            self.gather()
        return super().step(needs_input)

    def gather(self) -> None:
        """Keep a run of such rules' matches at once, as no fast loop can go on now."""
        kept, self.kept = self.kept, ()
        limit, self.kept = self.fast_limit(), kept
        start = end = self.cursor
        stop = max(min(limit, start + 2 * self.gathered + 16), start)
        moves, entries = self.tables.moves, self.tables.starts[self.condition]
        state, previous = self.entry(self.condition), 0
        classes = self.tables.classify(self.text[start:stop])
        for at, char_class in enumerate(classes, start):
            if not moves[state][char_class]:
                is_plain = at > end and state not in self.tables.late
                if not (is_plain and moves[state][0] in self.only_keeping):
                    break
                end, state = at, entries[previous]
            state, previous = moves[state][char_class], char_class
        if end > start:
            kept.append(self.text[start:end])
        self.cursor, self.gathered = end, end - start
        self.kept_size += end - start

    def fast_limit(self) -> int:
        return -1 if self.kept else super().fast_limit()

    def take(self, rule: int, end: int) -> None:
        self.rule = rule
        self.unjoined = self.kept if rule in self.rejecting else ()
        super().take(rule, end)

    def token_to(self, end: int) -> Token:
        token = super().token_to(end)
        if self.kept:
            token._put(end_place(token), *self.head)
            if self.rule in self.reading_text:
                self.match, self.yytext.cell_contents = token, EMPTY
                self.join(token)
        return token

    def join(self, token: Token) -> None:
        text = EMPTY.join(self.kept)
        self.kept = ()
        text += token.text  # nothing else refers to it, so CPython need not copy it
        token.text = text

    def yyleng(self) -> int:
        return len(self.match.text) + (self.kept_size if self.kept else 0)

    def give(self, token: Token, kind: Any, value: Any = UNSET) -> None:
        more, self.more = self.more, False
        is_dropped = kind is None or kind in self.tables.skipped
        if not is_dropped or (self.keep_skipped and not more):
            self.join(token)
            super().give(token, kind, value)
        if not more:
            self.kept = ()
            return
        if not self.kept:
            self.kept, self.kept_size = [], 0
            self.head = token.start, token.line, token.column, token.filename
        self.kept.append(token.text)
        self.kept_size += len(token.text)

    def drop_kept(self) -> None:
        if self.kept:
            self.give(self.token_to(self.cursor), None)

    def undo(self) -> None:
        super().undo()
        self.kept, self.more = self.unjoined, False

    def forget(self) -> None:
        super().forget()
        self.kept, self.carried = (), 0
