"""Decides whether a rule file's code is Python or C, and reads it as that."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from pylexgen.diagnostics import Diagnostic, Source, Span
from pylexgen.spec.directives import Settings, interpret
from pylexgen.spec.extents import without_c_comments
from pylexgen.spec.language import c_action, c_in_disguise, looks_like_c, preprocessor_line
from pylexgen.spec.linker import Linker
from pylexgen.spec.model import Action, Program
from pylexgen.spec.outline import Outline, WrittenRule, outline
from pylexgen.spec.snippet import NotPython, Snippet, action_body, parse_snippet

_WAYS_OUT = "rewrite the C as Python with `pylexgen port`, or drop all code with --ignore-actions"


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
    """Python, unless there is a sign of C or the caller knows it to be C."""
    if as_c:
        return _read_c(outline(source, python=False), source.span(0), "it was read as C")
    python = outline(source, python=True)
    signs: list[tuple[Span, str]] = []
    slips: list[Diagnostic] = []

    def snippet(span: Span, body: Span, rule: WrittenRule | None, in_function: bool) -> Snippet | None:
        if line := preprocessor_line(span):
            signs.append((line, "this is a line for the C preprocessor"))
        try:
            parsed = parse_snippet(body, in_function)
        except NotPython as error:
            if python.separator and looks_like_c(span):
                signs.append((_first_line_of_c(span, error.place), f"as Python: {error.reason}"))
            slips.append(_slip(error, rule))
            return None
        if disguised := c_in_disguise(parsed):
            signs.append(disguised)
        return parsed

    code = [block for block in python.blocks if python.separator or block.span != block.outer]  # else, stray rules
    blocks = [(b.place, s) for b in code if (s := snippet(b.span, b.span, None, b.place == "rules"))]
    written = [rule for rule in python.rules if not rule.shares_next]
    actions = {r.action: s for r in written if (s := snippet(r.action, action_body(r.action), r, True))}
    settings = interpret(python.directives)
    linker = Linker(blocks, actions, settings, adapters)
    signs += linker.c_calls

    if python.separator and (signs or python.errors):
        flex = outline(source, python=False)
        if not signs and not flex.errors:  # only flex's layout fits, which Python code would not cause
            pieces = [*(block.span for block in flex.blocks), *(rule.action for rule in flex.rules)]
            fault = python.errors[0].span
            signs += [(p, "this is not Python") for p in pieces if p.end > fault.start and _is_c(p)][:1]
        if signs:
            return _read_c(flex, *min(signs, key=lambda sign: sign[0].start))

    unread = {rule.action: Action(rule.action, None, yields=True, computes_type=True) for rule in written}
    broken_block = len(blocks) < len(code)  # it may have defined any name
    errors = [f for f in linker.findings if f.severity == "error" and not (broken_block and f.code == "undefined-name")]
    errors += [*slips, *(Diagnostic(place, reason, code="python") for place, reason in signs)]
    return Reading(
        python,
        settings,
        False,
        unread | linker.actions,
        linker.program,
        linker.helper_types,
        linker.entered,
        linker.targets,
        errors,
        [finding for finding in linker.findings if finding.severity == "warning"],
    )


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
    if rule and rule.pattern.text == "#":
        advice = "a # in column 1 starts a pattern; indent the line to make it a comment"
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
