"""The steps of the subset construction and of minimization."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, groupby, pairwise

from pylexgen.automata.dfa import DEAD, ShortestWords
from pylexgen.classroom.rendering.blocks import Block, Figure, table
from pylexgen.classroom.rendering.drawing import Picture
from pylexgen.classroom.rendering.pictures import MOST_STATES, automaton_picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.rendering.tables import LEGEND, transition_table
from pylexgen.classroom.theory.constructions import Constructions
from pylexgen.classroom.theory.notation import braces, clip, listing
from pylexgen.classroom.theory.subject import Subject, subset_name

_MOST_REASONS = 3
_MOST_STATES_IN_ALL_ROUNDS = 1_000_000

Partition = list[list[int]]


def subsets_step(constructions: Constructions, method: str, rows: int) -> Step:
    subject = constructions.subject
    dfa = subject.dfa
    if method == "thompson":
        column = "ε-closure"
        opening = "Each state is the set of states that Thompson's automaton can be in, closed under ε-transitions."
    else:
        column = "positions"
        opening = "Each state is the set of positions that Glushkov's automaton can be in after the same input."
    details = {column: lambda state: braces(constructions.members(dfa.number[state] + 1, method))}
    blocks: list[Block] = [
        f"{opening} A letter that has no transition leads to the empty set, the dead state ∅.",
        f"{dfa.summary}. {LEGEND}",
        transition_table(dfa, rows, details),
    ]
    if subject.build:
        blocks += _verdicts(subject, rows)
    return Step("Subset construction", [*blocks, Figure(lambda: subsets_picture(constructions, method))])


def subsets_picture(constructions: Constructions, method: str) -> Picture:
    """For an expression, each state is drawn with its set."""
    dfa = constructions.subject.dfa
    if constructions.subject.build or len(dfa.states) > MOST_STATES or method not in ("glushkov", "thompson"):
        return automaton_picture(dfa)
    sets = {name: braces(constructions.members(n, method), ",") for n, name in enumerate(dfa.states, 1)}
    return automaton_picture(replace(dfa, captions=sets))


def _verdicts(subject: Subject, rows: int) -> list[Block]:
    nfa, subsets = subject.stages.nfa, subject.stages.subsets
    examples = ShortestWords(subsets.dfa, subsets.dfa.entries)

    def row(state: int) -> list[str]:
        winner, *losers = subsets.dfa.accepts[state]
        ends = sorted(set(nfa.terms[winner].last).intersection(subsets.positions[state]))
        why = f"position {listing(ends, 3, ' or ')} ends it" if ends else "it is nullable"
        if losers:
            why += f"; it is earlier than {listing((subject.names[loser] for loser in losers), 3)}"
        return [subset_name(state), subject.notation.word(examples[state]), subject.names[winner], why]

    accepting = [state for state, accepted in enumerate(subsets.dfa.accepts) if accepted]
    return [
        "A state accepts a rule if it holds one of that rule's last positions. Of several, the earliest rule wins.",
        table(["state", "after", "accepts", "because"], accepting, row, rows),
    ]


def minimal_step(subject: Subject, rows: int, with_rounds: bool) -> Step:
    minimal = subject.minimal
    details = {}
    blocks: list[Block] = []
    if with_rounds:
        merged = defaultdict(list)
        for state, image in enumerate(subject.stages.minimization.state_of):
            merged[image].append(state)
        details["merges"] = lambda state: braces(map(subset_name, merged[int(state)]))
        blocks += _rounds_blocks(subject, rows)
    else:
        blocks.append("Every construction leads to the same minimal DFA.")
    if subject.build:
        details["accepts"] = lambda state: minimal.captions.get(state, "")
    if minimal.states:
        blocks += [f"The minimal DFA has {minimal.summary}. {LEGEND}", transition_table(minimal, rows, details)]
        if minimal.entrances:
            starts = (f"{label} in {state}" for state, label in minimal.entrances.items())
            blocks.append(f"The starts: {listing(starts, between='; ')}.")
        blocks.append(Figure(lambda: automaton_picture(minimal)))
    else:
        blocks.append("Nothing is accepted, so only the dead state is left.")
    return Step("Minimization" if with_rounds else "The minimal DFA", blocks)


def rounds(subject: Subject) -> Iterator[Partition]:
    """Moore's partitions. As in a course, the dead state takes part only if one of the letters in use leads to it."""
    moves = subject.stages.subsets.dfa.moves
    has_dead = any(row[letter] == DEAD for row in moves[1:] for letter in subject.classes)
    for partition, _ in groupby(
        sorted(filter(None, ([state for state in block if has_dead or state != DEAD] for block in blocks)))
        for blocks in subject.stages.minimization.rounds()
    ):
        yield partition


def most_rounds(subject: Subject) -> int:
    return max(_MOST_STATES_IN_ALL_ROUNDS // len(subject.stages.subsets.positions), 1)


def _rounds_blocks(subject: Subject, rows: int) -> list[Block]:
    def row(found: tuple[int, tuple[Partition, Partition]]) -> list[str]:
        number, (before, after) = found
        blocks = listing(after, rows, " ", lambda block: braces(block, ",", subset_name))
        reasons = _reasons(subject, before, after) if before else first_reason
        return [str(number), clip(blocks), reasons]

    first_reason = "by the rule accepted" if subject.build else "final or not"
    steps = enumerate(pairwise(chain([[]], rounds(subject))))
    return [
        "Moore's algorithm splits the states into blocks. In each round, two states stay together only if every "
        "letter leads them into one block. When a round splits nothing, each block becomes a state.",
        table(["round", "blocks", "split"], steps, row, min(rows, most_rounds(subject))),
    ]


def _reasons(subject: Subject, before: Partition, after: Partition) -> str:
    """For each block that is new, a letter that tells its first state from that of the block that it left."""
    moves = subject.stages.subsets.dfa.moves
    leader = {state: block[0] for block in before for state in block}
    parted = [(leader[block[0]], block[0]) for block in after if leader[block[0]] != block[0]]

    def reason(pair: tuple[int, int]) -> str:
        one, other = pair
        letter = next(c for c in subject.classes if leader[moves[one][c]] != leader[moves[other][c]])
        return f"{subset_name(other)} from {subset_name(one)} by {subject.notation.label(subject.classes[letter])}"

    return listing(parted, _MOST_REASONS, "; ", reason)
