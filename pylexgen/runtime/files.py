"""Reads an open file of any kind, never waiting for more than has arrived."""

from __future__ import annotations

import io
import time
from collections.abc import Iterator
from typing import Any

WINDOW = 65536  # how much input is taken in at a time


def read_file(file: Any) -> Iterator[Any]:
    read: Any = read_some
    if isinstance(file, io.TextIOWrapper) and not file.seekable():
        read = read_text_pipe
    elif has_true_read1(file):
        read = read_buffered
    while chunk := read(file):
        yield chunk


def has_true_read1(file: Any) -> bool:
    """A wrapper or a subclass may have a `read1` that goes around its own `read`."""
    for kind in type(file).__mro__:
        if "read1" in vars(kind) or "read" in vars(kind):
            return "read1" in vars(kind) and isinstance(file.read(0), bytes)
    return False


def read_some(file: Any, size: int = WINDOW) -> Any:
    while (
        chunk := file.read(size)
    ) is None:  # it is non-blocking, and empty so far
        time.sleep(0.002)
    return chunk


def read_buffered(file: Any) -> Any:
    """`read1` gives b"" both at the end and where a non-blocking file would wait."""
    chunk = file.read1(WINDOW)
    return chunk if chunk or file.isatty() else read_some(file, 1)


def read_text_pipe(file: Any) -> str:
    """`read(n)` would wait for n characters, and cannot say how many have arrived.

    So the file's reads from its buffer are watched, and one that might wait is
    refused as soon as there is some text to give.
    """
    buffer, taken = file.buffer, [b""]
    parts: list[str] = []
    name = "read1" if hasattr(buffer, "read1") else "read"
    real: Any = type(
        "Real", (), {name: getattr(buffer, name), "isatty": file.isatty}
    )
    real.read = buffer.read

    def watched(size: int) -> Any:
        if parts:
            raise BlockingIOError
        taken[0] = read_buffered(real) if name == "read1" else read_some(real)
        return taken[0]

    try:
        setattr(buffer, name, watched)
    except AttributeError:
        return str(file.readline(WINDOW))
    try:
        first = file.read(1)
        surely = len(taken[0].decode(file.encoding, "ignore")) - taken[0].count(
            b"\r"
        )
        parts.append(first + file.read(max(surely - 8, 0)))
        while first and (char := file.read(1)):
            parts.append(char)
    except BlockingIOError:
        pass
    finally:
        delattr(buffer, name)
    return "".join(parts)
