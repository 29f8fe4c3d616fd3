"""Follows a lexer's DFA over a text, and records every state and decision. No action is run.

``templates/classroom/scan.js`` does the same in the report, from the same ``Machine``.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Literal

from pylexgen.automata.dfa import DEAD
from pylexgen.classroom.theory.machine import Machine, Plan
from pylexgen.emit.groups import HEAD
from pylexgen.runtime.groups import find_groups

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


_ERROR_TOKEN = Plan("", "ERROR", token="ERROR")


@dataclass
class Match:
    """One run of the DFA. Offsets count from 0."""

    start: int
    condition: str
    states: list[int] = field(default_factory=list)
    """The states of the subset DFA, up to the last live one. There are none for ``<<EOF>>``."""
    winners: list[int | None] = field(default_factory=list)
    """The rule that each of those states accepts here, given the character after it."""
    accepted: int = 0
    """How many letters had been read when the winner was accepted."""
    length: int = 0
    """How many are consumed, which leaves out trailing context and lookahead."""
    rule: int | None = None
    beaten: list[tuple[int, int]] = field(default_factory=list)
    """The other rules that matched, each with its longest length."""
    plan: Plan | None = None
    """Of its rule, of ``<<EOF>>``, or of the error token."""
    symbol: int | None = None


@dataclass
class Scan:
    text: str
    matches: list[Match] = field(default_factory=list)
    symbols: dict[str, int] = field(default_factory=dict)
    ending: Ending = "end"

    def lexeme(self, match: Match) -> str:
        return self.text[match.start : match.start + match.length]


def scan(machine: Machine, text: str) -> Scan:
    """An action whose effect is unknown is taken to do nothing."""
    result = Scan(machine.letters(text))
    result.ending = _Scanner(machine, result).run()
    return result


class _Scanner:
    def __init__(self, machine: Machine, result: Scan) -> None:
        self._machine, self._result, self._text = machine, result, result.text
        self._starts = dict(machine.starts)
        self._condition = machine.starts[0][0]
        self._stack: list[str] = []
        self._begin = int(self._text.startswith("\ufeff"))

    def run(self) -> Ending:
        machine, text = self._machine, self._text
        offset = self._begin
        steps = idle = 0
        while offset < len(text):
            if self._condition not in self._starts:
                return "left"
            if steps > MOST_STEPS:
                return "too-long"
            match = self._match(offset)
            self._result.matches.append(match)
            if match.plan is None and not machine.echoes:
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

    def _match(self, start: int) -> Match:
        machine = self._machine
        match = Match(start, self._condition, length=1)
        reach = self._follow(match)
        lengths = {
            rule: self._token_length(machine.plans[rule], start, read) if machine.plans[rule].looks_ahead else read
            for rule, read in reach.items()
        }
        if lengths:
            ranked = sorted(lengths.items(), key=lambda it: (0 if machine.first_match else -it[1], it[0]))
            (match.rule, _), *match.beaten = ranked
            match.plan, match.accepted = machine.plans[match.rule], reach[match.rule]
            match.length = self._token_length(match.plan, start, match.accepted)
        elif machine.error_tokens:
            match.plan = _ERROR_TOKEN
        return match

    def _follow(self, match: Match) -> dict[int, int]:
        """Runs the DFA until it dies. Gives the letters that had been read at each rule's last acceptance."""
        machine, text, offset = self._machine, self._text, match.start
        state = self._starts[self._condition][-1 if offset == self._begin else machine.class_of(text[offset - 1])]
        reach: dict[int, int] = {}
        while True:
            following = self._class_at(offset)
            row = machine.guarded.get(state)
            accepted = machine.accepts[state] if row is None else row[-1 if following is None else following]
            match.states.append(state)
            match.winners.append(accepted[0] if accepted else None)
            reach.update(dict.fromkeys(accepted, offset - match.start))
            if following is None or machine.minimal[state := machine.moves[state][following]] == DEAD:
                return reach
            offset += 1

    def _class_at(self, offset: int) -> int | None:
        machine, text = self._machine, self._text
        if offset == len(text):
            return None
        if machine.last_newline is not None and offset == len(text) - 1 and text[offset] == "\n":
            return machine.last_newline
        return machine.class_of(text[offset])

    def _token_length(self, plan: Plan, start: int, read: int) -> int:
        """Without trailing context or lookahead. Of several heads that leave a valid context, the longest."""
        if plan.context_length is not None:
            return read - plan.context_length
        if plan.head_length is not None:
            return plan.head_length
        text, end = self._text, start + read
        matched = text[start:end]
        if plan.program:
            before = text[start - 1] if start > self._begin else ""
            return find_groups(plan.program, matched, before, text[end : end + 2])[HEAD][1]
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
