"""Glushkov's first and follow as ordered lists, for expressions with assertions or ordered choice.

Sets are enough for lex, where all ways to match are equal. ``re`` tries them in an order, and an
assertion allows a step only in some places. So here a step from one position to the next is a link,
which carries the assertions and the ends of groups that it passes, and links stand in the order in
which a backtracking matcher would try them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pylexgen.regex.charset import CharSet
from pylexgen.regex.guard import ALWAYS, Guard, both
from pylexgen.regex.tree import Boundary, Expr, Group, Lookahead, Repeat, Symbol, Union, fold

EXIT = -1
"""The target of a link that leaves the expression, which has then matched."""


class Mark(NamedTuple):
    """One end of a group."""

    name: str
    closes: bool


class Link(NamedTuple):
    """A step to a position, which reads that position's letter, or to ``EXIT``, which reads nothing."""

    target: int
    guard: Guard = ALWAYS
    marks: frozenset[Mark] = frozenset()
    lookaheads: frozenset[Lookahead] = frozenset()
    """Those that must hold here. ``automata/lookahead.py`` removes them."""


Links = tuple[Link, ...]
Spend = Callable[[int], None]
"""Told how many links are about to be made. It raises when they are too many."""

LEAVE = Link(EXIT)


@dataclass(frozen=True, eq=False)
class Linked:
    """One expression's automaton."""

    first: Links
    letters: dict[int, CharSet]
    follow: dict[int, Links]


def link(expression: Expr, first_position: int, spend: Spend) -> Linked:
    """Numbers the letters from ``first_position``, and lists the links.

    Going up the tree gives the links that enter each node, where ``EXIT`` stands for whatever comes
    after the node. Going down again says what that is. The cost is the number of links.
    """
    linker = _Linker(first_position, spend)
    root = fold(expression, linker.enter)
    follow = {}
    waiting: list[tuple[_Part, Links]] = [(root, (LEAVE,))]
    while waiting:
        part, onward = waiting.pop()
        if isinstance(part.node, Symbol):
            follow[part.first[0].target] = onward
        else:
            waiting += linker.connect(part.node, part.parts, onward)[1]
    return Linked(root.first, linker.letters, follow)


class _Part(NamedTuple):
    node: Expr
    parts: list[_Part]
    first: Links


class _Linker:
    def __init__(self, first_position: int, spend: Spend) -> None:
        self.letters: dict[int, CharSet] = {}
        self._first_position, self._spend = first_position, spend

    def enter(self, node: Expr, parts: list[_Part]) -> _Part:
        if isinstance(node, Symbol):
            position = self._first_position + len(self.letters)
            self.letters[position] = node.chars
            return _Part(node, parts, (Link(position),))
        if isinstance(node, Boundary):
            return _Part(node, parts, tuple(Link(EXIT, guard) for guard in node.guards))
        if isinstance(node, Lookahead):
            return _Part(node, parts, (Link(EXIT, lookaheads=frozenset([node])),))
        return _Part(node, parts, self.connect(node, parts, (LEAVE,))[0])

    def connect(self, node: Expr, parts: list[_Part], onward: Links) -> tuple[Links, list[tuple[_Part, Links]]]:
        """Given the links that follow a node: those that enter it, and those that follow each part."""
        if isinstance(node, Union):
            entering = self._distinct(link for part in parts for link in part.first)
            return self._then(entering, onward), [(part, onward) for part in parts]
        if isinstance(node, Group):
            onward = self._then(_marking(node, closes=True), onward)
        required, entering = len(parts), onward
        if isinstance(node, Repeat):
            required = node.low
            if node.high is None:
                entering = self._optional(node, parts[-1], onward)
        followers = []
        for index, part in reversed(list(enumerate(parts))):
            followers.append((part, entering))
            if isinstance(node, Repeat) and index >= required:
                entering = self._optional(node, part, onward)
            else:
                entering = self._then(part.first, entering)
        if isinstance(node, Group):
            entering = self._then(_marking(node, closes=False), entering)
        return entering, followers

    def _optional(self, repeat: Repeat, copy: _Part, onward: Links) -> Links:
        """One more round, or none. As in ``re``, a round that reads nothing is the last."""
        again = self._then(copy.first, onward)
        return self._distinct(onward + again if repeat.lazy else again + onward)

    def _then(self, links: Links, onward: Links) -> Links:
        """The links, with each exit replaced by the ways on."""
        exits = sum(link.target == EXIT for link in links)
        if not exits or onward == (LEAVE,):
            return links
        self._spend(exits * len(onward))
        joined = []
        for link in links:
            if link.target != EXIT:
                joined.append(link)
            elif link == LEAVE:
                joined += onward
            else:
                joined += [
                    Link(step.target, guard, link.marks | step.marks, link.lookaheads | step.lookaheads)
                    for step in onward
                    if (guard := both(link.guard, step.guard))
                ]
        return self._distinct(joined)

    def _distinct(self, links: Iterable[Link]) -> Links:
        """Without those that an earlier link to the same target always beats."""
        kept: dict[object, Link] = {}
        count = 0
        for link in links:
            count += 1
            if link.target not in kept:
                is_certain = link.guard == ALWAYS and not link.lookaheads
                kept.setdefault(link.target if is_certain else (link.target, link.guard, link.lookaheads), link)
        self._spend(count)
        return tuple(kept.values())


def _marking(group: Group, closes: bool) -> Links:
    return (Link(EXIT, marks=frozenset([Mark(group.name, closes)])),)
