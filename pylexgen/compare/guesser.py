"""A scanner as a finite automaton that reads each character once, by guessing where its matches end.

Longest match needs unbounded lookahead, so a guess comes with duties. When a match is cut off, its DFA
state is *doomed*: it keeps running, and must never accept again. A cut before trailing context leaves a
*promise* that the rest of the match will follow. Each input has exactly one run that keeps all duties.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.compare.languages import language_of
from pylexgen.pipeline import Build
from pylexgen.spec.model import INITIAL, INTERRUPTING, STEERING, Action, Rule, Spec

DEEPEST_STACK = 4
ECHOED, ERROR, UNKNOWN = "(echoed)", "(error)", "(code)"
_BETWEEN, _ECHOING, _HALTED = -1, -2, -3


class Event(NamedTuple):
    """Something that a user of the scanner sees, at the end of a match."""

    kind: str
    empty: bool = False
    """It takes no text."""
    is_symbol: bool = False
    options: frozenset[str] | None = None
    """For ``UNKNOWN``, the types that it may have, if they are known. It may also be nothing."""


class _Promise(NamedTuple):
    rule: int
    state: int
    head: int
    context: int
    rivals: frozenset[int]
    """The context's states for each longer head, none of which may accept in the end."""


class Run(NamedTuple):
    state: int = _BETWEEN
    heads: tuple[int, ...] = ()
    condition: str = INITIAL
    stack: tuple[str, ...] = ()
    at_line_start: bool = True
    doomed: frozenset[int] = frozenset()
    promises: frozenset[_Promise] = frozenset()

    @property
    def halted(self) -> bool:
        return self.state == _HALTED


class Move(NamedTuple):
    events: tuple[Event, ...]
    restarts: bool
    """A new match begins here."""
    run: Run


def is_followable(spec: Spec, rule: Rule) -> bool:
    """Whether the scan after this rule's action is known, even if its token is not."""
    action = rule.action
    leads_astray = any(spec.may_use(rule, word) for word in INTERRUPTING | STEERING) or action.may_stop
    return action.effect is not None or not leads_astray


class Guesser:
    """With ``shows_code``, running an action's code counts as something seen, as a token does."""

    def __init__(self, build: Build, shows_code: bool = False) -> None:
        self._shows_code = shows_code
        spec = build.spec
        self._build, self._spec, self._dfa = build, spec, build.dfa
        self._anchored = any(rule.pattern.anchored for rule in spec.rules)
        self._parts: dict[int, tuple[Dfa, Dfa]] = {}
        for index, rule in enumerate(spec.rules):
            if rule.pattern.context:
                head, context = (
                    language_of(part, rule.span, spec.dialect.universe, spec.options.limits)
                    for part in (rule.pattern.head, rule.pattern.context)
                )
                self._parts[index] = head, context
        self._choices: dict[Run, list[Move]] = {}
        self.automata = [self._dfa, *(part for parts in self._parts.values() for part in parts)]
        self.stack_overflowed = False

    def moves(self, run: Run, char: str) -> list[Move]:
        """Each way to pass the current position and then read a character."""
        if run not in self._choices:
            self._choices[run] = list(self._pass(run))
        stepped = ((move, self._read(move.run, char)) for move in self._choices[run])
        return [Move(move.events, move.restarts, after) for move, after in stepped if after]

    def endings(self, run: Run) -> Iterator[tuple[Event, ...]]:
        """What is seen if the input ends here. Nothing, if that would break a duty."""
        for events, cut in [((), run)] if run.halted else self._cuts(run):
            if any(not settled.promises for settled in self._settle(cut)):
                rule = next((rule for rule in self._spec.end_rules if cut.condition in rule.conditions), None)
                outcomes = self._act(rule, cut, empty=True) if rule and not cut.halted else [((), cut)]
                yield from (events + last for last, _ in outcomes)

    def _pass(self, run: Run) -> Iterator[Move]:
        moves = [Move((), False, run)] if run.state > DEAD or run.halted else []
        for events, cut in self._cuts(run):
            moves += (Move(events + more, True, begun) for more, begun in self._begin(cut, frozenset()))
        yield from (move._replace(run=settled) for move in moves for settled in self._settle(move.run))

    def _cuts(self, run: Run) -> Iterator[tuple[tuple[Event, ...], Run]]:
        """Each way for the current match to end here."""
        between = run._replace(state=_BETWEEN, heads=())
        if run.state in (_BETWEEN, _ECHOING):
            yield (Event(ECHOED),) * (run.state == _ECHOING), between
        elif not run.halted:
            accepted = self._dfa.accepts[run.state]
            if accepted and accepted[0] not in self._parts:
                yield from self._act(self._spec.rules[accepted[0]], between._replace(doomed=run.doomed | {run.state}))
            yield from self._cuts_before_context(run, between, empty=False)

    def _cuts_before_context(self, run: Run, between: Run, empty: bool) -> Iterator[tuple[tuple[Event, ...], Run]]:
        for (index, (head, context)), state in zip(self._parts.items(), run.heads, strict=True):
            rule = self._spec.rules[index]
            if head.accepts[state] and run.condition in rule.conditions:
                promise = _Promise(index, run.state, state, context.entries[0], frozenset())
                yield from self._act(rule, between._replace(promises=run.promises | {promise}), empty)

    def _begin(self, run: Run, tried: frozenset[object]) -> Iterator[tuple[tuple[Event, ...], Run]]:
        """Each way to start a match, knowing that a character follows."""
        if run.halted or (run.condition, run.stack) in tried:
            yield (Event(ERROR, empty=True),) * (not run.halted), run._replace(state=_HALTED)
            return
        entry = self._dfa.entries[self._build.starts[run.condition, run.at_line_start]]
        unmatched = run._replace(doomed=run.doomed | {entry})
        if self._spec.echoes:
            yield (), unmatched._replace(state=_ECHOING)
        else:
            yield (Event(ERROR, empty=True),), unmatched._replace(state=_HALTED)
        if entry != DEAD:
            begun = run._replace(state=entry, heads=tuple(head.entries[0] for head, _ in self._parts.values()))
            yield (), begun
            for events, cut in self._cuts_before_context(begun, run, empty=True):
                for more, again in self._begin(cut, tried | {(run.condition, run.stack)}):
                    yield events + more, again

    def _act(self, rule: Rule, run: Run, empty: bool = False) -> Iterator[tuple[tuple[Event, ...], Run]]:
        """Gives nothing where the scan cannot be followed."""
        if not is_followable(self._spec, rule):
            return
        condition, stack = run.condition, run.stack
        for change in rule.action.effect.changes if rule.action.effect else ():
            if change.condition is not None:
                stack += (condition,) * (change.word == "yy_push_state")
                condition = change.condition
            elif stack:
                condition, stack = stack[-1], stack[:-1]
            else:
                yield (Event(ERROR, empty),), run._replace(state=_HALTED)
                return
        if len(stack) > DEEPEST_STACK:
            self.stack_overflowed = True
        else:
            yield self._events(rule.action, empty), run._replace(condition=condition, stack=stack)

    def _events(self, action: Action, empty: bool) -> tuple[Event, ...]:
        if self._shows_code and action.code and not (action.effect and action.effect.pure):
            return (Event(repr(action.code), empty),)
        if action.effect is None:
            return (Event(UNKNOWN, empty, options=None if action.computes_type else frozenset(action.types)),)
        token = action.effect.token
        if token is None or token in self._spec.skipped:
            return ()
        return (Event(token, empty, token in self._spec.symbols),)

    def _settle(self, run: Run) -> Iterator[Run]:
        """Each choice of the promises whose match ends here."""
        ready = [promise for promise in run.promises if self._is_kept(promise)]
        for chosen in product((False, True), repeat=len(ready)):
            kept = {promise for promise, is_chosen in zip(ready, chosen, strict=True) if is_chosen}
            yield run._replace(doomed=run.doomed | {p.state for p in kept}, promises=run.promises - kept)

    def _is_kept(self, promise: _Promise) -> bool:
        context = self._parts[promise.rule][1]
        return (
            self._dfa.accepts[promise.state][:1] == (promise.rule,)
            and bool(context.accepts[promise.context])
            and not any(context.accepts[rival] for rival in promise.rivals)
        )

    def _read(self, run: Run, char: str) -> Run | None:
        dfa = self._dfa
        column = dfa.alphabet.class_of(ord(char))
        state = dfa.moves[run.state][column] if run.state > DEAD else run.state
        doomed = frozenset(dfa.moves[other][column] for other in run.doomed) - {DEAD}
        if state == DEAD or state in doomed or any(dfa.accepts[other] for other in doomed):
            return None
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
        heads = tuple(head.step(at, char) for (head, _), at in zip(self._parts.values(), run.heads, strict=False))
        at_line_start = char == "\n" or not self._anchored
        return Run(state, heads, run.condition, run.stack, at_line_start, doomed, frozenset(promises))
