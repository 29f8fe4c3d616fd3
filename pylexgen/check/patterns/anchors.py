"""Anchors and operators that are only text where they stand, and text that is an operator."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from pylexgen.check.finding import note, warning
from pylexgen.check.patterns.lexemes import DEPTH, EOF, characters_in, kind_at, meant_as_anchors, operand_start, text_at
from pylexgen.check.patterns.rewriting import with_option_re
from pylexgen.diagnostics import Diagnostic
from pylexgen.parsing import Lexeme
from pylexgen.regex.charset import ASCII, CharSet
from pylexgen.spec.model import PatternRule, Spec

_DIGITS = CharSet.of("0123456789")
_NAMES_OF_A_DOT = ("DOT", "PERIOD", "POINT")


def findings(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    yield from _only_text(spec, rule.pattern.lexemes)
    if not rule.pattern.ordered:
        yield from _reach_of_anchors(spec, rule)
        yield from _unquoted_operators(spec, rule)


def _only_text(spec: Spec, lexemes: Sequence[Lexeme]) -> Iterator[Diagnostic]:
    """One finding for a pattern is enough: its advice mends them all."""
    for indices in list(meant_as_anchors(lexemes))[:1]:
        span = lexemes[indices.start].span
        text, advice = span.text, with_option_re(spec, lexemes, {})
        if text == r"\b":
            message = r"\b is a backspace in lex, not a word boundary"
            yield warning(
                span, "word-boundary", message, rf"for a backspace, write \x08; for a boundary, {advice}", "\b"
            )
        elif text.startswith("\\"):
            yield warning(span, "plain-escape", f"{text} is just the letter {text[1]}", advice, text[1])
        elif text == "<":
            message = f"inside a pattern, {EOF} is just these seven characters"
            advice = f"give {EOF} a rule of its own" + f", or {advice}" * (not spec.dialect.flex)
            yield warning(span.part(0, len(EOF)), "literal-anchor", message, advice, EOF)
        else:
            message = (
                f"here {text} is just a character: it is an anchor only at the very {'end' if text == '$' else 'start'}"
            )
            advice = rf"for the character, write \{text}; for the anchor, {advice}"
            yield warning(span, "literal-anchor", message, advice, text)


def _reach_of_anchors(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    lexemes = rule.pattern.lexemes
    depths = accumulate(DEPTH.get(lexeme.kind, 0) for lexeme in lexemes)
    has_alternatives = any(lexeme.kind == "BAR" and depth == 0 for lexeme, depth in zip(lexemes, depths, strict=True))
    for lexeme in lexemes if not spec.dialect.flex else ():
        if lexeme.kind in ("CARET", "DOLLAR") and has_alternatives and not meant_as_anchors(lexemes):
            message = (
                f"in lex this {lexeme.span.text} holds for every alternative, and in re only for the one beside it"
            )
            advice = "put the alternatives in parentheses if that is meant, or else give each its own rule"
            yield warning(lexeme.span, "anchor-scope", message, advice)
        elif lexeme.kind == "DOLLAR":
            message = "this $ needs a newline after it, so it does not hold at the end of the input"
            yield note(lexeme.span, "needs-newline", message, r"to match there too, write (?![^\n]) for the $")


def _unquoted_operators(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    lexemes, text = rule.pattern.lexemes, rule.span.text
    yield from wild_dots(lexemes, rule.action.types)
    if text == "EOF" and (rule.action.may_stop or "yyterminate" in rule.action.words):
        yield warning(
            rule.span, "literal-anchor", "EOF is just these three letters", f'write {EOF}, or else "EOF"', text
        )
    for index, lexeme in enumerate(lexemes):
        if lexeme.kind == "SLASH" and _is_plain_slash(_text(lexemes[:index]), _text(lexemes[index + 1 :])):
            message = "/ starts trailing context, and matches no slash"
            yield warning(lexeme.span, "unquoted-operator", message, 'write "/" to match one')
    for prefix in re.finditer(r'"(?:\\.|[^"\\])*"|\\.|\[[^]]*\]|<(\w+)>', text):
        if prefix[1] in spec.conditions:
            message = f"inside a pattern, {prefix[0]} is just text"
            advice = "a start condition stands at the very start of its rule, before any ^; write <A,B> for two"
            yield warning(rule.span.part(*prefix.span()), "literal-anchor", message, advice, prefix[0])


def wild_dots(lexemes: Sequence[Lexeme], types: Sequence[str]) -> Iterator[Diagnostic]:
    """Dots that were meant as text, in a pattern of either notation that gives tokens of these types."""
    dots = [index for index, lexeme in enumerate(lexemes) if lexeme.span.text == "."]
    message = ". matches any character, not just a dot"
    is_named_so = len(types) == 1 and types[0].rpartition("_")[2].upper() in _NAMES_OF_A_DOT
    if len(dots) == len(lexemes) and (len(dots) in (2, 3) or (len(dots) == 1 and is_named_so)):
        span = lexemes[0].span.part(0, len(dots))
        yield warning(span, "unquoted-operator", message, "write " + r"\." * len(dots))
    for index in dots:
        if _is_decimal_point(lexemes, index):
            yield warning(lexemes[index].span, "unquoted-operator", message, r"write \.")


def _is_plain_slash(before: str, after: str) -> bool:
    """As in a fraction, or in a tag."""
    return before == after or (before.startswith((r"\<", '"<')) and after.endswith((">", '">"')))


def _text(lexemes: Sequence[Lexeme]) -> str:
    """As the rule has it, without the text of definitions."""
    shown, depth = "", 0
    for lexeme in lexemes:
        shown += lexeme.span.text * (depth == 0)
        depth += {"ENTER": 1, "LEAVE": -1}.get(lexeme.kind, 0)
    return shown


def _is_decimal_point(lexemes: Sequence[Lexeme], index: int) -> bool:
    """Whether the lexeme stands between digits, as in ``[0-9]+.[0-9]+`` or ``[0-9]+(.[0-9]+)?``."""
    before = index - (kind_at(lexemes, index - 1) == "OPEN")
    after = index + 1 + (text_at(lexemes, index + 1) == "?")
    after += kind_at(lexemes, after) == "ENTER"
    if kind_at(lexemes, before - 1) != "REPEAT" or kind_at(lexemes, after) != "ATOM":
        return False
    sides = lexemes[operand_start(lexemes, before - 1) : before], lexemes[after : after + 1]
    return all(characters_in(side) & ASCII == _DIGITS for side in sides)
