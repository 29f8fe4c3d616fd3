"""An explanation as plain data, for ``--json``. A part that would be huge is ``None``."""

from __future__ import annotations

from functools import cache
from itertools import islice
from typing import Any

from pylexgen.automata.glushkov import Term
from pylexgen.classroom.steps.dfa import most_rounds, rounds
from pylexgen.classroom.steps.trace import caveats
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.constructions import MOST_TRANSITIONS, Constructions
from pylexgen.classroom.theory.notation import linearize
from pylexgen.classroom.theory.scan import Machine, Match, Scan
from pylexgen.classroom.theory.subject import Subject, minimal_name, subset_name
from pylexgen.regex.charset import CharSet

Record = dict[str, Any]

_MOST_ITEMS = 500_000
_MOST_SUBEXPRESSIONS = 2_000


def explanation_record(constructions: Constructions, method: str) -> Record:
    subject = constructions.subject
    stages, nfa, automaton = subject.stages, subject.stages.nfa, constructions.automaton(method)

    @cache
    def letter(chars: CharSet) -> str:
        return chr(chars.lowest) if len(chars) == 1 else subject.notation.letter(chars, whole=True)

    is_small = automaton.transition_count <= MOST_TRANSITIONS
    return {
        "positions": [letter(chars) for chars in nfa.letters[1:]],
        **({"rules": _rules(subject)} if subject.build else _sets(nfa.terms[0])),
        "follow": {str(position): sorted(after) for position, after in enumerate(nfa.follow) if position},
        "dfa_states": stages.subsets.dfa.size,
        "minimal_states": stages.dfa.size,
        "subexpressions": _subexpressions(subject),
        "method": method,
        "automaton": _automaton(automaton),
        **({} if method in ("glushkov", "thompson") else {"derivatives": _derivatives(constructions, method)}),
        "properties": automaton.properties() if is_small else None,
        "components": automaton.components() if is_small else None,
        "reverse": _automaton(automaton.reverse()) if is_small else None,
        "dfa": _automaton(subject.dfa),
        "subsets": _subsets(subject),
        "rounds": _rounds(subject),
        "minimal": _automaton(subject.minimal),
        "sizes": {
            name: found and {"states": len(found.states), "transitions": found.transition_count}
            for name, found in constructions.everything.items()
        },
    }


def word_record(constructions: Constructions, method: str, word: str) -> Record:
    stages = constructions.subject.stages
    run = list(constructions.run(word, method))
    return {
        "states": [states for states, _ in run],
        "dfa": [subset_name(state) for _, state in run],
        "minimal": [minimal_name(stages.minimization.state_of[state]) for _, state in run],
        "accepted": bool(stages.subsets.dfa.accepts[run[-1][1]]),
    }


def scan_record(subject: Subject, machine: Machine, scan: Scan) -> Record:
    def record(match: Match) -> Record:
        return {
            "start": match.start,
            "end": match.start + match.length,
            "text": scan.lexeme(match),
            "condition": match.condition,
            "states": [minimal_name(machine.minimal[state]) for state in match.states],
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


def _sets(term: Term) -> Record:
    return {"nullable": term.nullable, "first": sorted(term.first), "last": sorted(term.last)}


def _rules(subject: Subject) -> list[Record]:
    rules = subject.build.spec.rules if subject.build else ()
    return [
        {"rule": number, "line": rule.span.line, "pattern": rule.span.text, "conditions": list(rule.conditions)}
        | _sets(term)
        for number, rule, term in zip(subject.numbers, rules, subject.stages.nfa.terms, strict=False)
    ]


def _subexpressions(subject: Subject) -> list[Record] | None:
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


def _automaton(automaton: FiniteAutomaton) -> Record | None:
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


def _subsets(subject: Subject) -> Record | None:
    subsets, state_of = subject.stages.subsets, subject.stages.minimization.state_of
    if sum(map(len, subsets.positions)) > _MOST_ITEMS:
        return None
    numbers = subject.numbers
    return {
        subset_name(state): {"positions": list(positions), "minimal": minimal_name(state_of[state])}
        | ({"accepts": [numbers[i] for i in subsets.dfa.accepts[state] if i < len(numbers)]} if subject.build else {})
        for state, positions in enumerate(subsets.positions)
        if positions
    }


def _rounds(subject: Subject) -> list[list[list[str]]] | None:
    found = list(islice(rounds(subject), most_rounds(subject) + 1))
    if len(found) > most_rounds(subject):
        return None
    names = ["∅", *subject.dfa.states]
    return [[[names[state] for state in block] for block in partition] for partition in found]
