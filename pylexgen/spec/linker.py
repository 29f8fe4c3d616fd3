"""Gives each name in a rule file's Python its meaning: variable, token type, condition or vocabulary."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Iterable, Mapping, Sequence

from pylexgen.diagnostics import Span, did_you_mean
from pylexgen.spec.directives import Settings
from pylexgen.spec.effects import summarize
from pylexgen.spec.language import C_NAMES
from pylexgen.spec.model import ADAPTERS, INITIAL, Action, Code, Program, quote
from pylexgen.spec.outline import Place
from pylexgen.spec.reach import Reach
from pylexgen.spec.snippet import Snippet
from pylexgen.spec.statements import review_statements
from pylexgen.spec.unit import Unit, Variables, future_names, is_main_guard, outcomes
from pylexgen.spec.vocabulary import (
    INTERRUPTING,
    MODULE_NAMES,
    RESERVED,
    STATEMENT_WORDS,
    STEERING,
    UNRESERVED_MODULE_NAMES,
    VOCABULARY,
)

# The site module adds these, so they are missing under ``python -S``.
_BUILTINS = frozenset(dir(builtins)) - {"exit", "quit", "help", "copyright", "credits", "license", "_"} | {"__file__"}
# Alone in an action, these are not token names. BEGIN is one, as in Pascal.
_NOT_BARE_NAMES = RESERVED & (STEERING | INTERRUPTING | STATEMENT_WORDS) - {"BEGIN"}
_FROM_PLY = "for PLY's t.value read yytext and assign yylval; return the token's type; lines are counted for you"
_HABITS = {
    "t": _FROM_PLY,
    "self": _FROM_PLY,
    "skip": "skip is a whole action; elsewhere, return nothing to drop the match",
    "yylex": "call tokenize(text), which gives the tokens",
    "true": "write True",
    "false": "write False",
    "NULL": "write None",
    "EOF": 'input() gives "" at the end of the input, and the rule for the end is <<EOF>>',
    "YY_NULL": "write 0",
    "YYSTATE": "write YY_START",
    "yyinput": "write input",
    "printf": "write print(...), with an f-string",
    "atoi": "write int",
    "atof": "write float",
    "strlen": "write len",
    "strdup": "a string needs no copy: leave it out",
}


class Linker:
    """Links all the code of one file. Faults go to ``errors``; nothing is run."""

    def __init__(
        self,
        blocks: Sequence[tuple[Place, Snippet]],
        actions: Mapping[Span, Snippet],
        settings: Settings,
        adapters: Iterable[str],
    ) -> None:
        self.c_calls: list[tuple[Span, str]] = []
        self._settings = settings
        self._public = MODULE_NAMES | {ADAPTERS[name] for name in adapters}
        self._constants: set[str] = set()
        self._blocks = [Unit(snippet, place) for place, snippet in blocks]
        units = {span: Unit(snippet, None) for span, snippet in actions.items()}
        self.actions = {span: plain for span, unit in units.items() if (plain := self._bare_name(span, unit))}
        coded = {span: unit for span, unit in units.items() if span not in self.actions}
        everything = [*self._blocks, *coded.values()]
        self._types = {*settings.declared, *(name for action in self.actions.values() for name in action.types)}
        self._variables = Variables(everything, [*self._types, *settings.conditions])

        for unit in everything:
            self._read_literals(unit)
        self._types.update(name for unit in everything for name in unit.literals.values())
        for unit in everything:
            self._read_names(unit)
        lent = frozenset(word for unit in everything for word in unit.lent_words)
        reach = Reach([unit for unit in everything if unit.in_scan])

        self.actions |= {span: summarize(span, unit, self._variables, reach.of(unit)) for span, unit in coded.items()}
        self.targets = {self.actions[span]: frozenset(unit.targets) for span, unit in coded.items()}
        self.entered = frozenset(name for unit in self._blocks for name in unit.targets)
        self.helper_types = [name for unit in self._blocks for name in unit.types]
        self.program = self._program(lent)
        self.errors = [error for unit in (*self._blocks, *units.values()) for error in unit.errors]

    # Token types and conditions

    def _bare_name(self, span: Span, unit: Unit) -> Action | None:
        match unit.snippet.tree.body:
            case [ast.Expr(value=ast.Name(id="skip"))]:
                return Action.plain(span, None)
            case [ast.Expr(value=ast.Name() as name)] if name.id not in _NOT_BARE_NAMES:
                self._check_declared(unit, name)
                return Action.plain(span, name.id)
        return None

    def _read_literals(self, unit: Unit) -> None:
        for node in unit.nodes:
            match node:
                case ast.Return(value=ast.expr() as value):
                    self._read_type(unit, value, is_token=node in unit.own_nodes, statement=node)
                case ast.Call(func=ast.Name(id="yyemit"), args=[value, *_]):
                    self._read_type(unit, value, is_token=True)
                case ast.Call(func=ast.Name(id="BEGIN" | "yy_push_state") as word, args=[value]):
                    if not self._variables.define(word.id, unit):
                        self._read_condition(unit, value)
                case ast.Compare(left=ast.Name(id="YY_START"), comparators=[ast.Name(id=name) as value]):
                    if name in self._settings.conditions:
                        self._spell(unit, value, name)

    def _spell(self, unit: Unit, node: ast.expr, name: str) -> None:
        """Make a node stand for a name, as a string."""
        unit.literals[node] = name
        if node not in unit.in_f_strings:
            unit.edits.append(unit.snippet.replace(node, quote(name)))
        elif isinstance(node, ast.Name):
            self._constants.add(name)

    def _read_type(self, unit: Unit, value: ast.expr, is_token: bool, statement: ast.stmt | None = None) -> None:
        for node in outcomes(value):
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and is_token:
                unit.types.append(node.value)
            if not isinstance(node, ast.Name) or node not in unit.own_nodes or node.id in self._variables.lex:
                continue
            name = node.id
            is_local = unit.place is None and name in unit.scope.defined
            is_declared = name in self._settings.declared and not is_local
            if not is_declared and (not name.isupper() or name == "TOKENS" or self._variables.define(name, unit)):
                continue
            if name == "YY_NULL" and not is_declared and not self._variables.imports_all:
                unit.zeros.add(node)
                unit.edits.append(unit.snippet.replace(node, "0"))
                continue
            unit.types.append(name)
            if self._variables.imports_all and not is_declared and name not in RESERVED:
                self._constants.add(name)  # the import may redefine it
                continue
            self._check_declared(unit, node)
            if statement and node is value:  # this also drops the parentheses of C's return(X)
                unit.literals[node] = name
                unit.edits.append(unit.snippet.replace(statement, f"return {quote(name)}"))
            else:
                self._spell(unit, node, name)

    def _check_declared(self, unit: Unit, name: ast.Name) -> None:
        declared = self._settings.declared
        if declared and name.id not in declared and name.id not in self._settings.skipped:
            advice = did_you_mean(name.id, declared) or "add it to a %token line"
            unit.report(name, f"the token {name.id} is not declared", advice, "undefined-name")

    def _read_condition(self, unit: Unit, value: ast.expr) -> None:
        conditions = self._settings.conditions
        for node in outcomes(value):
            name = None
            if isinstance(node, ast.Constant):
                name = INITIAL if node.value == 0 else str(node.value)
            elif isinstance(node, ast.Name) and node in unit.own_nodes and node.id not in self._variables.lex:
                name = node.id if node.id in conditions or not self._variables.define(node.id, unit) else None
            if name is None:
                # A variable holds a condition that is named elsewhere, or was entered before. Other values may be any.
                unit.targets.update(() if isinstance(node, ast.Name) and node.id != "yytext" else conditions)
                continue
            self._spell(unit, node, name)
            if name in conditions:
                unit.targets.add(name)
            else:
                advice = did_you_mean(name, conditions) or f"declare it before the %% line: %x {name}"
                unit.report(node, f"there is no start condition {name}", advice, "undefined-name")

    # All other names

    def _read_names(self, unit: Unit) -> None:
        variables, conditions = self._variables, self._settings.conditions
        called = {node.func for node in unit.scope.nodes if isinstance(node, ast.Call)}
        for node in unit.scope.reads:
            name = node.id
            if node in unit.literals or node in unit.zeros or variables.define(name, unit):
                continue
            if name in variables.vocabulary and unit.in_scan:
                unit.words.add(name)
                if node in unit.scope.nested_reads or (unit.place and node not in called):
                    unit.lent_words.add(name)
            elif name in _BUILTINS or name in self._public or name in variables.main_only:
                continue
            elif name in self._types or name in conditions:
                self._constants.add(name)
                unit.targets.update({name} & conditions.keys())
            elif name in RESERVED or not (variables.imports_all or name in UNRESERVED_MODULE_NAMES):
                self._undefined(unit, node)
        strings = {node.value for node in unit.nodes if isinstance(node, ast.Constant)}.difference(unit.types)
        unit.targets.update(name for name in conditions if name in strings)
        if unit.in_scan:
            review_statements(unit, variables)
            unit.words |= variables.lex & unit.scope.assigned
        else:
            for name in sorted(self._public & unit.scope.defined.keys()):
                message = f"the generated module defines {name} itself"
                unit.report(unit.scope.defined[name], message, "choose another name", "duplicate-name")

    def _undefined(self, unit: Unit, node: ast.Name) -> None:
        name = node.id
        if name in C_NAMES:
            self.c_calls.append((unit.snippet.place(node), f"{name} is C, and nothing defines it in Python"))
        if name in VOCABULARY - self._variables.vocabulary - self._variables.scan:
            advice = (
                f"another action has a variable {name}, which hides lex's {name} in the whole file; rename that one"
            )
        elif name in VOCABULARY or name in self._variables.scan:
            advice = f"{name} belongs to a scan: indent this code and put it after the first %%, before the rules"
        elif name in ("exit", "quit"):
            advice = "import sys and call sys.exit(), or end the scan with yyterminate()"
        elif name in _HABITS:
            advice = _HABITS[name]
        elif name in ADAPTERS.values():
            advice = f"generate with --adapter {name.removesuffix('Lexer').lower()}"
        elif name.isupper() and any(isinstance(s, ast.Expr) and s.value is node for s in unit.scope.nodes):
            advice = f"to give the token, write: return {name}"
        elif name in unit.scope.assigned:
            advice = f"give it a first value on an indented line before the first rule, such as: {name} = 0"
        else:
            advice = did_you_mean(name, [*self._variables.shared, *VOCABULARY, *self._types, *unit.scope.defined]) or (
                f'if it is a token type, write "{name}" or declare it with %token; if this is C, run pylexgen port'
            )
        unit.report(node, f"nothing defines {name}", advice, "undefined-name")

    def _program(self, lent_words: frozenset[str]) -> Program:
        variables = self._variables

        def codes(place: Place) -> tuple[Code, ...]:
            finished = (unit.finish(variables) for unit in self._blocks if unit.place == place)
            return tuple(code for code in finished if any(code.lines))

        statements = [node for unit in self._blocks if not unit.in_scan for node in unit.snippet.tree.body]
        return Program(
            top=codes("top"),
            prologue=codes("definitions"),
            per_scan=codes("rules"),
            epilogue=codes("user"),
            futures=tuple(sorted({name for node in statements for name in future_names(node)})),
            constants=tuple(sorted(self._constants)),
            names=frozenset((variables.shared | variables.main_only) - variables.lex),
            imports_all=variables.imports_all,
            words=lent_words.union(*(unit.words for unit in self._blocks)),
            lent_words=lent_words,
            per_scan_line=next((unit.snippet.span.line for unit in self._blocks if unit.in_scan), 1),
            has_main=any(map(is_main_guard, statements)),
        )
