"""How a finding is made. Its ``code`` is listed in docs/checking.md, and is what a silencing comment names."""

from __future__ import annotations

from pylexgen.diagnostics import Diagnostic, Span


def warning(span: Span, code: str, message: str, advice: str | None, example: str | None = None) -> Diagnostic:
    """For what is almost surely a mistake. A correct, ordinary file has none."""
    return Diagnostic(span, message, advice, "warning", code, example)


def note(span: Span, code: str, message: str, advice: str | None, example: str | None = None) -> Diagnostic:
    """For what is true and worth knowing, but may well be meant."""
    return Diagnostic(span, message, advice, "note", code, example)
