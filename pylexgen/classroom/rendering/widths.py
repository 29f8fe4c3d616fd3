"""Fits text into columns without cutting a name in two."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from rich.cells import cell_len

# Where a line may end, best first: before =; at a blank outside quotes; after a sign that parts two names; anywhere.
_SIDES = re.compile(r".+?(?: +(?== )|$)")
_WORDS = re.compile(r'(?:"(?:\\.|[^"\\]){1,20}"|[^ ])+ *| +')
_NAMES = re.compile(r"[^,→+|·]+[,→+|·]*|[,→+|·]+")
_CHARACTERS = re.compile(".")
# A column is squeezed in three rounds. In each it keeps its pieces whole, if they are no longer than the limit.
_SQUEEZES = (((_WORDS,), 40), ((_WORDS, _NAMES), 40), ((_WORDS, _NAMES), 24))
_NARROWEST_CUT = 12


def column_widths(rows: Sequence[Sequence[str]], room: int) -> list[int]:
    """The widest columns give way first. The result is wider than ``room`` only if names would have to be cut."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    for cuts, most in _SQUEEZES:
        if sum(widths) <= room:
            break
        floors = [_least_width(column, cuts, most) for column in columns]
        while sum(widths) > room and (loose := [i for i, floor in enumerate(floors) if widths[i] > max(floor, 1)]):
            widths[max(loose, key=widths.__getitem__)] -= 1
    return widths


def wrap(text: str, width: int, is_formula: bool = False) -> list[str]:
    """The lines of a text. In a formula, a word that does not fit makes its line too long."""
    lines = [""]
    for piece in _pieces(text, width, (_SIDES, _WORDS) if is_formula else (_WORDS, _NAMES, _CHARACTERS)):
        if lines[-1].strip() and cell_len(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece if lines[-1] or len(lines) == 1 else piece.lstrip()
    return [line.rstrip() for line in lines]


def _least_width(cells: Sequence[str], cuts: Sequence[re.Pattern[str]], most: int) -> int:
    lengths = (cell_len(piece.rstrip()) for cell in cells for piece in _pieces(cell, 0, cuts))
    return max((length if length <= most else _NARROWEST_CUT for length in lengths), default=0)


def _pieces(text: str, width: int, cuts: Sequence[re.Pattern[str]]) -> Iterator[str]:
    """Cuts only what is wider than ``width``, and at the best kind of place that is enough."""
    if not cuts or cell_len(text.rstrip()) <= width:
        yield text
    else:
        for piece in cuts[0].findall(text):
            yield from _pieces(piece, width, cuts[1:])
