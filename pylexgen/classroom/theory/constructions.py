"""The four ways from an expression to an automaton, each built when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.derivatives import Derivatives, derivatives
from pylexgen.classroom.theory.subject import Subject
from pylexgen.classroom.theory.thompson import Thompson, thompson
from pylexgen.limits import TooLarge

METHODS = ("glushkov", "thompson", "brzozowski", "antimirov")
MOST_TRANSITIONS = 50_000
"""Past this, an automaton is counted and its first rows are shown, but it is not searched or copied."""


class Constructions:
    """Whatever builds an automaton raises ``TooLarge`` if it is too large to show."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._derived: dict[str, Derivatives] = {}

    @cached_property
    def thompson(self) -> Thompson:
        return thompson(self.subject)

    def derived(self, method: str) -> Derivatives:
        if method not in self._derived:
            self._derived[method] = derivatives(self.subject, partial=method == "antimirov")
        return self._derived[method]

    def automaton(self, method: str) -> FiniteAutomaton:
        if method == "glushkov":
            return self.subject.glushkov
        return self.thompson.automaton if method == "thompson" else self.derived(method).automaton

    @cached_property
    def everything(self) -> dict[str, FiniteAutomaton | None]:
        """Each method's automaton, or ``None`` if it is too large; then the two DFAs."""
        found: dict[str, FiniteAutomaton | None] = {}
        for method in METHODS:
            try:
                found[method] = self.automaton(method)
            except TooLarge:
                found[method] = None
        return found | {"dfa": self.subject.dfa, "minimal": self.subject.minimal}

    def members(self, state: int, method: str) -> list[str]:
        """The states of Glushkov's or Thompson's automaton that a state of the subset DFA stands for."""
        subject = self.subject
        positions = subject.stages.subsets.positions[state]
        if positions != (0,):
            return self.thompson.closure_of(positions) if method == "thompson" else list(map(str, positions))
        automaton = self.automaton(method)
        return automaton.closure([automaton.initial[[start.state for start in subject.starts].index(state)]])

    def run(self, word: str, method: str) -> Iterator[tuple[list[str], int]]:
        """Before a word and after each letter: the states of a method's automaton, and of the subset DFA."""
        dfa = self.subject.stages.subsets.dfa
        states = accumulate(word, dfa.step, initial=dfa.entries[0])
        if method in ("glushkov", "thompson"):
            return ((self.members(state, method), state) for state in states)
        return zip(self.automaton(method).run(word), states, strict=True)
