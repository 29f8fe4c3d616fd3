"""Cuts tokens into statements and file-level items. What is inside each is left to pycparser."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from pylexgen.port.reading.tokens import Tokens, Untranslatable, closing, texts

_DEEPEST = 60
_STATEMENT_WORDS = frozenset(["if", "else", "while", "for", "do", "switch", "case", "return", "break", "continue"])


@dataclass(frozen=True, eq=False)
class Statement:
    kind: str
    """``simple``, ``block``, ``label``, ``broken``, or the keyword that it starts with."""
    tokens: Tokens
    head: Tokens = ()
    """Its expression, or what is in its parentheses."""
    parts: tuple[Statement, ...] = ()

    def jumps(self, word: str) -> bool:
        """Whether a ``break`` or a ``continue`` leaves this statement."""
        if self.kind in ("while", "for", "do") or (self.kind, word) == ("switch", "break"):
            return False
        return any(part.jumps(word) for part in self.parts) if self.parts else word in texts(self.tokens)

    def nested(self) -> list[Statement]:
        """This statement and all those inside it."""
        return [self, *(inner for part in self.parts for inner in part.nested())]


@dataclass(frozen=True, eq=False)
class Item:
    """A declaration or a function, outside all functions."""

    tokens: Tokens
    head: Tokens
    body: Tokens | None = None
    is_hook: bool = False
    """It is made from a macro that flex calls."""

    @property
    def name(self) -> str:
        """The name of a function."""
        words = texts(self.head)
        return words[max(words.index("(") - 1, 0)]


def statements(tokens: Tokens) -> Iterator[Statement]:
    """Every token is in exactly one: from the first fault on, the rest is one ``broken`` statement."""
    at = 0
    while at < len(tokens):
        try:
            found = _statement(tokens, at, 0)
        except Untranslatable:
            found = Statement("broken", tokens[at:])
        yield found
        at += len(found.tokens)


def _statement(tokens: Tokens, start: int, depth: int) -> Statement:
    if start >= len(tokens) or depth > _DEEPEST:
        raise Untranslatable
    word, at = tokens[start].text, start + 1
    head: Tokens = ()
    parts: list[Statement] = []

    def sees(text: str) -> bool:
        return at < len(tokens) and tokens[at].text == text

    def part() -> None:
        nonlocal at
        parts.append(_statement(tokens, at, depth + 1))
        at += len(parts[-1].tokens)
        if word != "{" and parts[-1].kind in ("label", "case", "default"):
            raise Untranslatable

    def parenthesized() -> Tokens:
        nonlocal at
        if not sees("("):
            raise Untranslatable
        opening, at = at, closing(tokens, at) + 1
        return tokens[opening + 1 : at - 1]

    if word == "{":
        while not sees("}"):
            part()
        word, at = "block", at + 1
    elif word == "(" and sees("{"):  # GNU's ({ ... }), as a whole statement
        part()
        word, at = "block", at + 1
        at += sees(";")
    elif word in ("if", "while", "for", "switch"):
        head = parenthesized()
        part()
        if word == "if" and sees("else"):
            at += 1
            part()
    elif word == "do":
        part()
        if not sees("while"):
            raise Untranslatable
        at += 1
        head = parenthesized()
        at += sees(";")
    elif word == "case" or (tokens[start].kind == "name" and sees(":")):
        while at < len(tokens) and not sees(":"):
            at += 1
        head, at = tokens[start + 1 : at], at + 1
        word = word if word in ("case", "default") else "label"
    elif word in ("else", "}"):
        raise Untranslatable
    else:
        end = _simple_end(tokens, start)
        word = word if word in ("return", "break", "continue") else "simple"
        head, at = tokens[start + (word != "simple") : end], end
        at += sees(";")
    return Statement(word, tokens[start:at], head, tuple(parts))


def _simple_end(tokens: Tokens, start: int) -> int:
    """A macro from a header may bring its own semicolon, so a brace or a keyword ends a statement too."""
    at = start
    while at < len(tokens) and tokens[at].text not in (";", "}"):
        if at > start and tokens[at].text in _STATEMENT_WORDS:
            break
        at = closing(tokens, at) + 1 if tokens[at].text in ("(", "[", "{") else at + 1
    return at


def items(tokens: Tokens) -> Iterator[Item]:
    start = at = 0
    while at < len(tokens):
        word = tokens[at].text
        try:
            end = closing(tokens, at) if word in ("(", "[", "{") else at
        except Untranslatable:
            break
        if word == ";":
            yield Item(tokens[start : at + 1], tokens[start:at])
            start = at + 1
        elif word == "{" and "(" in (before := texts(tokens[start:at])) and "=" not in before:
            yield Item(tokens[start : end + 1], tokens[start:at], tokens[at : end + 1])
            start = end + 1
        elif word == "{" and texts(tokens[start:at]) == ["extern", '"C"']:
            yield from items(tokens[at + 1 : end])
            start = end + 1
        elif word == "(" and (brace := _old_style_body(tokens, at, end)):
            end = brace - 1
        at = end + 1
    if start < len(tokens):
        yield Item(tokens[start:], tokens[start:])


def _old_style_body(tokens: Tokens, opening: int, end: int) -> int:
    """For ``f(a, b) int a, b; {``, the index of the brace; otherwise 0."""
    inside = tokens[opening + 1 : end]
    if not inside or any(token.kind != "name" for token in inside[::2]) or set(texts(inside[1::2])) - {","}:
        return 0
    after = texts(tokens[end + 1 : end + 100])
    if "{" not in after or after[0] in (";", "{"):
        return 0
    brace = after.index("{")
    return end + 1 + brace if after[brace - 1] == ";" else 0
