"""From an automaton to an expression by equations, which Arden's lemma solves.

Solving for an unknown and putting the result into the other equations is the removal of its state. The
arrows that leave a state give its equation in the form X = KX + L, and those that enter it in X = XK + L.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from pylexgen.classroom.rendering.blocks import Block, Formulas, formulas
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.theory.algebra import EPSILON, is_nullable
from pylexgen.classroom.theory.elimination import END, START, Network, Row
from pylexgen.classroom.theory.notation import TEXTBOOK, listing
from pylexgen.regex.tree import Expr, Union

T = TypeVar("T", str, Expr)

_MOST_TERMS = 12
_IS_UNKNOWN = re.compile(r"X[0-9₀-₉_]+'*|[A-JM-WYZ][0-9₀-₉_]*'*")


def arden_steps(network: Network, first: Sequence[str], rows: int, on_left: bool) -> Iterator[Step]:
    """``on_left`` says on which side of its coefficient an unknown stands."""
    system = _System(network, on_left, rows)
    form, solution = ("X·K + L", "L·K*") if on_left else ("K·X + L", "K*·L")
    meaning = "from an initial state to it" if on_left else "from it to a final state"
    yield Step(
        "The equations",
        [
            f"Each state has an unknown: the set of words that lead {meaning}. X is the automaton's language.",
            system.equations([system.whole, *network.inner_states]),
            f"Arden's lemma: if ε is not in K, then X = {form} has the single solution X = {solution}.",
        ],
    )
    automaton = network.automaton
    for state in network.turns(first, late=automaton.final if on_left else automaton.initial):
        yield system.solve(state)


class _System:
    def __init__(self, network: Network, on_left: bool, rows: int) -> None:
        self._network, self._on_left, self._rows = network, on_left, rows
        self.whole, self._constant = (END, START) if on_left else (START, END)
        self._keeps_names = all(map(_IS_UNKNOWN.fullmatch, network.automaton.states))

    def solve(self, state: str) -> Step:
        algebra, unknown = self._network.algebra, self._unknown(state)
        blocks: list[Block] = [self.equations([state])]
        removal = self._network.remove(state)
        others, users = (removal.into, removal.out) if self._on_left else (removal.out, removal.into)
        if removal.loop is not None:
            loop, star = TEXTBOOK.write(removal.loop), algebra.star(removal.loop)
            solved = {other: algebra.then(*self._ordered(star, label)) for other, label in others.items()}
            rest = self._side(others)
            is_sum = len(others) > 1 or isinstance(others.get(self._constant), Union)
            factors = self._ordered(f"{TEXTBOOK.factor(removal.loop, starred=True)}*", f"({rest})" if is_sum else rest)
            sides = dict.fromkeys([unknown, "·".join(factors), self._side(solved)])
            check = (
                "ε is in K, so there are several solutions. The automaton's language is the least of them:"
                if is_nullable(removal.loop)
                else "ε is not in K, so Arden's lemma gives the single solution:"
            )
            blocks += [f"Here K = {loop} and L = {rest}. {check}", Formulas([" = ".join(sides)])]
        blocks += ["Put this where it is used:", self.equations(users)] if users else ["No other equation uses it."]
        return Step(f"Solve for {unknown}", blocks)

    def equations(self, states: Iterable[str]) -> Formulas:
        row = self._network.column if self._on_left else self._network.rows.__getitem__
        return formulas((f"{self._unknown(state)} = {self._side(row(state))}" for state in states), self._rows)

    def _side(self, row: Row) -> str:
        def term(state: str) -> str:
            if state == self._constant:
                return TEXTBOOK.write(row[state])
            if row[state] is EPSILON:
                return self._unknown(state)
            return "·".join(self._ordered(TEXTBOOK.factor(row[state]), self._unknown(state)))

        states = self._network.automaton.in_order(row.keys() - {self._constant})
        return listing(states + [self._constant] * (self._constant in row), _MOST_TERMS, " + ", term) or "∅"

    def _ordered(self, coefficient: T, rest: T) -> tuple[T, T]:
        return (rest, coefficient) if self._on_left else (coefficient, rest)

    def _unknown(self, state: str) -> str:
        if state == self.whole:
            return "X"
        return state if self._keeps_names else f"X{state}" if state.isdecimal() else f"X({state})"
