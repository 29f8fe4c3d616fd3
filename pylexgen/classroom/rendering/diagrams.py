"""Chooses what to draw of an automaton or a syntax tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import islice, pairwise

from pylexgen.classroom.rendering.graph import Edge, Graph, Node
from pylexgen.classroom.rendering.picture import Picture
from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.classroom.theory.notation import clip

# Layout takes time, and the eye gives up, long before the generator does.
MOST_STATES, _MOST_ARROWS = 60, 120
_PART_STATES, _PART_ARROWS = 20, 40
_BROADEST_FAN = 14
_LONGEST_CAPTION, _LONGEST_LABEL = 18, 54

Run = Sequence[Collection[str]]
"""The states that an automaton is in, before each letter and after the last."""


def automaton_picture(automaton: FiniteAutomaton, runs: Sequence[Run] = (), lit: bool = False) -> Picture:
    """All of a small automaton. Of a large one, the states that the runs visit, or else those nearest the start.

    With ``lit``, those states are marked, and for a DFA the arrows between them.
    """
    visited = dict.fromkeys(state for run in runs for states in run for state in states)
    steps = (step for run in runs for step in pairwise(run))
    taken = {(*one, *other) for one, other in steps if len(one) == len(other) == 1} if lit else set()
    shown = _whole(automaton) or _part(automaton, list(visited) or automaton.accessible() or automaton.states)
    number, nodes, edges = automaton.number, [], []
    for state, arrows in shown.items():
        caption = [clip(automaton.captions[state], _LONGEST_CAPTION)] if automaton.captions.get(state) else []
        entrance = clip(automaton.entrances.get(state, ""), _LONGEST_LABEL) if state in automaton.initial else None
        nodes.append(
            Node(
                number[state],
                [clip(state, _LONGEST_LABEL), *caption],
                entrance,
                is_final=state in automaton.final,
                is_lit=lit and state in visited,
                leads_on=any(target not in shown for _, target in arrows),
            )
        )
        labels = defaultdict(list)
        for chars, target in arrows:
            if target in shown:
                labels[target].append(automaton.notation.label(chars))
        for target, found in labels.items():
            label = clip(", ".join(found), _LONGEST_LABEL)
            edges.append(Edge(number[state], number[target], label, (state, target) in taken))
    is_fan = any(automaton.captions.values()) and _is_fan(automaton.initial, shown)
    note = omission = None
    if len(shown) < len(automaton.states):
        which = "that the input visits first" if visited else "nearest the start"
        omission = f"only the {len(shown)} states {which} are drawn, of {len(automaton.states):,}"
        note = f"{len(shown)} of {len(automaton.states):,} states; dashed ones lead on"
    return Picture(Graph(nodes, edges, "down" if is_fan else "across", note or ""), omission)


def labelled_picture(states: Sequence[str], labels: Mapping[tuple[str, str], str]) -> Picture:
    """An automaton whose arrows carry expressions. The first state is initial and the last is final."""
    number = {state: index for index, state in enumerate(states)}
    nodes = [
        Node(index, [clip(state, _LONGEST_LABEL)], None if index else "", is_final=index == len(states) - 1)
        for state, index in number.items()
    ]
    edges = [Edge(number[tail], number[head], clip(label, _LONGEST_LABEL)) for (tail, head), label in labels.items()]
    return Picture(Graph(nodes, edges))


def tree_picture(entries: Sequence[tuple[int, Sequence[str]]]) -> Picture:
    """A tree, given as the depth and the lines of text of each node in preorder."""
    nodes, edges = [], []
    path: list[int] = []
    for index, (depth, lines) in enumerate(entries[:MOST_STATES]):
        is_leaf = index + 1 == len(entries) or entries[index + 1][0] <= depth
        nodes.append(Node(index, [clip(line, _LONGEST_LABEL) for line in lines], is_leaf=is_leaf))
        path[depth:] = [index]
        if depth:
            edges.append(Edge(path[-2], index))
    omission = f"only the first {MOST_STATES} nodes of the tree are drawn" if len(entries) > MOST_STATES else None
    return Picture(Graph(nodes, edges, "tree"), omission)


def _whole(automaton: FiniteAutomaton) -> dict[str, list[Move]]:
    if len(automaton.states) > MOST_STATES:
        return {}
    shown = {state: automaton.arrows(state) for state in automaton.states}
    return shown if sum(map(len, shown.values())) <= _MOST_ARROWS else {}


def _part(automaton: FiniteAutomaton, candidates: Sequence[str]) -> dict[str, list[Move]]:
    shown: dict[str, list[Move]] = {}
    for state in islice(candidates, _PART_STATES):
        shown[state] = automaton.arrows(state)
        if sum(target in shown for arrows in shown.values() for _, target in arrows) > _PART_ARROWS:
            del shown[state]
            break
    return shown


def _is_fan(initial: Sequence[str], shown: Mapping[str, Sequence[Move]]) -> bool:
    """Whether it is broader than it is deep, as most lexers are, and so fits a screen when drawn downwards."""
    layers = [shown.keys() & initial]
    waiting = shown.keys() - initial
    while layers[-1]:
        layers.append(waiting.intersection(target for state in layers[-1] for _, target in shown[state]))
        waiting -= layers[-1]
    return len(layers) <= max(map(len, layers)) <= _BROADEST_FAN
