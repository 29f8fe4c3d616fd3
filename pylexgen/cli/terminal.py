"""Output that suits the terminal it goes to."""

from __future__ import annotations

import codecs
import errno
import io
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO, NoReturn, cast

from pylexgen.limits import Progress

_STAND_INS = {"ε": "$", "∅": "{}", "·": ".", "…": "...", "→": "->", "←": "<-", "∂": "d", "−": "-", "∪": "U"}
_STAND_INS |= {"δ": "delta", "×": "x", "∈": "in", "∉": "not in"}
_STAND_INS |= {subscript: str(digit) for digit, subscript in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_PATIENCE_SECONDS = 0.5


class _Closed(io.RawIOBase):
    """In place of a standard stream that was closed before the program began. Only using it is an error."""

    def __init__(self, role: str) -> None:
        self._role = role

    def readable(self) -> bool:
        return True

    writable = readable

    def readinto(self, _: object, /) -> NoReturn:
        raise OSError(errno.EBADF, f"standard {self._role} is closed", "pylexgen")

    write = readinto


def make_streams_safe() -> None:
    """All three streams exist, and a character that the terminal cannot show becomes an escape.

    Commands therefore use ``print``: ``click.echo`` would write UTF-8 to an ASCII terminal.
    """
    sys.stdin = sys.stdin or io.TextIOWrapper(io.BufferedReader(_Closed("input")), "utf-8")
    sys.stdout = sys.stdout or io.TextIOWrapper(cast(BinaryIO, _Closed("output")), "utf-8", write_through=True)
    sys.stderr = sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def spell_notation_in_ascii() -> None:
    """Where the terminal lacks ε, → and the like, print ASCII for them. Not for output that is the user's text."""
    codecs.register_error("pylexgen", _stand_in)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="pylexgen")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_STAND_INS.get(c) or ascii(c)[1:-1] for c in error.object[error.start : error.end]), error.end


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Shows how a long construction is going, on a terminal only, and wipes the line afterwards."""
    began = time.monotonic()
    width = 0

    def report(line: str) -> None:
        nonlocal width
        if sys.stderr.isatty() and time.monotonic() - began > _PATIENCE_SECONDS:
            width = max(width, len(line))
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
