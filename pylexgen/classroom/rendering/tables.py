"""The transition table of an automaton."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from pylexgen.automata.alphabet import partition
from pylexgen.classroom.rendering.blocks import Table, head
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.notation import listing
from pylexgen.regex.charset import CharSet

LEGEND = "→ marks an initial state and * a final one."

_MOST_COLUMNS = 12
_WIDEST_GRID = 78
_WRAPPED_CELL = 24


def transition_table(
    automaton: FiniteAutomaton, most: int, details: Mapping[str, Callable[[str], str]] | None = None
) -> Table:
    """A column for each letter if they fit on a line, else one column that lists the arrows."""
    details = details or {}
    states, omission = head(automaton.states, most)
    initial = set(automaton.initial)
    marks = {s: f"{'→' * (s in initial)}{'*' * (s in automaton.final)}" for s in states}
    rows = [["", "state", *details], *([marks[s], s, *(detail(s) for detail in details.values())] for s in states)]
    grid = _grid(automaton, states)
    if grid is None or _width(rows) + _width(grid) > _WIDEST_GRID:
        grid = [["transitions"], *([_arrows(automaton, state)] for state in states)]
    headers, *body = (row + cells for row, cells in zip(rows, grid, strict=True))
    return Table(headers, body, omission)


def _arrows(automaton: FiniteAutomaton, state: str) -> str:
    targets = defaultdict(list)
    for chars, target in automaton.arrows(state):
        targets[chars].append(target)
    label = automaton.notation.label
    return listing((f"{label(chars)}→{listing(found, 8, ',')}" for chars, found in targets.items()), between="  ")


def _grid(automaton: FiniteAutomaton, states: Sequence[str]) -> list[list[str]] | None:
    moves = [automaton.moves(state) for state in states]
    labels = {chars for row in moves for chars, _ in row}
    letters = [chars for chars in labels if chars]
    read = CharSet.union(letters)
    columns: list[CharSet | None] = [None] * (None in labels)
    columns += [chars for chars in partition(letters, automaton.notation.universe).classes if chars.lowest in read]
    if len(columns) > _MOST_COLUMNS or read - automaton.notation.universe:
        return None

    def reads(chars: CharSet | None, column: CharSet | None) -> bool:
        return chars is column if chars is None or column is None else column.lowest in chars

    body = [[listing([to for chars, to in row if reads(chars, c)], 8) or "-" for c in columns] for row in moves]
    return [[automaton.notation.label(column) for column in columns], *body]


def _width(rows: Sequence[Sequence[str]]) -> int:
    return sum(min(max(map(len, column)), _WRAPPED_CELL) + 2 for column in zip(*rows, strict=True))
