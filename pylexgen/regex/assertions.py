"""Lowers assertions to nodes of the tree, or refuses those that a DFA cannot follow exactly."""

from __future__ import annotations

from pylexgen.diagnostics import Span, fault
from pylexgen.regex.charset import CharSet
from pylexgen.regex.guard import AT_EDGE, AT_LAST_NEWLINE, LINE_START, Guard, ahead, beside
from pylexgen.regex.tree import (
    Boundary,
    Concat,
    Expr,
    Group,
    Lookahead,
    Repeat,
    Symbol,
    Union,
    distinct_nodes,
)

OPENINGS = ("(?=", "(?!", "(?<=", "(?<!")
_MOST_NESTED_LOOKAHEADS = 100


def anchor(text: str, multiline: bool, word: CharSet) -> Boundary:
    """One of ``re``'s ``^ $ \\A \\Z \\b \\B``. The last two need the characters of a word."""
    if text in (r"\b", r"\B"):
        guards = tuple(
            Guard(
                beside(word, behind=True, negated=not after_word).before,
                beside(word, behind=False, negated=after_word == (text == r"\b")).after,
            )
            for after_word in (True, False)
        )
    elif text in ("^", r"\A"):
        guards = (Guard(before=LINE_START if multiline and text == "^" else AT_EDGE),)
    elif text == "$":
        guards = (Guard(after=ahead(LINE_START) if multiline else AT_EDGE | AT_LAST_NEWLINE),)
    else:
        guards = (Guard(after=AT_EDGE),)
    return Boundary((), text, guards)


def lex_lookaround(span: Span, body: Expr) -> Expr:
    """``(?=c)`` and its kin in a lex pattern, where the body is one character."""
    if _one_character(body) is not None:
        return _lookaround(span, body)
    if span.text.startswith("(?<"):
        problem, advice = "lookbehind", "enter a start condition in the rule that matches the text before"
    else:
        problem, advice = "lookahead", 'add %option re and write the pattern as a raw string, r"...", which allows it'
    _refuse_groups(span, distinct_nodes(body))
    raise fault(span, f"{problem} in a lex pattern must be exactly one character wide", advice, "unsupported")


def re_lookaround(span: Span, body: Expr) -> Expr:
    """The same in a pattern of ``re``, where a lookahead may have any width."""
    if span.text.startswith("(?<") and body.longest != 0 and _one_character(body) is None:
        advice = "enter a start condition in the rule that matches the text before, or make that text part of the match"
        if body.longest == 1 and body.shortest == 0:
            advice = r"write one assertion for each alternative, such as (?:^|(?<=\s))"
        raise fault(span, "a lookbehind can test only the one character before it", advice, "unsupported")
    return _lookaround(span, body)


def atomic(span: Span, body: Expr) -> Expr:
    """An atomic group or a possessive repeat, where never giving back can be said with a lookahead."""
    if body.fixed_length is not None:
        return body
    if isinstance(body, Repeat) and not body.lazy and body.item.fixed_length:
        item = body.item
        if not any(isinstance(node, Group) for node in distinct_nodes(item)):
            no_more = _assertion(span, item, behind=False, negated=True)
            if body.high is None:
                return Concat((body, no_more))
            return Union((Repeat(item, body.high, body.high), Concat((Repeat(item, body.low, body.high - 1), no_more))))
    kind = "an atomic group" if span.text.startswith("(") else "a possessive repeat"
    message = f"this is {kind}, which is taken only for a repeat of something that has one length"
    advice = "if it is there for speed, write the plain form: a DFA never backtracks; else add a (?!...) after it"
    raise fault(span, message, advice, "unsupported")


def _lookaround(span: Span, body: Expr) -> Expr:
    behind = span.text.startswith("(?<")
    return _assertion(span, body, behind, negated=span.text[2 + behind] == "!")


def _assertion(span: Span, body: Expr, behind: bool, negated: bool) -> Expr:
    """What is not one character is a lookahead: to a body with no width, the direction makes no difference."""
    if (chars := _one_character(body)) is not None:
        return Boundary((), span.one_line, (beside(chars, behind=behind, negated=negated),))
    nodes = distinct_nodes(body)
    _refuse_groups(span, nodes)
    if sum(isinstance(node, Lookahead) for node in nodes) > _MOST_NESTED_LOOKAHEADS:
        message = f"this lookahead holds more than {_MOST_NESTED_LOOKAHEADS} others"
        raise fault(span, message, "match more loosely and check in the action", "too-large")
    return Lookahead((), span.one_line, body, negated)


def _refuse_groups(span: Span, nodes: list[Expr]) -> None:
    if any(isinstance(node, Group) for node in nodes):
        advice = "write (...) for the group, or make its text part of the match and give it back with yyless"
        raise fault(span, "a named group cannot stand inside an assertion", advice, "unsupported")


def _one_character(body: Expr) -> CharSet | None:
    """The characters of an expression that only chooses among single ones."""
    if body.fixed_length != 1 or body.guarded:
        return None
    nodes = distinct_nodes(body)
    if any(isinstance(node, Group) for node in nodes):
        return None
    return CharSet.union(node.chars for node in nodes if isinstance(node, Symbol))
