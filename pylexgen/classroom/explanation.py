"""Everything that there is to show about one expression or lexer."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from pylexgen.automata.dfa import DEAD
from pylexgen.classroom import records
from pylexgen.classroom.automaton import Automaton
from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS
from pylexgen.classroom.rendering.drawing import PICTURE_SUFFIXES, Picture
from pylexgen.classroom.rendering.pictures import automaton_picture
from pylexgen.classroom.rendering.step import Step, as_html, as_text
from pylexgen.classroom.steps import dfa as dfa_steps
from pylexgen.classroom.steps import nfa as nfa_steps
from pylexgen.classroom.steps.trace import scan_step, word_step
from pylexgen.classroom.theory.choices import BadChoice, choose
from pylexgen.classroom.theory.constructions import METHODS, MOST_TRANSITIONS, Constructions
from pylexgen.classroom.theory.scan import Machine, machine_of, scan
from pylexgen.classroom.theory.subject import Subject, minimal_name
from pylexgen.files import StrPath, write_atomically
from pylexgen.limits import TooLarge

STEPS = ("rules", "tree", "positions", "nfa", "properties", "dfa", "minimal", "sizes", "trace")
PICTURES = ("tree", "nfa", "reverse", "dfa", "minimal")
SUFFIXES = (".html", *PICTURE_SUFFIXES)


class Explanation:
    """``str()`` gives every step as text. In a notebook it shows itself, with its pictures."""

    def __init__(self, subject: Subject, method: str = "glushkov", rows: int = DEFAULT_ROWS) -> None:
        self._subject, self._method, self._rows = subject, choose("method", method, METHODS), rows
        self._constructions = Constructions(subject)
        try:
            self._constructions.automaton(method)
        except TooLarge as error:
            raise subject.refusal(error) from None

    def __str__(self) -> str:
        return as_text(self.steps)

    def __repr__(self) -> str:
        return f"<Explanation: {self._subject.title}>"

    def _repr_html_(self) -> str:
        return as_html(self.steps)

    @cached_property
    def nfa(self) -> Automaton:
        """The automaton that the method builds."""
        return Automaton.of(self._constructions.automaton(self._method))

    @cached_property
    def dfa(self) -> Automaton:
        """The result of the subset construction."""
        return Automaton.of(self._subject.dfa)

    @cached_property
    def minimal(self) -> Automaton:
        """The minimal DFA, without its dead state."""
        return Automaton.of(self._subject.minimal)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The steps, in the order of a course."""
        return tuple(self.select())

    def trace(self, text: str) -> Step:
        """How an expression's automata read a word, or how a lexer scans a text."""
        if self._subject.build:
            return scan_step(self._subject, self._machine, scan(self._machine, text), self._rows)
        return word_step(self._constructions, self._method, self._machine.letters(text), self._rows)

    def to_dict(self, text: str | None = None) -> records.Record:
        """What ``--json`` prints. With a text, its trace is there too."""
        record = records.explanation_record(self._constructions, self._method)
        if text is not None and self._subject.build:
            record["trace"] = records.scan_record(self._subject, self._machine, scan(self._machine, text))
        elif text is not None:
            record["trace"] = records.word_record(self._constructions, self._method, self._machine.letters(text))
        return record

    def save(self, path: StrPath, text: str | None = None) -> None:
        """Write the report (``.html``), whose stepper begins with ``text``, or a picture of the minimal DFA."""
        self.write(path, text)

    @cached_property
    def _machine(self) -> Machine:
        return machine_of(self._subject)

    # The rest serves the command line, and is not part of the documented interface.

    def select(self, names: Collection[str] = (), text: str | None = None) -> list[Step]:
        """The steps of ``STEPS`` that are named, or all that apply."""
        subject, constructions, method, rows = self._subject, self._constructions, self._method, self._rows
        has_subsets = method in ("glushkov", "thompson")
        makers: dict[str, Callable[[], Step] | None] = {
            "rules": (lambda: nfa_steps.rules_step(subject, rows)) if subject.build else None,
            "tree": lambda: nfa_steps.tree_step(subject, rows),
            "positions": (lambda: nfa_steps.positions_step(subject, rows)) if method == "glushkov" else None,
            "nfa": lambda: nfa_steps.construction_step(constructions, method, rows),
            "properties": lambda: nfa_steps.properties_step(self.nfa, method, rows),
            "dfa": (lambda: dfa_steps.subsets_step(constructions, method, rows)) if has_subsets else None,
            "minimal": lambda: dfa_steps.minimal_step(subject, rows, with_rounds=has_subsets),
            "sizes": lambda: nfa_steps.sizes_step(constructions),
            "trace": None if text is None else lambda: self.trace(text),
        }
        present = {name: make for name, make in makers.items() if make}
        for name in names:
            if name not in present:
                need = {"rules": "a rule file", "trace": "--input"}.get(name, "--method glushkov")
                raise BadChoice(f"the step {name} needs {need}")
        return [make() for name, make in present.items() if name in names or not names]

    def write(
        self, path: StrPath, text: str | None, picture: str = "minimal", spare: StrPath | None = None
    ) -> str | None:
        """Write the report or one of ``PICTURES``. Tells what a picture leaves out. Raises ``OSError``."""
        if choose("format", Path(path).suffix.lower() or "without a suffix", SUFFIXES) == ".html":
            from pylexgen.classroom.report import report

            page = report(self._subject, self._machine, self._method, self.nfa, self.steps, text)
            write_atomically(path, page, spare=spare)
            return None
        drawn = self._picture(picture, text)
        drawn.save(path, spare)
        return drawn.omission

    def _picture(self, name: str, text: str | None) -> Picture:
        if name == "tree":
            return nfa_steps.syntax_picture(self._subject)
        if name == "dfa":
            return dfa_steps.subsets_picture(self._constructions, self._method)
        if name == "reverse" and self.nfa.transition_count > MOST_TRANSITIONS:
            raise self._subject.refusal(TooLarge(f"{self.nfa.summary} are too many to reverse", "draw a smaller part"))
        if name != "minimal":
            return (self.nfa if name == "nfa" else self.nfa.reverse()).picture()
        machine = self._machine
        if self._subject.build:
            path = [state for match in scan(machine, text or "").matches for state in match.states]
        else:
            path = list(accumulate(machine.letters(text), machine.step, initial=machine.starts[0][1])) if text else []
        visited = (machine.minimal[state] for state in path)
        return automaton_picture(self.minimal, [minimal_name(state) for state in visited if state != DEAD])
