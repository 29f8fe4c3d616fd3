"""The rules and the automaton in words, for the comments of a generated module."""

from __future__ import annotations

from collections.abc import Iterator

from pylexgen.automata.dfa import DEAD
from pylexgen.emit.literals import WIDTH, comment, literal
from pylexgen.emit.needs import Needs
from pylexgen.regex.show import show_set
from pylexgen.spec.model import PatternRule, Rule, Spec

_MOST_LISTED_STATES = 40
_MOST_RANGES = 8


def describe(spec: Spec, rule: Rule) -> str:
    """A rule's pattern with its start conditions, as a rule file could have it."""
    inclusive = tuple(name for name, condition in spec.conditions.items() if not condition.exclusive)
    prefix = "" if rule.conditions == inclusive else f"<{','.join(rule.conditions)}>"
    if len(rule.conditions) == len(spec.conditions) > len(inclusive):
        prefix = "<*>"
    return prefix + rule.span.one_line


def list_definitions(spec: Spec) -> list[str]:
    """In the short form, only the building blocks: the other names are shown as rules."""
    is_short = bool(spec.rules) and spec.rules[0].name is not None
    shown = [each for each in spec.definitions if each.used and (each.name.text.startswith("_") or not is_short)]
    return [line for each in shown for line in comment(f"{each.name.text}  {each.body.text}", WIDTH - 4)]


def rule_lines(needs: Needs) -> Iterator[str]:
    """The items of a tuple of types, each with its rule in a comment."""
    entries = [('"ERROR"', "0  any other character")]
    for number, rule in needs.rules.items():
        effect = rule.action.effect
        token = None if number in needs.code_rules else "" if rule.action.code else effect and effect.token
        name = rule.name if isinstance(rule, PatternRule) and rule.name != token else None
        entries.append((literal(token), f"{number}  {f'{name}  ' if name else ''}{describe(needs.spec, rule)}"))
    width = min(max(len(kind) for kind, _ in entries) + 1, 24)
    for kind, text in entries:
        for line in comment(text, WIDTH - 12 - max(width, len(kind) + 1)):
            yield f"{kind + ',' if kind else '':{width}}  # {line}"
            kind = ""


def list_states(needs: Needs) -> Iterator[str]:
    """The size of the automaton and, if it is small, each state with its transitions."""
    automaton, rules = needs.automaton, needs.spec.rules
    size = len(automaton.moves) - 1
    yield f"The DFA has {size} states and {len(automaton.alphabet.classes)} character classes."
    if size > _MOST_LISTED_STATES:
        return
    yield from ("", "  state  accepts         goes on")
    for state, (at_end, *row) in list(enumerate(automaton.moves))[1:]:
        accepts = ""
        for lateness, index in automaton.verdicts[state][:1]:
            effect = rules[index].action.effect if index < len(rules) else None
            accepts = f"{index + 1} {(effect and effect.token) or ''}" if index < len(rules) else "part of a rule"
            accepts = accepts.strip() + f" (-{lateness})" * bool(lateness)
        edges = [f"<<EOF>> -> {at_end}"] * (at_end != DEAD)
        for target in dict.fromkeys(filter(None, row)):
            chars = automaton.alphabet.characters(index for index, each in enumerate(row) if each == target)
            edges.append(
                f"{show_set(chars, needs.spec.dialect.universe, _MOST_RANGES).replace('…', '...')} -> {target}"
            )
        heading = f"  {state:5}  {comment(accepts + ' ', WIDTH)[0][:24]:14}"
        for line in [line for edge in edges for line in comment(edge, WIDTH - 42)] or [""]:
            yield f"{heading}  {line}".rstrip()
            heading = " " * len(heading)
    yield ""
