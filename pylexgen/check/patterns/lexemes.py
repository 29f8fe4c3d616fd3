"""Finding one's way in the lexemes of a lex pattern."""

from __future__ import annotations

from collections.abc import Sequence

from pylexgen.parsing import Lexeme
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Concat, Expr, Symbol, distinct_nodes

DEPTH = {"OPEN": 1, "ENTER": 1, "CLOSE": -1, "LEAVE": -1}
"""``ENTER`` and ``LEAVE`` stand around the text of a definition."""
EOF = "<<EOF>>"

_NEARBY = 20
_BLANKS = CharSet.of(" \t\r\n")
_IN_NAMES = CharSet.of("aA_")
_FOREIGN_ANCHORS = {r"\A": r"\A", r"\B": r"\B", r"\Z": r"\Z", r"\z": r"\Z"}


def kind_at(lexemes: Sequence[Lexeme], index: int) -> str:
    """Beyond either end, ``""``."""
    return lexemes[index].kind if 0 <= index < len(lexemes) else ""


def text_at(lexemes: Sequence[Lexeme], index: int) -> str:
    return lexemes[index].span.text if 0 <= index < len(lexemes) else ""


def edge_of_group(lexemes: Sequence[Lexeme], index: int, step: int) -> int:
    """Going left (-1) or right (1) from a lexeme: the bracket around it, or the index beyond the pattern."""
    depth = 0
    while depth >= 0 and kind_at(lexemes, index := index + step):
        depth += step * DEPTH.get(lexemes[index].kind, 0)
    return index


def operand_start(lexemes: Sequence[Lexeme], repeat: int) -> int:
    """The first lexeme of what a repeat repeats."""
    is_group = DEPTH.get(kind_at(lexemes, repeat - 1), 0) < 0
    return edge_of_group(lexemes, repeat - 1, -1) if is_group else repeat - 1


def characters_in(lexemes: Sequence[Lexeme]) -> CharSet:
    trees = [lexeme.value for lexeme in lexemes if lexeme.kind == "ATOM"]
    return CharSet.union(node.chars for tree in trees for node in distinct_nodes(tree) if isinstance(node, Symbol))


def literal_text(tree: Expr) -> str | None:
    """The text of a letter or a string. Of a letter in either case, one case."""
    parts = tree.items if isinstance(tree, Concat) else [tree]
    sets = [part.chars for part in parts if isinstance(part, Symbol)]
    if len(sets) < len(parts) or any(len(s) != 1 and not _is_one_letter(s) for s in sets):
        return None
    return "".join(chr(chars.lowest) for chars in sets)


def _is_one_letter(chars: CharSet) -> bool:
    return len(chars) <= 3 and len({chr(code).casefold() for code in chars}) == 1


def meant_as_anchors(lexemes: Sequence[Lexeme]) -> dict[range, str]:
    """The lexemes that lex takes as text, but that were plainly meant as anchors, each with its spelling in ``re``."""
    found = {}
    for index, lexeme in enumerate(lexemes):
        text, here = lexeme.span.text, range(index, index + 1)
        if lexeme.kind != "ATOM":
            continue
        if text in _FOREIGN_ANCHORS:
            found[here] = _FOREIGN_ANCHORS[text]
        elif text == r"\b" and not _is_whole_alternative(lexemes, index):
            found[here] = text
        elif text in ("^", "$") and _is_at_its_edge(lexemes, index):
            found[here] = "$" if text == "$" else "(?m:^)"
        elif text == "<" and lexeme.span.source.text.startswith(EOF, lexeme.span.start):
            found[range(index, index + len(EOF))] = r"\Z"
    return found


def _is_whole_alternative(lexemes: Sequence[Lexeme], index: int) -> bool:
    return _begins_alternative(lexemes, index) and _ends_alternative(lexemes, index)


def _begins_alternative(lexemes: Sequence[Lexeme], index: int) -> bool:
    return kind_at(lexemes, index - 1) in ("", "BAR", "OPEN", "ENTER")


def _ends_alternative(lexemes: Sequence[Lexeme], index: int) -> bool:
    return kind_at(lexemes, index + 1) in ("", "BAR", "CLOSE", "LEAVE")


def _is_at_its_edge(lexemes: Sequence[Lexeme], index: int) -> bool:
    """As in ``(\\n|$)`` and ``a|^b``. But ``({letter}|$)`` is part of a name, and ``(=|^|^=)`` lists operators."""
    is_dollar = lexemes[index].span.text == "$"
    if not _is_whole_alternative(lexemes, index):
        if is_dollar:
            return _ends_alternative(lexemes, index) and text_at(lexemes, index - 1) != "$"
        return _begins_alternative(lexemes, index) and text_at(lexemes, index + 1) not in ("=", "^")
    lexemes, index = lexemes[max(index - _NEARBY, 0) : index + _NEARBY], min(index, _NEARBY)
    start, end = edge_of_group(lexemes, index, -1), edge_of_group(lexemes, index, 1)
    others = characters_in(lexemes[start + 1 : end])
    is_outermost = index == (end - 1 if is_dollar else start + 1)
    is_pair = sum(lexeme.kind == "BAR" for lexeme in lexemes[start + 1 : end]) == 1
    return bool(others & _BLANKS) or (is_outermost and is_pair and not others & _IN_NAMES)
