"""Findings about how a pattern is spelt: text that is valid, but means something else in ``re`` or to its author."""

from __future__ import annotations

from collections.abc import Iterator

from pylexgen.check.patterns import anchors, classes, escapes, python_re, quoting, repeats
from pylexgen.diagnostics import Diagnostic
from pylexgen.pipeline import Build


def findings(build: Build) -> Iterator[Diagnostic]:
    spec = build.spec
    meant_for_re = list(quoting.raw_strings(spec))
    yield from meant_for_re
    found = [*escapes.byte_ranges(spec), *repeats.greedy_repeats(build)]
    for rule in spec.rules:
        for topic in (anchors, classes, escapes, python_re, quoting, repeats):
            found += topic.findings(spec, rule)
    # What lex makes of the inside of a raw string is beside the point.
    lines = {finding.line for finding in meant_for_re}
    yield from (finding for finding in found if finding.line not in lines)
