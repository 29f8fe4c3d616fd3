"""One scan: its state, and the step that deals with one match in full."""

from __future__ import annotations

from typing import Any, NoReturn

from pylexgen.runtime.core import SHARED_FIELDS
from pylexgen.runtime.errors import CONTEXT, LexError
from pylexgen.runtime.matcher import Matcher
from pylexgen.runtime.tables import AS_TOKEN, RAISE, RECOVER
from pylexgen.runtime.text import EMPTY, NEWLINE, unexpected
from pylexgen.runtime.tokens import UNSET, Token, check_place, end_place
from pylexgen.runtime.window import pushed_chunks


class Scan(Matcher):
    """Each word of the vocabulary that moves about has a subclass, to be mixed in."""

    extra: Any = None
    stack: Any = None  # the last pushed condition, and the stack below it
    fed: Any = None
    over = False
    failure: BaseException | None = None
    stray: Any = None  # unmatched characters in a row: the first's token, and all
    other_loop: Any = None
    peeked: Any = None  # a token that was put back, and the offset before it

    def set_up(self, source: Any, start: str, errors: str, *given: Any) -> Any:
        self.filename, self.extra, offset, line, column, keep_skipped = given
        if errors not in ("raise", "token", "recover"):
            message = (
                f'errors must be "raise", "token" or "recover", not {errors!r}'
            )
            raise ValueError(message)
        check_place(offset, line, column)
        self.mode = RAISE if errors == "raise" else AS_TOKEN + (errors == "recover")
        self.keep_skipped, self.errors = bool(keep_skipped), []
        self.jobs = self.tables.jobs(self.mode, self.keep_skipped)
        self.begin(start)
        if source is None:
            self.fed, self.waits = [], True
            source = pushed_chunks(self.fed)
        self.open(source, offset, line, column)
        self.limit = self.fast_limit()
        return self

    def refuse_condition(self, name: str) -> NoReturn:
        known = ", ".join(key for key in self.tables.starts if isinstance(key, str))
        raise LexError(f"there is no start condition {name!r}, only {known}")

    def push_state(self, name: str) -> None:
        left = self.condition
        self.begin(name)
        self.stack = left, self.stack

    def pop_state(self) -> None:
        if not self.stack:
            raise LexError("cannot pop: the stack of start conditions is empty")
        name, self.stack = self.stack
        self.begin(name)

    def fast_limit(self) -> int:
        """A fast loop may take the matches that start before this index."""
        return -1 if self.over or self.stray or self.runs else len(self.text)

    def step(self, needs_input: bool = False) -> bool:
        """Get a little further. Gives False if there is nothing more, for now."""
        if self.over:
            return False
        try:
            going = self.refill() if needs_input else self.advance()
        except BaseException as error:
            self.failure = error
            self.close()
            raise
        self.limit = self.fast_limit()
        return going

    def refill(self) -> bool:
        if not self.pull():
            return False
        if self.ahead:
            self.extend(self.cursor)
        return True

    def advance(self) -> bool:
        if self.cursor == len(self.text):
            if not self.final:
                return self.refill()
            if self.stray:
                self.give_stray()
            else:
                self.reach_end()
        elif not (found := self.find()):
            return False
        elif found[0] and self.stray:
            self.give_stray()  # the match is found again, when its token is asked for
        else:
            self.take(found[0], found[1] if found[0] else self.cursor + 1)
        return True

    def reach_end(self) -> None:
        self.over = True

    def close(self) -> None:
        self.over, self.limit, self.queue = True, -1, []
        self.pieces = None

    def token_to(self, end: int) -> Token:
        """Consume up to this index, as a token that has no type yet."""
        self.begun = start = self.cursor
        self.cursor = end
        if start > self.newline:
            self.count_lines(start)
        token = self.new_token(self.text[start:end])
        start += self.base
        token._put(token.text, start, self.line, start - self.margin, self.filename)
        return token

    def new_token(self, text: Any) -> Token:
        token = self.token_class.__new__(self.token_class)
        token.text = text
        if self.owner:
            token.lexer = self.owner  # type: ignore[attr-defined]
        return token

    def take(self, rule: int, end: int) -> None:
        start, kind = self.cursor, self.tables.types[rule]
        if not rule and self.mode == RAISE:
            self.count_lines(start)
            error = LexError(unexpected(self.text[start : start + CONTEXT]))
            raise self.locate(error, start)
        token = self.token_to(end)
        if rule or self.mode != RECOVER:
            own = token.text if kind == "" else kind
            self.give(token, self.tables.skipped_as.get(rule, own))
        elif self.stray:
            self.stray[2].append(token.text)
        else:
            error = self.locate(LexError(unexpected(token.text)), start)
            self.stray = token, error, [token.text]

    def give(self, token: Token, kind: Any, value: Any = UNSET) -> None:
        """Queue a token of this type, unless it is one to drop."""
        if kind is None or kind in self.tables.skipped:
            if not self.keep_skipped or (kind is None and not token.text):
                return
            kind = "SKIP" if kind is None else kind
        if kind in self.tables.symbols:
            index = self.symbols.setdefault(token.text, len(self.symbols))
            value = index if value is UNSET else value
        token.type, token.value = kind, token.text if value is UNSET else value
        self.queue.insert(0, token)

    def give_stray(self) -> None:
        (token, error, texts), self.stray = self.stray, None
        inside: list[LexError] = []  # for bytes that could not be decoded
        while self.errors and self.errors[-1].offset >= error.offset:
            inside.insert(0, self.errors.pop())
        error = inside[0] if inside and inside[0].offset == error.offset else error
        self.errors += error, *(e for e in inside if e.offset >= self.offset())
        token.text = covered = EMPTY.join(texts)
        if self.offset() - token.start != len(covered):
            covered = self.place_of(self.cursor)  # type: ignore[assignment]
        token._put(covered, token.start, token.line, token.column, token.filename)
        self.give(token, "ERROR", error.message)

    # What the scan's user does between tokens.

    def is_peeking(self) -> bool:
        return bool(self.queue and self.peeked and self.queue[-1] is self.peeked[0])

    def offset(self) -> int:
        if self.is_peeking():
            return int(self.peeked[1])
        return self.base + max(self.position(), self.foreign)

    def line_here(self) -> int:
        if not self.is_peeking():
            return self.place_of(self.position())[1]
        token, offset = self.peeked
        start, end = (max(each - self.base, 0) for each in (offset, token.start))
        return int(token.line - self.text.count(NEWLINE, start, end))

    def renumber(self, lines: int) -> None:
        """Add to the number of this line, and of those after it."""
        self.line += lines
        for token in self.queue:
            offset, line, column = end_place(token)
            place = token.start, token.line + lines, token.column, token.filename
            token._put((offset, line + lines, column), *place)

    def peek(self) -> Token | None:
        if self.queue:
            return self.queue[-1]
        if self.lent:
            self.halt()
        offset = self.base + max(self.position(), self.foreign)
        if token := next(self, None):
            self.queue.append(token)
            self.peeked = token, offset
        return token

    def need_whole(self, job: str) -> None:
        if self.running:
            raise ValueError(f"cannot {job} while the scan is running")
        if not self.whole:
            message = (
                f"{job} needs the whole text, not a stream or undecodable bytes"
            )
            raise self.locate(LexError(message), self.position())

    def seek(self, offset: int) -> None:
        self.need_whole("seek")
        text, first, margin = self.whole
        last = first + len(text)
        if not hasattr(offset, "__index__") or not first <= offset <= last:
            error = LexError(
                f"cannot seek to {offset!r}, only from {first} to {last}"
            )
            raise self.locate(error, self.position())
        self.halt()
        self.forget()
        if offset <= margin:
            self.skip_mark()
        self.move_to(max(int(offset), margin + 1) - first)
        self.limit = self.fast_limit()

    def forget(self) -> None:
        """Drop all that was under way, in order to go on somewhere else."""
        self.over, self.failure, self.stray, self.queue = False, None, None, []

    def copy(self) -> Any:
        self.need_whole("copy")
        twin = self.__class__(EMPTY)
        for name in (*SHARED_FIELDS, *vars(self)):
            value = getattr(self, name, None)
            setattr(twin, name, value.copy() if type(value) is list else value)
        twin.cursor, twin.horizon, twin.extra = self.position(), 0, self.extra
        twin.symbols = self.symbols.copy()
        twin.queue = [twin.twin_of(token) for token in self.queue]
        twin.peeked = (twin.queue[-1], self.offset()) if self.is_peeking() else None
        return twin

    def twin_of(self, token: Token) -> Token:
        twin = self.new_token(token.text)
        twin.__setstate__(Token.__reduce__(token)[2])
        return twin
