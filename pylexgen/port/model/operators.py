"""C's implicit conversions and binary operators, on values that are already translated."""

import struct
from dataclasses import replace

from pylexgen.port.model.strings import advance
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
    plus,
    quote,
)
from pylexgen.port.reading.tokens import Untranslatable

_OPPOSITES = {"==": "!=", "!=": "==", "is": "is not", "is not": "is", "in": "not in", "not in": "in"}
_OPPOSITES |= {"<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_TESTS = {Kind.CHAR: ("!=", NUL), Kind.READ: ("not in", f'("", {NUL})'), Kind.CONDITION: ("!=", '"INITIAL"')}
_TESTS |= dict.fromkeys(POINTERS, ("is not", "None"))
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
    """A type is named after its constant, number or character. A character gives way, and is put in quotes."""
    code, known = value.constant, symbols.before.tokens
    if code is None and value.kind in LETTERS:
        symbols.usage.returns_characters = True
        if any(len(name) == 1 and known[name] != ord(name) for name in known):
            return call("char_type", Kind.TOKEN, value)
        return infix(value, "or", number(0), Level.OR, Kind.TOKEN) if value.kind == Kind.READ else value
    if code is None:
        return call("token_type", Kind.TOKEN, _integer(value, symbols))
    if code == 0:
        return Value("0", Kind.TOKEN, constant=0)
    if value.kind == Kind.CHAR:
        name = chr(code) if known.get(chr(code), code) == code else f"'{chr(code)}'"
        symbols.usage.tokens.setdefault(name, code)
    else:
        name = next((name for name in known if known[name] == code and not name.isdigit()), str(code))
        symbols.usage.tokens[name] = code
    return Value(quote(name), Kind.TOKEN, constant=code)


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
    if value.kind == Kind.NULL or (value.constant is not None and not value.text.isidentifier()):
        return Value(str(bool(value.constant)), Kind.BOOL)
    if value.kind not in _TESTS:
        return value
    operator, nothing = _TESTS[value.kind]
    tested = Value(value.handle, value.kind) if value.handle else value
    return infix(tested, operator, Value(nothing, value.kind), Level.COMPARE, Kind.BOOL)


def negation(test: Value) -> Value:
    if test.text in ("True", "False"):
        return Value(str(test.text == "False"), Kind.BOOL)
    if test.level == Level.NOT:
        return Value(f"bool({test.text.removeprefix('not ')})", Kind.BOOL)
    if test.level == Level.COMPARE and test.parts and Kind.FLOAT not in (test.parts[0].kind, test.parts[2].kind):
        left, operator, right = test.parts
        return infix(left, _OPPOSITES[operator], right, Level.COMPARE, Kind.BOOL)
    return Value(f"not {test.at(Level.BIT_OR)}", Kind.BOOL, Level.NOT)


# Binary operators

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_LEVELS = {"|": Level.BIT_OR, "^": Level.BIT_XOR, "&": Level.BIT_AND, "<<": Level.SHIFT, ">>": Level.SHIFT}
_LEVELS |= dict.fromkeys("+-", Level.SUM) | dict.fromkeys("*/%", Level.PRODUCT)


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
    elif is_equality and (named := kinds & {Kind.TOKEN, Kind.CONDITION}) and not _has_aliases(right, symbols):
        kind = Kind.TOKEN if Kind.TOKEN in named else Kind.CONDITION
        left, right = convert(left, kind, symbols), convert(right, kind, symbols)
    elif kinds.intersection(LETTERS) and (first := _as_letter(left)) and (second := _as_letter(right)):
        if (first.kind, second.constant) == (Kind.READ, 0) and operator in ("<", ">="):  # a test for EOF
            operator, second = "==" if operator == "<" else "!=", END_OF_FILE
        elif Kind.READ in kinds and not is_equality and 0 in (first.constant, second.constant):
            first, second = _numeric(left, symbols), _numeric(right, symbols)
        left, right = first, second
    else:
        left, right = _numeric(left, symbols), _numeric(right, symbols)
        if (bits := _width(left, right)) and Kind.FLOAT not in kinds:
            left, right = _unsigned(left, bits), _unsigned(right, bits)
    return infix(left, operator, right, Level.COMPARE, Kind.BOOL)


def _has_aliases(token: Value, symbols: Symbols) -> bool:
    """Whether other token types have the number of this one, so that only numbers can be compared."""
    codes, code = list(symbols.before.tokens.values()), token.constant or 0
    may_be_character = symbols.before.returns_characters and 0 < code < 128 and token.text != quote(chr(code))
    return token.kind == Kind.TOKEN and None not in codes and (codes.count(code) > 1 or may_be_character)


def _as_letter(value: Value) -> Value | None:
    if value.kind in LETTERS:
        return value
    if value.constant == -1:
        return END_OF_FILE
    return character(value.constant) if value.constant is not None and 0 <= value.constant < 128 else None
