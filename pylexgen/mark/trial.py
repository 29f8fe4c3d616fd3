"""Tries an answer's code on inputs that cover both automata. That can show a mistake, and never that there is none."""

from __future__ import annotations

import random
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from pylexgen.compare.actions.outcomes import Kind, Special
from pylexgen.compare.guesser import joint_letters
from pylexgen.compare.mistakes import Mistake, distinct, mistake_in
from pylexgen.compare.replay import Scan, is_sure, scans
from pylexgen.compare.samples import Samples
from pylexgen.compare.scanner import Scanner
from pylexgen.compare.verdict import Verdict
from pylexgen.mark.model import Assignment
from pylexgen.mark.renaming import renaming
from pylexgen.mark.running import can_run, run

_MOST_TRANSITIONS = 3_000
_MIXTURES = 400
_SHRINKINGS, _MOST_CUTS = 3, 16
_REPEATS = (2, 3, 6, 12, 40)


class FailsToLoad(Exception):
    """The answer's module raises when it is imported."""


class Trial:
    def __init__(self, reference: Scanner, answer: Scanner, assignment: Assignment, deadline: float) -> None:
        self._reference, self._answer = reference, answer
        self._assignment, self._deadline = assignment, deadline
        self.renamed = dict(answer.renamed)
        self._wanted: dict[str, list[Scan]] = {}
        self._got: dict[str, list[Scan]] = {}

    @property
    def expected(self) -> list[Scan]:
        """What the reference gives for each input that was tried."""
        return [found[0] for found in self._wanted.values()]

    @property
    def tried(self) -> int:
        return len(self._got)

    def settle(self, verdict: Verdict) -> Verdict:
        """With the mistakes that running shows. If all inputs were tried, no part is counted as in doubt."""
        if not can_run(self._answer):
            return replace(verdict, doubts=[*verdict.doubts, "it was not run, since not all of its C is understood"])
        inputs = _inputs(self._reference, self._answer, verdict.suspects)
        unfinished = [f"when it was run, {problem}" for problem in self._try(inputs)]
        if not self._assignment.exact_names:
            self._rename()
        if not unfinished:  # whether a mistake's cause lies earlier is seen from the rest of its input, alone
            rests = (mistake.witness[mistake.offset :] for mistake in self._mistakes(inputs))
            self._try(self._untried(rests))
        mistakes = distinct([*verdict.mistakes, *self._mistakes(inputs)])
        for _ in range(0 if unfinished else _SHRINKINGS):
            cut = (word for m in mistakes if m not in verdict.mistakes for word in _shorter(m.witness))
            if not (inputs := self._untried(cut)):
                break
            self._try(inputs)
            mistakes = distinct([*mistakes, *self._mistakes(inputs)])
        if any(seen.kind is Special.LOST for scan in self.expected for seen in scan):
            unfinished.append("the reference could not be run on every input")
        doubted = verdict.doubted if unfinished else frozenset()
        return replace(verdict, mistakes=mistakes, doubts=[*verdict.doubts, *unfinished], doubted=doubted)

    def _untried(self, words: Iterable[str]) -> list[str]:
        return [word for word in dict.fromkeys(words) if word not in self._wanted]

    def _try(self, inputs: Sequence[str]) -> list[str]:
        """Gives what went wrong. The reference is run too, but only where its code is not understood."""
        if not inputs:
            return []
        megabytes = self._assignment.megabytes
        self._wanted |= {word: scans(self._reference, word) for word in inputs}
        unsure = [word for word in inputs if not is_sure(self._wanted[word])]
        if unsure and can_run(self._reference):
            self._wanted |= run(self._reference, unsure, (time.monotonic() + self._deadline) / 2, megabytes).scans
        results = run(self._answer, inputs, self._deadline, megabytes)
        if results.failure:
            raise FailsToLoad(results.failure)
        self._got |= results.scans
        return results.unfinished

    def _rename(self) -> None:
        """Running may show names that reading the code did not."""
        pairs = [(self._wanted[word][0], _renamed(found[0], self.renamed)) for word, found in self._got.items()]
        wanted = {*self._reference.types, *_types(self.expected)}
        given = {*(self.renamed.get(kind, kind) for kind in self._answer.types), *_types(got for _, got in pairs)}
        self.renamed |= renaming(pairs, wanted, given)

    def _mistakes(self, inputs: Iterable[str]) -> list[Mistake]:
        return [mistake for word in inputs if word in self._got and (mistake := mistake_in(word, self._both))]

    def _both(self, word: str) -> tuple[list[Scan], list[Scan]]:
        if word not in self._got:
            return scans(self._reference, word), scans(self._answer, word)
        return self._wanted[word], [_renamed(scan, self.renamed) for scan in self._got[word]]


def _shorter(word: str) -> list[str]:
    """The word with a stretch left out, in each way or, if it is long, in many."""
    cuts = [*range(0, len(word), 1 + len(word) // _MOST_CUTS), len(word)]
    return [word[:start] + word[end:] for start, end in combinations(cuts, 2)]


def _inputs(reference: Scanner, answer: Scanner, suspects: Iterable[str]) -> list[str]:
    """Each state and transition of both automata, and then what makes code count: repeats and mixtures."""
    letters = joint_letters(reference, answer)
    samples = [Samples(scanner, letters) for scanner in (reference, answer) if not scanner.behaviour.lost]
    words = list(dict.fromkeys(["", *(word for each in samples for word in each.of_states()), *suspects]))
    transitions = list(dict.fromkeys(word for each in samples for word in each.of_transitions()))
    rng = random.Random(0)
    if len(transitions) > _MOST_TRANSITIONS:
        transitions = rng.sample(transitions, _MOST_TRANSITIONS)
    pieces = [*words, *(word[-2:] for word in words), " ", "\n"]
    repeats = [word * count for word in words[:_MIXTURES] if len(word) <= 2 for count in _REPEATS]
    mixtures = ["".join(rng.choices(pieces, k=rng.randint(2, 6))) for _ in range(_MIXTURES)]
    return sorted(dict.fromkeys([*words, *transitions, *repeats, *mixtures]), key=len)


def _renamed(scan: Scan, names: Mapping[Kind, Kind]) -> Scan:
    return tuple(replace(seen, kind=names[seen.kind]) if seen.kind in names else seen for seen in scan)


def _types(found: Iterable[Scan]) -> set[Kind]:
    return {seen.kind for scan in found for seen in scan if not isinstance(seen.kind, Special)}
