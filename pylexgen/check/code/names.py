"""Names that are not the variable that was meant, or that nothing reads."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator

from pylexgen.check.code.piece import File, Piece
from pylexgen.check.finding import LEFT_BY_PORT
from pylexgen.diagnostics import Diagnostic, did_you_mean
from pylexgen.spec.scopes import scope_of
from pylexgen.spec.vocabulary import COMPUTED, RESERVED, VARIABLES, VOCABULARY

_INSTEAD_OF_ASSIGNING = {
    "yylineno": "to number the next line, call yysetline(n)",
    "yyleng": "to shorten the match, call yyless(n)",
    "YY_START": "to enter a start condition, call BEGIN(name)",
}
_HOOKS_OF_OTHER_TOOLS = {
    r"t_(\w+_)?ignore(_\w+)?": r"write a rule that drops these characters, such as: [ \t]+  ;",
    r"t_(\w+_)?error": r'write a last rule .|\n for such input, or scan with errors="recover"',
    r"t_([a-z]\w*_)?[A-Z]\w*|t_newline": "write it as a rule, after the first %%",
    r"literals": "write a rule such as: [-+*/]  return yytext",
    r"YY_USER_ACTION|YY_USER_INIT|YY_INPUT": "call it where it is needed",
    r"yywrap": "to scan several files, call tokenize on each",
}
_KEEP_IT = "to keep it between matches, give it a first value on an indented line before the first rule"
_MOVE_IT = "pass it as an argument, or indent the function and put it before the first rule"


def findings(file: File, piece: Piece) -> Iterator[Diagnostic]:
    yield from _computed(piece)
    yield from _hidden_by_import(file, piece)
    if piece.action:
        if not LEFT_BY_PORT.search(piece.snippet.text):  # or the C that is left may read and return
            yield from _yylval(file, piece)
            yield from _unread(file, piece)
    else:
        yield from _definitions(file, piece)
        for function in piece.snippet.tree.body:
            if isinstance(function, ast.FunctionDef):
                yield from _undeclared(file, piece, function)


def _computed(piece: Piece) -> Iterator[Diagnostic]:
    shared = {name for node in piece.nodes if isinstance(node, ast.Nonlocal) for name in node.names}
    for node in _stored(piece.nodes):
        if node.id in COMPUTED & piece.words and (node.id in shared or node in piece.scope.nodes):
            advice = _INSTEAD_OF_ASSIGNING.get(node.id, "remove it: it is worked out for you")
            if node.id == "yylineno" and any(name.id == node.id for name in piece.scope.reads):
                advice = f"lines are counted for you, so a counter can go; {advice}"
            message = f"{node.id} is computed for each match, so this assignment does not last"
            yield piece.warning(node, "computed-variable", message, advice)


def _stored(nodes: list[ast.AST]) -> list[ast.Name]:
    return [node for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]


def _hidden_by_import(file: File, piece: Piece) -> Iterator[Diagnostic]:
    program = file.spec.program
    for use in piece.scope.reads if piece.in_scan and program.imports_all else ():
        if use.id in VOCABULARY - RESERVED and use.id not in program.names and use.id not in piece.scope.defined:
            message = f"import * may define {use.id}, so here it is not lex's {use.id}"
            yield piece.warning(use, "hidden-word", message, "import the names that you need one by one")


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
        yield piece.warning(assigned, "missing-return", message, f"return the token's type; or, {advice}")


def _unread(file: File, piece: Piece) -> Iterator[Diagnostic]:
    scope, shared = piece.scope, file.spec.program.names
    used = {name.id for name in scope.reads} | scope.globals | scope.nonlocals | piece.words
    for node in scope.nodes if not used & {"locals", "vars", "eval"} else ():
        match node:
            case ast.Assign(targets=[ast.Name(id=name) as target]) if not (
                name in used or name in shared or name[0] == "_"
            ):
                if name in VOCABULARY:
                    advice = f"lex's {name} cannot be assigned"
                elif name in ("value", "val", "result"):
                    advice = "for the token's value, assign yylval"
                else:
                    advice = did_you_mean(name, VARIABLES | shared) or _KEEP_IT
                message = f"{name} is local to this action, and nothing reads it"
                yield piece.warning(target, "unused-variable", message, advice)


def _definitions(file: File, piece: Piece) -> Iterator[Diagnostic]:
    for name, node in piece.scope.defined.items():
        if not isinstance(node, ast.stmt | ast.expr):
            continue
        advice = next((fix for pattern, fix in _HOOKS_OF_OTHER_TOOLS.items() if re.fullmatch(pattern, name)), None)
        if advice and name not in file.loaded and not _always_true(node):
            yield piece.warning(node, "unused-variable", f"nothing uses {name}: the name means nothing here", advice)
        if not piece.in_scan and name in RESERVED & VARIABLES and file.stores[name] == 1:
            blocks = (other for other in file.pieces if not other.in_scan)
            if any(read.id == name for block in blocks for read in block.scope.nested_reads):
                message = f"this {name} is not the scan's, so a function that reads it never sees a match"
                yield piece.warning(node, "hidden-word", message, _MOVE_IT)


def _always_true(node: ast.AST) -> bool:
    """As the usual ``yywrap``, which asks for nothing."""
    match node:
        case ast.FunctionDef(body=[*_, ast.Return(value=ast.Constant(value=1))]):
            return sum(isinstance(inner, ast.Return) for inner in ast.walk(node)) == 1
    return False


def _undeclared(file: File, piece: Piece, function: ast.FunctionDef) -> Iterator[Diagnostic]:
    """An action assigns a shared variable without saying so. A function cannot."""
    scope = scope_of(function.body)
    parameters = {argument.arg for argument in ast.walk(function.args) if isinstance(argument, ast.arg)}
    read = {name.id for name in scope.reads}
    targets = {target for node in scope.nodes if isinstance(node, ast.Assign) for target in node.targets}
    of_scan = (file.of_scan | RESERVED & VARIABLES) if piece.in_scan else set()
    for node in _stored(scope.nodes):
        name = node.id
        if name in scope.globals and name in RESERVED & VARIABLES & file.spec.words and not piece.in_scan:
            yield piece.warning(node, "hidden-word", f"this {name} is the module's, and not the scan's", _MOVE_IT)
        elif name in parameters | scope.globals | scope.nonlocals or name[0] == "_":
            continue
        elif (name in of_scan or name in file.spec.program.names) and (
            name not in scope.defined or (name not in read and node in targets)
        ):
            message = f"this {name} is local to {function.name}, so the shared {name} does not change"
            advice = f"begin the function with: {'nonlocal' if name in of_scan else 'global'} {name}"
            yield piece.warning(node, "hidden-variable", message, advice)
