"""Which parts of the run time a rule file needs. A module carries no others."""

from __future__ import annotations

from pylexgen.automata.dfa import Dfa
from pylexgen.pipeline import Build
from pylexgen.spec.model import VOCABULARY, PatternRule, Rule, Spec

FIRST_COLUMN = 4
"""In a row of the generated tables, the columns before this one are not character classes."""


def features(build: Build, *, for_run: bool) -> dict[str, bool]:
    """The flags that the templates test: one for each word of the vocabulary, and these."""
    spec, dfa = build.spec, build.dfa
    words = spec.words
    code_rules = [rule for rule in (*spec.rules, *spec.end_rules) if runs_code(spec, rule)]
    pushback = "unput" in words or {"yyless", "input"} <= words
    stalls = pushback or "yyless" in words or any(map(has_empty_head, spec.rules))
    context = any(rule.pattern.context for rule in spec.rules)
    actions = bool(code_rules or spec.program.per_scan or spec.echoes)
    return {word: word in words for word in VOCABULARY} | {
        "actions": actions,
        "anchors": any(rule.pattern.anchored for rule in spec.rules),
        "assigns_extra": _assigns(spec, "yyextra"),
        "blocking_input": "input" in spec.program.words,
        "bytes": spec.dialect.bytes,
        "careful_rules": bool(build.splitters) or "REJECT" in words,
        "computed_types": any(action.computes_type for action in spec.actions),
        "context": context,
        "ECHO": "ECHO" in words or spec.echoes,
        "echoes": spec.echoes,
        "end_rules": any(rule.conditions for rule in spec.end_rules),
        "fixed_context": sum(bool(rule.pattern.context) for rule in spec.rules) > len(build.splitters),
        "main": not spec.program.has_main and not for_run,
        "match": bool(words & {"yyless", "yyemit"}),
        "moves": stalls or bool(words & {"input", "REJECT"}),
        "notes": dfa.can_fail_late,
        "one_foreign_class": len({index for _, high, index in dfa.alphabet.runs if high > 0x7F}) == 1,
        "own_ECHO": "ECHO" in words,
        "own_types": any(is_own_type(spec, rule) and not runs_code(spec, rule) for rule in spec.rules),
        "pushback": pushback,
        "resume": bool({"lark", "pygments"}.intersection(spec.options.adapters)),
        "show": for_run or not spec.program.has_main,
        "skip_filter": bool(spec.skipped) and actions,
        "split": bool(build.splitters),
        "stalls": stalls,
        "stored_end": pushback or {"yymore", "input"} <= words or _assigns(spec, "yytext"),
        "symbols": bool(spec.symbols),
        "unmatched_action": spec.echoes or "yymore" in words,
        "waiting_input": any(map(waits_for_input, code_rules)),
        "wide": is_wide(dfa),
    }


def allows_batches(spec: Spec, uses: dict[str, bool]) -> bool:
    """Whether every match depends only on its own text, and unmatched text is rare."""
    obstacles = ("anchors", "context", "echoes", "end_rules", "moves", "stored_end", "wide", "yymore")
    return len(spec.conditions) == 1 and not any(uses[name] for name in obstacles)


def is_wide(dfa: Dfa) -> bool:
    """Whether the columns are too many to be held in bytes."""
    return FIRST_COLUMN + len(dfa.alphabet.classes) > 256


def runs_code(spec: Spec, rule: Rule) -> bool:
    """Even a plain rule goes the way of code if it may match nothing, or continue what ``yymore`` kept."""
    has_code = rule.action.code is not None and not is_own_type(spec, rule)
    return has_code or "yymore" in spec.words or has_empty_head(rule)


def is_own_type(spec: Spec, rule: Rule) -> bool:
    """``return yytext`` is so common that the loops do it themselves."""
    code = rule.action.code
    is_plain = isinstance(rule, PatternRule) and not spec.symbols and not spec.skipped
    return is_plain and code is not None and code.lines == ("return yytext",)


def has_empty_head(rule: Rule) -> bool:
    return isinstance(rule, PatternRule) and rule.pattern.context is not None and rule.pattern.head.shortest == 0


def waits_for_input(rule: Rule) -> bool:
    return rule.action.code is not None and rule.action.code.waits


def _assigns(spec: Spec, variable: str) -> bool:
    codes = [*spec.program.per_scan, *(action.code for action in spec.actions if action.code)]
    return variable in spec.program.words or any(variable in code.scan_variables for code in codes)
