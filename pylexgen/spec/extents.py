"""Where a piece of code ends, found without parsing it."""

from __future__ import annotations

import re

from pylexgen.regex.scanner import C_COMMENT

C_LITERAL = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
PYTHON_PIECE = re.compile(
    rf"""(?P<string>\"\"\"(?:\\.|[^\\])*?(?:\"\"\"|\\?\Z)|'''(?:\\.|[^\\])*?(?:'''|\\?\Z)
        |"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?)
    |(?P<comment>\#[^\n]*)|(?P<c_comment>{C_COMMENT.pattern})|\\\n|[][(){{}}\n]""",
    re.VERBOSE | re.DOTALL,
)
# As flex reads C: // is no comment, and a quote that is not closed runs to the end of its line.
_C_PIECE = re.compile(rf""""(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|{C_COMMENT.pattern}|[{{}}\n]""", re.DOTALL)
_C_NOISE = re.compile(rf"({C_LITERAL})|{C_COMMENT.pattern}|//[^\n]*", re.DOTALL)


def action_end(text: str, start: int, python: bool) -> int | None:
    """The first newline outside braces, or the end of the text. ``None`` if something stays open."""
    depth = 0
    for piece in (PYTHON_PIECE if python else _C_PIECE).finditer(text, start):
        if piece[0] == "\n" and depth <= 0:
            return piece.start()
        if piece[0].startswith("/*") and not piece[0][2:].endswith("*/"):
            return None
        depth += (piece[0] == "{") - (piece[0] == "}")
    return len(text) if depth <= 0 else None


def matching_brace(text: str, opening: int, python: bool) -> int | None:
    """The offset of the ``}`` that closes a ``{``. In C every brace counts, as in flex's ``%top``."""
    depth = 0
    for piece in (PYTHON_PIECE if python else re.compile("[{}]")).finditer(text, opening):
        depth += (piece[0] == "{") - (piece[0] == "}")
        if depth == 0:
            return piece.start()
    return None


def python_line_end(text: str, start: int) -> int:
    """The first newline that is not inside a string or a comment."""
    return next((piece.start() for piece in PYTHON_PIECE.finditer(text, start) if piece[0] == "\n"), len(text))


def mask_python(text: str) -> str:
    """The same length of text, with strings as runs of ``"`` and comments as blanks."""

    def cover(piece: re.Match[str]) -> str:
        if piece["string"]:
            return '"' * len(piece[0])
        return re.sub(".", " ", piece[0]) if piece["comment"] or piece["c_comment"] else piece[0]

    return PYTHON_PIECE.sub(cover, text)


def without_c_comments(text: str) -> str:
    """The same length of C, with blanks in place of its comments."""
    return _C_NOISE.sub(lambda piece: piece[1] or re.sub(".", " ", piece[0]), text)
