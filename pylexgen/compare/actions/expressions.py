"""Evaluates expressions, and turns questions about the matched text into patterns."""

from __future__ import annotations

import ast
import operator
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from types import SimpleNamespace

from pylexgen.compare.actions.library import OPERATORS
from pylexgen.compare.actions.outcomes import Member
from pylexgen.compare.actions.values import (
    ANY_CHARACTER,
    MUTABLE,
    SCALARS,
    SEQUENCES,
    TEXT,
    UNKNOWN,
    Class,
    Frame,
    Function,
    Length,
    Measure,
    Outside,
    Template,
    Text,
    Unknown,
    Value,
    class_of,
    joined,
    parts_of,
    pieces_of,
    string_of,
)
from pylexgen.compare.actions.walk import Lost, Raised, Walk

_MIRRORED: dict[type[ast.AST], type[ast.AST]] = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.GtE, ast.GtE: ast.LtE}
_Comprehension = ast.ListComp | ast.SetComp | ast.GeneratorExp | ast.DictComp


class Expressions(Walk, ABC):
    @abstractmethod
    def call(self, node: ast.Call, frame: Frame) -> Value: ...

    @abstractmethod
    def assign(self, target: ast.expr, value: Value, frame: Frame) -> None: ...

    def value(self, node: ast.expr | None, frame: Frame) -> Value:
        self.spend()
        return None if node is None else self.known(self._value(node, frame))

    def values(self, nodes: list[ast.expr], frame: Frame) -> list[Value]:
        found = []
        for node in nodes:
            if not isinstance(node, ast.Starred):
                found.append(self.value(node, frame))
            elif (items := self.items_of(self.value(node.value, frame))) is not None:
                found += items
            else:
                raise Lost("a * unpacks something unknown")
        return found

    def _value(self, node: ast.expr, frame: Frame) -> Value:
        match node:
            case ast.Constant(value=constant):
                return constant if isinstance(constant, SCALARS) else UNKNOWN
            case ast.Name(id=name):
                return self.read(frame, name)
            case ast.Call():
                return self.call(node, frame)
            case ast.NamedExpr(target=target, value=inner):
                self.assign(target, value := self.value(inner, frame), frame)
                return value
            case ast.IfExp(test=test, body=body, orelse=orelse):
                return self.value(body if self.holds(test, frame) else orelse, frame)
            case ast.BoolOp(op=op, values=[*others, last]):
                for other in others:
                    if self.truth(value := self.value(other, frame)) == isinstance(op, ast.Or):
                        return value
                return self.value(last, frame)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return not self.holds(operand, frame)
            case ast.UnaryOp(op=op, operand=operand):
                return self.operate(node, op, self.value(operand, frame))
            case ast.BinOp(left=left, op=op, right=right):
                return self.operate(node, op, self.value(left, frame), self.value(right, frame))
            case ast.Compare():
                return self._compare_all(node, frame)
            case ast.Attribute(value=owner, attr=name):
                return self.attribute(self.value(owner, frame), name)
            case ast.Subscript(value=owner, slice=index):
                return self.item(node, self.value(owner, frame), self.value(index, frame))
            case ast.Slice(lower=lower, upper=upper, step=step):
                bounds = [self.value(bound, frame) for bound in (lower, upper, step)]
                return slice(*bounds) if self.is_plain(*bounds) else UNKNOWN
            case ast.JoinedStr(values=parts):
                return self.made(node, string_of(joined(*map(pieces_of, self.values(parts, frame)))))
            case ast.FormattedValue(value=inner, conversion=conversion, format_spec=form):
                value, _ = self.value(inner, frame), self.value(form, frame)
                return value if conversion == -1 and form is None else UNKNOWN
            case ast.Tuple(elts=items) | ast.List(elts=items) | ast.Set(elts=items):
                return self._collect(node, self.values(items, frame))
            case ast.Dict(keys=keys, values=values) if all(keys):
                pairs = [(self.value(k, frame), self.value(v, frame)) for k, v in zip(keys, values, strict=True)]
                return self._collect(node, pairs)
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp() | ast.DictComp():
                return self._comprehension(node, frame)
            case ast.Lambda():
                return self.function(node, frame)
            case ast.YieldFrom(value=ast.Call(func=ast.Name(id=waiting))):  # the waiting form of a word of lex
                raise Lost(f"{'input' if waiting == 'yy_input' else waiting.replace('_', '')} is not followed")
        raise Lost(f"{ast.unparse(node)[:40]} is not understood")

    def function(self, node: ast.FunctionDef | ast.Lambda, frame: Frame) -> Function:
        arguments = node.args
        names = [argument.arg for argument in (*arguments.posonlyargs, *arguments.args)]
        defaults = [*zip(names[::-1], arguments.defaults[::-1], strict=False)]
        defaults += [(a.arg, d) for a, d in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True) if d]
        return Function(node, frame, {name: self.value(default, frame) for name, default in defaults})

    # Containers

    def items_of(self, value: Value) -> list[Value] | None:
        """What a loop over the value would give, if that is known."""
        if not isinstance(value, SEQUENCES):
            return None
        self.spend(len(value))
        return sorted(value, key=repr) if isinstance(value, set | frozenset) else list(value)

    def _collect(self, node: ast.expr, items: list[Value]) -> Value:
        if isinstance(node, ast.Dict | ast.DictComp):
            is_known = self.is_plain(*(key for key, _ in items))
            return self.compute(node, dict, items) if is_known else self.forget(*items)
        if isinstance(node, ast.Set | ast.SetComp):
            return self.compute(node, set, items) if self.is_plain(*items) else self.forget(*items)
        return self.made(node, tuple(items) if isinstance(node, ast.Tuple) else items)

    def _comprehension(self, node: _Comprehension, outer: Frame) -> Value:
        names = {name.id for loop in node.generators for name in ast.walk(loop.target) if isinstance(name, ast.Name)}
        frame = Frame(outer, frozenset(names))
        is_lazy = bool(self.match) and isinstance(node, ast.GeneratorExp)  # it may be run only in part
        is_known = True

        def results(loops: list[ast.comprehension]) -> Iterator[Value]:
            nonlocal is_known
            if not loops:
                parts = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
                found = self.values(parts, frame)
                yield tuple(found) if len(found) > 1 else found[0]
                return
            source = self.value(loops[0].iter, outer if loops is node.generators else frame)
            items = None if is_lazy else self.items_of(source)
            if items is None:
                is_known = False
                self.loops += 1
            try:
                for item in self._some_items(source) if items is None else items:
                    self.assign(loops[0].target, item, frame)
                    if all(self.holds(test, frame) for test in loops[0].ifs):
                        yield from results(loops[1:])
            finally:
                self.loops -= items is None

        found = list(results(node.generators))
        return self._collect(node, found) if is_known else self.forget(*found)

    def _some_items(self, source: Value) -> list[Value]:
        """In place of an unknown number of items: none, or one that stands for any."""
        item = self.forget(*parts_of(source))
        return [item] if self.choose() else []

    def attribute(self, owner: Value, name: str) -> Value:
        if isinstance(owner, Outside):
            return Outside(f"{owner.name}.{name}")
        if isinstance(owner, Class) and name in owner.attributes:
            return owner.attributes[name]
        if isinstance(owner, SimpleNamespace) and name in vars(owner):
            return vars(owner)[name]
        if isinstance(owner, Member) and name == "name":
            return owner.name.partition(".")[2]
        if isinstance(owner, Member) and name == "value" and owner.value is not None:
            return owner.value
        self.check_attribute(owner, name)
        if name.startswith("__") or isinstance(owner, (*MUTABLE, Function, Class)):
            raise Lost(f"the attribute {name} is not understood")
        return self.opaque(owner)

    def check_attribute(self, owner: Value, name: str) -> None:
        if (kind := class_of(owner)) and not hasattr(kind, name):
            raise Raised("AttributeError")

    def item(self, node: ast.AST, owner: Value, index: Value) -> Value:
        is_whole = isinstance(owner, Text) and owner.part == "whole"
        if is_whole and isinstance(index, int) and not self._exceeds(Length(), max(index, -index - 1)):
            raise Raised("IndexError")
        if is_whole and index in (0, -1):
            is_all = self.match and self.match.is_one_character
            return owner if is_all else replace(owner, part="last" if index else "first")
        if isinstance(owner, dict) and isinstance(index, Text):
            for key, value in owner.items():
                if self.equal(index, key):
                    return value
            raise Raised("KeyError")
        if isinstance(owner, SEQUENCES) and (isinstance(index, slice) or self.is_plain(index)):
            return self.compute(node, operator.getitem, owner, index)
        if isinstance(owner, dict) and self.guess(index):
            raise Raised("KeyError")
        found = self.opaque(index, *(parts_of(owner) if isinstance(owner, SEQUENCES) else [owner]))
        return Unknown(kind=str) if isinstance(owner, Text) and not found.variable else found

    def operate(self, node: ast.AST, op: ast.AST, *operands: Value) -> Value:
        function = OPERATORS.get(type(op))
        left, right = operands[0], operands[-1]
        is_string = [isinstance(operand, str | Text | Template) for operand in operands]
        if isinstance(op, ast.Add) and all(is_string):
            return self.made(node, string_of(joined(*map(pieces_of, operands))))
        if isinstance(op, ast.Mod) and isinstance(left, str) and is_string[1] and re.fullmatch("[^%]*%s[^%]*", left):
            before, after = left.split("%s")
            return self.made(node, string_of(joined((before,), pieces_of(right), (after,))))
        classes = set(map(class_of, operands))
        if isinstance(op, ast.Add | ast.Sub) and str in classes and classes & {int, float}:
            raise Raised("TypeError")
        if isinstance(op, ast.Sub) and isinstance(left, Length) and isinstance(right, int):
            return Length(left.less + right)
        may_grow = isinstance(op, ast.Mult | ast.Mod) and not all(isinstance(o, int | float) for o in operands)
        if function and not may_grow and self.is_plain(*operands):
            return self.compute(node, function, *operands)
        return self.opaque(*operands)

    # Questions

    def holds(self, test: ast.expr, frame: Frame) -> bool:
        return self.truth(self.value(test, frame))

    def truth(self, value: Value) -> bool:
        if isinstance(value, Text | Measure):
            return not self.equal(Length() if isinstance(value, Text) else value, 0)
        if isinstance(value, (str, bytes, int, float, type(None), *SEQUENCES, SimpleNamespace)):
            return bool(value)
        return self.guess(value)

    def _exceeds(self, measure: Measure, number: int) -> bool:
        if isinstance(measure, Length) and number + measure.less == 0 and self.match and self.match.text == TEXT:
            return True  # such a match is never empty
        pattern = measure.above(int(number))
        if pattern is None:
            return self.guess()
        return self.text_matches(pattern) if isinstance(pattern, str) else pattern

    def _compare_all(self, node: ast.Compare, frame: Frame) -> bool:
        left = self.value(node.left, frame)
        for op, comparator in zip(node.ops, node.comparators, strict=True):
            right = self.value(comparator, frame)
            if not self._compare(node, type(op), self.known(left), right):
                return False
            left = right
        return True

    def _compare(self, node: ast.AST, op: type[ast.AST], left: Value, right: Value) -> bool:
        if op in (ast.Eq, ast.NotEq):
            return self.equal(left, right) == (op is ast.Eq)
        if op in (ast.In, ast.NotIn):
            return self._contains(node, right, left) == (op is ast.In)
        if op in (ast.Is, ast.IsNot):
            is_sure = all(isinstance(side, (*SCALARS, *MUTABLE)) or class_of(side) for side in (left, right))
            is_single = any(side is None or isinstance(side, bool) for side in (left, right))
            return (left is right if is_sure and is_single else self.guess(left, right)) == (op is ast.Is)
        if isinstance(right, Measure):
            op, left, right = _MIRRORED[op], right, left
        if isinstance(left, Measure) and isinstance(right, int):
            bound = right - 1 if op in (ast.GtE, ast.Lt) else right
            return self._exceeds(left, bound) == (op in (ast.Gt, ast.GtE))
        if self.is_plain(left, right):
            return bool(self.compute(node, OPERATORS[op], left, right))
        return self.guess(left, right)

    def equal(self, left: Value, right: Value) -> bool:
        left, right = self.known(left), self.known(right)
        if isinstance(right, Text | Measure):
            left, right = right, left
        if isinstance(left, Measure) and isinstance(right, int):
            return self._exceeds(left, right - 1) and not self._exceeds(left, right)
        if isinstance(left, Text) and isinstance(right, SCALARS):
            return isinstance(right, str) and self._text_is(left, right)
        return bool(left == right) if self.is_plain(left, right) else self.guess(left, right)

    def _text_is(self, text: Text, word: str) -> bool:
        pattern = text.spelling(word)
        if pattern is None or not word or (text.part != "whole" and len(word) > 1):
            return False
        if not self.text_matches(text.around(pattern)):
            return False
        if text.part == "whole":
            self.word, self.folded = None if text.case else word, word
        return True

    def text_has(self, text: Text, word: str, form: str) -> bool:
        """Whether the text holds the word, where ``form`` has ``{0}`` for that and ``{1}`` for any text."""
        if text.part != "whole" or not word:
            return not word or self._text_is(text, word)
        pattern = text.spelling(word)
        return pattern is not None and self.text_matches(form.format(pattern, f"{ANY_CHARACTER}*"))

    def _contains(self, node: ast.AST, container: Value, item: Value) -> bool:
        if isinstance(container, Text) and isinstance(item, str):
            return self.text_has(container, item, "{1}{0}{1}")
        if self.is_plain(item) and isinstance(container, SEQUENCES) and self.is_plain(*container):
            return bool(self.compute(node, operator.contains, container, item))
        if isinstance(item, Text) and (items := self.items_of(container)) is not None:
            is_one_character = item.part != "whole" or (self.match and self.match.is_one_character)
            if is_one_character or not isinstance(container, str):
                return any(self.equal(item, other) for other in items)
        return self.guess(item, container)
