"""What a picture shows, whatever draws it; and the same in Graphviz's DOT language."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from pylexgen.regex.show import show_text

_FONT = 'fontname="Helvetica"'
# report.css finds these colours by their values, to change them in dark mode.
_STYLE = (
    f'graph [{_FONT}, fontsize=14, fontcolor="#57606a", bgcolor="white", pad=0.15, nodesep=0.25, ranksep=0.35];',
    f'node [{_FONT}, fontsize=14, shape=circle, width=0.45, margin=0.04, style=filled, fillcolor="#f6f8fa", '
    'color="#24292f"];',
    f'edge [{_FONT}, fontsize=14, color="#57606a", fontcolor="#0a3069", arrowsize=0.75];',
)
_FLOWS = {
    "across": ["rankdir=LR;"],
    "down": ["nodesep=0.2;", "ranksep=0.3;"],
    "tree": ["ordering=out;", "pack=20;", "packmode=array_it3;", "nodesep=0.12;", "ranksep=0.2;", "edge [dir=none];"],
}
_BOX = 'shape=box, style="filled,rounded", margin="0.1,0.05", height=0.35'
_LIT = 'color="#cf222e", penwidth=2'


@dataclass(frozen=True)
class Node:
    number: int
    lines: Sequence[str]
    entrance: str | None = None
    """For an initial state, what stands at the arrow that enters it."""
    is_final: bool = False
    is_leaf: bool = False
    is_lit: bool = False
    leads_on: bool = False
    """It has arrows to states that are not drawn."""

    @property
    def is_box(self) -> bool:
        return self.is_leaf or len(self.lines) > 1 or len(self.lines[0]) > 4 or " " in self.lines[0]


@dataclass(frozen=True)
class Edge:
    tail: int
    head: int
    label: str = ""
    is_lit: bool = False


@dataclass(frozen=True)
class Graph:
    """At most one edge leads from a node to another. A tree lists its nodes in preorder."""

    nodes: Sequence[Node]
    edges: Sequence[Edge]
    flow: Literal["across", "down", "tree"] = "across"
    note: str = ""


def dot(graph: Graph) -> str:
    """A node has the class ``s<i>`` and an edge ``e<i>_<j>``, by which the stepper lights them."""
    return "digraph {\n" + "".join(f"  {line}\n" for line in (*_STYLE, *_FLOWS[graph.flow], *_lines(graph))) + "}\n"


def _lines(graph: Graph) -> Iterator[str]:
    for node in graph.nodes:
        looks = [f"label={_quote(*node.lines)}", f'class="s{node.number}"', *[_BOX] * node.is_box]
        looks += ['peripheries=2, fillcolor="#dafbe1"'] * node.is_final + ['fillcolor="#ddf4ff"'] * node.is_leaf
        looks += ['style="filled,rounded,dashed"'] * node.leads_on + [_LIT] * node.is_lit
        yield f"s{node.number} [{', '.join(looks)}];"
    for node in graph.nodes:
        if node.entrance is not None:
            yield f'in{node.number} [shape=none, style="", width=0.05, height=0.05, label={_quote(node.entrance)}];'
            yield f"in{node.number} -> s{node.number} [weight=20];"
    for edge in graph.edges:
        label = f" {edge.label} " if graph.flow == "down" else edge.label
        looks = [f"label={_quote(label)}"] * bool(edge.label) + [f'class="e{edge.tail}_{edge.head}"']
        yield f"s{edge.tail} -> s{edge.head} [{', '.join(looks + [_LIT] * edge.is_lit)}];"
    if graph.note:
        yield f"label={_quote(graph.note)};"


def _quote(*lines: str) -> str:
    """Lines of text. Graphviz reads backslashes and HTML entities in a label."""
    escaped = (show_text(line).replace("\\", "\\\\").replace('"', r"\"").replace("&", "&amp;") for line in lines)
    return '"' + r"\n".join(escaped) + '"'
