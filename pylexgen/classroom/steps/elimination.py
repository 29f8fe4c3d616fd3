"""From an automaton to an expression by removing states, or by the tables R(k,i,j)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from pylexgen.classroom.rendering.blocks import Block, Figure, Formulas, Table, formulas, table
from pylexgen.classroom.rendering.diagrams import labelled_picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.theory.algebra import NOTHING
from pylexgen.classroom.theory.elimination import END, START, Network, Paths
from pylexgen.classroom.theory.notation import TEXTBOOK, listing

_WIDEST_MATRIX = 70
_MOST_STATES_DRAWN, _MOST_ARROWS_DRAWN = 16, 50

_write, _factor = TEXTBOOK.write, TEXTBOOK.factor


def elimination_steps(network: Network, first: Sequence[str], rows: int) -> Iterator[Step]:
    """Brzozowski and McCluskey's state elimination."""
    added = {START: "start", END: "end"}
    while not network.automaton.number.keys().isdisjoint(added.values()):
        added = {state: name + "'" for state, name in added.items()}
    names = {state: state for state in network.automaton.states} | added
    network.drop_needless_ends()
    yield Step(
        "Normalize",
        [
            "The method needs one initial state that no arrow enters, and another that is final and that no arrow "
            f"leaves. {_about_the_start(network, names)} {_about_the_end(network, names)} Arrows between the same two "
            "states become one, labelled with their sum.",
            *_arrows(network, names, rows, "Before any removal"),
            "To remove a state k, each pair of arrows p→k and k→q adds (p→k)·(k→k)*·(k→q) to the label of p→q.",
        ],
    )
    for state in network.turns(first):
        before = {source: dict(row) for source, row in network.rows.items()}
        removal = network.remove(state)
        loop = [f"{_factor(removal.loop, starred=True)}*"] if removal.loop else []
        lines = (
            f"{names[p]}→{names[q]}:  {_write(before[p][q]) + ' + ' if q in before[p] else ''}"
            f"{'·'.join([_factor(way_in), *loop, _factor(way_out)])}  =  {_write(network.rows[p][q])}"
            for p, way_in in removal.into.items()
            for q, way_out in removal.out.items()
        )
        detours = formulas(lines, rows) if removal.into and removal.out else "No path goes through it."
        yield Step(f"Remove state {state}", [detours, *_arrows(network, names, rows, f"After removing {state}")])


def _about_the_start(network: Network, names: Mapping[str, str]) -> str:
    initial = network.automaton.initial
    if network.start != START:
        return f"No arrow enters the initial state {network.start}, so it stays and none is added."
    reason = f"An arrow enters {initial[0]}" if len(initial) == 1 else f"There are {len(initial)} initial states"
    return f"{reason}, so a new initial state is added, called {names[START]}."


def _about_the_end(network: Network, names: Mapping[str, str]) -> str:
    final = list(network.automaton.final)
    if network.end != END:
        return f"No arrow leaves the final state {network.end}, so it stays and none is added."
    if len(final) != 1:
        reason = f"There are {len(final)} final states"
    else:
        reason = f"{final[0]} is also the initial state" if final[0] == network.start else f"An arrow leaves {final[0]}"
    return f"{reason}, so a new final state is added, called {names[END]}."


def _arrows(network: Network, names: Mapping[str, str], rows: int, caption: str) -> list[Block]:
    """The graph as it is now, as a table and, if it is small, as a picture."""
    states = [names[state] for state in (network.start, *network.inner_states, network.end)]
    labels = {(names[p], names[q]): label for p, row in network.rows.items() for q, label in row.items()}
    arrows = table(["from", "to", "label"], labels, lambda ends: [*ends, _write(labels[ends])], rows)
    listed = arrows if labels else "No arrow is left."
    if len(states) > _MOST_STATES_DRAWN or len(labels) > _MOST_ARROWS_DRAWN:
        return [listed]
    return [listed, Figure(lambda: labelled_picture(states, {k: _write(v) for k, v in labels.items()}), caption)]


def path_steps(network: Network, first: Sequence[str], rows: int) -> Iterator[Step]:
    """McNaughton and Yamada's algorithm. It leaves its result as the network's only arrow."""
    automaton = network.automaton
    states = list(dict.fromkeys([*first, *automaton.states]))
    tables = list(network.path_tables(states))
    yield Step(
        "R(0,i,j)",
        [
            "R(k,i,j) is the set of words that lead from i to j and pass through none but the first k states on the "
            f"way. The states are taken in the order {listing(states)}. With k = 0 a path is one arrow, or empty.",
            _matrix(tables[0], states, rows),
        ],
    )
    for count, (k, (old, new)) in enumerate(zip(states, pairwise(tables), strict=True), 1):
        yield Step(
            f"R({count},i,j): also through state {k}", [*_cells(count, k, old, new, rows), _matrix(new, states, rows)]
        )
    ends = [(i, j) for i in automaton.initial for j in automaton.in_order(automaton.final)]
    terms = listing((f"R({len(states)},{i},{j})" for i, j in ends), between=" + ")
    values = listing((_write(tables[-1][pair]) for pair in ends), between=" + ")
    yield Step(
        "From the initial states to the final states", [Formulas([f"L = {terms} = {values}" if ends else "L = ∅"])]
    )
    network.rows = {START: {END: network.either(tables[-1][pair] for pair in ends)}}


def _cells(count: int, k: str, old: Paths, new: Paths, rows: int) -> list[Block]:
    def rule(i: str, j: str) -> str:
        r = f"R({count - 1},"
        return f"R({count},{i},{j}) = {r}{i},{j}) + {r}{i},{k})·{r}{k},{k})*·{r}{k},{j})"

    def worked(i: str, j: str) -> str:
        through = f"{_factor(old[i, k])}·{_factor(old[k, k], starred=True)}*·{_factor(old[k, j])}"
        return f"{rule(i, j)} = {_write(old[i, j])} + {through} = {_write(new[i, j])}"

    cells = [(i, j) for i, j in old if NOTHING not in (old[i, k], old[k, j])]
    rest = f"In the other cells no path goes through {k}, so they stay as they were."
    return [
        Formulas([rule("i", "j")]),
        formulas((worked(*cell) for cell in cells), rows),
        *[rest] * (len(cells) < len(old)),
    ]


def _matrix(paths: Paths, states: Sequence[str], most: int) -> Table:
    """A square if it fits on a line, else a list of the entries that are not empty."""
    if sum(max(paths[i, j].nodes for i in states) + 3 for j in states) <= _WIDEST_MATRIX:
        return Table(["i \\ j", *states], [[i, *(_write(paths[i, j]) for j in states)] for i in states])
    filled = [pair for pair, label in paths.items() if label is not NOTHING]
    return table(["i", "j", "R, where it is not ∅"], filled, lambda pair: [*pair, _write(paths[pair])], most)
