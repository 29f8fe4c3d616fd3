"""Which C types have a Python counterpart."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import prod

from pycparser import c_ast

from pylexgen.port.model.values import Kind, Type
from pylexgen.port.reading.parsing import Node, evaluate, has_effect
from pylexgen.port.reading.tokens import Untranslatable

INT = Type(Kind.INT)
STRING = Type(Kind.STR)
FILE = Type(Kind.FILE)
STD_STRING = Type(Kind.STR, is_object=True)
_BOOL = Type(Kind.BOOL)
STANDARD_TYPES: Mapping[str, Type | None] = {
    "bool": _BOOL,
    "FILE": Type(Kind.FILE, is_object=True),
    "YY_BUFFER_STATE": FILE,
    "YYSTYPE": None,
    "int32_t": INT,
    **dict.fromkeys(["size_t", "ssize_t", "yy_size_t", "ptrdiff_t", "int64_t"], Type(Kind.INT, is_long=True)),
    **{f"int{bits}_t": Type(Kind.INT, bits) for bits in (8, 16)},
    **{f"uint{bits}_t": Type(Kind.INT, bits, signed=False) for bits in (8, 16, 32, 64)},
}
_PLAIN_TYPES = {"void": Type(Kind.VOID), "_Bool": _BOOL, "double": Type(Kind.FLOAT), "float": Type(Kind.FLOAT, 32)}
_MOST_ELEMENTS = 1_000_000


@dataclass
class Types:
    """The types and integer constants that the file has defined so far. ``None`` is a type that is not translated."""

    named: dict[str, Type | None]
    records: dict[str, dict[str, Type | None]] = field(default_factory=dict)
    numbers: dict[str, int] = field(default_factory=dict)

    def of(self, node: Node) -> Type:
        if isinstance(node, c_ast.TypeDecl | c_ast.Typename):
            return self.of(node.type)
        if isinstance(node, c_ast.Enum):
            return INT
        if isinstance(node, c_ast.IdentifierType):
            return _named(node.names, self.named)
        if isinstance(node, c_ast.Struct):
            return self._record(node)
        if isinstance(node, c_ast.ArrayDecl):
            return _array(self.of(node.type), node.dim, self.numbers)
        if not isinstance(node, c_ast.PtrDecl):
            raise Untranslatable("unions and function pointers are not translated")
        target = self.of(node.type)
        if target.kind in (Kind.FILE, Kind.RECORD) and target.is_object and not target.sizes:
            return replace(target, is_object=False)
        if target == Type(Kind.CHAR):
            return STRING
        if target == STRING:
            return replace(STRING, sizes=(None,))  # a list, as argv is
        raise Untranslatable("only pointers to char, FILE and structs are translated")

    def of_or_none(self, node: Node) -> Type | None:
        try:
            return self.of(node)
        except Untranslatable:
            return None

    def _record(self, node: Node) -> Type:
        members = {getattr(member, "name", None) or "": member for member in node.decls or ()}
        name = node.name or " ".join(members)
        if members:
            types = {key: self._member(member) if key else None for key, member in members.items()}
            if self.records.setdefault(name, types) != types:
                raise Untranslatable(f"struct {name} is defined twice")
        return Type(Kind.RECORD, is_object=True, record=name)

    def _member(self, node: Node) -> Type | None:
        """A struct may hold another, but not one that holds a third."""
        type = None if node.bitsize else self.of_or_none(node.type)
        if type and type.record and type.is_object:
            inner = self.records.get(type.record)
            if inner is None or any(part and part.record and part.is_object for part in inner.values()):
                return None
        return None if type and (type.kind == Kind.VOID or None in type.sizes) else type


def _array(element: Type, dimension: Node, numbers: Mapping[str, int]) -> Type:
    is_string = element == Type(Kind.CHAR)
    try:
        size = evaluate(dimension, numbers) if dimension else None
    except Untranslatable:
        if not is_string or has_effect(dimension):
            raise
        size = None
    if is_string:
        return Type(Kind.STR, is_buffer=True, capacity=size)
    count = (size or 1) * prod(inner or _MOST_ELEMENTS + 1 for inner in element.sizes)
    if not 0 < count <= _MOST_ELEMENTS:
        raise Untranslatable("the array is too large")
    return replace(element, sizes=(size, *element.sizes))


def _named(words: list[str], types: Mapping[str, Type | None]) -> Type:
    if words[0] in types:
        if found := types[words[0]]:
            return found
        raise Untranslatable(f"the type {words[0]} is not translated")
    if word := next((word for word in _PLAIN_TYPES if word in words), None):
        return _PLAIN_TYPES[word]
    if "char" in words:
        return Type(Kind.INT, 8) if "signed" in words else Type(Kind.CHAR)
    if "unsigned" in words:
        return Type(Kind.INT, 16 if "short" in words else 64 if "long" in words else 32, signed=False)
    return Type(Kind.INT, 16 if "short" in words else 0, is_long="long" in words)
