"""Reads one expression that stands alone, as ``-e`` gives it."""

from __future__ import annotations

from pylexgen.diagnostics import Source, fault
from pylexgen.limits import Limits
from pylexgen.regex.characters import Dialect
from pylexgen.regex.definitions import Definitions
from pylexgen.regex.parser import parse_pattern
from pylexgen.regex.textbook import parse_textbook
from pylexgen.regex.tree import Expr

_CONTEXTS = {"CARET": "the start of a line", "DOLLAR": "the end of a line", "SLASH": "trailing context"}


def read_expression(
    text: str,
    *,
    name: str = "<expression>",
    textbook: bool = False,
    dialect: Dialect = Dialect(),  # noqa: B008 (frozen)
    limits: Limits = Limits(),  # noqa: B008 (frozen)
) -> Expr:
    """The tree of a lex pattern, or of an expression in textbook notation. Raises ``SpecError``.

    An expression denotes a set of whole words, so ``^``, ``$`` and ``r/s`` are refused.
    """
    source = Source.of(text, name)
    span = source.span(0, len(source.text))
    if textbook:
        return parse_textbook(span, dialect, limits)
    pattern = parse_pattern(span, dialect, Definitions(), limits)
    for lexeme in pattern.lexemes:
        if lexeme.kind in _CONTEXTS:
            sign = lexeme.span.text
            message = f"{sign} is {_CONTEXTS[lexeme.kind]}, which has a meaning only in a rule file"
            raise fault(lexeme.span, message, f"an expression always matches whole words; write \\{sign} to match it")
    return pattern.head
