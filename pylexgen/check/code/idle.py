"""Code that does nothing, never runs, or sets what nothing reads."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from itertools import pairwise

from pylexgen.check.code.piece import File, Piece
from pylexgen.diagnostics import Diagnostic, did_you_mean
from pylexgen.spec.vocabulary import COMPUTED, RESERVED, VARIABLES, VOCABULARY

_CONVERSIONS = frozenset({"int", "float", "str", "len", "ord", "chr", "complex"})
_LEAVING = {"yyerror": "yyerror raises LexError", "yyterminate": "yyterminate ends the scan", "REJECT": "REJECT leaves"}
_INSTEAD_OF_ASSIGNING = {
    "yylineno": "to number the next line, call yysetline(n)",
    "yyleng": "to shorten the match, call yyless(n)",
    "YY_START": "to enter a start condition, call BEGIN(name)",
}
_NEVER_CALLED = {
    r"t_(\w+_)?ignore(_\w+)?": "write a rule that drops these characters, such as: [ \\t]+  ;",
    r"t_(\w+_)?error": 'write a last rule .|\\n for such input, or scan with errors="recover"',
    r"t_([a-z]\w*_)?[A-Z]\w*|t_newline": "write it as a rule, after the first %%",
    r"literals": "write a rule such as: [-+*/]  return yytext",
    r"YY_USER_ACTION|YY_USER_INIT|YY_INPUT": "flex's hooks do not exist here; call it where it is needed",
}


def findings(file: File, piece: Piece) -> Iterator[Diagnostic]:
    yield from _no_effect(piece)
    yield from _never_runs(piece)
    yield from _computed(piece)
    if piece.action:
        yield from _yylval(file, piece)
        yield from _unread(file, piece)


def _no_effect(piece: Piece) -> Iterator[Diagnostic]:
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
        elif isinstance(node.value, ast.Constant | ast.Name | ast.Attribute | ast.IfExp):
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
        case ast.Name():
            return not piece.word(value) or value.id in VARIABLES
        case ast.Call(func=ast.Name(id=name)):
            return name in _CONVERSIONS
        case ast.Call(func=ast.Attribute(value=owner)):
            return piece.word(owner) == "yytext"
        case ast.Tuple(elts=[first, *_]):
            return isinstance(first, ast.Constant | ast.Name)
    return not any(isinstance(node, ast.Call | ast.NamedExpr) or piece.word(node) == "ECHO" for node in ast.walk(value))


def _never_runs(piece: Piece) -> Iterator[Diagnostic]:
    blocks = (getattr(node, name, None) for node in piece.nodes for name in ("body", "orelse", "finalbody"))
    for statement, after in (pair for block in blocks if isinstance(block, list) for pair in pairwise(block)):
        word = isinstance(statement, ast.Expr) and (piece.called(statement.value) or piece.word(statement.value))
        reason = "return leaves" if isinstance(statement, ast.Return) else _LEAVING.get(word or "")
        if reason and not _only_leaves(piece, after):
            advice = "move it above that statement"
            if word == "yyerror":
                advice = 'to go on after an error, scan with errors="recover", or return a token in place of yyerror'
            yield piece.warning(after, "unreachable-code", f"this never runs: the {reason} before it", advice)


def _only_leaves(piece: Piece, statement: ast.stmt) -> bool:
    """A second way out does no harm."""
    match statement:
        case ast.Return(value=None | ast.Constant(value=0 | None)) | ast.Pass() | ast.Break() | ast.Raise():
            return True
    return isinstance(statement, ast.Expr) and piece.called(statement.value) == "yyterminate"


def _computed(piece: Piece) -> Iterator[Diagnostic]:
    updated = {node.target for node in piece.nodes if isinstance(node, ast.AugAssign)}
    shared = {name for node in piece.nodes if isinstance(node, ast.Nonlocal) for name in node.names}
    own = set(piece.scope.nodes)
    for node in piece.nodes:
        if not isinstance(node, ast.Name) or not isinstance(node.ctx, ast.Store):
            continue
        if node.id in COMPUTED & piece.words and (node in own or node.id in shared):
            advice = _INSTEAD_OF_ASSIGNING.get(node.id, "remove it: it is worked out for you")
            if node.id == "yylineno" and (node in updated or any(name.id == node.id for name in piece.scope.reads)):
                advice = f"lines are counted for you, so a counter can go; {advice}"
            message = f"{node.id} is computed for each match, so this assignment does not last"
            yield piece.warning(node, "computed-variable", message, advice)


def _yylval(file: File, piece: Piece) -> Iterator[Diagnostic]:
    if not piece.action or "yylval" in file.spec.program.lent_words:
        return
    read = next((name for name in piece.scope.reads if name.id == "yylval"), None)
    assigned = piece.scope.defined.get("yylval")
    advice = "to build a value over several matches, use a variable from an indented line before the first rule"
    if read and not assigned:
        yield piece.warning(read, "unset-yylval", "yylval starts unset in every action", advice)
    elif isinstance(assigned, ast.Name) and not read and not piece.action.yields:
        message = "this action returns no token, so the value in yylval is lost"
        yield piece.warning(assigned, "missing-return", message, f"end it with return and the token's type; {advice}")


def _unread(file: File, piece: Piece) -> Iterator[Diagnostic]:
    scope = piece.scope
    used = {name.id for name in scope.reads} | scope.globals | scope.nonlocals | piece.words | file.spec.program.names
    for node in scope.nodes if not used & {"locals", "vars", "eval"} else ():
        match node:
            case ast.Assign(targets=[ast.Name(id=name) as target]) if name not in used and not name.startswith("_"):
                advice = "to keep it between matches, give it a first value on an indented line before the first rule"
                if name in VOCABULARY:
                    advice = f"lex's {name} cannot be assigned"
                elif name in ("value", "val", "result"):
                    advice = "for the token's value, assign yylval"
                elif near := did_you_mean(name, VARIABLES | file.spec.program.names):
                    advice = f"{near} Or, {advice}"
                yield piece.warning(
                    target, "unused-variable", f"{name} is local to this action, and nothing reads it", advice
                )


def module_names(file: File) -> Iterator[Diagnostic]:
    """Definitions that another tool would pick up, and words of lex that something hides."""
    read = {
        node.id
        for piece in file.pieces
        for node in piece.nodes
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
    }
    for piece in file.pieces:
        for name, node in piece.scope.defined.items() if not piece.action else ():
            if not isinstance(node, ast.stmt | ast.expr):
                continue
            advice = next((fix for pattern, fix in _NEVER_CALLED.items() if re.fullmatch(pattern, name)), None)
            if advice and name not in read:
                yield piece.warning(
                    node, "unused-variable", f"nothing uses {name}: the name means nothing here", advice
                )
            if not piece.in_scan and name in RESERVED & VARIABLES & _read_in_functions(file) and file.stores[name] == 1:
                message = f"this {name} is not the scan's, so the module's functions that read it never see a match"
                advice = "pass it as an argument, or indent those functions and put them before the first rule"
                yield piece.warning(node, "hidden-word", message, advice)
        for use in piece.scope.reads if piece.in_scan and file.spec.program.imports_all else ():
            if use.id in VOCABULARY - RESERVED - file.spec.program.names - piece.scope.defined.keys():
                message = f"import * may define {use.id}, so here it is not lex's {use.id}"
                yield piece.warning(use, "hidden-word", message, "import the names that you need one by one")


def _read_in_functions(file: File) -> set[str]:
    return {name.id for piece in file.pieces if not piece.in_scan for name in piece.scope.nested_reads}
