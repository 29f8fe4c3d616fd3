"""An explanation as plain data, for ``--json``. A part that would be huge is ``None``."""

from __future__ import annotations

from functools import cache, partial
from itertools import islice
from typing import Any

from pylexgen.automata.glushkov import Term
from pylexgen.automata.links import EXIT
from pylexgen.classroom.steps.dfa import guarded_acceptances
from pylexgen.classroom.steps.nfa import left_out, reasons
from pylexgen.classroom.steps.order import links_by_source
from pylexgen.classroom.steps.scan import caveats
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.constructions import MOST_TRANSITIONS, Construction, Constructions
from pylexgen.classroom.theory.given import Given
from pylexgen.classroom.theory.notation import linearize
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.classroom.theory.scan import Match, Scan
from pylexgen.classroom.theory.subject import Subject
from pylexgen.classroom.theory.words import first_words
from pylexgen.regex.charset import CharSet
from pylexgen.regex.show import show_guard

Record = dict[str, Any]

_MOST_ITEMS = 500_000
_MOST_SUBEXPRESSIONS = 2_000
_WORDS = 20
_MOST_RANGES = 20


def common_record(construction: Construction) -> Record:
    subject, automaton = construction.subject, construction.automaton
    minimal = subject.minimization.dfa
    is_small = automaton.transition_count <= MOST_TRANSITIONS
    start = subject.starts[0].state
    if isinstance(subject, Patterns) and subject.build:  # the entry at the start of the input
        start = subject.subset_dfa.entries[subject.build.opening(next(iter(subject.build.spec.conditions)), "")]
    return {
        "dfa_states": subject.subset_dfa.size,
        "minimal_states": minimal.size,
        "words": first_words(minimal, subject.minimization.state_of[start], _WORDS),
        "automaton": automaton_record(automaton),
        "properties": automaton.properties() if is_small else None,
        "reasons": reasons(automaton) if is_small else None,
        "components": automaton.components() if is_small else None,
        "reverse": automaton_record(automaton.reverse()) if is_small else None,
        "dfa": automaton_record(subject.dfa),
        "rounds": _rounds(subject),
        "minimal": automaton_record(subject.minimal),
    }


def given_record(subject: Given) -> Record:
    automaton = subject.automaton
    subsets = {
        subject.dfa_names[state]: {"states": list(members), "minimal": subject.merged_name(state)}
        for state, members in enumerate(subject.members)
        if members
    }
    is_small = not automaton.has_silent_moves or len(automaton.states) * automaton.transition_count <= 20 * _MOST_ITEMS
    return {
        "closures": {state: automaton.closure([state]) for state in automaton.states} if is_small else None,
        "subsets": subsets if sum(map(len, subject.members)) <= _MOST_ITEMS else None,
        "notes": [f"line {warning.line}: {warning.message}" for warning in automaton.warnings],
    }


def patterns_record(constructions: Constructions, method: str) -> Record:
    subject = constructions.subject
    nfa = subject.stages.nfa

    @cache
    def letter(chars: CharSet) -> str:
        return chr(chars.lowest) if len(chars) == 1 else subject.notation.letter(chars, whole=True)

    return {
        "positions": [letter(chars) for chars in nfa.letters[1:]],
        **({"rules": _rules(subject)} if subject.build else _sets(nfa.terms[0])),
        "follow": {str(position): sorted(after) for position, after in enumerate(nfa.follow) if position},
        **({"links": _links(subject), "guards": _guards(subject)} if subject.refinements else {}),
        "subexpressions": _subexpressions(subject),
        "method": method,
        **({} if method in ("glushkov", "thompson") else {"derivatives": _derivatives(constructions, method)}),
        "subsets": _subsets(subject),
        "sizes": {
            name: found and {"states": len(found.states), "transitions": found.transition_count}
            for name, found in constructions.everything.items()
        },
        "notes": left_out(subject, constructions.by(method).name),
    }


def word_record(construction: Construction, word: str) -> Record:
    subject, run = construction.subject, list(construction.run(word))
    return {
        "states": [states for states, _ in run],
        "dfa": [subject.dfa_names[state] for _, state in run],
        "minimal": [subject.merged_name(state) for _, state in run],
        "accepted": bool(subject.subset_dfa.accepts[run[-1][1]]),
    }


def scan_record(subject: Patterns, scan: Scan) -> Record:
    def record(match: Match) -> Record:
        return {
            "start": match.start,
            "end": match.start + match.length,
            "text": scan.lexeme(match),
            "condition": match.condition,
            "states": list(map(subject.merged_name, match.states)),
            "last_accepting": None if match.rule is None else match.start + match.accepted,
            "backed_up": 0 if match.rule is None else len(match.states) - 1 - match.accepted,
            "rule": None if match.rule is None else subject.numbers[match.rule],
            "beaten": [{"rule": subject.numbers[rule], "length": length} for rule, length in match.beaten],
            "token": match.plan and match.plan.token,
            "certain": match.plan is None or match.plan.certain,
            "symbol": match.symbol,
        }

    matches = list(map(record, scan.matches))
    return {"matches": matches, "ending": scan.ending, "symbols": scan.symbols, "notes": caveats(subject, scan)}


def _links(subject: Patterns) -> list[Record] | None:
    """For each position with guards or an order (0 is a rule's start), its ways on. ``to`` is null for accepting."""
    nfa = subject.stages.nfa
    if sum(map(len, nfa.links.values())) > MOST_TRANSITIONS:
        return None
    guard = cache(partial(show_guard, universe=subject.notation.universe, most_ranges=_MOST_RANGES))
    return [
        {
            "rule": subject.numbers[index] if subject.numbers else None,
            "from": position,
            "ordered": index in nfa.ordered,
            "ways": [
                {"to": None if link.target == EXIT else link.target, "guard": guard(link.guard)} for link in links
            ],
        }
        for index, position, links in links_by_source(subject)
    ]


def _guards(subject: Patterns) -> Record:
    """For each minimal state that accepts only before some characters: each rule, and those characters."""
    dfa = subject.minimization.dfa
    return {
        subject.minimal_names[state]: [
            {"rule": subject.numbers[winner], "before": subject.notation.neighbours(chars, "the end")}
            for winner, chars in guarded_acceptances(dfa, state).items()
        ]
        for state in dfa.guarded
    }


def _sets(term: Term) -> Record:
    return {"nullable": term.nullable, "first": sorted(term.first), "last": sorted(term.last)}


def _rules(subject: Patterns) -> list[Record]:
    rules = subject.build.spec.rules if subject.build else ()
    return [
        {"rule": number, "line": rule.span.line, "pattern": rule.span.text, "conditions": list(rule.conditions)}
        | _sets(term)
        for number, rule, term in zip(subject.numbers, rules, subject.stages.nfa.terms, strict=False)
    ]


def _subexpressions(subject: Patterns) -> list[Record] | None:
    if sum(expression.nodes for expression in subject.expressions) > _MOST_SUBEXPRESSIONS:
        return None
    return [
        {"expression": subject.notation.write(written, linear.positions, most=None), **_sets(term)}
        for linear in map(linearize, subject.stages.nfa.terms)
        for term, written in linear.subexpressions
    ]


def _derivatives(constructions: Constructions, method: str) -> Record | None:
    remainders, write = constructions.derived(method).remainders, constructions.subject.notation.write
    if sum(term.nodes for terms in remainders.values() for _, term in terms) > _MOST_ITEMS:
        return None
    return {state: [write(term, most=None) for _, term in terms] for state, terms in remainders.items()}


def automaton_record(automaton: FiniteAutomaton) -> Record | None:
    if automaton.transition_count > MOST_TRANSITIONS:
        return None
    if sum(len(chars.ranges) for s in automaton.states for chars, _ in automaton.moves(s) if chars) > _MOST_ITEMS:
        return None
    return {
        "states": list(automaton.states),
        "initial": list(automaton.initial),
        "final": automaton.in_order(automaton.final),
        "transitions": list(map(list, automaton.transitions())),
    }


def _subsets(subject: Patterns) -> Record | None:
    subsets = subject.stages.subsets
    if sum(map(len, subsets.positions)) > _MOST_ITEMS:
        return None
    numbers = subject.numbers
    return {
        subject.dfa_names[state]: {"positions": list(positions), "minimal": subject.merged_name(state)}
        | ({"accepts": [numbers[i] for i in subsets.dfa.accepts[state] if i < len(numbers)]} if subject.build else {})
        for state, positions in enumerate(subsets.positions)
        if positions
    }


def _rounds(subject: Subject) -> list[list[list[str]]] | None:
    found = list(islice(subject.rounds(), subject.most_rounds + 1))
    if len(found) > subject.most_rounds:
        return None
    names = subject.dfa_names
    return [[[names[state] for state in block] for block in partition] for partition in found]
