"""The expression tree that every pattern is lowered to.

A definition's tree is shared by its uses and a counted repeat stays one node, so a tree is small
even when its expansion is not. Each node knows the size of that expansion. Nodes compare by identity.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from pylexgen.regex.charset import CharSet
from pylexgen.regex.guard import Guard

T = TypeVar("T")


@dataclass(eq=False, slots=True)
class _Measured:
    positions: int = field(init=False, repr=False)
    """Letters, once repeats are written out."""
    nodes: int = field(init=False, repr=False)
    """Nodes, once repeats are written out."""
    shortest: int = field(init=False, repr=False)
    longest: int | None = field(init=False, repr=False)
    """Bounds on the length of a match; ``None`` when there is none."""
    guarded: bool = field(init=False, repr=False)
    """It holds an assertion."""

    def _measure(self, parts: Sequence[Expr], copies: int = 1) -> None:
        self.positions = copies * sum(part.positions for part in parts)
        self.nodes = 1 + copies * sum(part.nodes for part in parts)
        self.guarded = any(part.guarded for part in parts)

    @property
    def fixed_length(self) -> int | None:
        return self.shortest if self.shortest == self.longest else None


@dataclass(eq=False, slots=True)
class Symbol(_Measured):
    """One character out of a set."""

    chars: CharSet

    def __post_init__(self) -> None:
        self.positions = self.nodes = self.shortest = self.longest = 1
        self.guarded = False


@dataclass(eq=False, slots=True)
class Concat(_Measured):
    """The items one after another. With no items, the empty word."""

    items: tuple[Expr, ...]

    def __post_init__(self) -> None:
        self._measure(self.items)
        bounds = _upper_bounds(self.items)
        self.shortest = sum(item.shortest for item in self.items)
        self.longest = None if bounds is None else sum(bounds)


@dataclass(eq=False, slots=True)
class Group(Concat):
    """A sequence whose text can be asked for by name."""

    name: str


@dataclass(eq=False, slots=True)
class Assertion(Concat):
    """The empty word, but only in some places. It has no items."""

    text: str
    """As it was written."""

    def __post_init__(self) -> None:
        Concat.__post_init__(self)
        self.guarded = True


@dataclass(eq=False, slots=True)
class Boundary(Assertion):
    """An assertion about the two neighbouring characters. It holds where any of its guards does."""

    guards: tuple[Guard, ...]


@dataclass(eq=False, slots=True)
class Lookahead(Assertion):
    """An assertion that needs more than a guard: ``body`` matches from here on, or if negated, does not."""

    body: Expr
    negated: bool


@dataclass(eq=False, slots=True)
class Union(_Measured):
    """Any one of the items. With no items, the empty language."""

    items: tuple[Expr, ...]

    def __post_init__(self) -> None:
        self._measure(self.items)
        bounds = _upper_bounds(self.items)
        self.shortest = min((item.shortest for item in self.items), default=1)
        self.longest = None if bounds is None else max(bounds, default=1)


@dataclass(eq=False, slots=True)
class Repeat(_Measured):
    """The item from ``low`` to ``high`` times: ``*`` is (0, None), ``+`` (1, None) and ``?`` (0, 1)."""

    item: Expr
    low: int
    high: int | None
    lazy: bool = False
    """Where choices are ordered, it prefers to stop."""

    def __post_init__(self) -> None:
        self._measure([self.item], self.copies)
        self.shortest = self.low * self.item.shortest
        if self.high == 0 or self.item.longest == 0:
            self.longest = 0
        else:
            self.longest = None if self.high is None or self.item.longest is None else self.high * self.item.longest

    @property
    def copies(self) -> int:
        """How often the item is written out. Without an upper bound, the last copy loops."""
        return max(self.low, 1) if self.high is None else self.high


Expr = Symbol | Concat | Union | Repeat


def _upper_bounds(items: Sequence[Expr]) -> list[int] | None:
    bounds = [item.longest for item in items if item.longest is not None]
    return bounds if len(bounds) == len(items) else None


def concat(items: Sequence[Expr]) -> Expr:
    return items[0] if len(items) == 1 else Concat(tuple(items))


def union(items: Sequence[Expr]) -> Expr:
    return items[0] if len(items) == 1 else Union(tuple(items))


def children(node: Expr) -> Sequence[Expr]:
    """The operands of a node, with a repeat's item once for each copy."""
    if isinstance(node, Symbol):
        return ()
    return [node.item] * node.copies if isinstance(node, Repeat) else node.items


def fold(root: Expr, combine: Callable[[Expr, list[T]], T], parts: Callable[[Expr], Sequence[Expr]] = children) -> T:
    """Combine the results for each node's ``parts``, left to right and bottom up, without recursion."""
    done: list[T] = []
    stack = [(root, iter(parts(root)), 0)]
    while stack:
        node, waiting, first = stack[-1]
        child = next(waiting, None)
        if child is None:
            stack.pop()
            done[first:] = [combine(node, done[first:])]
        else:
            stack.append((child, iter(parts(child)), len(done)))
    return done[0]


def written_children(node: Expr) -> Sequence[Expr]:
    """The operands of a node as they were written, with a repeat's item once."""
    return children(node)[:1] if isinstance(node, Repeat) else children(node)


def distinct_nodes(root: Expr) -> list[Expr]:
    """Each node once, however often it is shared, and after its operands. A lookahead's body counts as one."""
    seen: dict[Expr, None] = {}

    def unseen_parts(node: Expr) -> Sequence[Expr]:
        return () if node in seen else [node.body] if isinstance(node, Lookahead) else written_children(node)

    fold(root, lambda node, _: seen.setdefault(node), unseen_parts)
    return list(seen)


def reverse(root: Expr) -> Expr:
    """The expression for the same words read backwards. It must hold no assertion."""

    def mirror(node: Expr, parts: list[Expr]) -> Expr:
        if isinstance(node, Repeat):
            return Repeat(parts[0], node.low, node.high) if parts else Concat(())
        if isinstance(node, Symbol):
            return node
        return Concat(tuple(reversed(parts))) if isinstance(node, Concat) else Union(tuple(parts))

    return fold(root, mirror, written_children)
