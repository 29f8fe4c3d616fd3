"""The public functions of a generated module, and its `Lexer`."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from pylexgen.runtime.arrays import TokenArrays, collect_arrays
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.files import read_file
from pylexgen.runtime.generated import TOKENS, ThisScan, scan_plainly
from pylexgen.runtime.text import EMPTY, Chunk, Text, as_saved
from pylexgen.runtime.tokens import Token

if TYPE_CHECKING:
    Source = Chunk | Iterable[Chunk]


def tokenize(
    source: Source,
    *,
    start: str = "INITIAL",
    errors: str = "raise",
    filename: str | None = None,
    extra: Any = None,
    offset: int = 0,
    line: int = 1,
    column: int = 1,
    keep_skipped: bool = False,
) -> Iterator[Token]:
    """The tokens of a whole text, an open file or an iterable of chunks.

    With `errors="token"` each unmatched character is an `ERROR` token, and with
    "recover" each fault is one. Actions see `extra` as `yyextra`. `offset`, `line`
    and `column` say where the source begins. `keep_skipped` gives dropped matches too.
    """
    if (
        type(source) is Text
        and start == "INITIAL"
        and errors == "raise"
        and filename is extra is None
        and line == column == 1
        and not (offset or keep_skipped)
    ):
        return scan_plainly(source)
    if source is None:
        raise TypeError("there is no source; to push chunks, use Lexer().feed")
    given = start, errors, filename, extra, offset, line, column, keep_skipped
    tokens: Iterator[Token] = ThisScan(EMPTY).set_up(source, *given).tokens()
    return tokens


def tokenize_file(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    start: str = "INITIAL",
    errors: str = "raise",
    filename: str | None = None,
    extra: Any = None,
    keep_skipped: bool = False,
) -> Iterator[Token]:
    """The tokens of a file. Text is UTF-8 unless its mark or `encoding` says otherwise,
    and CRLF and CR are read as a newline. Bytes are scanned as they are.
    """
    chunks = read_path(path, encoding)
    name = filename or (str(path) if isinstance(path, int) else os.fsdecode(path))
    given = start, errors, name, extra, 0, 1, 1, keep_skipped
    scan = ThisScan(EMPTY).set_up(chunks, *given).tokens()
    tokens = FileTokens(scan)
    tokens.parts = scan, chunks
    return tokens


def tokenize_arrays(source: Source, **options: Any) -> TokenArrays:
    """The tokens as `types`, `starts` and `ends`. It takes `tokenize`'s arguments."""
    if source is None:
        raise TypeError("there is no source")
    return collect_arrays(Lexer(source, **options)._scan, TOKENS)


class Derived:
    """Like a property, but it gives way to a subclass's own attribute."""

    def __init__(self, read: Any) -> None:
        self.read, self.__doc__ = read, read.__doc__

    def __get__(self, lexer: Any, owner: Any = None) -> Any:
        return self if lexer is None else self.read(lexer)


if TYPE_CHECKING:
    derived = property
else:
    derived = Derived


class Lexer:
    """One scan, which a parser can steer between tokens. Iterate it for its tokens.

    With no source it is in push mode: hand it chunks with `feed`, then call `close`.
    """

    _closed = False

    def __init__(
        self,
        source: Source | None = None,
        *,
        start: str = "INITIAL",
        errors: str = "raise",
        filename: str | None = None,
        extra: Any = None,
        offset: int = 0,
        line: int = 1,
        column: int = 1,
        keep_skipped: bool = False,
    ) -> None:
        given = start, errors, filename, extra, offset, line, column, keep_skipped
        self._scan: ThisScan = ThisScan(EMPTY).set_up(source, *given)

    def __iter__(self) -> Iterator[Token]:
        return self._scan.view()

    def __next__(self) -> Token:
        return next(self._scan)

    def peek(self) -> Token | None:
        """The next token, without consuming it; None if there is none, for now."""
        return self._scan.peek()

    def seek(self, offset: int) -> None:
        """Go on from this offset, in the current start condition."""
        self._scan.seek(offset)

    def copy(self) -> Lexer:
        """An independent scan from here. Only `extra` is shared."""
        twin = object.__new__(self.__class__)
        vars(twin).update(vars(self), _scan=self._scan.copy())
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: Any) -> Lexer:
        import copy

        twin = self.copy()
        twin.extra = copy.deepcopy(self.extra, memo)
        return twin

    def begin(self, name: str) -> None:
        """Enter a start condition, from the next match on."""
        self._scan.begin(name)

    def push_state(self, name: str) -> None:
        """Enter a start condition, and remember the one that is left."""
        self._scan.push_state(name)

    def pop_state(self) -> None:
        """Go back to the start condition that `push_state` left."""
        self._scan.pop_state()

    def feed(self, chunk: Chunk) -> Iterator[Token]:
        """Add input. Gives the tokens that are now certain."""
        scan = self._scan
        if scan.fed is None or self._closed:
            raise ValueError(
                "only a Lexer with no source can be fed, until it closes"
            )
        if scan.failure:
            error = LexError("this scan has failed, so it cannot be fed any more")
            raise scan.locate(error, scan.cursor) from scan.failure
        if isinstance(chunk, (bytearray, memoryview)):
            chunk = bytes(chunk)  # the caller may reuse its buffer
        if len(chunk) and not scan.over:
            scan.fed.append(chunk)
        return iter(self)

    def close(self) -> Iterator[Token]:
        """End the pushed input. Gives the tokens that are left."""
        if self._scan.fed is None:
            raise ValueError("only a Lexer with no source can be closed")
        self._scan.fed.append(None)
        self._closed = True
        return iter(self)

    @property
    def state(self) -> str:
        """The start condition."""
        return self._scan.condition

    @property
    def extra(self) -> Any:
        """The caller's object, which actions see as `yyextra`."""
        return self._scan.extra

    @extra.setter
    def extra(self, extra: Any) -> None:
        self._scan.extra = extra

    @property
    def symbols(self) -> dict[Text, int]:
        """The symbol table: each text and its index, in order of first sight."""
        return self._scan.symbols

    @symbols.setter
    def symbols(self, symbols: dict[Text, int]) -> None:
        self._scan.symbols = symbols

    @derived
    def offset(self) -> int:
        """Where the next match starts."""
        return self._scan.offset()

    @derived
    def line(self) -> int:
        """The line at `offset`."""
        return self._scan.line_here()

    @derived
    def stack(self) -> tuple[str, ...]:
        """The conditions that `push_state` has left, the latest last."""
        names, stack = [], self._scan.stack
        while stack:
            name, stack = stack
            names.append(name)
        return tuple(reversed(names))

    @derived
    def errors(self) -> list[LexError]:
        """The faults that `errors="recover"` has passed."""
        return self._scan.errors


def read_path(path: Any, encoding: str | None) -> Iterator[Any]:
    with open(path, "rb") as file:
        yield from as_saved(read_file(file), encoding)


class FileTokens(itertools.chain[Token]):
    """A scan that closes its file when it is closed or dropped."""

    parts: Any = ()

    def close(self) -> None:
        for part in self.parts:
            part.close()

    __del__ = close
