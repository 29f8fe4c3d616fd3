"""Parses a pattern into expression trees: a lex pattern here, and a raw string in ``python_re``."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from pylexgen.diagnostics import Span, SpecError, fault
from pylexgen.limits import Limits
from pylexgen.parsing import Lexeme, Unexpected, parse
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import NEWLINE
from pylexgen.regex.definitions import NAME, Definitions, PatternReading, Wrap
from pylexgen.regex.python_re.literal import RawString, is_raw
from pylexgen.regex.python_re.parser import parse_re
from pylexgen.regex.scanner import PatternScanner
from pylexgen.regex.tree import Concat, Expr, Repeat, Symbol, concat, union

_ALIAS = re.compile(rf"\{{({NAME})\}}")


@dataclass(frozen=True, eq=False)
class Pattern:
    """``^head/context``. A closing ``$`` is the context ``\\n``."""

    span: Span
    anchored: bool
    head: Expr
    context: Expr | None
    lexemes: tuple[Lexeme, ...] = field(repr=False)
    """What was written, with the text of each definition that this pattern was the first to use.

    These are always in lex's notation: a raw string gives none of its own.
    """
    ordered: bool = False
    """It is a pattern of ``re``: it has one match, the one that its choices prefer, and no ``context``."""
    groups: tuple[str, ...] = ()
    """The names of its groups."""
    databases: frozenset[str] = frozenset()
    """The versions of Unicode's data that its meaning rests on. A definition counts for its first user."""
    raw_strings: tuple[RawString, ...] = field(default=(), repr=False)
    """Its own, and those of the definitions that it was the first to use."""

    @cached_property
    def whole(self) -> Expr:
        """What must match: the head and its context."""
        return self.head if self.context is None else Concat((self.head, self.context))


def parse_pattern(span: Span, dialect: Dialect, definitions: Definitions, limits: Limits) -> Pattern:
    """A lex pattern or, if the dialect allows it, a raw string. Raises ``SpecError`` at the first fault."""
    reading = PatternReading(span, dialect, definitions, limits, _parse_definition)
    flags = frozenset("i" if dialect.caseless else "")
    ordered = dialect.re and _stands_for_raw_string(span, definitions)
    if ordered:
        anchored, head, context, lexemes = False, _parse_definition(span, flags, reading), None, list[Lexeme]()
    else:
        anchored, head, context, lexemes = _parse_lex(span, flags, reading)
    return Pattern(
        span,
        anchored,
        head,
        context,
        (*lexemes, *reading.lexemes),
        ordered,
        tuple(reading.groups),
        frozenset(reading.databases),
        tuple(reading.raw_strings),
    )


def _stands_for_raw_string(span: Span, definitions: Definitions) -> bool:
    """It is one, or is nothing but the name of one."""
    for _ in definitions.bodies:
        if not (name := _ALIAS.fullmatch(span.text)) or name[1] not in definitions.bodies:
            break
        span = definitions.bodies[name[1]]
    return is_raw(span)


def _parse_definition(span: Span, flags: frozenset[str], reading: PatternReading) -> Expr:
    """A raw string, or a lex pattern that a raw string inserts."""
    if is_raw(span):
        return parse_re(span, flags, reading)
    if name := _ALIAS.fullmatch(span.text):
        return reading.insert(name[1], span, flags)
    _, head, _, lexemes = _parse_lex(span, flags, reading)
    for lexeme in lexemes:
        if lexeme.kind in ("CARET", "DOLLAR", "SLASH"):
            message = f"lex's {lexeme.span.text} belongs to a whole rule, so a raw string cannot insert this definition"
            advice = r"in the raw string, write (?m:^) for ^, (?=\n) for $, or r(?=s) for r/s"
            raise fault(lexeme.span, message, advice)
    reading.lexemes += [Lexeme("ENTER", span), *lexemes, Lexeme("LEAVE", span)]
    return head


def _parse_lex(
    span: Span, flags: frozenset[str], reading: PatternReading
) -> tuple[bool, Expr, Expr | None, list[Lexeme]]:
    scanner = PatternScanner(span, flags, reading)
    try:
        anchored, head, context = parse("pattern", _Builder, scanner)
    except Unexpected as unexpected:
        raise _explain(unexpected, span) from None
    return anchored, head, context, scanner.lexemes


class _Builder:
    @staticmethod
    def start(caret: Lexeme | None, head: Expr, context: Expr | None) -> tuple[bool, Expr, Expr | None]:
        return caret is not None, head, context

    @staticmethod
    def trailing(slash: Lexeme, context: Expr) -> Expr:
        return context

    @staticmethod
    def end_of_line(dollar: Lexeme) -> Expr:
        return Symbol(NEWLINE)

    @staticmethod
    def union(*parts: list[Expr] | Lexeme) -> Expr:
        return union([concat(part) for part in parts if isinstance(part, list)])

    @staticmethod
    def first(factor: Expr) -> list[Expr]:
        return [factor]

    @staticmethod
    def next(sequence: list[Expr], factor: Expr) -> list[Expr]:
        sequence.append(factor)
        return sequence

    @staticmethod
    def repeat_all(sequence: list[Expr], count: Lexeme) -> list[Expr]:
        return [Repeat(concat(sequence), *count.value)]

    @staticmethod
    def repeat(item: Expr, count: Lexeme) -> Expr:
        return Repeat(item, *count.value)

    @staticmethod
    def combine(left: Expr, operator: Lexeme, right: Expr) -> Expr:
        if not (isinstance(left, Symbol) and isinstance(right, Symbol)):
            raise fault(operator.span, f"{operator.span.text} needs a character class on each side")
        return Symbol(left.chars - right.chars if operator.span.text == "{-}" else left.chars | right.chars)

    @staticmethod
    def leaf(atom: Lexeme) -> Expr:
        tree: Expr = atom.value
        return tree

    @staticmethod
    def group(opening: Lexeme, inside: Expr, closing: Lexeme) -> Expr:
        wrap: Wrap | None = opening.value
        if wrap is None:
            return inside
        if opening.span.end > closing.span.start:  # only lex-compat can close a group in an earlier line
            return wrap(opening.span, inside)
        return wrap(opening.span.source.span(opening.span.start, closing.span.end), inside)

    @staticmethod
    def definition(entry: Lexeme, body: Expr) -> Expr:
        entry.value(body)
        return body

    @staticmethod
    def defined(body: Expr, leave: Lexeme) -> Expr:
        return body


def _explain(unexpected: Unexpected, whole: Span) -> SpecError:
    """The grammar only fails where an operator lacks an operand, or at a second context."""
    found, before = unexpected.lexeme, unexpected.previous
    if found and found.kind in ("REPEAT", "WIDE_REPEAT"):
        return _quote_it(found, "has nothing to repeat")
    if found and found.kind in ("SLASH", "DOLLAR") and before and before.kind in ("ATOM", "CLOSE", "LEAVE", "REPEAT"):
        return _quote_it(found, "starts a second trailing context")
    for lexeme in (before, found):
        if lexeme and lexeme.kind == "BAR":
            advice = 'write (x)? for an optional part, "" for the empty text, or "|" to match a bar'
            return fault(lexeme.span, "an alternative beside this | is empty", advice)
    if found and found.kind in ("SLASH", "DOLLAR", "SET_OPERATOR"):
        return _quote_it(found, "needs a pattern before it")
    if before and before.kind == "OPEN":
        return fault(before.span, "these parentheses are empty", 'write "()" to match them')
    if before and before.kind != "ENTER":
        return _quote_it(before, "needs a pattern after it")
    return fault(before.span if before else whole, "this pattern is empty", 'write "" for the empty text')


def _quote_it(operator: Lexeme, problem: str) -> SpecError:
    text = operator.span.text
    return fault(operator.span, f"this {text} {problem}", f'write "{text}" to match it as text')
