"""C's binary operators on values that are already translated."""

from __future__ import annotations

from dataclasses import replace

from pylexgen.port.model.conversions import convert, negation, truth, wrap
from pylexgen.port.model.strings import advance
from pylexgen.port.model.symbols import Symbols
from pylexgen.port.model.values import LETTERS, POINTERS, Kind, Level, Value, call, character, infix, number, plus
from pylexgen.port.reading.tokens import Untranslatable

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_LEVELS = {
    "|": Level.BIT_OR,
    "^": Level.BIT_XOR,
    "&": Level.BIT_AND,
    "<<": Level.SHIFT,
    ">>": Level.SHIFT,
    "+": Level.SUM,
    "-": Level.SUM,
    "*": Level.PRODUCT,
    "/": Level.PRODUCT,
    "%": Level.PRODUCT,
}


def operate(left: Value, operator: str, right: Value, symbols: Symbols) -> Value:
    if operator in COMPARISONS:
        return _compare(left, operator, right, symbols)
    if Kind.STR in (left.kind, right.kind):
        return _on_strings(left, operator, right, symbols)
    if left.kind == right.kind == Kind.BOOL and operator in ("&", "|", "^"):
        return infix(left, operator, right, _LEVELS[operator], Kind.BOOL)
    left, right = _numeric(left, symbols), _numeric(right, symbols)
    if Kind.FLOAT in (left.kind, right.kind):
        if operator not in ("+", "-", "*", "/"):
            raise Untranslatable(f"it applies {operator} to a real number")
        return infix(left, operator, right, _LEVELS[operator], Kind.FLOAT)
    bits = _width(left) if operator in ("<<", ">>") else _width(left, right)
    if bits and operator in ("/", "%"):
        left, right = _unsigned(left, bits), _unsigned(right, bits)
    natural = left.natural and right.natural
    if operator in ("/", "%") and not natural:
        return call("c_div" if operator == "/" else "c_mod", Kind.INT, left, right)
    written = "//" if operator == "/" else operator
    result = infix(left, written, right, _LEVELS[operator], Kind.INT, natural and operator != "-")
    if bits and (operator in ("+", "-", "*", "<<") or not natural):
        return wrap(result, bits)
    return replace(result, bits=bits, is_long=left.is_long or right.is_long)


def _width(*values: Value) -> int:
    """That of the unsigned type in which C computes; 0 if the operands are promoted to a signed one."""
    bits = max(value.bits for value in values)
    return bits if bits >= (64 if any(value.is_long for value in values) else 32) else 0


def _unsigned(value: Value, bits: int) -> Value:
    return value if value.natural else wrap(value, bits)


def _numeric(value: Value, symbols: Symbols) -> Value:
    return value if value.kind == Kind.FLOAT else convert(value, Kind.INT, symbols)


def _on_strings(left: Value, operator: str, right: Value, symbols: Symbols) -> Value:
    if operator == "+" and (left.is_object or right.is_object):
        left, right = (v if v.kind == Kind.STR else convert(v, Kind.CHAR, symbols) for v in (left, right))
        return replace(infix(left, "+", right, Level.SUM, Kind.STR), is_object=True)
    if operator == "-" and left.kind == right.kind:
        return plus(*_offsets(left, right), sign=-1)
    if operator == "+" and right.kind == Kind.STR:
        left, right = right, left
    if operator not in ("+", "-") or left.kind != Kind.STR:
        raise Untranslatable(f"it applies {operator} to a string")
    return advance(left, convert(right, Kind.INT, symbols), 1 if operator == "+" else -1)


def _offsets(left: Value, right: Value) -> tuple[Value, Value]:
    if not (left.base and right.base and left.base.name == right.base.name):
        raise Untranslatable("it compares the addresses of two strings")
    return left.offset or number(0), right.offset or number(0)


def _compare(left: Value, operator: str, right: Value, symbols: Symbols) -> Value:
    is_equality = operator in ("==", "!=")
    for value, other in ((left, right), (right, left)):
        is_zero = other.constant == 0 or other.kind == Kind.NULL
        if is_equality and is_zero and value.kind in (*POINTERS, Kind.READ, Kind.BOOL):
            return truth(value) if operator == "!=" else negation(truth(value))
    kinds, codes = {left.kind, right.kind}, symbols.before.tokens.values()
    if (left.kind, operator, right.constant) == (Kind.TOKEN, ">", 0) and all(not code or code > 0 for code in codes):
        return infix(left, "!=", right, Level.COMPARE, Kind.BOOL)
    if is_equality and kinds in ({Kind.RECORD}, {Kind.FILE}):
        return infix(left, "is" if operator == "==" else "is not", right, Level.COMPARE, Kind.BOOL)
    if kinds == {Kind.STR}:
        if not (left.is_object or right.is_object):
            left, right = _offsets(left, right)
    elif is_equality and (named := kinds & {Kind.TOKEN, Kind.CONDITION}):
        kind = Kind.TOKEN if Kind.TOKEN in named else Kind.CONDITION
        left, right = convert(left, kind, symbols), convert(right, kind, symbols)
    elif kinds.intersection(LETTERS) and (first := _as_letter(left)) and (second := _as_letter(right)):
        is_zero = 0 in (first.constant, second.constant)
        if Kind.READ in kinds and not is_equality and is_zero:
            first, second = _numeric(left, symbols), _numeric(right, symbols)
        left, right = first, second
    else:
        left, right = _numeric(left, symbols), _numeric(right, symbols)
        if (bits := _width(left, right)) and Kind.FLOAT not in kinds:
            left, right = _unsigned(left, bits), _unsigned(right, bits)
    return infix(left, operator, right, Level.COMPARE, Kind.BOOL)


def _as_letter(value: Value) -> Value | None:
    if value.kind in LETTERS:
        return value
    if value.constant == -1:
        return Value('""', Kind.READ)
    return character(value.constant) if value.constant is not None and 0 <= value.constant < 128 else None
