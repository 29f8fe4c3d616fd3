"""Escapes that mean something else in other tools, and characters that are not what they seem."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pylexgen.check.finding import warning
from pylexgen.check.patterns.lexemes import kind_at
from pylexgen.diagnostics import CURLY_QUOTES, ODD_BLANKS, Diagnostic, Span, describe_blank
from pylexgen.parsing import Lexeme
from pylexgen.regex.characters import CONTROLS, Characters
from pylexgen.regex.python_re.literal import is_raw
from pylexgen.spec.model import PatternRule, Spec

_BYTE = r"\\(?:x[0-9A-Fa-f]{1,2}|[0-7]{1,3})"
_BYTE_RANGE = re.compile(rf"{_BYTE}-(?P<high>{_BYTE})|(?P<utf8>\\x[C-Fc-f][0-9A-Fa-f](?:\\x[89ABab][0-9A-Fa-f])+)|\\.")
_LAST_C1_CONTROL = 0x9F
_TOO_LONG = re.compile(r"\\(?:u(?=[^0])([0-9A-Fa-f]{5,6})|x([0-9A-Fa-f]{4,6}))(?![0-9A-Za-z])")
_SURROGATES = re.compile(r"\\u(D[89AB][0-9A-F]{2})\\u(D[C-F][0-9A-F]{2})", re.IGNORECASE)
_INSTEAD = {
    "d": "write [0-9]",
    "D": "write [^0-9]",
    "s": "write [[:space:]]",
    "S": "write [^[:space:]]",
    "w": "write [[:alnum:]_]",
    "W": "write [^[:alnum:]_]",
    "e": r"write \x1b for the escape character",
    "h": r"write [ \t] for a blank",
    "R": r"write (\r\n|\r|\n) for a line end",
    "Q": "put literal text in double quotes",
    "x": r"write two hexadecimal digits, as in \x41",
}
_CODE_POINTS = r"write a code point as \u{1F600}, or \N{SNOWMAN}"


def findings(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    lexemes = rule.pattern.lexemes
    for index, lexeme in enumerate(lexemes):
        text = lexeme.span.text
        if lexeme.kind == "ATOM" and "\\" in text:
            yield from _backreference(spec, lexemes, index)
            yield from _escapes(spec, lexeme.span)
        if lexeme.kind == "ATOM" and not text.isascii():
            yield from _beyond_ascii(spec, lexemes, index)


def _backreference(spec: Spec, lexemes: Sequence[Lexeme], index: int) -> Iterator[Diagnostic]:
    span = lexemes[index].span
    in_sequence = not {kind_at(lexemes, index - 1), kind_at(lexemes, index + 1)} <= {"", "BAR"}
    if re.fullmatch(r"\\[1-9]", span.text) and (in_sequence or not spec.dialect.flex):
        digit = span.text[1]
        char = chr(int(digit)) if digit < "8" else digit
        advice = "write one rule for each case" + ", or match the opener and call yyextend" * (not spec.dialect.flex)
        message = f"{span.text} is the character {char!r} in lex, not a backreference"
        yield warning(span, "backreference", message, advice, char)


def _escapes(spec: Spec, atom: Span) -> Iterator[Diagnostic]:
    """Those of a string or a class, or one that stands alone."""
    characters, text, flex = Characters(spec.dialect, caseless=False), atom.source.text, spec.dialect.flex
    is_quoted, is_alone = atom.text.startswith('"'), atom.text.startswith("\\")
    for escape in re.compile(r"\\.").finditer(text, atom.start, atom.end):
        unit, letter = characters.unit_at(atom, escape.start()), escape[0][1]
        if not flex and (long := _TOO_LONG.match(text, unit.start)):
            span = atom.source.span(*long.span())
            message = f"{span.text} is {unit.text} and then the text {span.text[len(unit.text) :]}"
            yield warning(span, "long-escape", message, rf"for one character, write \u{{{long[1] or long[2]}}}")
        elif not flex and (pair := _SURROGATES.match(text, unit.start)):
            code = ord(bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be"))
            message = f"{pair[0]} is two halves of UTF-16, and Python's text holds the whole character"
            yield warning(atom.source.span(*pair.span()), "long-escape", message, rf"write \u{{{code:X}}}")
        elif letter == "b" and is_quoted and re.search(r"\\b\w|\w\\b", atom.text):
            message = r"\b is a backspace in lex, not a word boundary"
            yield warning(unit, "word-boundary", message, r"for a backspace, write \x08; boundaries need %option re")
        elif len(unit.text) == 2 and letter.isascii() and letter.isalpha() and letter not in CONTROLS:
            is_class = letter in "dswDSW"
            if (is_class and not flex and not is_quoted) or (is_alone and letter in "ABZz"):
                continue  # it works, or it is an anchor
            where = " in a file with C code" if flex else " inside quotes"
            instead = _INSTEAD.get(letter) or (_CODE_POINTS if letter in "UNu" and not flex else "drop the backslash")
            instead = rf"write \{letter} outside the quotes" if is_class and not flex else instead
            message = f"{unit.text} is just the letter {letter}{where * (is_class or (flex and letter in 'uU'))}"
            yield warning(unit, "plain-escape", message, rf"{instead}; for a backslash, write \\", letter)


def _beyond_ascii(spec: Spec, lexemes: Sequence[Lexeme], index: int) -> Iterator[Diagnostic]:
    span = lexemes[index].span
    text = span.text
    if text in CURLY_QUOTES:
        in_classes = any(
            other.span.text.startswith("[") and set(other.span.text) & set(CURLY_QUOTES) for other in lexemes
        )
        first = next(other.span for other in lexemes if other.span.text in CURLY_QUOTES)
        if not in_classes and span == first:
            advice = f'type a straight quote ", or write "{text}" to match the curly one'
            yield warning(span, "pasted-character", f"{text} is a curly quote, which quotes nothing", advice)
    elif blanks := [char for char in text if char in ODD_BLANKS]:
        advice = rf"type a plain space, or write \u{ord(blanks[0]):04X} if it is meant"
        yield warning(span, "pasted-character", f"this holds {describe_blank(blanks[0])}", advice)
    elif text.startswith("[") and (dash := re.search(r"[A-Za-z0-9]([–—−])[A-Za-z0-9]", text)):
        message = f"{dash[1]} is a dash (U+{ord(dash[1]):04X}), which makes no range"
        yield warning(span.part(*dash.span(1)), "pasted-character", message, "type a plain hyphen")
    elif (letter := _decomposed(span)) is not None:
        whole = unicodedata.normalize("NFC", letter.text)
        message = f"this {whole} is stored as a letter and a separate accent, so it does not match the usual {whole}"
        advice = rf"write \u{ord(whole):04X}, or the accent as \u{ord(letter.text[1]):04X} if it is meant"
        yield warning(letter, "pasted-character", message, advice, whole)
    elif span.line in span.source.legacy_lines and not text.startswith("{"):
        message = f"this line is not UTF-8, so it was read as Windows-1252, which gives {text}"
        yield warning(span, "legacy-encoding", message, "save the file as UTF-8")
    elif spec.dialect.bytes and text[0] not in '"{' and (text[0] == "[" or kind_at(lexemes, index + 1) == "REPEAT"):
        how = "a class takes each byte alone" if text[0] == "[" else "only the last byte is repeated"
        advice = 'put each such character in quotes: ("é"|"è")+'
        yield warning(span, "multi-byte", f"a character beyond ASCII is several bytes here, and {how}", advice)


def _decomposed(atom: Span) -> Span | None:
    """The first two characters that Unicode also has as one. The letter may be the atom before."""
    pairs = (atom.source.span(at - 1, at + 1) for at in range(max(atom.start, 1), atom.end))
    return next((pair for pair in pairs if len(unicodedata.normalize("NFC", pair.text)) == 1), None)


def byte_ranges(spec: Spec) -> Iterator[Diagnostic]:
    """The first of each pattern. In a file for flex they are right, until it is made to scan text."""
    is_for_flex = spec.dialect.flex and not spec.options.ignore_actions
    spans = [*(d.body for d in spec.definitions if d.used), *(rule.span for rule in spec.rules)]
    for span in spans if not spec.dialect.bytes else ():
        found = next(filter(_is_beyond_ascii, _BYTE_RANGE.finditer(span.text)), None)
        if found and not is_raw(span):
            message = f"{found[0]} looks like bytes, but this lexer reads characters, and most lie beyond U+00FF"
            latin_1 = r" \u00XX for a Latin-1 character," * (not spec.dialect.flex)
            advice = rf"write [^\x00-\x7f] for all beyond ASCII,{latin_1} or %option bytes"
            finding = warning(span.part(*found.span()), "byte-range", message, advice, "\u0100")
            yield replace(finding, severity="note") if is_for_flex else finding


def _is_beyond_ascii(found: re.Match[str]) -> bool:
    digits = found["high"] or r"\0"
    high = int(digits[2:], 16) if digits[1] == "x" else int(digits[1:], 8)
    return bool(found["utf8"]) or (0x80 <= high <= 0xFF and high != _LAST_C1_CONTROL)
