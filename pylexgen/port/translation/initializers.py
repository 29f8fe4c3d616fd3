"""The first values of variables, arrays and structs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from pycparser import c_ast

from pylexgen.port.model.conversions import convert
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.symbols import Symbols
from pylexgen.port.model.values import NULL, POINTERS, Kind, Value, Variable, number
from pylexgen.port.reading.parsing import Node, walk
from pylexgen.port.reading.tokens import Untranslatable
from pylexgen.port.translation import stores

_LONGEST_LINE = 90


def zero(symbols: Symbols, variable: Variable) -> Value:
    if variable.kind == Kind.STR and (variable.type.is_buffer or variable.type.is_object):
        return Value('""', Kind.STR)
    return NULL if variable.kind in POINTERS else convert(number(0), variable.kind, symbols)


def first_value(frame: Frame, variable: Variable, initializer: Node) -> list[str]:
    text = _initial(frame, variable, initializer, variable.type.sizes)
    names = {part.name for part in walk(initializer) if isinstance(part, c_ast.ID)} if initializer else set()
    if variable.key[1] in names and re.search(rf"(?<![\w.]){variable.name}\b", text):
        raise Untranslatable("its first value depends on itself")
    if frame.role == "file" and re.search(r"\b(?:c_\w+|token_\w+)\(", text):
        raise Untranslatable("its first value is too involved")
    if not variable.type.sizes or len(text) <= _LONGEST_LINE or not isinstance(initializer, c_ast.InitList):
        return [f"{variable.name} = {text}"]
    rows = [_initial(frame, variable, part, variable.type.sizes[1:]) for part in initializer.exprs]
    return [f"{variable.name} = [", *(f"    {row}," for row in rows), text[len(", ".join(rows)) + 1 :]]


def _initial(frame: Frame, variable: Variable, node: Node, sizes: tuple[int | None, ...]) -> str:
    parts = node.exprs if isinstance(node, c_ast.InitList) else None
    if not sizes and variable.type.record and variable.type.is_object:
        if node is not None and parts is None:
            raise Untranslatable("it copies a struct")
        return new_record(frame, variable.type.record, parts or ())
    if not sizes:
        if parts is not None and not (
            variable.type.is_buffer and all(getattr(p, "value", 0) in ("0", "'\\0'") for p in parts)
        ):
            raise Untranslatable("its list of first values is not translated")
        if node is None or parts is not None:
            return zero(frame.symbols, variable).text
        return stores.new_value(frame, replace(variable, type=replace(variable.type, sizes=())), "", node).text
    if (node is not None and parts is None) or (sizes[0] is None and not parts):
        raise Untranslatable("the size of the array is not known")
    given = [_initial(frame, variable, part, sizes[1:]) for part in parts or ()]
    blank, missing = _initial(frame, variable, None, sizes[1:]), (sizes[0] or 0) - len(given)
    if all(text == blank for text in given) and sizes[0] and len(given) == 1:
        given, missing = [], sizes[0]
    padding = f"[{blank} for _ in range({missing})]" if sizes[1:] or "(" in blank else f"[{blank}] * {missing}"
    return " + ".join([f"[{', '.join(given)}]"] * bool(given) + [padding] * (missing > 0))


def new_record(frame: Frame, record: str, given: Sequence[Node] = ()) -> str:
    if record not in frame.symbols.types.records:
        raise Untranslatable(f"the file does not define struct {record}")
    members, values = frame.symbols.types.records[record], []
    for (name, type), node in zip_longest(members.items(), given[: len(members)]):
        if type or node:
            member = frame.symbols.member("", record, name)
            values.append(f"{member.name[1:]}={_initial(frame, member, node, member.type.sizes)}")
    return f"SimpleNamespace({', '.join(values)})"
