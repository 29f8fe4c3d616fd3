"""Keeps the run time working whatever names the rule file's code defines, ``len`` and ``_scan`` included."""

from __future__ import annotations

import ast
import builtins
import re

from pylexgen.emit.bundle import PUBLIC
from pylexgen.spec.model import ADAPTERS, Spec
from pylexgen.spec.scopes import scope_of
from pylexgen.spec.vocabulary import MODULE_NAMES, RESERVED

_UNTOUCHED = MODULE_NAMES | RESERVED | {*ADAPTERS.values(), "TYPE_CHECKING", "__name__"}
_AFTER_IMPORTS = "from importlib import "


def avoid_names(runtime: str, spec: Spec) -> tuple[str, dict[str, str]]:
    """The run time with other names in place of those that the program takes for itself, and those names.

    Every occurrence is renamed, except in a function that has a parameter of that name.
    """
    program = spec.program
    taken = program.names.union(program.constants) | (set(dir(builtins)) if program.imports_all else set())
    ours = {name for name in taken if name.startswith(("_", "yy_")) or hasattr(builtins, name) or name in PUBLIC}
    if not ours - _UNTOUCHED or not (ours - _UNTOUCHED) & (words := set(re.findall(r"\w+", runtime))):
        return runtime, {}
    tree = ast.parse(runtime)
    module = scope_of(tree.body)
    in_scan = {word for word in words if word.startswith("yy_")}
    clashes = (taken & {*module.defined, *(name.id for name in module.reads), *in_scan}) - _UNTOUCHED
    renamed = {name: _fresh(name, taken | words) for name in sorted(clashes)}

    lines = runtime.split("\n")
    methods = {node for owner in ast.walk(tree) if isinstance(owner, ast.ClassDef) for node in owner.body}
    places: list[tuple[int, int, str]] = []
    parameters = {
        use
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef)
        for parameter in function.args.args
        if parameter.arg in renamed and parameter.arg not in in_scan
        for use in ast.walk(function)
        if parameter.arg in (getattr(use, "id", None), getattr(use, "arg", None))
    }
    for node in ast.walk(tree):
        if isinstance(node, ast.Name | ast.arg):
            name = node.id if isinstance(node, ast.Name) else node.arg
            places += [(node.lineno - 1, node.col_offset, name)] if name in renamed and node not in parameters else []
        elif isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name in renamed and node not in methods:
            line = lines[node.lineno - 1]
            places.append((node.lineno - 1, line.index(" ", node.col_offset) + 1, node.name))
        elif isinstance(node, ast.Import | ast.ImportFrom | ast.Nonlocal):
            found = re.finditer(r"\w+", lines[node.lineno - 1])
            places += [(node.lineno - 1, word.start(), word[0]) for word in found if word[0] in renamed]
    for row, column, name in sorted(places, reverse=True):
        line = lines[row]
        assert line.startswith(name, column), "the run time keeps to ASCII, and its globals out of long f-strings"
        rest = line[column + len(name) :]
        if name == "super":  # under another name, it is not told its class
            rest = "(__class__, self" + rest[1:]
        lines[row] = line[:column] + renamed[name] + rest

    imports = [f"from builtins import {old} as {new}" for old, new in renamed.items() if hasattr(builtins, old)]
    after = next(row for row, line in enumerate(lines) if line.startswith(_AFTER_IMPORTS)) + 1
    return "\n".join([*lines[:after], *imports, *lines[after:]]), renamed


def _fresh(name: str, used: frozenset[str] | set[str]) -> str:
    name = "_yy_" + name.strip("_")
    while name in used:
        name += "_"
    return name
