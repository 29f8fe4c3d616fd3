"""Uses of the vocabulary that cannot work."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from functools import cache
from inspect import Parameter, Signature

from pylexgen.check.code.piece import File, Piece
from pylexgen.diagnostics import Diagnostic, did_you_mean
from pylexgen.spec.model import PatternRule
from pylexgen.spec.vocabulary import INTERRUPTING, STEERING, VARIABLES, WORDS

_PRINTF_FIELD = re.compile(r"%-?[0-9.]*l?[dscfx]")
_FIELD = re.compile(r"\{yy(?:text|leng|lineno|column)\b[^{}]*\}")
_NOT_AT_THE_END = frozenset({"yymore", "yyless", "REJECT", "yygroup"})


def findings(file: File, piece: Piece) -> Iterator[Diagnostic]:
    for node in piece.nodes:
        if isinstance(node, ast.Call):
            yield from _call(file, piece, node)
        elif isinstance(node, ast.While):
            yield from _endless_reading(piece, node)
    for statement in piece.snippet.tree.body if any(isinstance(rule, PatternRule) for rule in piece.rules) else ():
        yield from _matches_again(piece, statement)


def _call(file: File, piece: Piece, call: ast.Call) -> Iterator[Diagnostic]:
    word = piece.called(call)
    name = word or getattr(call.func, "id", "")
    first = getattr(call.args[0], "value", None) if call.args else None
    is_printing = word == "yyerror" or (name == "print" and name not in file.spec.program.names)
    if is_printing and len(call.args) > 1 and isinstance(first, str) and _PRINTF_FIELD.search(first):
        yield piece.warning(call, "c-habit", f"{name} fills in no % fields", 'write an f-string, as in f"bad {yytext}"')
    elif is_printing and isinstance(first, str) and _FIELD.search(first):
        yield piece.warning(
            call.args[0], "wrong-call", "this is no f-string, so it shows the braces", "put an f before it"
        )
    elif word in ("yyless", "yyextend") and call.args and re.fullmatch(r"-\s*[1-9]\d*", piece.shown(call.args[0])):
        advice = "to give back the last character, write yyless(yyleng - 1)"
        yield piece.warning(call, "wrong-call", f"{word} takes no negative length", advice)
    elif word in VARIABLES - {"yyextra", "yylval"}:
        yield piece.warning(call, "wrong-call", f"{word} is a variable, not a function", "remove the parentheses")
    elif word and word not in VARIABLES and not _fits(word, call):
        message = f"this call does not fit {word}({WORDS[word].parameters})"
        yield piece.warning(call, "wrong-call", message, "to print other text, call print" if word == "ECHO" else None)
    elif word in _NOT_AT_THE_END and piece.action and not any(isinstance(rule, PatternRule) for rule in piece.rules):
        yield piece.warning(
            call,
            "wrong-call",
            f"{word} cannot work in an <<EOF>> rule: it has no match",
            "remove it",
        )
    elif word == "yygroup" and call.args and isinstance(call.args[0], ast.Constant):
        rules = piece.rules if piece.action else file.spec.rules
        groups = [group for rule in rules if isinstance(rule, PatternRule) for group in rule.pattern.groups]
        if first not in groups:
            message = f"no pattern {'of this action' if piece.action else 'in this file'} has a group named {first}"
            advice = did_you_mean(str(first), groups) or "name a group in the pattern, as in (?P<digits>[0-9]+)"
            yield piece.warning(call.args[0], "unknown-group", message, advice)
    elif word == "yy_pop_state" and "yy_push_state" not in file.spec.words and "BEGIN" in file.spec.words:
        message = "nothing calls yy_push_state, so there is no condition to go back to"
        yield piece.warning(call, "wrong-call", message, "enter the condition with yy_push_state, not BEGIN")


def _fits(word: str, call: ast.Call) -> bool:
    keywords = {keyword.arg: None for keyword in call.keywords if keyword.arg}
    if len(keywords) < len(call.keywords) or any(isinstance(argument, ast.Starred) for argument in call.args):
        return True
    try:
        _signature(word).bind(*call.args, **keywords)
    except TypeError:
        return False
    return True


@cache
def _signature(word: str) -> Signature:
    parameters = [parameter.partition("=") for parameter in WORDS[word].parameters.split(", ") if parameter]
    kind = Parameter.POSITIONAL_OR_KEYWORD
    return Signature([Parameter(name, kind, default=default or Parameter.empty) for name, _, default in parameters])


def _endless_reading(piece: Piece, loop: ast.While) -> Iterator[Diagnostic]:
    """``while input() != "x"``, with no other way out."""
    inside = [node for statement in loop.body for node in ast.walk(statement)]
    leaves = ast.Break | ast.Return | ast.Raise | ast.Assert
    if any(isinstance(node, leaves) or piece.called(node) in ("yyerror", "yyterminate") for node in inside):
        return
    read_into = {
        getattr(node.targets[0], "id", None)
        for node in inside
        if isinstance(node, ast.Assign) and piece.called(node.value) == "input"
    }
    match loop.test:
        case ast.Compare(left=left, ops=[ast.NotEq()], comparators=[ast.Constant(value=end)]) if end not in ("", b""):
            is_read = isinstance(left, ast.Name) and left.id in read_into
            if is_read or piece.called(left.value if isinstance(left, ast.NamedExpr) else left) == "input":
                message = 'at the end of the input, input() gives "" for ever, so this loop may never end'
                yield piece.warning(loop.test, "endless-loop", message, 'stop at "" too, or call yyextend(closer)')


def _matches_again(piece: Piece, statement: ast.stmt) -> Iterator[Diagnostic]:
    others = (piece.words - {"yyless"} | (piece.action.reach if piece.action else set())) & (STEERING | INTERRUPTING)
    match statement:
        case ast.Expr(value=ast.Call(args=[ast.Constant(value=0)]) as call) if piece.called(call) == "yyless":
            if not others and piece.action and not piece.action.may_stop and not piece.action.yields:
                message = "yyless(0) gives the whole match back, so this rule matches again and again"
                yield piece.warning(call, "endless-loop", message, "enter another start condition too")
