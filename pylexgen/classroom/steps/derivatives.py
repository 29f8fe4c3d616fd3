"""Derivatives, worked rule by rule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pylexgen.classroom.rendering.blocks import Block, Formulas, formulas
from pylexgen.classroom.theory.algebra import is_nullable
from pylexgen.classroom.theory.derivatives import Derivatives
from pylexgen.classroom.theory.notation import braces, clip, listing
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Expr, Repeat, Symbol, Union

_MOST_NODES_WORKED = 200
_INDENT = "    "


class Derivation:
    """Writes Brzozowski's derivatives as expressions, and Antimirov's (``partial``) as sets of them."""

    def __init__(self, subject: Patterns, derived: Derivatives, partial: bool) -> None:
        self._subject, self._derived, self._partial = subject, derived, partial
        self._notation, self._algebra = subject.notation, derived.deriver.algebra
        self._union = "+" if self._notation.textbook else "|"
        self._plus = "∪" if partial else self._union

    def of_states(self, rows: int) -> list[Block]:
        plus = self._plus
        opening = "The derivative ∂a(r) is what may follow the letter a in the words of r. " + (
            "Partial derivatives keep the terms of that sum apart, as a set, and each term is a state."
            if self._partial
            else "Each derivative is a state. The laws in the last line leave only finitely many."
        )
        rules = [
            f"∂a(a) = {'{ε}' if self._partial else 'ε'}, and ∂a(b) = ∂a(ε) = ∂a(∅) = ∅",
            f"∂a(r{self._union}s) = ∂a(r) {plus} ∂a(s)",
            f"∂a(rs) = ∂a(r)·s {plus} c(r)·∂a(s)",
            "∂a(r*) = ∂a(r)·r*",
            *[f"r{plus}r = r,  r{plus}s = s{plus}r,  ∅{plus}r = r,  ∅r = ∅,  εr = r"] * (not self._partial),
        ]
        closing = "A state is final if its constant term is ε. " + (
            "To see each derivative worked, give one pattern with -e."
            if self._subject.build
            else "Under each derivative is its working, without what was worked above."
        )
        return [
            f"{opening} The constant term c(r) is ε if r is nullable, and ∅ if not.",
            Formulas(rules),
            closing,
            formulas(self._states(), 3 * rows),
        ]

    def by_word(self, word: str, rows: int) -> list[Block]:
        """For an expression. Its derivative by a word is in its automaton's states after that word."""
        automaton, spelled = self._derived.automaton, self._notation.spelled

        def meaning(states: Sequence[str]) -> str:
            return self._value([term for state in states for _, term in self._derived.remainders[state]])

        def lines() -> Iterator[str]:
            before = ""
            for count, states in enumerate(automaton.run(word)):
                step = f"∂{spelled(word[count - 1])}({before}) = " if count else ""
                before = clip(meaning(states))
                yield f"∂{clip(spelled(word[:count]), 20)}(E0) = {step}{before}"

        constant = "ε, so the word is" if automaton.accepts(word) else "∅, so the word is not"
        return [
            "The derivative by a word is taken letter by letter: ∂ua(r) = ∂a(∂u(r)).",
            formulas(lines(), rows),
            f"The constant term of the last is {constant} in the language.",
        ]

    def _states(self) -> Iterator[str]:
        subject, notation, automaton = self._subject, self._notation, self._derived.automaton
        worked: set[object] = set()
        for state in automaton.states:
            yield f"{state} = {self._meaning(state)}"
            yield f"{_INDENT}c({state}) = {'ε' if state in automaton.final else '∅'}"
            targets: dict[CharSet | None, list[str]] = {c: [] for c in subject.classes.values() if notation.textbook}
            for chars, target in automaton.moves(state) if not subject.build else automaton.arrows(state):
                targets.setdefault(chars, []).append(target)
            for chars, found in targets.items():
                sides = [[self._meaning(target) for target in found]] * bool(found and not subject.build) + [found]
                values = (braces(side) if self._partial or not side else side[0] for side in sides)
                yield f"{_INDENT}by {notation.label(chars)}: {' = '.join(map(clip, values))}"
                if chars and not subject.build:
                    ((_, expression),) = self._derived.remainders[state]
                    yield from (2 * _INDENT + line for line in self._working(expression, chars, worked))

    def _meaning(self, state: str) -> str:
        def remainder(term: tuple[int, Expr]) -> str:
            return f"[{self._subject.names[term[0]]}] " * bool(self._subject.build) + self._notation.write(term[1])

        return listing(self._derived.remainders[state], 4, "; ", remainder) or "∅"

    def _value(self, terms: Sequence[Expr]) -> str:
        written = [self._notation.write(term) for term in terms]
        return braces(written) if self._partial or not terms else written[0]

    def _working(self, root: Expr, chars: CharSet, worked: set[object]) -> Iterator[str]:
        """One line for each operator on the way to a first letter, from the top down."""
        if root.nodes > _MOST_NODES_WORKED:
            yield "(too long to work here)"
            return
        write, factor = self._notation.write, self._notation.factor
        letter = self._subject.subset_dfa.alphabet.class_of(chars.lowest)
        partial = f"∂{self._notation.letter(chars)}"
        waiting = [root]
        while waiting:
            node = waiting.pop()
            if isinstance(node, Symbol) or node.nodes == 1 or (node, letter) in worked:
                continue
            worked.add((node, letter))
            value = self._value(self._derived.terms(node, letter))
            constant = []
            if isinstance(node, Union):
                rule, needed = f" {self._plus} ".join(f"{partial}({write(item)})" for item in node.items), node.items
            elif isinstance(node, Repeat):
                (rest,) = self._derived.deriver.rest(node, 0)
                rule, needed = f"{partial}({write(node.item)})·{factor(rest)}", (node.item,)
            else:
                head, tail = node.items[0], self._algebra.product(node.items[1:])
                rule = f"{partial}({write(head)})·{factor(tail)} {self._plus} c({write(head)})·{partial}({write(tail)})"
                needed = (head, tail) if is_nullable(head) else (head,)
                if head.nodes > 1 and head not in worked:
                    worked.add(head)
                    constant = [f"c({write(head)}) = {'ε' if is_nullable(head) else '∅'}"]
            yield from [f"{partial}({write(node)}) = {clip(rule)} = {clip(value)}", *constant]
            waiting += reversed(needed)
