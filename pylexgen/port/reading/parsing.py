"""Parses one expression or declaration at a time with pycparser, so that a fault costs only that one."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from functools import cache, lru_cache
from typing import Any

from pycparser import c_parser

from pylexgen.port.reading.tokens import Tokens, Untranslatable, names_in, texts

Node = Any
"""A node of ``pycparser.c_ast``, which has no type annotations."""

TYPE_WORDS = frozenset(
    """void char short int long float double signed unsigned _Bool struct union enum
    const volatile static extern register auto inline typedef""".split()  # noqa: SIM905
)
_DEEPEST = 80
_OPEN_ESCAPE = re.compile(r'\\(?:x([0-9A-Fa-f]{1,2})|([0-7]{1,2}))(?="$)|\\.')


def parse_expression(tokens: Tokens, types: Collection[str]) -> Node:
    if names_in(tokens) & {"return", "goto", "break", "continue"} or {";", "{"} & set(texts(tokens)):
        raise Untranslatable("it is not a C expression")
    return _parse(f"{_typedefs(tokens, types)} void yy(void) {{ ({_text(tokens)}); }}")[-1].body.block_items[0]


def parse_declaration(tokens: Tokens, types: Collection[str]) -> list[Node]:
    """One node for each name declared. ``tokens`` has no closing semicolon."""
    return _parse(f"{_typedefs(tokens, types)} {_text(tokens)};")[len(names_in(tokens).intersection(types)) :]


def is_declaration(tokens: Tokens, types: Collection[str]) -> bool:
    """A type from a header is known by its place: before another name."""
    words = [token for token in tokens[:8] if token.text not in ("std", "::")]
    if not words or words[0].kind != "name" or words[0].text in ("return", "goto", "delete", "throw", "BEGIN"):
        return False
    if words[0].text in TYPE_WORDS or words[0].text in types:
        return True
    rest = [token for token in words[1:] if token.text != "*"]
    return bool(rest) and rest[0].kind == "name" and texts(rest[1:2]) in ([], ["="], [","], [";"], ["["], ["("])


def walk(node: Node) -> Iterator[Node]:
    work = [node]
    while work:
        yield (found := work.pop())
        work += [child for _, child in found.children()]


def _typedefs(tokens: Tokens, types: Collection[str]) -> str:
    return "".join(f"typedef int {name};" for name in sorted(names_in(tokens).intersection(types)))


def _text(tokens: Tokens) -> str:
    """C for the bits of C++ that have a C spelling. A ``std::string`` is made by calling ``std_string``."""
    words: list[str] = []
    for word in texts(tokens):
        if word == "$":
            raise Untranslatable("it has a $ in a name")
        if word == "::" and words[-1:] == ["std"]:
            words.pop()
        elif word == "(" and words[-1:] == ["string"]:
            words[-2 if words[-2:-1] == ["new"] else -1 :] = ["std_string", word]
        else:
            words.append(_OPEN_ESCAPE.sub(_closed, word.replace("\\\n", "")))
    return " ".join(words)


def _closed(escape: re.Match[str]) -> str:
    """pycparser joins adjacent strings as they are written, so an escape at the end of one must not run on."""
    if not escape[1] and not escape[2]:
        return escape[0]
    return f"\\{int(escape[1] or escape[2], 16 if escape[1] else 8):03o}"


@cache
def _parser() -> Any:
    return c_parser.CParser()


def _parse(text: str) -> list[Node]:
    nodes = _parse_or_none(text)
    if nodes is None:
        raise Untranslatable("it is not plain C, or it uses a type from a header")
    return nodes


@lru_cache(maxsize=4096)
def _parse_or_none(text: str) -> list[Node] | None:
    try:
        nodes: list[Node] = _parser().parse(text).ext
    except Exception:  # besides ParseError, pycparser fails in many ways on text that is not C
        return None
    level = nodes
    for _ in range(_DEEPEST):
        level = [child for node in level for _, child in node.children()]
    return None if level else nodes
