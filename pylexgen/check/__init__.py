"""Finds the mistakes that do not stop generation, each with evidence."""

from __future__ import annotations

import re
from dataclasses import replace

from pylexgen.check import patterns, rules
from pylexgen.diagnostics import Diagnostic, Source, SpecError, in_order
from pylexgen.limits import Progress
from pylexgen.pipeline import Build, build
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

_SILENCER = re.compile(r"pylexgen:[ \t]*ignore(?:\[([^]]*)\])?")


def check(source: Source, options: Options, progress: Progress | None = None) -> list[Diagnostic]:
    """Every error, warning and note for a rule file. None of its code is run."""
    try:
        built = build(read_spec(source, options, progress), progress)
    except SpecError as error:
        return error.diagnostics
    code = built.spec.code_errors
    if built.spec.language == "c":
        code = tuple(replace(error, severity="note") for error in code)
    return in_order([*filter(_is_heard, code), *findings(built)])


def findings(built: Build) -> list[Diagnostic]:
    """The warnings and notes that no comment silences."""
    found = [*built.spec.code_warnings, *rules.findings(built), *patterns.findings(built.spec)]
    return in_order(filter(_is_heard, found))


def _is_heard(finding: Diagnostic) -> bool:
    """A silencing comment stands on the finding's line, or alone on the line above."""
    source, line = finding.span.source, finding.line
    above = source.line_text(line - 1) if line > 1 else ""
    lines = source.line_text(line), above if re.match(r"\s*(#|/\*|//)", above) else ""
    silenced = (found[1] for text in lines for found in _SILENCER.finditer(text))
    return finding.severity == "error" or not any(
        codes is None or finding.code in re.split(r"[\s,]+", codes) for codes in silenced
    )
