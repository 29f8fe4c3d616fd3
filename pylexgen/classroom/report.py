"""The report: one page that needs nothing else, with every step and a stepper for any input."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from importlib.resources import files

from pylexgen.automata.dfa import ShortestWords
from pylexgen.classroom.records import Record
from pylexgen.classroom.rendering.drawing import NO_GRAPHVIZ
from pylexgen.classroom.rendering.html import render
from pylexgen.classroom.rendering.pictures import MOST_STATES, automaton_picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.scan import ENDINGS, MOST_IDLE_MATCHES, MOST_STEPS, Machine
from pylexgen.classroom.theory.subject import Subject

_MOST_CELLS = 1_500_000
_SAMPLE_TOKENS = 6
_LONGEST_SAMPLE = 30


@dataclass(frozen=True)
class _Board:
    """A picture in which the stepper lights the current states."""

    name: str
    title: str
    svg: str | None
    absence: str


def report(
    subject: Subject, machine: Machine, method: str, nfa: FiniteAutomaton, steps: Sequence[Step], text: str | None
) -> str:
    boards = [_board("minimal", "Minimal DFA", subject.minimal)]
    data: Record | None = None
    if len(machine.moves) * len(machine.moves[0]) <= _MOST_CELLS:
        data = {
            "machine": vars(machine)
            | {
                "plans": [asdict(plan) for plan in machine.plans],
                "end_plans": [(condition, asdict(plan)) for condition, plan in machine.end_plans],
            },
            "is_lexer": bool(subject.build),
            "endings": ENDINGS,
            "most_steps": MOST_STEPS,
            "most_idle_matches": MOST_IDLE_MATCHES,
            "input": _sample(subject) if text is None else text,
        }
        if not subject.build and len(nfa.states) <= MOST_STATES:
            boards.insert(0, _board("nfa", f"{method.title()}'s automaton", nfa))
            data["nfa"] = _numbered(subject, nfa)
    folder = files("pylexgen.templates").joinpath("classroom")
    scripts = [folder.joinpath(name).read_text(encoding="utf-8") for name in ("scan.js", "frames.js", "stepper.js")]
    return render(
        "report",
        title=subject.title,
        is_lexer=bool(subject.build),
        steps=steps,
        boards=boards,
        data=data,
        scripts=scripts,
    )


def _board(name: str, title: str, automaton: FiniteAutomaton) -> _Board:
    picture = automaton_picture(automaton)
    if picture.omission:
        advice = "; --rule or --condition chooses a part" if any(automaton.captions.values()) else ""
        return _Board(name, title, None, f"it has {automaton.summary}{advice}.")
    return _Board(name, title, picture.inline_svg, f"{NO_GRAPHVIZ}.")


def _numbered(subject: Subject, nfa: FiniteAutomaton) -> Record:
    """An automaton as lists, by the index of a state and the class of a letter."""

    def numbers(states: Iterable[str]) -> list[int]:
        return [nfa.number[state] for state in states]

    codes = [chars.lowest for chars in subject.stages.subsets.dfa.alphabet.classes]
    rows = map(nfa.moves, nfa.states)
    return {
        "names": nfa.states,
        "initial": numbers(nfa.initial),
        "closures": [numbers(nfa.closure([state])) for state in nfa.states],
        "moves": [[numbers(to for chars, to in row if chars and code in chars) for code in codes] for row in rows],
    }


def _sample(subject: Subject) -> str:
    """An input to begin with: a word of the expression, or a short match of each of the first rules."""
    dfa = subject.stages.subsets.dfa
    words = ShortestWords(dfa, dfa.entries[:1])
    accepting = [state for state in words if dfa.accepts[state]]
    if not subject.build:
        return words[accepting[:_LONGEST_SAMPLE][-1]][:_LONGEST_SAMPLE] if accepting else ""
    nearest = {dfa.accepts[state][0]: state for state in reversed(accepting)}
    samples = [words[nearest[rule]].strip() for rule in sorted(nearest)[:_SAMPLE_TOKENS]]
    between = " " if dfa.accepts[dfa.step(dfa.entries[0], " ")] else ""
    return between.join(filter(None, samples))[:_LONGEST_SAMPLE]
