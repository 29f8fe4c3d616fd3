"""Output that suits the terminal it goes to."""

from __future__ import annotations

import codecs
import io
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from pylexgen.limits import Progress

_STAND_INS = {"ε": "$", "∅": "{}", "·": ".", "…": "...", "→": "->", "←": "<-", "∂": "d", "−": "-", "∪": "U"}
_STAND_INS |= {subscript: str(digit) for digit, subscript in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_PATIENCE_SECONDS = 0.5


def make_streams_safe() -> None:
    """A character that the terminal cannot show becomes its ASCII stand-in or an escape.

    Commands therefore use ``print``: ``click.echo`` would write UTF-8 to an ASCII terminal.
    """
    codecs.register_error("pylexgen", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pylexgen")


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
