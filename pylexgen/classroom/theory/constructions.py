"""The automaton that the subset construction starts from: one that was given, or one of four built from patterns."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.derivatives import Derivatives, derivatives
from pylexgen.classroom.theory.given import Given
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.classroom.theory.subject import Subject
from pylexgen.classroom.theory.thompson import Thompson, thompson
from pylexgen.limits import TooLarge

METHODS = ("glushkov", "thompson", "brzozowski", "antimirov")
MOST_TRANSITIONS = 50_000
"""Past this, an automaton is counted and its first rows are shown, but it is not searched or copied."""


@dataclass(frozen=True, eq=False)
class Construction:
    subject: Subject
    automaton: FiniteAutomaton
    owner: str = ""
    """Whose construction it is; nobody's for an automaton that was given."""
    members: Callable[[int], list[str]] | None = None
    """Its states behind a state of the subset DFA, if that DFA comes from it."""
    is_exact: bool = True
    """Its arrows tell everything: there is no guard and no order of preference."""

    @property
    def name(self) -> str:
        return f"{self.owner}'s automaton" if self.owner else "the automaton"

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:]

    def run(self, word: str, start: int | None = None) -> Iterator[tuple[list[str], int]]:
        """Before a word and after each letter: its own states, and the state of the subset DFA.

        ``start`` is one of that DFA's initial states, if it has several.
        """
        dfa = self.subject.subset_dfa
        states = accumulate(word, dfa.step, initial=dfa.entries[0] if start is None else start)
        if self.members:
            return ((self.members(state), state) for state in states)
        return zip(self.automaton.run(word), states, strict=True)


def as_given(subject: Given) -> Construction:
    return Construction(subject, subject.automaton, members=lambda state: list(subject.members[state]))


class Constructions:
    """The four, each built when it is first asked for. That raises ``TooLarge`` if it is too large to show."""

    def __init__(self, subject: Patterns) -> None:
        self.subject = subject
        self._derived: dict[str, Derivatives] = {}

    @cached_property
    def thompson(self) -> Thompson:
        return thompson(self.subject)

    def derived(self, method: str) -> Derivatives:
        if method not in self._derived:
            self._derived[method] = derivatives(self.subject, partial=method == "antimirov")
        return self._derived[method]

    def by(self, method: str) -> Construction:
        subject, is_exact = self.subject, not self.subject.refinements
        members = None
        if method == "glushkov":
            automaton, members = subject.glushkov, self._positions
        elif method == "thompson":
            automaton, members = self.thompson.automaton, self._closure if is_exact else None
        else:
            automaton = self.derived(method).automaton
        return Construction(subject, automaton, method.title(), members, is_exact)

    @cached_property
    def everything(self) -> dict[str, FiniteAutomaton | None]:
        """Each method's automaton, or ``None`` if it is too large; then the two DFAs."""
        found: dict[str, FiniteAutomaton | None] = {}
        for method in METHODS:
            try:
                found[method] = self.by(method).automaton
            except TooLarge:
                found[method] = None
        return found | {"dfa": self.subject.dfa, "minimal": self.subject.minimal}

    def _positions(self, state: int) -> list[str]:
        positions = self.subject.stages.subsets.positions[state]
        return self._initial(self.subject.glushkov, state) if positions == (0,) else list(map(str, positions))

    def _closure(self, state: int) -> list[str]:
        positions, built = self.subject.stages.subsets.positions[state], self.thompson
        return self._initial(built.automaton, state) if positions == (0,) else built.closure_of(positions)

    def _initial(self, automaton: FiniteAutomaton, state: int) -> list[str]:
        return automaton.closure([automaton.initial[[start.state for start in self.subject.starts].index(state)]])
