"""The module as a program, which `pylexgen run` uses too: it prints a file's tokens."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from typing import Any

from pylexgen.runtime.api import Lexer
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.files import read_file
from pylexgen.runtime.generated import TOKENS
from pylexgen.runtime.text import as_saved
from pylexgen.runtime.tokens import fields_of


def main() -> int:
    import argparse

    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # pyright: ignore
    parser = argparse.ArgumentParser(description="Print the tokens of a file.")
    add = parser.add_argument
    add("file", nargs="?", default="-", help="standard input if left out")
    add("--json", action="store_true", help="print one JSON object a line")
    add("--errors", choices=["raise", "token", "recover"], default="raise")
    add("--keep-skipped", action="store_true", help="print dropped matches too")
    add("--start", default="INITIAL", help="the first start condition")
    add("--encoding", help="if it is not UTF-8 and has no byte-order mark")
    return show_tokens(**vars(parser.parse_args()))


def show_tokens(file: str, json: bool, encoding: str | None, **options: Any) -> int:
    """Print the tokens of a file, or for "-" of standard input. Gives the status."""
    try:
        Lexer(start=options["start"])
        next(as_saved((), encoding), None)
    except (LexError, LookupError) as error:
        return complain(f"error: {error}", 2)
    if sys.stdout is None or (file == "-" and sys.stdin is None):
        closed = "input" if sys.stdout else "output"
        return complain(f"error: standard {closed} is closed")
    try:
        try:
            with sys.stdin.buffer if file == "-" else open(file, "rb") as source:
                chunks = as_saved(watched_chunks(source), encoding)
                name = "<stdin>" if file == "-" else file
                lexer = Lexer(chunks, filename=name, **options)
                (print_json if json else print_table)(lexer)
        finally:
            sys.stdout.flush()
            if shows_progress():
                print("\r    \r", end="", file=sys.stderr)
    except LexError as error:
        return complain(error)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        action = vars(error).get("_action")
        if action and not isinstance(error, BrokenPipeError):
            return complain(
                f"{action[0]}: error: {type(error).__name__}: {error}, {action[1]}"
            )
        if not isinstance(error, OSError):
            raise
        if error.filename is None:  # the output is lost; do not retry it on exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 0
        return complain(f"{error.filename or '<stdout>'}: error: {error.strerror}")
    return max(map(complain, lexer.errors), default=0)


def complain(message: object, status: int = 1) -> int:
    if sys.stderr:
        print(message, file=sys.stderr)
    return status


def shows_progress() -> bool:
    return bool(sys.stderr and sys.stderr.isatty() and not sys.stdout.isatty())


def watched_chunks(file: Any) -> Iterator[bytes]:
    """A file's chunks. Between them, output is flushed and progress is shown."""
    size = os.fstat(file.fileno()).st_size if shows_progress() else 0
    done, shown = 0, None
    for chunk in read_file(file):
        yield chunk
        sys.stdout.flush()
        done += len(chunk)
        if size > 1_000_000 and shown != (percent := 100 * done // size):
            print(f"\r{percent:3}%", end="", file=sys.stderr, flush=True)
            shown = percent


def print_table(lexer: Lexer) -> None:
    width = min(max(map(len, [*TOKENS, "ERROR"])), 24)
    heading = "LINE:COL  " + "TYPE".ljust(width) + "  TEXT              VALUE\n"
    for token in lexer:
        kind = str(token.type)
        kind = kind if kind.isprintable() else repr(kind)
        place = f"{token.line}:{token.column}"
        value = "" if token.value is token.text else repr(token.value)
        row = f"{heading}{place:8}  {kind:{width}}  {token.text!r:16}  {value}"
        sys.stdout.write(row.rstrip() + "\n")
        heading = ""


def print_json(lexer: Lexer) -> None:
    import json

    def plain(value: object) -> str:
        return value.decode("latin-1") if isinstance(value, bytes) else repr(value)

    encode = json.JSONEncoder(default=plain, allow_nan=False).encode
    for token in lexer:
        try:
            row = encode(fields_of(token))
        except (TypeError, ValueError):
            row = encode({**fields_of(token), "value": repr(token.value)})
        sys.stdout.write(row + "\n")
