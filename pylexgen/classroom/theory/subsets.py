"""The subset construction on an automaton that was given, with its ε-transitions and its own names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from pylexgen.automata.alphabet import partition
from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.automata.minimize import minimize
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.limits import Limits, TooLarge

# What looking at one state or transition costs, in the units of ``Limits.max_work``.
_STEP = 2


@dataclass(frozen=True, eq=False)
class StateSets:
    """A DFA, with the states of the given automaton behind each of its own. The dead state has none."""

    dfa: Dfa
    members: Sequence[tuple[str, ...]]


def determinize(automaton: FiniteAutomaton, limits: Limits) -> StateSets:
    """Build every set of states that some word leads to. Raises ``SpecError`` past a limit.

    Invariant: after a word, the DFA's state is the set of states that the automaton could be in, closed
    under ε-transitions. n states can give 2ⁿ sets.
    """
    alphabet = partition(automaton.letters, automaton.notation.universe)
    classes = {chars: alphabet.classes_in(chars & alphabet.universe) for chars in automaton.letters}
    start = tuple(automaton.closure(automaton.initial))
    members = list(dict.fromkeys([(), start]))
    numbers = {states: number for number, states in enumerate(members)}
    moves = []
    work = 0
    for states in members:
        reached: defaultdict[int, list[str]] = defaultdict(list)
        for chars, target in (move for state in states for move in automaton.moves(state)):
            for letter in classes[chars] if chars else ():
                reached[letter].append(target)
        row = [DEAD] * len(alphabet.classes)
        for letter in sorted(reached):
            closed = tuple(automaton.closure(reached[letter]))
            row[letter] = numbers.setdefault(closed, len(members))
            if row[letter] == len(members):
                members.append(closed)
            work += _STEP * sum(1 + len(automaton.moves(state)) for state in closed)
        moves.append(tuple(row))
        work += len(row)
        if len(members) - 1 > limits.max_states or work > limits.max_work:
            problem = f"the subset construction grows past {min(len(members) - 1, limits.max_states):,} states"
            raise TooLarge(problem, "a DFA can be exponentially larger; raise --max-states").at(automaton.place)
    accepts = [() if automaton.final.isdisjoint(states) else (0,) for states in members]
    return StateSets(Dfa(alphabet, moves, accepts, (numbers[start],)), members)


def minimal_dfa(automaton: FiniteAutomaton, limits: Limits) -> Dfa:
    """The minimal DFA of its language, in the generator's form. Raises ``SpecError`` past a limit."""
    dfa = determinize(automaton, limits).dfa
    return minimize(dfa, dfa.accepts).dfa
