"""The raw string that a pattern of ``re`` is written in. Its text is the pattern, character for character."""

from __future__ import annotations

import re
from typing import NamedTuple

from pylexgen.diagnostics import Source, Span, fault
from pylexgen.parsing import Lexeme
from pylexgen.regex.characters import Dialect

OPENING = re.compile(r"""(?P<prefix>[bf]r|r[bf]?)(?P<quote>\"\"\"|'''|"|')""", re.IGNORECASE)


class RawString(NamedTuple):
    """What stands between the quotes, and its lexemes."""

    text: Span
    lexemes: tuple[Lexeme, ...]


def is_raw(span: Span) -> bool:
    return bool(OPENING.match(span.source.text, span.start, span.end))


def raw_end(source: Source, start: int) -> int | None:
    """Where the raw string that opens at ``start`` ends, or ``None`` if it is never closed."""
    opening = OPENING.match(source.text, start)
    assert opening, "a raw string starts here"
    quote = opening["quote"]
    for piece in re.compile(rf"\\.|{quote}|\n", re.DOTALL).finditer(source.text, opening.end()):
        if piece[0] == quote:
            return piece.end()
        if piece[0] == "\n" and len(quote) == 1:
            break
    return None


def raw_text(span: Span, dialect: Dialect) -> Span:
    """What stands between the quotes of a pattern that starts as a raw string."""
    source = span.source
    opening, end = OPENING.match(source.text, span.start), raw_end(source, span.start)
    assert opening, "a raw string starts here"
    quote, prefix = opening["quote"], source.span(*opening.span("prefix"))
    if end is None:
        advice = f"add the closing {quote}" + "; only a triple-quoted string can span lines" * (len(quote) == 1)
        raise fault(source.span(*opening.span()), "this raw string is never closed", advice)
    if "f" in prefix.text.lower():
        advice = "drop the f and write {{ }} as { }: in a raw string, {name} inserts a definition"
        raise fault(prefix, "a pattern cannot be an f-string", advice)
    if "b" in prefix.text.lower() and not dialect.bytes:
        raise fault(
            prefix, "this is a pattern for bytes, and this lexer reads text", "add %option bytes, or drop the b"
        )
    if end < span.end:
        advice = "write the whole pattern as one raw string, or name the parts in definitions and use {name}"
        raise fault(source.span(end, span.end), "the pattern ends with its raw string, but more follows", advice)
    return source.span(opening.end(), end - len(quote))
