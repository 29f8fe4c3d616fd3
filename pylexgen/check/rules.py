"""Findings that the automaton and the actions give: rules and conditions that cannot do their job."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from pylexgen.automata.dfa import DEAD, ShortestWords, readable_order
from pylexgen.diagnostics import Diagnostic, Severity
from pylexgen.pipeline import Build
from pylexgen.regex.show import show_set, show_word
from pylexgen.spec.model import INITIAL, PatternRule, Spec

_MOST_HIDERS = 4
_MOST_RANGES = 12
_COSTLY_WORDS = {
    "REJECT": "REJECT scans the same text again",
    "unput": "unput pushes text back to be scanned again",
    "yyless": "yyless pushes text back to be scanned again",
}


def findings(build: Build) -> Iterator[Diagnostic]:
    spec = build.spec
    winners = {index for accepted in build.dfa.accepts for index in accepted}
    yield from _shadowed(build, [index for index in range(len(spec.rules)) if index not in winners])
    yield from _unmatched(build)
    yield from _unreachable(spec, winners)
    for rule in spec.rules:
        yield from _matches_empty(rule)
        yield from _superlinear(spec, rule)
    for definition in spec.definitions:
        if not definition.used:
            name = definition.name.text
            advice = f"write {{{name}}} to use it in a pattern, or remove it"
            yield Diagnostic(definition.name, f"no rule uses {name}", advice, "warning", "unused-definition")


def _shadowed(build: Build, losers: list[int]) -> Iterator[Diagnostic]:
    if not losers:
        return
    dfa, rules = build.subsets.dfa, build.spec.rules
    words = ShortestWords(dfa, (dfa.entries[entry] for entry in build.starts.values()))
    nearest: dict[int, int] = {}
    hiders: defaultdict[int, dict[int, None]] = defaultdict(dict)
    for state in words:
        for index in dfa.accepts[state]:
            nearest.setdefault(index, state)
            hiders[index][dfa.accepts[state][0]] = None
    for index in losers:
        rule = rules[index]
        if index not in nearest:
            message = f"{rule.label} can never match: no text fits it, or only the empty text"
            yield Diagnostic(rule.span, message, None, "warning", "shadowed-rule")
            continue
        example = words[nearest[index]]
        earlier = [rules[hider] for hider in hiders[index]][:_MOST_HIDERS]
        names = " and ".join(f"{other.label} (line {other.span.line})" for other in earlier)
        others = " and others" * (len(hiders[index]) > len(earlier))
        yield Diagnostic(
            rule.span,
            f"{rule.label} can never win: it is hidden by {names}{others}",
            f"of two matches of one length the earlier rule wins; move this one above line "
            f"{min(other.span.line for other in earlier)}, or remove it",
            "warning",
            "shadowed-rule",
            example,
            ((earlier[0].span, f"{show_word(example)} goes to this rule instead"),),
        )


def _unmatched(build: Build) -> Iterator[Diagnostic]:
    """If any input has no match, then one of a single character has none."""
    spec, dfa = build.spec, build.dfa
    if spec.echoes or not spec.rules:
        return
    order = readable_order(dfa.alphabet)
    for name, condition in spec.conditions.items():
        for at_line_start in (True, False):
            row = dfa.moves[dfa.entries[build.starts[name, at_line_start]]]
            classes = [index for index in order if row[index] == DEAD]
            classes = classes or [index for index in order if not dfa.accepts[row[index]]]
            if classes:
                example = dfa.alphabet.spell(classes[:1])
                chars = dfa.alphabet.characters(classes)
                where = f" in {name}" * (len(spec.conditions) > 1) + " within a line" * (not at_line_start)
                which = show_set(chars, spec.dialect.universe, _MOST_RANGES)
                others = f"; the same goes for all of {which}" * (len(chars) > 1)
                yield Diagnostic(
                    condition.span or spec.rules[-1].span,
                    f"no rule matches the input {show_word(example)}{where}{others}",
                    r"such input is an error; a last rule .|\n would catch it",
                    "note",
                    "unmatched-input",
                    example,
                )
                break


def _unreachable(spec: Spec, winners: set[int]) -> Iterator[Diagnostic]:
    leads_to: defaultdict[str, set[str]] = defaultdict(set)
    for index, rule in enumerate(spec.rules):
        for name in rule.conditions if index in winners else ():
            leads_to[name] |= spec.targets.get(rule.action, frozenset())
    reached = [INITIAL, *spec.entered]
    for name in reached:
        reached += leads_to[name].difference(reached)
    for name, condition in spec.conditions.items():
        if name not in reached and condition.span:
            advice = f"call BEGIN({name}); if a parser enters it, add: # pylexgen: ignore[unreachable-condition]"
            message = f"no action that can run enters {name}"
            yield Diagnostic(condition.span, message, advice, "warning", "unreachable-condition")


def _matches_empty(rule: PatternRule) -> Iterator[Diagnostic]:
    pattern, effect = rule.pattern, rule.action.effect
    if pattern.whole.shortest == 0:
        message = f"{rule.label} can match the empty text, but an empty match never counts"
        severity: Severity = "warning" if rule.action.yields else "note"  # skipping [^*]* is an old, harmless habit
        yield Diagnostic(rule.span, message, "write + for *, or drop a ?", severity, "matches-empty", "")
    elif pattern.head.shortest == 0 and effect and not effect.changes:
        message = f"{rule.label} can match without consuming anything, and would then match again and again"
        advice = "require a character before the trailing context, or change the start condition"
        yield Diagnostic(rule.span, message, advice, "warning", "matches-empty", "")


def _superlinear(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    reasons = [reason for word, reason in _COSTLY_WORDS.items() if spec.may_use(rule, word)]
    if rule.pattern.context and rule.pattern.context.longest is None:
        reasons.append("its trailing context has no bound on its length")
    if reasons:
        message = f"{rule.label} may take more than linear time: {reasons[0]}"
        yield Diagnostic(rule.span, message, None, "note", "superlinear-rule")
