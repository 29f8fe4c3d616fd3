"""Findings about start conditions: input that one has no rule for, and one that is never entered or badly left."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Set

from pylexgen.automata.dfa import DEAD, Dfa, readable_order
from pylexgen.check.finding import LEFT_BY_PORT, note, warning
from pylexgen.check.patterns.lexemes import literal_text
from pylexgen.diagnostics import Diagnostic
from pylexgen.pipeline import Build
from pylexgen.regex.charset import EDGE, CharSet
from pylexgen.regex.guard import LINE_START
from pylexgen.regex.show import show_set, show_word
from pylexgen.spec.model import INITIAL, PatternRule, Spec
from pylexgen.spec.vocabulary import STEERING

_MOST_RANGES = 12
_ANY_CHARACTER = (".", r".|\n", r"(.|\n)")


def findings(build: Build, winners: Set[int]) -> Iterator[Diagnostic]:
    """``winners`` are the indices of the rules that can win."""
    yield from _unmatched(build)
    yield from _unreachable(build.spec, winners)
    yield from _lost_text(build.spec)
    yield from _swallowed_ends(build)
    yield from _not_exclusive(build.spec)


def unmatched_input(build: Build, condition: str) -> tuple[str, str, CharSet] | None:
    """A shortest input that no rule matches, what it follows, and all the single characters that fail alike."""
    dfa = build.dfa
    for before in sorted(build.previous.classes, key=lambda chars: EDGE not in chars):
        previous = "" if EDGE in before else chr(before.sample)
        entry = dfa.entries[build.opening(condition, previous)]
        row, order = dfa.moves[entry], readable_order(dfa.alphabet)
        failing = [i for i in order if not any(dfa.acceptances(entry, dfa.alphabet.spell([i])))]
        where = "" if not previous else f" after {show_word(previous)}"
        if previous and not build.spec.dialect.universe - before - LINE_START:
            where = " within a line"
        if classes := [index for index in failing if row[index] == DEAD] or failing:
            return dfa.alphabet.spell(classes[:1]), where, dfa.alphabet.characters(classes)
        if dfa.guarded and (word := _unmatched_word(dfa, entry)):
            return word, where, CharSet()
    return None


def _unmatched_word(dfa: Dfa, entry: int) -> str | None:
    """With an assertion, a character that matches alone can fail before another one."""
    words = {entry: ""}
    queue = [entry]
    for state in queue:
        for index in readable_order(dfa.alphabet):
            target = dfa.moves[state][index]
            if not dfa.accepted(state, index) and (target == DEAD or target not in words):
                word = words[state] + dfa.alphabet.spell([index])
                if not any(dfa.acceptances(entry, word)):
                    return word
                words[target] = word
                queue += [target] * (target != DEAD)
    return None


def _unmatched(build: Build) -> Iterator[Diagnostic]:
    spec = build.spec
    if spec.echoes or not spec.rules:
        return
    is_for_flex = spec.dialect.flex and not spec.options.ignore_actions
    is_copied = is_for_flex and spec.flags.get("default", True)
    fate = "flex copies such input to its output" if is_copied else "such input is an error"
    for name, condition in spec.conditions.items():
        if found := unmatched_input(build, name):
            example, where, chars = found
            where = f" in {name}" * (len(spec.conditions) > 1) + where
            which = show_set(chars, spec.dialect.universe, _MOST_RANGES)
            others = f"; the same goes for all of {which}" * (len(chars) > 1)
            prefix = f"<{name}>" * condition.exclusive
            yield note(
                condition.span or spec.rules[-1].span,
                "unmatched-input",
                f"no rule matches the input {show_word(example)}{where}{others}",
                rf"{fate}; a last rule {prefix}.|\n would catch it",
                example,
            )


def _unreachable(spec: Spec, winners: Set[int]) -> Iterator[Diagnostic]:
    """Code that could not be read may enter any condition, and C that is still to be ported any that it names."""
    if spec.language == "python" and spec.code_errors:
        return
    leads_to: defaultdict[str, set[str]] = defaultdict(set)
    for index, rule in enumerate(spec.rules):
        for name in rule.conditions if index in winners else ():
            leads_to[name] |= spec.targets.get(rule.action, frozenset())
    for end_rule in spec.end_rules:
        for name in end_rule.conditions:
            leads_to[name] |= spec.targets.get(end_rule.action, frozenset())
    unported = re.findall(r"\w+", " ".join(LEFT_BY_PORT.findall(spec.source.text)))
    reached = [INITIAL, *spec.entered, *spec.conditions.keys() & unported]
    for name in reached:
        reached += leads_to[name].difference(reached)
    silencer = "/* {} */" if spec.dialect.flex else "# {}"
    for name, condition in spec.conditions.items():
        if name not in reached and condition.span:
            comment = silencer.format("pylexgen: ignore[unreachable-condition]")
            advice = f"call BEGIN({name}); if a parser enters it, add: {comment}"
            yield warning(condition.span, "unreachable-condition", f"no action that can run enters {name}", advice)


def _lost_text(spec: Spec) -> Iterator[Diagnostic]:
    """What ``yymore`` keeps joins the next match. At the end of the input only an ``<<EOF>>`` rule can speak of it."""
    if spec.language == "c" or spec.code_errors or spec.echoes:
        return
    handled = {name for rule in spec.end_rules for name in rule.conditions}
    for rule in spec.rules:
        action = rule.action
        if "yymore" not in action.words or action.yields or rule.pattern.context or "yyless" in action.words:
            continue
        if "yy_pop_state" in action.words or action.reach & STEERING:
            continue  # it is not known where the scan goes on
        for name in sorted(set(spec.targets.get(action) or rule.conditions) - handled):
            handled.add(name)
            message = f"if the input ends in {name}, the text that yymore keeps here is lost without an error"
            advice = f'add a rule such as: <{name}><<EOF>>  yyerror("this is never closed")'
            if name == INITIAL:
                advice = "make this text part of the pattern that should follow, or gather it in a condition of its own"
            yield warning(rule.span, "lost-text", message, advice)


def _swallowed_ends(build: Build) -> Iterator[Diagnostic]:
    """As ``<C>.*`` does with the ``*/`` that should end a comment: the longest match runs over it."""
    spec, dfa = build.spec, build.dfa
    for ending in spec.rules:
        pattern = ending.pattern
        closer = literal_text(pattern.head) if ending.action.words & STEERING else None
        if not closer or pattern.anchored or pattern.context or any(c.isalnum() or c.isspace() for c in closer):
            continue
        text = f"a{closer}a"
        for name in ending.conditions if INITIAL not in ending.conditions else ():
            end, accepted = max(dfa.acceptances(dfa.entries[build.opening(name, "a")], text), default=(0, ()))
            winner = spec.rules[accepted[0]] if end == len(text) else None
            if winner and _just_goes_on(winner) and not winner.action.yields and INITIAL not in winner.conditions:
                message = (
                    f"this runs over the {show_word(closer)} that should end {name}: {show_word(text)} is one match"
                )
                advice = f"match one character at a time, or keep {show_word(closer[0])} out of the repeat"
                yield warning(winner.span, "greedy-repeat", message, advice, text)


def _just_goes_on(rule: PatternRule) -> bool:
    return rule.action.effect is not None and not rule.action.effect.changes and not rule.pattern.context


def _not_exclusive(spec: Spec) -> Iterator[Diagnostic]:
    """A condition that drops any character is for skipping text, which the ordinary rules should not see."""
    skipping = [r for r in spec.rules if r.span.text in _ANY_CHARACTER and _just_goes_on(r) and not r.action.yields]
    for name in {rule.conditions[0] for rule in skipping if len(rule.conditions) == 1}:
        condition = spec.conditions[name]
        shared = (rule for rule in spec.rules if name in rule.conditions and INITIAL in rule.conditions)
        ordinary = next((rule for rule in shared if rule.action.yields and rule.pattern.head.longest != 1), None)
        if ordinary and condition.span and not condition.exclusive:
            message = f"{name} is inclusive, so the rule of line {ordinary.span.line} gives tokens in it too"
            yield warning(condition.span, "inclusive-condition", message, "declare it with %x in place of %s")
