"""Thompson's construction: an automaton with ε-transitions, put together operator by operator."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass

from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.limits import TooLarge
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Expr, Repeat, Symbol, Union

_MOST_NODES = 100_000

_Building = Generator[tuple[Expr, int], int, int]
"""Yields an operand and the state where it starts, is sent where it ends, and returns its own end."""


@dataclass(frozen=True, eq=False)
class Thompson:
    automaton: FiniteAutomaton
    fragments: Sequence[tuple[Expr, int, int]]
    """Each subexpression, after its operands, with its initial and its final state."""
    _after: Sequence[int]
    """For each position, the state that its letter leads to."""

    def closure_of(self, positions: Iterable[int]) -> list[str]:
        """The set that the subset construction reaches here where, on Glushkov's automaton, it reaches these."""
        return self.automaton.closure(str(self._after[position]) for position in positions)


def thompson(subject: Patterns) -> Thompson:
    """As in Aho, Sethi and Ullman, where a product's operands share a state. Raises ``TooLarge``.

    Invariant: no arrow of a fragment enters its initial state or leaves its final one. An operator adds
    at most two states and four arrows, so the cost is linear. A lexer's starts lead to its rules by ε.
    """
    sizes = [expression.nodes for expression in subject.expressions]
    if sum(sizes) > _MOST_NODES:
        problem = f"Thompson's automaton is shown for up to {_MOST_NODES:,} letters and operators"
        raise TooLarge(problem, "use --method glushkov, or choose a part with --rule", sizes.index(max(sizes)))
    builder = _Builder()
    entries = [builder.state() for _ in subject.starts] if subject.build else [0]
    begins, ends = [], []
    for expression in subject.expressions:
        begins.append(builder.state())
        ends.append(builder.build(expression, begins[-1]))
    for entry, start in zip(entries, subject.starts, strict=True) if subject.build else ():
        builder.link(entry, *(begins[index] for index in start.expressions))
    moves = {str(state): row for state, row in enumerate(builder.moves)}
    initial, captions = tuple(map(str, entries)), dict(zip(map(str, ends), subject.captions, strict=True))
    entrances = subject.entrances(initial)
    automaton = FiniteAutomaton(
        tuple(moves), initial, frozenset(captions), moves.__getitem__, subject.notation, entrances, captions
    )
    return Thompson(automaton, builder.fragments, builder.after)


class _Builder:
    def __init__(self) -> None:
        self.moves: list[list[Move]] = []
        self.fragments: list[tuple[Expr, int, int]] = []
        self.after = [0]

    def state(self, *sources: int, reading: CharSet | None = None) -> int:
        """A new state, with an arrow from each source."""
        self.moves.append([])
        for source in sources:
            self.moves[source].append((reading, str(len(self.moves) - 1)))
        return len(self.moves) - 1

    def link(self, source: int, *targets: int) -> None:
        self.moves[source] += [(None, str(target)) for target in targets]

    def build(self, root: Expr, begin: int) -> int:
        """Runs the fragments from a stack, since an expression may nest deeper than Python's calls."""
        stack = [(root, begin, self._fragment(root, begin))]
        end: int | None = None
        while stack:
            node, first, building = stack[-1]
            try:
                operand, start = next(building) if end is None else building.send(end)
            except StopIteration as done:
                stack.pop()
                end = done.value
                self.fragments.append((node, first, done.value))
            else:
                stack.append((operand, start, self._fragment(operand, start)))
                end = None
        return self.fragments[-1][2]

    def _fragment(self, node: Expr, begin: int) -> _Building:
        if isinstance(node, Symbol):
            self.after.append(self.state(begin, reading=node.chars) if node.chars else self.state())
            return self.after[-1]
        if isinstance(node, Repeat):
            return (yield from self._repeat(node, begin))
        if isinstance(node, Union):
            return (yield from self._union(node.items, begin)) if node.items else self.state()
        end = begin
        for item in node.items:
            end = yield item, end
        return end if node.items else self.state(begin)

    def _union(self, items: Sequence[Expr], begin: int) -> _Building:
        """r+s+t is (r+s)+t."""
        forks = [begin]
        for _ in items[1:]:
            forks.append(self.state(forks[-1]))
        end = yield items[0], forks.pop()
        for item in items[1:]:
            end = self.state(end, (yield item, self.state(forks.pop())))
        return end

    def _repeat(self, node: Repeat, begin: int) -> _Building:
        """The copies that are required; then one that loops, or those that may be skipped."""
        end = begin
        for _ in range(node.copies - 1 if node.high is None else node.low):
            end = yield node.item, end
        if node.high is None:
            inner = self.state(end)
            last = yield node.item, inner
            self.link(last, inner)
            return self.state(last, *([end] * (node.low == 0)))
        skips = []
        for _ in range(node.low, node.high):
            skips.append(end)
            end = yield node.item, self.state(end)
        return self.state(end, *skips) if skips or end == begin else end
