"""Where a piece of code ends, found without parsing it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pylexgen.regex.scanner import C_COMMENT

C_LITERAL = r""""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
_PYTHON_PIECE = re.compile(
    rf"""(?P<string>\"\"\"(?:\\.|[^\\])*?(?:\"\"\"|\\?\Z)|'''(?:\\.|[^\\])*?(?:'''|\\?\Z)
        |"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?)
    |(?P<comment>\#[^\n]*)|(?P<c_comment>{C_COMMENT.pattern})|\\\n|[][(){{}}\n]""",
    re.VERBOSE | re.DOTALL,
)
# As flex reads C: // is no comment, and a quote that is not closed runs to the end of its line.
_C_PIECE = re.compile(rf""""(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|{C_COMMENT.pattern}|[{{}}\n]""", re.DOTALL)
_C_NOISE = re.compile(rf"({C_LITERAL})|{C_COMMENT.pattern}|//[^\n]*", re.DOTALL)
_F_PREFIX = re.compile(r"(?<!\w)(?:[ft]r?|r[ft])\Z", re.IGNORECASE)
_IN_F_TEXT = re.compile(r"""\\[^{}]|\{\{|[{}\n'"]""")
_IN_F_FIELD = re.compile(r"""\#[^\n]*|[][(){}:'"]""")
_ANY_STRING = re.compile("(?P<string>.+)|(?P<comment>)|(?P<c_comment>)", re.DOTALL)
_LONGEST_F_STRING = 20_000


def python_pieces(text: str, start: int = 0) -> Iterator[re.Match[str]]:
    """Each ``string``, ``comment`` and ``c_comment`` of Python, and the brackets and line ends outside them."""
    while piece := _PYTHON_PIECE.search(text, start):
        if piece["string"] and (end := _f_string_end(text, piece.start())):
            piece = _ANY_STRING.match(text, piece.start(), end) or piece
        yield piece
        start = piece.end()


def _f_string_end(text: str, at: int) -> int | None:
    """Since Python 3.12 a field may hold any expression, so the next quote need not end an f-string.

    ``None`` if the quote at this offset opens no f-string, or one that is never closed.
    """
    limit = at + _LONGEST_F_STRING
    stack: list[str] = []  # the quote of each open f-string, the brackets open in its fields, and : for a format

    def opens_f_string(quote_at: int) -> bool:
        nonlocal at
        if is_f := bool(_F_PREFIX.search(text, max(quote_at - 2, 0), quote_at)):
            stack.append(text[quote_at] * (3 if text.startswith(text[quote_at] * 3, quote_at) else 1))
            at = quote_at + len(stack[-1])
        return is_f

    if not opens_f_string(at):
        return None
    while stack:
        top = stack[-1]
        found = (_IN_F_FIELD if top in "([{" else _IN_F_TEXT).search(text, at, limit)
        if not found:
            return None
        sign, at = found[0], found.end()
        if top in "([{":
            if sign in "'\"":
                if not opens_f_string(found.start()):
                    at = next(_PYTHON_PIECE.finditer(text, found.start())).end()
            elif sign in "([{":
                stack.append(sign)
            elif sign in ")]}":
                stack.pop()
            elif sign == ":" and stack[-2] not in "([{":
                stack[-1] = ":"
        elif sign == "{" or (sign == "{{" and top == ":"):
            stack.append("{")
            at = found.start() + 1
        elif top == ":":
            stack[-1:] = [] if sign == "}" else [top]
        elif text.startswith(top, found.start()):
            at = found.start() + len(stack.pop())
        elif sign == "\n" and len(top) == 1:
            return None
    return at


def action_end(text: str, start: int, python: bool) -> int | None:
    """The first newline outside braces, or the end of the text. ``None`` if something stays open."""
    depth = 0
    for piece in python_pieces(text, start) if python else _C_PIECE.finditer(text, start):
        if piece[0] == "\n" and depth <= 0:
            return piece.start()
        if piece[0].startswith("/*") and not piece[0][2:].endswith("*/"):
            return None
        depth += (piece[0] == "{") - (piece[0] == "}")
    return len(text) if depth <= 0 else None


def matching_brace(text: str, opening: int, python: bool) -> int | None:
    """The offset of the ``}`` that closes a ``{``. In C every brace counts, as in flex's ``%top``."""
    depth = 0
    for piece in python_pieces(text, opening) if python else re.compile("[{}]").finditer(text, opening):
        depth += (piece[0] == "{") - (piece[0] == "}")
        if depth == 0:
            return piece.start()
    return None


def python_line_end(text: str, start: int) -> int:
    """The first newline that is not inside a string or a comment."""
    return next((piece.start() for piece in python_pieces(text, start) if piece[0] == "\n"), len(text))


def mask_python(text: str) -> str:
    """The same length of text, with strings as runs of ``"`` and comments as blanks."""

    parts, done = [], 0
    for piece in python_pieces(text):
        if piece.lastgroup:
            parts += [
                text[done : piece.start()],
                '"' * len(piece[0]) if piece["string"] else re.sub(".", " ", piece[0]),
            ]
            done = piece.end()
    return "".join([*parts, text[done:]])


def without_c_comments(text: str) -> str:
    """The same length of C, with blanks in place of its comments."""
    return _C_NOISE.sub(lambda piece: piece[1] or re.sub(".", " ", piece[0]), text)
