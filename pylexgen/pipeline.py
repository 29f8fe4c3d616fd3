"""From a ``Spec`` to its minimal DFA, keeping every result on the way."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from pylexgen.automata.dfa import Dfa
from pylexgen.automata.glushkov import Glushkov, glushkov
from pylexgen.automata.minimize import Minimization, minimize
from pylexgen.automata.subset import Entry, Subsets, determinize
from pylexgen.limits import Limits, Progress, TooLarge
from pylexgen.regex.charset import CharSet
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


@dataclass(frozen=True, eq=False)
class Build(Stages):
    """The stages for a rule file. The mappings give indices into the ``entries`` of either DFA."""

    spec: Spec
    starts: Mapping[tuple[str, bool], int]
    """For a start condition, within a line (``False``) and at the start of one (``True``)."""
    splitters: Mapping[int, tuple[int, int]]
    """For the index of a rule whose head and context both vary in length: the head, the context reversed."""


def build(spec: Spec, progress: Progress | None = None) -> Build:
    """Raises ``SpecError`` if the automaton grows past a limit."""
    expressions = [rule.pattern.whole for rule in spec.rules]
    owners = list(range(len(expressions)))
    entries, starts = _start_entries(spec)
    splitters = {}
    for index, rule in enumerate(spec.rules):
        head, context = rule.pattern.head, rule.pattern.context
        if context and head.fixed_length is None and context.fixed_length is None:
            splitters[index] = len(entries), len(entries) + 1
            for part in (
                head,
                reverse(context) if context.nodes <= spec.options.limits.max_links else context,
            ):
                entries.append(Entry((len(expressions),), accepts_empty=True))
                expressions.append(part)
                owners.append(index)
    rejecting = {index for index, rule in enumerate(spec.rules) if spec.may_use(rule, "REJECT")}

    try:
        nfa = glushkov(expressions, spec.options.limits)
        subsets = determinize(nfa, entries, spec.dialect.universe, spec.options.limits, progress)
    except TooLarge as error:
        place = spec.rules[owners[error.culprit]].span if owners else spec.source.span(0)
        raise error.at(place) from None
    if progress:
        progress(f"Minimizing the DFA: {subsets.dfa.size:,} states")
    minimization = minimize(subsets.dfa, [_contenders(accepted, rejecting) for accepted in subsets.dfa.accepts])
    return Build(nfa, subsets, minimization, spec, starts, splitters)


def build_expression(expression: Expr, universe: CharSet, limits: Limits) -> Stages:
    """The stages for one language, in which the empty word counts. Raises ``TooLarge``."""
    nfa = glushkov([expression], limits)
    subsets = determinize(nfa, [Entry((0,), accepts_empty=True)], universe, limits)
    return Stages(nfa, subsets, minimize(subsets.dfa, subsets.dfa.accepts))


def _start_entries(spec: Spec) -> tuple[list[Entry], dict[tuple[str, bool], int]]:
    active: dict[tuple[str, bool], list[int]] = {(name, bol): [] for name in spec.conditions for bol in (False, True)}
    for index, rule in enumerate(spec.rules):
        for name in rule.conditions:
            active[name, True].append(index)
            if not rule.pattern.anchored:
                active[name, False].append(index)
    return [Entry(tuple(rules)) for rules in active.values()], {start: index for index, start in enumerate(active)}


def _contenders(accepted: tuple[int, ...], rejecting: set[int]) -> tuple[int, ...]:
    """The earliest rule, and the later ones only as far as ``REJECT`` can lead."""
    return next((accepted[:count] for count, rule in enumerate(accepted, 1) if rule not in rejecting), accepted)
