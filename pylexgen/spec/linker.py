"""Gives each name in a rule file's Python its meaning: variable, token type, condition or vocabulary."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pylexgen.diagnostics import Diagnostic, Span, did_you_mean
from pylexgen.spec.directives import Settings
from pylexgen.spec.language import C_NAMES
from pylexgen.spec.model import (
    ADAPTERS,
    INITIAL,
    INTERRUPTING,
    MODULE_NAMES,
    STEERING,
    VARIABLES,
    VOCABULARY,
    WAITING_INPUT,
    Action,
    Change,
    Code,
    Effect,
    Program,
    quote,
)
from pylexgen.spec.outline import Place
from pylexgen.spec.scopes import Scope, scope_of
from pylexgen.spec.snippet import Edit, Snippet, apply_edits, continued_strings

# The site module adds these, so they are missing under ``python -S``.
_BUILTINS = frozenset(dir(builtins)) - {"exit", "quit", "help", "copyright", "credits", "license", "_"} | {"__file__"}
_STATEMENT_WORDS = ("ECHO", "REJECT")
_NEEDS_CALL = (STEERING | INTERRUPTING) - {"BEGIN", *_STATEMENT_WORDS}
_COMPUTED = ("yylineno", "yycolumn", "yyleng", "YY_START")


@dataclass
class _Unit:
    """A snippet while it is being linked."""

    snippet: Snippet
    scope: Scope
    place: Place | None
    """``None`` for an action."""
    edits: list[Edit] = field(default_factory=list)
    literals: dict[ast.AST, str] = field(default_factory=dict)
    """The names that stand for themselves, as token types or conditions."""
    waits: set[ast.AST] = field(default_factory=set)
    """The uses of ``input`` that can wait for pushed input."""
    words: set[str] = field(default_factory=set)
    types: list[str] = field(default_factory=list)
    targets: set[str] = field(default_factory=set)


class Linker:
    """Links all the code of one file. Faults go to ``errors``; nothing is run."""

    def __init__(
        self,
        blocks: Sequence[tuple[Place, Snippet]],
        actions: Mapping[Span, Snippet],
        settings: Settings,
        adapters: Iterable[str],
    ) -> None:
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        self.c_calls: list[tuple[Span, str]] = []
        self._settings = settings
        self._public = MODULE_NAMES | {ADAPTERS[name] for name in adapters}
        self._constants: set[str] = set()
        self._anytime_words: set[str] = set()
        self._blocks = [_Unit(snippet, scope_of(snippet.tree.body), place) for place, snippet in blocks]
        self._bare = {span: name for span, snippet in actions.items() if (name := _bare_name(snippet))}
        units = {
            span: _Unit(snippet, scope_of(snippet.tree.body), None)
            for span, snippet in actions.items()
            if span not in self._bare
        }
        everything = [*self._blocks, *units.values()]
        self._find_variables(everything)

        for unit in everything:
            self._read_literals(unit)
        self._types = {*settings.declared, *(name.id for name in self._bare.values())}
        self._types.update(name for unit in everything for name in unit.literals.values())
        for unit in everything:
            self._read_names(unit)

        self.actions = {span: self._bare_action(span, actions[span]) for span in self._bare}
        self.actions |= {span: self._action(span, unit) for span, unit in units.items()}
        self.targets = {self.actions[span]: frozenset(unit.targets) for span, unit in units.items()}
        self.entered = frozenset(name for unit in self._blocks for name in unit.targets)
        self.helper_types = [name for unit in self._blocks for name in unit.types]
        self.program = self._program()

    # Variables

    def _find_variables(self, units: list[_Unit]) -> None:
        self._module: set[str] = set()
        self._main_only: set[str] = set()
        self._scan: set[str] = set()
        for unit in units:
            self._module |= unit.scope.defined_globally
            if unit.place == "rules":
                self._scan |= unit.scope.defined.keys() - unit.scope.globals
            elif unit.place:
                body = unit.snippet.tree.body
                self._module |= scope_of(node for node in body if not _is_main_guard(node)).defined.keys()
                self._main_only |= unit.scope.defined.keys()
                for name in sorted(self._public & unit.scope.defined.keys()):
                    message = f"the generated module defines {name} itself"
                    self._error(unit, unit.scope.defined[name], message, "choose another name", "duplicate-name")
        self._main_only -= self._module
        self._imports_all = "*" in self._module
        self._shared = (self._module | self._scan) - VARIABLES

    def _is_variable(self, unit: _Unit, name: str) -> bool:
        if unit.place in ("top", "definitions", "user"):
            return name in self._module or name in self._main_only
        return name not in VARIABLES and (name in unit.scope.defined or name in self._shared)

    # Token types and conditions

    def _read_literals(self, unit: _Unit) -> None:
        outer = set(unit.scope.reads)
        own = set(unit.scope.nodes)
        for node in ast.walk(unit.snippet.tree):
            match node:
                case ast.Return(value=ast.expr() as value):
                    self._read_type(unit, value, outer, counts=node in own, statement=node)
                case ast.Call(func=ast.Name(id="yyemit"), args=[value, *_]):
                    self._read_type(unit, value, outer, counts=True)
                case ast.Call(func=ast.Name(id="BEGIN" | "yy_push_state") as word, args=[value]):
                    if not self._is_variable(unit, word.id):
                        self._read_condition(unit, value, outer)
                case ast.Compare(left=ast.Name(id="YY_START"), comparators=[ast.Name(id=name) as value]):
                    if name in self._settings.conditions:
                        unit.literals[value] = name
                        unit.edits += _in_place(unit.snippet, value, quote(name))

    def _read_type(
        self,
        unit: _Unit,
        value: ast.expr,
        outer: set[ast.Name],
        counts: bool,
        statement: ast.stmt | None = None,
    ) -> None:
        declared = self._settings.declared
        for node in _outcomes(value):
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and counts:
                unit.types.append(node.value)
            if not isinstance(node, ast.Name) or node not in outer or node.id in VARIABLES:
                continue
            name = node.id
            is_declared = name in declared and (unit.place is not None or name not in unit.scope.defined)
            if not is_declared and (not name.isupper() or name == "TOKENS" or self._is_variable(unit, name)):
                continue
            unit.types.append(name)
            unit.literals[node] = name
            if self._imports_all and not is_declared and name not in VOCABULARY:
                self._constants.add(name)  # the import may redefine it
                continue
            self._check_declared(unit.snippet.place(node), name)
            if statement and node is value:
                unit.edits.append(unit.snippet.replace(statement, f"return {quote(name)}"))
            else:
                unit.edits += _in_place(unit.snippet, node, quote(name))

    def _check_declared(self, place: Span, name: str) -> None:
        declared = self._settings.declared
        if declared and name not in declared and name not in self._settings.skipped:
            advice = did_you_mean(name, declared) or "add it to a %token line"
            self.errors.append(Diagnostic(place, f"the token {name} is not declared", advice, code="undefined-name"))

    def _read_condition(self, unit: _Unit, value: ast.expr, outer: set[ast.Name]) -> None:
        conditions = self._settings.conditions
        for node in _outcomes(value):
            name = None
            if isinstance(node, ast.Constant):
                name = INITIAL if node.value == 0 else str(node.value)
            elif isinstance(node, ast.Name) and node in outer and node.id not in VARIABLES:
                name = node.id if node.id in conditions or not self._is_variable(unit, node.id) else None
            if name is None:
                # A variable holds a condition that is named elsewhere, or was entered before. Other values may be any.
                unit.targets.update(() if isinstance(node, ast.Name) else conditions)
                continue
            unit.literals[node] = name
            unit.edits += _in_place(unit.snippet, node, quote(name))
            if name in conditions:
                unit.targets.add(name)
            else:
                advice = did_you_mean(name, conditions) or f"declare it before the %% line: %x {name}"
                self._error(unit, node, f"there is no start condition {name}", advice, "undefined-name")

    # All other names

    def _read_names(self, unit: _Unit) -> None:
        in_scan = unit.place in (None, "rules")
        called = {node.func for node in unit.scope.nodes if isinstance(node, ast.Call)}
        for node in unit.scope.reads:
            name = node.id
            if node in unit.literals or self._is_variable(unit, name):
                continue
            if name in VOCABULARY and in_scan:
                unit.words.add(name)
                if node in unit.scope.nested_reads or (unit.place and node not in called):
                    self._anytime_words.add(name)
            elif name in _BUILTINS or name in self._public or name in self._main_only:
                continue
            elif name in self._types or name in self._settings.conditions:
                self._constants.add(name)
                unit.targets.update({name} & self._settings.conditions.keys())
            elif not self._imports_all or name in VOCABULARY:
                self._undefined(unit, node)
        if in_scan:
            self._check_statements(unit)
            unit.words |= VARIABLES & unit.scope.assigned
            shared = {
                name for node in ast.walk(unit.snippet.tree) if isinstance(node, ast.Nonlocal) for name in node.names
            }
            self._anytime_words |= VARIABLES & shared
        strings = {n.value for n in ast.walk(unit.snippet.tree) if isinstance(n, ast.Constant)} - set(unit.types)
        unit.targets.update(name for name in self._settings.conditions if name in strings)

    def _undefined(self, unit: _Unit, node: ast.Name) -> None:
        name = node.id
        if name in C_NAMES:
            self.c_calls.append((unit.snippet.place(node), f"{name} is C, and nothing defines it in Python"))
        advice = did_you_mean(name, [*self._shared, *VOCABULARY, *self._types, *unit.scope.defined])
        if name in VOCABULARY or name in self._scan:
            advice = f"{name} belongs to a scan: indent this code and put it after the first %%, before the rules"
        elif name in ("exit", "quit"):
            advice = "import sys and call sys.exit(), or end the scan with yyterminate()"
        elif name in ADAPTERS.values():
            advice = f"generate with --adapter {name.removesuffix('Lexer').lower()}"
        elif name in unit.scope.assigned:
            advice = f"give it a first value on an indented line before the first rule, such as: {name} = 0"
        elif advice is None:
            advice = f'if it is a token type, write "{name}" or declare it with %token; if this is C, run pylexgen port'
        self._error(unit, node, f"nothing defines {name}", advice, "undefined-name")

    def _check_statements(self, unit: _Unit) -> None:
        for node in ast.walk(unit.snippet.tree):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Name) and node.value.id in unit.words:
                if node.value.id in _STATEMENT_WORDS:
                    unit.edits.append(unit.snippet.replace(node, f"{node.value.id}()"))
                elif node.value.id not in VARIABLES:
                    self._error(unit, node.value, f"{node.value.id} is never called", f"write {node.value.id}(...)")
        for node in unit.scope.nodes:
            match node:
                case ast.Yield() | ast.YieldFrom():
                    self._error(unit, node, "an action cannot yield", "queue extra tokens with yyemit(type)")
                case ast.Return() if unit.place:
                    self._error(
                        unit,
                        node,
                        "only an action can return a token",
                        "is this a rule? Remove its indentation",
                    )
                case ast.Global(names=names) if wrong := set(names) & (VARIABLES | self._scan - self._module):
                    self._error(unit, node, f"{min(wrong)} belongs to the scan", "assign it without global")
                case ast.Nonlocal(names=names) if unit.place or set(names) - VARIABLES - self._scan:
                    self._error(unit, node, "no enclosing code defines this", "assign it without nonlocal")
                case ast.AnnAssign(target=ast.Name(id=name)) if name in VARIABLES or (
                    name in self._shared and not unit.place
                ):
                    self._error(unit, node, f"{name} is shared, so it cannot be annotated here")
                case ast.Name(id=name, ctx=ast.Store()) if name in _COMPUTED:
                    message = f"{name} is computed for each match, so this assignment does not last"
                    place = unit.snippet.place(node)
                    self.warnings.append(Diagnostic(place, message, "remove it", "warning", "computed-variable"))
                case ast.Call(func=ast.Name(id="input") as word, args=[]) if "input" in unit.words and not unit.place:
                    waiting = _in_place(unit.snippet, word, "")
                    if waiting and not _in_f_string(unit.scope, node):
                        unit.edits.append(unit.snippet.replace(node, WAITING_INPUT))
                        unit.waits.add(word)
        if "input" in unit.words and any(n.id == "input" and n not in unit.waits for n in unit.scope.reads):
            self._anytime_words.add("input")

    def _error(self, unit: _Unit, node: ast.AST, message: str, advice: str | None = None, code: str = "python") -> None:
        place = unit.snippet.place(node) if isinstance(node, ast.stmt | ast.expr) else unit.snippet.span
        self.errors.append(Diagnostic(place, message, advice, code=code))

    # Results

    def _bare_action(self, span: Span, snippet: Snippet) -> Action:
        name = self._bare[span]
        if name.id != "skip":
            self._check_declared(snippet.place(name), name.id)
        return Action.plain(span, None if name.id == "skip" else name.id)

    def _action(self, span: Span, unit: _Unit) -> Action:
        effect = self._effect(unit)
        if effect and effect.pure and not effect.changes:
            return Action.plain(span, effect.token)
        returns = [node.value for node in unit.scope.nodes if isinstance(node, ast.Return) and node.value]
        outcomes = {node: getattr(node, "value", node) for value in returns for node in _outcomes(value)}
        results = [node for node, constant in outcomes.items() if constant not in (None, 0)]
        emits = "yyemit" in unit.words or "yyemit" in self._anytime_words
        computed = emits or any(self._fixed_type(unit, node) is None for node in results)
        types = tuple(dict.fromkeys(unit.types))
        yields, stops = emits or bool(results), 0 in outcomes.values()
        return Action(span, effect, self._code(unit), frozenset(unit.words), types, yields, computed, stops)

    def _fixed_type(self, unit: _Unit, node: ast.expr) -> str | None:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            return node.value
        name = unit.literals.get(node)
        return None if self._imports_all and name in self._constants else name

    def _effect(self, unit: _Unit) -> Effect | None:
        calls_helper = any(node.id in self._scan for node in unit.scope.reads)
        if unit.words & INTERRUPTING or (calls_helper and self._anytime_words & (INTERRUPTING | STEERING)):
            return None
        changes: list[Change] = []
        pure = True
        for statement in unit.snippet.tree.body:
            match statement:
                case ast.Pass():
                    pass
                case ast.Return(value=None | ast.Constant(value=None)):
                    break
                case ast.Return(value=ast.expr() as value):
                    token = self._fixed_type(unit, value)
                    return None if token is None else Effect(token, tuple(changes), pure)
                case ast.Expr(value=ast.Call(func=ast.Name(id=word), args=[] | [_] as args)) if (
                    word in STEERING & unit.words and all(node in unit.literals for node in args)
                ):
                    changes.append(Change(word, unit.literals[args[0]] if args else None))
                case _ if any(
                    isinstance(n, ast.Return) or getattr(n, "id", "") in STEERING for n in ast.walk(statement)
                ):
                    return None
                case _:
                    pure = False
        return Effect(None, tuple(changes), pure)

    def _code(self, unit: _Unit) -> Code:
        snippet, scope = unit.snippet, unit.scope
        futures = [snippet.replace(node, "") for node in snippet.tree.body if _future_names(node)]
        text = apply_edits(snippet.text, [*unit.edits, *futures, *snippet.one_statement_a_line()]).strip("\n").rstrip()
        verbatim = continued_strings(text)
        lines = text.split("\n")
        tidy = tuple(line if index + 1 in verbatim else line.rstrip() for index, line in enumerate(lines))
        if unit.place not in (None, "rules"):
            return Code(tidy, verbatim)
        assigned = scope.assigned - scope.globals - scope.nonlocals
        of_scan = assigned & (self._scan | VARIABLES)
        of_module = (assigned - of_scan) & (self._module | self._main_only - scope.defined.keys())
        return Code(tidy, verbatim, tuple(sorted(of_module)), tuple(sorted(of_scan)), bool(unit.waits))

    def _program(self) -> Program:
        def codes(place: Place) -> tuple[Code, ...]:
            return tuple(
                code for unit in self._blocks if unit.place == place and (code := self._code(unit)).lines != ("",)
            )

        statements = [node for unit in self._blocks if unit.place != "rules" for node in unit.snippet.tree.body]
        program = Program(codes("top"), codes("definitions"), codes("rules"), codes("user"))
        return replace(
            program,
            futures=tuple(sorted({name for node in statements for name in _future_names(node)})),
            constants=tuple(sorted(self._constants)),
            names=frozenset((self._shared | self._main_only | self._constants) - VARIABLES),
            imports_all=self._imports_all,
            words=frozenset(self._anytime_words.union(*(unit.words for unit in self._blocks))),
            per_scan_line=next((unit.snippet.span.line for unit in self._blocks if unit.place == "rules"), 1),
            lent_words=frozenset(self._anytime_words),
            has_main=any(map(_is_main_guard, statements)),
        )


def _bare_name(snippet: Snippet) -> ast.Name | None:
    match snippet.tree.body:
        case [ast.Expr(value=ast.Name() as name)] if name.id not in (*_STATEMENT_WORDS, *_NEEDS_CALL):
            return name
    return None


def _outcomes(value: ast.expr) -> Iterator[ast.expr]:
    """The subexpressions whose value can be the value of the whole."""
    work = [value]
    while work:
        match work.pop():
            case ast.IfExp(body=body, orelse=orelse):
                work += [orelse, body]
            case ast.BoolOp(values=values):
                work += values[::-1]
            case ast.Subscript(value=ast.Dict(values=values)):
                work += values[::-1]
            case ast.Call(func=ast.Attribute(value=table, attr="get"), args=[_, *default]) as call:
                yield call
                work += default + (table.values[::-1] if isinstance(table, ast.Dict) else [])
            case other:
                yield other


def _in_place(snippet: Snippet, node: ast.expr, text: str) -> list[Edit]:
    """Before Python 3.12, a node inside an f-string may not know where it stands."""
    written = snippet.text[snippet.start(node) : snippet.end(node)]
    return [snippet.replace(node, text)] if not isinstance(node, ast.Name) or written == node.id else []


def _in_f_string(scope: Scope, node: ast.AST) -> bool:
    return any(node in ast.walk(outer) for outer in scope.nodes if isinstance(outer, ast.JoinedStr))


def _is_main_guard(node: ast.AST) -> bool:
    return isinstance(node, ast.If) and ast.unparse(node.test) in (
        "__name__ == '__main__'",
        "'__main__' == __name__",
    )


def _future_names(node: ast.AST) -> list[str]:
    is_future = isinstance(node, ast.ImportFrom) and node.module == "__future__"
    return [alias.name for alias in getattr(node, "names", ())] if is_future else []
