"""One piece of a rule file's Python while its names are being resolved, and the variables around it."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from pylexgen.diagnostics import Diagnostic
from pylexgen.spec.model import Code
from pylexgen.spec.outline import Place
from pylexgen.spec.scopes import Scope, scope_of
from pylexgen.spec.snippet import Edit, Snippet, apply_edits, continued_strings, edited_lines
from pylexgen.spec.vocabulary import RESERVED, VARIABLES, VOCABULARY


@dataclass
class Unit:
    snippet: Snippet
    place: Place | None
    """``None`` for an action."""
    edits: list[Edit] = field(default_factory=list)
    literals: dict[ast.AST, str] = field(default_factory=dict)
    """The names that stand for themselves, as token types or conditions."""
    zeros: set[ast.AST] = field(default_factory=set)
    """The uses of flex's ``YY_NULL``."""
    waits: set[ast.AST] = field(default_factory=set)
    """The uses of ``input`` and ``yyextend`` that can wait for pushed input."""
    words: set[str] = field(default_factory=set)
    lent_words: set[str] = field(default_factory=set)
    """The vocabulary that it hands to functions, which may be called at any time."""
    types: list[str] = field(default_factory=list)
    targets: set[str] = field(default_factory=set)
    errors: list[Diagnostic] = field(default_factory=list)

    @property
    def scope(self) -> Scope:
        return self.snippet.scope

    @property
    def nodes(self) -> list[ast.AST]:
        return self.snippet.nodes

    @cached_property
    def own_nodes(self) -> set[ast.AST]:
        """Those of its own scope, and the names that nested scopes take from it or from further out."""
        return {*self.scope.nodes, *self.scope.reads}

    @cached_property
    def in_f_strings(self) -> set[ast.AST]:
        """These are never edited: before Python 3.12 they may not know where they stand."""
        return {inner for node in self.nodes if isinstance(node, ast.JoinedStr) for inner in ast.walk(node)}

    @property
    def in_scan(self) -> bool:
        return self.place in (None, "rules")

    def report(self, node: ast.AST, message: str, advice: str | None = None, code: str = "python") -> None:
        place = self.snippet.place(node) if isinstance(node, ast.stmt | ast.expr) else self.snippet.span
        self.errors.append(Diagnostic(place, message, advice, code=code))

    def finish(self, variables: Variables) -> Code:
        snippet, scope = self.snippet, self.scope
        futures = [snippet.replace(node, "") for node in snippet.tree.body if future_names(node)]
        edits = [*self.edits, *futures, *snippet.one_statement_a_line()]
        edited = apply_edits(snippet.text, edits)
        text = edited.strip("\n").rstrip()
        verbatim = continued_strings(text)
        lines = tuple(line if index + 1 in verbatim else line.rstrip() for index, line in enumerate(text.split("\n")))
        origins = edited_lines(snippet.text, edits)[len(edited) - len(edited.lstrip("\n")) :]
        source_lines = tuple(snippet.span.line + index for index in origins[: len(lines)])
        code = Code(lines, verbatim, source_lines=source_lines, snippet=snippet)
        if not self.in_scan:
            return code
        assigned = scope.assigned - scope.globals - scope.nonlocals
        of_scan = assigned & (variables.scan | variables.lex)
        of_module = (assigned - of_scan) & (variables.module | variables.main_only - scope.defined.keys())
        return replace(
            code,
            module_variables=tuple(sorted(of_module)),
            scan_variables=tuple(sorted(of_scan)),
            waits=bool(self.waits),
        )


class Variables:
    """The names that a file defines outside its actions, and the vocabulary that they leave to it."""

    def __init__(self, units: Sequence[Unit], labels: Iterable[str]) -> None:
        """``labels`` are the names of its tokens and start conditions."""
        self.module: set[str] = set()
        self.scan: set[str] = set()
        self.main_only: set[str] = set()
        """Defined only under ``if __name__ == "__main__"``. An action that defines one too has its own."""
        for unit in units:
            self.module |= unit.scope.defined_globally
            if unit.place == "rules":
                self.scan |= unit.scope.defined.keys() - unit.scope.globals
            elif unit.place:
                self.module |= scope_of(n for n in unit.snippet.tree.body if not is_main_guard(n)).defined.keys()
                self.main_only |= unit.scope.defined.keys()
        self.main_only -= self.module
        self.imports_all = "*" in self.module
        taken = self.module.union(labels, *(unit.scope.defined for unit in units))
        self.vocabulary = RESERVED if self.imports_all else RESERVED | (VOCABULARY - taken)
        self.lex = self.vocabulary & VARIABLES
        """The variables of that vocabulary."""
        self.shared = (self.module | self.scan) - self.lex

    def define(self, name: str, unit: Unit) -> bool:
        """Whether the name is a variable of the user's, seen from ``unit``."""
        if not unit.in_scan:
            return name in self.module or name in self.main_only
        return name not in self.lex and (name in unit.scope.defined or name in self.shared)


def outcomes(value: ast.expr) -> Iterator[ast.expr]:
    """The subexpressions whose value can be the value of the whole."""
    work = [value]
    while work:
        match work.pop():
            case ast.IfExp(body=body, orelse=orelse):
                work += [orelse, body]
            case ast.BoolOp(values=values) | ast.Subscript(value=ast.Dict(values=values)):
                work += values[::-1]
            case ast.Call(func=ast.Attribute(value=table, attr="get"), args=[_, *default]) as call:
                yield call
                work += default + (table.values[::-1] if isinstance(table, ast.Dict) else [])
            case other:
                yield other


def is_main_guard(node: ast.AST) -> bool:
    match node:
        case ast.If(test=ast.Compare(left=left, ops=[ast.Eq()], comparators=[right])):
            return {getattr(side, "id", getattr(side, "value", None)) for side in (left, right)} == {
                "__name__",
                "__main__",
            }
    return False


def future_names(node: ast.AST) -> list[str]:
    is_future = isinstance(node, ast.ImportFrom) and node.module == "__future__"
    return [alias.name for alias in getattr(node, "names", ())] if is_future else []
