"""Builds expressions modulo the laws of regular algebra, so that equal ones are the same object."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence

from pylexgen.limits import TooLarge
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Concat, Expr, Repeat, Symbol, Union, fold, written_children

EPSILON: Expr = Concat(())
NOTHING: Expr = Union(())

# What a call costs, in units of one item copied.
_CALL = 10


def is_nullable(node: Expr) -> bool:
    return node.shortest == 0


def factors(node: Expr) -> Sequence[Expr]:
    return node.items if isinstance(node, Concat) else (node,)


def summands(node: Expr) -> Sequence[Expr]:
    return node.items if isinstance(node, Union) else (node,)


class Algebra:
    """Union is associative, commutative and idempotent; ∅ and ε are the zero and the unit; (r*)* is r*.

    Raises ``refusal`` once it has done ``budget`` units of work.
    """

    def __init__(self, budget: int, refusal: TooLarge) -> None:
        self.budget, self._refusal = budget, refusal
        self._known: dict[Hashable, Expr] = {}

    def spend(self, work: int) -> None:
        self.budget -= _CALL + work
        if self.budget < 0:
            raise self._refusal

    def symbol(self, chars: CharSet) -> Expr:
        return self._intern(chars, lambda: Symbol(chars)) if chars else NOTHING

    def product(self, parts: Iterable[Expr]) -> Expr:
        items = tuple(item for part in parts for item in factors(part))
        self.spend(len(items))
        if NOTHING in items:
            return NOTHING
        return self._intern(items, lambda: Concat(items)) if len(items) > 1 else items[0] if items else EPSILON

    def sum(self, parts: Iterable[Expr]) -> Expr:
        items = tuple(dict.fromkeys(item for part in parts for item in summands(part)))
        self.spend(len(items))
        return self._intern(frozenset(items), lambda: Union(items)) if len(items) > 1 else (*items, NOTHING)[0]

    def repeat(self, item: Expr, low: int, high: int | None) -> Expr:
        self.spend(0)
        if high == 0 or item is EPSILON or (item is NOTHING and low == 0):
            return EPSILON
        if item is NOTHING or low == high == 1 or (isinstance(item, Repeat) and (item.low, item.high) == (0, None)):
            return item
        return self._intern((item, low, high), lambda: Repeat(item, low, high))

    def adopt(self, root: Expr) -> Expr:
        """The same expression, built here."""

        def rebuild(node: Expr, parts: list[Expr]) -> Expr:
            if isinstance(node, Symbol):
                return self.symbol(node.chars)
            if isinstance(node, Repeat):
                return self.repeat(parts[0], node.low, node.high) if parts else EPSILON
            return self.product(parts) if isinstance(node, Concat) else self.sum(parts)

        return fold(root, rebuild, written_children)

    def _intern(self, key: Hashable, make: Callable[[], Expr]) -> Expr:
        if key not in self._known:
            self._known[key] = make()
        return self._known[key]
