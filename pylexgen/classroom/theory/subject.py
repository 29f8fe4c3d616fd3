"""What is being explained, as far as every kind has it: a subset DFA, its minimization, and names for their states."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from string import ascii_uppercase

from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.automata.minimize import Minimization
from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.classroom.theory.notation import Notation, listing
from pylexgen.regex.charset import CharSet
from pylexgen.regex.guard import AT_LAST_NEWLINE

_MOST_STATES_IN_ALL_ROUNDS = 1_000_000

Partition = list[list[int]]


@dataclass(frozen=True)
class Start:
    """An initial state of the subset DFA, what begins there, and the expressions that are tried from it."""

    state: int
    label: str = ""
    expressions: tuple[int, ...] = (0,)


@dataclass(frozen=True, eq=False, kw_only=True)
class Subject:
    title: str
    notation: Notation
    subset_dfa: Dfa
    minimization: Minimization
    letters: Sequence[CharSet]
    """All that is read anywhere."""
    starts: Sequence[Start]
    captions: Sequence[str] = ("",)
    """What each expression is called in a picture."""

    @cached_property
    def classes(self) -> dict[int, CharSet]:
        """The classes of the subset DFA's alphabet that are read anywhere."""
        read = CharSet.union(set(self.letters))
        return {i: chars for i, chars in enumerate(self.subset_dfa.alphabet.classes) if chars and chars.lowest in read}

    @cached_property
    def dfa_names(self) -> Sequence[str]:
        """A, B, C..., after ∅ for the dead state."""
        return list(map(subset_name, range(len(self.subset_dfa.moves))))

    @cached_property
    def minimal_names(self) -> Sequence[str]:
        """1, 2, 3..., after ∅ for the dead state."""
        return ["∅", *map(str, range(1, len(self.minimization.dfa.moves)))]

    def merged_name(self, state: int) -> str:
        """The name of the minimal state that a state of the subset DFA became."""
        return self.minimal_names[self.minimization.state_of[state]]

    @cached_property
    def dfa(self) -> FiniteAutomaton:
        return self._view(self.subset_dfa, self.dfa_names, [start.state for start in self.starts])

    @cached_property
    def minimal(self) -> FiniteAutomaton:
        entries = [self.minimization.state_of[start.state] for start in self.starts]
        return self._view(self.minimization.dfa, self.minimal_names, entries)

    def entrances(self, states: Sequence[str]) -> dict[str, str]:
        """The label of each start, given the state that stands for it."""
        labels = defaultdict(list)
        for start, state in zip(self.starts, states, strict=True) if len(self.starts) > 1 else ():
            labels[state].append(start.label)
        return {state: ", ".join(found) for state, found in labels.items()}

    def rounds(self) -> Iterator[Partition]:
        """Moore's partitions. As in a course, the dead state takes part only if a letter in use leads to it."""
        has_dead = any(row[letter] == DEAD for row in self.subset_dfa.moves[1:] for letter in self.classes)
        for partition, _ in groupby(
            sorted(filter(None, ([state for state in block if has_dead or state != DEAD] for block in blocks)))
            for blocks in self.minimization.rounds()
        ):
            yield partition

    @property
    def most_rounds(self) -> int:
        """As many as are worth listing."""
        return max(_MOST_STATES_IN_ALL_ROUNDS // len(self.subset_dfa.moves), 1)

    def _view(self, dfa: Dfa, names: Sequence[str], entries: Sequence[int]) -> FiniteAutomaton:
        """A state that accepts only before some characters is final too, and its caption ends in ``?``."""
        rows = dict(zip(names, dfa.moves, strict=True))
        newline, last_newline = dfa.alphabet.class_of(ord("\n")), dfa.final_newline
        if self.notation.textbook:  # a course counts one transition for each letter, also where two behave alike
            letters = [(chars, dfa.alphabet.class_of(chars.lowest)) for chars in self.classes.values()]
        else:
            letters = [(chars, index) for index, chars in enumerate(dfa.alphabet.classes) if chars]

        def moves(state: str) -> list[Move]:
            row = rows[state]
            found: list[Move] = [(chars, names[row[index]]) for chars, index in letters if row[index] != DEAD]
            if last_newline is not None and row[last_newline] not in (DEAD, row[newline]):
                found.append((AT_LAST_NEWLINE, names[row[last_newline]]))
            return found

        winners = {name: self.captions[found[0]] for name, found in zip(names, dfa.accepts, strict=True) if found}
        for state, row in dfa.guarded.items():
            possible = dict.fromkeys(self.captions[found[0]] for found in row if found)
            winners[names[state]] = listing(possible, 2, " or ") + "?"
        initial = tuple(dict.fromkeys(names[state] for state in entries if state != DEAD))
        entrances = self.entrances([names[state] for state in entries])
        return FiniteAutomaton(tuple(names[1:]), initial, frozenset(winners), moves, self.notation, entrances, winners)


def subset_name(state: int) -> str:
    """A to Z, then AA, AB...; the dead state is ∅."""
    name = ""
    while state:
        state, digit = divmod(state - 1, len(ascii_uppercase))
        name = ascii_uppercase[digit] + name
    return name or "∅"
