"""Statements that do nothing, or never run."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Iterator
from itertools import pairwise

from pylexgen.check.code.piece import File, Piece
from pylexgen.diagnostics import Diagnostic
from pylexgen.spec.vocabulary import VARIABLES

_CONVERSIONS = frozenset({"int", "float", "str", "len", "ord", "chr", "complex"})
_LEAVING = {"yyerror": "raises LexError", "yyterminate": "ends the scan", "REJECT": "leaves the action"}


def findings(file: File, piece: Piece) -> Iterator[Diagnostic]:
    yield from _no_effect(file, piece)
    yield from _never_runs(piece)
    yield from _dropped_token(file, piece)


def _no_effect(file: File, piece: Piece) -> Iterator[Diagnostic]:
    body = piece.snippet.tree.body
    tried = {inner for node in piece.scope.nodes if isinstance(node, ast.Try) for inner in node.body}
    for node in piece.scope.nodes:
        if isinstance(node, ast.AnnAssign) and not node.value and piece.action and node is body[-1]:
            yield piece.warning(node, "no-effect", "this is an annotation, which never runs", "remove the label")
        if not isinstance(node, ast.Expr) or node in tried or not _is_idle(piece, node.value):
            continue
        text = piece.shown(node)
        if text.startswith(('"""', "'''")) or (
            piece.action and node is body[0] and node is not body[-1] and text[0] == '"'
        ):
            continue  # a docstring
        if not piece.action:
            advice = "if it is a rule, remove its indentation: before the first rule, an indented line is code"
        elif isinstance(node.value, ast.Call) and _is_exception(getattr(node.value.func, "id", "")):
            advice = "put raise before it, or call yyerror(message)"
        elif isinstance(file.value(node.value), ast.FunctionDef):
            advice = f"to call it, write: {text}()"
        elif isinstance(node.value, ast.Constant | ast.Name | ast.Attribute | ast.IfExp) and text not in (
            "True",
            "False",
        ):
            advice = f"to give a token of this type, write: return {text}"
        elif isinstance(node.value, ast.Compare):
            advice = "to assign, write = for =="
        else:
            advice = "assign it to yylval for the token's value, and return the token's type"
        yield piece.warning(node, "no-effect", f"{text} alone does nothing", advice)


def _is_idle(piece: Piece, value: ast.expr) -> bool:
    match value:
        case ast.Constant(value=constant):
            return constant is not None and constant is not ...
        case ast.Dict(keys=[]):
            return False  # as in the action ; {}
        case ast.Name():
            return not piece.word(value) or value.id in VARIABLES
        case ast.Call(func=ast.Name(id=name)):
            return name in _CONVERSIONS or _is_exception(name)
        case ast.Call(func=ast.Attribute(value=owner)):
            return piece.word(owner) == "yytext"
        case ast.Tuple(elts=[first, *_]):
            return isinstance(first, ast.Constant | ast.Name)
    return not any(isinstance(node, ast.Call | ast.NamedExpr) or piece.word(node) == "ECHO" for node in ast.walk(value))


def _is_exception(name: str) -> bool:
    return name == "LexError" or (name.endswith(("Error", "Exception")) and hasattr(builtins, name))


def _never_runs(piece: Piece) -> Iterator[Diagnostic]:
    blocks = (getattr(node, name, None) for node in piece.nodes for name in ("body", "orelse", "finalbody"))
    for statement, after in (pair for block in blocks if isinstance(block, list) for pair in pairwise(block)):
        word = isinstance(statement, ast.Expr) and (piece.called(statement.value) or piece.word(statement.value))
        reason = "returns" if isinstance(statement, ast.Return) else _LEAVING.get(word or "")
        if reason and not _only_leaves(piece, after):
            advice = "move it above that statement"
            if word == "yyerror":
                advice = 'to go on after an error, scan with errors="recover", or return a token in place of yyerror'
            yield piece.warning(after, "unreachable-code", f"this never runs: the statement before it {reason}", advice)


def _only_leaves(piece: Piece, statement: ast.stmt) -> bool:
    """A second way out does no harm."""
    match statement:
        case ast.Return(value=None | ast.Constant(value=0 | None)) | ast.Pass() | ast.Break() | ast.Raise():
            return True
        case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id="sys"), attr="exit"))):
            return True
    return isinstance(statement, ast.Expr) and piece.called(statement.value) == "yyterminate"


def _dropped_token(file: File, piece: Piece) -> Iterator[Diagnostic]:
    """A helper cannot return from the action for it, as a macro of C does."""
    match piece.snippet.tree.body:
        case [*_, ast.Expr(value=ast.Call(func=ast.Name() as name, args=arguments)) as last] if piece.action:
            match file.value(name):
                case ast.FunctionDef(body=[*_, ast.Return(value=ast.expr() as value)], args=parameters):
                    given = dict(zip((parameter.arg for parameter in parameters.args), arguments, strict=False))
                    value = given.get(getattr(value, "id", ""), value)
                    word = getattr(value, "id", None) or getattr(value, "value", None)
                    if isinstance(word, str) and word.isupper() and not piece.action.yields:
                        message = f"{name.id} returns the token {word}, but this action drops it"
                        yield piece.warning(last, "missing-return", message, f"write: return {piece.shown(last)}")
