"""The values of C's literals and integer constant expressions."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping

from pycparser import c_ast

from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.tokens import Untranslatable

_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|x([0-9A-Fa-f]+)|u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.DOTALL)
_CONTROLS = dict(zip(b"abefnrtv", b"\a\b\x1b\f\n\r\t\v", strict=True))
_LONGEST_NUMBER = 70


def _divide(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


_BINARY: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": lambda a, b: a - b * _divide(a, b),
    "<<": lambda a, b: a << (b % 64),
    ">>": lambda a, b: a >> (b % 64),
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "&&": lambda a, b: bool(a and b),
    "||": lambda a, b: bool(a or b),
}
_UNARY: dict[str, Callable[[int], int]] = {"-": operator.neg, "+": operator.pos, "~": operator.inv, "!": operator.not_}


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
