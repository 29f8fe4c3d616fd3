"""Actions that give another token than was meant, or end the scan by mistake."""

from __future__ import annotations

import ast
import builtins
import re
from collections.abc import Iterator

from pylexgen.check.code.piece import File, Piece
from pylexgen.check.finding import warning
from pylexgen.diagnostics import Diagnostic
from pylexgen.spec.extents import mask_python
from pylexgen.spec.model import INITIAL, PatternRule
from pylexgen.spec.unit import outcomes
from pylexgen.spec.vocabulary import MODULE_NAMES, STATEMENT_WORDS, VARIABLES, VOCABULARY

_NAMES_THE_END = re.compile(r"EO[FIS]|END_?(OF|FILE|MARK|INPUT)|STOP|DONE|QUIT|YY_NULL", re.IGNORECASE)
_MEANS_SKIP = frozenset({"ignore", "discard", "Skip"})
_VALUE_AND_TYPE = "assign the value to yylval, and return only the type"


def bare_names(file: File) -> Iterator[Diagnostic]:
    """An action that is only a name gives a token of that name, unless the name is ``ECHO`` or ``REJECT``."""
    spec = file.spec
    given = {name for action in spec.actions for name in action.types}
    for rule in (*spec.rules, *spec.end_rules) if spec.outline.separator else ():
        span = rule.action.span
        name = mask_python(span.text).strip("%{}; \t\n")
        if name in STATEMENT_WORDS & rule.action.words:
            is_keyword = rule.span.text.strip('"').upper() == name and not spec.echoes
            if is_keyword or name in set(spec.tokens) - given:
                message = f"{name} alone is lex's {name}, and gives no token"
                yield warning(span, "odd-token", message, f"for the token, write: return {name}")
        elif "\0" in rule.action.types and r"'\0'" in span.text:
            yield warning(span, "odd-token", r"'\0' is a token's type here, not C's 0", "to end the scan, return 0")
        elif rule.action.types == (name,) and (advice := _instead_of_bare(file, name)):
            yield warning(span, "odd-token", f'a name alone gives a token of that name, so this gives "{name}"', advice)


def _instead_of_bare(file: File, name: str) -> str | None:
    value = file.constants.get(name)
    if isinstance(value, ast.FunctionDef) or name in VOCABULARY - VARIABLES - {"BEGIN"}:
        return f"to call the function, write: {name}(...)"
    if name == INITIAL:
        return f"to enter the start condition, write: BEGIN({name})"
    if name in _MEANS_SKIP:
        return "to drop the match, write skip"
    if name in VARIABLES or name == "YY_NULL" or (isinstance(value, ast.Constant) and value.value != name):
        return f"for what {name} holds, write: return {name}"
    return None


def findings(file: File, piece: Piece) -> Iterator[Diagnostic]:
    for node in piece.scope.nodes if piece.action else ():
        if isinstance(node, ast.Return) and node.value:
            for value in outcomes(node.value):
                if any(isinstance(rule, PatternRule) for rule in piece.rules):
                    yield from _zero(file, piece, value)
                yield from _no_type(file, piece, value)


def _zero(file: File, piece: Piece, value: ast.expr) -> Iterator[Diagnostic]:
    advice = "number the tokens from 1, or use their names; to end the scan, call yyterminate()"
    match value:
        case ast.Name() | ast.Attribute() if _is_zero(file.value(value)):
            if not _NAMES_THE_END.search(name := piece.shown(value)):
                yield piece.warning(value, "zero-token", f"{name} is 0, and returning 0 ends the scan", advice)
        case ast.Subscript(value=table) | ast.Call(func=ast.Attribute(value=table, attr="get")):
            entries = file.value(table)
            if isinstance(entries, ast.Dict) and any(_is_zero(file.value(entry)) for entry in entries.values):
                message = f"{piece.shown(table)} holds a 0, and returning 0 ends the scan"
                yield piece.warning(value, "zero-token", message, advice)
        case ast.Call(func=ast.Attribute(attr="index" | "find")):
            yield piece.warning(value, "zero-token", "the first index is 0, and returning 0 ends the scan", advice)
        case ast.Call(func=ast.Name(id="int" | "float"), args=[text, *_]) if piece.word(text) == "yytext":
            message = "what an action returns is the token's type, not its value, and a 0 ends the scan"
            yield piece.warning(value, "zero-token", message, _VALUE_AND_TYPE)


def _is_zero(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) is int and node.value == 0


def _no_type(file: File, piece: Piece, value: ast.expr) -> Iterator[Diagnostic]:
    program, text = file.spec.program, piece.shown(value)
    own = program.names | piece.scope.defined.keys() | {*(piece.action.types if piece.action else ())}
    match value:
        case ast.Tuple() | ast.List() | ast.Dict():
            yield piece.warning(value, "odd-token", f"all of {text} becomes the token's type", _VALUE_AND_TYPE)
        case ast.Call(func=ast.Name(id="Token")) if "Token" not in own:
            yield piece.warning(
                value, "odd-token", "the scan makes the Token; an action gives its type", _VALUE_AND_TYPE
            )
        case ast.Attribute(value=ast.Name(id="Token" | "TOKENS" as owner), attr=name) if owner not in own:
            yield piece.warning(value, "odd-token", f"{owner} has no {name}", f"write: return {name}")
        case ast.Constant(value=bool()):
            yield piece.warning(value, "odd-token", f"this makes {text} the token's type", _VALUE_AND_TYPE)
        case ast.Name(id=name) if name not in piece.scope.defined:
            is_ours = name in MODULE_NAMES or hasattr(builtins, name) or name in piece.words - VARIABLES
            is_code = isinstance(file.value(value), ast.FunctionDef | ast.Import)
            if is_code or (is_ours and name not in own and name not in program.constants and not program.imports_all):
                message = f"{name} is a function, class or module, and this makes it the token's type"
                yield piece.warning(value, "odd-token", message, f'for a token of that name, write: return "{name}"')
