"""What the interpreter computes with, beside Python's own constants and containers."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any, Literal

from pylexgen.compare.actions.outcomes import Member, Output
from pylexgen.regex.show import show_word

Value = Any
SCALARS = (str, bytes, int, float, type(None), Member)
MUTABLE = (list, dict, set, SimpleNamespace)
SEQUENCES = (str, tuple, list, dict, set, frozenset, range)
ANY_CHARACTER = "(?s:.)"
_LONGEST_COUNTED = 300


@dataclass(frozen=True)
class Unknown:
    """Plain data of which nothing is known. It is never a function, nor a container that is known elsewhere."""

    variable: str | None = None
    """The changing variable that it was computed from."""
    kind: type | None = None
    """Its class, if that much is known."""


UNKNOWN = Unknown()


@dataclass(frozen=True)
class Text:
    """The matched text or one end of it, perhaps with its ASCII letters put in one case."""

    part: Literal["whole", "first", "last"] = "whole"
    case: Literal["lower", "upper"] | None = None

    def of(self, word: str) -> str:
        part = {"whole": word, "first": word[:1], "last": word[-1:]}[self.part]
        return "".join(getattr(c, self.case)() if c.isascii() else c for c in part) if self.case else part

    def spelling(self, word: str) -> str | None:
        """The pattern of what this reads as ``word``, if anything is."""
        if replace(self, part="whole").of(word) != word:
            return None
        if self.case is None:
            return show_word(word)
        return "".join(f"[{c.lower()}{c.upper()}]" if c.isascii() and c.isalpha() else show_word(c) for c in word)

    def around(self, pattern: str) -> str:
        """The pattern of the whole text, given that of this part."""
        rest = f"{ANY_CHARACTER}*"
        return {"whole": pattern, "first": f"({pattern}){rest}", "last": f"{rest}({pattern})"}[self.part]


TEXT = Text()


class Measure(ABC):
    """A whole number that depends on the matched text, such that comparing it with a constant is a regular question."""

    @abstractmethod
    def above(self, number: int) -> str | bool | None:
        """The pattern of the texts for which it is greater. ``True`` for all, and ``None`` if that is too long."""


@dataclass(frozen=True)
class Length(Measure):
    """``len(yytext) - less``"""

    less: int = 0

    def above(self, number: int) -> str | bool | None:
        return _at_least(number + self.less + 1, ANY_CHARACTER)


@dataclass(frozen=True)
class Count(Measure):
    """``yytext.count(char)``"""

    char: str

    def above(self, number: int) -> str | bool | None:
        return _at_least(number + 1, f"({_other_than(self.char)}*{show_word(self.char)})")


@dataclass(frozen=True)
class Position(Measure):
    """``yytext.find(char)``"""

    char: str

    def above(self, number: int) -> str | bool | None:
        if number > _LONGEST_COUNTED:
            return None
        return number < -1 or f"{_other_than(self.char)}{{{number + 1},}}{show_word(self.char)}{ANY_CHARACTER}*"


@dataclass(frozen=True)
class Numeral(Measure):
    """``int(yytext)``, where the text is all decimal digits."""

    def above(self, number: int) -> str | bool | None:
        """A greater numeral has more digits, or the same ones up to a place where it has a greater one."""
        if number < 0:
            return True
        digits = str(number)
        places = (i for i, digit in enumerate(digits) if digit != "9")
        as_long = [f"{digits[:i]}[{int(digits[i]) + 1}-9]" + "[0-9]" * (len(digits) - i - 1) for i in places]
        return f"0*({'|'.join([*as_long, f'[1-9][0-9]{{{len(digits)},}}'])})"


def _at_least(times: int, pattern: str) -> str | bool | None:
    """The texts that begin with so many matches of the pattern."""
    if times > _LONGEST_COUNTED:
        return None
    return times <= 0 or f"{pattern}{{{times}}}{ANY_CHARACTER}*"


def _other_than(char: str) -> str:
    return rf"[^\U{ord(char):08X}]"


@dataclass(frozen=True)
class Template:
    """A string with the matched text in it."""

    pieces: Output


@dataclass(frozen=True)
class Outside:
    """Something that the file does not define, by its dotted name: a builtin, a word of lex, or an import."""

    name: str


@dataclass(eq=False)
class Frame:
    """The variables of the module, of the scan, of an action or of a call."""

    parent: Frame | None = None
    own: frozenset[str] | None = None
    """The names that are local to an action or a call."""
    global_names: frozenset[str] = frozenset()
    values: dict[str, Value] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Function:
    node: ast.FunctionDef | ast.Lambda
    frame: Frame
    defaults: dict[str, Value]


@dataclass(frozen=True, eq=False)
class Class:
    """An ``Enum``, a class of constants, or one whose methods only keep data."""

    attributes: dict[str, Value]


def class_of(value: Value) -> type | None:
    """The class of Python's that the value has when the code is run, if that is known."""
    if isinstance(value, Unknown):
        return value.kind
    if isinstance(value, Text | Template):
        return str
    if isinstance(value, Measure):
        return int
    return type(value) if isinstance(value, (int, float, *SEQUENCES)) else None


def parts_of(value: Value) -> list[Value]:
    """What a container holds."""
    if isinstance(value, SimpleNamespace):
        return list(vars(value).values())
    if isinstance(value, dict):
        return [*value, *value.values()]
    return list(value) if isinstance(value, tuple | list | set | frozenset) else []


def pieces_of(value: Value) -> Output | None:
    """What ``str`` makes of a value, if that is known."""
    if isinstance(value, Template):
        return value.pieces
    if isinstance(value, Text):
        return (None,) if value == TEXT else None
    return (str(value),) if isinstance(value, str | int | float | None) else None


def joined(*parts: Output | None) -> Output | None:
    """The parts one after another, with neighbouring strings as one."""
    pieces: list[str | None] = []
    for part in parts:
        if part is None:
            return None
        for piece in part:
            if piece and pieces and pieces[-1]:
                pieces[-1] += piece
            elif piece != "":
                pieces.append(piece)
    return tuple(pieces)


def string_of(pieces: Output | None) -> Value:
    if pieces is None:
        return UNKNOWN
    if None in pieces:
        return TEXT if len(pieces) == 1 else Template(pieces)
    return "".join(filter(None, pieces))
