"""The programs from which ``runtime/groups.py`` finds groups. That module describes their form."""

from __future__ import annotations

from pylexgen.automata.glushkov import Glushkov, glushkov
from pylexgen.automata.links import EXIT, Link
from pylexgen.limits import TooLarge
from pylexgen.pipeline import Build
from pylexgen.regex.charset import CharSet
from pylexgen.regex.guard import ahead
from pylexgen.regex.tree import Concat, Group
from pylexgen.spec.model import PatternRule, Spec

HEAD = ""
"""The name of the group that is the token itself, without its trailing context or lookahead."""


def group_programs(build: Build) -> dict[int, object]:
    """By index, for each rule whose action may ask for a group, or whose head only a program can find."""
    spec = build.spec
    return {
        index: group_program(spec, rule)
        for index, rule in enumerate(spec.rules)
        if (rule.pattern.groups and spec.may_use(rule, "yygroup")) or needs_head_group(build, index)
    }


def needs_head_group(build: Build, index: int) -> bool:
    """Whether a rule is accepted past the end of its token, and no fixed length or splitter says how far."""
    pattern = build.spec.rules[index].pattern
    if pattern.head.fixed_length is not None:
        return False
    if index in build.lookaheads:
        return build.lookaheads[index].length is None
    return pattern.context is not None and pattern.context.fixed_length is None and index not in build.splitters


def marked_nfa(spec: Spec, rule: PatternRule) -> Glushkov:
    """The rule's own automaton, with its head as a group. Raises ``SpecError`` if it grows past a limit."""
    whole = Concat((Group((rule.pattern.head,), HEAD), rule.pattern.context or Concat(())))
    try:
        return glushkov([whole], spec.options.limits, {0}, spec.dialect.universe)
    except TooLarge as error:
        raise error.at(rule.span) from None


def group_program(spec: Spec, rule: PatternRule) -> object:
    pattern, nfa = rule.pattern, marked_nfa(spec, rule)
    names = (HEAD, *pattern.groups)
    sets: dict[CharSet, int] = {}

    def encode(link: Link) -> tuple[int, int, int, tuple[int, ...]]:
        after = link.guard.after if link.target == EXIT else link.guard.after & ahead(nfa.letters[link.target])
        marks = tuple(sorted(2 * names.index(mark.name) + mark.closes for mark in link.marks))
        return link.target, sets.setdefault(link.guard.before, len(sets)), sets.setdefault(after, len(sets)), marks

    states = [nfa.first_links[0], *(nfa.links[position] for position in range(1, len(nfa.letters)))]
    links = tuple(tuple(map(encode, links)) for links in states)
    changes = tuple(tuple(code for low, high in chars.ranges for code in (low, high + 1)) for chars in sets)
    return names, 1 + pattern.head.positions if pattern.context else len(links), changes, links
