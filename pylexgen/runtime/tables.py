"""The automaton and the facts about each rule, which no scan ever changes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pylexgen.runtime.engine import NATIVE
from pylexgen.runtime.text import BOM, Text, make_classifier
from pylexgen.runtime.tokens import UNSET, Token

END = 1  # the character class of the end of the input, and of what precedes it
ASK = -1  # a job: leave this match to the reference matcher
GUESS = -2  # in `contexts`: only a group program knows where the token ends
RAISE, AS_TOKEN, RECOVER = range(3)  # what unmatched input does
CARRY = ()  # from an action that only keeps its match, as the start of the next one
STRIDE = 32  # how far apart the matcher's notes are


class Tables:
    """A module's subclass gives the data, and explains each part that it has."""

    types: tuple[str | None, ...]
    entries: Mapping[Any, tuple[int, dict[int, int]]]
    states: str
    classes: str
    has_code = False
    code: Mapping[int, tuple[int, int]] = {}
    end_rules: Mapping[str, int] = {}
    skipped_as: Mapping[int, str] = {}
    skipped: tuple[str, ...] = ()
    symbols: tuple[str, ...] = ()
    late: Mapping[int, int] = {}
    contexts: Mapping[int, tuple[int, ...]] = {}
    rivals: Mapping[int, tuple[tuple[int, int], ...]] = {}
    looking_ahead: tuple[int, ...] = ()
    careful: tuple[int, ...] = ()

    def __init__(self) -> None:
        numbers = list(map(int, self.classes.split()))
        runs = list(zip(numbers[::2], numbers[1::2], strict=True))
        self.width = max(numbers[::2]) + 1
        self.runs, self.classify = runs, make_classifier(runs, self.width > 255)
        self.moves = moves = [[0] * self.width]
        for entry in self.states.split(";")[:-1]:
            changes = map(int, entry.split())
            moves.append(row := moves[next(changes)].copy())
            for index in changes:
                row[index] = next(changes)
        self.starts = {  # the first state, for each class of the previous character
            name: [
                others.get(char_class, usual) for char_class in range(self.width)
            ]
            for name, (usual, others) in self.entries.items()
        }
        self.cache: dict[Any, Any] = {}
        self.usual_jobs = self.jobs(RAISE, False)
        if NATIVE:
            self.machine = NATIVE.Machine(
                *(moves, runs, self.starts, self.contexts, self.late, self.rivals),
                *(self.looking_ahead, self.skipped, self.symbols, self.usual_jobs),
                *(BOM is None, self.has_code, Token, UNSET),
            )
            vars(self)["walk"] = self.machine.walk

    def jobs(self, mode: int, keep_skipped: bool) -> Any:
        """What a fast loop does for each rule.

        A string is a type to give, "" standing for the text, and in a tuple it is one
        for the symbol table. None skips. A number is ASK, or else an action to run.
        """
        if (mode, keep_skipped) not in self.cache:
            jobs: list[Any] = [(t,) if t in self.symbols else t for t in self.types]
            if keep_skipped:
                skips = self.skipped_as
                jobs = [
                    skips.get(n, "SKIP") if j is None else j
                    for n, j in enumerate(jobs)
                ]
            for rule in self.code:
                jobs[rule] = rule
            jobs[0] = (jobs[0] if 0 in self.code else ASK, "ERROR", ASK)[mode]
            for rule in self.careful:
                jobs[rule] = ASK
            self.cache[mode, keep_skipped] = tuple(jobs)
        return self.cache[mode, keep_skipped]

    def prepared(self, make: Any, scan: Any) -> Any:
        """A fast loop's own tables, which are made once for each kind of scan."""
        key = make, scan.mode, scan.keep_skipped
        return self.cache.get(key) or self.cache.setdefault(key, make(scan))

    def walk(self, text: Text, at: int, stop: int, state: int) -> tuple[int, ...]:
        """Run the DFA over `text[at:stop]`, or until it dies.

        Gives the state and index reached, then the last accepting ones, or zeros.
        """
        moves, classes = self.moves, self.classify(text[at:stop])
        row, best, end = moves[state], 0, 0
        if len(classes) > 2 * STRIDE and isinstance(classes, bytes):
            looping = bytes([c for c in range(2, self.width) if row[c] == state])
            if skipped := len(classes) - len(classes := classes.lstrip(looping)):
                at += skipped
                best, end = (state, at) if row[0] else (0, 0)
        for char_class in classes:
            state = row[char_class]
            if not state:
                break
            at += 1
            row = moves[state]
            if row[0]:
                best, end = state, at
        return state, at, best, end
