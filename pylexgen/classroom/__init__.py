"""The constructions of a formal-languages course, step by step. Results show themselves in a notebook.

Imports run one way through the rooms: ``theory``, then ``reading`` and ``rendering``, then ``steps``,
then the modules beside this one, which are what users hold.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from typing import ParamSpec, TypeVar

from pylexgen.classroom.automaton import Automaton
from pylexgen.classroom.comparison import Comparison, compare_subjects
from pylexgen.classroom.explanation import AutomatonExplanation, Explanation, ExpressionExplanation, LexerExplanation
from pylexgen.classroom.reading import parse_automaton
from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.solution import Solution, solve
from pylexgen.classroom.theory.choices import BadChoice
from pylexgen.classroom.theory.given import Given, automaton_subject
from pylexgen.classroom.theory.patterns import Patterns, expression_subject, rules_subject
from pylexgen.diagnostics import Source, SpecError
from pylexgen.files import StrPath, read_source
from pylexgen.limits import Limits
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

__all__ = [
    "Automaton",
    "Comparison",
    "Explanation",
    "Solution",
    "Step",
    "compare",
    "explain",
    "explain_rules",
    "load_automaton",
    "read_automaton",
    "to_regex",
]

_P = ParamSpec("_P")
_R = TypeVar("_R")


def _brief_faults(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """A typo is the caller's, so its traceback stops here, without the frames that found it."""

    @wraps(function)
    def checked(*arguments: _P.args, **options: _P.kwargs) -> _R:
        try:
            return function(*arguments, **options)
        except (SpecError, BadChoice) as error:
            raise error.with_traceback(None) from None

    return checked


@_brief_faults
def explain(
    expression: str | Automaton, *, textbook: bool = False, method: str = "glushkov", rows: int = DEFAULT_ROWS
) -> Explanation:
    """The steps for an automaton, or for one expression in lex's syntax or a course's. Raises ``SpecError``."""
    subject = _subject(expression, textbook)
    if isinstance(subject, Patterns):
        return ExpressionExplanation(subject, method, rows)
    if method != "glushkov":
        raise BadChoice("a method builds an automaton from an expression, and this is an automaton already")
    return AutomatonExplanation(subject, rows)


@_brief_faults
def explain_rules(
    rules: str,
    *,
    only: Iterable[int | str] = (),
    condition: str | None = None,
    method: str = "glushkov",
    rows: int = DEFAULT_ROWS,
    errors: str = "raise",
) -> Explanation:
    """The steps for the text of a rule file, none of whose code is run. Raises ``SpecError``.

    ``only`` keeps some rules, by number, token or pattern, and ``condition`` those of one start condition.
    With ``errors="token"`` a trace goes on past a character that no rule matches.
    """
    spec = read_spec(Source.of(rules, "<rules>"), Options())
    return LexerExplanation(rules_subject(spec, _names(only), condition), method, rows, errors)


@_brief_faults
def read_automaton(text: str) -> Automaton:
    """The automaton in a text: a list of transitions, JFLAP's XML or equations. Raises ``SpecError``."""
    return Automaton.of(parse_automaton(Source.of(text, "<automaton>")))


@_brief_faults
def load_automaton(path: StrPath) -> Automaton:
    """The automaton in a file. Raises ``SpecError`` and ``OSError``."""
    return Automaton.of(parse_automaton(read_source(path)))


@_brief_faults
def to_regex(automaton: Automaton, *, method: str = "arden", order: Iterable[int | str] = ()) -> Solution:
    """An expression for an automaton's language. Raises ``SpecError``.

    ``method`` is ``arden``, ``arden-left``, ``elimination`` or ``paths``. ``order`` names the states to take first.
    """
    if not isinstance(automaton, Automaton):
        raise TypeError(f"expected an Automaton, not {type(automaton).__name__}; see read_automaton")
    return solve(automaton, method, _names(order))


@_brief_faults
def compare(first: str | Automaton, second: str | Automaton, *, textbook: bool = False) -> Comparison:
    """Whether two automata or expressions have the same language. Raises ``SpecError``."""
    return compare_subjects(_subject(first, textbook), _subject(second, textbook))


def _subject(given: str | Automaton, textbook: bool) -> Patterns | Given:
    if isinstance(given, Automaton):
        return automaton_subject(given, given.place.source.name, Limits())
    if not isinstance(given, str):
        raise TypeError(f"expected an expression or an Automaton, not {type(given).__name__}; see load_automaton")
    return expression_subject(given, textbook, Options())


def _names(chosen: Iterable[int | str]) -> list[str]:
    return [chosen] if isinstance(chosen, str) else [str(name) for name in chosen]
