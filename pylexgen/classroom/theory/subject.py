"""What is being explained: the generator's stages for an expression or a rule file, with names for their parts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from string import ascii_uppercase

from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.classroom.theory.choices import BadChoice, choose
from pylexgen.classroom.theory.notation import Notation, clip
from pylexgen.diagnostics import Source, Span, SpecError
from pylexgen.limits import Progress, TooLarge
from pylexgen.pipeline import Build, Stages, build, build_expression
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import CharSet
from pylexgen.regex.expression import read_expression
from pylexgen.regex.tree import Expr
from pylexgen.spec.model import Options, PatternRule, Spec

_LONGEST_NAME = 30


@dataclass(frozen=True)
class Start:
    """An initial state of the subset DFA, what begins there, and the expressions that are tried from it."""

    state: int
    label: str
    expressions: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Subject:
    title: str
    stages: Stages
    notation: Notation
    starts: Sequence[Start]
    places: Sequence[Span]
    """Where each expression was written."""
    names: Sequence[str] = ("",)
    """What each expression is called in a table."""
    captions: Sequence[str] = ("",)
    """What each expression is called in a picture."""
    numbers: Sequence[int] = ()
    """Each rule's number in the whole file."""
    selection: str = ""
    """How the file was cut down, if it was."""

    @property
    def build(self) -> Build | None:
        return self.stages if isinstance(self.stages, Build) else None

    @property
    def expressions(self) -> list[Expr]:
        return [term.node for term in self.stages.nfa.terms]

    @cached_property
    def classes(self) -> dict[int, CharSet]:
        """The classes of the subset DFA's alphabet that some position reads."""
        read = CharSet.union(set(self.stages.nfa.letters))
        return {i: chars for i, chars in enumerate(self.stages.subsets.dfa.alphabet.classes) if chars.lowest in read}

    def refusal(self, error: TooLarge) -> SpecError:
        return error.at(self.places[error.culprit])

    def entry_name(self, start: Start) -> str:
        """State 0 of Glushkov's automaton, of which a lexer has one for each start."""
        return "0" if len(self.starts) == 1 else "0" + subset_name(start.state).lower()

    def entrances(self, states: Sequence[str]) -> dict[str, str]:
        """The label of each start, given the state that stands for it."""
        labels = defaultdict(list)
        for start, state in zip(self.starts, states, strict=True) if len(self.starts) > 1 else ():
            labels[state].append(start.label)
        return {state: ", ".join(found) for state, found in labels.items()}

    @cached_property
    def glushkov(self) -> FiniteAutomaton:
        nfa, accepts = self.stages.nfa, self.stages.subsets.dfa.accepts
        entering: list[Move] = [(chars, str(position)) for position, chars in enumerate(nfa.letters)]
        entries = {self.entry_name(start): start for start in self.starts}

        def moves(state: str) -> list[Move]:
            after: Iterable[int]
            if state in entries:
                after = {p for index in entries[state].expressions for p in nfa.terms[index].first}
            else:
                after = nfa.follow[int(state)]
            return [entering[position] for position in sorted(after) if nfa.letters[position]]

        last = {str(p): caption for term, caption in zip(nfa.terms, self.captions, strict=True) for p in term.last}
        final = frozenset([*last, *(name for name, start in entries.items() if accepts[start.state])])
        states = (*entries, *(name for _, name in entering[1:]))
        return FiniteAutomaton(states, tuple(entries), final, moves, self.notation, self.entrances(list(entries)), last)

    @cached_property
    def dfa(self) -> FiniteAutomaton:
        """The subset DFA. Its states are A, B, C..."""
        dfa = self.stages.subsets.dfa
        return self._view(dfa, list(map(subset_name, range(len(dfa.moves)))), [start.state for start in self.starts])

    @cached_property
    def minimal(self) -> FiniteAutomaton:
        """The minimal DFA. Its states are 1, 2, 3..."""
        dfa, state_of = self.stages.dfa, self.stages.minimization.state_of
        return self._view(dfa, list(map(minimal_name, range(len(dfa.moves)))), [state_of[s.state] for s in self.starts])

    def _view(self, dfa: Dfa, names: Sequence[str], entries: Sequence[int]) -> FiniteAutomaton:
        rows = dict(zip(names, dfa.moves, strict=True))
        classes = dfa.alphabet.classes
        if self.notation.textbook:  # a course counts one transition for each letter, also where two behave alike
            letters = [(chars, dfa.alphabet.class_of(chars.lowest)) for chars in self.classes.values()]
        else:
            letters = list(zip(classes, range(len(classes)), strict=True))

        def moves(state: str) -> list[Move]:
            row = rows[state]
            return [(chars, names[row[index]]) for chars, index in letters if row[index] != DEAD]

        winners = {name: self.captions[found[0]] for name, found in zip(names, dfa.accepts, strict=True) if found}
        initial = tuple(dict.fromkeys(names[state] for state in entries if state != DEAD))
        entrances = self.entrances([names[state] for state in entries])
        return FiniteAutomaton(tuple(names[1:]), initial, frozenset(winners), moves, self.notation, entrances, winners)


def subset_name(state: int) -> str:
    """A to Z, then AA, AB...; the dead state is ∅."""
    name = ""
    while state:
        state, digit = divmod(state - 1, len(ascii_uppercase))
        name = ascii_uppercase[digit] + name
    return name or "∅"


def minimal_name(state: int) -> str:
    return "∅" if state == DEAD else str(state)


def expression_subject(text: str, textbook: bool, options: Options) -> Subject:
    """Raises ``SpecError``."""
    dialect, source = Dialect(options.bytes, options.caseless), Source.of(text, "<expression>")
    tree = read_expression(text, name=source.name, textbook=textbook, dialect=dialect, limits=options.limits)
    place = source.span(0, len(source.text))
    try:
        stages = build_expression(tree, dialect.universe, options.limits)
    except TooLarge as error:
        raise error.at(place) from None
    starts = [Start(stages.subsets.dfa.entries[0], "", (0,))]
    return Subject(clip(text), stages, Notation(textbook, dialect.universe), starts, [place])


def rules_subject(
    spec: Spec, only: Sequence[str] = (), condition: str | None = None, progress: Progress | None = None
) -> Subject:
    """The lexer, as if the file held ``only`` some rules, or one condition. Raises ``SpecError`` and ``BadChoice``."""
    chosen = _select(spec, only, condition)
    if only or condition:
        active = {condition} if condition else {name for rule in chosen.values() for name in rule.conditions}
        chosen = {n: replace(r, conditions=tuple(filter(active.__contains__, r.conditions))) for n, r in chosen.items()}
        conditions = {name: declared for name, declared in spec.conditions.items() if name in active}
        spec = replace(spec, rules=tuple(chosen.values()), conditions=conditions)
    built = build(spec, progress)
    places = [rule.span for rule in spec.rules]
    captions = [_caption(rule) for rule in spec.rules]
    names = [f"{number} {clip(caption, _LONGEST_NAME)}" for number, caption in zip(chosen, captions, strict=True)]
    starts, numbers = _starts(built), list(chosen)
    for index, entries in built.splitters.items():
        for entry, part in zip(entries, ("head", "reversed context"), strict=True):
            label = f"{part} of {numbers[index]}"
            starts.append(Start(built.subsets.dfa.entries[entry], label, (len(names),)))
            names.append(label)
            captions.append(label)
            places.append(places[index])
    selection = ", ".join([f"rule {name}" for name in only] + ([f"condition {condition}"] if condition else []))
    title = spec.source.name + (f" ({clip(selection, 2 * _LONGEST_NAME)})" if selection else "")
    notation = Notation(False, spec.dialect.universe)
    return Subject(title, built, notation, starts, places or [spec.source.span(0)], names, captions, numbers, selection)


def _caption(rule: PatternRule) -> str:
    return rule.name or (rule.action.effect and rule.action.effect.token) or rule.label


def _select(spec: Spec, only: Sequence[str], condition: str | None) -> Mapping[int, PatternRule]:
    """A rule is called by its number, or else by its name, a token that it gives, or its pattern."""
    rules = dict(enumerate(spec.rules, 1))
    called = defaultdict(list)
    for number, rule in rules.items():
        for name in {rule.label, *rule.action.types}:
            called[name].append(number)
    called.update({str(number): [number] for number in rules})
    for name in only:
        if name not in called:
            raise BadChoice(f"there is no rule {name!r}; give a number from 1 to {len(rules)}, a token or a pattern")
    if only:
        rules = {number: rules[number] for number in sorted({number for name in only for number in called[name]})}
    if condition:
        choose("start condition", condition, spec.conditions)
        rules = {number: rule for number, rule in rules.items() if condition in rule.conditions}
        if only and not rules:
            raise BadChoice(f"none of these rules is active in {condition}")
    return rules


def _starts(built: Build) -> list[Start]:
    """Conditions with the same rules share a state. ``^NAME`` is the condition at the start of a line."""
    entries, rules = built.subsets.dfa.entries, built.spec.rules
    sharing = defaultdict(list)
    for (name, at_line_start), entry in built.starts.items():
        if not at_line_start or entries[entry] != entries[built.starts[name, False]]:
            sharing[entries[entry]].append((name, at_line_start))
    starts = []
    for state, found in sharing.items():
        name, at_line_start = found[0]
        tried = (i for i, r in enumerate(rules) if name in r.conditions and (at_line_start or not r.pattern.anchored))
        starts.append(Start(state, ", ".join("^" * anchored + name for name, anchored in found), tuple(tried)))
    return starts
