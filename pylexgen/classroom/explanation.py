"""Everything that there is to show about one automaton, expression or lexer."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cached_property, partial

from pylexgen.classroom.automaton import Automaton
from pylexgen.classroom.records import Record, common_record, given_record, patterns_record, scan_record, word_record
from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS
from pylexgen.classroom.rendering.console import as_text
from pylexgen.classroom.rendering.diagrams import Run, automaton_picture
from pylexgen.classroom.rendering.latex import as_latex, save_picture
from pylexgen.classroom.rendering.picture import PICTURE_SUFFIXES, Picture
from pylexgen.classroom.rendering.step import Step, as_html
from pylexgen.classroom.report import report, sample_input, stepper
from pylexgen.classroom.steps.derivatives import Derivation
from pylexgen.classroom.steps.dfa import minimal_step, subsets_step, with_sets
from pylexgen.classroom.steps.nfa import closures_step, construction_step, given_step, properties_step, sizes_step
from pylexgen.classroom.steps.order import order_step
from pylexgen.classroom.steps.scan import scan_step
from pylexgen.classroom.steps.syntax import positions_step, rules_step, syntax_picture, tree_step
from pylexgen.classroom.steps.word import delta_working, word_step
from pylexgen.classroom.theory.choices import BadChoice, choose, choose_suffix
from pylexgen.classroom.theory.constructions import METHODS, MOST_TRANSITIONS, Construction, Constructions, as_given
from pylexgen.classroom.theory.given import Given
from pylexgen.classroom.theory.machine import ERRORS, Machine, lexer_machine, word_machine
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.classroom.theory.scan import scan
from pylexgen.files import StrPath, write_atomically
from pylexgen.limits import TooLarge
from pylexgen.pipeline import Build

# Each step in the order of a course, with what it needs if it is not always there.
STEPS = {
    "rules": "a rule file",
    "tree": "an expression or a rule file",
    "positions": "an expression or a rule file, and --method glushkov",
    "order": "patterns with assertions, %option re or %option first-match",
    "nfa": "",
    "properties": "",
    "closures": "an automaton",
    "dfa": "--method glushkov",
    "minimal": "",
    "sizes": "an expression or a rule file",
    "trace": "--input",
}
PICTURES = ("tree", "nfa", "reverse", "dfa", "minimal")
SUFFIXES = (".html", *PICTURE_SUFFIXES, ".tex")

_Makers = dict[str, Callable[[], Step]]


class Explanation:
    """``str()`` gives every step as text. In a notebook it shows itself, with its pictures."""

    usual_picture = "minimal"

    def __init__(self, construction: Construction, rows: int = DEFAULT_ROWS) -> None:
        self._construction, self._subject, self._rows = construction, construction.subject, rows

    def __str__(self) -> str:
        return as_text(self.steps)

    def __repr__(self) -> str:
        return f"<Explanation: {self._subject.title}>"

    def _repr_html_(self) -> str:
        return as_html(self.steps)

    @cached_property
    def nfa(self) -> Automaton:
        """The automaton that was given, or that the method builds."""
        return Automaton.of(self._construction.automaton)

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
        """How the automata read a word, or how a lexer scans a text."""
        return word_step(self._construction, self._machine.letters(text), self._rows)

    def to_dict(self, text: str | None = None) -> Record:
        """What ``--json`` prints. With a text, its trace is there too."""
        return self._record() | ({} if text is None else {"trace": self._trace_record(text)})

    def save(self, path: StrPath, text: str | None = None) -> None:
        """Write the report (``.html``), the steps in LaTeX (``.tex``) or a picture, with the trace of ``text``."""
        self.write(path, text)

    # The next two serve the command line, and are not part of the documented interface.

    def select(self, names: Collection[str] = (), text: str | None = None) -> list[Step]:
        """The steps of ``STEPS`` that are named, or all that apply."""
        makers = self._makers(text)
        for name in names:
            if name not in makers:
                raise BadChoice(f"the step {name} needs {STEPS[choose('step', name, STEPS)]}")
        return [makers[name]() for name in STEPS if name in (names or makers)]

    def write(
        self,
        path: StrPath,
        text: str | None,
        picture: str | None = None,
        spare: StrPath | None = None,
        steps: Collection[str] = (),
    ) -> str | None:
        """Write the report, LaTeX or one of ``PICTURES``. Tells what a picture leaves out. Raises ``OSError``."""
        suffix, subject = choose_suffix(path, SUFFIXES), self._subject
        if suffix == ".html":
            text = sample_input(subject) if text is None else text
            board = stepper(self._construction, self._machine, text, partial(self._picture, text=text))
            write_atomically(path, report(subject.title, self.select((), text), board), spare=spare)
        elif suffix == ".tex" and picture is None:
            write_atomically(
                path, as_latex(subject.title, self.select(steps, text), subject.notation.textbook), spare=spare
            )
        else:
            drawn = self._picture(picture or self.usual_picture, text, lit=True)
            save_picture(drawn, path, subject.notation.textbook, spare)
            return drawn.omission
        return None

    # Each kind of subject adds to these.

    @cached_property
    def _machine(self) -> Machine:
        return word_machine(self._subject)

    def _makers(self, text: str | None) -> _Makers:
        construction, rows = self._construction, self._rows
        dfa, minimal = (partial(self._picture, name, text) for name in ("dfa", "minimal"))
        makers: _Makers = {
            "properties": lambda: properties_step(construction, rows),
            "minimal": lambda: minimal_step(self._subject, rows, bool(construction.members), minimal),
        }
        if construction.members:
            makers["dfa"] = lambda: subsets_step(construction, rows, dfa)
        if text is not None:
            makers["trace"] = partial(self.trace, text)
        return makers

    def _record(self) -> Record:
        return common_record(self._construction)

    def _trace_record(self, text: str) -> Record:
        return word_record(self._construction, self._machine.letters(text))

    def _paths(self, text: str) -> list[tuple[int, str]]:
        """Each run of the subset DFA on a text: its first state and the letters that it reads."""
        return [(self._subject.starts[0].state, self._machine.letters(text))]

    def _picture(self, name: str, text: str | None, lit: bool = False) -> Picture:
        """Of an automaton too large to draw, it shows the states that the text visits."""
        construction, subject = self._construction, self._subject
        if name == "tree":
            raise BadChoice("an automaton has no syntax tree")
        if name == "reverse" and construction.automaton.transition_count > MOST_TRANSITIONS:
            problem = f"{construction.automaton.summary} are too many to reverse"
            raise TooLarge(problem, "draw a smaller part").at(construction.automaton.place)
        runs: list[Run] = []
        for state, word in [] if text is None else self._paths(text):
            run = list(construction.run(word, state))
            if name in ("nfa", "reverse"):
                runs.append([states for states, _ in run][:: -1 if name == "reverse" else 1])
            else:
                names = (subject.dfa_names[s] if name == "dfa" else subject.merged_name(s) for _, s in run)
                runs.append([[found] for found in names if found != "∅"])
        if name in ("nfa", "reverse"):
            return automaton_picture(self.nfa if name == "nfa" else self.nfa.reverse(), runs, lit)
        return automaton_picture(with_sets(construction) if name == "dfa" else self.minimal, runs, lit)


class AutomatonExplanation(Explanation):
    usual_picture = "nfa"

    def __init__(self, subject: Given, rows: int = DEFAULT_ROWS) -> None:
        super().__init__(as_given(subject), rows)
        self._given = subject

    def trace(self, text: str) -> Step:
        word = self._machine.letters(text)
        return word_step(self._construction, word, self._rows, delta_working(self.nfa, word, self._rows))

    def _makers(self, text: str | None) -> _Makers:
        return super()._makers(text) | {
            "nfa": lambda: given_step(self._given, self._rows, partial(self._picture, "nfa", text)),
            "closures": lambda: closures_step(self.nfa, self._rows),
        }

    def _record(self) -> Record:
        return super()._record() | given_record(self._given)


class ExpressionExplanation(Explanation):
    def __init__(self, subject: Patterns, method: str = "glushkov", rows: int = DEFAULT_ROWS) -> None:
        self._patterns, self._method = subject, choose("method", method, METHODS)
        self._constructions = Constructions(subject)
        try:
            super().__init__(self._constructions.by(method), rows)
        except TooLarge as error:
            raise subject.refusal(error) from None

    def trace(self, text: str) -> Step:
        if self._method not in ("brzozowski", "antimirov") or self._patterns.refinements:
            return super().trace(text)
        word, derived = self._machine.letters(text), self._constructions.derived(self._method)
        working = Derivation(self._patterns, derived, self._method == "antimirov").by_word(word, self._rows)
        return word_step(self._construction, word, self._rows, working)

    def _makers(self, text: str | None) -> _Makers:
        subject, constructions, method, rows = self._patterns, self._constructions, self._method, self._rows
        makers = super()._makers(text) | {
            "tree": lambda: tree_step(subject, rows, with_sets=method == "glushkov"),
            "nfa": lambda: construction_step(constructions, method, rows, partial(self._picture, "nfa", text)),
            "sizes": lambda: sizes_step(constructions),
        }
        if method == "glushkov":
            makers["positions"] = lambda: positions_step(subject, rows)
        if method == "glushkov" and subject.refinements:
            makers["order"] = lambda: order_step(subject, rows)
        return makers

    def _record(self) -> Record:
        return patterns_record(self._constructions, self._method) | super()._record()

    def _picture(self, name: str, text: str | None, lit: bool = False) -> Picture:
        if name == "tree":
            return syntax_picture(self._patterns, with_sets=self._method == "glushkov")
        return super()._picture(name, text, lit)


class LexerExplanation(ExpressionExplanation):
    def __init__(
        self, subject: Patterns, method: str = "glushkov", rows: int = DEFAULT_ROWS, errors: str = "raise"
    ) -> None:
        assert subject.build, "an expression has no rules"
        super().__init__(subject, method, rows)
        self._build: Build = subject.build
        self._errors = choose("way to treat errors", errors, ERRORS)

    def trace(self, text: str) -> Step:
        return scan_step(self._patterns, self._machine, scan(self._machine, text), self._rows)

    @cached_property
    def _machine(self) -> Machine:
        return lexer_machine(self._patterns, self._build, self._errors)

    def _makers(self, text: str | None) -> _Makers:
        return super()._makers(text) | {"rules": lambda: rules_step(self._patterns, self._build, self._rows)}

    def _trace_record(self, text: str) -> Record:
        return scan_record(self._patterns, scan(self._machine, text))

    def _paths(self, text: str) -> list[tuple[int, str]]:
        result = scan(self._machine, text)
        return [(m.states[0], result.text[m.start : m.start + len(m.states) - 1]) for m in result.matches if m.states]
