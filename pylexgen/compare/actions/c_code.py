"""Gets Python for a flex file's C, from ``port``, and marks the places that it could not translate."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from pylexgen.diagnostics import Source, SpecError
from pylexgen.port import port
from pylexgen.spec.extents import matching_brace, without_c_comments
from pylexgen.spec.model import Options, Spec
from pylexgen.spec.outline import outline
from pylexgen.spec.reader import read_spec

_GAP = re.compile(
    r"^(?P<indent>[ \t]*)# TODO\(port\) line \d+:.*(?P<c>(?:\n[ \t]*# C:.*)*)"
    r"(?P<raises>\n[ \t]*raise NotImplementedError\(.*\)$)?",
    re.MULTILINE,
)
_VALUE = re.compile(r"(?:\*?\w*yylval|yylloc)(?:(?:\.|->)\w+)*\s*=(?!=)(?P<source>[^;{}]*);")
_MACRO_OR_WORD = re.compile(r"\b(?:[A-Z][A-Z0-9_]*|yy(?!text|leng|lineno)\w+|input|unput|exit|abort)\s*\(|=|\+\+|--")
_LONGEST_QUOTE = 50


@dataclass(frozen=True)
class Translation:
    spec: Spec
    """The same rules in the same order, with Python for their code."""
    is_whole: bool
    """It does all that the C does, so it can be run in its place."""


def translate(original: Spec) -> Translation | None:
    """``None`` if the file cannot be ported, or holds no C."""
    options = Options(caseless=original.options.caseless, limits=original.options.limits)
    try:
        ported = port(original.source)
        spec = read_spec(_with_gaps_filled(Source(original.source.name, ported.text)), options)
    except SpecError:
        return None
    is_marked = all(f"# TODO(port) line {gap.line}:" in ported.text for gap in ported.gaps)
    if ported.was_python or spec.code_errors or len(spec.rules) < len(original.rules) or not is_marked:
        return None
    guesses_yyerror = "yyerror" in spec.words and "yyerror" in original.source.text  # it may well come back
    rules = spec.rules[: len(original.rules)]  # without the one that spells out flex's default rule
    return Translation(replace(spec, rules=rules), not ported.gaps and not guesses_yyerror)


def _with_gaps_filled(ported: Source) -> Source:
    """A statement with no translation could be a macro that does anything, so it raises; unless it only makes a value.

    A declaration with none is left as it is, since each use of it has none either.
    """
    blocks = [block.span for block in outline(ported, python=True).blocks]

    def filled(gap: re.Match[str]) -> str:
        block = next((span for span in blocks if span.start < gap.end() and gap.start() < span.end), None)
        if block and len(gap["indent"]) <= min(map(len, re.findall(r"(?m)^ *(?=\S)", block.text))):
            return gap[0]
        code = " ".join(re.sub(r"(?m)^[ \t]*# C:", "", gap["c"]).split())
        value = _VALUE.fullmatch(code)
        if value and not _MACRO_OR_WORD.search(value["source"]):
            return gap["indent"] + ("pass" if block else "yylval = yyextra")
        if re.fullmatch(r"throw\b[^;{}]*;", code):
            return f"{gap['indent']}raise RuntimeError"
        shown = code if len(code) <= _LONGEST_QUOTE else code[: _LONGEST_QUOTE - 3] + "..."
        return f"{gap['indent']}raise NotImplementedError({shown!a})"

    return Source(ported.name, _GAP.sub(filled, ported.text))


def main_of(original: Spec) -> str:
    """The body of the C's ``main``, which may set variables and the start condition before the scan."""
    for block in original.outline.blocks:
        code = without_c_comments(block.span.text)
        if found := re.search(r"\bmain\s*\([^(){}]*\)[^{}()]*\{", code):
            return code[found.end() : matching_brace(code, found.end() - 1, python=False)]
    return ""
