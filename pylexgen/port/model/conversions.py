"""C's implicit conversions, between the ways in which Python holds its values."""

from __future__ import annotations

import struct
from dataclasses import replace

from pylexgen.port.model.symbols import Symbols
from pylexgen.port.model.values import (
    END_OF_FILE,
    LETTERS,
    NUL,
    NULL,
    POINTERS,
    Kind,
    Level,
    Type,
    Value,
    Variable,
    call,
    character,
    infix,
    number,
    quote,
)
from pylexgen.port.reading.tokens import Untranslatable

_OPPOSITES = {"==": "!=", "!=": "==", "is": "is not", "is not": "is", "in": "not in", "not in": "in"}
_LARGEST_FLOAT = 3e38


def convert(value: Value, kind: Kind, symbols: Symbols) -> Value:
    if value.kind == kind or (value.kind, kind) == (Kind.CHAR, Kind.READ):
        return value
    if kind in POINTERS:
        if value.kind == Kind.NULL or value.text == "0":
            return NULL
    elif kind == Kind.BOOL:
        test = truth(value)
        return test if test.kind == Kind.BOOL else call("bool", Kind.BOOL, test)
    elif value.kind not in (*POINTERS, Kind.VOID) and kind != Kind.VOID:
        if kind == Kind.INT:
            return _integer(value, symbols)
        if kind in LETTERS:
            return _letter(value, kind, symbols)
        if kind == Kind.TOKEN:
            return _token(value, symbols)
        whole = _integer(value, symbols)
        if kind == Kind.FLOAT:
            return Value(f"{whole.text}.0", kind) if whole.text.isdigit() else call("float", kind, whole)
        names = list(symbols.conditions)
        if whole.constant is not None and whole.constant in range(len(names)):
            return Value(quote(names[whole.constant]), kind)
        return Value(f"{_listed(symbols)}[{whole.text}]", kind)
    raise Untranslatable(f"it uses {value.kind.value} as {kind.value}")


def _listed(symbols: Symbols) -> str:
    return f"[{', '.join(map(quote, symbols.conditions))}]"


def _integer(value: Value, symbols: Symbols) -> Value:
    if value.kind == Kind.INT:
        return value
    if value.constant is not None and (value.kind not in LETTERS or value.constant <= 0):
        return number(value.constant)
    if value.kind in LETTERS:
        text = value.text if value.kind == Kind.CHAR else f"{value.at(Level.OR)} or {NUL}"
        return Value(f"ord({text})", Kind.INT, constant=value.constant, natural=True)
    if value.kind == Kind.CONDITION:
        return call(f"{_listed(symbols)}.index", Kind.INT, value, natural=True)
    if value.kind == Kind.TOKEN:
        if None in symbols.before.tokens.values():
            raise Untranslatable("it needs a token's number, which only a header gives")
        return call("token_number", Kind.INT, value)
    return call("int", Kind.INT, value, natural=value.kind == Kind.BOOL)


def _letter(value: Value, kind: Kind, symbols: Symbols) -> Value:
    if value.constant is not None:
        return END_OF_FILE if (value.constant, kind) == (-1, Kind.READ) else character(value.constant & 0xFF)
    if value.kind == Kind.READ:
        return Value(f"{value.at(Level.OR)} or {NUL}", kind, Level.OR)
    return Value(f"chr({_integer(value, symbols).at(Level.PRODUCT)} % 256)", kind)


def _token(value: Value, symbols: Symbols) -> Value:
    if value.constant == 0:
        return Value("0", Kind.TOKEN, constant=0)
    if value.kind in LETTERS and value.constant is None:
        return Value(f"{value.text} or 0", Kind.TOKEN, Level.OR) if value.kind == Kind.READ else value
    if value.constant is None:
        return call("token_type", Kind.TOKEN, _integer(value, symbols))
    named = (name for name, code in symbols.before.tokens.items() if code == value.constant and name.isidentifier())
    name = chr(value.constant) if value.kind == Kind.CHAR else next(named, str(value.constant))
    symbols.usage.tokens.setdefault(name, value.constant)
    return Value(quote(name), Kind.TOKEN, constant=value.constant)


def stored(value: Value, variable: Variable, symbols: Symbols) -> Value:
    """The value as this variable holds it, with a record of what kind it was."""
    if value.kind == Kind.RECORD and (value.is_object or value.record != variable.type.record):
        raise Untranslatable("it copies a struct, or changes the type of a pointer")
    is_plain = value.kind == Kind.INT and value.constant is not None
    if not is_plain or (value.constant != 0 and variable.key not in symbols.before.wanted):
        symbols.usage.stored[variable.key].add(value.kind)
    if value.constant is not None and (variable.kind, value.kind) == (Kind.INT, Kind.BOOL):
        value = number(value.constant)
    return fit(convert(value, variable.kind, symbols), variable.type)


def fit(value: Value, type: Type) -> Value:
    """The value as a variable of a narrow or unsigned type holds it."""
    width = 64 if type.is_long else 32
    if value.kind == type.kind == Kind.INT and not type.bits and value.bits >= width:
        type = replace(type, bits=width)
    if not type.bits or value.kind != type.kind:
        return value
    if type.kind == Kind.FLOAT:
        try:
            exact = float(value.text)
        except ValueError:
            return call("c_float", Kind.FLOAT, value)
        if not abs(exact) < _LARGEST_FLOAT:
            raise Untranslatable("the number is too large for a float")
        return Value(repr(struct.unpack("f", struct.pack("f", exact))[0]), Kind.FLOAT, Level.SIGN)
    low = -(1 << type.bits - 1) if type.signed else 0
    if value.constant is not None:
        wrapped = (value.constant - low) % (1 << type.bits) + low
        return replace(value, bits=0) if wrapped == value.constant else number(wrapped)
    if type.signed:
        return call("c_signed", Kind.INT, value, number(type.bits))
    fits = 0 < value.bits <= type.bits or (value.natural and not value.bits and type.bits >= 32)
    return value if fits else wrap(value, type.bits)


def of_type(value: Value, type: Type) -> Value:
    """The value with what its declared type says about arithmetic on it."""
    if value.kind != Kind.INT:
        return value
    if type.signed:
        return replace(value, bits=0, is_long=type.is_long)
    return replace(value, natural=True, bits=type.bits, is_long=False)


def wrap(value: Value, bits: int) -> Value:
    mask = Value("0x" + "F" * (bits // 4), Kind.INT)
    return replace(infix(value, "&", mask, Level.BIT_AND, Kind.INT, natural=True), bits=bits)


def truth(value: Value) -> Value:
    """Something that Python takes as true exactly when C does. It need not be a ``bool``."""
    if value.kind == Kind.VOID:
        raise Untranslatable("it tests something that has no value")
    if value.constant is not None and not value.text.isidentifier():
        return Value(str(value.constant != 0), Kind.BOOL)
    if value.kind in POINTERS:
        return Value(f"{value.handle or value.atom} is not None", Kind.BOOL, Level.COMPARE)
    tests = {Kind.CHAR: f"!= {NUL}", Kind.READ: f'not in ("", {NUL})', Kind.CONDITION: '!= "INITIAL"'}
    if value.kind in tests:
        return Value(f"{value.at(Level.BIT_OR)} {tests[value.kind]}", Kind.BOOL, Level.COMPARE)
    return value


def negation(test: Value) -> Value:
    if test.text in ("True", "False"):
        return Value(str(test.text == "False"), Kind.BOOL)
    if test.level == Level.NOT:
        return Value(f"bool({test.text.removeprefix('not ')})", Kind.BOOL)
    if test.level == Level.COMPARE:
        found = [word for word in _OPPOSITES if f" {word} " in test.text]
        word = max(found, key=len, default="")
        left, _, right = test.text.partition(f" {word} ")
        is_outermost = all(left.count(a) == left.count(b) for a, b in ("()", "[]")) and not {'"', "'"} & set(left)
        if word and is_outermost and not {"<", ">"} & set(left):
            return replace(test, text=f"{left} {_OPPOSITES[word]} {right}")
    return Value(f"not {test.at(Level.NOT)}", Kind.BOOL, Level.NOT)
