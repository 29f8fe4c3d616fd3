"""Follows a lexer's DFA over a text, and records every state and decision. No action is run.

``templates/classroom/scan.js`` does the same in the report, from the same ``Machine``.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Literal

from pylexgen.automata.dfa import DEAD
from pylexgen.classroom.theory.notation import listing
from pylexgen.classroom.theory.subject import Subject
from pylexgen.regex.charset import BYTES
from pylexgen.spec.model import INTERRUPTING, STEERING, Change, Rule, Spec

MOST_STEPS = 100_000
MOST_IDLE_MATCHES = 100

Ending = Literal["end", "unmatched", "empty-stack", "spins", "left", "too-long"]
ENDINGS: Mapping[Ending, str] = {
    "end": "The whole input is scanned.",
    "unmatched": "No rule matches here, so the scan stops with an error.",
    "empty-stack": "yy_pop_state() finds the stack empty, so the scan stops with an error.",
    "spins": "The scan keeps matching without consuming anything, which is an error.",
    "left": "The scan enters a start condition that is not shown, so the trace stops.",
    "too-long": f"The trace stops after {MOST_STEPS:,} steps.",
}


@dataclass(frozen=True)
class Plan:
    """What is known of a rule without running it."""

    name: str
    outcome: str
    """What its action does, in words."""
    certain: bool = True
    token: str | None = None
    is_symbol: bool = False
    changes: Sequence[Change] = ()
    head_length: int | None = None
    context_length: int | None = 0
    splitters: Sequence[int] = ()
    """If neither length is fixed: the initial states for the head and for the reversed context."""


@dataclass(frozen=True)
class Machine:
    """The subset DFA, which knows every rule that a state accepts, with each state's minimal state."""

    lows: Sequence[int]
    classes: Sequence[int]
    """The class of the characters from each of ``lows`` on."""
    moves: Sequence[Sequence[int]]
    accepts: Sequence[Sequence[int]]
    minimal: Sequence[int]
    starts: Sequence[tuple[str, int, int]]
    """Each condition, with its state within a line and at the start of one. A scan begins in the first."""
    plans: Sequence[Plan]
    end_plans: Sequence[tuple[str, Plan]]
    echoes: bool
    bytes: bool

    def step(self, state: int, char: str) -> int:
        return self.moves[state][self.classes[bisect_right(self.lows, ord(char)) - 1]]

    def letters(self, text: str) -> str:
        """The text as the automaton reads it: over bytes, one character for each byte of its UTF-8."""
        return text.encode(errors="surrogatepass").decode("latin-1") if self.bytes else text


@dataclass
class Match:
    """One run of the DFA. Offsets count from 0."""

    start: int
    condition: str
    states: list[int] = field(default_factory=list)
    """The states of the subset DFA, up to the last live one. There are none for ``<<EOF>>``."""
    accepted: int = 0
    """How many letters had been read at the last accepting state."""
    length: int = 0
    """How many are consumed, which leaves out trailing context."""
    rule: int | None = None
    beaten: list[tuple[int, int]] = field(default_factory=list)
    """The other rules that matched, each with its longest length."""
    plan: Plan | None = None
    symbol: int | None = None


@dataclass
class Scan:
    text: str
    matches: list[Match] = field(default_factory=list)
    symbols: dict[str, int] = field(default_factory=dict)
    ending: Ending = "end"

    def lexeme(self, match: Match) -> str:
        return self.text[match.start : match.start + match.length]


def machine_of(subject: Subject) -> Machine:
    dfa, built = subject.stages.subsets.dfa, subject.build
    starts, plans, end_plans = [("", dfa.entries[0], dfa.entries[0])], [], []
    if built:
        spec = built.spec
        starts = [(c, dfa.entries[built.starts[c, False]], dfa.entries[built.starts[c, True]]) for c in spec.conditions]
        for index, rule in enumerate(spec.rules):
            head, context = rule.pattern.head, rule.pattern.context
            plans.append(
                replace(
                    plan_of(spec, rule, subject.names[index]),
                    head_length=head.fixed_length if context else None,
                    context_length=context.fixed_length if context else 0,
                    splitters=[dfa.entries[entry] for entry in built.splitters.get(index, ())],
                )
            )
        end_plans = [(name, plan_of(spec, rule, "<<EOF>>")) for rule in spec.end_rules for name in rule.conditions]
    return Machine(
        [low for low, _, _ in dfa.alphabet.runs],
        [index for _, _, index in dfa.alphabet.runs],
        dfa.moves,
        dfa.accepts,
        subject.stages.minimization.state_of,
        starts,
        plans,
        end_plans,
        bool(built and built.spec.echoes),
        subject.notation.universe == BYTES,
    )


def plan_of(spec: Spec, rule: Rule, name: str) -> Plan:
    effect = rule.action.effect
    if effect is None:
        words = sorted(word for word in STEERING | INTERRUPTING if spec.may_use(rule, word))
        hints = listing([*rule.action.types, *words], 5)
        return Plan(name, "? its code decides" + (f" ({hints})" if hints else ""), certain=False)
    token = None if effect.token in spec.skipped else effect.token
    calls = [f"{change.word}({change.condition or ''})" for change in effect.changes]
    outcome = ", ".join([token or ("skip" if effect.pure else "no token"), *calls])
    return Plan(name, outcome, True, token, token in spec.symbols, effect.changes)


def scan(machine: Machine, text: str) -> Scan:
    """Longest match, then earliest rule. An action whose effect is unknown is taken to do nothing."""
    result = Scan(machine.letters(text))
    result.ending = _Scanner(machine, result).run()
    return result


class _Scanner:
    def __init__(self, machine: Machine, result: Scan) -> None:
        self._machine, self._result, self._text = machine, result, result.text
        self._starts = {name: states for name, *states in machine.starts}
        self._condition = machine.starts[0][0]
        self._stack: list[str] = []

    def run(self) -> Ending:
        machine, text = self._machine, self._text
        begin = offset = int(text.startswith("\ufeff"))
        steps = idle = 0
        while offset < len(text):
            if self._condition not in self._starts:
                return "left"
            if steps > MOST_STEPS:
                return "too-long"
            match = self._match(offset, at_line_start=offset == begin or text[offset - 1] == "\n")
            self._result.matches.append(match)
            if match.rule is None and not machine.echoes:
                return "unmatched"
            if not self._act(match):
                return "empty-stack"
            offset += match.length
            steps += len(match.states)
            idle = 0 if match.length else idle + 1
            if idle == MOST_IDLE_MATCHES:
                return "spins"
        if plan := dict(machine.end_plans).get(self._condition):
            self._result.matches.append(Match(offset, self._condition, plan=plan))
            return "end" if self._act(self._result.matches[-1]) else "empty-stack"
        return "end"

    def _match(self, start: int, at_line_start: bool) -> Match:
        machine, text = self._machine, self._text
        match = Match(start, self._condition, [self._starts[self._condition][at_line_start]], length=1)
        longest: dict[int, int] = {}
        for offset in range(start, len(text)):
            state = machine.step(match.states[-1], text[offset])
            if machine.minimal[state] == DEAD:
                break
            match.states.append(state)
            longest.update(dict.fromkeys(machine.accepts[state], offset + 1 - start))
        if longest:
            (match.rule, match.accepted), *match.beaten = sorted(longest.items(), key=lambda it: (-it[1], it[0]))
            match.plan = machine.plans[match.rule]
            match.length = self._head_length(match.plan, text[start : start + match.accepted])
        return match

    def _head_length(self, plan: Plan, matched: str) -> int:
        """The longest head that leaves a valid context."""
        if plan.context_length is not None:
            return len(matched) - plan.context_length
        if plan.head_length is not None:
            return plan.head_length
        heads, contexts = (
            [bool(self._machine.accepts[state]) for state in accumulate(word, self._machine.step, initial=start)]
            for start, word in zip(plan.splitters, (matched, matched[::-1]), strict=True)
        )
        return max(length for length, fits in enumerate(heads) if fits and contexts[len(matched) - length])

    def _act(self, match: Match) -> bool:
        """False if it pops an empty stack."""
        for change in match.plan.changes if match.plan else ():
            if change.word == "yy_push_state":
                self._stack.append(self._condition)
            if change.condition is None and not self._stack:
                match.plan = match.plan and replace(match.plan, token=None, outcome="error")
                return False
            self._condition = change.condition or self._stack.pop()
        if match.plan and match.plan.is_symbol:
            symbols = self._result.symbols
            match.symbol = symbols.setdefault(self._result.lexeme(match), len(symbols))
        return True
