"""Describes automata and syntax trees in Graphviz's DOT language."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import islice

from pylexgen.classroom.rendering.drawing import Picture
from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.classroom.theory.notation import clip, visible

# Layout takes time, and the eye gives up, long before the generator does.
MOST_STATES, _MOST_ARROWS = 60, 120
_PART_STATES, _PART_ARROWS = 20, 40
_BROADEST_FAN = 14
_LONGEST_CAPTION = 18

_FONT = 'fontname="Helvetica"'
_STYLE = (
    f'graph [{_FONT}, fontsize=13, fontcolor="#57606a", bgcolor="white", pad=0.15, nodesep=0.25, ranksep=0.35];',
    f'node [{_FONT}, fontsize=14, shape=circle, width=0.45, margin=0.04, style=filled, fillcolor="#f6f8fa", '
    'color="#24292f"];',
    f'edge [{_FONT}, fontsize=14, color="#57606a", fontcolor="#0a3069", arrowsize=0.75];',
)
_FINAL = 'peripheries=2, fillcolor="#dafbe1"'
_BOX = 'shape=box, style="filled,rounded", margin="0.1,0.05"'


def automaton_picture(automaton: FiniteAutomaton, first: Sequence[str] = ()) -> Picture:
    """All of a small automaton. Of a large one, the states given ``first``, or those nearest the start.

    A state has the class ``s<i>`` and an arrow ``e<i>_<j>``, by their indices in ``states``.
    """
    shown = _whole(automaton) or _part(automaton, first or automaton.accessible() or automaton.states)
    number, notation = automaton.number, automaton.notation
    is_fan = any(automaton.captions.values()) and _is_fan(automaton.initial, shown)
    lines = ["nodesep=0.2;", "ranksep=0.3;"] if is_fan else ["rankdir=LR;"]
    for state, arrows in shown.items():
        caption = automaton.captions.get(state)
        looks = [f"label={_quote(state, *([caption] if caption else []))}", f'class="s{number[state]}"']
        looks += [_BOX] * bool(caption or len(state) > 4) + [_FINAL] * (state in automaton.final)
        if any(target not in shown for _, target in arrows):
            looks.append('style="filled,rounded,dashed"')
        lines.append(f"s{number[state]} [{', '.join(looks)}];")
    for state in automaton.initial:
        if state in shown:
            label = _quote(automaton.entrances.get(state, ""))
            lines.append(
                f'in{number[state]} [shape=none, style="", width=0.05, height=0.05, fontsize=12, label={label}];'
            )
            lines.append(f"in{number[state]} -> s{number[state]};")
    for state, arrows in shown.items():
        for chars, target in arrows:
            if target in shown:
                tail, head = number[state], number[target]
                label = _quote(f" {notation.label(chars)} " if is_fan else notation.label(chars))
                lines.append(f's{tail} -> s{head} [label={label}, class="e{tail}_{head}"];')
    omission = None
    if len(shown) < len(automaton.states):
        which = "that the input visits first" if first else "nearest the start"
        omission = f"only the {len(shown)} states {which} are drawn, of {len(automaton.states):,}"
        lines.append(f"label={_quote(f'{len(shown)} of {len(automaton.states):,} states; dashed ones lead on')};")
    return Picture(_graph(lines), omission)


def tree_picture(nodes: Sequence[tuple[int, str]]) -> Picture:
    """A tree, given as the depth and the text of each node in preorder."""
    lines = ["ordering=out;", "ranksep=0.2;", "edge [dir=none];"]
    path: list[int] = []
    for index, (depth, text) in enumerate(nodes[:MOST_STATES]):
        is_leaf = index + 1 == len(nodes) or nodes[index + 1][0] <= depth
        looks = f', {_BOX}, height=0.35, fillcolor="#ddf4ff"' if is_leaf or len(text) > 2 else ", width=0.35"
        lines.append(f"n{index} [label={_quote(text)}{looks}];")
        path[depth:] = [index]
        if depth:
            lines.append(f"n{path[-2]} -> n{index};")
    omission = f"only the first {MOST_STATES} nodes of the tree are drawn" if len(nodes) > MOST_STATES else None
    return Picture(_graph(lines), omission)


def _whole(automaton: FiniteAutomaton) -> dict[str, list[Move]]:
    if len(automaton.states) > MOST_STATES:
        return {}
    shown = {state: automaton.arrows(state) for state in automaton.states}
    return shown if sum(map(len, shown.values())) <= _MOST_ARROWS else {}


def _part(automaton: FiniteAutomaton, candidates: Sequence[str]) -> dict[str, list[Move]]:
    shown: dict[str, list[Move]] = {}
    for state in islice(dict.fromkeys(candidates), _PART_STATES):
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


def _graph(lines: Sequence[str]) -> str:
    return "digraph {\n" + "".join(f"  {line}\n" for line in (*_STYLE, *lines)) + "}\n"


def _quote(first: str, *captions: str) -> str:
    """Lines of text. Graphviz reads backslashes and HTML entities in a label."""
    lines = [clip(visible(first), 3 * _LONGEST_CAPTION), *(clip(visible(line), _LONGEST_CAPTION) for line in captions)]
    return '"' + r"\n".join(s.replace("\\", "\\\\").replace('"', r"\"").replace("&", "&amp;") for s in lines) + '"'
