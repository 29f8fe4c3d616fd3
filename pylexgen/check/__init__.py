"""Finds the mistakes that do not stop generation, each with evidence.

To add a finding, yield it from the module for its topic, list its code in docs/checking.md, and give it a row in
tests/cases/traps.txt, beside a correct file that resembles it.
"""

from __future__ import annotations

import re
from dataclasses import replace

from pylexgen.check import code, conditions, first_match, highlights, layout, patterns, rules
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
    errors = built.spec.code_errors
    if built.spec.language == "c":
        errors = tuple(replace(error, severity="note") for error in errors)
    return in_order([*filter(_is_heard, errors), *findings(built)])


def findings(built: Build) -> list[Diagnostic]:
    """The warnings and notes that no comment silences."""
    spec, winners = built.spec, rules.winners(built)
    found = [
        *spec.code_warnings,
        *layout.findings(spec),
        *highlights.findings(spec),
        *patterns.findings(built),
        *rules.findings(built, winners),
        *conditions.findings(built, winners),
        *first_match.findings(built),
        *code.findings(spec),
    ]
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
