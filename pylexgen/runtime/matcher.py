"""The reference matcher. Every fast loop must agree with it."""

from __future__ import annotations

from typing import Any

from pylexgen.runtime.tables import END, STRIDE
from pylexgen.runtime.window import Window


class Matcher(Window):
    """It alone reads input and backs up far, and it keeps the scan linear."""

    runs: Any = None  # for each entry, a run that is waiting for pushed input
    failed: set[tuple[int, int]]  # each index and state that leads to no match

    def entry(self, opening: Any) -> int:
        """The state in which a match starts at the cursor."""
        at, states = self.cursor, self.tables.starts[opening]
        if at == self.origin or not self.tables.entries[opening][1]:
            return states[self.before]
        return states[self.tables.classify(self.text[at - 1 : at])[0]]

    def find(self) -> tuple[int, int] | None:
        """The rule and the end of the match at the cursor, or None to wait.

        The rule is 0 where nothing matches.
        """
        found = self.longest(self.entry(self.condition))
        return found and (found[0], self.cut(*found))

    def longest(self, entry: int) -> tuple[int, int] | None:
        """Run the DFA to its death, and give the last acceptance on the way.

        A match that outruns the window goes on in the pieces ahead, each read once.
        `first` is the index that the current piece will have in the window.
        """
        moves, walk, start = self.tables.moves, self.tables.walk, self.cursor
        waiting = self.runs and self.runs.get(entry)
        state, at, best, end, count, first = waiting or (
            entry,
            start,
            0,
            start,
            0,
            0,
        )
        size, noted = STRIDE, False
        while True:
            piece = self.ahead[count - 1] if count else self.text
            while state and at < first + len(piece):
                stop = at - at % STRIDE + size - first
                state, at, last, last_at = walk(piece, at - first, stop, state)
                at, size = at + first, min(2 * size, 1024)
                if last:
                    best, end = last, first + last_at
                if at < self.horizon and (at, state) in self.failed:
                    state, noted = 0, True
            if not state or (at > start and not any(moves[state][END:])):
                break
            if count < len(self.ahead):
                count, first = count + 1, first + len(piece)
            elif self.final:
                if moves[last := moves[state][END]][0]:
                    best, end = last, at + 1
                break
            elif not self.pull():
                self.runs = self.runs or {}
                self.runs[entry] = state, at, best, end, count, first
                return None
        if self.ahead:
            self.runs = None
            self.extend(start)
            at, end = at - start + self.cursor, end - start + self.cursor
        elif waiting:
            self.runs = None
        if noted or at - end > STRIDE:
            self.note_failure(best or entry, end, at)
        return moves[best][0], end - self.tables.late.get(best, 0)

    def note_failure(self, state: int, end: int, at: int) -> None:
        """From `state` at `end`, the DFA ran to `at` and accepted nothing more.

        Once such runs overlap, their states are noted at every stride. That stops any
        run which joins one (T. Reps, "Maximal-Munch" Tokenization in Linear Time).
        """
        if end >= self.horizon:
            self.failed = set()
        else:
            for stop in range(end - end % STRIDE + STRIDE, at + 1, STRIDE):
                state, end, _, _ = self.tables.walk(self.text, end, stop, state)
                self.failed.add((end, state))
        self.horizon, self.setback = max(self.horizon, at), self.cursor

    def cut(self, rule: int, end: int) -> int:
        """Where the match ends without its trailing context."""
        if rule not in self.tables.contexts:
            return end
        head, tail = self.tables.contexts[rule][:2]
        return self.cursor + head if head >= 0 else end - tail
