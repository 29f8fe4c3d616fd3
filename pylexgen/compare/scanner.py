"""A rule file as comparing sees it: its DFA, and the outcomes of its actions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property
from typing import NamedTuple

from pylexgen.automata.dfa import Dfa
from pylexgen.automata.glushkov import glushkov
from pylexgen.automata.subset import Entry, determinize
from pylexgen.compare.actions.behaviour import Behaviour
from pylexgen.compare.actions.c_code import translate
from pylexgen.compare.actions.outcomes import VAGUE_DOUBT, Kind, Outcome, Path, Special, Store
from pylexgen.compare.languages import language_of
from pylexgen.diagnostics import SpecError
from pylexgen.limits import TooLarge
from pylexgen.pipeline import Build, Opening, build
from pylexgen.regex.expression import read_expression
from pylexgen.regex.tree import Expr, Repeat, Symbol
from pylexgen.spec.model import Change
from pylexgen.spec.reader import read_spec

Conditions = tuple[str, ...]
"""The stack of start conditions, with the current one last."""


class View(NamedTuple):
    """What depends on the other file of a comparison."""

    echoes: bool
    """Unmatched input is printed, and is no error."""
    shows_output: bool = False
    """What it prints is compared, as its tokens are."""
    ends_silently: bool = False
    """What an ``<<EOF>>`` rule returns is no token: it is C's ``EOF``, beside a file that gives nothing there."""


class Scanner:
    """Raises ``SpecError`` if the file's code is Python with a fault in it."""

    def __init__(self, built: Build) -> None:
        spec = built.spec
        self.translation = translate(spec) if spec.code_errors else None
        if spec.code_errors and spec.language != "c":
            if self.translation is None:
                raise SpecError(spec.code_errors)
            built = build(read_spec(spec.source, spec.options, as_c=True))  # C that shows no sure sign of it
        self.build, self.spec, self.dfa, self.name = built, built.spec, built.dfa, spec.source.name
        self.behaviour = Behaviour(self.spec, self.translation)
        self.rules = self.behaviour.rules
        self.echoes, self.shows_output, self.ends_silently = View(self.spec.echoes)
        self.renamed: Mapping[Kind, Kind] = {}
        self._views: dict[View, Scanner] = {}
        self._outcomes: dict[object, tuple[tuple[Outcome, ...], str]] = {}

    def viewed(self, view: View) -> Scanner:
        """The same scanner, as it is compared with some other. A reference keeps its views from answer to answer."""
        if view not in self._views:
            other = self._views[view] = self.with_names(self.renamed)
            other.echoes, other.shows_output, other.ends_silently = view
        return self._views[view]

    def with_names(self, renamed: Mapping[Kind, Kind]) -> Scanner:
        other = copy(self)
        other.renamed, other._outcomes, other._views = renamed, {}, {}
        return other

    @cached_property
    def echoes_as_flex(self) -> bool:
        """Whether it is C that leaves unmatched input to flex's default rule."""
        return self.spec.language == "c" and "default" not in self.spec.flags

    @cached_property
    def types(self) -> list[Kind]:
        """The token types that its actions are known to give."""
        kinds = (path.outcome.kind for paths in self.behaviour.paths.values() for path in paths)
        return [kind for kind in dict.fromkeys(kinds) if not isinstance(kind, Special)]

    @cached_property
    def last_types(self) -> set[Kind]:
        """Those that its ``<<EOF>>`` rules give."""
        at_end = (paths for (index, _), paths in self.behaviour.paths.items() if index >= len(self.spec.rules))
        return {path.outcome.kind for paths in at_end for path in paths}.intersection(self.types)

    @cached_property
    def has_code(self) -> bool:
        """Whether an action does more than give a token and change the start condition."""
        return not all(rule.action.effect and rule.action.effect.pure for rule in self.rules)

    def line_of(self, index: int) -> int:
        """In the file itself, though its C is read in translation."""
        if index < len(self.spec.rules):
            return self.spec.rules[index].span.line
        served = set(self.rules[index].conditions)
        return next((rule.span.line for rule in self.spec.end_rules if served.intersection(rule.conditions)), 1)

    @property
    def symbols(self) -> set[Kind]:
        return {self.renamed.get(kind, kind) for kind in self.spec.symbols}

    def entry(self, condition: str, before: int) -> int:
        """The state in which a match starts, after a character of one of ``Build.previous``."""
        return self.dfa.entries[self.build.openings[Opening(condition, self.build.previous.classes[before])]]

    def end_rule(self, condition: str) -> int | None:
        indices = range(len(self.spec.rules), len(self.rules))
        return next((index for index in indices if condition in self.rules[index].conditions), None)

    @cached_property
    def unfollowed(self) -> dict[int, str]:
        """The rules for which it is not worked out where the match ends, and why."""
        reasons = dict.fromkeys(self.build.lookaheads, "a lookahead of more than one character is not followed")
        for index, rule in enumerate(self.spec.rules):
            if rule.pattern.context and rule.pattern.whole.guarded:
                reasons[index] = "an assertion in a rule with trailing context is not followed"
        return reasons

    @cached_property
    def parts(self) -> dict[int, tuple[Dfa, Dfa]]:
        """For each rule with trailing context or ``yyless``, the automata of its head and of what it leaves."""
        universe, limits, rules = self.spec.dialect.universe, self.spec.options.limits, self.spec.rules
        parts = {index: (r.pattern.head, r.pattern.context) for index, r in enumerate(rules) if r.pattern.context}
        for index, kept in self.behaviour.cuts.items():
            counted, rest = Repeat(Symbol(universe), abs(kept), abs(kept)), Repeat(Symbol(universe), 0, None)
            parts[index] = (counted, rest) if kept >= 0 else (rest, counted)

        def language(part: Expr, index: int) -> Dfa:
            return language_of(part, rules[index].span, universe, limits)

        return {
            i: (language(head, i), language(rest, i)) for i, (head, rest) in parts.items() if i not in self.unfollowed
        }

    @cached_property
    def questions(self) -> list[str]:
        """The patterns that the actions try their text against."""
        paths = [path for paths in self.behaviour.paths.values() for path in paths]
        return sorted(set().union(*(path.matching | path.not_matching for path in paths)))

    @cached_property
    def answers(self) -> Dfa:
        """After a text, it accepts the ``questions`` that the text matches."""
        limits = self.spec.options.limits
        try:
            nfa = glushkov([read_expression(pattern) for pattern in self.questions], limits)
            entry = Entry(tuple(range(len(self.questions))), accepts_empty=True)
            return determinize(nfa, [entry], self.spec.dialect.universe, limits).dfa
        except TooLarge as error:
            raise error.at(self.spec.source.span(0)) from None

    def outcomes(self, index: int, answered: int, condition: str, store: Store) -> tuple[tuple[Outcome, ...], str]:
        """What a rule can do when its text has led to a state of ``answers``; and why, if that is not sure."""
        key = index, answered, condition, store
        if key not in self._outcomes:
            matched = {self.questions[question] for question in self.answers.accepts[answered]}
            self._outcomes[key] = self.outcomes_of(
                index,
                (
                    path
                    for path in self.behaviour.paths[index, store]
                    if path.matching <= matched
                    and not path.not_matching & matched
                    and path.condition in (None, condition)
                ),
            )
        return self._outcomes[key]

    def outcomes_of(self, index: int, paths: Iterable[Path]) -> tuple[tuple[Outcome, ...], str]:
        """The distinct outcomes of some paths, as they are compared, and any doubt about them."""
        if index in self.unfollowed:
            return (Outcome(Special.LOST),), self.unfollowed[index]
        doubts = {}
        for outcome, doubt, *_ in paths:
            kind = self.renamed.get(outcome.kind, outcome.kind)
            if self.ends_silently and index >= len(self.spec.rules) and outcome.kind in self.last_types:
                kind = Special.END
            doubts[outcome._replace(kind=kind, output=outcome.output if self.shows_output else ())] = doubt
        reasons = [doubt for outcome, doubt in doubts.items() if outcome.is_unsure]
        if not reasons and len(doubts) > 1:  # the most telling one is any but the default
            reasons = sorted(doubts.values(), key=lambda doubt: doubt == VAGUE_DOUBT)
        return tuple(doubts), reasons[0] if reasons else ""

    def states_before(self, rules: Iterable[int]) -> set[int]:
        """The states of the DFA from which one of these rules can still be accepted."""
        dfa, wanted = self.dfa, set(rules)
        sources = defaultdict(list)
        for state, row in enumerate(dfa.moves if wanted else ()):
            for target in set(row):
                sources[target].append(state)
        rows = {state: dfa.guarded.get(state, (accepted,)) for state, accepted in enumerate(dfa.accepts)}
        found = [state for state, row in rows.items() if any(wanted.intersection(accepted) for accepted in row)]
        seen = set(found)
        for state in found:
            found += [source for source in sources[state] if source not in seen]
            seen.update(sources[state])
        return seen

    @cached_property
    def may_fail(self) -> set[int]:
        """The states from which a match can still end in an action's error."""

        def may_fail(outcome: Outcome) -> bool:
            return outcome.kind in (Special.ERROR, Special.MORE) or any(not c.condition for c in outcome.changes)

        paths = self.behaviour.paths.items()
        return self.states_before(index for (index, _), each in paths if any(may_fail(p.outcome) for p in each))

    @cached_property
    def may_ask(self) -> set[int]:
        """The states from which a match can still reach an action that asks about its text."""
        asking = {i for (i, _), each in self.behaviour.paths.items() if any(p.matching or p.not_matching for p in each)}
        keeps_text = asking and "yymore" in self.behaviour.spec.words
        return set(range(len(self.dfa.moves))) if keeps_text else self.states_before(asking)


def changed(conditions: Conditions, changes: Iterable[Change]) -> Conditions | None:
    """``None`` if an empty stack is popped, which is an error."""
    for change in changes:
        if change.condition is not None:
            conditions = (*(conditions if change.word == "yy_push_state" else conditions[:-1]), change.condition)
        elif not (conditions := conditions[:-1]):
            return None
    return conditions
