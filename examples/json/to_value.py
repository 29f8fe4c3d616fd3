"""Builds the value of a JSON file from the tokens of json.l.

Usage: python to_value.py FILE
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from pprint import pprint

from json_lexer import Token, tokenize_file

CONSTANTS = {"TRUE": True, "FALSE": False, "NULL": None}
ESCAPES = {"b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t"}


def unquote(text: str) -> str:
    def unescape(escape: re.Match[str]) -> str:
        return chr(int(escape[1], 16)) if escape[1] else ESCAPES.get(escape[2], escape[2])

    halves = re.sub(r"\\(?:u(....)|(.))", unescape, text[1:-1])
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def take(tokens: Iterator[Token], *allowed: str) -> Token:
    """The next token, which must have one of these texts if any are given."""
    token = next(tokens, None)
    if token is None:
        raise ValueError("the input ends too early")
    if allowed and token.text not in allowed:
        raise ValueError(f"{token.line}:{token.column}: expected {' or '.join(allowed)}")
    return token


def firsts(tokens: Iterator[Token], closer: str) -> Iterator[Token]:
    """The first token of each item of an array or object."""
    token = take(tokens)
    if token.text != closer:
        yield token
        while take(tokens, ",", closer).text == ",":
            yield take(tokens)


def value(token: Token, tokens: Iterator[Token]) -> object:
    if token.type == "STRING":
        return unquote(token.text)
    if token.type == "NUMBER":
        return int(token.text) if token.text.lstrip("-").isdigit() else float(token.text)
    if token.type in CONSTANTS:
        return CONSTANTS[token.type]
    if token.text == "[":
        return [value(first, tokens) for first in firsts(tokens, "]")]
    if token.text == "{":
        return dict(member(key, tokens) for key in firsts(tokens, "}"))
    raise ValueError(f"{token.line}:{token.column}: expected a value")


def member(key: Token, tokens: Iterator[Token]) -> tuple[str, object]:
    if key.type != "STRING":
        raise ValueError(f"{key.line}:{key.column}: expected a string")
    take(tokens, ":")
    return unquote(key.text), value(take(tokens), tokens)


def load(path: str) -> object:
    tokens = tokenize_file(path)
    result = value(take(tokens), tokens)
    if extra := next(tokens, None):
        raise ValueError(f"{extra.line}:{extra.column}: expected the end")
    return result


if __name__ == "__main__":
    try:
        pprint(load(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
    except (OSError, ValueError) as error:
        sys.exit(str(error))
