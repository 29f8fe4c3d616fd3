"""A finite automaton as a course defines it, and the questions that a course asks about one."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from pylexgen.classroom.theory.choices import choose
from pylexgen.classroom.theory.notation import TEXTBOOK, Notation, counted, listing
from pylexgen.diagnostics import Diagnostic, Source, Span
from pylexgen.regex.charset import CharSet

Move = tuple[CharSet | None, str]
"""What a transition reads (``None``: the empty word), and the state that it leads to."""

_NOWHERE = Source("<automaton>", "").span(0)


@dataclass(frozen=True, eq=False, repr=False)
class FiniteAutomaton:
    """States are names. It may be nondeterministic, with ε-transitions and several initial states."""

    states: tuple[str, ...]
    initial: tuple[str, ...]
    final: frozenset[str]
    moves: Callable[[str], Sequence[Move]]
    """A function, so that the generator's own tables are looked at and not copied."""
    notation: Notation = TEXTBOOK
    entrances: Mapping[str, str] = field(default_factory=dict)
    """For an initial state of a lexer, the start conditions that begin there."""
    captions: Mapping[str, str] = field(default_factory=dict)
    """For a final state of a lexer, the rule that it accepts. For a state drawn in JFLAP, its label."""
    place: Span = _NOWHERE
    """Where it was written."""
    warnings: tuple[Diagnostic, ...] = ()
    """What its file may not have meant."""

    def __repr__(self) -> str:
        return f"<Automaton: {self.summary}>"

    @cached_property
    def letters(self) -> list[CharSet]:
        """The letters and classes that its transitions read, each once."""
        return list(dict.fromkeys(chars for state in self.states for chars, _ in self.moves(state) if chars))

    @cached_property
    def has_silent_moves(self) -> bool:
        """Whether it has an ε-transition."""
        return any(chars is None for state in self.states for chars, _ in self.moves(state))

    @cached_property
    def number(self) -> dict[str, int]:
        return {state: index for index, state in enumerate(self.states)}

    @cached_property
    def transition_count(self) -> int:
        """A transition on a class of characters counts once."""
        return sum(len(self.moves(state)) for state in self.states)

    @property
    def summary(self) -> str:
        return f"{counted(len(self.states), 'state')}, {counted(self.transition_count, 'transition')}"

    def in_order(self, states: Iterable[str]) -> list[str]:
        return sorted(states, key=self.number.__getitem__)

    def arrows(self, state: str) -> list[Move]:
        """The moves from a state, with all the letters that lead to the same state on one arrow."""
        letters: defaultdict[str, list[CharSet]] = defaultdict(list)
        silent: list[Move] = []
        for chars, target in self.moves(state):
            if chars is None:
                silent.append((None, target))
            else:
                letters[target].append(chars)
        return [*silent, *((sets[0] if len(sets) == 1 else CharSet.union(sets), to) for to, sets in letters.items())]

    def transitions(self) -> list[tuple[str, str, str]]:
        """Each transition as (source, label, target). A label is a letter, a class or ``ε``."""
        return list(self._transitions(whole=True))

    def _transitions(self, whole: bool = False) -> Iterator[tuple[str, str, str]]:
        for state in self.states:
            for chars, target in self.moves(state):
                yield state, "ε" if chars is None else self.notation.letter(chars, whole), target

    def closure(self, states: Iterable[str]) -> list[str]:
        """These states and all that ε-transitions lead to."""
        return self.in_order(_reach(states, lambda state: [to for chars, to in self.moves(state) if chars is None]))

    def run(self, word: str, start: str | None = None) -> Iterator[list[str]]:
        """The states that it can be in: before the word, and after each letter. It begins in ``start``, if given."""
        states = self.closure(self.initial if start is None else [choose("state", start, self.number)])
        yield states
        for code in map(ord, word):
            states = self.closure(to for state in states for chars, to in self.moves(state) if chars and code in chars)
            yield states

    def delta(self, state: str | int, word: str) -> list[str]:
        """δ(q, w): the states that a word leads to from a state."""
        return deque(self.run(word, str(state)), maxlen=1)[0]

    def accepts(self, word: str) -> bool:
        """Whether some path from an initial state to a final state spells the word."""
        return not self.final.isdisjoint(deque(self.run(word), maxlen=1)[0])

    def reverse(self) -> FiniteAutomaton:
        """The automaton of the words read backwards: arrows turned, initial and final states exchanged."""
        backwards: dict[str, list[Move]] = {state: [] for state in self.states}
        for state in self.states:
            for chars, target in self.moves(state):
                backwards[target].append((chars, state))
        initial, final = tuple(self.in_order(self.final)), frozenset(self.initial)
        return replace(
            self, initial=initial, final=final, moves=backwards.__getitem__, entrances={}, captions={}, warnings=()
        )

    def successors(self, state: str) -> list[str]:
        return [target for _, target in self.moves(state)]

    def accessible(self) -> list[str]:
        """The states that a path from an initial state leads to, nearest first."""
        return _reach(self.initial, self.successors)

    def components(self) -> list[list[str]]:
        """The strongly connected components, each before those that it leads to.

        Kosaraju's algorithm: of the states not yet placed, the one that a depth-first search left last
        lies in a component that no other of them leads to. Two searches, so the cost is linear.
        """
        finished: list[str] = []
        seen: set[str] = set()
        stack: list[tuple[str, Iterator[str]]] = [("", iter(self.states))]
        while stack:
            state = next((target for target in stack[-1][1] if target not in seen), None)
            if state is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(state)
                stack.append((state, reversed(self.successors(state))))
        backwards = self.reverse()
        found = []
        for state in reversed(finished[:-1]):
            if state in seen:
                found.append(self.in_order(_reach([state], lambda s: seen.intersection(backwards.successors(s)))))
                seen.difference_update(found[-1])
        return found

    def properties(self) -> dict[str, bool]:
        """Whether it is standard, homogeneous, deterministic, accessible and coaccessible."""
        return {name: objection is None for name, objection in self.objections().items()}

    def objections(self) -> dict[str, str | None]:
        """For each property, the evidence against it, if there is any."""
        backwards = self.reverse()
        several = None if len(self.initial) == 1 else f"it has {counted(len(self.initial), 'initial state')}"
        entered = (f"{source} leads to the initial state" for s in self.initial for source in backwards.successors(s))
        return {
            "standard": several or next(entered, None),
            "homogeneous": next(self._mixed_entries(backwards), None),
            "deterministic": several or next(self._choices(), None),
            "accessible": self._missing(self.accessible(), "cannot be reached"),
            "coaccessible": self._missing(backwards.accessible(), "cannot reach a final state"),
        }

    def gap(self) -> str | None:
        """A state and a letter with no transition, if it is not complete."""
        alphabet = CharSet.union(self.letters)
        for state in self.states:
            if missing := alphabet - CharSet.union(chars for chars, _ in self.moves(state) if chars):
                return f"{state} has no transition on {self.notation.label(missing)}"
        return None

    def _mixed_entries(self, backwards: FiniteAutomaton) -> Iterator[str]:
        for state in self.states:
            labels = list(dict.fromkeys(chars for chars, _ in backwards.moves(state)))
            if len(labels) > 1:
                yield f"{state} is entered by {' and by '.join(map(self.notation.label, labels[:2]))}"

    def _choices(self) -> Iterator[str]:
        for state in self.states:
            spans = []
            for chars, target in self.arrows(state):
                if chars is None:
                    yield f"{state} has an ε-transition"
                else:
                    spans += [(low, high, target) for low, high in chars.ranges]
            for (_, high, one), (low, _, other) in pairwise(sorted(spans)):
                if low <= high:
                    letter = self.notation.letter(CharSet([(low, low)]))
                    yield f"{letter} leads from {state} to {' and to '.join(self.in_order([one, other]))}"

    def _missing(self, reached: Iterable[str], complaint: str) -> str | None:
        others = self.in_order(set(self.states).difference(reached))
        return f"{listing(others)} {complaint}" if others else None


def _reach(starts: Iterable[str], successors: Callable[[str], Iterable[str]]) -> list[str]:
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for state in found:
        for target in successors(state):
            if target not in seen:
                seen.add(target)
                found.append(target)
    return found
