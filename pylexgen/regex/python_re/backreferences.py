"""Backreferences to a group with few possible texts, such as a quote. The rest are refused.

``(["']).*?\\1`` is written out as ``".*?"|'.*?'``, with the texts in the order that the group prefers.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

from pylexgen.diagnostics import Span, SpecError, fault
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import (
    Assertion,
    Concat,
    Expr,
    Group,
    Lookahead,
    Repeat,
    Symbol,
    Union,
    concat,
    distinct_nodes,
    fold,
    union,
)

MOST_TEXTS = 16
_MOST_GROUP_NODES = 200
_MOST_NODES = 20_000

_Text = tuple[str, Expr]
"""A text that a group can match, and the group narrowed to that text."""


@dataclass(eq=False, slots=True)
class Capture(Concat):
    """A group that something refers to."""

    number: int


@dataclass(eq=False, slots=True)
class Reference(Assertion):
    """Stands in for a backreference until it is written out. Its length is not known."""

    number: int
    span: Span
    caseless: bool

    def __post_init__(self) -> None:
        Assertion.__post_init__(self)
        self.longest = None


def write_out(items: Sequence[Expr]) -> Sequence[Expr]:
    """A sequence, without the references to those groups that stand directly in it."""
    for index in reversed(range(len(items))):
        capture = items[index]
        if isinstance(capture, Capture) and capture.nodes <= _MOST_GROUP_NODES and (texts := fold(capture, _texts)):
            rest = Concat(tuple(items[index + 1 :]))
            nodes = distinct_nodes(rest)
            if len(nodes) * len(texts) <= _MOST_NODES:
                cases = [Concat((group, _substitute(nodes, capture.number, text))) for text, group in texts]
                items = [*items[:index], union(cases)]
    return items


def refuse_references(tree: Expr) -> None:
    for node in distinct_nodes(tree) if tree.guarded else ():
        if isinstance(node, Reference):
            raise _refusal(node)


def _refusal(reference: Reference) -> SpecError:
    message = f"{reference.text} is a backreference, and a DFA cannot remember the text of this group"
    advice = (
        f"one is taken only if its group always takes part and has at most {MOST_TEXTS} possible texts; write an "
        "alternative for each case, or match the opener and call yyextend(closer) in the action"
    )
    return fault(reference.span, message, advice, "unsupported")


def _texts(node: Expr, parts: list[list[_Text] | None]) -> list[_Text] | None:
    """All that a node can match, in order of preference, or ``None`` if that is too much."""
    known = [part for part in parts if part is not None]
    if len(known) < len(parts) or isinstance(node, Reference):
        return None
    if isinstance(node, Symbol):
        texts: list[_Text] = [(char, _spell(char)) for char in map(chr, islice(node.chars, MOST_TEXTS + 1))]
    elif isinstance(node, Assertion):
        texts = [("", node)]
    elif isinstance(node, Union):
        texts = [text for part in known for text in part]
    elif isinstance(node, Repeat):
        if node.high is None or node.item.shortest == 0:
            return None
        texts = [("", Concat(()))]
        for part in known[node.low :]:
            more = _sequences([part, texts])
            texts = [("", Concat(())), *more] if node.lazy else [*more, ("", Concat(()))]
        texts = _sequences([*known[: node.low], texts])
    else:
        texts = _sequences(known)
    if isinstance(node, Group):
        texts = [(text, Group((tree,), node.name)) for text, tree in texts]
    return texts if len(texts) <= MOST_TEXTS else None


def _sequences(parts: list[list[_Text]]) -> list[_Text]:
    choices = islice(product(*parts), MOST_TEXTS + 1)
    return [("".join(text for text, _ in choice), concat([tree for _, tree in choice])) for choice in choices]


def _spell(text: str) -> Expr:
    return concat([Symbol(CharSet.of(char)) for char in text])


def _substitute(nodes: Sequence[Expr], number: int, text: str) -> Expr:
    """A copy of a tree, given as its distinct nodes, with a text in place of the references to one group."""
    copies: dict[Expr, Expr] = {}
    for node in nodes:
        if isinstance(node, Reference) and node.number == number:
            if node.caseless and text.lower() != text.upper():
                raise _refusal(node)
            copies[node] = _spell(text)
        elif isinstance(node, Symbol) or not node.guarded:
            copies[node] = node
        elif isinstance(node, Lookahead):
            copies[node] = replace(node, body=copies[node.body])
        elif isinstance(node, Repeat):
            copies[node] = replace(node, item=copies[node.item] if node.copies else Concat(()))
        else:
            copies[node] = replace(node, items=tuple(copies[item] for item in node.items))
    return copies[nodes[-1]]
