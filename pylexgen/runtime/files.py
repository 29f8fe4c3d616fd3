"""Reads an open file of any kind, never waiting for more than has arrived."""

from __future__ import annotations

import io
import time
from collections.abc import Iterator
from typing import Any

WINDOW = 65536  # how much input is taken in at a time


def read_file(file: Any) -> Iterator[Any]:
    if issubclass(type(file), io.TextIOWrapper) and not file.seekable():
        yield from iter(lambda: read_text_pipe(file), "")
        return
    # A wrapper or a subclass may have a `read1` that goes around its own `read`.
    owners = [vars(k) for k in type(file).__mro__ if {"read", "read1"} & {*vars(k)}]
    is_text = issubclass(type(file), io.IOBase) and isinstance(file.read(0), str)
    has_read1 = owners and "read1" in owners[0] and not is_text
    read = file.read1 if has_read1 else file.read
    while chunk := read_some(file, read):
        yield chunk


def read_some(file: Any, read: Any) -> Any:
    """Where a non-blocking file would wait, `read` gives None and `read1` gives b""."""
    chunk = read(WINDOW)
    if not chunk and issubclass(type(file), io.IOBase):
        is_read1 = getattr(read, "__name__", "") == "read1"
        if chunk is not None and is_read1 and not file.isatty():
            chunk = file.read(1)
        while chunk is None:
            time.sleep(0.002)
            chunk = file.read(1) if is_read1 else read(WINDOW)
    return chunk


def read_text_pipe(file: Any) -> str:
    """`read(n)` would wait for n characters, and cannot say how many have arrived.

    So the file's reads from its buffer are watched, and one that might wait is
    refused as soon as there is some text to give.
    """
    buffer, taken = file.buffer, [b""]
    parts: list[str] = []
    name = "read1" if hasattr(buffer, "read1") else "read"
    read = getattr(buffer, name)

    def watched(size: int) -> Any:
        if parts:
            raise BlockingIOError
        taken[0] = read_some(buffer, read)
        return taken[0]

    try:
        setattr(buffer, name, watched)
    except AttributeError:
        return str(file.readline(WINDOW))
    try:
        first = file.read(1)
        decoded = taken[0].decode(file.encoding, "ignore")
        surely = len(decoded) - taken[0].count(b"\r")
        parts.append(first + file.read(max(surely - 8, 0)))
        while first and (char := file.read(1)):
            parts.append(char)
    except BlockingIOError:
        pass
    finally:
        delattr(buffer, name)
    return "".join(parts)
