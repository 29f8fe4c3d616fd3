"""The constructions of a formal-languages course, step by step. Results show themselves in a notebook."""

from __future__ import annotations

from collections.abc import Iterable

from pylexgen.classroom.automaton import Automaton
from pylexgen.classroom.explanation import Explanation
from pylexgen.classroom.reading import parse_automaton
from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.steps.inverse import Solution, solve
from pylexgen.classroom.theory.subject import expression_subject, rules_subject
from pylexgen.diagnostics import Source
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

__all__ = ["Automaton", "Explanation", "Solution", "Step", "explain", "explain_rules", "read_automaton", "to_regex"]


def explain(
    expression: str, *, textbook: bool = False, method: str = "glushkov", rows: int = DEFAULT_ROWS
) -> Explanation:
    """The steps for one expression, in lex's syntax or a course's. Raises ``SpecError``."""
    return Explanation(expression_subject(expression, textbook, Options()), method, rows)


def explain_rules(
    rules: str,
    *,
    only: Iterable[int | str] = (),
    condition: str | None = None,
    method: str = "glushkov",
    rows: int = DEFAULT_ROWS,
) -> Explanation:
    """The steps for the text of a rule file, none of whose code is run. Raises ``SpecError``.

    ``only`` keeps some rules, by number, token or pattern, and ``condition`` those of one start condition.
    """
    spec = read_spec(Source.of(rules, "<rules>"), Options())
    return Explanation(rules_subject(spec, _names(only), condition), method, rows)


def read_automaton(text: str) -> Automaton:
    """The automaton that the text of an automaton file describes. Raises ``SpecError``."""
    return Automaton.of(parse_automaton(Source.of(text, "<automaton>")))


def to_regex(automaton: Automaton, *, method: str = "arden", order: Iterable[int | str] = ()) -> Solution:
    """An expression for an automaton's language, by ``arden``, ``elimination`` or ``paths``. Raises ``SpecError``.

    ``order`` names the states to take first.
    """
    return solve(automaton, Source(repr(automaton), ""), method, _names(order))


def _names(chosen: Iterable[int | str]) -> list[str]:
    return [chosen] if isinstance(chosen, str) else [str(name) for name in chosen]
