"""Turns lookaheads of any width into guards on one character, by copying positions.

A run that passes ``(?=r)`` takes on a duty: ``r`` must match from there. The duty is stepped along
with the run until it is met or broken, so a new position is an old one together with its open duties.
Where the expression ends with duties still open, the run reads on until they are settled. It is then
accepted late, and the scanner cuts the match back.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pylexgen.automata.alphabet import partition
from pylexgen.automata.links import EXIT, LEAVE, Link, Linked, Links, Spend, link
from pylexgen.regex.charset import ANYTHING, CharSet
from pylexgen.regex.guard import AT_EDGE, Guard, ahead, both
from pylexgen.regex.tree import Lookahead

# What a copied position and a step of a duty cost, counted in links.
_POSITION_COST = 100
_STEP_COST = 5


@dataclass(frozen=True)
class Overrun:
    """How far past the end of a match an expression's lookahead is read before the match is accepted."""

    length: int | None
    """The number of characters, if it is always the same."""
    bounded: bool


class _Run(NamedTuple):
    """One way through an expression: where it is, and what it still owes. At ``EXIT`` it only waits."""

    position: int
    duties: frozenset[_Duty] = frozenset()


class _Duty(NamedTuple):
    """One of these runs must match, or if it is negated, none may."""

    runs: frozenset[_Run]
    negated: bool


def without_lookaheads(
    linked: Linked, first_position: int, universe: CharSet, spend: Spend
) -> tuple[Linked, Overrun | None]:
    """The same matches in the same order of preference, but for the empty one, which may be dropped."""
    if not any(step.lookaheads for links in (linked.first, *linked.follow.values()) for step in links):
        return linked, None
    duties = _Duties(linked, spend)
    letters, follow = dict(linked.letters), dict.fromkeys(linked.letters, Links())
    numbers: dict[_Run, int] = {_Run(EXIT): EXIT}
    runs: list[_Run] = []

    def steps(written: Link, owed: frozenset[_Duty]) -> Iterator[Link]:
        for settling, left in duties.outcomes(owed | duties.taken_on(written)):
            run, guard = _Run(written.target, left), both(written.guard, settling)
            letter = linked.letters.get(run.position, universe)
            if guard is None or (run != _Run(EXIT) and not guard.after & ahead(letter)):
                continue
            if run not in numbers:
                spend(_POSITION_COST)
                numbers[run] = first_position + len(letters) if left else run.position
                letters[numbers[run]] = letter
                runs.append(run)
            spend(1)
            yield Link(numbers[run], guard, written.marks)

    first: list[Link] = []
    owed = frozenset[_Duty]()
    for written in linked.first:
        if written.target == EXIT and written.lookaheads:
            owed |= {duties.failure_of(written)}  # where an empty match is preferred, there is no match
        elif written.target == EXIT:
            first.append(written)
        else:
            first += steps(written, owed)
    for run in runs:
        onward = linked.follow.get(run.position, (LEAVE,))
        follow[numbers[run]] = tuple(step for written in onward for step in steps(written, run.duties))
    waiting = {numbers[run] for run in runs if run.position == EXIT}
    return Linked(tuple(first), letters, follow), _overrun(follow, waiting, spend)


def _overrun(follow: dict[int, Links], waiting: set[int], spend: Spend) -> Overrun | None:
    """Walks through the positions that only wait, one character at a time."""
    layer = follow.keys() - waiting
    lengths = set()
    for length in range(len(waiting) + 2):
        targets = [step.target for position in layer for step in follow[position]]
        spend(len(targets))
        if EXIT in targets:
            lengths.add(length)
        layer = waiting.intersection(targets)
        if not layer:
            break
    if not any(lengths):
        return None
    return Overrun(min(lengths) if len(lengths) == 1 and not layer else None, bounded=not layer)


class _Duties:
    """The automata of the lookaheads' bodies, whose positions have a numbering of their own."""

    def __init__(self, linked: Linked, spend: Spend) -> None:
        self._spend = spend
        self._follow: dict[int, Links] = {EXIT: (LEAVE,)}
        self._letters: dict[int, CharSet] = {EXIT: ANYTHING}
        self._fresh: dict[Lookahead, _Duty] = {}
        self._stepped: dict[tuple[_Duty, int, int], _Duty | bool] = {}
        self._outcomes: dict[frozenset[_Duty], list[tuple[Guard, frozenset[_Duty]]]] = {}
        guards = {step.guard for step in linked.first}
        automata = [linked]
        for automaton in automata:
            steps = [step for links in (automaton.first, *automaton.follow.values()) for step in links]
            guards.update(step.guard for step in steps if automaton is not linked)
            for lookahead in {lookahead for step in steps for lookahead in step.lookaheads} - self._fresh.keys():
                spend(_STEP_COST * lookahead.body.nodes)
                automata.append(body := link(lookahead.body, len(self._follow), spend))
                self._follow |= body.follow
                self._letters |= {position: ahead(chars) for position, chars in body.letters.items()}
                self._fresh[lookahead] = self._duty(body.first, lookahead.negated)
        self._before = partition([guard.before for guard in guards], ANYTHING).classes
        self._after = partition(
            [AT_EDGE, *self._letters.values(), *(guard.after for guard in guards)], ANYTHING
        ).classes

    def _duty(self, first: Links, negated: bool) -> _Duty:
        start = len(self._follow)
        self._follow[start] = first
        return _Duty(frozenset([_Run(start)]), negated)

    def taken_on(self, step: Link) -> frozenset[_Duty]:
        return frozenset(self._fresh[lookahead] for lookahead in step.lookaheads)

    def failure_of(self, step: Link) -> _Duty:
        """The duty that one of the expression's first links cannot be taken."""
        return self._duty((step,), negated=True)

    def outcomes(self, duties: frozenset[_Duty]) -> list[tuple[Guard, frozenset[_Duty]]]:
        """What is left of the duties once the next character is known, under each guard that does not break them."""
        if not duties:
            return [(Guard(), duties)]
        if duties not in self._outcomes:
            self._spend(len(self._before) * len(self._after) * len(duties))
            befores: defaultdict[tuple[CharSet, frozenset[_Duty]], list[CharSet]] = defaultdict(list)
            for before in self._before:
                afters = defaultdict(list)
                for after in self._after:
                    if (left := self._settle(duties, before.lowest, after.lowest)) is not None:
                        afters[left].append(after)
                for left, classes in afters.items():
                    befores[CharSet.union(classes), left].append(before)
            self._outcomes[duties] = [
                (Guard(CharSet.union(classes), after), left) for (after, left), classes in befores.items()
            ]
        return self._outcomes[duties]

    def _settle(self, duties: Iterable[_Duty], before: int, after: int) -> frozenset[_Duty] | None:
        """The duties that stay open between these two characters, or ``None`` if one is broken."""
        left = set()
        for duty in duties:
            key = duty, before, after
            if key not in self._stepped:
                self._stepped[key] = self._step(*key)
            outcome = self._stepped[key]
            if outcome is False:
                return None
            if outcome is not True:
                left.add(outcome)
        return frozenset(left)

    def _step(self, duty: _Duty, before: int, after: int) -> _Duty | bool:
        """Recurs as deep as lookaheads are nested, which the parser limits."""
        runs = set()
        for run in duty.runs:
            self._spend(_STEP_COST + len(self._follow[run.position]))
            for step in self._follow[run.position]:
                if after in self._letters[step.target] and after in step.guard.after and before in step.guard.before:
                    left = self._settle(run.duties | self.taken_on(step), before, after)
                    if left is not None:
                        runs.add(_Run(EXIT if LEAVE in self._follow[step.target] else step.target, left))
        if _Run(EXIT) in runs:
            return not duty.negated
        return _Duty(frozenset(runs), duty.negated) if runs else duty.negated
