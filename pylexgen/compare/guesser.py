"""A scanner as a finite automaton that reads each character once, by guessing where its matches end.

Longest match needs unbounded lookahead, so a guess comes with duties. When a match is cut off, its DFA
state is *doomed*: it keeps running, and must never accept again. A cut before trailing context leaves a
*promise* that the rest of the match will follow. An action's error lies where its match starts, so it is
guessed there, and that match must then be *failing*. Each input has one run that keeps all duties for
each choice that the actions leave open.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from pylexgen.automata.alphabet import partition
from pylexgen.automata.dfa import DEAD, Dfa, readable_order
from pylexgen.compare.actions.outcomes import LAST, Kind, Outcome, Output, Special, Store
from pylexgen.compare.scanner import Conditions, Scanner, changed
from pylexgen.regex.charset import EDGE, LAST_NEWLINE, NEWLINE
from pylexgen.spec.model import INITIAL

_DEEPEST_STACK = 4
_BETWEEN, _ECHOING, _HALTED = -1, -2, -3
_SILENT = (Special.SKIP, Special.MORE, Special.END, Special.ERROR)


class Doubt(NamedTuple):
    """Why what a scanner does at some place is not known exactly."""

    file: str
    line: int | None
    reason: str


class Event(NamedTuple):
    """Something that a user of the scanner sees, at the end of a match or where an error lies."""

    kind: Kind
    empty: bool = False
    """It takes no text."""
    is_symbol: bool = False
    output: Output | None = ()
    is_unsure: bool = False


Events = tuple[Event, ...]


class _Promise(NamedTuple):
    rule: int
    state: int
    head: int
    context: int
    rivals: frozenset[int]
    """The context's states for each longer head, none of which may accept in the end."""


class Run(NamedTuple):
    conditions: Conditions
    store: Store
    before: int
    """The kind of the previous character."""
    state: int = _BETWEEN
    answered: int = DEAD
    """The state of ``Scanner.answers`` after the text so far."""
    heads: tuple[int, ...] = ()
    failing: bool = False
    keeps_text: bool = False
    doomed: frozenset[int] = frozenset()
    promises: frozenset[_Promise] = frozenset()

    @property
    def halted(self) -> bool:
        return self.state == _HALTED


class _Passage(NamedTuple):
    """What happens between two characters."""

    run: Run
    events: Events = ()
    doubt: Doubt | None = None
    restarts: bool = False
    """A new token begins here."""

    def then(self, other: _Passage) -> _Passage:
        return _Passage(other.run, self.events + other.events, self.doubt or other.doubt, other.restarts)


class Move(NamedTuple):
    events: Events
    doubt: Doubt | None
    restarts: bool
    target: int


_ERROR = Event(Special.ERROR, empty=True)
_LOST = Event(Special.LOST, is_unsure=True)


@lru_cache(maxsize=8)
def joint_letters(*scanners: Scanner) -> tuple[int, ...]:
    """One character of each kind that any of them tells apart, the most readable first."""
    automata = [dfa for s in scanners for dfa in (s.dfa, s.answers, *(p for pair in s.parts.values() for p in pair))]
    alphabets = [*(dfa.alphabet for dfa in automata), *(scanner.build.previous for scanner in scanners)]
    sets = [NEWLINE, *(chars for alphabet in alphabets for chars in alphabet.classes)]
    joint = partition(sets, scanners[0].spec.dialect.universe)
    letters = [joint.classes[index].sample for index in readable_order(joint)]
    return (*letters, *[LAST_NEWLINE] * any(scanner.dfa.final_newline is not None for scanner in scanners))


def spell(letter: int) -> str:
    return "\n" if letter == LAST_NEWLINE else chr(letter)


class Guesser:
    """Runs are numbered as they are met, from 0 for the first."""

    def __init__(self, scanner: Scanner, letters: Sequence[int]) -> None:
        self._scanner, self._dfa, self._parts = scanner, scanner.dfa, scanner.parts
        self._letters = letters
        self._columns = [_column(self._dfa, letter) for letter in letters]
        self.runs: list[Run] = []
        self.cores: list[int] = []
        """For each run, a number that it shares with those that differ only in ``doomed``."""
        self._numbers: dict[Run, int] = {}
        self._cores: dict[Run, int] = {}
        self._targets: dict[Run, list[int]] = {}
        self._moves: dict[int, list[list[Move]]] = {}
        self._endings: dict[int, list[tuple[Events, Doubt | None]]] = {}
        behaviour = scanner.behaviour
        conditions = changed((INITIAL,), behaviour.first_changes) or (INITIAL,)
        self._number(Run(conditions, behaviour.first_store, scanner.build.previous.class_of(EDGE)))

    def moves(self, number: int) -> list[list[Move]]:
        """For each letter, each way to pass the current position and then read it."""
        if number not in self._moves:
            run, is_guarded = self.runs[number], bool(self._dfa.guarded)
            passages = [] if is_guarded else self._leading_on(run, 0)
            self._moves[number] = [
                [
                    Move(passage.events, passage.doubt, passage.restarts, targets[index])
                    for passage, targets in (self._leading_on(run, column) if is_guarded else passages)
                    if targets[index] >= 0
                ]
                for index, column in enumerate(self._columns)
            ]
        return self._moves[number]

    def endings(self, number: int) -> list[tuple[Events, Doubt | None]]:
        """What is seen if the input ends here. Nothing, if that would break a duty."""
        if number not in self._endings:
            self._endings[number] = [(ending.events, ending.doubt) for ending in self._end(self.runs[number])]
        return self._endings[number]

    def _leading_on(self, run: Run, column: int) -> list[tuple[_Passage, list[int]]]:
        """Each passage, with the run that each letter then leads to, or -1."""
        return [(passage, self._targets_of(passage.run)) for passage in self._pass(run, column)]

    def _targets_of(self, run: Run) -> list[int]:
        if run not in self._targets:
            row = self._dfa.moves[run.state] if run.state > DEAD else None
            reads = (
                self._read(run, letter, column) if row is None or row[column] != DEAD else None
                for letter, column in zip(self._letters, self._columns, strict=True)
            )
            self._targets[run] = [self._number(after) if after else -1 for after in reads]
        return self._targets[run]

    def _number(self, run: Run) -> int:
        number = self._numbers.setdefault(run, len(self.runs))
        if number == len(self.runs):
            self.runs.append(run)
            self.cores.append(self._cores.setdefault(run._replace(doomed=frozenset()), len(self._cores)))
        return number

    def _end(self, run: Run) -> Iterator[_Passage]:
        if any(self._dfa.accepted(state, None) for state in run.doomed):
            return
        for cut in [_Passage(run)] if run.halted else self._cuts(run, None):
            if cut.run.failing or all(settled.promises for settled in self._settle(cut.run, None)):
                continue
            rule = None if cut.run.halted else self._scanner.end_rule(cut.run.conditions[-1])
            if rule is None:
                yield cut
                continue
            for failing in False, True:
                last = self._act(rule, cut.run._replace(failing=failing, keeps_text=False), empty=True)
                yield from (cut.then(_Passage(run, (_ERROR,) * failing)).then(p) for p in last if not p.run.failing)

    def _pass(self, run: Run, column: int) -> Iterator[_Passage]:
        if any(self._dfa.accepted(state, column) for state in run.doomed):
            return
        passages = [_Passage(run)] if run.state > DEAD or run.halted else []
        for cut in self._cuts(run, column):
            passages += (cut.then(begun) for begun in self._begin(cut.run, frozenset(), gave_token=False))
        yield from (p._replace(run=settled) for p in passages for settled in self._settle(p.run, column))

    def _cuts(self, run: Run, column: int | None) -> Iterator[_Passage]:
        """Each way for the current match to end here."""
        between = run._replace(state=_BETWEEN, heads=())
        if run.state in (_BETWEEN, _ECHOING):
            is_seen = run.state == _ECHOING and self._scanner.shows_output
            yield _Passage(between, (Event(Special.SKIP, output=(None,)),) * is_seen)
        elif not run.halted:
            accepted = self._dfa.accepted(run.state, column)
            if accepted and accepted[0] not in self._parts:
                doomed = run.doomed | {run.state} if any(self._dfa.moves[run.state]) else run.doomed
                yield from self._act(accepted[0], between._replace(doomed=doomed))
            yield from self._cuts_before_context(run, empty=False)

    def _cuts_before_context(self, run: Run, empty: bool) -> Iterator[_Passage]:
        for (index, (head, context)), state in zip(self._parts.items(), run.heads, strict=True):
            if head.accepts[state] and run.conditions[-1] in self._scanner.rules[index].conditions:
                promise = _Promise(index, run.state, state, context.entries[0], frozenset())
                between = run._replace(state=_BETWEEN, heads=(), promises=run.promises | {promise})
                yield from self._act(index, between, empty and not run.keeps_text)

    def _begin(self, run: Run, tried: frozenset[object], gave_token: bool) -> Iterator[_Passage]:
        """Each way to start a match, knowing that a character follows. ``tried`` is for matches that take no text."""
        scanner, halted = self._scanner, run._replace(state=_HALTED, failing=False)
        if run.halted:
            yield _Passage(run)
            return
        if (run.conditions, run.store) in tried:  # the scan spins, and is stopped
            doubt = Doubt(scanner.name, None, "a rule that takes no text applies again and again")
            yield _Passage(halted, (_LOST,), doubt) if gave_token or run.keeps_text else _Passage(halted, (_ERROR,))
            return
        entry = scanner.entry(run.conditions[-1], run.before)
        if not run.failing:
            yield self._unmatched(run._replace(doomed=run.doomed | {entry}))
        heads = tuple(head.entries[0] for head, _ in self._parts.values())
        answered = run.answered if run.keeps_text else scanner.answers.entries[0]
        for failing in [run.failing] if run.keeps_text else (False, True):
            if entry != DEAD and (not failing or entry in scanner.may_fail):
                begun = run._replace(state=entry, heads=heads, answered=answered, failing=failing)
                start = _Passage(begun, (_ERROR,) * (failing and not run.failing), None, not run.keeps_text)
                yield start
                for cut in self._cuts_before_context(begun, empty=True):
                    again = self._begin(cut.run, tried | {(run.conditions, run.store)}, gave_token or bool(cut.events))
                    yield from (start.then(cut).then(passage) for passage in again)

    def _unmatched(self, run: Run) -> _Passage:
        if not self._scanner.echoes:
            return _Passage(run._replace(state=_HALTED), (_ERROR,), None, True)
        if run.keeps_text:
            doubt = Doubt(self._scanner.name, None, "yymore is not followed before unmatched input")
            return _Passage(run._replace(state=_HALTED), (_LOST,), doubt)
        return _Passage(run._replace(state=_ECHOING), (), None, True)

    def _act(self, index: int, run: Run, empty: bool = False) -> Iterator[_Passage]:
        scanner = self._scanner
        outcomes, reason = scanner.outcomes(index, run.answered, run.conditions[-1], run.store)
        for outcome in outcomes:
            doubt = Doubt(scanner.name, scanner.line_of(index), reason) if reason else None
            conditions = changed(run.conditions, outcome.changes)
            if conditions is None:
                outcome, conditions = Outcome(Special.ERROR, output=outcome.output), run.conditions
            elif len(conditions) > _DEEPEST_STACK + 1:
                outcome = Outcome(Special.LOST)
                reason = f"inputs that push more than {_DEEPEST_STACK} start conditions were not compared"
                doubt = Doubt(scanner.name, scanner.line_of(index), reason)
            kind = outcome.kind
            if kind is not Special.MORE and run.failing != (kind is Special.ERROR):
                continue
            event = Event(kind, empty, kind in scanner.symbols, outcome.output, outcome.is_unsure)
            events = (event._replace(kind=Special.SKIP),) * (outcome.output != ()) if kind in _SILENT else (event,)
            after = run._replace(conditions=conditions, store=outcome.store, keeps_text=kind is Special.MORE)
            if kind in LAST:
                after = Run((), (), 0, _HALTED, doomed=run.doomed, promises=run.promises)
            yield _Passage(after if after.keeps_text else after._replace(answered=DEAD), events, doubt)

    def _settle(self, run: Run, column: int | None) -> Iterator[Run]:
        """Each choice of the promises whose match ends here."""
        ready = [promise for promise in run.promises if self._is_kept(promise, column)]
        for chosen in product((False, True), repeat=len(ready)):
            kept = {promise for promise, is_chosen in zip(ready, chosen, strict=True) if is_chosen}
            yield run._replace(doomed=run.doomed | {p.state for p in kept}, promises=run.promises - kept)

    def _is_kept(self, promise: _Promise, column: int | None) -> bool:
        context = self._parts[promise.rule][1]
        return (
            self._dfa.accepted(promise.state, column)[:1] == (promise.rule,)
            and bool(context.accepts[promise.context])
            and not any(context.accepts[rival] for rival in promise.rivals)
        )

    def _read(self, run: Run, letter: int, column: int) -> Run | None:
        scanner, dfa = self._scanner, self._dfa
        state = dfa.moves[run.state][column] if run.state > DEAD else run.state
        if state == DEAD or (run.failing and state not in scanner.may_fail):
            return None
        doomed = frozenset([dfa.moves[other][column] for other in run.doomed]) - {DEAD}
        if state in doomed or any(dfa.accepts[other] for other in doomed):
            return None
        char = spell(letter)
        promises = set()
        for promise in run.promises:
            head, context = self._parts[promise.rule]
            whole, so_far = dfa.moves[promise.state][column], head.step(promise.head, char)
            rivals = {context.step(rival, char) for rival in promise.rivals}
            rivals |= {context.entries[0]} if head.accepts[so_far] else set()
            rest = context.step(promise.context, char)
            if DEAD in (whole, rest) or rest in rivals:
                return None
            promises.add(_Promise(promise.rule, whole, so_far, rest, frozenset(rivals) - {DEAD}))
        if state == _HALTED:
            return Run((), (), 0, state, doomed=doomed, promises=frozenset(promises))
        heads = tuple(head.step(at, char) for (head, _), at in zip(self._parts.values(), run.heads, strict=False))
        answered = scanner.answers.step(run.answered, char) if state in scanner.may_ask else DEAD
        before = scanner.build.previous.class_of(ord(char))
        duties = doomed, frozenset(promises)
        return Run(run.conditions, run.store, before, state, answered, heads, run.failing, run.keeps_text, *duties)


@lru_cache(maxsize=4)
def guesser_of(scanner: Scanner, letters: tuple[int, ...]) -> Guesser:
    """One that has been used before knows its moves already."""
    return Guesser(scanner, letters)


def _column(dfa: Dfa, letter: int) -> int:
    is_special = letter == LAST_NEWLINE and dfa.final_newline is not None
    return len(dfa.alphabet.classes) - 1 if is_special else dfa.alphabet.class_of(ord(spell(letter)))
