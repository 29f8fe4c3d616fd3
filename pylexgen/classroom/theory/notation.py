"""Writes expressions, letters and sets, in lex's syntax or as a course does."""

from __future__ import annotations

import string
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import TypeVar

from pylexgen.automata.glushkov import Term
from pylexgen.regex.charset import EDGE, LAST_NEWLINE, UNICODE, CharSet
from pylexgen.regex.guard import AT_LAST_NEWLINE
from pylexgen.regex.show import show_set, show_word
from pylexgen.regex.textbook import LAMBDAS, SPELLED_EMPTY_WORD, write_letter
from pylexgen.regex.tree import Assertion, Concat, Expr, Group, Repeat, Symbol, Union, concat
from pylexgen.regex.unicode import shorthand

T = TypeVar("T")

_LONGEST_TEXT = 400
_MOST_MEMBERS = 40
_MOST_RANGES = 7
_MOST_LISTED_LETTERS = 3
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUM, _PRODUCT, _FACTOR = range(3)

_show_set = lru_cache(maxsize=4096)(show_set)


@cache
def _shorthands() -> dict[CharSet, str]:
    sets = {letter: shorthand(letter, False) for letter in "dsw"}
    return {chars: f"\\{letter}" for letter, chars in sets.items()} | {
        UNICODE - chars: f"\\{letter.upper()}" for letter, chars in sets.items()
    }


@dataclass(frozen=True)
class Notation:
    """Lex's syntax over an alphabet, or the textbook's. Both write ε and ∅."""

    textbook: bool = False
    universe: CharSet = UNICODE

    def letter(self, chars: CharSet, whole: bool = False) -> str:
        """One letter or class. A class of many ranges is cut short, unless it is wanted ``whole``."""
        if LAST_NEWLINE in chars:
            others = chars - AT_LAST_NEWLINE
            return f"{self.letter(others, whole)}, " * bool(others) + r"last \n"
        if len(chars.ranges) == 1 and len(chars) == 1:
            char = chr(chars.lowest)
            if (self.textbook and char not in LAMBDAS) or char in "ε∅":
                return write_letter(char)
            if char in string.punctuation:
                return show_word(char)
        if not whole and len(chars.ranges) > _MOST_RANGES and chars in _shorthands():
            return _shorthands()[chars]
        return _show_set(chars, self.universe, None if whole else _MOST_RANGES)

    def label(self, chars: CharSet | None) -> str:
        """What stands on an arrow; ``None`` is the empty word."""
        if chars is None:
            return "ε"
        if 1 < len(chars) <= _MOST_LISTED_LETTERS and all(code < EDGE and chr(code).isalnum() for code in chars):
            return ", ".join(self.letter(CharSet([(code, code)])) for code in chars)
        return self.letter(chars)

    def neighbours(self, chars: CharSet, edge: str) -> str:
        """One side of a guard. ``edge`` is what to call the edge of the input there."""
        letters = chars & self.universe
        parts = [self.letter(letters)] if letters else []
        parts += [r"a last \n"] * (LAST_NEWLINE in chars and ord("\n") not in chars) + [edge] * (EDGE in chars)
        return " or ".join(parts)

    def character(self, char: str) -> str:
        return self.letter(CharSet.of(char))

    def spelled(self, word: str) -> str:
        """A word as it stands in a formula: bare in a course's notation, and otherwise in quotes."""
        if not word:
            return "ε"
        is_bare = self.textbook or (word.isascii() and word.isalnum())
        return clip("".join(map(self.character, word[: _LONGEST_TEXT + 1]))) if is_bare else self.word(word)

    def word(self, text: str) -> str:
        return clip(show_word(text[: _LONGEST_TEXT + 1], self.universe != UNICODE))

    def operator(self, node: Concat | Union | Repeat) -> str:
        if isinstance(node, Assertion):
            return node.text
        if isinstance(node, Group):
            return f"(?P<{node.name}>)"
        if isinstance(node, Concat):
            return "·" if node.items else "ε"
        if isinstance(node, Union):
            return ("+" if self.textbook else "|") if node.items else "∅"
        signs = {(0, None): "*", (1, None): "⁺" if self.textbook else "+", (0, 1): "?"}
        count = node.low if node.low == node.high else f"{node.low},{node.high or ''}"
        return signs.get((node.low, node.high), f"{{{count}}}") + "?" * node.lazy

    def write(self, root: Expr, positions: Mapping[Expr, int] | None = None, most: int | None = _LONGEST_TEXT) -> str:
        """The expression with the fewest parentheses, cut off after ``most`` characters."""
        text: list[str] = []
        length = 0
        stack = [self._pieces(root, _SUM)]
        while stack and (most is None or length <= most):
            piece = next(stack[-1], None)
            if piece is None:
                stack.pop()
            elif isinstance(piece, tuple):
                stack.append(self._pieces(*piece))
            else:
                text.append(piece if isinstance(piece, str) else self.marked(piece.chars, (positions or {}).get(piece)))
                length += len(text[-1])
        written = "".join(text)
        if self.textbook:  # the letters e, p and s must not read back as the empty word
            written = SPELLED_EMPTY_WORD.sub(lambda name: f"{name[0][:-1]}·{name[0][-1]}", written)
        return clip(written, most or len(written))

    def factor(self, node: Expr, starred: bool = False, positions: Mapping[Expr, int] | None = None) -> str:
        """An expression that is to stand in a product, or under a star."""
        text = self.write(node, positions)
        return f"({text})" if node.nodes > 1 and (starred or isinstance(node, Union)) else text

    def marked(self, chars: CharSet, position: int | None) -> str:
        """A letter with its position as a subscript. In an expression, a bare λ would be the empty word."""
        letter = self.letter(chars)
        return (
            "\\" * (self.textbook and letter in LAMBDAS)
            + letter
            + (str(position).translate(_SUBSCRIPTS) if position else "")
        )

    def _pieces(self, node: Expr, level: int) -> Iterator[str | Symbol | tuple[Expr, int]]:
        if isinstance(node, Symbol):
            yield node
        elif isinstance(node, Repeat):
            yield from ("(", (node.item, _SUM), ")") if isinstance(node.item, Repeat) else ((node.item, _FACTOR),)
            yield self.operator(node)
        elif isinstance(node, Group):
            yield f"(?P<{node.name}>"
            yield from ((item, _PRODUCT if len(node.items) > 1 else _SUM) for item in node.items)
            yield ")"
        elif not node.items:
            yield self.operator(node)
        else:
            own, between = (_PRODUCT, "") if isinstance(node, Concat) else (_SUM, self.operator(node))
            yield "(" * (own < level)
            for index, item in enumerate(node.items):
                yield between * (index > 0)
                yield item, own
            yield ")" * (own < level)


TEXTBOOK = Notation(textbook=True)


@dataclass(frozen=True, eq=False)
class Linear:
    """An expression with its counted repeats written out, so that each letter has one position."""

    positions: Mapping[Expr, int]
    subexpressions: Sequence[tuple[Term, Expr]]
    """Each after its operands, and so the whole last."""

    @property
    def root(self) -> Expr:
        return self.subexpressions[-1][1]


def linearize(root: Term) -> Linear:
    """The linearized expression that Glushkov's construction worked on."""
    order, waiting = [], [root]
    while waiting:
        order.append(waiting.pop())
        waiting += order[-1].parts
    written: dict[Term, Expr] = {}
    positions: dict[Expr, int] = {}
    for term in reversed(order):
        node, parts = term.node, [written[part] for part in term.parts]
        if isinstance(node, Symbol):
            written[term] = Symbol(node.chars)
            positions[written[term]] = term.first[0]
        else:
            written[term] = _written_out(node, parts) if isinstance(node, Repeat) else replace(node, items=tuple(parts))
    return Linear(positions, list(written.items()))


def _written_out(node: Repeat, copies: list[Expr]) -> Expr:
    if node.high is None:
        return concat([*copies[:-1], Repeat(copies[-1], min(node.low, 1), None, node.lazy)])
    optional: list[Expr] = []
    for copy in reversed(copies[node.low :]):
        optional = [Repeat(concat([copy, *optional]), 0, 1, node.lazy)]
    return concat([*copies[: node.low], *optional])


def clip(text: str, most: int = _LONGEST_TEXT) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def listing(
    members: Iterable[T], most: int = _MOST_MEMBERS, between: str = ", ", show: Callable[[T], str] = str
) -> str:
    """The first members of a list, and how many it leaves out."""
    everything = list(members)
    rest = [f"… {len(everything) - most:,} more"] if len(everything) > most else []
    return between.join([*map(show, everything[:most]), *rest])


def braces(members: Iterable[T], between: str = ", ", show: Callable[[T], str] = str) -> str:
    inside = listing(members, between=between, show=show)
    return f"{{{inside}}}" if inside else "∅"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
