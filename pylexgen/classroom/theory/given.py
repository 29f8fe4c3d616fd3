"""An automaton that was given, as the subject of an explanation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from pylexgen.automata.minimize import minimize
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.subject import Start, Subject, subset_name
from pylexgen.classroom.theory.subsets import determinize
from pylexgen.limits import Limits


@dataclass(frozen=True, eq=False, kw_only=True)
class Given(Subject):
    automaton: FiniteAutomaton
    members: Sequence[tuple[str, ...]]
    """The automaton's states behind each state of the subset DFA."""

    @cached_property
    def keeps_names(self) -> bool:
        """Whether each set is one state, whose name the subset DFA then keeps."""
        return all(len(states) == 1 and states != ("∅",) for states in self.members[1:])

    @cached_property
    def dfa_names(self) -> Sequence[str]:
        if self.keeps_names:
            return ["∅", *(state for (state,) in self.members[1:])]
        return self._unlike_its_own([subset_name(state) for state in range(1, len(self.members))], "D")

    @cached_property
    def minimal_names(self) -> Sequence[str]:
        return self._unlike_its_own([str(state) for state in range(1, len(self.minimization.dfa.moves))], "M")

    def _unlike_its_own(self, names: list[str], prefix: str) -> list[str]:
        """The usual names, unless the automaton uses one of them; then D1, D2... or M1, M2..."""
        while not self.automaton.number.keys().isdisjoint(names):
            names = [f"{prefix}{number}" for number in range(1, len(names) + 1)]
            prefix += prefix[0]
        return ["∅", *names]


def automaton_subject(automaton: FiniteAutomaton, title: str, limits: Limits) -> Given:
    """Raises ``SpecError`` past a limit."""
    sets = determinize(automaton, limits)
    return Given(
        title=title,
        notation=automaton.notation,
        subset_dfa=sets.dfa,
        minimization=minimize(sets.dfa, sets.dfa.accepts),
        letters=automaton.letters,
        starts=[Start(sets.dfa.entries[0])],
        automaton=automaton,
        members=sets.members,
    )
