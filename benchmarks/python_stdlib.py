"""Checks examples/python/python.l against `tokenize` on the whole standard library, and times both.

Usage: python benchmarks/python_stdlib.py    (on Python 3.11, whose tokens the example gives)
"""

from __future__ import annotations

import io
import sys
import sysconfig
import time
import tokenize
from collections.abc import Iterator
from pathlib import Path

import pylexgen

KEPT = {"NAME", "NUMBER", "STRING", "OP", "NEWLINE", "INDENT", "DEDENT", "ERRORTOKEN"}


def library() -> Iterator[tuple[Path, str, list[tuple[str, str]]]]:
    """Each file that `tokenize` reads without error, with its text and tokens."""
    for path in sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py")):
        if "site-packages" not in path.parts:
            try:
                with tokenize.open(path) as file:
                    text = file.read()
                found = tokenize.generate_tokens(io.StringIO(text).readline)
                tokens = [(name, t.string) for t in found if (name := tokenize.tok_name[t.type]) in KEPT]
            except (SyntaxError, UnicodeError, tokenize.TokenError):
                continue
            if all(name != "ERRORTOKEN" for name, _ in tokens):
                yield path, text, tokens


def main() -> None:
    if sys.version_info[:2] != (3, 11):
        sys.exit(__doc__)
    lexer = pylexgen.load(Path(__file__).parent.parent / "examples/python/python.l")
    files = count = wrong = 0
    ours = theirs = 0.0
    for path, text, expected in library():
        files, count = files + 1, count + len(expected)
        try:
            problem = [(t.type, t.text) for t in lexer.tokenize(text)] != expected and "other tokens"
        except lexer.LexError as error:
            problem = str(error)
        if problem:
            print(f"{path}: {problem}")
            wrong += 1
            continue
        began = time.process_time()
        for token in lexer.tokenize(text):
            _ = token.type, token.value
        middle = time.process_time()
        for info in tokenize.generate_tokens(io.StringIO(text).readline):
            _ = info.type, info.string
        ours, theirs = ours + middle - began, theirs + time.process_time() - middle
    print(f"{files:,} files, {count:,} tokens, {wrong} files differ; {theirs / ours:.2f} times as fast as tokenize")
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
