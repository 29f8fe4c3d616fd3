"""Findings about whole rules: those that cannot win, can match nothing, or are costly in time or size."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Set
from dataclasses import replace
from itertools import groupby

from pylexgen.automata.dfa import Dfa, ShortestWords, readable_order
from pylexgen.check.conditions import unmatched_input
from pylexgen.check.finding import brief, note, warning
from pylexgen.check.first_match import for_longest_match
from pylexgen.diagnostics import Diagnostic, SpecError
from pylexgen.pipeline import Build
from pylexgen.regex.show import show_word
from pylexgen.spec.model import PatternRule, Spec

_MOST_HIDERS = 4
_MANY_STATES = 5_000
_COSTLY_WORDS = {
    "REJECT": "REJECT scans the same text again",
    "unput": "unput pushes text back to be scanned again",
    "yyless": "yyless pushes text back to be scanned again",
}
_LENGTHENING_WORDS = ("yymore", "input", "yyextend")
_GIVES_BACK_LITTLE = re.compile(r"""yyless\(\s*(?:yyleng|len\(yytext\))\s*-\s*\d+\s*\)|unput\((['"])\\?.\1\)""")


def winners(built: Build) -> set[int]:
    """The indices of the rules that win on some input."""
    dfa = built.dfa
    guarded = (accepted for row in dfa.guarded.values() for accepted in row)
    return {index for accepted in {*dfa.accepts, *guarded} for index in accepted}


def findings(built: Build, winning: Set[int]) -> Iterator[Diagnostic]:
    spec = built.spec
    yield from _shadowed(built, [index for index in range(len(spec.rules)) if index not in winning])
    yield from _large(built)
    for index, rule in enumerate(spec.rules):
        if index in winning:
            yield from _matches_empty(built, rule)
        yield from _superlinear(built, index)
    for definition in spec.definitions:
        if not definition.used:
            name = definition.name.text
            advice = f"write {{{name}}} to use it in a pattern, or remove it"
            yield warning(definition.name, "unused-definition", f"no rule uses {name}", advice)


def _shadowed(built: Build, losers: list[int]) -> Iterator[Diagnostic]:
    spec, rules = built.spec, built.spec.rules
    evidence = _hiders(built, set(losers)) if losers else {}
    for index in losers:
        rule = rules[index]
        if evidence is None:
            yield warning(rule.span, "shadowed-rule", f"{brief(rule.label)} can never win", None)
        elif index not in evidence:
            message = f"{brief(rule.label)} can never match: no text fits it, or only the empty text"
            if rule.pattern.ordered and rule.pattern.whole.shortest == 0:
                message = f"{brief(rule.label)} can never match: the match that it prefers is always empty"
            yield warning(rule.span, "shadowed-rule", message, _escape_advice(rule))
        else:
            hiders = evidence[index]
            earlier = [rules[hider] for hider in hiders][:_MOST_HIDERS]
            example = next(iter(hiders.values()))
            names = " and ".join(f"{brief(other.label)} (line {other.span.line})" for other in earlier)
            others = " and others" * (len(hiders) > len(earlier))
            reason = "of two matches of one length the earlier rule wins"
            reason = "the first rule that matches wins, however short" if spec.dialect.first_match else reason
            advice = f"{reason}; move this one above line {min(other.span.line for other in earlier)}, or remove it"
            message = f"{brief(rule.label)} can never win: it is hidden by {names}{others}"
            related = ((earlier[0].span, f"{show_word(example)} goes to this rule instead"),)
            yield replace(warning(rule.span, "shadowed-rule", message, advice, example), related=related)


def _escape_advice(rule: PatternRule) -> str | None:
    """For a raw string that starts with an operator, such as ``r"||"`` or ``r"$[a-z]+"``."""
    found = re.match(r"""\w+["']+([|^$])""", rule.span.text) if rule.pattern.ordered else None
    return rf"to match the character {found[1]}, write \{found[1]}" if found else None


def _hiders(built: Build, losers: set[int]) -> dict[int, dict[int, str]] | None:
    """For each loser that matches at all: the rules that win in its place, each with a shortest input.

    Under ``first-match`` the DFA forgets a rule once an earlier one has matched, so the one for the longest match
    is asked. ``None`` if that one is too large.
    """
    spec = built.spec
    try:
        listing = for_longest_match(built)
    except SpecError:
        return None
    dfa = listing.subsets.dfa
    found: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for entry in dict.fromkeys(dfa.entries[index] for index in listing.openings.values()):
        words = ShortestWords(dfa, [entry])
        for state in words:
            for following, accepted in _acceptances(dfa, state):
                for loser in losers.intersection(accepted):
                    text, winner = words[state] + following, accepted[0]
                    if spec.dialect.first_match:
                        winner = min((rules[0] for _, rules in dfa.acceptances(entry, text)), default=winner)
                    if winner != loser and len(text) < len(found[loser].get(winner, text + " ")):
                        found[loser][winner] = text
    return {
        loser: dict(sorted(hiders.items(), key=lambda pair: len(pair[1]))) for loser, hiders in found.items() if hiders
    }


def _acceptances(dfa: Dfa, state: int) -> Iterator[tuple[str, tuple[int, ...]]]:
    """What a state accepts, each with a text that may follow: at best, none."""
    yield "", dfa.accepted(state, None)
    for index in readable_order(dfa.alphabet) if state in dfa.guarded else ():
        yield dfa.alphabet.spell([index]), dfa.accepted(state, index)


def _matches_empty(built: Build, rule: PatternRule) -> Iterator[Diagnostic]:
    """A pattern with an assertion is passed over: ``(?=a)a*`` is never empty."""
    pattern, effect = rule.pattern, rule.action.effect
    if pattern.whole.guarded:
        return
    if pattern.whole.shortest == 0:
        # Skipping [^*]* is an old, harmless habit. flex takes an empty match only where there is no other.
        matters = rule.action.yields
        if matters and built.spec.dialect.flex:
            matters = any(unmatched_input(built, name) for name in rule.conditions)
        message = f"{brief(rule.label)} can match the empty text, but an empty match never counts"
        yield (warning if matters else note)(rule.span, "matches-empty", message, "write + for *, or drop a ?", "")
    elif pattern.head.shortest == 0 and effect and not effect.changes:
        message = f"{brief(rule.label)} can match without consuming anything, and would then match again and again"
        advice = "require a character before the trailing context, or change the start condition"
        yield warning(rule.span, "matches-empty", message, advice, "")


def _superlinear(built: Build, index: int) -> Iterator[Diagnostic]:
    spec, rule = built.spec, built.spec.rules[index]
    context = rule.pattern.context
    reasons = [reason for word, reason in _COSTLY_WORDS.items() if _may_rescan_much(spec, rule, word)]
    if context and context.longest is None:
        reasons.append("its trailing context has no bound on its length")
    if index in built.lookaheads and not built.lookaheads[index].bounded:
        reasons.append("its lookahead has no bound on its length")
    if reasons:
        yield note(
            rule.span, "superlinear-rule", f"{brief(rule.label)} may take more than linear time: {reasons[0]}", None
        )


def _may_rescan_much(spec: Spec, rule: PatternRule, word: str) -> bool:
    """Not if the match is short, or a fixed number of characters is given back."""
    if not spec.may_use(rule, word):
        return False
    if rule.pattern.head.longest is not None and not any(spec.may_use(rule, other) for other in _LENGTHENING_WORDS):
        return False
    rest = _GIVES_BACK_LITTLE.sub("", rule.action.span.text)
    return word in rule.action.reach or bool(re.search(rf"\b(?:{word}|for|while)\b", rest))


def _large(built: Build) -> Iterator[Diagnostic]:
    """Blames the rule whose own positions come in the most combinations: alone, it would need that many states."""
    size, rules, owner = built.dfa.size, built.spec.rules, built.nfa.owner
    if size < _MANY_STATES:
        return
    shares: defaultdict[int, set[tuple[int, ...]]] = defaultdict(set)
    for positions in built.subsets.positions:
        for index, share in groupby(positions, owner.__getitem__):
            shares[index].add(tuple(share))
    culprit = max(range(len(rules)), key=lambda index: len(shares[index]))
    own = min(len(shares[culprit]), size)
    message = (
        f"this lexer has {size:,} states, which makes a large module; {brief(rules[culprit].label)} needs the most"
    )
    advice = "match more loosely and check in the action; long counts, above all after a repeat, take many states"
    if own < size // 10:
        advice = "no one rule is to blame; many keywords take less room in a dictionary that one action looks into"
    yield note(rules[culprit].span, "large-lexer", f"{message}, about {own:,}", advice)
