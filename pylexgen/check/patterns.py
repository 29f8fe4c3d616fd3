"""Findings about how a pattern is spelt: habits from other tools, and characters that are not what they seem."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pylexgen.check.lazy import lazy_repeats
from pylexgen.diagnostics import CURLY_QUOTES, ODD_BLANKS, Diagnostic, Span, describe_blank
from pylexgen.parsing import Lexeme
from pylexgen.spec.model import PatternRule, Spec

_BYTE = r"\\(?:x[0-9A-Fa-f]{1,2}|[0-7]{1,3})"
_BYTE_RANGE = re.compile(rf"{_BYTE}-(?P<high>{_BYTE})|(?P<utf8>\\x[C-Fc-f][0-9A-Fa-f](?:\\x[89ABab][0-9A-Fa-f])+)|\\.")
_LAST_C1_CONTROL = 0x9F
_OTHER_TOOLS_ESCAPES = {
    r"\A": "write ^ for the start of a line",
    r"\B": "the longest match makes word boundaries needless",
    r"\Z": "write $ for the end of a line, or an <<EOF>> rule",
    r"\z": "write $ for the end of a line, or an <<EOF>> rule",
    r"\h": r"write [ \t] for a blank",
}


def findings(spec: Spec) -> Iterator[Diagnostic]:
    for rule in spec.rules:
        lexemes = rule.pattern.lexemes
        yield from lazy_repeats(rule.pattern, spec.dialect.universe)
        yield from _comment_as_rule(rule)
        for index, lexeme in enumerate(lexemes):
            text = lexeme.span.text
            if lexeme.kind == "ATOM" and text.startswith(("\\", '"')):
                yield from _escape(spec, lexemes, index)
            if lexeme.kind == "ATOM" and not text.isascii():
                yield from _beyond_ascii(spec, lexemes, index)
    if not spec.dialect.bytes:
        bodies = [definition.body for definition in spec.definitions if definition.used]
        for span in [*bodies, *(rule.span for rule in spec.rules)]:
            yield from _byte_ranges(span)


def _warn(span: Span, code: str, message: str, advice: str, example: str | None = None) -> Diagnostic:
    return Diagnostic(span, message, advice, "warning", code, example)


def _escape(spec: Spec, lexemes: tuple[Lexeme, ...], index: int) -> Iterator[Diagnostic]:
    span = lexemes[index].span
    text = span.text
    neighbours = lexemes[max(index - 1, 0) : index] + lexemes[index + 1 : index + 2]
    in_sequence = any(other.kind != "BAR" for other in neighbours)
    if text == r"\b" and in_sequence:
        advice = r"remove it: the longest match keeps words whole. For a backspace, write \x08"
        yield _warn(span, "word-boundary", r"\b is a backspace in lex, not a word boundary", advice, "\b")
    elif re.fullmatch(r"\\[1-9]", text) and (in_sequence or not spec.dialect.flex):
        advice = "write one rule for each case, or compare the texts in an action"
        char = chr(int(text[1])) if text[1] < "8" else text[1]
        yield _warn(
            span, "backreference", f"{text} is the character {char!r} in lex, not a backreference", advice, char
        )
    elif text in _OTHER_TOOLS_ESCAPES:
        yield _warn(span, "plain-escape", f"{text} is just the letter {text[1]}", _OTHER_TOOLS_ESCAPES[text], text[1])
    elif text.startswith('"') or spec.dialect.flex:
        where = "inside quotes" if text.startswith('"') else "in a file with C code"
        for escape in re.finditer(r"\\.", text):
            if (letter := escape[0][1]) in "dswDSW":
                advice = rf"write a class such as [0-9] outside quotes, or \\{letter} for a backslash and {letter}"
                message = f"{escape[0]} is just the letter {letter} {where}"
                yield _warn(span.part(*escape.span()), "plain-escape", message, advice, letter)


def _beyond_ascii(spec: Spec, lexemes: tuple[Lexeme, ...], index: int) -> Iterator[Diagnostic]:
    span = lexemes[index].span
    text = span.text
    if text in CURLY_QUOTES:
        in_classes = any(
            other.span.text.startswith("[") and set(other.span.text) & set(CURLY_QUOTES) for other in lexemes
        )
        first = next(other.span for other in lexemes if other.span.text in CURLY_QUOTES and other.span.text)
        if not in_classes and span == first:
            advice = f'type a straight quote ", or write "{text}" to match the curly one'
            yield _warn(span, "pasted-character", f"{text} is a curly quote, which quotes nothing", advice)
    elif blanks := [char for char in text if char in ODD_BLANKS]:
        advice = rf"type a plain space, or write \u{ord(blanks[0]):04X} if it is meant"
        yield _warn(span, "pasted-character", f"this holds {describe_blank(blanks[0])}", advice)
    elif span.line in span.source.legacy_lines and not text.startswith("{"):
        message = f"this line is not UTF-8, so it was read as Windows-1252, which gives {text}"
        yield _warn(span, "legacy-encoding", message, "save the file as UTF-8")
    elif spec.dialect.bytes and not text.startswith(('"', "{")):
        repeated = index + 1 < len(lexemes) and lexemes[index + 1].kind == "REPEAT"
        if text.startswith("[") or repeated:
            how = "a class takes each byte alone" if text.startswith("[") else "only the last byte is repeated"
            advice = 'put each such character in quotes: ("é"|"è")+'
            yield _warn(span, "multi-byte", f"a character beyond ASCII is several bytes here, and {how}", advice)


def _byte_ranges(span: Span) -> Iterator[Diagnostic]:
    for found in _BYTE_RANGE.finditer(span.text):
        digits = found["high"] or r"\0"
        high = int(digits[2:], 16) if digits[1] == "x" else int(digits[1:], 8)
        if found["utf8"] or (0x80 <= high <= 0xFF and high != _LAST_C1_CONTROL):
            message = f"{found[0]} looks like bytes, but this lexer reads characters, and most lie beyond U+00FF"
            advice = r"write [^\x00-\x7f] for all beyond ASCII, \u00XX for a Latin-1 character, or %option bytes"
            yield _warn(span.part(*found.span()), "byte-range", message, advice, "\u0100")


def _comment_as_rule(rule: PatternRule) -> Iterator[Diagnostic]:
    action = rule.action.span
    is_word = action.text.isalpha() and not action.text.isupper() and action.text != "skip"
    if rule.span.text == "#" and action.start == rule.span.end + 1 and is_word:
        message = f"this is a rule that matches # and gives the token {action.text}"
        yield _warn(rule.span, "comment-as-rule", message, 'indent the line to make it a comment, or write "#"', "#")
