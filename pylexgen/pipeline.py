"""From a ``Spec`` to its minimal DFA, keeping every result on the way."""

from __future__ import annotations

from collections.abc import Mapping, Set
from dataclasses import dataclass, replace
from typing import NamedTuple

from pylexgen.automata.alphabet import Alphabet, partition
from pylexgen.automata.dfa import Dfa
from pylexgen.automata.glushkov import Glushkov, glushkov
from pylexgen.automata.lookahead import Overrun
from pylexgen.automata.minimize import Minimization, minimize
from pylexgen.automata.subset import Entry, Subsets, determinize
from pylexgen.limits import Limits, Progress, TooLarge
from pylexgen.regex.charset import EDGE, NEWLINE, CharSet
from pylexgen.regex.guard import AT_EDGE, LINE_START
from pylexgen.regex.tree import Expr, reverse
from pylexgen.spec.model import Spec


@dataclass(frozen=True, eq=False)
class Stages:
    """Each stage of the construction. In ``accepts``, rule ``n`` is expression ``n - 1``."""

    nfa: Glushkov
    subsets: Subsets
    minimization: Minimization

    @property
    def dfa(self) -> Dfa:
        """The minimal DFA."""
        return self.minimization.dfa


class Opening(NamedTuple):
    """What decides the state in which a match starts."""

    condition: str
    before: CharSet
    """The previous character is one of these. ``EDGE`` stands for the start of the input."""
    rejected: int | None = None
    """Under ``first-match``: the index of the rule that has just used ``REJECT`` here."""


@dataclass(frozen=True, eq=False)
class Build(Stages):
    """The stages for a rule file. ``openings`` and ``splitters`` give indices into the ``entries`` of either DFA."""

    spec: Spec
    previous: Alphabet
    """The kinds of previous character that the rules tell apart where a match starts."""
    openings: Mapping[Opening, int]
    splitters: Mapping[int, tuple[int, int]]
    """For the index of a rule whose head and context both vary in length: the head, the context reversed.

    A rule with assertions has none. Its head is found as its groups are."""

    def opening(self, condition: str, previous: str, rejected: int | None = None) -> int:
        """The index of the entry after a character, or after ``""`` at the start of the input."""
        before = self.previous.classes[self.previous.class_of(ord(previous) if previous else EDGE)]
        return self.openings[Opening(condition, before, rejected)]

    def entry(self, condition: str, before: int | None, rejected: int | None = None) -> int:
        """The minimal DFA's state after a character of one of its classes, or ``None`` at the start of the input."""
        previous = "" if before is None else chr((self.dfa.alphabet.classes[before] or NEWLINE).lowest)
        return self.dfa.entries[self.opening(condition, previous, rejected)]

    @property
    def lookaheads(self) -> Mapping[int, Overrun]:
        """The rules, by index, that are accepted only some way past the end of their match."""
        return self.nfa.overruns

    @property
    def databases(self) -> list[str]:
        """The versions of Unicode's data that the DFA rests on, such as ``Unicode 14.0.0``. Mostly none."""
        return sorted({name for rule in self.spec.rules for name in rule.pattern.databases})


def build(spec: Spec, progress: Progress | None = None) -> Build:
    """Raises ``SpecError`` if the automaton grows past a limit."""
    limits, universe = spec.options.limits, spec.dialect.universe
    rejecting = {index for index, rule in enumerate(spec.rules) if spec.may_use(rule, "REJECT")}
    parts = _parts_to_split(spec)
    expressions = [*(rule.pattern.whole for rule in spec.rules), *(part for pair in parts.values() for part in pair)]
    owners = [*range(len(spec.rules)), *(index for index, pair in parts.items() for _ in pair)]
    try:
        nfa = glushkov(expressions, limits, {i for i, rule in enumerate(spec.rules) if rule.pattern.ordered}, universe)
        previous = _kinds_of_previous(spec, nfa)
        openings = _openings(spec, previous, rejecting)
        entries = [*openings.values(), *(Entry((i,), accepts_empty=True) for i in range(len(spec.rules), len(owners)))]
        subsets = determinize(nfa, entries, universe, limits, progress, spec.dialect.first_match)
    except TooLarge as error:
        place = spec.rules[owners[error.culprit]].span if owners else spec.source.span(0)
        raise error.at(place) from None
    if progress:
        progress(f"Minimizing the DFA: {subsets.dfa.size:,} states")
    uncertain = set() if spec.dialect.first_match else rejecting | nfa.overruns.keys()
    minimization = _minimize_contenders(subsets.dfa, uncertain, previous)
    splitters = {index: (len(openings) + 2 * n, len(openings) + 2 * n + 1) for n, index in enumerate(parts)}
    return Build(nfa, subsets, minimization, spec, previous, {key: n for n, key in enumerate(openings)}, splitters)


def build_expression(expression: Expr, universe: CharSet, limits: Limits) -> Stages:
    """The stages for one language, in which the empty word counts. Raises ``TooLarge``.

    Each word is a whole input, so that is all that an assertion sees.
    """
    nfa = glushkov([expression], limits)
    subsets = determinize(nfa, [Entry((0,), accepts_empty=True)], universe, limits)
    at_end = [subsets.dfa.accepted(state, None) for state in range(len(subsets.dfa.moves))]
    dfa = replace(subsets.dfa, accepts=at_end, guarded={})
    return Stages(nfa, replace(subsets, dfa=dfa), minimize(dfa, at_end))


def _parts_to_split(spec: Spec) -> dict[int, tuple[Expr, Expr]]:
    parts = {}
    for index, rule in enumerate(spec.rules):
        head, context = rule.pattern.head, rule.pattern.context
        if context and head.fixed_length is None and context.fixed_length is None and not rule.pattern.whole.guarded:
            is_small = context.nodes <= spec.options.limits.max_links  # else the construction refuses it
            parts[index] = head, reverse(context) if is_small else context
    return parts


def _kinds_of_previous(spec: Spec, nfa: Glushkov) -> Alphabet:
    sets = [link.guard.before for links in nfa.first_links.values() for link in links]
    sets += [LINE_START] * any(rule.pattern.anchored for rule in spec.rules)
    return partition(sets, spec.dialect.universe | AT_EDGE)


def _openings(spec: Spec, previous: Alphabet, rejecting: Set[int]) -> dict[Opening, Entry]:
    active: dict[str, list[int]] = {name: [] for name in spec.conditions}
    for index, rule in enumerate(spec.rules):
        for name in rule.conditions:
            active[name].append(index)
    openings = {}
    for name, rules in active.items():
        for before in previous.classes:
            at_line_start = before.lowest in LINE_START
            tried = tuple(index for index in rules if at_line_start or not spec.rules[index].pattern.anchored)
            openings[Opening(name, before)] = Entry(tried, before=before)
            for rejected in sorted(rejecting & set(rules)) if spec.dialect.first_match else ():
                later = tuple(index for index in tried if index > rejected)
                openings[Opening(name, before, rejected)] = Entry(later, before=before)
    return openings


def _minimize_contenders(dfa: Dfa, uncertain: Set[int], previous: Alphabet) -> Minimization:
    """Keeps each state's earliest rule, and the later ones only behind a rule that may yet give way."""

    def contenders(accepted: tuple[int, ...]) -> tuple[int, ...]:
        return next((accepted[:count] for count, rule in enumerate(accepted, 1) if rule not in uncertain), accepted)

    accepts = list(map(contenders, dfa.accepts))
    guarded = {}
    for state, row in dfa.guarded.items():
        guarded[state] = tuple(map(contenders, row))
        if len(set(guarded[state])) == 1:
            accepts[state] = guarded.pop(state)[0]
    return minimize(dfa, accepts, guarded, apart=previous.classes[1:])
