"""The steps of the subset construction and of minimization."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from pylexgen.automata.dfa import DEAD, Dfa, ShortestWords
from pylexgen.classroom.rendering.blocks import Block, Figure, formulas, table
from pylexgen.classroom.rendering.diagrams import MOST_STATES
from pylexgen.classroom.rendering.picture import Picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.rendering.tables import LEGEND, transition_table
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.constructions import Construction
from pylexgen.classroom.theory.given import Given
from pylexgen.classroom.theory.notation import braces, clip, listing
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.classroom.theory.subject import Partition, Subject
from pylexgen.regex.charset import CharSet
from pylexgen.regex.guard import AT_EDGE, AT_LAST_NEWLINE

_MOST_REASONS = 3
_DEAD_STATE = "A letter that has no transition leads to the empty set, the dead state ∅."


def subsets_step(construction: Construction, rows: int, picture: Callable[[], Picture]) -> Step:
    subject, members = construction.subject, construction.members
    assert members, "the subset DFA does not come from this automaton"
    dfa, column = subject.dfa, "positions" if construction.owner == "Glushkov" else "states"
    is_silent = construction.owner != "Glushkov" and construction.automaton.has_silent_moves
    opening = f"Each state is the set of {column} that {construction.name} can be in after the same input"
    blocks: list[Block] = [f"{opening}{', closed under ε-transitions' * is_silent}. {_DEAD_STATE}"]
    details = {"ε-closure" if is_silent else column: lambda state: braces(members(dfa.number[state] + 1))}
    if isinstance(subject, Given) and subject.keeps_names:
        blocks, details = ["Each set of states that can be reached has one member, so the DFA keeps those names."], {}
    elif isinstance(subject, Given):
        blocks.append(formulas(_subset_working(subject), rows))
    elif isinstance(subject, Patterns) and subject.refinements:
        blocks += _refined(subject, details)
    blocks += [f"{dfa.summary}. {LEGEND}", transition_table(dfa, rows, details)]
    if isinstance(subject, Patterns) and subject.build:
        blocks += _verdicts(subject, rows)
    return Step("Subset construction", [*blocks, Figure(picture, "The subset DFA")])


def with_sets(construction: Construction) -> FiniteAutomaton:
    """The subset DFA to draw: each state has its set as a caption, unless it needs that place for a rule."""
    subject, members = construction.subject, construction.members
    has_own_names = isinstance(subject, Given) and subject.keeps_names
    if not members or has_own_names or any(subject.captions) or len(subject.dfa.states) > MOST_STATES:
        return subject.dfa
    sets = {name: braces(members(state), ",") for state, name in enumerate(subject.dfa.states, 1)}
    return replace(subject.dfa, captions=sets)


def minimal_step(subject: Subject, rows: int, with_rounds: bool, picture: Callable[[], Picture]) -> Step:
    minimal, dfa = subject.minimal, subject.minimization.dfa
    details = {}
    blocks: list[Block] = []
    if with_rounds:
        merged = defaultdict(list)
        for state, image in enumerate(subject.minimization.state_of):
            merged[image].append(subject.dfa_names[state])
        details["merges"] = lambda state: braces(merged[minimal.number[state] + 1])
        blocks += _rounds_blocks(subject, rows)
        if dead := merged[DEAD][1:]:
            blocks.append(f"No word is accepted from {listing(dead)}: that is the dead state, and is not counted.")
    else:
        blocks.append("Every construction leads to the same minimal DFA.")
    if any(subject.captions):
        details["accepts"] = lambda state: _acceptance(subject, dfa, minimal.number[state] + 1, subject.captions)
    if minimal.states:
        blocks += [f"The minimal DFA has {minimal.summary}. {LEGEND}", transition_table(minimal, rows, details)]
        if minimal.entrances:
            starts = (f"{label} in {state}" for state, label in minimal.entrances.items())
            blocks.append(f"The starts: {listing(starts, between='; ')}.")
        blocks += ["In the picture, ? marks a state that accepts only before some characters."] * bool(dfa.guarded)
        blocks.append(Figure(picture, "The minimal DFA"))
    else:
        blocks.append("Nothing is accepted, so only the dead state is left.")
    return Step("Minimization" if with_rounds else "The minimal DFA", blocks)


def guarded_acceptances(dfa: Dfa, state: int) -> dict[int, CharSet]:
    """For a state whose acceptance depends on what follows: each winner, and before what it wins."""
    following = [*(chars or AT_LAST_NEWLINE for chars in dfa.alphabet.classes), AT_EDGE]
    found = defaultdict(list)
    for chars, accepted in zip(following, dfa.guarded[state], strict=True):
        if accepted:
            found[accepted[0]].append(chars)
    return {winner: CharSet.union(sets) for winner, sets in found.items()}


def _acceptance(subject: Subject, dfa: Dfa, state: int, names: Sequence[str]) -> str:
    if state not in dfa.guarded:
        return names[dfa.accepts[state][0]] if dfa.accepts[state] else ""
    return "; ".join(
        f"{names[winner]} before {subject.notation.neighbours(chars, 'the end')}"
        for winner, chars in guarded_acceptances(dfa, state).items()
    )


def _subset_working(subject: Given) -> Iterator[str]:
    automaton, names, dfa = subject.automaton, subject.dfa_names, subject.subset_dfa

    def closed(reached: Sequence[str], state: int) -> str:
        closure = f"ε-closure({braces(reached)}) = " * (automaton.has_silent_moves and bool(reached))
        return closure + braces(subject.members[state]) + f" = {names[state]}" * (state != DEAD)

    yield f"start: {closed(automaton.initial, dfa.entries[0])}"
    for state, members in enumerate(subject.members):
        for index, letter in subject.classes.items() if members else ():
            reached = {to for m in members for chars, to in automaton.moves(m) if chars and letter.lowest in chars}
            result = closed(automaton.in_order(reached), dfa.moves[state][index])
            yield f"δ({names[state]}, {subject.notation.letter(letter)}) = {result}"


def _refined(subject: Patterns, details: dict[str, Callable[[str], str]]) -> list[Block]:
    """Adds a column for the previous character, where states differ by it."""
    behind, classes = subject.stages.subsets.behind, subject.subset_dfa.alphabet.classes

    def previous(name: str) -> str:
        state = subject.dfa.number[name] + 1
        if state not in behind:
            return ""
        index = behind[state]
        return "the start" if index is None else subject.notation.letter(classes[index] or AT_LAST_NEWLINE)

    notes: list[Block] = ["Only steps whose guard holds are taken."] * ("assertions" in subject.refinements)
    if subject.refinements != ["assertions"]:
        notes.append("Positions stand in order of preference, without those that an accepting one has dropped.")
    if behind:
        details["after"] = previous
        notes.append("Where a guard will ask for the previous character, a state also remembers one of its kind.")
    return [" ".join(map(str, notes))]


def _verdicts(subject: Patterns, rows: int) -> list[Block]:
    nfa, dfa, positions = subject.stages.nfa, subject.subset_dfa, subject.stages.subsets.positions
    examples = ShortestWords(dfa, dfa.entries)

    def row(state: int) -> list[str]:
        why = "the guard looks at the next character"
        if state not in dfa.guarded:
            winner, *losers = dfa.accepts[state]
            ends = [p for p in positions[state] if p and nfa.owner[p] == winner and str(p) in subject.glushkov.final]
            why = f"position {listing(ends, 3, ' or ')} ends it" if ends else "it is nullable"
            if losers:
                why += f"; it is earlier than {listing((subject.names[loser] for loser in losers), 3)}"
        accepts = _acceptance(subject, dfa, state, subject.names)
        return [subject.dfa_names[state], subject.notation.word(examples[state]), accepts, why]

    accepting = [state for state, accepted in enumerate(dfa.accepts) if accepted or state in dfa.guarded]
    return [
        "A state accepts a rule if it holds one of that rule's last positions. Of several, the earliest rule wins.",
        table(["state", "after", "accepts", "because"], accepting, row, rows),
    ]


def _rounds_blocks(subject: Subject, rows: int) -> list[Block]:
    def row(found: tuple[int, tuple[Partition, Partition]]) -> list[str]:
        number, (before, after) = found
        blocks = listing(after, rows, " ", lambda block: braces(block, ",", subject.dfa_names.__getitem__))
        reasons = _reasons(subject, before, after) if before else first_reason
        return [str(number), clip(blocks), reasons]

    first_reason = "by the rule accepted" if any(subject.captions) else "final or not"
    steps = enumerate(pairwise(chain([[]], subject.rounds())))
    return [
        "Moore's algorithm splits the states into blocks. In each round, two states stay together only if every "
        "letter leads them into one block. When a round splits nothing, each block becomes a state.",
        table(["round", "blocks", "split"], steps, row, min(rows, subject.most_rounds)),
    ]


def _reasons(subject: Subject, before: Partition, after: Partition) -> str:
    """For each block that is new, a letter that tells its first state from that of the block that it left."""
    dfa, names = subject.subset_dfa, subject.dfa_names
    letters = subject.classes | ({} if dfa.final_newline is None else {dfa.final_newline: AT_LAST_NEWLINE})
    leader = {state: block[0] for block in before for state in block}
    parted = [(leader[block[0]], block[0]) for block in after if leader[block[0]] != block[0]]

    def reason(pair: tuple[int, int]) -> str:
        one, other = (dfa.moves[state] for state in pair)
        letter = next(chars for c, chars in letters.items() if leader.get(one[c]) != leader.get(other[c]))
        return f"{names[pair[1]]} from {names[pair[0]]} by {subject.notation.label(letter)}"

    return listing(parted, _MOST_REASONS, "; ", reason)
