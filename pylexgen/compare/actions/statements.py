"""Follows statements. ``Interpreter`` is the whole of it."""

from __future__ import annotations

import ast
import operator
import sys
from types import SimpleNamespace

from pylexgen.compare.actions import library
from pylexgen.compare.actions.calls import Calls
from pylexgen.compare.actions.outcomes import Member, Special
from pylexgen.compare.actions.values import (
    MUTABLE,
    SCALARS,
    UNKNOWN,
    Class,
    Frame,
    Outside,
    Text,
    Unknown,
    Value,
    parts_of,
)
from pylexgen.compare.actions.walk import Lost, Raised, Undecided
from pylexgen.spec.scopes import scope_of
from pylexgen.spec.vocabulary import VARIABLES, VOCABULARY

_ENUMS = (Outside("enum.Enum"), Outside("enum.IntEnum"))
_PLAIN_BASES = tuple(map(Outside, library.PLAIN_BASES))
_NOT_HARMLESS = (ast.Raise, ast.Assert, ast.While, ast.Global, ast.Nonlocal, ast.Import, ast.ImportFrom, ast.With)


class _Return(Exception):
    pass


class _Break(Exception):
    pass


class _Continue(Exception):
    pass


class Interpreter(Calls):
    def body(self, statements: list[ast.stmt], frame: Frame) -> Value:
        """What the statements return. Raises ``Lost``, ``Raised`` and, where it may not fork, ``Undecided``."""
        try:
            self._block(statements, frame)
        except _Return as returned:
            return returned.args[0]
        return None

    def _block(self, statements: list[ast.stmt], frame: Frame) -> None:
        for statement in statements:
            self.spend()
            self._statement(statement, frame)

    def _statement(self, node: ast.stmt, frame: Frame) -> None:
        match node:
            case ast.Pass() | ast.Global() | ast.Nonlocal() | ast.AnnAssign(value=None):
                pass
            case ast.Expr(value=value):
                self.value(value, frame)
            case ast.Return(value=value):
                raise _Return(self.value(value, frame))
            case ast.Assign(targets=targets, value=value):
                result = self.value(value, frame)
                for target in targets:
                    self.assign(target, result, frame)
            case ast.AnnAssign(target=target, value=value):
                self.assign(target, self.value(value, frame), frame)
            case ast.AugAssign(target=target, op=op, value=value):
                old, operand = self.value(target, frame), self.value(value, frame)
                is_in_place = isinstance(old, MUTABLE)
                self.assign(
                    target, self.forget(old, operand) if is_in_place else self.operate(node, op, old, operand), frame
                )
            case ast.If(test=test, body=body, orelse=orelse):
                self._block(body if self.holds(test, frame) else orelse, frame)
            case ast.Match(subject=subject, cases=cases):
                self._match(self.value(subject, frame), cases, frame)
            case ast.For() | ast.While():
                self._loop(node, frame)
            case ast.Break():
                raise _Break
            case ast.Continue():
                raise _Continue
            case ast.Raise(exc=error):
                raise self._raised(error)
            case ast.Assert(test=test):
                if not self.holds(test, frame):
                    raise Raised("AssertionError")
            case ast.Try(finalbody=[]):
                self._try(node, frame)
            case ast.FunctionDef(name=name, decorator_list=[]):
                self.write(frame, name, self.function(node, frame))
            case ast.ClassDef(name=name):
                self.write(frame, name, self._class(node, frame))
            case ast.Import() | ast.ImportFrom(level=0):
                self._import(node, frame)
            case _:
                raise Lost(f"{ast.unparse(node).splitlines()[0][:40]} is not understood")

    def assign(self, target: ast.expr, value: Value, frame: Frame) -> None:
        match target:
            case ast.Name(id=name):
                self.write(frame, name, value)
            case ast.Tuple(elts=targets) | ast.List(elts=targets):
                items = self.items_of(value)
                if items is not None and len(items) != len(targets):
                    raise Lost("a value is unpacked into another number of names")
                for inner, item in zip(targets, items or [self.opaque(value)] * len(targets), strict=True):
                    self.assign(inner, item, frame)
            case ast.Subscript(value=inner) | ast.Attribute(value=inner):
                owner = self.value(inner, frame)
                key = target.attr if isinstance(target, ast.Attribute) else self.value(target.slice, frame)
                if not isinstance(owner, (*MUTABLE, Unknown)):
                    raise Lost(f"the assignment to {ast.unparse(target)[:40]} is not understood")
                if self.match or isinstance(owner, Unknown) or not self.is_plain(key):
                    self.world.left_out.update(["variables"] if self.match else [])
                    self.opaque(owner, key, value)
                else:
                    is_record = isinstance(owner, SimpleNamespace)
                    self.compute(target, operator.setitem, vars(owner) if is_record else owner, key, value)
            case _:
                raise Lost(f"the assignment to {ast.unparse(target)[:40]} is not understood")

    def _match(self, subject: Value, cases: list[ast.match_case], frame: Frame) -> None:
        def fits(pattern: ast.pattern) -> bool:
            match pattern:
                case ast.MatchValue(value=value):
                    return self.equal(subject, self.value(value, frame))
                case ast.MatchOr(patterns=patterns):
                    return any(map(fits, patterns))
                case ast.MatchAs(pattern=None, name=name):
                    if name:
                        self.write(frame, name, subject)
                    return True
            raise Lost(f"case {ast.unparse(pattern)[:40]} is not understood")

        chosen = next((c for c in cases if fits(c.pattern) and (not c.guard or self.holds(c.guard, frame))), None)
        self._block(chosen.body if chosen else [], frame)

    # Loops

    def _loop(self, node: ast.For | ast.While, frame: Frame) -> None:
        try:
            if isinstance(node, ast.While):
                self._while(node, frame)
            elif (items := self.items_of(source := self.value(node.iter, frame))) is None:
                self._some_rounds(node, frame, source)
            else:
                for item in items:
                    self.assign(node.target, item, frame)
                    self._round(node, frame)
                if self.items_of(source) != items:
                    raise Lost("a loop changes what it goes through")
        except _Break:
            return
        self._block(node.orelse, frame)

    def _while(self, node: ast.While, frame: Frame) -> None:
        while True:
            try:
                with self.without_forks():
                    goes_on = self.holds(node.test, frame)
            except Undecided:
                break
            if not goes_on:
                return
            self._round(node, frame)
        asked = {name.id for name in ast.walk(node.test) if isinstance(name, ast.Name)}
        if not asked & scope_of([node]).assigned:
            raise Lost("a loop may never end")
        self._some_rounds(node, frame, None)

    def _round(self, node: ast.For | ast.While, frame: Frame) -> None:
        try:  # noqa: SIM105
            self._block(node.body, frame)
        except _Continue:
            pass

    def _some_rounds(self, node: ast.For | ast.While, frame: Frame, source: Value) -> None:
        """An unknown number of rounds: what they assign is unknown, and one more round stands for any."""
        self.loops += 1
        try:
            assigned = sorted(scope_of([node]).assigned)
            self._blur(assigned, frame)
            if isinstance(node, ast.While):
                is_entered = self.holds(node.test, frame)
            elif is_entered := self.choose():
                self.assign(node.target, UNKNOWN if isinstance(source, Text) else self.opaque(source), frame)
            if is_entered:
                self._round(node, frame)
                self._blur(assigned, frame)
        finally:
            self.loops -= 1

    def _blur(self, names: list[str], frame: Frame) -> None:
        for name in names:
            self.write(frame, name, self.forget(frame.values.get(name)))

    # Exceptions

    def _raised(self, error: ast.expr | None) -> Exception:
        """What its arguments compute cannot matter: the action fails either way."""
        name = getattr(error.func if isinstance(error, ast.Call) else error, "id", None)
        arguments = [*error.args, *error.keywords] if isinstance(error, ast.Call) else []
        if name == "NotImplementedError" and self.world.is_ported:
            return Lost(f"this C is not understood: {getattr(arguments[0], 'value', '') if arguments else ''}")
        if name == "SystemExit" and self.match and self.match.at_end:
            is_normal = all(isinstance(status, ast.Constant) and status.value in (None, 0) for status in arguments)
            return Raised(name, Special.END if is_normal else Special.ERROR)
        if name == "LexError":
            return Raised(name, Special.ELSEWHERE if len(arguments) > 1 else Special.ERROR)
        return Raised(name)

    def _try(self, node: ast.Try, frame: Frame) -> None:
        self.tries += 1
        try:
            self._block(node.body, frame)
        except Raised as raised:
            handler = next((handler for handler in node.handlers if self._handles(handler, raised)), None)
            if handler is None:
                raise
        else:
            handler = None
        finally:
            self.tries -= 1
        if handler and handler.name:
            self.write(frame, handler.name, UNKNOWN)
        self._block(handler.body if handler else node.orelse, frame)

    def _handles(self, handler: ast.ExceptHandler, raised: Raised) -> bool:
        if handler.type is None:
            return True
        if raised.name is None:  # the code that expects a failure is taken to know its class
            return self.choose()
        kinds = handler.type.elts if isinstance(handler.type, ast.Tuple) else [handler.type]
        answers = [library.catches(getattr(kind, "id", ""), raised.name) for kind in kinds]
        return any(answers) or (None in answers and self.choose())

    # Definitions

    def _import(self, node: ast.Import | ast.ImportFrom, frame: Frame) -> None:
        for alias in node.names:
            module = node.module or "" if isinstance(node, ast.ImportFrom) else alias.name
            if module.partition(".")[0] not in sys.stdlib_module_names:
                raise Lost(f"the module {module} was not read")
            if isinstance(node, ast.ImportFrom):
                self.write(frame, alias.asname or alias.name, Outside(f"{module}.{alias.name}"))
            else:
                name = alias.name if alias.asname else alias.name.partition(".")[0]
                self.write(frame, alias.asname or name, Outside(name))

    def _class(self, node: ast.ClassDef, frame: Frame) -> Class:
        """Its instances are unknown data, so nothing that its methods do may matter."""
        bases = self.values(node.bases, frame)
        is_enum = any(base in _ENUMS for base in bases)
        methods = [inner for inner in node.body if isinstance(inner, ast.FunctionDef)]
        decorators = {ast.unparse(d).partition("(")[0].rpartition(".")[2] for d in node.decorator_list}
        has_plain_bases = all(isinstance(base, Class) or base in (*_ENUMS, *_PLAIN_BASES) for base in bases)
        if node.keywords or decorators - {"dataclass", "unique"} or not has_plain_bases or (is_enum and bases[1:]):
            raise Lost(f"the class {node.name} is not understood")
        self.world.methods.update(method.name for method in methods)
        for method in methods:
            self._check_harmless(node.name, method, frame)
        attributes: dict[str, Value] = {}
        members: dict[object, Member] = {}
        for inner in node.body:
            match inner:
                case ast.Assign(targets=[ast.Name(id=name)], value=ast.Call(args=[])) if is_enum:  # auto()
                    attributes[name] = Member(f"{node.name}.{name}")
                case (
                    ast.Assign(targets=[ast.Name(id=name)], value=value)
                    | ast.AnnAssign(target=ast.Name(id=name), value=value)
                ):
                    found = self.value(value, frame)
                    found = found if isinstance(found, SCALARS) else self.forget(found, *parts_of(found))
                    if is_enum and not isinstance(found, Unknown):  # a second name for a value is the same member
                        found = members.setdefault(found, Member(f"{node.name}.{name}", found))
                    attributes[name] = found
                case ast.FunctionDef() | ast.Pass() | ast.Expr(value=ast.Constant()):
                    pass
                case _:
                    raise Lost(f"the class {node.name} is not understood")
        return Class({} if methods and not is_enum else attributes)

    def _check_harmless(self, owner: str, method: ast.FunctionDef, frame: Frame) -> None:
        scope = scope_of(method.body)
        local = scope.assigned | {argument.arg for argument in ast.walk(method.args) if isinstance(argument, ast.arg)}
        for node in ast.walk(method):
            callee = node.func if isinstance(node, ast.Call) else None
            is_unknown = (
                isinstance(callee, ast.Attribute) and callee.attr not in library.HARMLESS_METHODS | self.world.methods
            )
            if is_unknown or isinstance(node, _NOT_HARMLESS) or getattr(callee, "id", None) in local:
                raise Lost(f"the method {method.name} of {owner} is not understood")
        for name in {read.id for read in scope.reads} - local - VARIABLES - {"super", owner}:
            if name in VOCABULARY:
                raise Lost(f"the method {method.name} of {owner} is not understood")
            if name == "print":
                self.world.left_out.add("hidden output")
            else:
                self.forget(self.read(frame, name))
