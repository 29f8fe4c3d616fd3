"""Reads an automaton that is written as equations, such as ``X1 = aX1 + bX2 + ε``.

Each right side is an expression in textbook notation, with unknowns among its leaves. Glushkov's
construction tells what may come before and after each leaf, which is all that the arrows need.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from pylexgen.automata.glushkov import Glushkov, glushkov
from pylexgen.classroom.reading.sketch import Sketch
from pylexgen.classroom.reading.transitions import state_names
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.diagnostics import ODD_BLANKS, Diagnostic, Source, Span, SpecError, did_you_mean, fault
from pylexgen.limits import Limits, TooLarge
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import CharSet
from pylexgen.regex.textbook import Names, parse_textbook
from pylexgen.regex.tree import Expr, Symbol, fold, reverse

_BLANKS = rf"[\s{ODD_BLANKS}]*"
_INDEX = r"(?:_?[0-9]+|_\{[0-9]+\}|[₀-₉]+)"
_NAME = r"[^\W\d_]\w*(?:\([^()\s]+\)|(?<=_)\{[0-9]+\})?'*"
EQUATION = re.compile(rf"{_BLANKS}(?P<name>{_NAME}){_BLANKS}=")
_FINAL = re.compile(rf"{_BLANKS}final:?(?=\s|$)", re.IGNORECASE)
_COMMENT = re.compile(r"(?:^|\s)#")
_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "_{}")
_ADDED_STATE = "F"
_FORMS = "write each term as a letter and then an unknown, as in X1 = aX1 + bX2 + ε"


@dataclass(frozen=True, eq=False)
class _Equation:
    name: str
    span: Span
    tree: Expr
    unknowns: Mapping[Expr, tuple[str, Span]]
    """The leaves that are not letters."""

    @cached_property
    def linear(self) -> Glushkov:
        try:
            return glushkov([self.tree], Limits())
        except TooLarge as error:
            raise fault(self.span, error.problem, "split the equation", "too-large") from None

    @cached_property
    def unknown_at(self) -> dict[int, tuple[str, Span]]:
        """The unknowns, by their positions."""
        leaves: list[Expr] = []
        fold(self.tree, lambda node, _: leaves.append(node) if isinstance(node, Symbol) else None)
        return {position: self.unknowns[leaf] for position, leaf in enumerate(leaves, 1) if leaf in self.unknowns}

    @property
    def misplaced(self) -> list[Span]:
        """The unknowns that are not at the end of their term."""
        return [span for position, (_, span) in self.unknown_at.items() if self.linear.follow[position]]


def parse_equations(source: Source) -> FiniteAutomaton:
    """Raises ``SpecError``.

    With unknowns on the right (X = aY), X is the words that lead from a state to a final one, and the
    first is initial. With unknowns on the left (Y = Xa), Y is the words that lead to a state: that is the
    first form of the reverse automaton, whose initial states a ``final`` line names.
    """
    sides, final_lines = _split(source)
    reader = _SideReader(sides)
    equations, errors = [], []
    for name, span in sides.items():
        try:
            equations.append(reader.read(name, span))
        except SpecError as error:
            errors += error.diagnostics
    if errors:
        raise SpecError(errors)
    misplaced = [span for equation in equations for span in equation.misplaced]
    if not misplaced and not final_lines:
        return _automaton(source, equations, list(sides)[:1])
    mirrored = [replace(equation, tree=reverse(equation.tree)) for equation in equations]
    if any(equation.misplaced for equation in mirrored):
        if misplaced:
            raise fault(misplaced[0], f"{misplaced[0].text} is not at the end of its term", _FORMS)
        raise fault(final_lines[0], "these equations need no final line", "add + ε to each final state's equation")
    if not final_lines and len(sides) > 1:
        problem = "with unknowns on the left, the equations do not say which states are final"
        raise fault(misplaced[0], problem, f"add a line such as: final {equations[-1].name}")
    final = [reader.unknown(name, line) for line in final_lines for name in state_names(line.text)]
    return _automaton(source, mirrored, final if final_lines else list(sides)).reverse()


def _split(source: Source) -> tuple[dict[str, Span], list[Span]]:
    """Each unknown with its right side, and what follows each ``final``."""
    sides: dict[str, Span] = {}
    keys: set[str] = set()
    final_lines, errors = [], []
    for start in source.line_starts:
        line = source.span(start, source.line_end(start))
        comment = _COMMENT.search(line.text)
        line = line.part(0, len(line.text[: comment.start() if comment else None].rstrip(" \t;,")))
        if found := EQUATION.match(line.text):
            name = found["name"]
            if _key(name) in keys:
                advice = "join the two right sides with +"
                errors.append(Diagnostic(line.part(*found.span("name")), f"{name} has two equations", advice))
            keys.add(_key(name))
            sides[name] = line.part(found.end(), len(line.text))
        elif found := _FINAL.match(line.text):
            final_lines.append(line.part(found.end(), len(line.text)))
        elif not re.fullmatch(_BLANKS, line.text):
            errors.append(Diagnostic(line, "this line is not an equation", "write one such as: X1 = aX1 + bX2 + ε"))
    if errors:
        raise SpecError(errors)
    return sides, final_lines


def _key(name: str) -> str:
    """X1, X_1, X_{1} and X₁ are one unknown."""
    return name.translate(_DIGITS) if re.fullmatch(rf"[^\W\d_]+{_INDEX}'*", name) else name


class _SideReader:
    """Tells the unknowns from the letters: they are the names on the left sides, and whatever looks like one."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {_key(name): name for name in names}
        spellings = {spelling for key, name in self._names.items() for spelling in (name, *_spellings(key))}
        known = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
        stems = {re.escape(found[0]) for key in self._names if (found := re.match(r"[^\W\d_]+(?=[0-9(])", key))}
        numbered = "".join(rf"|{stem}(?:{_INDEX}|\([^()\s]+\))" for stem in sorted(stems))
        # A capital that stands before an unknown is a letter. Any other is an unknown that was left out.
        capital = rf"[A-Z](?!{_BLANKS}[·.]?{_BLANKS}(?:{known})){_INDEX}?'*"
        self._pattern = re.compile(rf"(?:{known})(?![₀-₉']){numbered}|{capital}")

    def unknown(self, name: str, span: Span) -> str:
        if _key(name) not in self._names:
            letter = rf"; for the letter, write \x{ord(name):02x}" if len(name) == 1 else ""
            advice = did_you_mean(name, self._names.values()) or f"add one, if only {name} = ∅{letter}"
            raise fault(span, f"there is no equation for {name}", advice)
        return self._names[_key(name)]

    def read(self, name: str, side: Span) -> _Equation:
        unknowns: dict[Expr, tuple[str, Span]] = {}

        def leaf(span: Span) -> Expr:
            symbol = Symbol(CharSet())
            unknowns[symbol] = self.unknown(span.text, span), span
            return symbol

        if stray := re.search(r"(?<!\\)=", side.text):
            advice = r"write each equation on a line of its own, and \= for the letter"
            raise fault(side.part(*stray.span()), "this line has a second =", advice)
        return _Equation(name, side, parse_textbook(side, Dialect(), Limits(), Names(self._pattern, leaf)), unknowns)


def _spellings(key: str) -> list[str]:
    found = re.fullmatch(r"([^\W\d_]+)([0-9]+)('*)", key)
    if found is None:
        return []
    stem, digits, primes = found.groups()
    lowered = "".join(chr(ord("₀") + int(digit)) for digit in digits)
    return [stem + index + primes for index in (digits, f"_{digits}", f"_{{{digits}}}", lowered)]


def _automaton(source: Source, equations: list[_Equation], initial: list[str]) -> FiniteAutomaton:
    sketch = Sketch(source)
    for equation in equations:
        sketch.state(equation.name)
    sketch.initial = initial
    ends = [end for equation in equations for end in _add_arrows(sketch, equation)]
    if ends:
        sketch.final.append(sketch.new_state(_ADDED_STATE))
        for state, chars in ends:
            sketch.arrow(state, [chars], sketch.final[-1])
    return sketch.finish()


def _add_arrows(sketch: Sketch, equation: _Equation) -> list[tuple[str, CharSet]]:
    """A letter leads to each unknown after it, and to a state of its own if more letters follow.

    Gives the arrows that end a term with no unknown, which need a final state to lead to.
    """
    linear, unknown_at, own = equation.linear, equation.unknown_at, equation.name
    whole = linear.terms[0]
    last = set(whole.last)
    letters = [position for position in range(1, len(linear.letters)) if position not in unknown_at]
    inner = {p: sketch.inner_state(own) for p in letters if linear.follow[p] - unknown_at.keys()}
    if whole.nullable:
        sketch.final.append(own)
    for position in whole.first:
        if position in unknown_at:
            sketch.arrow(own, [None], unknown_at[position][0])
    ends = []
    for state, after in [(own, whole.first), *((inner[p], linear.follow[p]) for p in inner)]:
        for position in sorted(set(after) - unknown_at.keys()):
            chars = linear.letters[position]
            for following in sorted(linear.follow[position] & unknown_at.keys()):
                sketch.arrow(state, [chars], unknown_at[following][0])
            if position in inner:
                sketch.arrow(state, [chars], inner[position])
            if position in last:
                ends.append((state, chars))
    return ends
