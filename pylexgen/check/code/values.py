"""Text used as C allows, or mixed with bytes and numbers. In Python that raises, or always gives one answer."""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterator

from pylexgen.check.code.piece import File, Piece
from pylexgen.diagnostics import Diagnostic, did_you_mean

_NUMBERS = frozenset({"yyleng", "yylineno", "yycolumn", "yyoffset"})
_KEEP_THE_KIND = frozenset({"lower", "upper", "casefold", "strip", "lstrip", "rstrip"})
_NAMES = {str: "text", bytes: "bytes", int: "a number"}
_COMPARISON = ast.Eq | ast.NotEq | ast.Lt | ast.LtE | ast.Gt | ast.GtE


class _Kinds:
    """Tells whether an expression is a ``str``, ``bytes`` or ``int``, where that is plain."""

    def __init__(self, file: File, piece: Piece) -> None:
        self._piece = piece
        self.text = bytes if file.spec.dialect.bytes else str
        self._variables: dict[str, type | None] = {}
        assigned = defaultdict(list)
        for node in piece.scope.nodes:
            match node:
                case ast.Assign(targets=[ast.Name(id=name)], value=value) | ast.NamedExpr(ast.Name(id=name), value):
                    assigned[name].append(value)
        stores = [node.id for node in piece.nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]
        for name, values in assigned.items():
            kinds = {self.of(value) for value in values}
            is_certain = len(kinds) == 1 and len(values) == stores.count(name) and name not in file.spec.program.names
            self._variables[name] = kinds.pop() if is_certain and (name != "yytext" or self.text in kinds) else None

    def of(self, node: ast.AST) -> type | None:
        piece = self._piece
        match node:
            case ast.Constant(value=value) if type(value) in _NAMES:
                return type(value)
            case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int())):
                return int
            case ast.Name(id=name) if name in self._variables and node in piece.scope.nodes:
                return self._variables[name]
            case ast.Name() if word := piece.word(node):
                return int if word in _NUMBERS else {"yytext": self.text, "YY_START": str}.get(word)
            case ast.Call() if piece.called(node) == "input":
                return self.text
            case ast.NamedExpr(value=ast.Call() as call):
                return self.of(call)
            case ast.Call(func=ast.Attribute(value=ast.Name() as owner, attr=method)) if method in _KEEP_THE_KIND:
                return self.of(owner)
            case ast.Subscript(value=ast.Name() as owner, slice=index) if (kind := self.of(owner)) in (str, bytes):
                return int if kind is bytes and not isinstance(index, ast.Slice) else kind
        return None


def findings(file: File, piece: Piece) -> Iterator[Diagnostic]:
    kinds = _Kinds(file, piece)
    tests = {node.test for node in piece.nodes if isinstance(node, ast.If | ast.IfExp | ast.While)}
    for node in piece.nodes:
        match node:
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() | ast.Div() as operator, right=right):
                pair = kinds.of(left), kinds.of(right)
                if _differ(*pair) or (not isinstance(operator, ast.Add) and {str, bytes}.intersection(pair)):
                    advice = "ord(c) is a character's code, int(s) the number that it spells, and s[1:] the rest"
                    advice = 'write bytes as b"..."' if bytes in pair or kinds.text is bytes else advice
                    yield piece.warning(node, "wrong-type", f"{piece.shown(node)} raises TypeError in Python", advice)
            case ast.Compare(ops=[ast.Is() | ast.IsNot()], comparators=[ast.Constant(value=str() | bytes())]):
                yield piece.warning(node, "wrong-type", "equal texts need not be the same object", "write == or !=")
            case ast.BoolOp(ast.Or(), [ast.Compare(ops=[ast.Eq()]), *_, ast.Constant(str()) as text]) if node in tests:
                message = f"{piece.shown(text)} is compared with nothing, so this is always true"
                yield piece.warning(text, "wrong-type", message, 'write it as: yytext in ("a", "b")')
            case ast.Return(value=ast.Attribute() as method) | ast.Assign(value=ast.Attribute() as method):
                if piece.word(method.value) == "yytext" and method.attr in _KEEP_THE_KIND:
                    yield piece.warning(method, "wrong-call", f"{piece.shown(method)} is never called", "add ()")
            case ast.Compare(left=left, ops=[operator], comparators=[right]):
                yield from _comparison(file, piece, kinds, node, left, operator, right)
            case ast.Subscript(value=owner, ctx=ast.Store()) if piece.word(owner) == "yytext" and kinds.of(owner):
                advice = "assign a new text, as in: yytext = yytext[:-1]"
                yield piece.warning(node, "wrong-type", "a character of yytext cannot be assigned", advice)
            case ast.Subscript(value=ast.Name(id="yytext"), slice=index) if piece.word(index) == "yyleng":
                message = "yytext[yyleng] raises IndexError: no NUL ends the text"
                yield piece.warning(node, "wrong-type", message, "the last character is yytext[-1]")
            case ast.Call(args=[argument]) if piece.called(node) == "unput" and kinds.text is str:
                if kinds.of(argument) is int:
                    yield piece.warning(argument, "wrong-type", "unput takes text, not a number", "write chr(...)")


def _differ(one: type | None, other: type | None) -> bool:
    return one is not None and other is not None and one is not other


def _comparison(
    file: File, piece: Piece, kinds: _Kinds, node: ast.Compare, left: ast.expr, operator: ast.cmpop, right: ast.expr
) -> Iterator[Diagnostic]:
    others: list[ast.expr | None] = [right] if isinstance(operator, _COMPARISON) else []
    if isinstance(operator, ast.In | ast.NotIn):
        match file.value(right):
            case ast.Tuple(elts=items) | ast.List(elts=items) | ast.Set(elts=items) | ast.Dict(keys=items):
                others = list(items)
            case ast.Constant(value=str()) if kinds.text is bytes:
                others = [right]
    ours, theirs = kinds.of(left), {kinds.of(other) if other else None for other in others}
    if ours and len(theirs) == 1 and (other := theirs.pop()) and other is not ours:
        if piece.word(left) == "YY_START":
            advice = "YY_START is the condition's name; compare it with INITIAL or another condition"
        elif kinds.text is bytes:
            advice = 'this lexer reads bytes: write b"...", and yytext[:1] for the first of them'
        else:
            advice = 'a character is text, and ord(c) its code; at the end of the input, input() gives ""'
        message = f"this compares {_NAMES[ours]} with {_NAMES[other]}, which are never alike"
        yield piece.warning(node, "wrong-type", message, advice)
    elif piece.word(left) == "YY_START":
        for name in others:
            if (
                isinstance(name, ast.Constant)
                and isinstance(name.value, str)
                and name.value not in file.spec.conditions
            ):
                nearest = did_you_mean(name.value, file.spec.conditions)
                yield piece.warning(name, "undefined-name", f"there is no start condition {name.value}", nearest)
