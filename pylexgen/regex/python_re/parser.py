"""Parses a pattern of ``re`` into an expression tree, whose choices stand in order of preference."""

from __future__ import annotations

import re

from pylexgen.diagnostics import Span, fault
from pylexgen.parsing import Lexeme, Unexpected, parse
from pylexgen.regex.assertions import atomic
from pylexgen.regex.definitions import PatternReading, Wrap
from pylexgen.regex.python_re.backreferences import refuse_references, write_out
from pylexgen.regex.python_re.literal import RawString, raw_text
from pylexgen.regex.python_re.scanner import ReScanner
from pylexgen.regex.tree import Expr, Repeat, concat, union


def parse_re(span: Span, flags: frozenset[str], reading: PatternReading) -> Expr:
    """``span`` is the raw string with its quotes. Raises ``SpecError`` at the first fault."""
    text = raw_text(span, reading.dialect)
    lexemes = tuple(ReScanner(text, flags, reading))
    reading.raw_strings.append(RawString(text, lexemes))
    try:
        tree: Expr = parse("python_re", _Builder, lexemes)
    except Unexpected as unexpected:
        repeat, before = unexpected.lexeme, unexpected.previous
        assert repeat, "the scanner pairs the parentheses, so the grammar fails only at a repeat"
        if before and before.kind == "REPEAT":
            raise fault(repeat.span, "this repeats a repeat", "put the first one in a group: (?:x+)*") from None
        advice = f"write {re.escape(repeat.span.text)} to match it as text"
        raise fault(repeat.span, f"this {repeat.span.text} has nothing to repeat", advice) from None
    refuse_references(tree)
    return tree


class _Builder:
    @staticmethod
    def start(choice: Expr) -> Expr:
        return choice

    @staticmethod
    def choice(*parts: Expr | Lexeme) -> Expr:
        return union([part for part in parts if not isinstance(part, Lexeme)])

    @staticmethod
    def sequence(*items: Expr) -> Expr:
        return concat(write_out(items))

    @staticmethod
    def repeat(item: Expr, count: Lexeme) -> Expr:
        low, high, manner = count.value
        repeat = Repeat(item, low, high, lazy=manner == "?" and low != high)
        return atomic(count.span, repeat) if manner == "+" else repeat

    @staticmethod
    def leaf(atom: Lexeme) -> Expr:
        tree: Expr = atom.value
        return tree

    @staticmethod
    def group(opening: Lexeme, inside: Expr, closing: Lexeme) -> Expr:
        wrap: Wrap = opening.value
        return wrap(opening.span.source.span(opening.span.start, closing.span.end), inside)
