"""Compares two rule files by the tokens and errors that they give. None of their code is run."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from pylexgen.compare.guesser import DEEPEST_STACK, Guesser, is_followable
from pylexgen.compare.lockstep import have_same_program, in_lockstep
from pylexgen.compare.replay import Replay, Seen
from pylexgen.compare.search import Search
from pylexgen.diagnostics import fault
from pylexgen.pipeline import Build
from pylexgen.spec.model import INTERRUPTING, STEERING, Spec

_STEPS_PER_STATE = 6
_MOST_TRIES = 50
_MOST_LINES = 8


@dataclass(frozen=True)
class Verdict:
    equal: bool | None
    """``None`` when no difference was found, but equivalence was not proved."""
    witness: str | None = None
    left: Sequence[Seen] = ()
    right: Sequence[Seen] = ()
    limits: Sequence[str] = ()
    """What the comparison had to leave out."""


def compare_rule_files(left: Build, right: Build) -> Verdict:
    """Raises ``SpecError`` if one scans text and the other bytes."""
    if left.spec.dialect.bytes != right.spec.dialect.bytes:
        spec = left.spec if left.spec.dialect.bytes else right.spec
        raise fault(spec.source.span(0), "this file scans bytes, and the other text", "compare them with --bytes")
    if in_lockstep(left, right):
        return Verdict(True)
    for spec in left.spec, right.spec:
        if (spec.program.words - spec.program.lent_words) & (INTERRUPTING | STEERING):
            problem = "the code before the first rule steers the scan, so nothing could be compared"
            return Verdict(None, limits=[f"{spec.source.name}: {problem}"])
    most_steps = _STEPS_PER_STATE * left.spec.options.limits.max_states
    limits = [*_unread_code(left.spec), *_unread_code(right.spec)]
    if limits and _run_same_code(left, right, most_steps):
        return Verdict(True)
    guessers = Guesser(left), Guesser(right)
    search = Search(*guessers, most_steps)
    replays: list[Replay] = []
    for witness in islice(search.witnesses(), _MOST_TRIES):
        replays = replays or [Replay(left), Replay(right)]
        ours, theirs = (replay(witness) for replay in replays)
        if ours != theirs:
            return Verdict(False, witness, ours, theirs, limits)
    if replays:
        limits.append("the scans fail in different ways on some inputs, though at the same place")
    if any(guesser.stack_overflowed for guesser in guessers):
        limits.append(f"inputs that push more than {DEEPEST_STACK} start conditions were not compared")
    if search.gave_up_at is not None:
        limits.append(f"only inputs of up to {search.gave_up_at} characters were compared; --max-states raises that")
    return Verdict(None if limits else True, limits=limits)


def _run_same_code(left: Build, right: Build, most_steps: int) -> bool:
    """Whether both run the same code on the same text and give the same other tokens, however else they scan."""
    for spec in left.spec, right.spec:
        sees_conditions = spec.words & {"YY_START", "yy_top_state"}
        if sees_conditions or not all(is_followable(spec, rule) for rule in (*spec.rules, *spec.end_rules)):
            return False
    if not have_same_program(left.spec, right.spec):
        return False
    guessers = Guesser(left, shows_code=True), Guesser(right, shows_code=True)
    search = Search(*guessers, most_steps)
    is_complete = next(search.witnesses(), None) is None and search.gave_up_at is None
    return is_complete and not any(guesser.stack_overflowed for guesser in guessers)


def _unread_code(spec: Spec) -> Iterator[str]:
    groups: dict[str, list[int]] = {}
    for rule in (*spec.rules, *spec.end_rules):
        effect = rule.action.effect
        if not is_followable(spec, rule):
            problem = "the code steers the scan, so inputs that reach it were not compared"
        elif effect is None:
            problem = "the code chooses the token, so only the text that it matches was compared"
        elif not effect.pure:
            problem = "the token's type and text were compared, but not its value or what else the code does"
        else:
            continue
        groups.setdefault(problem, []).append(rule.span.line)
    for problem, lines in groups.items():
        shown = ", ".join(map(str, lines[:_MOST_LINES])) + ", ..." * (len(lines) > _MOST_LINES)
        yield f"{spec.source.name}, line{'s' * (len(lines) > 1)} {shown}: {problem}"
    if spec.language == "c" and re.search(r"\bYY_(USER_ACTION|USER_INIT|INPUT|BREAK)\b", spec.source.text):
        yield f"{spec.source.name}: the macros that change flex's own code were not followed"
