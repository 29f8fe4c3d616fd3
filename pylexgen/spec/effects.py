"""Sums up what a Python action does, as far as that can be told without running it."""

from __future__ import annotations

import ast

from pylexgen.diagnostics import Span
from pylexgen.spec.model import Action, Change, Effect
from pylexgen.spec.unit import Unit, Variables, outcomes
from pylexgen.spec.vocabulary import INTERRUPTING, STEERING


def summarize(span: Span, unit: Unit, variables: Variables, reach: frozenset[str]) -> Action:
    """An action that only gives a fixed token, or nothing, needs no code."""
    may_call = any(name.id in variables.shared or name.id == "yyextra" for name in unit.scope.reads)
    unknown = unit.words & INTERRUPTING or (may_call and reach & (INTERRUPTING | STEERING))
    effect = None if unknown else _effect(unit)
    if effect and effect.pure and not effect.changes:
        return Action.plain(span, effect.token)
    returns = [node.value for node in unit.scope.nodes if isinstance(node, ast.Return) and node.value]
    returned = [node for value in returns for node in outcomes(value)]
    stops = [node for node in returned if node in unit.zeros or (isinstance(node, ast.Constant) and node.value == 0)]
    nothing = [node for node in returned if isinstance(node, ast.Constant) and node.value is None]
    tokens = [node for node in returned if node not in stops + nothing]
    emits = "yyemit" in unit.words or (may_call and "yyemit" in reach)
    return Action(
        span,
        effect,
        unit.finish(variables),
        frozenset(unit.words),
        tuple(dict.fromkeys(unit.types)),
        yields=emits or bool(tokens),
        computes_type=emits or any(_fixed_type(unit, node) is None for node in tokens),
        may_stop=bool(stops),
        reach=reach,
    )


def _fixed_type(unit: Unit, node: ast.expr) -> str | None:
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return node.value or None  # in the generated tables, "" has another meaning
    return unit.literals.get(node)


def _effect(unit: Unit) -> Effect | None:
    changes: list[Change] = []
    body = unit.snippet.tree.body
    pure = not any(isinstance(statement, ast.Return) for statement in body[:-1])  # check is to see what never runs
    for statement in body:
        match statement:
            case ast.Pass():
                pass
            case ast.Return(value=None | ast.Constant(value=None)):
                break
            case ast.Return(value=ast.expr() as value):
                token = _fixed_type(unit, value)
                return None if token is None else Effect(token, tuple(changes), pure)
            case ast.Expr(value=ast.Call(func=ast.Name(id=word), args=args, keywords=[])) if (
                word in STEERING & unit.words
                and len(args) == (word != "yy_pop_state")
                and all(node in unit.literals for node in args)
            ):
                changes.append(Change(word, unit.literals[args[0]] if args else None))
            case _ if any(isinstance(n, ast.Return) or getattr(n, "id", "") in STEERING for n in ast.walk(statement)):
                return None
            case _:
                pure = False
    return Effect(None, tuple(changes), pure)
