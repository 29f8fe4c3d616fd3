"""What can be compared or marked: a rule file, or a language given by an automaton or an expression."""

from __future__ import annotations

from dataclasses import dataclass

from pylexgen.automata.dfa import Dfa
from pylexgen.classroom.reading import is_automaton, parse_automaton
from pylexgen.classroom.theory.subsets import minimal_dfa
from pylexgen.compare.languages import language_of, separating_word, word_only_in
from pylexgen.compare.scanner import Scanner
from pylexgen.compare.verdict import Finding
from pylexgen.diagnostics import Diagnostic, Source, fault
from pylexgen.limits import Limits, Progress
from pylexgen.pipeline import build
from pylexgen.regex.characters import Dialect
from pylexgen.regex.expression import read_expression
from pylexgen.regex.show import show_word
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec


@dataclass(frozen=True)
class Language:
    name: str
    dfa: Dfa
    warnings: tuple[Diagnostic, ...] = ()

    def has(self, word: str) -> bool:
        return bool(self.dfa.accepts[self.dfa.run(word, self.dfa.entries[0])])


def expression_language(source: Source, textbook: bool, options: Options) -> Language:
    dialect, text = Dialect(options.bytes, options.caseless), source.text
    tree = read_expression(text, name=source.name, textbook=textbook, dialect=dialect, limits=options.limits)
    return Language(text, language_of(tree, source.span(0, len(text)), dialect.universe, options.limits))


def automaton_language(source: Source, options: Options) -> Language:
    if options.bytes or options.caseless or options.ignore_actions:
        problem = "this is an automaton, for which --bytes, --caseless and --ignore-actions mean nothing"
        raise fault(source.span(0), problem, "leave the flag out")
    automaton = parse_automaton(source)
    return Language(source.name, minimal_dfa(automaton, options.limits), automaton.warnings)


def scanner_of(source: Source, options: Options, progress: Progress | None = None) -> Scanner:
    return Scanner(build(read_spec(source, options, progress), progress))


def read_subject(source: Source, options: Options, progress: Progress | None = None) -> Scanner | Language:
    """Raises ``SpecError``, as all the readers here do."""
    return automaton_language(source, options) if is_automaton(source) else scanner_of(source, options, progress)


def language_findings(expected: Language, got: Language, limits: Limits) -> list[Finding]:
    """The first word on which they differ, and the first on which they differ the other way round."""
    first = separating_word(expected.dfa, got.dfa)
    if first is None:
        return []
    has, lacks = (expected, got) if expected.has(first) else (got, expected)
    findings = []
    for word in first, word_only_in(lacks.dfa, has.dfa, limits.max_states):
        if word is not None:
            right, wrong = ("accepted", "rejected") if expected.has(word) else ("rejected", "accepted")
            findings.append(
                Finding(None, word, right, wrong, f"{shown_word(word)} should be {right}, but it is {wrong}")
            )
    return findings


def shown_word(word: str) -> str:
    return show_word(word) if word else "the empty word"
