"""Inputs that cover a scanner's automaton."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from pylexgen.compare.actions.outcomes import Special
from pylexgen.compare.guesser import guesser_of, spell
from pylexgen.compare.scanner import Scanner

_MOST_STATES = 1_500


class Samples:
    """A state here is a run of the guesser without its duties, so it knows the start condition too."""

    def __init__(self, scanner: Scanner, letters: tuple[int, ...]) -> None:
        self._guesser = guesser = guesser_of(scanner, letters)
        self._chars = [spell(letter) for letter in letters]
        self._reaching = {0: ""}
        met = {guesser.cores[0]}
        order = [0]
        for run in order:
            for char, moves in zip(self._chars, guesser.moves(run), strict=True):
                for move in moves:
                    core = guesser.cores[move.target]
                    if core not in met and len(met) < _MOST_STATES and not guesser.runs[move.target].halted:
                        met.add(core)
                        order.append(move.target)
                        self._reaching[move.target] = self._reaching[run] + char

    def of_states(self) -> list[str]:
        """A shortest input for each state."""
        return list(dict.fromkeys(self._reaching.values()))

    def of_arrows(self) -> list[str]:
        """An input for each state, and for each other way to a state without leaving a match: ``if`` and ``if0``."""
        guesser = self._guesser
        words: dict[tuple[int, int], str] = {}
        for run, word in self._reaching.items():
            for char, moves in zip(self._chars, guesser.moves(run), strict=True):
                for move in (move for move in moves if not move.restarts):
                    words.setdefault((run, guesser.cores[move.target]), word + char)
        return list(dict.fromkeys([*self.of_states(), *words.values()]))

    def of_transitions(self) -> Iterator[str]:
        """For each transition, an input that takes it, and one that goes on to end its match."""
        guesser = self._guesser
        sources = defaultdict(list)
        for run in self._reaching:
            for char, moves in zip(self._chars, guesser.moves(run), strict=True):
                for move in moves:
                    sources[guesser.cores[move.target]].append((guesser.cores[run], char))
        ending = {guesser.cores[run]: "" for run in self._reaching if self._ends_well(run)}
        order = list(ending)
        for core in order:
            for source, char in sources[core]:
                if source not in ending:
                    ending[source] = char + ending[core]
                    order.append(source)
        for run, word in self._reaching.items():
            for char, moves in zip(self._chars, guesser.moves(run), strict=True):
                yield word + char
                yield from (word + char + ending.get(guesser.cores[move.target], "") for move in moves)

    def _ends_well(self, run: int) -> bool:
        endings = self._guesser.endings(run)
        return any(all(event.kind is not Special.ERROR for event in events) for events, _ in endings)
