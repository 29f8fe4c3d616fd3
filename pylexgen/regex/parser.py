"""Parses a lex pattern into expression trees."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from pylexgen.diagnostics import Span, SpecError, fault
from pylexgen.limits import Limits
from pylexgen.parsing import Lexeme, Unexpected, parse
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import NEWLINE
from pylexgen.regex.scanner import Definitions, PatternScanner
from pylexgen.regex.tree import Concat, Expr, Repeat, Symbol, concat, union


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

    @cached_property
    def whole(self) -> Expr:
        """What must match: the head and its context."""
        return self.head if self.context is None else Concat((self.head, self.context))


def parse_pattern(span: Span, dialect: Dialect, definitions: Definitions, limits: Limits) -> Pattern:
    """Raises ``SpecError`` at the first fault."""
    scanner = PatternScanner(span, dialect, definitions, limits)
    try:
        anchored, head, context = parse("pattern", _Builder, scanner)
    except Unexpected as unexpected:
        raise _explain(unexpected, span) from None
    return Pattern(span, anchored, head, context, tuple(scanner.lexemes))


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
        return inside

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
