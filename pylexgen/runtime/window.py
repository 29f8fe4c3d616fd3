"""The stretch of input that a scan can see, and the places in it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pylexgen.runtime.core import Core
from pylexgen.runtime.errors import CONTEXT, LexError, show_line
from pylexgen.runtime.files import read_file
from pylexgen.runtime.tables import END, RECOVER
from pylexgen.runtime.text import (
    BLANK,
    BOM,
    EMPTY,
    NEWLINE,
    Text,
    pieces_of,
    readable,
)
from pylexgen.runtime.tokens import Token


class Window(Core):
    """A whole text is its own window. On a stream, the window moves along."""

    pieces: Any = None  # the rest of a stream
    waits = False  # its empty pieces mean that more is yet to be pushed
    ahead: Any = ()  # what has been read, but is not in the window yet
    fresh = False  # nothing has been read, so a byte-order mark may come
    whole: Any = None  # the text, its offset and its margin, if it can be sought in
    counted = 0  # while an action runs, lines are counted only up to this index
    foreign = 0  # text before this index came from `unput`, and has no place
    garbled: Any = None  # bytes that could not be decoded: the offset and the error
    errors: list[LexError]

    def open(self, source: Any, offset: int, line: int, column: int) -> None:
        self.base, self.line, self.margin = offset, line, offset - column
        self.cursor = self.origin = self.foreign = 0
        self.fresh = (offset, line, column) == (0, 1, 1)
        before = self.tables.classify(NEWLINE if column == 1 else BLANK)[0]
        self.before = END if self.fresh else before
        if isinstance(source, (str, bytes, bytearray, memoryview)):
            source = (
                [source] if isinstance(source, Text) else [*pieces_of([source])]
            )
            if not any(isinstance(piece, LexError) for piece in source):
                self.pieces, self.final, self.ahead = None, True, source
                self.text = EMPTY
                self.extend(0)
                self.whole = self.text, offset, self.margin
                return
        elif hasattr(source, "read"):
            name = getattr(source, "name", None)
            self.filename = self.filename or (
                name if isinstance(name, str) else None
            )
            source = read_file(source)
        elif hasattr(source, "__fspath__"):
            raise TypeError("a path is not a source; use tokenize_file")
        self.pieces, self.final, self.ahead = pieces_of(iter(source)), False, []
        self.whole = None
        self.load(EMPTY, 0)

    def load(self, text: Text, counted: int) -> None:
        """Change the window. Its lines have been counted up to this index."""
        self.text, self.counted, self.horizon = text, counted, 0
        newline = text.find(NEWLINE, max(counted, self.foreign))
        self.newline = newline if newline >= 0 else len(text)

    def pull(self) -> bool:
        """Add a piece to `ahead`, or find the end. Gives False if it must wait."""
        for piece in self.pieces:
            if piece.__class__ is LexError:
                self.note_garbled(piece)
            elif piece:
                self.ahead.append(piece)
                return True
            elif self.waits:
                return False
        self.final = True
        return True

    def note_garbled(self, error: LexError) -> None:
        if not self.garbled:
            size = sum(map(len, [self.text, *self.ahead]))
            self.garbled = self.base + size, error
        if self.mode != RECOVER:
            self.extend(self.cursor)
            raise error

    def extend(self, keep: int) -> None:
        """Add `ahead` to the window, and drop what is well before index `keep`."""
        text = self.text
        if keep > self.newline:
            self.count_lines(keep)
        if (dropped := keep - CONTEXT) > 0:
            text, keep = text[dropped:], CONTEXT
            self.base += dropped
            self.cursor -= dropped
            self.begun -= dropped
            self.origin -= dropped
            self.foreign -= dropped
        self.load(EMPTY.join([text, *self.ahead] if text else self.ahead), keep)
        self.ahead = []
        if self.fresh and self.text:
            self.fresh = False
            if self.text[:1] == BOM:
                self.cursor = self.origin = 1
                self.margin += 1
                self.skip_mark()
        if self.garbled:
            (offset, error), self.garbled = self.garbled, None
            self.errors.append(self.locate(error, offset - self.base))
            error._excerpt *= "binary" not in error.message

    def skip_mark(self) -> None:
        if self.keep_skipped:
            self.queue.append(Token("SKIP", BOM, filename=self.filename))

    def count_lines(self, at: int) -> None:
        if at > self.newline:
            text = self.text
            self.line += text.count(NEWLINE, self.newline, at)
            self.margin = self.base + text.rfind(NEWLINE, self.newline, at)
            self.newline = text.find(NEWLINE, at) % (len(text) + 1)

    def place_of(self, at: int) -> tuple[int, int, int]:
        """The offset, line and column of an index that has not been counted past."""
        offset, line, margin = (
            self.base + max(at, self.foreign),
            self.line,
            self.margin,
        )
        if at > self.newline:
            line += self.text.count(NEWLINE, self.newline, at)
            margin = self.base + self.text.rfind(NEWLINE, self.newline, at)
        return offset, line, offset - margin

    def locate(self, error: LexError, at: int) -> LexError:
        return self.point(error, *self.place_of(at), self.filename)

    def point(
        self, error: LexError, offset: int, line: int, column: int, file: str | None
    ) -> LexError:
        """Give an error a place, with its line if that is still in the window."""
        error.filename = file or error.filename
        error.offset, error.line, error.column = offset, line, column
        text, base = self.whole[:2] if self.whole else (self.text, self.base)
        if (at := offset - base) >= (0 if self.whole else max(self.foreign, 0)):
            reach = min(column - 1, at, CONTEXT)
            before = "..." * (reach < column - 1) + readable(text[at - reach : at])
            error._excerpt = show_line(
                before, readable(text[at : at + CONTEXT]), line
            )
        return error

    def move_to(self, at: int) -> None:
        """Put the cursor anywhere in a whole text, counting only the lines between."""
        text, base, first_margin = self.whole
        line_start = max(self.margin + 1 - base, 0)
        if self.text is not text:
            self.base, self.foreign, self.final, self.ahead = base, 0, True, []
            self.origin = int(first_margin == base)
            self.load(text, line_start)
        if at < line_start:
            self.line -= text.count(NEWLINE, at, line_start)
            newline = text.rfind(NEWLINE, 0, at)
            self.margin = first_margin if newline < 0 else base + newline
            self.newline = text.find(NEWLINE, at)
        self.cursor = self.begun = self.counted = at
        self.setback = min(self.setback, at)
        self.count_lines(at)


def pushed_chunks(fed: list[Any]) -> Iterator[Any]:
    """What `feed` puts in the list, up to the None that `close` puts there."""
    while True:
        chunks, fed[:] = fed[:], []
        for chunk in chunks or [EMPTY]:
            if chunk is None:
                return
            yield chunk
