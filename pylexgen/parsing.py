"""Runs the LALR grammars in ``grammars/`` over lexemes from our own scanners.

What a character means in a rule file depends on the section, the flags and the language of the
actions, so scanning is done by hand and Lark sees only the structure. No Lark object gets past here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import lark
from lark.lexer import Lexer

from pylexgen.diagnostics import Span


@dataclass(frozen=True, slots=True)
class Lexeme:
    """A terminal of a grammar: its name there, its place, and what the scanner made of it."""

    kind: str
    span: Span
    value: Any = None


class Unexpected(Exception):
    """The grammar allows no ``lexeme`` (``None``: no end) after ``previous`` (``None``: at the start)."""

    def __init__(self, lexeme: Lexeme | None, previous: Lexeme | None) -> None:
        super().__init__(lexeme, previous)
        self.lexeme, self.previous = lexeme, previous


class _NoLexer(Lexer):
    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, *arguments: object) -> Iterator[lark.Token]:  # type: ignore[override,unused-ignore]
        return iter(())


class _Reducer:
    """Calls the builder's method for each named production, with lexemes in place of Lark's tokens."""

    def __init__(self, builder: type) -> None:
        self._builder = builder

    def __getattr__(self, production: str) -> Any:
        if production.startswith("_") or production.isupper():
            raise AttributeError(production)
        method = getattr(self._builder, production)
        return lambda children: method(*(c.value if isinstance(c, lark.Token) else c for c in children))


@cache
def _parser(grammar: str, builder: type) -> lark.Lark:
    text = files("pylexgen.grammars").joinpath(f"{grammar}.lark").read_text(encoding="utf-8")
    return lark.Lark(text, parser="lalr", lexer=_NoLexer, transformer=_Reducer(builder))


def parse(grammar: str, builder: type, lexemes: Iterable[Lexeme]) -> Any:
    """What ``builder``, a class with a static method for each production, makes of the lexemes.

    A lexeme is drawn only after the one before it has been fed to the parser. Raises ``Unexpected``.
    """
    parser = _parser(grammar, builder).parse_interactive("")
    previous = current = None
    try:
        for current in lexemes:
            token = lark.Token(current.kind, "")
            token.value = current
            parser.feed_token(token)
            previous = current
        current = None
        return parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken:
        raise Unexpected(current, previous) from None
