"""How the automata of a language read one word."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pylexgen.automata.dfa import DEAD
from pylexgen.classroom.rendering.blocks import Block, formulas, table
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.steps.phrases import yes_or_no
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.constructions import Construction
from pylexgen.classroom.theory.notation import braces, clip
from pylexgen.classroom.theory.subject import Subject

_LONGEST_PREFIX = 20
# Reading a word from every state takes the product of their numbers.
_MOST_LETTERS_FROM_EACH_STATE = 1_000


def word_step(construction: Construction, word: str, rows: int, working: Sequence[Block] = ()) -> Step:
    subject = construction.subject
    notation, dfa, has_subsets = subject.notation, subject.subset_dfa, bool(construction.members)

    def row(found: tuple[int, tuple[list[str], int]]) -> list[str]:
        count, (states, state) = found
        letter = notation.character(word[count - 1]) if count else ""
        subset = [subject.dfa_names[state]] * has_subsets
        final = yes_or_no(bool(dfa.accepts[state]))
        return [str(count), letter, braces(states), *subset, subject.merged_name(state), final]

    headers = ["step", "reads", construction.owner or "states", *["subset DFA"] * has_subsets, "minimal DFA", "final"]
    steps = table(headers, enumerate(construction.run(word)), row, rows)
    verdict = f"The word {notation.word(word)} {_verdict(subject, word)}."
    return Step(f"Reading {clip(notation.word(word), 60)}", [steps, *working, verdict])


def delta_working(automaton: FiniteAutomaton, word: str, rows: int) -> list[Block]:
    """δ letter by letter from the initial states, and then the whole word from every state."""
    spelled = automaton.notation.spelled
    origin = automaton.initial[0] if len(automaton.initial) == 1 else braces(automaton.initial)

    def lines() -> Iterator[str]:
        before = ""
        for count, states in enumerate(automaton.run(word)):
            step = f"δ({before}, {spelled(word[count - 1])}) = " if count else ""
            before = braces(states)
            yield f"δ({origin}, {clip(spelled(word[:count]), _LONGEST_PREFIX)}) = {step}{before}"

    closed = ", with their ε-closures" * automaton.has_silent_moves
    blocks: list[Block] = [
        f"δ(q, w) is the states that the word w leads to from q{closed}. It is found letter by letter: "
        "δ(q, ua) = δ(δ(q, u), a).",
        formulas(lines(), rows),
    ]
    if len(word) <= _MOST_LETTERS_FROM_EACH_STATE:
        header = f"δ(q, {clip(spelled(word), _LONGEST_PREFIX)})"
        each = table(["q", header], automaton.states, lambda q: [q, braces(automaton.delta(q, word))], rows)
        blocks += ["The same word from each state:", each]
    return blocks


def _verdict(subject: Subject, word: str) -> str:
    dfa = subject.subset_dfa
    last = dfa.run(word, dfa.entries[0])
    if dfa.accepts[last]:
        return "is accepted: it ends in a final state"
    foreign = next((char for char in word if dfa.alphabet.class_of(ord(char)) not in subject.classes), None)
    if foreign is not None:
        return f"is rejected: no transition reads {subject.notation.word(foreign)}"
    if subject.minimization.state_of[last] == DEAD:
        return "is rejected: it leads to the dead state"
    return "is rejected: it ends in a state that is not final"
