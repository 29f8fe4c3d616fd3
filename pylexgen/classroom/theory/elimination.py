"""From an automaton back to an expression: a graph whose arrows carry expressions, and what is done to it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from pylexgen.classroom.theory.algebra import EPSILON, NOTHING
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.simplifier import Simplifier
from pylexgen.limits import TooLarge
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Expr

_MOST_LETTERS_ON_AN_ARROW = 256
_MOST_LETTERS = 50_000
_BUDGET = 8_000_000
_TOO_LONG = (
    "the expression for this automaton grows too long to be of use",
    "an expression can be exponentially longer than its automaton; try another --order or --method",
)

START, END = " start", " end"
"""The two states that normalization adds. No name that is read from a file begins with a blank."""

Row = dict[str, Expr]
Paths = Mapping[tuple[str, str], Expr]


@dataclass(frozen=True, eq=False)
class Removal:
    """The arrows that a state had when it was removed."""

    into: Row
    loop: Expr | None
    out: Row


class Network:
    """``START`` leads by ε to each initial state, and each final state to ``END``. Raises ``TooLarge``."""

    def __init__(self, automaton: FiniteAutomaton) -> None:
        self.automaton, self.algebra = automaton, Simplifier(_BUDGET, TooLarge(*_TOO_LONG))
        self.start, self.end = START, END
        self.rows: dict[str, Row] = {START: dict.fromkeys(automaton.initial, EPSILON)}
        self.removed: list[str] = []
        for state in automaton.states:
            row = self.rows[state] = {}
            for chars, target in automaton.arrows(state):
                row[target] = self.algebra.either([row.get(target, NOTHING), *self._letters(chars)])
            if state in automaton.final:
                row[END] = EPSILON

    @property
    def result(self) -> Expr:
        return self.rows[self.start].get(self.end, NOTHING)

    @property
    def inner_states(self) -> list[str]:
        return [state for state in self.rows if state not in (self.start, self.end)]

    def column(self, state: str) -> Row:
        """The arrows into a state, by their sources."""
        return {source: row[state] for source, row in self.rows.items() if state in row}

    def drop_needless_ends(self) -> None:
        """A lone initial state that no arrow enters can be the start itself, and likewise a final state the end."""
        initial, final = self.automaton.initial, list(self.automaton.final)
        if len(initial) == 1 and list(self.column(initial[0])) == [START]:
            self.start = initial[0]
            del self.rows[START]
        if len(final) == 1 and list(self.rows[final[0]]) == [END] and final[0] != self.start:
            self.end = final[0]
            del self.rows[self.end]

    def turns(self, first: Sequence[str], late: Iterable[str] = ()) -> Iterator[str]:
        """The states named, then always the one whose removal writes least; those in ``late`` last."""
        yield from (state for state in first if state not in (self.start, self.end))
        postponed = set(late)
        while remaining := self.inner_states[::-1]:
            yield min(remaining, key=lambda state: (state in postponed, self._weight(state)))

    def remove(self, state: str) -> Removal:
        """Replace each path through a state by one arrow.

        Invariant: the words read between any two remaining states stay the same. Removing all n states
        takes n³ operations, and each removal can make the labels four times as long.
        """
        algebra, out = self.algebra, self.rows.pop(state)
        removal = Removal(self.column(state), out.pop(state, None), out)
        star = algebra.star(removal.loop or NOTHING)
        onwards = {target: algebra.then(star, label) for target, label in out.items()}
        for source in removal.into:
            row = self.rows[source]
            way_in = row.pop(state)
            for target, label in onwards.items():
                row[target] = self.either([row.get(target, NOTHING), algebra.then(way_in, label)])
        self.removed.append(state)
        return removal

    def path_tables(self, states: Sequence[str]) -> Iterator[Paths]:
        """McNaughton and Yamada's tables, for k from 0 on.

        Invariant: R(k,i,j) is the words that lead from i to j and pass only the first k states on the way.
        There are n tables of n² entries, and an entry can be four times as long as one of the table before.
        """
        algebra = self.algebra
        paths = {
            (i, j): algebra.either([EPSILON if i == j else NOTHING, self.rows[i].get(j, NOTHING)])
            for i in states
            for j in states
        }
        yield paths
        for k in states:
            loop, old, paths = algebra.star(paths[k, k]), paths, {}
            for i, j in old:
                through = algebra.then(EPSILON if i == k else old[i, k], loop, EPSILON if j == k else old[k, j])
                paths[i, j] = self.either([through] if k in (i, j) else [old[i, j], through])
            self.removed.append(k)
            yield paths

    def either(self, parts: Iterable[Expr]) -> Expr:
        total = self.algebra.either(parts)
        if total.positions > _MOST_LETTERS:
            raise TooLarge(*_TOO_LONG)
        return total

    def _letters(self, chars: CharSet | None) -> list[Expr]:
        if chars is None:
            return [EPSILON]
        if len(chars) > _MOST_LETTERS_ON_AN_ARROW:
            raise TooLarge(f"one arrow reads {len(chars):,} letters", "the textbook notation has no classes")
        return [self.algebra.symbol(CharSet([(code, code)])) for code in chars]

    def _weight(self, state: str) -> int:
        """Delgado and Morais's estimate of how much removing a state adds to the labels."""
        into = [label.nodes for source, label in self.column(state).items() if source != state]
        out = [label.nodes for target, label in self.rows[state].items() if target != state]
        loop = self.rows[state].get(state, NOTHING).nodes
        return sum(into) * (len(out) - 1) + sum(out) * (len(into) - 1) + loop * (len(into) * len(out) - 1)
