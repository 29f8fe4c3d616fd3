"""The statements that mean something special, or nothing good, in a scan's code."""

from __future__ import annotations

import ast

from pylexgen.spec.unit import Unit, Variables
from pylexgen.spec.vocabulary import STATEMENT_WORDS, WORDS


def review_statements(unit: Unit, variables: Variables) -> None:
    """Adds edits and findings to a unit whose vocabulary is known."""
    for node in unit.nodes:
        match node:
            case ast.Expr(value=ast.Name(id=word)) if word in unit.words - variables.lex:
                if word in STATEMENT_WORDS:
                    unit.edits.append(unit.snippet.replace(node, f"{word}()"))
                else:
                    unit.report(node, f"{word} is never called", f"write {word}(...)")
            case ast.Nonlocal(names=names):
                unit.lent_words |= variables.lex.intersection(names)
    for node in unit.scope.nodes:
        _review(node, unit, variables)
    for name in unit.scope.reads:
        if name.id in unit.words and WORDS[name.id].waiting_form and name not in unit.waits:
            unit.lent_words.add(name.id)


def _review(node: ast.AST, unit: Unit, variables: Variables) -> None:
    is_action = unit.place is None
    match node:
        case ast.Yield() | ast.YieldFrom():
            unit.report(node, "an action cannot yield", "queue extra tokens with yyemit(type)")
        case ast.Return() if not is_action:
            unit.report(node, "only an action can return a token", "is this a rule? Remove its indentation")
        case ast.Global(names=names) if wrong := set(names) & (variables.lex | variables.scan - variables.module):
            unit.report(node, f"{min(wrong)} belongs to the scan", "assign it without global")
        case ast.Nonlocal(names=names) if not is_action or set(names) - variables.lex - variables.scan:
            unit.report(node, "no enclosing code defines this", "assign it without nonlocal")
        case ast.AnnAssign(target=ast.Name(id=name)) if name in variables.lex or (
            is_action and name in variables.shared
        ):
            unit.report(node, f"{name} is shared, so it cannot be annotated here")
        case ast.Call(func=ast.Name(id=name) as word) if is_action and name in unit.words:
            if (form := WORDS[name].waiting_form) and node not in unit.in_f_strings:
                unit.edits += [*unit.snippet.enclose(node, "(yield from ", ")"), unit.snippet.replace(word, form)]
                unit.waits.add(word)
