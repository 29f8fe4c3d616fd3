"""Raw strings that mean in ``re`` what their author did not."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby

from pylexgen.check.finding import brief, note, warning
from pylexgen.check.patterns.anchors import wild_dots
from pylexgen.check.patterns.classes import slips_in_class
from pylexgen.check.patterns.lexemes import edge_of_group, kind_at
from pylexgen.diagnostics import Diagnostic, Span, did_you_mean
from pylexgen.parsing import Lexeme
from pylexgen.regex.assertions import OPENINGS
from pylexgen.regex.definitions import NAME
from pylexgen.regex.guard import AT_EDGE
from pylexgen.regex.python_re.literal import RawString
from pylexgen.regex.tree import Symbol
from pylexgen.spec.model import PatternRule, Spec

_BRACED_NAME = re.compile(rf"\{{({NAME})\}}")
_POSIX_CLASS = re.compile(r"\[:[a-z]+:\]")
_LAYOUT = re.compile(r"\n|  +# | \| | \\\. ")
_TWO_WORDS = re.compile(r"(?<=[A-Za-z]{2})(?<!\\[A-Za-z]{2}) [A-Za-z]{2}")
_MOST_ALTERNATIVES = 200


def findings(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    for raw in rule.pattern.raw_strings:
        yield from _only_text(spec, raw.lexemes)
        yield from [*_layout_matched(raw), *_text_ignored(raw)][:1]
        is_whole = rule.span.start <= raw.text.start < rule.span.end
        yield from wild_dots(raw.lexemes, rule.action.types if is_whole else ())
        if is_whole and raw.lexemes:
            yield from _hidden_alternative(raw.lexemes)
            yield from _input_anchors(raw.lexemes[0], raw.lexemes[-1])


def _only_text(spec: Spec, lexemes: Sequence[Lexeme]) -> Iterator[Diagnostic]:
    """Notation of lex, or of other tools, that ``re`` takes for plain characters."""
    for span in (lexeme.span for lexeme in lexemes if lexeme.kind == "ATOM"):
        if span.text == "{" and (braced := _BRACED_NAME.match(spec.source.text, span.start)):
            name = braced[1]
            advice = did_you_mean(name, spec.bodies, "{{{}}}") or rf"define {name}, or write \{braced[0]} for that text"
            message = f"{name} is not defined, so this matches the text {braced[0]}, as in re"
            yield warning(span.part(0, len(braced[0])), "literal-in-re", message, advice)
        elif span.text.startswith("[") and (posix := _POSIX_CLASS.search(span.text)):
            message = f"re has no class {posix[0]}: these are just its characters, and the class ends at this ]"
            yield warning(span.part(*posix.span()), "literal-in-re", message, r"write a range such as a-z, or \[")
        elif span.text.startswith("["):
            yield from slips_in_class(spec, span, is_lex=False)


def _layout_matched(raw: RawString) -> Iterator[Diagnostic]:
    """PLY compiles every pattern with ``re.VERBOSE``, so its users lay them out without saying so."""
    source = raw.text.source
    for span in (lexeme.span for lexeme in raw.lexemes if lexeme.span.text in (" ", "\n")):
        if _LAYOUT.match(source.text, span.start, raw.text.end):
            what, instead = ("blank", "[ ]") if span.text == " " else ("line break", r"\n")
            advice = f"if it is only layout, as under PLY, start the pattern with (?x); to match it, write {instead}"
            yield warning(span, "verbose-mode", f"this {what} is part of the pattern, and must be matched", advice)


def _text_ignored(raw: RawString) -> Iterator[Diagnostic]:
    """Looks into the gaps between the lexemes, where verbose mode has dropped blanks and comments."""
    source = raw.text.source
    starts = [raw.text.start, *(lexeme.span.end for lexeme in raw.lexemes)]
    ends = [*(lexeme.span.start for lexeme in raw.lexemes), raw.text.end]
    no_prose = r"[.[\\]" if "\n" in raw.text.text else r"[^\s#]|\Z"
    for gap in map(source.span, starts, ends):
        if comment := re.match(rf"[^#]*(?<!\(\?)(#)(?:{no_prose})", gap.text):
            message = "under (?x), this # starts a comment, so the rest of the line is not matched"
            yield warning(gap.part(*comment.span(1)), "verbose-mode", message, r"to match it, write \#")
        elif gap.text == " " and _TWO_WORDS.match(source.text, gap.start):
            message = "under (?x), this blank is dropped, so the two words must touch"
            yield warning(gap, "verbose-mode", message, "to match it, write [ ]")


def _hidden_alternative(lexemes: Sequence[Lexeme]) -> Iterator[Diagnostic]:
    """As in ``<|<=``. Only where the choice ends the pattern: else ``re`` may come back for the longer text."""
    if kind_at(lexemes, len(lexemes) - 1) == "CLOSE":
        opening = edge_of_group(lexemes, len(lexemes) - 1, -1)
        if lexemes[opening].span.text not in OPENINGS:  # in an assertion, the length makes no difference
            lexemes = lexemes[opening + 1 : -1]
    if any(lexeme.kind == "OPEN" for lexeme in lexemes):
        return
    alternatives = [list(run) for is_bar, run in groupby(lexemes, lambda lexeme: lexeme.kind == "BAR") if not is_bar]
    plain = [atoms for atoms in alternatives[:_MOST_ALTERNATIVES] if all(map(_is_one_character, atoms))]
    for short, long in combinations(plain, 2):
        if len(short) < len(long) and not any(b.value.chars - a.value.chars for a, b in zip(short, long, strict=False)):
            message = f"this alternative is never taken: re stops at the earlier {brief(_extent(short).text)}"
            example = "".join(chr(atom.value.chars.sample) for atom in long)
            yield warning(_extent(long), "shadowed-alternative", message, "put the longer alternative first", example)
            return


def _is_one_character(lexeme: Lexeme) -> bool:
    return lexeme.kind == "ATOM" and isinstance(lexeme.value, Symbol) and bool(lexeme.value.chars)


def _extent(lexemes: Sequence[Lexeme]) -> Span:
    return lexemes[0].span.source.span(lexemes[0].span.start, lexemes[-1].span.end)


def _input_anchors(first: Lexeme, last: Lexeme) -> Iterator[Diagnostic]:
    """In lex these are about lines."""
    if first.span.text == "^" and first.value.guards[0].before == AT_EDGE:
        advice = r"for the start of a line, begin the pattern with (?m); for the character, write \^"
        yield note(first.span, "input-anchor", "this ^ holds only at the start of the whole input", advice)
    if last.span.text == "$" and last.value.guards[0].sees_last_newline:
        advice = r"for the end of a line, begin the pattern with (?m); for the character, write \$"
        yield note(last.span, "input-anchor", "this $ holds only at the end of the input's last line", advice)
