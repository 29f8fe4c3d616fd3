"""The notation of a formal-languages course: ``+`` for union, ``·`` or nothing, ``*``, ``ε`` and ``∅``."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from pylexgen.diagnostics import CURLY_QUOTES, ODD_BLANKS, Span, SpecError, fault
from pylexgen.limits import Limits
from pylexgen.parsing import Lexeme, Unexpected, parse
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Concat, Expr, Repeat, Symbol, Union, concat, union
from pylexgen.regex.unicode import fold_case

LAMBDAS = "λΛ"
_EMPTY_WORD = "εϵɛ𝜀𝜖$" + LAMBDAS
SPELLED_EMPTY_WORD = re.compile(r"(?:\\(?:var)?|(?<![^\W\d_]))(?:epsilon|eps|lambda)(?![^\W\d_])")
"""The empty word by name, where no other letter touches it."""
LETTER = r"\\(?:x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|u\{[0-9A-Fa-f]{1,6}\}|U[0-9A-Fa-f]{8}|.)|."
"""One letter, plain or escaped."""

_EMPTY_SET = "∅Ø⌀"
_SIGNS = {"_PLUS": "+|∪", "_DOT": "·.⋅•", "STAR": "*∗⁺", "_OPEN": "(", "_CLOSE": ")"}
_KINDS = {sign: kind for kind, signs in _SIGNS.items() for sign in signs}
_FOREIGN = '[]{}?^"' + CURLY_QUOTES
_RESERVED = frozenset([*_EMPTY_WORD, *_EMPTY_SET, *_KINDS, *_FOREIGN, "\\"])
_CONTROLS = {"t": "\t", "n": "\n", "r": "\r"}
_PIECE = re.compile(
    rf"(?P<blank>[\s{ODD_BLANKS}]+)|(?P<nothing>[{_EMPTY_SET}]|\{{\}}|\\emptyset|\\varnothing)"
    rf"|(?P<raised>\^(?:[+*∗]|\{{[+*∗]\}}))|{SPELLED_EMPTY_WORD.pattern}|{LETTER}"
)
_INDEX = re.compile("[₀-₎ₐ-ₜᵢ-ᵪⱼ]")
_POWER = re.compile("[⁰¹²³⁴-⁹ⁱⁿ]")


@dataclass(frozen=True)
class Names:
    """Leaves that are not letters, such as the unknowns of an equation: how to find one, and what to make of it."""

    pattern: re.Pattern[str]
    leaf: Callable[[Span], Expr]


def parse_textbook(span: Span, dialect: Dialect, limits: Limits, names: Names | None = None) -> Expr:
    """Raises ``SpecError`` at the first fault."""
    try:
        tree: Expr = parse("textbook", _Builder, _lexemes(span, dialect, limits, names))
    except Unexpected as unexpected:
        raise _explain(unexpected, span) from None
    return tree


def means_empty_word(text: str) -> bool:
    return (len(text) == 1 and text in _EMPTY_WORD) or bool(SPELLED_EMPTY_WORD.fullmatch(text))


def read_letter(unit: Span) -> str:
    """The character that a match of ``LETTER`` stands for."""
    text = unit.text
    if text == "\\":
        raise fault(unit, "nothing follows this backslash", r"write \\ for the letter")
    if len(text) > 2:
        code = int(text[2:].strip("{}"), 16)
        if code > sys.maxunicode:
            raise fault(unit, f"{text} is past the last character of Unicode")
        return chr(code)
    if len(text) == 2 and text[1].isascii() and text[1].isalnum():
        if text[1] not in _CONTROLS:
            raise fault(unit, f"{text} is not an escape", r"the escapes are \t, \n, \r, \xHH, \u{H...} and \ + a sign")
        return _CONTROLS[text[1]]
    return text[-1]


def write_letter(char: str) -> str:
    """A letter as ``read_letter`` takes it, also after a terminal has replaced what it cannot show."""
    if "!" <= char <= "~":
        return "\\" + char if char in _RESERVED else char
    if char.isalpha() and char not in _RESERVED and not (_INDEX.match(char) or _POWER.match(char)):
        return char
    names = {control: "\\" + name for name, control in _CONTROLS.items()}
    return names.get(char) or (rf"\x{ord(char):02x}" if char.isascii() else rf"\u{{{ord(char):X}}}")


def _lexemes(whole: Span, dialect: Dialect, limits: Limits, names: Names | None) -> Iterator[Lexeme]:
    opened: list[Span] = []
    written, offset = whole.text, 0
    while piece := (names and names.pattern.match(written, offset)) or _PIECE.match(written, offset):
        span, text, offset = whole.part(*piece.span()), piece[0], piece.end()
        if names and piece.re is names.pattern:
            yield Lexeme("ATOM", span, names.leaf(span))
            continue
        if text == "(":
            opened.append(span)
            if len(opened) > limits.max_depth:
                message = f"this expression nests more than {limits.max_depth:,} groups deep"
                raise fault(span, message, "remove needless parentheses, or raise --max-depth", "too-large")
        elif text == ")":
            if not opened:
                raise fault(span, "this ) closes nothing", r"write \) for the letter")
            opened.pop()
        if text in _KINDS:
            yield Lexeme(_KINDS[text], span)
        elif piece["raised"]:
            yield Lexeme("STAR", span)
        elif piece["nothing"]:
            yield Lexeme("ATOM", span, Union(()))
        elif not piece["blank"]:
            yield Lexeme("ATOM", span, _atom(span, dialect))
    if opened:
        raise fault(opened[-1], "this ( is never closed", r"add the ), or write \( for the letter")


def _atom(span: Span, dialect: Dialect) -> Expr:
    text = span.text
    if means_empty_word(text):
        return Concat(())
    if _INDEX.match(text):
        raise fault(span, f"{text} is a subscript, and a letter is one character", "leave it out, or use other letters")
    if text == "^" or _POWER.match(text):
        advice = rf"write aaa for a³, a* or a^+ for a repeat, and \{text} for the letter"
        raise fault(span, f"{text} is not part of the textbook notation", advice)
    if text in _FOREIGN:
        advice = rf"write \{text} for the letter, or leave out --textbook for lex's syntax"
        raise fault(span, f"{text} is not part of the textbook notation", advice)
    letters = read_letter(span)
    if dialect.bytes and not text.startswith(r"\x"):
        letters = letters.encode(errors="surrogatepass").decode("latin-1")
    sets = [CharSet.of(letter) for letter in letters]
    return concat([Symbol(fold_case(chars, dialect.bytes) if dialect.caseless else chars) for chars in sets])


class _Builder:
    @staticmethod
    def union(*parts: Expr) -> Expr:
        return union(parts)

    @staticmethod
    def product(*parts: Expr) -> Expr:
        return concat(parts)

    @staticmethod
    def leaf(atom: Lexeme) -> Expr:
        tree: Expr = atom.value
        return tree

    @staticmethod
    def repeat(item: Expr, star: Lexeme) -> Expr:
        return Repeat(item, int("⁺" in star.span.text or "+" in star.span.text), None)


def _explain(unexpected: Unexpected, whole: Span) -> SpecError:
    """The grammar only fails where an operator lacks an operand."""
    found, before = unexpected.lexeme, unexpected.previous
    if before and before.kind in ("_PLUS", "_DOT"):
        sign = before.span.text
        advice = "here + is union; write aa* for one or more" if sign == "+" else "write ε or $ for the empty word"
        return fault(before.span, f"this {sign} needs an expression after it", advice)
    if found and found.kind != "_CLOSE":
        sign = found.span.text
        return fault(found.span, f"this {sign} needs an expression before it", rf"write \{sign[0]} for the letter")
    problem = "these parentheses are empty" if before else "this expression is empty"
    return fault(before.span if before else whole, problem, "write ε or $ for the empty word")
