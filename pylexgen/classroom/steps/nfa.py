"""The first automaton, built or given, and what is said about it."""

from __future__ import annotations

from collections.abc import Callable

from pylexgen.classroom.rendering.blocks import Block, Figure, Formulas, Table, table
from pylexgen.classroom.rendering.diagrams import automaton_picture
from pylexgen.classroom.rendering.picture import Picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.rendering.tables import LEGEND, transition_table
from pylexgen.classroom.steps.derivatives import Derivation
from pylexgen.classroom.steps.phrases import some_words
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.constructions import MOST_TRANSITIONS, Construction, Constructions
from pylexgen.classroom.theory.given import Given
from pylexgen.classroom.theory.notation import braces, counted, listing
from pylexgen.classroom.theory.patterns import Patterns

_FIRST_WORDS = 10
_MEANINGS = {
    "standard": "one initial state, which no arrow enters",
    "homogeneous": "all arrows into a state read the same letter",
    "deterministic": "one initial state, and one way on for each letter",
    "accessible": "every state can be reached",
    "coaccessible": "every state can reach a final state",
}
_SIZE_NAMES = {"dfa": "subset DFA", "minimal": "minimal DFA"}


def given_step(subject: Given, rows: int, picture: Callable[[], Picture]) -> Step:
    automaton, notation = subject.automaton, subject.notation
    details: dict[str, Callable[[str], str]] = {}
    if any(automaton.captions.values()):
        details["label"] = lambda state: automaton.captions.get(state, "")
    letters = listing(map(notation.label, subject.classes.values()))
    return Step(
        "The automaton",
        [
            f"{automaton.summary}" + f", over the letters {letters}" * bool(letters) + f". {LEGEND}",
            *(f"Line {warning.line}: {warning.message}; {warning.help}." for warning in automaton.warnings[:rows]),
            transition_table(automaton, rows, details),
            Figure(picture, "The automaton"),
            f"Its first words, the shortest first: {some_words(subject.minimization.dfa, notation, _FIRST_WORDS)}",
        ],
    )


def closures_step(automaton: FiniteAutomaton, rows: int) -> Step:
    opening = "The ε-closure of a state is that state and all that ε-transitions lead to from it."
    if not automaton.has_silent_moves:
        return Step("ε-closures", [f"{opening} There is no ε-transition here, so each closure is the state alone."])
    closures = table(["state", "ε-closure"], automaton.states, lambda s: [s, braces(automaton.closure([s]))], rows)
    return Step("ε-closures", [opening, closures])


def construction_step(constructions: Constructions, method: str, rows: int, picture: Callable[[], Picture]) -> Step:
    subject, construction = constructions.subject, constructions.by(method)
    automaton = construction.automaton
    details: dict[str, Callable[[str], str]] = {}
    blocks: list[Block] = [*left_out(subject, construction.name)]
    if method == "glushkov":
        blocks.append(
            "The states are the positions and an initial state, 0. Arrows lead from 0 to first and from p to "
            "follow(p), and read the letter of the position that they enter. The positions in last are final"
            + ("." if subject.build else ", and so is 0 if the expression is nullable.")
        )
    elif method == "thompson":
        write = subject.notation.write
        blocks += [
            "Each subexpression has an automaton with one initial and one final state. An operator joins those of "
            "its operands with ε-transitions; in a product, one operand starts in the state where the other ends.",
            table(
                ["subexpression", "from", "to"],
                constructions.thompson.fragments,
                lambda fragment: [write(fragment[0]), *map(str, fragment[1:])],
                rows,
            ),
        ]
        details["ε-closure"] = lambda state: braces(automaton.closure([state]))
    else:
        blocks += Derivation(subject, constructions.derived(method), method == "antimirov").of_states(rows)
    if subject.build:
        details["start or rule" if automaton.entrances else "rule"] = lambda state: (
            automaton.entrances.get(state) or automaton.captions.get(state, "")
        )
    blocks += [f"{automaton.summary}. {LEGEND}", transition_table(automaton, rows, details)]
    return Step(construction.title, [*blocks, Figure(picture, construction.title)])


def left_out(subject: Patterns, where: str) -> list[str]:
    """What the automata before the DFA do not show."""
    if not subject.refinements:
        return []
    return [
        f"Left out of {where}: {' and '.join(subject.refinements)}. There every way is open and none is preferred, "
        "so its words may differ from those that the patterns match. The DFAs leave out nothing."
    ]


def reasons(automaton: FiniteAutomaton) -> dict[str, str]:
    """For each property, why it holds or does not."""
    return {
        name: f"not {name}: {against}" if against else f"{name}: {_MEANINGS[name]}"
        for name, against in automaton.objections().items()
    }


def properties_step(construction: Construction, rows: int) -> Step:
    title, automaton = f"Properties of {construction.name}", construction.automaton
    if automaton.transition_count > MOST_TRANSITIONS:
        return Step(title, [f"With {automaton.summary}, it is too large to examine."])
    components, reverse, gap = automaton.components(), automaton.reverse(), automaton.gap()
    complete = f"not complete: {gap}" if gap else "complete: every state has a transition on every letter in use"
    holding = [name for name, holds in reverse.properties().items() if holds]
    return Step(
        title,
        [
            Formulas([*reasons(automaton).values(), complete]),
            f"{counted(len(components), 'strongly connected component')}, each before those that it leads to: "
            + listing((braces(component, ",") for component in components), rows, " "),
            "Its reverse accepts the same words read backwards: each arrow is turned round, and initial and final "
            "states change places." + f" The reverse is {listing(holding)}." * bool(holding),
            transition_table(reverse, rows),
            Figure(lambda: automaton_picture(reverse), f"The reverse of {construction.name}"),
        ],
    )


def sizes_step(constructions: Constructions) -> Step:
    def row(name: str, automaton: FiniteAutomaton | None) -> list[str]:
        title = _SIZE_NAMES.get(name, name.title())
        if automaton is None:
            return [title, "too large", "", ""]
        moves = map(automaton.moves, automaton.states if name == "thompson" else ())
        silent = sum(chars is None for row in moves for chars, _ in row)
        return [title, f"{len(automaton.states):,}", f"{automaton.transition_count:,}", f"{silent:,}"]

    subject = constructions.subject
    rows = [row(name, automaton) for name, automaton in constructions.everything.items()]
    note = "The dead state is not counted" + (
        "." if subject.notation.textbook else ", and a transition on a class of letters counts once."
    )
    note += f" The first four leave out {' and '.join(subject.refinements)}." * bool(subject.refinements)
    return Step("Sizes", [Table(["automaton", "states", "transitions", "ε-transitions"], rows), note])
