"""The further identities that one uses by hand to keep an expression short."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, takewhile

from pylexgen.classroom.theory.algebra import EPSILON, Algebra, factors, is_nullable, summands
from pylexgen.limits import TooLarge
from pylexgen.regex.tree import Concat, Expr, Repeat, Union

_DEEPEST_LOOK = 8


class Simplifier(Algebra):
    """For expressions whose only repeat is the star. Each rewriting keeps the language and shortens the text."""

    def __init__(self, budget: int, refusal: TooLarge) -> None:
        super().__init__(budget, refusal)
        self._inclusions: dict[tuple[Expr, Expr], bool] = {}

    def star(self, item: Expr) -> Expr:
        """(ε+r)* = r*, (r*+s)* = (r+s)*, (r*s*)* = (r+s)* and (rr*)* = r*."""
        kept, waiting = [], [item]
        while waiting:
            node = self._star_of_plus(waiting[-1]) or waiting[-1]
            waiting.pop()
            self.spend(0)
            if isinstance(node, Repeat):
                waiting.append(node.item)
            elif isinstance(node, Union) or (isinstance(node, Concat) and is_nullable(node)):
                waiting += reversed(node.items)
            else:
                kept.append(node)
        return self.repeat(self.either(kept), 0, None)

    def then(self, *parts: Expr) -> Expr:
        """The product, where r*s = sr* = r* if s holds ε and nothing outside r*, and r*(sr*)* = (r+s)*."""
        kept: list[Expr] = []
        for item in factors(self.product(parts)):
            while kept and (joined := item if self._absorbs(item, kept[-1]) else self._denested(kept[-1], item)):
                item = joined
                kept.pop()
            if not kept or not self._absorbs(kept[-1], item):
                kept.append(item)
        return self.product(kept)

    def either(self, parts: Iterable[Expr], depth: int = _DEEPEST_LOOK) -> Expr:
        """The sum, where r+s = s if s includes r, ε+rr* = r*, and rs+rt = r(s+t) if that is shorter."""
        items = list(summands(self.sum(parts)))
        while True:
            if any(map(is_nullable, items)):
                items = list(dict.fromkeys(self._star_of_plus(item) or item for item in items))
            for (i, one), (j, other) in combinations(enumerate(items), 2):
                if (joined := self._join(one, other, depth)) is not None:
                    items[i] = joined
                    del items[j]
                    break
            else:
                return self.sum(items)

    def _join(self, one: Expr, other: Expr, depth: int) -> Expr | None:
        self.spend(0)
        if self._includes(one, other):
            return one
        if self._includes(other, one):
            return other
        left, right = factors(one), factors(other)
        before = _shared(left, right)
        after = _shared(left[before:][::-1], right[before:][::-1])
        if not depth or not before + after:
            return None
        middle = self.either([self.product(side[before : len(side) - after]) for side in (left, right)], depth - 1)
        joined = self.then(*left[:before], middle, *left[len(left) - after :])
        is_shorter = joined.nodes <= one.nodes + other.nodes and not isinstance(joined, Union)
        return joined if is_shorter else None

    def _star_of_plus(self, node: Expr) -> Expr | None:
        """(rs)* for r(sr)*s, which is the same but for ε. Either r or s may be missing."""
        items = factors(node)
        self.spend(len(items))
        for index, star in enumerate(items):
            if isinstance(star, Repeat) and len(factors(star.item)) == len(items) - 1:
                before, after = items[:index], items[index + 1 :]
                if factors(star.item) == (*after, *before):
                    return self.repeat(self.product([*before, *after]), 0, None)
        return None

    def _denested(self, one: Expr, other: Expr) -> Expr | None:
        """(r+s)* for r*(sr*)* and (r*s)*r*."""
        if isinstance(one, Repeat) and isinstance(other, Repeat):
            if factors(other.item)[-1] is one:
                return self.repeat(self.sum([one.item, self.product(factors(other.item)[:-1])]), 0, None)
            if factors(one.item)[0] is other:
                return self.repeat(self.sum([other.item, self.product(factors(one.item)[1:])]), 0, None)
        return None

    def _absorbs(self, star: Expr, other: Expr) -> bool:
        return isinstance(star, Repeat) and is_nullable(other) and self._includes(star, other)

    def _includes(self, large: Expr, small: Expr, depth: int = _DEEPEST_LOOK) -> bool:
        """True only if every word of ``small`` is one of ``large``; it may miss an inclusion."""
        if small is large or small is EPSILON:
            return small is large or is_nullable(large)
        if not depth or small.shortest < large.shortest:
            return False
        if (large, small) not in self._inclusions:
            self.spend(len(factors(large)) + len(summands(large)))
            self._inclusions[large, small] = self._includes_by_parts(large, small, depth - 1)
        return self._inclusions[large, small]

    def _includes_by_parts(self, large: Expr, small: Expr, depth: int) -> bool:
        if isinstance(small, Union):
            return all(self._includes(large, item, depth) for item in small.items)
        if isinstance(large, Union):
            return any(self._includes(item, small, depth) for item in large.items)
        if isinstance(large, Repeat):
            pieces = (small.item,) if isinstance(small, Repeat) else small.items if isinstance(small, Concat) else ()
            return self._includes(large.item, small, depth) or (
                bool(pieces) and all(self._includes(large, piece, depth) for piece in pieces)
            )
        if isinstance(large, Concat):
            wanted = list(factors(small))[::-1]
            for item in large.items:
                if wanted and self._includes(item, wanted[-1], depth):
                    wanted.pop()
                elif not is_nullable(item):
                    return False
            return not wanted
        return False


def _shared(left: Sequence[Expr], right: Sequence[Expr]) -> int:
    """The length of the common prefix."""
    return sum(takewhile(bool, (one is other for one, other in zip(left, right, strict=False))))
