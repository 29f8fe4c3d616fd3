"""C text as tokens that remember where they were written. A name loses its ``std::``."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pylexgen.diagnostics import Span

_TOKEN = re.compile(
    r"""(?P<comment>/\*.*?(?:\*/|\Z)|//[^\n]*)
    |(?P<directive>^[ \t]*\#(?:\\\n|"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/|[^\n])*)
    |(?P<string>"(?:\\.|[^"\\\n])*")
    |(?P<char>'(?:\\.|[^'\\\n])+')
    |(?:std\s*::\s*)?(?P<name>[A-Za-z_][A-Za-z0-9_]*)
    |(?P<number>\.?[0-9](?:[eEpP][-+]|[A-Za-z0-9_.])*)
    |(?P<blank>\\\n|[ \t\f\v]+|\n)
    |(?P<mark>\.\.\.|<<=|>>=|\+\+|--|->|<<|>>|&&|\|\||::|\#\#|[-+*/%&|^<>=!]=|.)""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Untranslatable(Exception):
    """A piece of C has no Python that is sure to mean the same. ``str()`` says why."""


@dataclass(frozen=True, slots=True)
class Token:
    kind: str
    text: str
    start: int
    end: int
    expanded: bool = False
    """It comes from a macro, and has the place of that macro's use."""


Tokens = Sequence[Token]


def tokenize(text: str, start: int = 0, end: int | None = None) -> Iterator[Token]:
    for piece in _TOKEN.finditer(text[start:end]):
        if piece.lastgroup and piece.lastgroup != "blank":
            yield Token(piece.lastgroup, piece[piece.lastgroup], start + piece.start(), start + piece.end())


def supplied(text: str, place: Span | Token) -> list[Token]:
    """C that the file only implies, as if a macro at this place had given it."""
    return [Token(token.kind, token.text, place.start, place.end, expanded=True) for token in tokenize(text)]


def joined(tokens: Tokens) -> str:
    """The tokens with one blank between them, for a regular expression to search."""
    return " ".join(texts(tokens))


def texts(tokens: Tokens) -> list[str]:
    return [token.text for token in tokens]


def names_in(tokens: Tokens) -> set[str]:
    return {token.text for token in tokens if token.kind == "name"}


def closing(tokens: Tokens, opening: int) -> int:
    """The index of the bracket that closes the one at ``opening``."""
    depth = 0
    for index in range(opening, len(tokens)):
        depth += _DEPTH.get(tokens[index].text, 0)
        if depth <= 0:
            return index
    raise Untranslatable("its brackets do not match")


def split(tokens: Tokens, separator: str) -> list[list[Token]]:
    """The runs between the separators that are outside all brackets."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += _DEPTH.get(token.text, 0)
        if token.text == separator and depth == 0:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def spell(tokens: Tokens) -> str:
    """The tokens on one line, spaced as a person would."""
    pieces = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        tight = (
            before is None
            or before.text in ("(", "[", ".", "->", "!", "::")
            or token.text in (")", "]", ",", ";", ".", "->", "::")
            or (token.text in ("(", "[", "++", "--") and before.kind == "name" and before.text not in ("if", "while"))
        )
        pieces.append(token.text if tight else " " + token.text)
    return "".join(pieces)
