"""Rewrites a flex file's C as Python. None of the file's code is run.

The file is surveyed once (``survey``), its code is translated (``translation``, from statements in ``body``
down to ``expressions``), and the result is put in the place of the C (``layout``).
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from pylexgen.diagnostics import Source, SpecError, fault
from pylexgen.pipeline import build
from pylexgen.port.layout import Layout
from pylexgen.port.patterns import Patterns
from pylexgen.port.report import Ported, report
from pylexgen.port.survey import Survey
from pylexgen.port.translation import translate
from pylexgen.spec.code import Reading, read_code
from pylexgen.spec.directives import interpret
from pylexgen.spec.extents import without_c_comments
from pylexgen.spec.model import Options
from pylexgen.spec.outline import Outline, outline
from pylexgen.spec.reader import read_spec

__all__ = ["Ported", "port"]


def port(source: Source) -> Ported:
    """The result always generates. Raises ``SpecError`` if the file's layout or patterns are wrong."""
    reading, written = read_code(source, ()), outline(source, python=False)
    if not reading.is_c and not _passes_for_python(reading, written):
        return _unchanged(source)
    if reading.is_c:
        undeclared = build(read_spec(source, Options())).spec.code_warnings  # flex tolerates these, and we do not
        if undeclared:
            raise SpecError(replace(warning, severity="error") for warning in undeclared)
    settings = interpret(written.directives)
    if settings.errors:
        raise SpecError(settings.errors)
    if settings.flags.get("bytes"):
        place = next(word for line in written.directives for word in line.words if "bytes" in word.text.lower())
        raise fault(place, "C is translated for text, not for bytes", "port the file without this option")

    _refuse_second_end_rule(written, settings.conditions)

    patterns = Patterns(written, settings)
    pattern_edits, pattern_notes = patterns.rewrite()
    translation = translate(Survey(written, settings, patterns))
    if translation.gaps and not reading.is_c and not reading.errors and not reading.outline.errors:
        return _unchanged(source)
    text = Layout(written, patterns, translation).text(pattern_edits)
    _check(Source(f"{source.name} (ported)", text), builds=not reading.is_c)
    return report(text, translation, pattern_notes)


def _passes_for_python(reading: Reading, written: Outline) -> bool:
    """Whether a file with no sure sign of C is C all the same: its statements end in semicolons."""
    if written.errors or not written.separator:
        return False
    spans = [*(block.span for block in written.blocks), *(r.action for r in written.rules if not r.shares_next)]
    codes = [code for span in spans if re.search(r"[^\s{};%]", code := without_c_comments(span.text))]
    as_c = [bool(re.search(r";[\s}%]*\Z", code)) for code in codes]
    return any(as_c) if reading.errors or reading.outline.errors else bool(as_c) and all(as_c)


def _refuse_second_end_rule(written: Outline, conditions: Collection[str]) -> None:
    """flex only complains, but a file with Python code cannot have one."""
    taken: set[str] = set()
    for rule in (rule for rule in written.rules if rule.at_end):
        names = {word.text for word in rule.prefix} or {""}
        names = set(conditions) if "*" in names else names
        if names & taken:
            raise fault(rule.pattern, "an earlier <<EOF>> rule serves the same start condition", code="duplicate-name")
        taken |= names


def _unchanged(source: Source) -> Ported:
    _check(source)
    return Ported(source.name, source.text, was_python=True)


def _check(source: Source, builds: bool = True) -> None:
    spec = read_spec(source, Options())
    if spec.code_errors:
        raise SpecError(spec.code_errors)
    if builds:
        build(spec)
