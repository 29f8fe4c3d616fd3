"""How a finding is made. Its ``code`` is listed in docs/checking.md, and is what a silencing comment names."""

from __future__ import annotations

import re

from pylexgen.diagnostics import Diagnostic, Span

_LONGEST_QUOTE = 60
LEFT_BY_PORT = re.compile(r"# C: .*")
"""A line of C that ``port`` could not translate. What it would do is not missed."""


def warning(span: Span, code: str, message: str, advice: str | None, example: str | None = None) -> Diagnostic:
    """For what is almost surely a mistake. A correct, ordinary file has none."""
    return Diagnostic(span, message, advice, "warning", code, example)


def note(span: Span, code: str, message: str, advice: str | None, example: str | None = None) -> Diagnostic:
    """For what is true and worth knowing, but may well be meant."""
    return Diagnostic(span, message, advice, "note", code, example)


def brief(text: str) -> str:
    """A pattern or a piece of code, short enough for a message."""
    return (
        text if len(text) <= _LONGEST_QUOTE and "\n" not in text else text.partition("\n")[0][:_LONGEST_QUOTE] + "..."
    )
