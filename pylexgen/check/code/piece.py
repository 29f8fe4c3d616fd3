"""A rule file's Python as it was written, and what is known of its names."""

from __future__ import annotations

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from pylexgen.check.finding import brief, warning
from pylexgen.diagnostics import Diagnostic
from pylexgen.spec.model import Action, Rule, Spec
from pylexgen.spec.scopes import Scope
from pylexgen.spec.snippet import Snippet


@dataclass(frozen=True)
class Piece:
    """An action with the rules that share it, or a block of code."""

    snippet: Snippet
    in_scan: bool
    words: frozenset[str] = frozenset()
    action: Action | None = None
    rules: Sequence[Rule] = ()

    @property
    def scope(self) -> Scope:
        return self.snippet.scope

    @property
    def nodes(self) -> list[ast.AST]:
        return self.snippet.nodes

    @cached_property
    def _outer_reads(self) -> set[ast.AST]:
        return set(self.scope.reads)

    def word(self, node: ast.AST) -> str | None:
        """The word of the vocabulary that a node reads, if it is one."""
        return node.id if isinstance(node, ast.Name) and node.id in self.words and node in self._outer_reads else None

    def called(self, node: ast.AST) -> str | None:
        """The word of the vocabulary that a node calls."""
        return self.word(node.func) if isinstance(node, ast.Call) else None

    def warning(self, node: ast.stmt | ast.expr, code: str, message: str, advice: str | None) -> Diagnostic:
        return warning(self.snippet.place(node), code, message, advice)

    def shown(self, node: ast.stmt | ast.expr) -> str:
        return brief(self.snippet.written(node))


class File:
    def __init__(self, spec: Spec) -> None:
        program = spec.program
        self.spec = spec
        rules: defaultdict[Action, list[Rule]] = defaultdict(list)
        for rule in (*spec.rules, *spec.end_rules):
            rules[rule.action].append(rule)
        module = (*program.top, *program.prologue, *program.epilogue)
        self.pieces = [
            *(Piece(code.snippet, False) for code in module if code.snippet),
            *(Piece(code.snippet, True, program.words) for code in program.per_scan if code.snippet),
            *(Piece(a.code.snippet, True, a.words, a, rules[a]) for a in rules if a.code and a.code.snippet),
        ]

    @cached_property
    def stores(self) -> Counter[str]:
        """How often each name is assigned, anywhere."""
        names = (node for piece in self.pieces for node in piece.nodes if isinstance(node, ast.Name))
        return Counter(name.id for name in names if isinstance(name.ctx, ast.Store))

    @cached_property
    def loaded(self) -> set[str]:
        """The names that are read, anywhere."""
        names = (node for piece in self.pieces for node in piece.nodes if isinstance(node, ast.Name))
        return {name.id for name in names if isinstance(name.ctx, ast.Load)}

    @cached_property
    def of_scan(self) -> set[str]:
        """The variables that each scan has its own of."""
        blocks = [piece.scope for piece in self.pieces if piece.in_scan and not piece.action]
        return {name for scope in blocks for name in scope.defined.keys() - scope.globals}

    @cached_property
    def constants(self) -> dict[str, ast.AST]:
        """What each name stands for that is defined once, outside the actions. ``Class.NAME`` is a name too."""
        blocks = [piece.snippet.tree.body for piece in self.pieces if not piece.action]
        pairs = [pair for body in blocks for pair in _definitions(body)]
        counts = Counter(name for name, _ in pairs)
        return {name: value for name, value in pairs if counts[name] == 1 and self.stores[name] <= 1}

    def value(self, node: ast.expr) -> ast.AST:
        """The node itself, or what it is a name of."""
        match node:
            case ast.Name(id=name):
                return self.constants.get(name, node)
            case ast.Attribute(value=ast.Name(id=owner), attr=name):
                return self.constants.get(f"{owner}.{name}", node)
        return node


def _definitions(body: Sequence[ast.stmt], prefix: str = "") -> Iterator[tuple[str, ast.AST]]:
    for statement in body:
        match statement:
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=value)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
            ):
                yield prefix + name, value
            case ast.Assign(targets=[ast.Tuple(elts=names) | ast.List(elts=names)], value=value):
                pairs = zip(names, _items(value), strict=False)
                yield from ((prefix + target.id, item) for target, item in pairs if isinstance(target, ast.Name))
            case ast.ClassDef(name=name, bases=[], body=members):  # the member of an enumeration is no plain number
                yield from _definitions(members, f"{prefix}{name}.")
            case ast.FunctionDef(name=name, decorator_list=[]):
                yield prefix + name, statement
            case ast.Import(names=modules):
                yield from ((prefix + (module.asname or module.name), statement) for module in modules)


def _items(sequence: ast.expr) -> Sequence[ast.expr]:
    match sequence:
        case ast.Tuple(elts=items) | ast.List(elts=items):
            return items
        case ast.Call(func=ast.Name(id="range"), args=[_] | [ast.Constant(value=0), *_]):
            return [ast.Constant(0)]  # only the first is of interest
    return ()
