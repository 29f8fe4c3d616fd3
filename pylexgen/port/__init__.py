"""Rewrites a flex file's C as Python. None of the file's code is run.

Imports point only to earlier rooms: ``reading`` cuts up the C, ``analysis`` surveys it, ``model`` says how Python
holds its values, ``translation`` writes the Python, and ``output`` puts that where the C stood. ``runtime`` is the
library from which a ported file gets the functions that it needs.
"""

import re
from contextlib import suppress
from dataclasses import replace

from pylexgen.diagnostics import Source, SpecError, fault
from pylexgen.pipeline import build
from pylexgen.port.analysis.survey import Survey
from pylexgen.port.output import patterns
from pylexgen.port.output.layout import Layout
from pylexgen.port.output.report import Ported, report
from pylexgen.port.translation.passes import translate
from pylexgen.spec.extents import without_c_comments
from pylexgen.spec.model import Options, Spec
from pylexgen.spec.reader import read_spec

__all__ = ["Ported", "port"]


def port(source: Source) -> Ported:
    """The result always generates. Raises ``SpecError`` if the file's layout or patterns are wrong."""
    try:
        spec = read_spec(source, Options())
    except SpecError:  # with no sure sign of C, the patterns were not read as flex reads them
        if not (guess := _as_c(source, is_python=False)):
            raise
        return _port(guess)
    if spec.language == "c":
        return _port(spec)
    if guess := _as_c(source, is_python=not spec.code_errors):
        ported = _port(guess)
        if spec.code_errors or not ported.gaps:
            return ported
    _check(spec)
    build(spec)
    return Ported(source.name, source.text, was_python=True)


def _as_c(source: Source, is_python: bool) -> Spec | None:
    """A file with no sure sign of C is C if its code ends in semicolons: all of it, if it is valid Python too."""
    with suppress(SpecError):
        spec = read_spec(source, Options(), as_c=True)
        spans = [block.span for block in spec.outline.blocks] + [action.span for action in spec.actions]
        codes = [code for span in spans if re.search(r"[^\s{};%|]", code := without_c_comments(span.text))]
        ends = [re.search(r";[\s}%]*\Z", code) for code in codes]
        if spec.outline.separator and any(ends) and (all(ends) or not is_python):
            return spec
    return None


def _port(spec: Spec) -> Ported:
    _refuse_what_only_flex_takes(spec)
    translation = translate(Survey(build(spec)))
    edits, notes = patterns.rewrite(spec)
    text = Layout(translation).text(edits)
    _check(read_spec(Source(f"{spec.source.name} (ported)", text), Options()))
    return report(text, translation, notes)


def _refuse_what_only_flex_takes(spec: Spec) -> None:
    if spec.code_warnings:  # a prefix names a start condition that is not declared
        raise SpecError(replace(warning, severity="error") for warning in spec.code_warnings)
    if spec.dialect.bytes:
        place = next(word for line in spec.outline.directives for word in line.words if "bytes" in word.text.lower())
        raise fault(place, "C is translated for text, not for bytes", "port the file without this option")
    taken: set[str] = set()
    for rule in (rule for rule in spec.outline.rules if rule.at_end):
        names = {word.text for word in rule.prefix} or {""}
        names = set(spec.conditions) if "*" in names else names
        if names & taken:
            raise fault(rule.pattern, "an earlier <<EOF>> rule serves the same start condition", code="duplicate-name")
        taken |= names


def _check(spec: Spec) -> None:
    if spec.code_errors:
        raise SpecError(spec.code_errors)
