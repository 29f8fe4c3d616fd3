"""Which words of the vocabulary an action can come to use through the functions that it calls.

A helper is a plain ``def`` before the first rule. While it is only ever called by name, it runs only in the
actions that name it. Any other function may have been stored somewhere, so every action may run it.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pylexgen.spec.unit import Unit
from pylexgen.spec.vocabulary import VARIABLES, VOCABULARY

_RUNS_LATER = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda | ast.ClassDef | ast.GeneratorExp
_SEES_ALL_NAMES = frozenset({"locals", "vars", "eval", "exec"})


class Reach:
    """Errs only towards too many words: a name counts wherever it is written, even if a parameter hides it."""

    def __init__(self, units: Sequence[Unit]) -> None:
        """``units`` are all the code of a scan, with their words known."""
        self._words = frozenset(word for unit in units for word in unit.words | unit.lent_words)
        helpers = [node for unit in units if unit.place for node in _helpers(unit)]
        self._functions = {helper.name for helper in helpers} | VOCABULARY - VARIABLES
        self._loose: set[str] = set()
        self._named_by: defaultdict[str, set[str]] = defaultdict(set)
        for helper in helpers:
            self._named_by[helper.name] |= self._names(helper.body)
            self._names([helper.args])
        self._own = {id(unit): self._names(n for n in unit.snippet.tree.body if n not in helpers) for unit in units}
        if _SEES_ALL_NAMES & self._loose.union(*self._own.values(), *self._named_by.values()):
            self._loose |= self._functions

    def of(self, action: Unit) -> frozenset[str]:
        names = list(self._own[id(action)] - self._words | self._loose)
        for name in names:
            names += self._named_by.get(name, set()).difference(names)
        return self._words.intersection(names)

    def _names(self, code: Iterable[ast.AST]) -> set[str]:
        """The names that code uses while it runs. Those that it leaves for later are added to the loose ones."""
        names: set[str] = set()
        invoked: set[ast.AST] = set()
        work = [(node, False) for node in code]
        for node, later in work:
            match node:
                case ast.Call(func=function) | ast.Expr(value=function):
                    invoked.add(function)
                case ast.Name(id=name):
                    is_stored = name in self._functions and node not in invoked
                    (self._loose if later or is_stored else names).add(name)
            work += [(child, later or isinstance(node, _RUNS_LATER)) for child in ast.iter_child_nodes(node)]
        return names


def _helpers(unit: Unit) -> list[ast.FunctionDef]:
    return [
        node
        for node in unit.snippet.tree.body
        if isinstance(node, ast.FunctionDef)
        and not node.decorator_list
        and node.name not in unit.scope.globals
        and not any(isinstance(inner, ast.Yield | ast.YieldFrom) for inner in ast.walk(node))
    ]
