"""The report: one page that needs nothing else, with every step and a stepper for any input."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass

from pylexgen.automata.dfa import ShortestWords
from pylexgen.classroom.records import Record
from pylexgen.classroom.rendering.diagrams import MOST_STATES
from pylexgen.classroom.rendering.graphviz import NO_GRAPHVIZ
from pylexgen.classroom.rendering.picture import Picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.rendering.templates import asset, render
from pylexgen.classroom.theory.constructions import Construction
from pylexgen.classroom.theory.machine import Machine
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.classroom.theory.scan import ENDINGS, MOST_IDLE_MATCHES, MOST_STEPS
from pylexgen.classroom.theory.subject import Subject

_MOST_CELLS = 1_500_000
_SAMPLE_TOKENS = 6
_LONGEST_SAMPLE = 30
_STEPPER_SCRIPTS = ("scan.js", "frames.js", "stepper.js")


@dataclass(frozen=True)
class _Board:
    """A picture in which the stepper lights the current states."""

    name: str
    title: str
    picture: Picture


@dataclass(frozen=True)
class Stepper:
    is_lexer: bool
    boards: Sequence[_Board]
    data: Record | None
    """What its scripts read, or ``None`` if that would be too large."""


def report(title: str, steps: Sequence[Step], stepper: Stepper | None = None) -> str:
    """With a stepper, the last step must be the trace of its first input."""
    scripts = ["pictures.js", *(_STEPPER_SCRIPTS if stepper and stepper.data else ())]
    return render(
        "report", title=title, steps=steps, stepper=stepper, scripts=map(asset, scripts), no_graphviz=NO_GRAPHVIZ
    )


def stepper(construction: Construction, machine: Machine, text: str, picture: Callable[[str], Picture]) -> Stepper:
    """``picture`` draws the automaton of a name, which is ``nfa`` or ``minimal``."""
    subject, nfa, is_lexer = construction.subject, construction.automaton, _is_lexer(construction.subject)
    if (len(machine.moves) + len(machine.guarded) + len(machine.starts)) * len(machine.moves[0]) > _MOST_CELLS:
        return Stepper(is_lexer, [], None)
    plans = {
        "plans": [asdict(plan) for plan in machine.plans],
        "end_plans": [(condition, asdict(plan)) for condition, plan in machine.end_plans],
    }
    data = {
        "machine": vars(machine) | plans | {"names": subject.minimal_names},
        "letters": list(subject.classes),
        "is_lexer": is_lexer,
        "endings": ENDINGS,
        "most_steps": MOST_STEPS,
        "most_idle_matches": MOST_IDLE_MATCHES,
        "input": text,
    }
    boards = [_Board("minimal", "Minimal DFA", picture("minimal"))]
    if not is_lexer and construction.is_exact and len(nfa.states) <= MOST_STATES:
        boards.insert(0, _Board("nfa", construction.title, picture("nfa")))
        data["nfa"] = _numbered(construction)
    return Stepper(is_lexer, boards, data)


def sample_input(subject: Subject) -> str:
    """An input to begin with: a word of the language, or a short match of each of the first rules."""
    dfa = subject.subset_dfa
    words = ShortestWords(dfa, dfa.entries[:1])
    accepting = [state for state in words if dfa.accepted(state, None)]
    if not _is_lexer(subject):
        return words[accepting[:_LONGEST_SAMPLE][-1]][:_LONGEST_SAMPLE] if accepting else ""
    nearest = {dfa.accepted(state, None)[0]: state for state in reversed(accepting)}
    samples = [words[nearest[rule]].strip() for rule in sorted(nearest)[:_SAMPLE_TOKENS]]
    between = " " if dfa.accepts[dfa.step(dfa.entries[0], " ")] else ""
    return between.join(filter(None, samples))[:_LONGEST_SAMPLE]


def _is_lexer(subject: Subject) -> bool:
    return isinstance(subject, Patterns) and subject.build is not None


def _numbered(construction: Construction) -> Record:
    """An automaton as lists, by the index of a state and the class of a letter."""
    nfa = construction.automaton

    def numbers(states: Iterable[str]) -> list[int]:
        return [nfa.number[state] for state in states]

    codes = [chars.lowest for chars in construction.subject.subset_dfa.alphabet.classes]
    rows = map(nfa.moves, nfa.states)
    return {
        "title": construction.title,
        "names": nfa.states,
        "initial": numbers(nfa.initial),
        "closures": [numbers(nfa.closure([state])) for state in nfa.states],
        "moves": [[numbers(to for chars, to in row if chars and code in chars) for code in codes] for row in rows],
    }
