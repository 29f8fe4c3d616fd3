"""What the interpreter knows of Python's own functions. A call of any other is not understood."""

from __future__ import annotations

import ast
import builtins
import operator
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _listed(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *arguments: list(function(*arguments))


COMPUTED: dict[str, Callable[..., Any]] = {
    **{name: getattr(builtins, name) for name in _words("abs bool chr dict float frozenset int len list max min")},
    **{name: getattr(builtins, name) for name in _words("ord range set sorted tuple")},
    "enumerate": _listed(enumerate),
    "zip": _listed(zip),
    "types.SimpleNamespace": SimpleNamespace,
}
"""Worked out when their arguments are known. None can make a result much larger than its arguments."""
COMPUTED_METHODS = _words(
    """lower upper casefold capitalize title strip lstrip rstrip removeprefix removesuffix split partition join
    startswith endswith find index count isalpha isalnum isdigit isdecimal isspace isupper islower isidentifier
    isascii get keys values items copy"""
)
CHANGING_METHODS = _words("append extend insert add update setdefault pop popitem remove discard clear sort reverse")
MAY_NOT_FIND = _words("index rindex remove pop popitem")
LOGGING_METHODS = _words("debug info warning error critical")

_HARMLESS = _words(
    """all any ascii bin bytearray bytes complex divmod filter format hex isinstance map oct pow repr reversed round
    str sum ast.literal_eval sys.intern sys.stdout sys.stderr sys.stdout.flush sys.stderr.flush"""
)
_HARMLESS_MODULES = _words("codecs collections decimal fractions json logging math re string struct unicodedata")
HARMLESS_METHODS = _words("write flush group groups match fullmatch search sub findall decode fromhex").union(
    LOGGING_METHODS, (name for kind in (str, list, dict, set) for name in dir(kind) if not name.startswith("_"))
)
PLAIN_BASES = _words("object typing.NamedTuple").union(
    name for name, value in vars(builtins).items() if isinstance(value, type) and issubclass(value, Exception)
)
"""A class with one of these for its base does only what its own methods say."""
EXITS = _words("exit quit sys.exit os._exit os.abort")
REFLECTION = _words("exec eval globals locals vars setattr __import__")

OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Invert: operator.invert,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}

_HEXADECIMAL, _OCTAL, _BINARY = "[0-9A-Fa-f]+", "[0-7]+", "[01]+"
NUMERALS: dict[tuple[object, ...], str] = {
    ("int",): r"[-+]?\d+(_\d+)*",
    ("int", 10): r"[-+]?\d+(_\d+)*",
    ("int", 16): f"[-+]?(0[xX])?{_HEXADECIMAL}",
    ("int", 8): f"[-+]?(0[oO])?{_OCTAL}",
    ("int", 2): f"[-+]?(0[bB])?{_BINARY}",
    ("int", 0): f"[-+]?(0[xX]{_HEXADECIMAL}|0[oO]{_OCTAL}|0[bB]{_BINARY}|0+|[1-9][0-9]*)",
    ("float",): r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?",
}
"""For a conversion and its further arguments, texts that it is sure to take."""
ASCII_KINDS = {"isdigit": "[0-9]", "isdecimal": "[0-9]", "isalpha": "[A-Za-z]", "isalnum": "[A-Za-z0-9]"}


def is_harmless(name: str) -> bool:
    """Whether a call of this dotted name only computes a value."""
    module, _, rest = name.partition(".")
    if name in COMPUTED or name in _HARMLESS:
        return True
    if module in ("str", "dict", "float", "int"):
        return rest in HARMLESS_METHODS
    return module in _HARMLESS_MODULES and "." not in rest and not rest.startswith("_")


def catches(handler: str, raised: str) -> bool | None:
    """Whether ``except handler`` takes the exception, both given by name; ``None`` if that is unknown."""
    if handler in (raised, "BaseException"):
        return True
    wanted = getattr(builtins, handler, None)
    found = ValueError if raised == "LexError" else getattr(builtins, raised, None)
    return issubclass(found, wanted) if isinstance(wanted, type) and isinstance(found, type) else None
