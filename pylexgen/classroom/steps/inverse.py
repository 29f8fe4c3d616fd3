"""From an automaton back to an expression, in the three ways that courses teach."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS, Block, Figure, Formulas, Table, formulas, table
from pylexgen.classroom.rendering.pictures import automaton_picture
from pylexgen.classroom.rendering.step import Step, as_html, as_text
from pylexgen.classroom.rendering.tables import LEGEND, transition_table
from pylexgen.classroom.theory.algebra import EPSILON, NOTHING, is_nullable
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.choices import choose
from pylexgen.classroom.theory.notation import TEXTBOOK, listing
from pylexgen.classroom.theory.simplifier import Simplifier
from pylexgen.diagnostics import Source
from pylexgen.limits import TooLarge
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Expr, Union

_MOST_STATES = {"arden": 100, "elimination": 100, "paths": 30}
_MOST_LETTERS_ON_AN_ARROW = 256
_MOST_LETTERS = 50_000
_BUDGET = 8_000_000
_WIDEST_MATRIX = 70
_MOST_TERMS = 12
_TOO_LONG = (
    "the expression for this automaton grows too long to be of use",
    "an expression can be exponentially longer than its automaton; try another --order or --method",
)

# The two states that normalization adds. No state of a file has a blank in its name.
_START, _END = " start", " end"
_Row = dict[str, Expr]


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """``expression`` is in textbook notation. ``str()`` gives the steps, then the expression on a line alone."""

    expression: str
    steps: tuple[Step, ...]

    def __str__(self) -> str:
        return f"{as_text(self.steps)}\n\n{self.expression}"

    def __repr__(self) -> str:
        return f"<Solution: {self.expression}>"

    def _repr_html_(self) -> str:
        *steps, last = self.steps
        return as_html([*steps, replace(last, blocks=[*last.blocks, Formulas([self.expression])])])


def solve(
    automaton: FiniteAutomaton, source: Source, method: str, order: Sequence[str] = (), rows: int = DEFAULT_ROWS
) -> Solution:
    """``order`` names the states to take first. Raises ``BadChoice``, and ``SpecError`` at ``source`` if too large."""
    try:
        return _solve(automaton, method, order, rows)
    except TooLarge as error:
        raise error.at(source.span(0)) from None


def _solve(automaton: FiniteAutomaton, method: str, order: Sequence[str], rows: int) -> Solution:
    derive = METHODS[choose("method", method, METHODS)]
    first = list(dict.fromkeys(choose("state", state, automaton.number) for state in order))
    if len(automaton.states) > _MOST_STATES[method]:
        problem = f"{len(automaton.states):,} states are too many to show each step"
        limits = ", ".join(f"{most} by {name}" for name, most in _MOST_STATES.items())
        raise TooLarge(problem, f"the limits are {limits}")
    work = _Work(automaton, Simplifier(_BUDGET, TooLarge(*_TOO_LONG)), rows)
    work.add("The automaton", LEGEND, transition_table(automaton, rows), Figure(lambda: automaton_picture(automaton)))
    result = derive(work, first)
    work.add("The expression", *(["No final state can be reached, so the language is empty."] * (result is NOTHING)))
    return Solution(TEXTBOOK.write(result, most=None), tuple(work.steps))


class _Work:
    """A graph whose arrows carry expressions, and the steps written so far."""

    def __init__(self, automaton: FiniteAutomaton, algebra: Simplifier, rows: int) -> None:
        self.automaton, self.algebra, self.rows = automaton, algebra, rows
        self.steps: list[Step] = []
        self.graph: dict[str, _Row] = {_START: dict.fromkeys(automaton.initial, EPSILON)}
        for state in automaton.states:
            row = self.graph[state] = {}
            for chars, target in automaton.arrows(state):
                row[target] = algebra.either([row.get(target, NOTHING), *self._letters(chars)])
            if state in automaton.final:
                row[_END] = EPSILON

    def _letters(self, chars: CharSet | None) -> list[Expr]:
        if chars is None:
            return [EPSILON]
        if len(chars) > _MOST_LETTERS_ON_AN_ARROW:
            raise TooLarge(f"one arrow reads {len(chars):,} letters", "the textbook notation has no classes")
        return [self.algebra.symbol(CharSet([(code, code)])) for code in chars]

    def either(self, parts: Iterable[Expr]) -> Expr:
        total = self.algebra.either(parts)
        if total.positions > _MOST_LETTERS:
            raise TooLarge(*_TOO_LONG)
        return total

    def add(self, title: str, *blocks: Block) -> None:
        self.steps.append(Step(title, blocks))

    def turns(self, first: Sequence[str], late: Iterable[str] = ()) -> Iterator[str]:
        """The states named, then always the one whose removal writes least; those in ``late`` last."""
        yield from first
        postponed = set(late)
        while remaining := [state for state in reversed(self.graph) if state != _START]:
            yield min(remaining, key=lambda state: (state in postponed, self._weight(state)))

    def _weight(self, state: str) -> int:
        """Delgado and Morais's estimate of how much removing a state adds to the labels."""
        into = [row[state].nodes for source, row in self.graph.items() if state in row and source != state]
        out = [label.nodes for target, label in self.graph[state].items() if target != state]
        loop = self.graph[state].get(state, NOTHING).nodes
        return sum(into) * (len(out) - 1) + sum(out) * (len(into) - 1) + loop * (len(into) * len(out) - 1)

    def remove(self, state: str) -> tuple[_Row, list[str]]:
        """Replace each path through a state by one arrow. Gives its row without the loop, and the rows changed.

        Invariant: the words read between any two remaining states stay the same. Removing all n states
        takes n³ operations, and each removal can make the labels four times as long.
        """
        algebra, row = self.algebra, self.graph.pop(state)
        loop = algebra.star(row.get(state, NOTHING))
        solved = {target: algebra.then(loop, label) for target, label in row.items() if target != state}
        sources = [source for source, other in self.graph.items() if state in other]
        for source in sources:
            other = self.graph[source]
            way_in = other.pop(state)
            for target, label in solved.items():
                other[target] = self.either([other.get(target, NOTHING), algebra.then(way_in, label)])
        return solved, sources

    @property
    def result(self) -> Expr:
        return self.graph[_START].get(_END, NOTHING)


def _arden(work: _Work, first: Sequence[str]) -> Expr:
    """Gaussian elimination on the equations of the states' languages, which is the removal of states."""

    def unknown(state: str) -> str:
        return "L" if state == _START else f"L({state})"

    def equation(state: str, row: _Row) -> str:
        def term(target: str) -> str:
            if target == _END:
                return TEXTBOOK.write(row[_END])
            return unknown(target) if row[target] is EPSILON else f"{_factor(row[target])}·{unknown(target)}"

        targets = work.automaton.in_order(row.keys() - {_END}) + [_END] * (_END in row)
        return f"{unknown(state)} = {listing(targets, _MOST_TERMS, ' + ', term) or '∅'}"

    def system(states: Iterable[str]) -> Formulas:
        return formulas((equation(state, work.graph[state]) for state in states), work.rows)

    work.add(
        "The equations",
        "L(q) is the set of words that lead from q to a final state, and L is the automaton's language.",
        system(work.graph),
        "Arden's lemma: X = A·X + B has the least solution X = A*·B, and no other unless A holds ε.",
    )
    for state in work.turns(first, late=work.automaton.initial):
        loop, blocks = work.graph[state].get(state), list[Block]([system([state])])
        solved, changed = work.remove(state)
        if loop is not None:
            least = ", taking the least solution since A holds ε" * is_nullable(loop)
            blocks += [f"By Arden's lemma with A = {TEXTBOOK.write(loop)}{least}:", Formulas([equation(state, solved)])]
        blocks += ["Put this where it is used:", system(changed)] if changed else ["No other equation uses it."]
        work.add(f"Solve for {unknown(state)}", *blocks)
    return work.result


def _elimination(work: _Work, first: Sequence[str]) -> Expr:
    """Brzozowski and McCluskey's state elimination."""
    names = {_START: "start", _END: "end"}
    while not work.automaton.number.keys().isdisjoint(names.values()):
        names = {state: name + "'" for state, name in names.items()}

    def arrows() -> Table:
        found = [(source, label, target) for source, row in work.graph.items() for target, label in row.items()]
        return table(
            ["from", "to", "label"],
            found,
            lambda arrow: [names.get(arrow[0], arrow[0]), names.get(arrow[2], arrow[2]), TEXTBOOK.write(arrow[1])],
            work.rows,
        )

    work.add(
        "Normalize",
        f"Add an initial state, {names[_START]}, that no arrow enters and a final state, {names[_END]}, that no "
        "arrow leaves. Arrows between the same two states become one, labelled with their sum.",
        arrows(),
        "To remove a state k, each pair of arrows p→k and k→q adds (p→k)·(k→k)*·(k→q) to the label of p→q.",
    )
    for state in work.turns(first):
        before = {source: dict(row) for source, row in work.graph.items()}
        solved, changed = work.remove(state)
        own = before[state]
        loop = [f"{_factor(own[state], starred=True)}*"] if state in own else []
        lines = (
            f"{names.get(p, p)}→{names.get(q, q)}:  {TEXTBOOK.write(before[p][q]) + ' + ' if q in before[p] else ''}"
            f"{'·'.join([_factor(before[p][state]), *loop, _factor(own[q])])}  =  {TEXTBOOK.write(work.graph[p][q])}"
            for p in changed
            for q in solved
        )
        detours = formulas(lines, work.rows) if changed and solved else "No path goes through it."
        work.add(f"Remove state {state}", detours, arrows() if any(work.graph.values()) else "No arrow is left.")
    return work.result


def _paths(work: _Work, first: Sequence[str]) -> Expr:
    """McNaughton and Yamada's algorithm.

    Invariant: R(k,i,j) is the words that lead from i to j and pass only the first k states on the way.
    There are n tables of n² entries, and an entry can be four times as long as one of the table before.
    """
    algebra, automaton = work.algebra, work.automaton
    states = list(dict.fromkeys([*first, *automaton.states]))
    paths = {
        (i, j): algebra.either([EPSILON if i == j else NOTHING, work.graph[i].get(j, NOTHING)])
        for i in states
        for j in states
    }
    work.add(
        "R(0,i,j)",
        "R(k,i,j) is the set of words that lead from i to j and pass through none but the first k states on the "
        f"way. The states are taken in the order {listing(states)}. With k = 0 a path is one arrow, or empty.",
        _matrix(paths, states, work.rows),
    )
    for count, k in enumerate(states, 1):
        loop, old = algebra.star(paths[k, k]), dict(paths)
        for i, j in old:
            through = algebra.then(EPSILON if i == k else old[i, k], loop, EPSILON if j == k else old[k, j])
            paths[i, j] = work.either([through] if k in (i, j) else [old[i, j], through])
        r = f"R({count - 1},"
        rule = f"R({count},i,j) = {r}i,j) + {r}i,{k})·{r}{k},{k})*·{r}{k},j)"
        work.add(
            f"R({count},i,j): also through state {k}",
            Formulas([rule, f"{r}{k},{k})* = {TEXTBOOK.write(loop)}"]),
            _matrix(paths, states, work.rows),
        )
    ends = [(i, j) for i in automaton.initial for j in automaton.in_order(automaton.final)]
    terms = listing((f"R({len(states)},{i},{j})" for i, j in ends), between=" + ")
    work.add("From the initial states to the final states", Formulas([f"L = {terms or '∅'}"]))
    return work.either(paths[pair] for pair in ends)


def _matrix(paths: dict[tuple[str, str], Expr], states: Sequence[str], most: int) -> Table:
    """A square if it fits on a line, else a list of the entries that are not empty."""
    if sum(max(paths[i, j].nodes for i in states) + 3 for j in states) <= _WIDEST_MATRIX:
        return Table(["i \\ j", *states], [[i, *(TEXTBOOK.write(paths[i, j]) for j in states)] for i in states])
    filled = [pair for pair, label in paths.items() if label is not NOTHING]
    return table(["i", "j", "R, where it is not ∅"], filled, lambda pair: [*pair, TEXTBOOK.write(paths[pair])], most)


def _factor(label: Expr, starred: bool = False) -> str:
    text = TEXTBOOK.write(label)
    return f"({text})" if label.nodes > 1 and (starred or isinstance(label, Union)) else text


METHODS: dict[str, Callable[[_Work, Sequence[str]], Expr]] = {
    "arden": _arden,
    "elimination": _elimination,
    "paths": _paths,
}
