"""Quotes and names used as in Python, where lex reads them otherwise."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from pylexgen.check.finding import brief, warning
from pylexgen.check.patterns.lexemes import text_at
from pylexgen.diagnostics import Diagnostic, Span
from pylexgen.parsing import Lexeme
from pylexgen.spec.model import PatternRule, Spec

_RAW_STRING = re.compile(r"""(?:br|rb?)(?:('{3}|"{3}).+\1|(['"])(?:\\.|(?!\2)[^\\])+\2)""", re.IGNORECASE)
_SINGLE_QUOTED = re.compile(r"'(?:\w+|(?:[-+*=<>!&|;,:%^~?@#]|\\[-+*/.|^$(){}\[\]]){1,3})'")
_NO_STRING = re.compile(r"NUM.*|INT.*|FLOAT|REAL|ID|IDENT.*|NAME|WORD", re.IGNORECASE)
_NOTATION = re.compile(
    r"\[\^?(?:\w-\w|[^]]*\\[tn][^]]*\][*+])|\[\^[^]]+\][*+]|\(\.[*+]|\.[*+]\?|^\"\w\w+(?:\|\w\w+)+\"$"
)
_SHORTEST_NAME = 3  # L"..." is a wide string, even where L is defined as a letter


def raw_strings(spec: Spec) -> Iterator[Diagnostic]:
    for span in _written_patterns(spec) if not spec.dialect.re else ():
        if _RAW_STRING.fullmatch(span.text):
            message = (
                f"this is no raw string: it matches the letter {span.text[0]}, and then what lex makes of the rest"
            )
            after_port = "run pylexgen port, and then " * spec.dialect.flex
            advice = f'{after_port}add %option re at the top; for the letter, write "{span.text[0]}"'
            yield warning(span, "raw-string", message, advice)


def _written_patterns(spec: Spec) -> list[Span]:
    return [*spec.bodies.values(), *(rule.span for rule in spec.rules)]


def findings(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    whole = rule.span.text
    is_no_string = bool(rule.action.types) and all(map(_NO_STRING.fullmatch, rule.action.types))
    if all(map(_SINGLE_QUOTED.fullmatch, re.split(r"(?<=')\|(?=')", whole))) or (
        is_no_string and re.fullmatch(r"'(?:\[[^^]|\\[dw])[^']*'", whole)
    ):
        advice = r"""write "+" for text, and a pattern with no quotes; to match a single quote, write \'"""
        yield warning(rule.span, "quoted-pattern", "single quotes quote nothing in lex: they are matched too", advice)
    for lexeme in rule.pattern.lexemes:
        text = lexeme.span.text
        if lexeme.kind != "ATOM" or not text.startswith('"'):
            continue
        is_for_strings = text in ('".*"', '".+"') and any("STR" in name.upper() for name in rule.action.types)
        if is_for_strings or _NOTATION.search(text) or any(map(spec.bodies.get, re.findall(r"\{([\w-]+)\}", text))):
            message = (
                f"in double quotes every character stands for itself, so this matches just the text {brief(text[1:-1])}"
            )
            yield warning(lexeme.span, "quoted-pattern", message, r"drop the quotes; to match a quote, write \"")
    yield from _bare_names(spec, rule.pattern.lexemes)


def _bare_names(spec: Spec, lexemes: Sequence[Lexeme]) -> Iterator[Diagnostic]:
    """``digit+`` for ``{digit}+``. A name that is a whole alternative, or is in its own definition, is a keyword."""

    def in_word(index: int) -> bool:
        return lexemes[index].kind == "ATOM" and bool(re.fullmatch(r"\w", text_at(lexemes, index)))

    runs = [list(run) for is_word, run in groupby(range(len(lexemes)), in_word) if is_word]
    for first, last in ((run[0], run[-1]) for run in runs):
        span = spec.source.span(lexemes[first].span.start, lexemes[last].span.end)
        body = spec.bodies.get(span.text)
        if not body or len(span.text) < _SHORTEST_NAME or body.start <= span.start < body.end:
            continue
        before, after = text_at(lexemes, first - 1), text_at(lexemes, last + 1)
        repeat = text_at(lexemes, last + 2) if after == ")" else after
        if repeat in ("*", "+") or after == "(" or {before, after} & {r"\.", '"."'} or span.text.startswith("_"):
            message = f"without braces, {span.text} is just these letters"
            yield warning(span, "bare-name", message, f'write {{{span.text}}}, or "{span.text}" for the letters')
