"""Which names a piece of Python defines, assigns and needs."""

from __future__ import annotations

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field

_Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
_Comprehension = ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp


@dataclass
class Scope:
    defined: dict[str, ast.AST] = field(default_factory=dict)
    """The names that get a value which does not depend on their own."""
    assigned: set[str] = field(default_factory=set)
    """Those, and the names that are only updated, as by ``n += 1``."""
    reads: list[ast.Name] = field(default_factory=list)
    """Every use of a name in this scope, and of one in a nested scope that does not define it."""
    nested_reads: set[ast.Name] = field(default_factory=set)
    globals: set[str] = field(default_factory=set)
    nonlocals: set[str] = field(default_factory=set)
    defined_globally: set[str] = field(default_factory=set)
    """The names that this scope or a nested one declares ``global`` and defines."""
    nodes: list[ast.AST] = field(default_factory=list)
    """The nodes that belong to this scope itself."""


def scope_of(body: Iterable[ast.AST]) -> Scope:
    """Annotations are never evaluated in a generated module, so they are passed over."""
    scope = Scope()
    updates: set[ast.AST] = set()
    work = list(body)[::-1]
    while work:
        node = work.pop()
        scope.nodes.append(node)
        children: Iterable[ast.AST] = ast.iter_child_nodes(node)
        if isinstance(node, ast.Name):
            if not isinstance(node.ctx, ast.Store) or node in updates:
                scope.reads.append(node)
            if not isinstance(node.ctx, ast.Load):
                scope.assigned.add(node.id)
            if isinstance(node.ctx, ast.Store) and node not in updates:
                scope.defined.setdefault(node.id, node)
        elif isinstance(node, ast.AugAssign):
            updates.add(node.target)
        elif isinstance(node, ast.Assign):
            needed = _read_at_once(node.value)
            updates.update(target for target in node.targets if isinstance(target, ast.Name) and target.id in needed)
        elif isinstance(node, ast.AnnAssign):
            children = [node.target, node.value] if node.value else [node.target]
        elif isinstance(node, ast.Global):
            scope.globals.update(node.names)
        elif isinstance(node, ast.Nonlocal):
            scope.nonlocals.update(node.names)
        elif isinstance(node, _Function | _Comprehension | ast.ClassDef):
            children = _nest(node, scope)
        for name in _names_bound_by(node):
            scope.defined.setdefault(name, node)
            scope.assigned.add(name)
        work += list(children)[::-1]
    scope.defined_globally |= scope.globals & scope.defined.keys()
    return scope


def _read_at_once(expression: ast.expr) -> set[str]:
    """The names that need a value before an expression is evaluated. The body of a lambda runs later."""
    bodies = (node.body for node in ast.walk(expression) if isinstance(node, ast.Lambda))
    later = {node for body in bodies for node in ast.walk(body)}
    return {name.id for name in scope_of([expression]).reads if name not in later}


def _names_bound_by(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Import | ast.ImportFrom):
        return [alias.asname or alias.name.partition(".")[0] for alias in node.names]
    if isinstance(node, ast.MatchMapping):
        return [node.rest] if node.rest else []
    name = None if isinstance(node, ast.alias) else getattr(node, "name", None)
    return [name] if isinstance(name, str) else []


def _nest(node: _Function | _Comprehension | ast.ClassDef, outer: Scope) -> list[ast.AST]:
    """Adds what a nested scope needs to the outer one. Returns the parts that the outer one evaluates."""
    outside: list[ast.AST] = list(getattr(node, "decorator_list", ()))
    local = {parameter.name for parameter in getattr(node, "type_params", ())}
    if isinstance(node, ast.ClassDef):
        inner = scope_of(node.body)
        outside += [*node.bases, *node.keywords]
        local |= {"__class__", "__module__", "__qualname__"}
    elif isinstance(node, _Function):
        inner = scope_of(node.body if isinstance(node.body, list) else [node.body])
        outside += [default for default in (*node.args.defaults, *node.args.kw_defaults) if default]
        local |= {argument.arg for argument in ast.iter_child_nodes(node.args) if isinstance(argument, ast.arg)}
    else:
        first, *others = node.generators
        results = [child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.comprehension)]
        inner = scope_of([first.target, *first.ifs, *others, *results])
        outside += [
            first.iter,
            *(inside.target for inside in inner.nodes if isinstance(inside, ast.NamedExpr)),
        ]
    local |= inner.assigned - inner.globals - inner.nonlocals
    needed = [name for name in inner.reads if name.id not in local]
    outer.reads += needed
    outer.nested_reads.update(needed)
    outer.defined_globally |= inner.defined_globally
    return outside
