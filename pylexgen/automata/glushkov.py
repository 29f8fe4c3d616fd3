"""Glushkov's construction: an automaton with one state for each letter and no ε-transitions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field

from pylexgen.automata.links import EXIT, Links, link
from pylexgen.automata.lookahead import Overrun, without_lookaheads
from pylexgen.limits import Limits, TooLarge
from pylexgen.regex.charset import UNICODE, CharSet
from pylexgen.regex.tree import Expr, Repeat, Symbol, Union, fold

_NODES_PER_POSITION = 4
# What a link in an ordered list costs, counted in members of a follow set.
_ORDERED_LINK_COST = 2


@dataclass(eq=False, slots=True)
class Term:
    """A subexpression once it is linearized. A symbol's position is its only ``first``."""

    node: Expr = field(repr=False)
    parts: tuple[Term, ...] = field(repr=False)
    """The operands; for a counted repeat, one for each copy."""
    nullable: bool
    first: tuple[int, ...]
    last: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Glushkov:
    """The automata of several expressions, with their positions numbered through from 1.

    State 0 is initial. For expression ``i`` it leads to ``terms[i].first``, and ``terms[i].last`` are
    final. Position ``p`` leads to ``follow[p]``. Every transition into ``p`` reads ``letters[p]``.

    An expression that is ordered, or has assertions, needs more than those sets. Its automaton is given
    by ``first_links`` and ``links``, and may have copies of its positions, numbered after its own.
    """

    terms: tuple[Term, ...]
    letters: Sequence[CharSet]
    follow: Sequence[Set[int]]
    owner: Sequence[int]
    """The index of the expression that each position belongs to."""
    ordered: Set[int]
    """The expressions whose match is the one that their choices prefer, as in ``re``."""
    first_links: Mapping[int, Links]
    """By expression."""
    links: Mapping[int, Links]
    """By position."""
    overruns: Mapping[int, Overrun]
    """By expression, for those that a lookahead makes accept late."""


def glushkov(
    expressions: Sequence[Expr], limits: Limits, ordered: Set[int] = frozenset(), universe: CharSet = UNICODE
) -> Glushkov:
    """Linearize the expressions and compute nullable, first, last and follow, bottom up.

    Invariant: when a node is done, ``follow`` holds every pair of its positions that can be adjacent
    in one of its words. The cost is the size of the follow sets, at worst the square of the positions.
    """
    _check_size(expressions, limits)
    builder = _Builder(limits)
    terms: list[Term] = []
    owner = [-1]
    for index, expression in enumerate(expressions):
        builder.expression = index
        terms.append(fold(expression, builder.term))
        if index in ordered or expression.guarded:
            builder.add_links(expression, len(owner), universe)
        owner += [index] * (len(builder.letters) - len(owner))
    return Glushkov(
        tuple(terms),
        builder.letters,
        builder.follow,
        owner,
        ordered,
        builder.first_links,
        builder.links,
        builder.overruns,
    )


def _check_size(expressions: Sequence[Expr], limits: Limits) -> None:
    sizes = [max(e.positions, e.nodes // _NODES_PER_POSITION) for e in expressions]
    if sum(sizes) > limits.max_positions:
        raise TooLarge(
            f"the patterns expand to more than {limits.max_positions:,} positions",
            "use * or + in place of a large count and check the length in the action, or raise --max-positions",
            sizes.index(max(sizes)),
        )


class _Builder:
    def __init__(self, limits: Limits) -> None:
        self.letters = [CharSet()]
        self.follow: list[set[int]] = [set()]
        self.first_links: dict[int, Links] = {}
        self.links: dict[int, Links] = {}
        self.overruns: dict[int, Overrun] = {}
        self.expression = 0
        self._links_left = limits.max_links

    def term(self, node: Expr, parts: list[Term]) -> Term:
        if isinstance(node, Symbol):
            position = (len(self.letters),)
            self.letters.append(node.chars)
            self.follow.append(set())
            return Term(node, (), False, position, position)
        if isinstance(node, Union):
            first = tuple(p for part in parts for p in part.first)
            last = tuple(p for part in parts for p in part.last)
            term = Term(node, tuple(parts), any(part.nullable for part in parts), first, last)
        elif isinstance(node, Repeat):
            term = self._chain(node, parts, required=node.low)
            if node.high is None:
                self._link(parts[-1].last, parts[-1].first)
        else:
            term = self._chain(node, parts, required=len(parts))
        self._spend(len(term.first) + len(term.last))
        return term

    def add_links(self, expression: Expr, start: int, universe: CharSet) -> None:
        """For the expression whose positions, from ``start`` on, were the last to be added."""
        linked, overrun = without_lookaheads(
            link(expression, start, self._spend_links), start, universe, self._spend_links
        )
        positions = sorted(linked.letters)
        self.letters[start:] = [linked.letters[p] for p in positions]
        self.follow[start:] = [{step.target for step in linked.follow[p]} - {EXIT} for p in positions]
        self.first_links[self.expression] = linked.first
        self.links |= linked.follow
        if overrun:
            self.overruns[self.expression] = overrun

    def _chain(self, node: Expr, parts: list[Term], required: int) -> Term:
        """A sequence that may stop after any part from the ``required``-th on.

        So ``x{1,3}`` is read as ``x(x(x)?)?``, whose follow sets are linear, unlike those of ``xx?x?``.
        """
        first: list[int] = []
        last: set[int] = set()
        ends: list[int] = []
        all_nullable = True
        for count, part in enumerate(parts, 1):
            self._link(ends, part.first)
            if all_nullable:
                first += part.first
            all_nullable = all_nullable and part.nullable
            if not part.nullable:
                ends = []
            ends += part.last
            if count >= required:
                last.update(ends if count == required else part.last)
        nullable = all(part.nullable for part in parts[:required])
        return Term(node, tuple(parts), nullable, tuple(first), tuple(sorted(last)))

    def _link(self, sources: Sequence[int], targets: Sequence[int]) -> None:
        if targets:
            self._spend(len(sources) * len(targets))
            for source in sources:
                self.follow[source].update(targets)

    def _spend_links(self, links: int) -> None:
        self._spend(_ORDERED_LINK_COST * links)

    def _spend(self, links: int) -> None:
        self._links_left -= links
        if self._links_left < 0:
            raise TooLarge(
                "too many positions of the patterns can follow one another",
                "write x{0,n} in place of (x?){n}, repeat fewer alternatives, or raise --max-positions",
                self.expression,
            )
