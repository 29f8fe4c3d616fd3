"""What is special to a lexer for bytes: the names of text.py, which it replaces."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from pylexgen.runtime.files import WINDOW

Text = bytes
Chunk = bytes | bytearray | memoryview
EMPTY, NEWLINE, BLANK = b"", b"\n", b" "
BOM: Any = None  # nothing is stepped over


def make_classifier(runs: Any, wide: bool) -> Callable[[Text], Sequence[int]]:
    """A function that gives each byte's class, as bytes unless `wide`."""
    table = [number for number, count in runs for _ in range(count)]
    if wide:
        return lambda text: [table[byte] for byte in text]
    narrow = bytes(table)
    return lambda text: text.translate(narrow)


def as_text(value: Any) -> Text:
    """What an action hands to `unput` or `yyextend`."""
    if isinstance(value, int):
        return bytes([value])
    if not isinstance(value, (str, bytes)):
        raise TypeError(f"this lexer reads bytes, not {value!r}")
    return value.encode() if isinstance(value, str) else value


def readable(text: Text) -> str:
    return text.decode("utf-8", "replace")


def write_text(text: Text) -> None:
    if hasattr(sys.stdout, "buffer"):
        sys.stdout.flush()
        sys.stdout.buffer.write(text)
    else:
        sys.stdout.write(text.decode("latin-1"))


def unexpected(text: Text) -> str:
    """The message for the first byte of this text."""
    return f"unexpected byte {text[:1]!r}"


def pieces_of(chunks: Iterable[Any]) -> Iterator[Any]:
    """Pieces no longer than a window. An empty one stays: it means "wait"."""
    for chunk in chunks:
        if not isinstance(chunk, (bytes, bytearray, memoryview)):
            kind = chunk.__class__.__name__
            raise TypeError(f"this lexer reads bytes, not {kind}")
        data = bytes(chunk)
        for at in range(0, len(data) or 1, WINDOW):
            yield data[at : at + WINDOW]


def as_saved(chunks: Iterable[bytes], encoding: str | None) -> Iterator[Any]:
    if encoding is not None:
        raise LookupError("this lexer reads bytes, so it takes no encoding")
    return iter(chunks)
