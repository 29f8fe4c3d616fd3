"""Character classes that hold more than was meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from pylexgen.check.finding import warning
from pylexgen.diagnostics import Diagnostic, Span
from pylexgen.regex.charset import CharSet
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
        text = lexeme.span.text
        if lexeme.kind == "ATOM" and text.startswith("[") and len(text) > 2:
            inside = lexeme.span.part(1 + text.startswith("[^"), len(text) - 1)
            yield from [*_not_operators(inside, spec.bodies), *_ranges(inside)][:1]


def _not_operators(inside: Span, definitions: Mapping[str, Span]) -> Iterator[Diagnostic]:
    """Notation that works outside a class, or in another tool, and here is only more characters."""
    text = inside.text
    bare = re.sub(r"\\.", "__", text)

    def odd(message: str, advice: str, example: str) -> Diagnostic:
        return warning(inside, "odd-class", message, advice, example)

    if text[:1] == text[-1:] == ":" and text[1:-1] in POSIX_CLASSES:
        yield odd(f"this class holds the characters of {text}", f"write [[{text}]]", ":")
    for name in filter(definitions.get, re.findall(r"\{([\w-]+)\}", bare)):
        yield odd(f"inside a class, {{{name}}} is just these characters", f"write ({{{name}}}|[...])", "{")
    if "<<EOF>>" in text:
        yield odd("inside a class, <<EOF>> is just these characters", "remove it: the end is no character", "E")
    if re.search(r"\[\^?\w-\w|(?:&&|\w-\w-)\[", bare):
        yield odd("classes do not nest: this one ends at the first ]", "write [a-z0-9], or [a-z]{-}[aeiou]", "[")
    for quote in "\"'":
        if re.search(f"{quote}[^{quote}]+{quote}", bare.replace(quote * 2, "")):
            message = f"inside a class, {quote} quotes nothing: the class is of single characters, {quote} among them"
            yield odd(message, "list the characters without quotes; a blank needs none", quote)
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
        between = "".join(map(chr, CharSet([(ord(low) + 1, ord(high) - 1)])))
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
