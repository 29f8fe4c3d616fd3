"""Findings about Python that is valid, but cannot do what it plainly meant. None of it is run."""

from __future__ import annotations

from collections.abc import Iterator

from pylexgen.check.code import calls, idle, names, tokens, values
from pylexgen.check.code.piece import File
from pylexgen.diagnostics import Diagnostic
from pylexgen.spec.model import Spec


def findings(spec: Spec) -> Iterator[Diagnostic]:
    """Code that has errors is passed over: with a piece missing, the rest would seem to have gaps."""
    if spec.code_errors or spec.options.ignore_actions:
        return
    file = File(spec)
    yield from tokens.bare_names(file)
    for piece in file.pieces:
        yield from names.findings(file, piece)
        for topic in (calls, idle, tokens, values) if piece.in_scan else ():
            yield from topic.findings(file, piece)
