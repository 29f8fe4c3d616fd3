"""Parses one expression or declaration at a time, so that a fault costs only that one, and works out constants."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, lru_cache
from operator import add, and_, eq, ge, gt, inv, le, lt, mul, ne, neg, not_, or_, pos, sub, xor
from typing import Any

from pycparser import c_ast, c_parser

from pylexgen.port.reading.tokens import Tokens, Untranslatable, names_in, texts
from pylexgen.port.runtime import c_div, c_mod

Node = Any
"""A node of ``pycparser.c_ast``, which has no type annotations."""

_QUALIFIERS = frozenset(["const", "volatile", "static", "extern", "register", "auto", "inline", "typedef"])
TYPE_WORDS = _QUALIFIERS.union("void char short int long float double signed unsigned _Bool struct union enum".split())  # noqa: SIM905
_DEEPEST = 80
_OPEN_ESCAPE = re.compile(r'\\(?:x([0-9A-Fa-f]{1,2})|([0-7]{1,2}))(?="$)|\\.')
_CPP = {
    r"\b(?:new )?string \(": "std_string (",
    r"\bconst string &": "string",
    r"\bstatic_cast < ([\w *]+) >": r"( \1 )",
}
"""The bits of C++ that have a spelling in C."""


def parse_expression(tokens: Tokens, types: Collection[str]) -> Node:
    if names_in(tokens) & {"return", "goto", "break", "continue"} or {";", "{"} & set(texts(tokens)):
        raise Untranslatable("it is not a C expression")
    return _parse("void yy(void) {{ ({}); }}", texts(tokens), types)[0].body.block_items[0]


def parse_declaration(tokens: Tokens, types: Collection[str], ending: str = ";") -> list[Node]:
    """One node for each name declared. As in old C, one that is given no type is an ``int``."""
    words = [*texts(tokens), "=", "="]
    at = next(index for index, word in enumerate(words) if word not in _QUALIFIERS)
    if words[at] not in TYPE_WORDS and words[at + 1] in ("=", ",", "[", "("):
        words.insert(at, "int")
    return _parse("{}" + ending, words[:-2], types)


def is_declaration(tokens: Tokens) -> bool:
    """A type that is no word of C is known by its place: before another name."""
    if not tokens or tokens[0].kind != "name" or tokens[0].text in ("return", "goto", "delete", "throw", "BEGIN"):
        return False
    rest = [token for token in tokens[1:8] if token.text not in ("*", "const")]
    is_named = bool(rest) and rest[0].kind == "name" and texts(rest[1:2]) in ([], ["="], [","], [";"], ["["], ["("])
    return is_named or tokens[0].text in TYPE_WORDS


def walk(node: Node) -> Iterator[Node]:
    work = [node]
    while work:
        yield (found := work.pop())
        work += [child for _, child in found.children()]


def has_effect(size: Node) -> bool:
    """Whether the size of some memory, which Python has no use for, does more than give a number."""
    return any(
        isinstance(part, c_ast.Assignment)
        or getattr(part, "op", "").endswith(("++", "--"))
        or (isinstance(part, c_ast.FuncCall) and getattr(part.name, "name", "") != "strlen")
        for part in walk(size)
    )


def _parse(frame: str, words: list[str], types: Collection[str]) -> list[Node]:
    """The name of a type may be that of a variable or token too. If so it is a type only before another name."""
    if "$" in words:
        raise Untranslatable("it has a $ in a name")
    literals = [_OPEN_ESCAPE.sub(_closed, word.replace("\\\n", "")) for word in words if word[0] in "\"'"]
    text = " ".join("$" if word[0] in "\"'" else word for word in words)
    for written, meant in _CPP.items() if "string" in types else ():
        text = re.sub(written, meant, text)
    named = sorted(set(words).intersection(types))
    surely = [name for name in named if re.search(rf"\b{name} [\w*]", text)]
    text = frame.format(re.sub(r"\$", lambda _: literals.pop(0), text))
    for names in (named, surely):
        if nodes := _parse_or_none("".join(f"typedef int {name};" for name in names) + text):
            return nodes[len(names) :]
    raise Untranslatable("it is not plain C, or it uses a type from a header")


def _closed(escape: re.Match[str]) -> str:
    """pycparser joins adjacent strings as they are written, so an escape at the end of one must not run on."""
    if not escape[1] and not escape[2]:
        return escape[0]
    return f"\\{int(escape[1] or escape[2], 16 if escape[1] else 8):03o}"


_parser = cache(c_parser.CParser)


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


# Literals and integer constant expressions

_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|x([0-9A-Fa-f]+)|u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.DOTALL)
_CONTROLS = dict(zip(b"abefnrtv", b"\a\b\x1b\f\n\r\t\v", strict=True))
_LONGEST_NUMBER = 70
_Table = dict[str, Callable[..., int]]
_ARITHMETIC: _Table = {"+": add, "-": sub, "*": mul, "/": c_div, "%": c_mod, "&": and_, "|": or_, "^": xor}
_COMPARISONS: _Table = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}
_BINARY: _Table = {
    **_ARITHMETIC,
    **_COMPARISONS,
    "<<": lambda a, b: a << (b % 64),
    ">>": lambda a, b: a >> (b % 64),
    "&&": lambda a, b: bool(a and b),
    "||": lambda a, b: bool(a or b),
}
_UNARY: _Table = {"-": neg, "+": pos, "~": inv, "!": not_}


def text_of(literal: str) -> str:
    """The content of a string or character literal. Bytes that are not UTF-8 are read as Latin-1."""

    def meaning(escape: re.Match[bytes]) -> bytes:
        if escape[1] or escape[2]:
            return bytes([(int(escape[1], 8) if escape[1] else int(escape[2], 16)) & 0xFF])
        if escape[5]:
            return bytes([_CONTROLS.get(escape[5][0], escape[5][0])])
        return chr(min(int(escape[3] or escape[4], 16), 0x10FFFF)).encode(errors="replace")

    if literal[0] not in "\"'":
        raise Untranslatable("it has a wide literal")
    data = _ESCAPE.sub(meaning, literal[1:-1].encode(errors="replace"))
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("latin-1")


def number_of(literal: str) -> int | float:
    text = literal.lower()
    try:
        if len(text) > _LONGEST_NUMBER:
            raise ValueError
        if whole := re.fullmatch(r"(0x[0-9a-f]+|0b[01]+|(0)?[0-9]+)[ul]*", text):
            return int(whole[1], 8 if whole[2] else 0)
        if math.isfinite(number := float(text.rstrip("fl"))):
            return number
    except ValueError:
        pass
    raise Untranslatable("it has a number that cannot be read")


def evaluate(node: Node, known: Mapping[str, int]) -> int:
    if isinstance(node, c_ast.Constant) and node.type != "string":
        if node.value.endswith("'") and len(char := text_of(node.value)) == 1:
            return ord(char)
        if isinstance(number := number_of(node.value), int):
            return number
    elif isinstance(node, c_ast.ID) and node.name in known:
        return known[node.name]
    elif isinstance(node, c_ast.UnaryOp) and node.op in _UNARY:
        return int(_UNARY[node.op](evaluate(node.expr, known)))
    elif isinstance(node, c_ast.BinaryOp):
        left, right = evaluate(node.left, known), evaluate(node.right, known)
        if (right or node.op not in "/%") and abs(left) + abs(right) < 2**65:
            return int(_BINARY[node.op](left, right))
    raise Untranslatable("it needs a constant that the file does not define")
