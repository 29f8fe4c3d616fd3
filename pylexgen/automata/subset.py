"""The subset construction, from the Glushkov automata of all rules to one DFA."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from pylexgen.automata.alphabet import Alphabet, partition
from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.automata.glushkov import Glushkov
from pylexgen.limits import Limits, Progress, TooLarge
from pylexgen.regex.charset import CharSet
from pylexgen.regex.guard import AT_EDGE

_REPORT_EVERY = 2000
_BLAME_SAMPLE = 200_000
# What one step in Python costs, in units of a set insertion done in C.
_STEP = 4


@dataclass(frozen=True)
class Entry:
    """An initial state: the expressions that are tried from it, and whether they may match nothing."""

    expressions: tuple[int, ...]
    accepts_empty: bool = False
    before: CharSet = field(default=AT_EDGE, compare=False)
    """The previous characters after which it is used. No guard of its expressions may tell them apart."""


@dataclass(frozen=True, eq=False)
class Subsets:
    """The DFA, with the positions behind each state: ``(0,)`` for an entry, ``()`` for the dead state.

    Here a state accepts every expression that has a last position in it, earliest first.
    """

    dfa: Dfa
    positions: Sequence[tuple[int, ...]]


def determinize(
    nfa: Glushkov,
    entries: Sequence[Entry],
    universe: CharSet,
    limits: Limits,
    progress: Progress | None = None,
) -> Subsets:
    """Build every set of positions that some word leads to.

    Invariant: after a word, the DFA's state is the set of positions that the NFA could be in. The
    automaton is homogeneous, so a state's successors are found once and sorted by their letter, and
    the cost for a state is the size of its follow sets plus one row.
    """
    builder = _Builder(nfa, partition([*nfa.letters, *(entry.before for entry in entries)], universe), limits)
    states = {entry: builder.add_entry(entry) for entry in dict.fromkeys(entries)}
    while len(builder.moves) < len(builder.positions):
        builder.add_row()
        if progress and len(builder.moves) % _REPORT_EVERY == 0:
            progress(f"Building the DFA: {len(builder.moves):,} states")
    dfa = Dfa(builder.alphabet, builder.moves, builder.accepts, tuple(states[entry] for entry in entries))
    return Subsets(dfa, builder.positions)


class _Builder:
    def __init__(self, nfa: Glushkov, alphabet: Alphabet, limits: Limits) -> None:
        self.alphabet = alphabet
        self.positions: list[tuple[int, ...]] = [()]
        self.accepts: list[tuple[int, ...]] = [()]
        self.moves: list[tuple[int, ...]] = []
        self._nfa, self._limits = nfa, limits
        self._work_left = limits.max_work
        self._numbers: dict[tuple[int, ...], int] = {(): DEAD}
        self._entry_successors: dict[int, set[int]] = {}
        self._final = {position for term in nfa.terms for position in term.last}
        labels = {chars: label for label, chars in enumerate(dict.fromkeys(nfa.letters))}
        self._label_of = [labels[chars] for chars in nfa.letters]
        self._classes_of: list[set[int]] = []
        for chars in labels:
            self._classes_of.append(alphabet.classes_in(chars))
            self._spend(_STEP * len(self._classes_of[-1]))
        self._splits: dict[frozenset[int], tuple[list[tuple[int, ...]], list[int]]] = {}

    def add_entry(self, entry: Entry) -> int:
        terms = [(index, self._nfa.terms[index]) for index in entry.expressions]
        self._entry_successors[len(self.positions)] = {p for _, term in terms for p in term.first}
        self.positions.append((0,))
        self.accepts.append(tuple(index for index, term in terms if term.nullable and entry.accepts_empty))
        return len(self.positions) - 1

    def add_row(self) -> None:
        state = len(self.moves)
        follows = [self._nfa.follow[position] for position in self.positions[state]]
        self._spend(sum(map(len, follows)) + len(self.alphabet.classes))
        successors = self._entry_successors.get(state, set()).union(*follows)
        by_label = defaultdict(list)
        for position in successors:
            by_label[self._label_of[position]].append(position)
        blocks, block_of_class = self._split(frozenset(by_label))
        targets = [tuple(sorted([p for label in block for p in by_label[label]])) for block in blocks]
        self._spend(_STEP * (len(successors) + len(targets)) + sum(map(len, targets)))
        numbers = [self._number(target) for target in targets]
        self.moves.append(tuple(map(numbers.__getitem__, block_of_class)))

    def _split(self, labels: frozenset[int]) -> tuple[list[tuple[int, ...]], list[int]]:
        """The distinct subsets of ``labels`` that some class matches, and which one each class has."""
        if labels not in self._splits:
            matching: list[list[int]] = [[] for _ in self.alphabet.classes]
            for label in labels:
                self._spend(len(self._classes_of[label]))
                for index in self._classes_of[label]:
                    matching[index].append(label)
            self._spend(_STEP * len(matching))
            blocks: dict[tuple[int, ...], int] = {}
            block_of_class = [blocks.setdefault(tuple(found), len(blocks)) for found in matching]
            self._splits[labels] = list(blocks), block_of_class
        return self._splits[labels]

    def _number(self, positions: tuple[int, ...]) -> int:
        number = self._numbers.setdefault(positions, len(self.positions))
        if number == len(self.positions):
            self.positions.append(positions)
            self.accepts.append(tuple(sorted({self._nfa.owner[p] for p in self._final.intersection(positions)})))
            if number > self._limits.max_states:
                advice = "a count after a repeat of the same characters doubles the states at each step"
                raise self._too_large(f"the automaton grows past {self._limits.max_states:,} states", advice)
        return number

    def _spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            advice = "nested counts, and counts of optional parts such as (x?){n}, put many positions in each state"
            raise self._too_large(
                f"the automaton is too large: its first {len(self.positions):,} states are huge", advice
            )

    def _too_large(self, problem: str, cause: str) -> TooLarge:
        """Blames the expression whose own positions vary most among the latest states."""
        owner = self._nfa.owner
        shares: set[tuple[int, ...]] = set()
        left = _BLAME_SAMPLE
        for positions in reversed(self.positions):
            shares.update(tuple(share) for index, share in groupby(positions, owner.__getitem__) if index >= 0)
            left -= len(positions)
            if left < 0:
                break
        counts = Counter(owner[share[0]] for share in sorted(shares)) or Counter(owner[1:] or [0])
        advice = f"{cause}; match more loosely and check in the action, or raise --max-states"
        return TooLarge(problem, advice, counts.most_common(1)[0][0])
