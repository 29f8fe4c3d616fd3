"""Character classes that hold more than was meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import partial

from pylexgen.check.finding import warning
from pylexgen.diagnostics import Diagnostic, Span
from pylexgen.regex.show import show_word
from pylexgen.regex.unicode import POSIX_CLASSES
from pylexgen.spec.model import PatternRule, Spec

_UNIT = r"\\(?:[0-7]{1,3}|x[0-9A-Fa-f]{1,2}|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|[xupPN]\{[^}]*\}|.)|."
_MEMBER = re.compile(rf"\[:\^?[A-Za-z]+:\]|(?P<low>{_UNIT})(?:-(?P<high>{_UNIT}))?")
_ITEM = r"(?:[\w .+-]|\\[nrtdsw.+-])+"
_LIST = re.compile(rf"{_ITEM}(?P<sign>[|,]){_ITEM}(?:(?P=sign){_ITEM})*")
_NUMBERS = re.compile(r"(\d+)-(\d{2,})")
# An operator or a part of a name, which a hyphen is often listed after. No range is meant to start at one.
_BEFORE_A_HYPHEN = "+*/.,=_"


def findings(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    for lexeme in rule.pattern.lexemes:
        if lexeme.kind == "ATOM" and lexeme.span.text.startswith("["):
            yield from slips_in_class(spec, lexeme.span, is_lex=True)


def slips_in_class(spec: Spec, span: Span, is_lex: bool) -> list[Diagnostic]:
    """The first one of a class in either notation."""
    inside = span.part(1 + span.text.startswith("[^"), len(span.text) - 1)
    return [*(_slips_in_lex(inside) if is_lex else ()), *_not_operators(inside, spec.bodies), *_ranges(inside)][:1]


def _odd_class(inside: Span, message: str, advice: str, example: str) -> Diagnostic:
    return warning(inside, "odd-class", message, advice, example)


def _without_escapes(text: str) -> str:
    return re.sub(r"\\.", "__", text)


def _slips_in_lex(inside: Span) -> Iterator[Diagnostic]:
    """Notation that lex has, but not in this place or form."""
    text, bare, odd = inside.text, _without_escapes(inside.text), partial(_odd_class, inside)
    if text[:1] == text[-1:] == ":" and text[1:-1] in POSIX_CLASSES:
        yield odd(f"this class holds the characters of {text}", f"write [[{text}]]", ":")
    if "<<EOF>>" in text:
        yield odd("inside a class, <<EOF>> is just these characters", "remove it: the end is no character", "E")
    if re.search(r"\[\^?\w-\w|(?:&&|\w-\w-)\[", bare):
        yield odd("classes do not nest: this one ends at the first ]", "write [a-z0-9], or [a-z]{-}[aeiou]", "[")
    for quote in "\"'":
        if re.search(f"{quote}[^{quote}]+{quote}", bare.replace(quote * 2, "")):
            message = f"inside a class, {quote} quotes nothing: the class is of single characters, {quote} among them"
            yield odd(message, "list the characters without quotes; a blank needs none", quote)


def _not_operators(inside: Span, definitions: Mapping[str, Span]) -> Iterator[Diagnostic]:
    """Notation that works outside a class, or in another tool, and here is only more characters."""
    text, bare, odd = inside.text, _without_escapes(inside.text), partial(_odd_class, inside)
    for name in filter(definitions.get, re.findall(r"\{([\w-]+)\}", bare)):
        yield odd(f"inside a class, {{{name}}} is just these characters", f"write ({{{name}}}|[...])", "{")
    if re.fullmatch(r"(?: |\\\\[ntr]){2,}", text):
        yield odd("this class holds a backslash and letters", r"for an escape, write one backslash, as in \t", "\\")
    if dots := re.search(r"a\.\.+z|A\.\.+Z|[01]\.\.+9", bare):
        yield odd("dots make no range: they are just characters", f"write {dots[0][0]}-{dots[0][-1]}", ".")
    if re.fullmatch(r"\([^][(){}<>]{2,}\)", text) and re.search(r"(?<!\\)\w[|\w]|^\(\\?\*\\?/\)", text):
        advice = "a class matches one character; for a sequence or a choice, drop the square brackets"
        yield odd("inside a class, parentheses group nothing: they are two of the characters", advice, "(")
    if inside.source.text[inside.start - 1] == "^" and re.fullmatch(r"""[\w "'|]+(?:\^[\w "'|]+)+""", bare):
        yield odd(
            "only the first ^ negates: this class excludes ^ too", "write one ^, and then all the characters", "^"
        )
    if re.fullmatch(r" ?(?:/[ntr] ?)+", text):
        yield odd("this class holds a slash and letters", r"for an escape, write a backslash, as in \n", "/")
    listed = _LIST.fullmatch(text)
    if listed and (listed["sign"] == "|" or bare.count(",") > 1 or re.fullmatch(r"\w-\w, ?\w-\w", text)):
        sign = listed["sign"]
        name = "comma" if sign == "," else "bar"
        advice = f"list the characters without the {name}; for a choice of words, write (if|else)"
        yield odd(f"inside a class, a {name} separates nothing: it is one of the characters", advice, sign)
    numbers = _NUMBERS.fullmatch(text)
    if numbers and (len(set(text)) < len(text) or numbers[2] in ("23", "24", "59", "60")):
        message = f"a class matches one character, so this is not the numbers from {numbers[1]} to {numbers[2]}"
        yield odd(message, "match [0-9]+, and test int(yytext) in the action", numbers[2])


def _ranges(inside: Span) -> Iterator[Diagnostic]:
    for member in _MEMBER.finditer(inside.text):
        if not member["high"]:
            continue
        low, high = (re.sub(r"^\\(?=\W)", "", member[end]) for end in ("low", "high"))
        if len(low + high) > 2 or not (low + high).isascii() or ord(high) - ord(low) < 2:
            continue
        between = "".join(map(chr, range(ord(low) + 1, ord(high))))
        if low.isalnum() and high.isalnum():
            extra, advice = re.sub("[A-Za-z0-9]", "", between), "write a range for each kind, as in [A-Za-z0-9]"
        elif low in _BEFORE_A_HYPHEN and high not in "[~":
            extra, advice = (
                between.replace("-", ""),
                r"write \- for a hyphen, or put it last; for the range, list its characters",
            )
        else:
            continue
        if extra:
            message = f"the range {member[0]} also takes in {show_word(extra[:12])}" + " and more" * (len(extra) > 12)
            yield warning(inside.part(*member.span()), "odd-range", message, advice, extra[0])
