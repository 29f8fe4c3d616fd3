"""Proves two rule files equal when they run the same code on the same matches, whatever that code does."""

from __future__ import annotations

from dataclasses import replace

from pylexgen.compare.languages import first_disagreement, language_of, separating_word
from pylexgen.pipeline import Build
from pylexgen.spec.model import Action, Spec


def in_lockstep(left: Build, right: Build) -> bool:
    """``False`` proves nothing: the files may reach the same tokens by different matches."""
    a, b = left.spec, right.spec
    if not have_same_program(a, b) or _surroundings(a) != _surroundings(b):
        return False
    known: dict[tuple[int, int], bool] = {}

    def same_rule(ours: int, theirs: int) -> bool:
        if (ours, theirs) not in known:
            same_action = _meaning(a.rules[ours].action) == _meaning(b.rules[theirs].action)
            known[ours, theirs] = same_action and _same_context(a, ours, b, theirs)
        return known[ours, theirs]

    def agree(ours: int, theirs: int) -> bool:
        accepted = left.dfa.accepts[ours], right.dfa.accepts[theirs]
        return len(accepted[0]) == len(accepted[1]) and all(map(same_rule, *accepted))

    starts = [(left.dfa.entries[entry], right.dfa.entries[right.starts[key]]) for key, entry in left.starts.items()]
    return first_disagreement(left.dfa, right.dfa, starts, agree) is None


def have_same_program(left: Spec, right: Spec) -> bool:
    """Whether an action's code would mean the same in both files."""

    def program(spec: Spec) -> object:
        has_code = any(action.code for action in spec.actions)
        return replace(spec.program, per_scan_line=0), spec.symbols, has_code and spec.skipped

    return not left.code_errors and not right.code_errors and program(left) == program(right)


def _meaning(action: Action) -> object:
    return action.code or action.effect


def _surroundings(spec: Spec) -> object:
    at_end = {name: _meaning(rule.action) for rule in spec.end_rules for name in rule.conditions}
    return set(spec.conditions), at_end, spec.echoes


def _same_context(left: Spec, ours: int, right: Spec, theirs: int) -> bool:
    a, b = left.rules[ours].pattern, right.rules[theirs].pattern
    if a.context is None or b.context is None:
        return a.context is b.context
    universe, limits = left.dialect.universe, left.options.limits
    return all(
        separating_word(language_of(x, a.span, universe, limits), language_of(y, b.span, universe, limits)) is None
        for x, y in ((a.head, b.head), (a.context, b.context))
    )
