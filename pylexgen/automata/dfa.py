"""A deterministic automaton over character classes, and what can be asked of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pylexgen.automata.alphabet import Alphabet
from pylexgen.regex.charset import CharSet

DEAD = 0


@dataclass(frozen=True, eq=False)
class Dfa:
    """A complete DFA. State 0 is dead; the others are numbered breadth first from the entries."""

    alphabet: Alphabet
    moves: Sequence[tuple[int, ...]]
    """``moves[state][class]`` is the next state."""
    accepts: Sequence[tuple[int, ...]]
    """The indices of the expressions that each state accepts, the winner first."""
    entries: tuple[int, ...]
    guarded: Mapping[int, tuple[tuple[int, ...], ...]] = field(default_factory=dict)
    """For a state whose acceptance depends on what follows: what it accepts before each class, and
    lastly at the end of the input. Its ``accepts`` is empty."""

    @property
    def final_newline(self) -> int | None:
        """The class of a newline that ends the input, if some pattern tells it from other newlines."""
        return self.alphabet.final_newline

    def accepted(self, state: int, following: int | None) -> tuple[int, ...]:
        """What a state accepts before a character of this class, or with ``None`` at the end of the input."""
        row = self.guarded.get(state)
        return self.accepts[state] if row is None else row[-1 if following is None else following]

    def acceptances(self, state: int, text: str, start: int = 0) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Runs over a whole input from an offset: each offset at which something is accepted, and what."""
        for offset in range(start, len(text) + 1):
            following = self.alphabet.class_at(text, offset)
            if accepted := self.accepted(state, following):
                yield offset, accepted
            if following is None or (state := self.moves[state][following]) == DEAD:
                return

    @property
    def size(self) -> int:
        """The number of states, without the dead one."""
        return len(self.moves) - 1

    def step(self, state: int, char: str) -> int:
        return self.moves[state][self.alphabet.class_of(ord(char))]

    def run(self, word: str, state: int) -> int:
        for char in word:
            state = self.step(state, char)
        return state

    def edges(self, state: int) -> dict[int, CharSet]:
        """For each live successor, all the characters that lead to it."""
        classes: dict[int, list[int]] = {}
        for index, target in enumerate(self.moves[state]):
            if target != DEAD and index != self.final_newline:
                classes.setdefault(target, []).append(index)
        return {target: self.alphabet.characters(members) for target, members in classes.items()}


class ShortestWords:
    """A shortest word that leads to each live state that is reachable from ``starts``."""

    def __init__(self, dfa: Dfa, starts: Iterable[int]) -> None:
        self._alphabet = dfa.alphabet
        self._came_from: dict[int, tuple[int, int] | None] = {s: None for s in starts if s != DEAD}
        order = readable_order(dfa.alphabet)
        if dfa.final_newline is not None:
            order.append(dfa.final_newline)  # it leads only to states with no way on
        queue = list(self._came_from)
        for state in queue:
            row = dfa.moves[state]
            for index in order:
                if row[index] != DEAD and row[index] not in self._came_from:
                    self._came_from[row[index]] = (state, index)
                    queue.append(row[index])

    def __iter__(self) -> Iterator[int]:
        """The states, nearest first."""
        return iter(self._came_from)

    def __getitem__(self, state: int) -> str:
        classes = []
        while step := self._came_from[state]:
            state, index = step
            classes.append(index)
        return self._alphabet.spell(classes[::-1])


def readable_order(alphabet: Alphabet) -> list[int]:
    """The classes in the order in which examples should try them: visible characters first.

    That of a final newline is left out, since nothing can follow it.
    """
    samples = [chr(chars.sample) for chars in alphabet.classes if chars]
    return sorted(range(len(samples)), key=lambda i: (not "!" <= samples[i] <= "~", samples[i] < " ", samples[i]))
