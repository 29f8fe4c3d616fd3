"""Python expressions that stand for C values, and the variables that hold them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum

from pylexgen.port.reading.parsing import number_of, text_of
from pylexgen.port.reading.tokens import Untranslatable

Key = tuple[int, str]
"""Where a variable is declared, and its name in C."""


class Kind(Enum):
    """How Python holds a C value."""

    INT = "a number"
    BOOL = "a truth value"
    FLOAT = "a real number"
    CHAR = "a character"
    READ = "a character from input()"
    """As ``CHAR``, or ``""`` at the end of the input."""
    STR = "a string"
    CONDITION = "a start condition"
    TOKEN = "a token"
    """The name of a type, or 0."""
    FILE = "a file"
    RECORD = "a struct"
    """A struct, or a pointer to one."""
    NULL = "NULL"
    VOID = "no value"


LETTERS = (Kind.CHAR, Kind.READ)
POINTERS = (Kind.STR, Kind.FILE, Kind.RECORD, Kind.NULL)


class Level(IntEnum):
    """Python's precedence, loosest first."""

    CHOICE, OR, AND, NOT, COMPARE, BIT_OR, BIT_XOR, BIT_AND, SHIFT, SUM, PRODUCT, SIGN, ATOM = range(13)


@dataclass(frozen=True)
class Type:
    kind: Kind
    bits: int = 0
    """The width at which a stored value wraps or is rounded; 0 where C leaves overflow undefined."""
    signed: bool = True
    is_long: bool = False
    sizes: tuple[int | None, ...] = ()
    """The dimensions of an array, not counting that of a string."""
    is_buffer: bool = False
    """A ``char[]``, as opposed to a ``char *``."""
    capacity: int | None = None
    is_object: bool = False
    """A ``std::string``, or a struct as opposed to a pointer to one."""
    record: str | None = None
    """Which struct."""


@dataclass(frozen=True)
class Value:
    text: str
    kind: Kind
    level: Level = Level.ATOM
    constant: int | None = None
    """The number, or the code of the character, if it is known."""
    literal: str | None = None
    """The content of a string literal."""
    natural: bool = False
    """It cannot be negative."""
    bits: int = 0
    """The width of its unsigned type, at which arithmetic wraps."""
    is_long: bool = False
    """It is signed, and wide enough to hold any ``unsigned int``."""
    base: Variable | None = None
    offset: Value | None = None
    """For a pointer, the string variable that it points into, and how far."""
    handle: str | None = None
    """What is ``None`` when the pointer is NULL, if that is not ``text``."""
    fresh: bool = False
    """A string that nothing else points to."""
    is_object: bool = False
    record: str | None = None
    parts: tuple[Value, str, Value] | None = None
    """Its outermost operator, between the operands."""

    def __str__(self) -> str:
        return self.text

    def at(self, level: int) -> str:
        """The text, in parentheses unless it binds at least as tightly as ``level``."""
        return self.text if self.level >= level else f"({self.text})"

    @property
    def atom(self) -> str:
        return self.at(Level.ATOM)


@dataclass(eq=False)
class Variable:
    key: Key
    name: str
    """In Python. For an element of an array, the whole subscript."""
    type: Type
    kind: Kind
    shared: bool = False
    """It outlives one action or call."""
    lost: str | None = None
    """Why its value is not known."""
    cursor: Key | None = None
    """For a pointer that is held as an index, the string that it points into."""
    raw: bool = False
    """A string that is written piecemeal, and so keeps its NUL and whatever lies beyond."""
    owner: bool = False
    """A string that may be changed in place, since no other variable holds it."""
    fixed: Value | None = None
    """The value of an enumerator or a ``#define``."""

    @property
    def is_struct(self) -> bool:
        return bool(self.type.record and self.type.is_object)


@dataclass
class Function:
    name: str
    result: Variable
    parameters: list[Variable] = field(default_factory=list)


def quote(text: str) -> str:
    """A Python literal, in double quotes unless single ones save escapes."""
    mark = "'" if '"' in text and "'" not in text else '"'
    return mark + escape(text, mark) + mark


def escape(text: str, mark: str = '"') -> str:
    return "".join("\\" + c if c in (mark, "\\") else c if c.isprintable() else ascii(c)[1:-1] for c in text)


def number(value: int, text: str | None = None) -> Value:
    level = Level.SIGN if value < 0 and text is None else Level.ATOM
    return Value(text or str(value), Kind.INT, level, value, natural=value >= 0)


def character(code: int) -> Value:
    return Value(quote(chr(code)) if code else NUL, Kind.CHAR, constant=code)


def string(content: str) -> Value:
    return Value(quote(content), Kind.STR, literal=content)


def literal(text: str) -> Value:
    if text.endswith('"'):
        return string(text_of(text).partition("\0")[0])
    if text.endswith("'"):
        if len(char := text_of(text)) != 1:
            raise Untranslatable("it has a constant of several characters")
        return character(ord(char))
    value = number_of(text)
    if isinstance(value, float):
        return Value(repr(value), Kind.FLOAT)
    digits = text.rstrip("uUlL")
    written = digits if text[:2].lower() == "0x" else oct(value) if text[0] == "0" and value else str(value)
    suffix = text[len(digits) :].lower()
    return replace(number(value, written), bits=0 if "u" not in suffix else 64 if "l" in suffix else 32)


def call(function: str, kind: Kind, *arguments: Value, natural: bool = False) -> Value:
    return Value(f"{function}({', '.join(map(str, arguments))})", kind, natural=natural)


def infix(left: Value, operator: str, right: Value, level: Level, kind: Kind, natural: bool = False) -> Value:
    """Comparisons never chain, since in C they do not, and operations on bits are always parenthesized."""
    binds = (level + (level == Level.COMPARE), level + (level > Level.AND))
    first, second = (Level.SIGN, Level.SIGN) if Level.BIT_OR <= level <= Level.SHIFT else binds
    text = f"{left.at(first)} {operator} {right.at(second)}"
    return Value(text, kind, level, natural=natural, parts=(left, operator, right))


def plus(left: Value | None, right: Value, sign: int = 1) -> Value:
    """A sum of whole numbers, where ``None`` is 0."""
    left = left or number(0)
    if left.text.lstrip("-").isdigit() and right.text.isdigit():
        return number(int(left.text) + sign * int(right.text))
    if right.text == "0" or (left.text == "0" and sign > 0):
        return left if right.text == "0" else right
    if left.level == Level.SUM and left.parts and left.parts[2].text.isdigit() and right.text.isdigit():
        total = int(left.parts[1] + left.parts[2].text) + sign * int(right.text)
        return plus(left.parts[0], number(abs(total)), 1 if total >= 0 else -1)
    natural = sign > 0 and left.natural and right.natural
    return infix(left, "+" if sign > 0 else "-", right, Level.SUM, Kind.INT, natural)


NUL = '"\\0"'
NULL = Value("None", Kind.NULL)
END_OF_FILE = Value('""', Kind.READ, constant=-1)
