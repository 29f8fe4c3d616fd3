"""Finds mistakes in rules that generate, each with evidence."""

from __future__ import annotations

from pylexgen.diagnostics import Diagnostic, in_order
from pylexgen.pipeline import Build


def findings(build: Build, notes: bool = True) -> list[Diagnostic]:
    return in_order(build.spec.code_warnings)
