"""The subset construction, from the Glushkov automata of all rules to one DFA."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from pylexgen.automata.alphabet import Alphabet, partition
from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.automata.glushkov import Glushkov
from pylexgen.automata.guarded import GuardedStepper, Way
from pylexgen.limits import Limits, Progress, TooLarge
from pylexgen.regex.charset import EDGE, CharSet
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
    before: CharSet = AT_EDGE
    """The previous characters after which it is used. No guard of its expressions may tell them apart."""


@dataclass(frozen=True, eq=False)
class Subsets:
    """The DFA, with the positions behind each state: ``(0,)`` for an entry, ``()`` for the dead state.

    Here a state accepts every expression that has a last position in it, earliest first.
    """

    dfa: Dfa
    positions: Sequence[tuple[int, ...]]
    """Sorted, except that those of an ordered expression stand in its order of preference."""
    behind: Mapping[int, int | None]
    """For a state with a guard on the previous character: a class that it may have, or ``None`` for the start."""


def determinize(
    nfa: Glushkov,
    entries: Sequence[Entry],
    universe: CharSet,
    limits: Limits,
    progress: Progress | None = None,
    first_match: bool = False,
) -> Subsets:
    """Build every set of positions that some word leads to.

    Invariant: after a word, the DFA's state is the set of positions that the NFA could be in. The
    automaton is homogeneous, so a state's successors are found once and sorted by their letter, and
    the cost for a state is the size of its follow sets plus one row.

    Once an expression has matched, what it prefers less is cut off: the rest of it if it is ordered, and
    with ``first_match`` all later expressions. So any later acceptance is a better one, and a scanner
    always takes the last.
    """
    builder = _Builder(nfa, _alphabet(nfa, entries, universe), limits, first_match)
    states = {entry: builder.add_entry(entry) for entry in dict.fromkeys(entries)}
    while len(builder.moves) < len(builder.positions):
        builder.add_row()
        if progress and len(builder.moves) % _REPORT_EVERY == 0:
            progress(f"Building the DFA: {len(builder.moves):,} states")
    dfa = Dfa(
        builder.alphabet, builder.moves, builder.accepts, tuple(map(states.__getitem__, entries)), builder.guarded
    )
    return Subsets(dfa, builder.positions, builder.behind)


def _alphabet(nfa: Glushkov, entries: Sequence[Entry], universe: CharSet) -> Alphabet:
    guards = {link.guard for links in (*nfa.first_links.values(), *nfa.links.values()) for link in links}
    sets = [*nfa.letters, *(entry.before for entry in entries), *(side for guard in guards for side in guard)]
    if any(guard.sees_last_newline for guard in guards):
        return Alphabet((*partition(sets, universe).classes, CharSet()))
    return partition(sets, universe)


class _Builder:
    def __init__(self, nfa: Glushkov, alphabet: Alphabet, limits: Limits, first_match: bool) -> None:
        self.alphabet = alphabet
        self.positions: list[tuple[int, ...]] = [()]
        self.accepts: list[tuple[int, ...]] = [()]
        self.moves: list[tuple[int, ...]] = []
        self.guarded: dict[int, tuple[tuple[int, ...], ...]] = {}
        self.behind: dict[int, int | None] = {}
        self._nfa, self._limits, self._first_match = nfa, limits, first_match
        self._work_left = limits.max_work
        self._numbers: dict[object, int] = {(): DEAD}
        self._entry_successors: dict[int, set[int]] = {}
        self._final = {position for term in nfa.terms for position in term.last}
        labels = {chars: label for label, chars in enumerate(dict.fromkeys(nfa.letters))}
        self._label_of = [labels[chars] for chars in nfa.letters]
        self._classes_of: list[set[int]] = []
        for chars in labels:
            self._classes_of.append(alphabet.classes_in(chars))
            self._spend(_STEP * len(self._classes_of[-1]))
        self._splits: dict[frozenset[int], tuple[list[tuple[int, ...]], list[int]]] = {}
        self._stepper = GuardedStepper(nfa, alphabet, first_match, self._spend)
        self._guarded_entries: dict[int, tuple[list[Way], bool]] = {}
        self._last_read: dict[int, int] = {}
        """For each state that the stepper must handle, a class that leads to it."""

    def add_entry(self, entry: Entry) -> int:
        stepper, code = self._stepper, entry.before.lowest
        behind = stepper.edge if code == EDGE else self.alphabet.class_of(code)
        is_plain = self._nfa.first_links.keys().isdisjoint(entry.expressions)
        ways = [] if is_plain else stepper.entering(entry.expressions, entry.accepts_empty)
        passed = tuple(way.before >> behind & 1 for way in ways)
        state = self._numbers.setdefault((entry.expressions, entry.accepts_empty, passed), len(self.positions))
        if state == len(self.positions):
            terms = [(index, self._nfa.terms[index]) for index in entry.expressions]
            self.positions.append((0,))
            self.accepts.append(tuple(index for index, term in terms if term.nullable and entry.accepts_empty))
            if is_plain:
                self._entry_successors[state] = {p for _, term in terms for p in term.first}
            else:
                self._guarded_entries[state] = ways, entry.accepts_empty
                self._remember(state, behind, matters=stepper.looks_behind(ways))
        return state

    def add_row(self) -> None:
        state = len(self.moves)
        self.moves.append(self._guarded_row(state) if state in self._last_read else self._plain_row(state))

    def _guarded_row(self, state: int) -> tuple[int, ...]:
        stepper, behind, final = self._stepper, self._last_read[state], self.alphabet.final_newline
        ways, may_accept = self._guarded_entries.get(state) or (stepper.leaving(self.positions[state]), True)
        successors, accepted = stepper.step(ways, behind, may_accept)
        row = [DEAD] * len(self.alphabet.classes)
        if behind == final:  # the input has ended
            successors, accepted = [], accepted[-1:]
        if len(set(accepted)) == 1:
            self.accepts[state] = accepted[0]
        else:
            self.accepts[state], self.guarded[state] = (), accepted
        for classes, positions in successors:
            if classes[-1] == final:
                row[classes[-1]] = self._number_after(positions, classes[-1])
                classes.pop()
            target = self._number_after(positions, classes[0]) if classes else DEAD
            for index in classes:
                row[index] = target
        return tuple(row)

    def _plain_row(self, state: int) -> tuple[int, ...]:
        positions = self.positions[state]
        if self._first_match and self.accepts[state]:
            positions = tuple(p for p in positions if self._nfa.owner[p] <= self.accepts[state][0])
        follows = [self._nfa.follow[position] for position in positions]
        self._spend(sum(map(len, follows)) + len(self.alphabet.classes))
        successors = self._entry_successors.get(state, set()).union(*follows)
        by_label = defaultdict(list)
        for position in successors:
            by_label[self._label_of[position]].append(position)
        blocks, block_of_class = self._split(frozenset(by_label))
        targets = [tuple(sorted([p for label in block for p in by_label[label]])) for block in blocks]
        self._spend(_STEP * (len(successors) + len(targets)) + sum(map(len, targets)))
        numbers = [self._number(target) for target in targets]
        row = tuple(map(numbers.__getitem__, block_of_class))
        if (final := self.alphabet.final_newline) is None:
            return row
        return *row[:final], self._number_after(self.positions[row[self.alphabet.class_of(ord("\n"))]], final)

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

    def _number_after(self, positions: tuple[int, ...], behind: int) -> int:
        """The state for positions that a class led to. It keeps as much of that class as their guards ask for."""
        has_ended = behind == self.alphabet.final_newline
        if not positions or (self._nfa.links.keys().isdisjoint(positions) and not has_ended):
            return self._number(positions)
        memory = self._stepper.memory(positions, behind)
        number = self._number(positions, key=(positions, memory, has_ended))
        if number not in self._last_read:
            self._remember(number, behind, matters=has_ended or bool(memory))
        return number

    def _remember(self, state: int, behind: int, matters: bool) -> None:
        self._last_read[state] = behind
        if matters:
            self.behind[state] = None if behind == self._stepper.edge else behind

    def _number(self, positions: tuple[int, ...], key: object = None) -> int:
        number = self._numbers.setdefault(key or positions, len(self.positions))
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
        culprit = counts.most_common(1)[0][0]
        if culprit in self._nfa.ordered:
            cause = f"a pattern of re needs a state for each order of the ways in which it may go on, and {cause}"
        return TooLarge(problem, f"{cause}; match more loosely and check in the action, or raise --max-states", culprit)
