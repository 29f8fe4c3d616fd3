"""Draws a graph in TikZ.

Graphviz places an automaton's states and arrows. Without it the states stand on a circle, where no
arrow can cross one. A tree is simple enough to place here.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from pylexgen.classroom.rendering.graph import Edge, Graph, Node, dot
from pylexgen.classroom.rendering.graphviz import draw
from pylexgen.classroom.rendering.tex import formula, prose

# Lengths are in centimetres. Graphviz counts in inches, for a font that is half again as large as ours.
_SCALE = 2.54 * 0.75
_LETTER_WIDTH, _LINE_HEIGHT = 0.17, 0.42
_GAP = 0.45
_PAGE_WIDTH = 17

Point = tuple[float, float]


def tikz(graph: Graph, textbook: bool) -> str:
    writer = _Writer(graph, textbook)
    try:
        lines = list(writer.tree() if graph.flow == "tree" else writer.placed(_layout(graph)))
    except OSError:
        lines = list(writer.on_a_circle())
    if graph.note:
        lines.append(rf"\node[below] at (current bounding box.south) {{\textrm{{{prose(graph.note)}}}}};")
    style = "tree" if graph.flow == "tree" else "automaton"
    return "\n".join([rf"\begin{{tikzpicture}}[{style}]", *("  " + line for line in lines), r"\end{tikzpicture}"])


def _layout(graph: Graph) -> list[list[str]]:
    """The lines of Graphviz's plain format, as fields. With no arrowheads, each curve reaches its node."""
    plain = draw(dot(graph).replace("arrowsize=", "dir=none, arrowsize=", 1), "plain").decode()
    return [line.split() for line in plain.replace("\\\n", "").split("\n") if line.strip()]


def _at(point: Point) -> str:
    return f"({point[0]:.2f},{point[1]:.2f})"


def _points(fields: list[str]) -> list[Point]:
    return [(float(x) * _SCALE, float(y) * _SCALE) for x, y in zip(fields[::2], fields[1::2], strict=True)]


class _Writer:
    def __init__(self, graph: Graph, textbook: bool) -> None:
        self._graph, self._textbook = graph, textbook

    def _text(self, *lines: str) -> str:
        return r"\\".join(formula(line, self._textbook) for line in lines)

    def _node(self, node: Node, point: Point, *looks: str) -> str:
        kinds = ["state", *["box"] * node.is_box, *["accepting"] * node.is_final, *["leaf"] * node.is_leaf]
        kinds += ["dashed"] * node.leads_on + ["lit"] * node.is_lit
        if node.entrance is not None:
            kinds += ["initial above" if self._graph.flow == "down" else "initial"]
            kinds += [f"initial text={{{self._text(node.entrance)}}}"] * bool(node.entrance)
        return rf"\node[{', '.join([*kinds, *looks])}] (s{node.number}) at {_at(point)} {{{self._text(*node.lines)}}};"

    def placed(self, layout: list[list[str]]) -> Iterator[str]:
        """A node's line is: node, name, x, y, width, height...

        An edge's is: edge, tail, head, a count, that many points, the label, its point, style, colour.
        """
        boxes = {fields[1]: _points(fields[2:6]) for fields in layout if fields[0] == "node"}
        curves = {(fields[1], fields[2]): fields[3:] for fields in layout if fields[0] == "edge"}
        for node in self._graph.nodes:
            centre, (width, height) = boxes[f"s{node.number}"]
            size = f"minimum width={width:.2f}cm, minimum height={height:.2f}cm"
            yield self._node(node, centre, size if node.is_box else f"minimum size={width:.2f}cm")
        for edge in self._graph.edges:
            count, *fields = curves[f"s{edge.tail}", f"s{edge.head}"]
            first, *rest = map(_at, _points(fields[: 2 * int(count)]))
            pieces = [f".. controls {rest[i]} and {rest[i + 1]} .. {rest[i + 2]}" for i in range(0, len(rest), 3)]
            yield rf"\draw[{_arrow(edge)}] {first} {' '.join(pieces)}; % s{edge.tail} to s{edge.head}"
            yield rf"\node at {_at(_points(fields[-4:-2])[0])} {{{self._text(edge.label)}}};"

    def on_a_circle(self) -> Iterator[str]:
        nodes, edges = self._graph.nodes, self._graph.edges
        radius = max(1.6, 0.42 * len(nodes))
        angles = {node.number: 180 - 360 * index / len(nodes) for index, node in enumerate(nodes)}
        for node in nodes:
            angle = math.radians(angles[node.number])
            yield self._node(node, (1.3 * radius * math.cos(angle), radius * math.sin(angle)))
        pairs = {(edge.tail, edge.head) for edge in edges}
        for edge in edges:
            if edge.tail == edge.head:  # it points outwards, but clear of an initial state's arrow
                angle = 110 if angles[edge.tail] > 140 else angles[edge.tail]
                shape = f"[out={angle + 20:.0f}, in={angle - 20:.0f}, looseness=10]"
            else:
                shape = "[bend left=12]" * ((edge.head, edge.tail) in pairs)
            label = f"node[auto, pos=0.4] {{{self._text(edge.label)}}}"
            yield rf"\path[{_arrow(edge)}] (s{edge.tail}) edge{shape} {label} (s{edge.head});"

    def tree(self) -> Iterator[str]:
        """Each subtree gets a strip as wide as its root or its children's strips, whichever is wider.

        Several trees stand side by side, in as many rows as the page's width takes.
        """
        nodes, edges = self._graph.nodes, self._graph.edges
        children, parents = defaultdict(list), {edge.head: edge.tail for edge in edges}
        for node in nodes:
            children[parents.get(node.number)].append(node.number)
        widths: dict[int, float] = {}
        drops: dict[int, float] = {}  # from the top of a node to the top of its children
        heights: dict[int, float] = {}
        for node in reversed(nodes):
            own = _LETTER_WIDTH * max(3, *map(len, node.lines)) + _GAP
            widths[node.number] = max(own, sum(widths[child] for child in children[node.number]))
            drops[node.number] = _LINE_HEIGHT * len(node.lines) + 0.7
            heights[node.number] = drops[node.number] + max((heights[c] for c in children[node.number]), default=0)
        places: dict[int, Point] = {}
        left = top = bottom = 0.0
        for root in children[None]:
            if left and left + widths[root] > _PAGE_WIDTH:
                left, top = 0, bottom
            places[root] = left + widths[root] / 2, top
            left, bottom = left + widths[root], min(bottom, top - heights[root])
        for parent in (node.number for node in nodes):
            x, y = places[parent]
            left = x - sum(widths[child] for child in children[parent]) / 2
            for child in children[parent]:
                places[child] = left + widths[child] / 2, y - drops[parent]
                left += widths[child]
        yield from (self._node(node, places[node.number]) for node in nodes)
        yield from (rf"\draw (s{edge.tail}.south) -- (s{edge.head}.north);" for edge in edges)


def _arrow(edge: Edge) -> str:
    return "->, lit" if edge.is_lit else "->"
