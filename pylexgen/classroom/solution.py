"""An expression for an automaton, with its working."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pylexgen.classroom.records import Record, automaton_record
from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS, Figure, Formulas
from pylexgen.classroom.rendering.console import as_text
from pylexgen.classroom.rendering.diagrams import automaton_picture
from pylexgen.classroom.rendering.latex import as_latex
from pylexgen.classroom.rendering.step import Step, as_html
from pylexgen.classroom.rendering.tables import LEGEND, transition_table
from pylexgen.classroom.report import report
from pylexgen.classroom.steps.arden import arden_steps
from pylexgen.classroom.steps.elimination import elimination_steps, path_steps
from pylexgen.classroom.theory.algebra import NOTHING
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.choices import choose, choose_suffix
from pylexgen.classroom.theory.elimination import Network
from pylexgen.classroom.theory.notation import TEXTBOOK
from pylexgen.files import StrPath, write_atomically
from pylexgen.limits import TooLarge

METHODS: dict[str, Callable[[Network, Sequence[str], int], Iterator[Step]]] = {
    "arden": partial(arden_steps, on_left=False),
    "arden-left": partial(arden_steps, on_left=True),
    "elimination": elimination_steps,
    "paths": path_steps,
}
SUFFIXES = (".html", ".tex")

_MOST_STATES, _MOST_STATES_FOR_PATHS = 100, 30


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """``expression`` is in textbook notation. ``str()`` gives the steps, then the expression on a line alone."""

    expression: str
    steps: tuple[Step, ...]
    _automaton: FiniteAutomaton
    _method: str
    _order: Sequence[str]

    def __str__(self) -> str:
        return f"{as_text(self.steps)}\n\n{self.expression}"

    def __repr__(self) -> str:
        return f"<Solution: {self.expression}>"

    def _repr_html_(self) -> str:
        return as_html(self._with_the_result)

    def to_dict(self) -> Record:
        """What ``--json`` prints."""
        return {
            "expression": self.expression,
            "method": self._method,
            "order": list(self._order),
            "automaton": automaton_record(self._automaton),
            "steps": [{"title": step.title, "text": str(step)} for step in self._with_the_result],
        }

    def save(self, path: StrPath, *, spare: StrPath | None = None) -> None:
        """Write the steps as a page (``.html``) or as LaTeX (``.tex``), unless over ``spare``. Raises ``OSError``."""
        title, steps = Path(self._automaton.place.source.name).name, self._with_the_result
        is_page = choose_suffix(path, SUFFIXES) == ".html"
        write_atomically(path, report(title, steps) if is_page else as_latex(title, steps, textbook=True), spare=spare)

    @property
    def _with_the_result(self) -> list[Step]:
        *steps, last = self.steps
        return [*steps, Step(last.title, [*last.blocks, Formulas([self.expression])])]


def solve(automaton: FiniteAutomaton, method: str, order: Sequence[str] = (), rows: int = DEFAULT_ROWS) -> Solution:
    """``order`` names the states to take first. Raises ``BadChoice``, and ``SpecError`` if it is too large."""
    working = METHODS[choose("method", method, METHODS)]
    first = list(dict.fromkeys(choose("state", state, automaton.number) for state in order))
    try:
        if len(automaton.states) > (_MOST_STATES_FOR_PATHS if method == "paths" else _MOST_STATES):
            problem = f"{len(automaton.states):,} states are too many to show each step"
            raise TooLarge(problem, f"the limit is {_MOST_STATES}, and {_MOST_STATES_FOR_PATHS} by paths")
        network = Network(automaton)
        figure = Figure(lambda: automaton_picture(automaton), "The automaton")
        steps = [Step("The automaton", [LEGEND, transition_table(automaton, rows), figure])]
        steps += working(network, first, rows)
    except TooLarge as error:
        raise error.at(automaton.place) from None
    remark = ["No final state can be reached, so the language is empty."] * (network.result is NOTHING)
    expression = TEXTBOOK.write(network.result, most=None)
    return Solution(expression, (*steps, Step("The expression", remark)), automaton, method, network.removed)
