"""The definitions that a ported file needs besides its own."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from importlib.resources import files

from pylexgen.port.model.values import quote

_VARIABLES = ("yyin", "yyout", "running_scan", "last_token")
_MODULES = ("math", "re", "struct", "sys")


def _functions(source: str) -> dict[str, str]:
    """Each function's text, without the annotations of its signature."""
    found = re.finditer(r"^def (\w+)\((.*)\)(?: -> .*)?:((?:\n .*)+)", source, re.MULTILINE)
    return {f[1]: f"def {f[1]}({re.sub(r': [a-z]+', '', f[2]).replace(' = ', '=')}):{f[3]}" for f in found}


_FUNCTIONS = _functions(files("pylexgen.port").joinpath("runtime.py").read_text(encoding="utf-8"))


def support_for(code: Iterable[str], tokens: Mapping[str, int | None]) -> tuple[list[str], list[str]]:
    """The lines that must come before this code, and those that may come after it."""
    used = _names(code)
    functions = [text for name, text in _FUNCTIONS.items() if name in used]
    used |= _names("\n".join(functions).split("\n"))
    before = [f"import {module}" for module in _MODULES if f"{module}." in used]
    before += ["from types import SimpleNamespace"] * ("SimpleNamespace" in used)
    variables = [f"{name} = None" for name in _VARIABLES if name in used]
    before += [""] * bool(before and variables) + variables
    if "TOKEN_NUMBERS" in used:
        entries = [f"    {quote(name)}: {number}," for name, number in tokens.items() if number]
        before += ["TOKEN_NUMBERS = {", *entries, "}"] if entries else ["TOKEN_NUMBERS = {}"]
    return before, "\n\n\n".join(functions).split("\n") if functions else []


def _names(lines: Iterable[str]) -> set[str]:
    code = "\n".join(line for line in lines if not line.lstrip().startswith("#"))
    return {*re.findall(r"\w+", code), *re.findall(r"\w+\.(?=\w)", code)}
