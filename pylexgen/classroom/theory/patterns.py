"""An expression or a rule file as the subject of an explanation: the stages that the generator built for it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from pylexgen.automata.links import EXIT
from pylexgen.classroom.theory.automaton import FiniteAutomaton, Move
from pylexgen.classroom.theory.choices import BadChoice, choose
from pylexgen.classroom.theory.notation import Notation, clip
from pylexgen.classroom.theory.subject import Start, Subject, subset_name
from pylexgen.diagnostics import Source, Span, SpecError
from pylexgen.limits import Progress, TooLarge
from pylexgen.pipeline import Build, Stages, build, build_expression
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import CharSet
from pylexgen.regex.expression import read_expression
from pylexgen.regex.guard import LINE_START
from pylexgen.regex.tree import Expr
from pylexgen.spec.model import Options, PatternRule, Spec

_LONGEST_NAME = 30


@dataclass(frozen=True, eq=False, kw_only=True)
class Patterns(Subject):
    stages: Stages
    places: Sequence[Span]
    """Where each expression was written."""
    names: Sequence[str] = ("",)
    """What each expression is called in a table."""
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
    def refinements(self) -> list[str]:
        """What the patterns use that plain regular expressions lack."""
        spec = self.build.spec if self.build else None
        uses = {
            "assertions": any(expression.guarded for expression in self.expressions),
            "ordered choices": spec and any(rule.pattern.ordered for rule in spec.rules),
            "first match": spec and spec.dialect.first_match,
        }
        return [name for name, is_used in uses.items() if is_used]

    def refusal(self, error: TooLarge) -> SpecError:
        return error.at(self.places[error.culprit])

    def entry_name(self, start: Start) -> str:
        """State 0 of Glushkov's automaton, of which a lexer has one for each start."""
        return "0" if len(self.starts) == 1 else "0" + subset_name(start.state).lower()

    @cached_property
    def glushkov(self) -> FiniteAutomaton:
        """Without its guards and its order, if it has any."""
        nfa, accepts = self.stages.nfa, self.subset_dfa.accepts
        entering: list[Move] = [(chars, str(position)) for position, chars in enumerate(nfa.letters)]
        entries = {self.entry_name(start): start for start in self.starts}

        def first(index: int) -> Iterable[int]:
            links = nfa.first_links.get(index)
            return nfa.terms[index].first if links is None else {link.target for link in links} - {EXIT}

        def moves(state: str) -> list[Move]:
            start = entries.get(state)
            after = {p for index in start.expressions for p in first(index)} if start else nfa.follow[int(state)]
            return [entering[position] for position in sorted(after) if nfa.letters[position]]

        ends = [p for index, term in enumerate(nfa.terms) if index not in nfa.first_links for p in term.last]
        ends += [p for p, links in nfa.links.items() if any(link.target == EXIT for link in links)]
        last = {str(p): self.captions[nfa.owner[p]] for p in ends}
        final = frozenset([*last, *(name for name, start in entries.items() if accepts[start.state])])
        states = (*entries, *(name for _, name in entering[1:]))
        entrances = self.entrances(list(entries))
        return FiniteAutomaton(states, tuple(entries), final, moves, self.notation, entrances, last, self.places[0])


def _patterns(stages: Stages, **fields: Any) -> Patterns:
    dfa, letters = stages.subsets.dfa, stages.nfa.letters
    return Patterns(stages=stages, subset_dfa=dfa, minimization=stages.minimization, letters=letters, **fields)


def expression_subject(text: str, textbook: bool, options: Options) -> Patterns:
    """Raises ``SpecError``."""
    dialect, source = Dialect(options.bytes, options.caseless), Source.of(text, "<expression>")
    tree = read_expression(text, name=source.name, textbook=textbook, dialect=dialect, limits=options.limits)
    place = source.span(0, len(source.text))
    try:
        stages = build_expression(tree, dialect.universe, options.limits)
    except TooLarge as error:
        raise error.at(place) from None
    notation, starts = Notation(textbook, dialect.universe), [Start(stages.subsets.dfa.entries[0])]
    return _patterns(stages, title=clip(text), notation=notation, starts=starts, places=[place])


def rules_subject(
    spec: Spec, only: Sequence[str] = (), condition: str | None = None, progress: Progress | None = None
) -> Patterns:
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
    return _patterns(
        built,
        title=title,
        notation=Notation(False, spec.dialect.universe),
        starts=starts,
        captions=captions,
        places=places or [spec.source.span(0)],
        names=names,
        numbers=numbers,
        selection=selection,
    )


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
    """Conditions with the same rules share a state, unless the previous character matters to those rules."""
    entries, rules = built.subsets.dfa.entries, built.spec.rules
    befores: defaultdict[tuple[str, int | None], dict[int, CharSet]] = defaultdict(dict)
    for (name, before, rejected), entry in built.openings.items():
        found = befores[name, rejected]
        found[entries[entry]] = found.get(entries[entry], CharSet()) | before
    starts: dict[int, Start] = {}
    for (name, rejected), found in befores.items():
        usual = max(found.values(), key=len)
        for state, before in found.items():
            label = name if before is usual else _start_label(name, before, built)
            label += "" if rejected is None else " after REJECT"
            later = list(enumerate(rules))[0 if rejected is None else rejected + 1 :]
            tried = (i for i, r in later if name in r.conditions and (before & LINE_START or not r.pattern.anchored))
            shared = starts.get(state)
            starts[state] = Start(state, f"{shared.label}, {label}" if shared else label, tuple(tried))
    return list(starts.values())


def _start_label(condition: str, before: CharSet, built: Build) -> str:
    """``^NAME`` is the condition at the start of a line."""
    if before == LINE_START:
        return f"^{condition}"
    return f"{condition} after {Notation(False, built.spec.dialect.universe).neighbours(before, 'the start')}"
