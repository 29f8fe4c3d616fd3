"""The automaton that a module runs: the minimal DFA, with its guards turned into states.

Where acceptance depends on the next character, the state after that character accepts, one character late. The end
of the input is read as a character too. So a scan needs no notion of guards, nor of a newline that ends the input.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pylexgen.automata.alphabet import Alphabet
from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.regex.charset import NEWLINE
from pylexgen.runtime.tables import END

FIRST_CLASS = END + 1
"""The number, in a module, of the alphabet's class 0."""

Verdict = tuple[int, int]
"""How many characters ago a match ended, and the index of its rule. The least is the best."""


@dataclass(frozen=True)
class Automaton:
    alphabet: Alphabet
    moves: Sequence[Sequence[int]]
    """For each state, the next one at the end of the input, and then for each class."""
    verdicts: Sequence[tuple[Verdict, ...]]
    state_of: Mapping[int, int]
    """For each entry state of the DFA."""
    class_of: Sequence[int]
    """For each class, the DFA's own."""

    @property
    def width(self) -> int:
        return FIRST_CLASS + len(self.alphabet.classes)

    @property
    def is_wide(self) -> bool:
        """Whether the classes, with the row loop's one more, are too many to be held in bytes."""
        return self.width > 255


class _State(NamedTuple):
    state: int
    verdicts: tuple[Verdict, ...] = ()
    fork: tuple[tuple[int, ...], int, tuple[int, ...]] | None = None
    """After a newline that may end the input: what was accepted before it if it does not; and if it does, the
    DFA's state and what was accepted before it."""


def lower(dfa: Dfa, keeps_rivals: bool) -> Automaton:
    """Without ``keeps_rivals``, a state has only its best verdict."""
    if not dfa.guarded and dfa.final_newline is None:
        verdicts = [_verdicts(accepted, 0) for accepted in dfa.accepts]
        rows = [(DEAD, *row) for row in dfa.moves]
        return Automaton(dfa.alphabet, rows, verdicts, {s: s for s in dfa.entries}, range(len(dfa.alphabet.classes)))

    classes = [(chars, index) for index, chars in enumerate(dfa.alphabet.classes) if chars]
    if dfa.final_newline is not None:
        parts = ((part, index) for chars, index in classes for part in (chars - NEWLINE, chars & NEWLINE) if part)
        classes = sorted(parts, key=lambda part: part[0].lowest)
    states = list(dict.fromkeys(_State(state, _verdicts(dfa.accepts[state], 0)) for state in (DEAD, *dfa.entries)))
    state_of = {each.state: number for number, each in enumerate(states)}
    numbers = {state: number for number, state in enumerate(states)}
    moves = []
    for source in states:
        row = []
        for target in _at_end(dfa, source), *(_step(dfa, source, index, chars == NEWLINE) for chars, index in classes):
            target = target._replace(verdicts=target.verdicts[: None if keeps_rivals else 1])
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            row.append(numbers[target])
        moves.append(row)
    alphabet = Alphabet(tuple(chars for chars, _ in classes))
    return Automaton(alphabet, moves, [state.verdicts for state in states], state_of, [index for _, index in classes])


def _verdicts(rules: tuple[int, ...], lateness: int) -> tuple[Verdict, ...]:
    return tuple((lateness, rule) for rule in rules)


def _guarded(dfa: Dfa, state: int, following: int | None) -> tuple[int, ...]:
    return dfa.accepted(state, following) if state in dfa.guarded else ()


def _at_end(dfa: Dfa, source: _State) -> _State:
    if source.fork is None:
        return _State(DEAD, _verdicts(_guarded(dfa, source.state, None), 1))
    _, state, before = source.fork
    return _State(DEAD, _verdicts(dfa.accepted(state, None), 1) + _verdicts(before, 2))


def _step(dfa: Dfa, source: _State, index: int, is_newline: bool) -> _State:
    state, final = source.state, dfa.final_newline
    target, before = dfa.moves[state][index], _guarded(dfa, state, index)
    owed = () if source.fork is None else _verdicts(dfa.accepts[state], 1) + _verdicts(source.fork[0], 2)
    if is_newline and final is not None:
        if_last = dfa.moves[state][final], _guarded(dfa, state, final)
        if if_last != (target, before):
            return _State(target, owed, (before, *if_last))
    return _State(target, _verdicts(dfa.accepts[target], 0) + _verdicts(before, 1) + owed)
