"""What a rule's pattern tells of the text that its action sees."""

from __future__ import annotations

import string

from pylexgen.compare.actions.values import TEXT, UNKNOWN
from pylexgen.compare.actions.walk import Match
from pylexgen.regex.charset import ASCII
from pylexgen.regex.tree import Expr, Repeat, Symbol, Union, fold, written_children
from pylexgen.spec.model import PatternRule, Rule, Spec

_MOST_WORDS = 64
_MOST_NODES = 2_000


def match_of(spec: Spec, rule: Rule) -> Match:
    if not isinstance(rule, PatternRule):
        return Match(UNKNOWN if spec.dialect.bytes else "", rule.conditions, at_end=True)
    head = rule.pattern.head
    if spec.dialect.bytes or (rule.pattern.context and head.shortest == 0):
        return Match(UNKNOWN, rule.conditions)
    if "yymore" in spec.words:  # the text may start with that of other rules
        return Match(TEXT, rule.conditions)
    is_ascii = head.nodes <= _MOST_NODES and fold(head, _is_ascii, written_children)
    is_plain = not (rule.pattern.context or rule.pattern.whole.guarded or any(r.pattern.anchored for r in spec.rules))
    return Match(TEXT, rule.conditions, is_ascii, head.longest == 1, may_lose=head.shortest if is_plain else -1)


def words_of(spec: Spec, rule: Rule) -> tuple[list[str], bool]:
    """Texts that are worth trying one by one, and whether the action can see no other."""
    if not isinstance(rule, PatternRule) or match_of(spec, rule).text != TEXT or "yymore" in spec.words:
        return [], False
    head = rule.pattern.head
    words = fold(head, _words) if head.nodes <= _MOST_NODES else None
    if words is not None:
        return sorted(words - {""}), True
    return (list(string.punctuation) if head.shortest == 1 else []), False


def _is_ascii(node: Expr, parts: list[bool]) -> bool:
    return not node.chars - ASCII if isinstance(node, Symbol) else all(parts)


def _words(node: Expr, parts: list[set[str] | None]) -> set[str] | None:
    """``None`` when there are too many. Assertions are passed over, so a word may be listed that cannot match."""
    if isinstance(node, Symbol):
        return set(map(chr, node.chars)) if len(node.chars) <= _MOST_WORDS else None
    known = [part for part in parts if part is not None]
    if len(known) < len(parts) or node.longest is None:
        return None
    words = set().union(*known) if isinstance(node, Union) else {""}
    for index, part in enumerate(() if isinstance(node, Union) else known):
        is_optional = isinstance(node, Repeat) and index >= node.low
        words = {word + more for word in words for more in part} | (words if is_optional else set())
        if len(words) > _MOST_WORDS:
            return None
    return words if len(words) <= _MOST_WORDS else None
