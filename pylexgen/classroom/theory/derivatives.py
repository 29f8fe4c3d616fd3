"""Automata whose states are expressions: Brzozowski's derivatives and Antimirov's partial derivatives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from pylexgen.classroom.theory.algebra import EPSILON, NOTHING, Algebra, is_nullable
from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.limits import TooLarge
from pylexgen.regex.tree import Concat, Expr, Repeat, Symbol, fold, written_children

_MOST_NODES = 20_000
_BUDGET = 1_500_000

Remainder = tuple[tuple[int, Expr], ...]
"""What is left to match: for each expression that still can, its index and its derivative."""
_Form = Mapping[int, Sequence[Expr]]
"""For each class of letters, the terms of the derivative by it."""


@dataclass(frozen=True, eq=False)
class Derivatives:
    automaton: FiniteAutomaton
    remainders: Mapping[str, Remainder]
    deriver: Deriver

    def terms(self, expression: Expr, letter: int) -> Sequence[Expr]:
        """The derivative of a state's expression, or of a small part of it, by a class: one term at most
        for Brzozowski, and none for ∅."""
        self.deriver.algebra.budget = _BUDGET
        return self.deriver.form(expression).get(letter, ())


def derivatives(subject: Patterns, partial: bool) -> Derivatives:
    """Derive by each letter until nothing new appears. Raises ``TooLarge``.

    Invariant: a state's expression denotes the words that lead from it to a final state. Brzozowski's
    derivatives are finitely many because sums are taken as sets, but they can be exponentially many.
    Antimirov's keep the terms of a sum apart, so there is at most one for each position, and the first.
    """
    sizes = [expression.nodes for expression in subject.expressions] or [0]
    problem = f"there are too many {'partial ' * partial}derivatives to show, or they are too long"
    advice = "use --method glushkov" + ", or choose a part with --rule" * bool(subject.build)
    refusal = TooLarge(problem, advice, sizes.index(max(sizes)))
    if sum(sizes) > _MOST_NODES:
        raise refusal
    algebra = Algebra(_BUDGET, refusal)
    deriver = Deriver(subject, algebra, partial)
    roots = [algebra.adopt(expression) for expression in subject.expressions]
    names: dict[Remainder, str] = {}
    found: list[Remainder] = []

    def states(terms: Iterable[tuple[int, Expr]]) -> list[str]:
        remainders = [(term,) for term in terms] if partial else [tuple(terms)]
        for remainder in remainders:
            algebra.spend(len(remainder))
            if remainder not in names:
                names[remainder] = f"E{len(found)}"
                found.append(remainder)
        return [names[remainder] for remainder in remainders]

    initial = [states((index, roots[index]) for index in start.expressions) for start in subject.starts]
    moves: dict[str, list[Move]] = {}
    for remainder in found:
        by_class: defaultdict[int, list[tuple[int, Expr]]] = defaultdict(list)
        for index, expression in remainder:
            for letter, terms in deriver.form(expression).items():
                by_class[letter] += [(index, term) for term in terms]
        moves[names[remainder]] = [(subject.classes[c], to) for c in sorted(by_class) for to in states(by_class[c])]
    winners = {
        name: subject.captions[index]
        for remainder, name in names.items()
        for index, expression in reversed(remainder)
        if is_nullable(expression)
    }
    entrances = {} if partial else subject.entrances([name for (name,) in initial])
    entries = tuple(dict.fromkeys(name for some in initial for name in some))
    automaton = FiniteAutomaton(
        tuple(moves), entries, frozenset(winners), moves.__getitem__, subject.notation, entrances, winners
    )
    return Derivatives(automaton, dict(zip(names.values(), names, strict=True)), deriver)


class Deriver:
    """Derives an expression by all letters at once, and each subexpression only once."""

    def __init__(self, subject: Patterns, algebra: Algebra, partial: bool) -> None:
        self._alphabet, self.algebra, self._partial = subject.subset_dfa.alphabet, algebra, partial
        self._forms: dict[Expr, _Form] = {}

    def form(self, root: Expr) -> _Form:
        return fold(root, self._combine, self._operands)

    def _operands(self, node: Expr) -> Sequence[Expr]:
        """Those that can read the first letter."""
        if node in self._forms:
            return ()
        if isinstance(node, Concat):
            return node.items[: next((n for n, item in enumerate(node.items, 1) if not is_nullable(item)), None)]
        return written_children(node)

    def _combine(self, node: Expr, forms: list[_Form]) -> _Form:
        if node in self._forms:
            return self._forms[node]
        algebra = self.algebra
        terms: defaultdict[int, list[Expr]] = defaultdict(list)
        if isinstance(node, Symbol):
            terms.update({letter: [EPSILON] for letter in self._alphabet.classes_in(node.chars)})
        for index, form in enumerate(forms):
            rest = self.rest(node, index)
            for letter, heads in form.items():
                terms[letter] += [algebra.product([term, *rest]) for term in heads]
        joined = {c: dict.fromkeys(some if self._partial else [algebra.sum(some)]) for c, some in terms.items()}
        self._forms[node] = {letter: list(some) for letter, some in joined.items() if NOTHING not in some}
        return self._forms[node]

    def rest(self, node: Expr, operand: int) -> Sequence[Expr]:
        """What follows the operand that reads the first letter."""
        if isinstance(node, Repeat):
            return [self.algebra.repeat(node.item, max(node.low - 1, 0), None if node.high is None else node.high - 1)]
        return node.items[operand + 1 :] if isinstance(node, Concat) else ()
