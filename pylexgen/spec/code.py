"""Decides whether a rule file's code is Python or C, and reads it as that."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from pylexgen.diagnostics import Diagnostic, Source, Span
from pylexgen.spec.directives import Settings, interpret
from pylexgen.spec.extents import without_c_comments
from pylexgen.spec.language import c_action, c_in_disguise, cannot_be_c, ends_as_c, looks_like_c, preprocessor_lines
from pylexgen.spec.linker import Linker
from pylexgen.spec.model import Action, Program
from pylexgen.spec.outline import Outline, WrittenRule, outline
from pylexgen.spec.snippet import NotPython, Snippet, action_body, parse_snippet
from pylexgen.spec.vocabulary import STATEMENT_WORDS

_WAYS_OUT = "rewrite the C as Python with `pylexgen port`, or drop all code with --ignore-actions"
_C_HABITS = {
    r"\w(\+\+|--)\s*($|[;}])": "write n += 1 for n++",
    r"\s//": "start a comment with #",
    r"&&|\|\|": "write and for &&, and or for ||",
}


@dataclass(frozen=True)
class Reading:
    """A file's outline under one language, and what its code means."""

    outline: Outline
    settings: Settings
    is_c: bool
    actions: Mapping[Span, Action]
    program: Program = field(default_factory=Program)
    helper_types: Sequence[str] = ()
    entered: frozenset[str] = frozenset()
    targets: Mapping[Action, frozenset[str]] = field(default_factory=dict)
    errors: Sequence[Diagnostic] = ()
    warnings: Sequence[Diagnostic] = ()


def read_code(source: Source, adapters: Iterable[str], as_c: bool = False) -> Reading:
    """Python, unless the signs of C outweigh it or the caller knows it to be C."""
    if as_c:
        return _read_c(outline(source, python=False), source.span(0), "it was read as C")
    python = outline(source, python=True)
    evidence = _Evidence(python)
    code = [block for block in python.blocks if python.separator or block.span != block.outer]  # else, stray rules
    blocks = [(b.place, s) for b in code if (s := evidence.read(b.span, None, b.place == "rules"))]
    written = [rule for rule in python.rules if not rule.shares_next]
    actions = {rule.action: s for rule in written if (s := evidence.read(rule.action, rule, True))}
    settings = interpret(python.directives)
    linker = Linker(blocks, actions, settings, adapters)
    signs = evidence.signs_of_c(linker.c_calls)

    if python.separator and (signs or python.errors):
        flex = outline(source, python=False)
        if not signs and not flex.errors:  # only flex's layout fits, which Python code would not cause
            pieces = [*(block.span for block in flex.blocks), *(rule.action for rule in flex.rules)]
            fault = python.errors[0].span
            signs += [(p, "this is not Python") for p in pieces if p.end > fault.start and _is_c(p)][:1]
        if len({place.line for place, _ in signs}) > evidence.python_pieces:
            return _read_c(flex, *min(signs, key=lambda sign: sign[0].start))

    unread = {rule.action: Action(rule.action, None, yields=True, computes_type=True) for rule in written}
    broken_block = len(blocks) < len(code)  # it may have defined any name
    errors = [error for error in linker.errors if not (broken_block and error.code == "undefined-name")]
    advice = "remove it; write a macro as a Python variable or function, and import in place of #include"
    return Reading(
        python,
        settings,
        False,
        unread | linker.actions,
        linker.program,
        linker.helper_types,
        linker.entered,
        linker.targets,
        errors + evidence.errors,
        [
            Diagnostic(line, "in Python this line is only a comment", advice, "warning", "c-habit")
            for line, is_sure in evidence.directives
            if is_sure
        ],
    )


class _Evidence:
    """Reads each piece of code as Python, and keeps what speaks for either language.

    A Python file may have a slip in C's manner, and a C file a piece that happens to be Python. The majority decides.
    """

    def __init__(self, python: Outline) -> None:
        self.errors: list[Diagnostic] = []
        self.directives: list[tuple[Span, bool]] = []
        self._written = python
        self._signs: list[tuple[Span, str]] = []
        self._not_c = self._bare_names = 0

    def read(self, span: Span, rule: WrittenRule | None, in_function: bool) -> Snippet | None:
        self.directives += preprocessor_lines(span)
        try:
            snippet = parse_snippet(action_body(span) if rule else span, in_function)
        except NotPython as error:
            if not error.advice and looks_like_c(span):
                self._signs.append((_first_line_of_c(span, error.place), f"as Python: {error.reason}"))
            self.errors.append(_slip(error, rule))
            return None
        if disguised := c_in_disguise(snippet):
            self._signs.append(disguised)
            self.errors.append(Diagnostic(*disguised, code="python"))
        self._not_c += cannot_be_c(snippet)
        self._bare_names += span.text.isidentifier() and span.text not in STATEMENT_WORDS
        return snippet

    @property
    def python_pieces(self) -> int:
        """How many pieces cannot be C. A name alone can be, where macros are about."""
        return self._not_c + (0 if any(is_sure for _, is_sure in self.directives) else self._bare_names)

    def signs_of_c(self, c_calls: Iterable[tuple[Span, str]]) -> list[tuple[Span, str]]:
        """A comment that only resembles a directive counts where the actions are written as in C."""
        as_c = not self.python_pieces and any(ends_as_c(rule.action) for rule in self._written.rules)
        lines = [line for line, is_sure in self.directives if as_c or (is_sure and not self._not_c)]
        return [*self._signs, *c_calls, *((line, "this is a line for the C preprocessor") for line in lines)]


def _is_c(code: Span) -> bool:
    try:
        parse_snippet(action_body(code), in_function=True)
    except NotPython:
        return looks_like_c(code)
    return False


def _first_line_of_c(code: Span, fault: Span) -> Span:
    """Python may stumble well after the C begins, or on a blank line."""
    text = without_c_comments(code.text)
    first = re.search(r"[^\s{].*;", text[: max(code.source.line_end(fault.start) - code.start, 0)])
    return code.part(*first.span()) if first and code.part(*first.span()).line < fault.line else fault


def _slip(error: NotPython, rule: WrittenRule | None) -> Diagnostic:
    advice = f"if it is C, {_WAYS_OUT}"
    line = error.place.source.line_text(error.place.line)
    if error.advice:
        advice = error.advice
    elif rule and rule.pattern.text == "#":
        advice = "a # in column 1 starts a pattern; indent the line to make it a comment"
    elif habit := next(
        (fix for c, fix in _C_HABITS.items() if re.search(c, line[max(error.place.column - 4, 0) :])), None
    ):
        advice = f"{habit}; {advice}"
    elif rule and error.place.line == rule.pattern.line and not re.match(r"\{\s|return\b|yy", rule.action.text):
        advice = f'the pattern ends at the first blank, so it is {rule.pattern.text}; write " " to match a blank'
    return Diagnostic(error.place, f"this is not valid Python: {error.reason}", advice, code="python")


def _read_c(flex: Outline, place: Span, reason: str) -> Reading:
    settings = interpret(flex.directives)
    conditions = settings.conditions.keys()
    actions = {rule.action: c_action(rule.action, conditions) for rule in flex.rules if not rule.shares_next}

    def named(code: Span) -> frozenset[str]:
        return frozenset(conditions & set(re.findall(r"\w+", without_c_comments(code.text))))

    return Reading(
        flex,
        settings,
        True,
        actions,
        entered=frozenset().union(*(named(block.span) for block in flex.blocks)),
        targets={action: named(span) for span, action in actions.items()},
        errors=[Diagnostic(place, f"this file's code is C, not Python ({reason})", _WAYS_OUT, code="c-code")],
    )
