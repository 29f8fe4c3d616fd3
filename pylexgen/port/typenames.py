"""Which C types have a Python counterpart."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pycparser import c_ast

from pylexgen.port.constants import evaluate
from pylexgen.port.parsing import Node
from pylexgen.port.tokens import Untranslatable
from pylexgen.port.values import Kind, Type

INT = Type(Kind.INT)
STRING = Type(Kind.STR)
FILE = Type(Kind.FILE)
_STREAM = Type(Kind.FILE, is_object=True)
STANDARD_TYPES: Mapping[str, Type | None] = {
    "bool": Type(Kind.BOOL),
    "FILE": _STREAM,
    "string": Type(Kind.STR, is_object=True),
    "YYSTYPE": None,
    **dict.fromkeys(["size_t", "ssize_t", "yy_size_t", "ptrdiff_t", "int32_t", "int64_t"], INT),
    **{f"int{bits}_t": Type(Kind.INT, bits) for bits in (8, 16)},
    **{f"uint{bits}_t": Type(Kind.INT, bits, signed=False) for bits in (8, 16, 32, 64)},
}
_MOST_ELEMENTS = 1_000_000


def type_of(node: Node, types: Mapping[str, Type | None], numbers: Mapping[str, int]) -> Type:
    if isinstance(node, c_ast.TypeDecl | c_ast.Typename):
        return type_of(node.type, types, numbers)
    if isinstance(node, c_ast.Enum):
        return INT
    if isinstance(node, c_ast.IdentifierType):
        return _named(node.names, types)
    if isinstance(node, c_ast.PtrDecl):
        target = type_of(node.type, types, numbers)
        if target in (Type(Kind.CHAR), _STREAM):
            return FILE if target == _STREAM else STRING
        raise Untranslatable("only pointers to char and FILE are translated")
    if isinstance(node, c_ast.ArrayDecl):
        return _array(type_of(node.type, types, numbers), node.dim, numbers)
    raise Untranslatable("structs, unions and function pointers are not translated")


def _array(element: Type, dimension: Node, numbers: Mapping[str, int]) -> Type:
    is_string = element == Type(Kind.CHAR)
    try:
        size = evaluate(dimension, numbers) if dimension else None
    except Untranslatable:
        if not is_string:
            raise
        size = None
    if is_string:
        return Type(Kind.STR, is_buffer=True, capacity=size)
    count = size or 1
    for inner in element.sizes:
        count *= inner or _MOST_ELEMENTS + 1
    if not 0 < count <= _MOST_ELEMENTS:
        raise Untranslatable("the array is too large")
    return replace(element, sizes=(size, *element.sizes))


def _named(words: list[str], types: Mapping[str, Type | None]) -> Type:
    if words[0] in types:
        if found := types[words[0]]:
            return found
        raise Untranslatable(f"the type {words[0]} is not translated")
    for word, found in (
        ("void", Type(Kind.VOID)),
        ("_Bool", Type(Kind.BOOL)),
        ("double", Type(Kind.FLOAT)),
        ("float", Type(Kind.FLOAT, 32)),
    ):
        if word in words:
            return found
    if "char" in words:
        return Type(Kind.INT, 8) if "signed" in words else Type(Kind.CHAR)
    if "unsigned" in words:
        return Type(Kind.INT, 16 if "short" in words else 64 if "long" in words else 32, signed=False)
    return Type(Kind.INT, 16 if "short" in words else 0)
