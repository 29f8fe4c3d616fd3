"""Lays out steps as a LaTeX document, for a handout."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pylexgen.classroom.rendering.blocks import Block, Figure, Formulas, Section, Table
from pylexgen.classroom.rendering.picture import PICTURE_SUFFIXES, Picture
from pylexgen.classroom.rendering.templates import asset
from pylexgen.classroom.rendering.tex import formula, prose
from pylexgen.classroom.rendering.tikz import tikz
from pylexgen.classroom.rendering.widths import column_widths
from pylexgen.classroom.theory.choices import choose_suffix
from pylexgen.files import StrPath, write_atomically

# The characters of the small typewriter font that fit on a line, and those that a gap between columns takes.
_LINE, _GAP = 96, 2
_MOST_LINES_KEPT_TOGETHER = 16


def as_latex(title: str, steps: Iterable[Section], textbook: bool) -> str:
    """A whole document. ``textbook`` sets formulas as mathematics; lex's syntax needs a typewriter font."""
    font = r"\rmfamily" if textbook else r"\ttfamily"
    parts = [asset("preamble.tex.jinja") + rf"\newcommand{{\formulafont}}{{{font}}}", r"\begin{document}"]
    parts.append(rf"{{\Large\formulafont {formula(title, textbook)}\par}}")
    for step in steps:
        parts += [rf"\section*{{{prose(step.title)}}}"] * bool(step.title)
        parts += ("\n".join(_lines(block, textbook)) for block in step.blocks)
    return "\n\n".join([*parts, "\\end{document}\n"])


def save_picture(picture: Picture, path: StrPath, textbook: bool, spare: StrPath | None = None) -> None:
    """The suffix chooses the format: one of Graphviz's, or a document that holds only this picture."""
    if choose_suffix(path, (*PICTURE_SUFFIXES, ".tex")) == ".tex":
        write_atomically(path, as_latex("", [Section("", [Figure(lambda: picture, "")])], textbook), spare=spare)
    else:
        picture.save(path, spare)


def _lines(block: Block, textbook: bool) -> Iterator[str]:
    if isinstance(block, str):
        yield prose(block)
    elif isinstance(block, Formulas):
        yield r"\begin{formulas}" + r"\ttfamily" * block.is_outline
        yield from (rf"\item\leavevmode {formula(line, textbook and not block.is_outline)}" for line in block.lines)
        yield from [r"\item"] * (not block.lines)
        yield r"\end{formulas}"
    elif isinstance(block, Table):
        yield from _table(block, textbook)
    else:
        yield from _figure(block, textbook)


def _table(block: Table, textbook: bool) -> Iterator[str]:
    cells = [block.headers, *block.rows]
    widths = column_widths(cells, _LINE - _GAP * len(block.headers))
    natural = [max(map(len, column)) for column in zip(*cells, strict=True)]
    total = max(_LINE, sum(widths) + _GAP * len(widths))
    columns = (
        "l" if width >= full else f"W{{{width / total:.3f}}}" for width, full in zip(widths, natural, strict=True)
    )
    header, *rows = (" & ".join(formula(cell, textbook) for cell in row) + r" \\" for row in cells)
    height = sum(1 + max(len(cell) // (width + 1) for cell, width in zip(row, widths, strict=True)) for row in cells)
    environment = "steptable" if height <= _MOST_LINES_KEPT_TOGETHER else "longsteptable"
    yield from [
        rf"\begin{{{environment}}}{{{''.join(columns)}}}",
        header + r" \hline",
        *rows,
        rf"\end{{{environment}}}",
    ]
    if block.omission:
        yield prose(block.omission)


def _figure(block: Figure, textbook: bool) -> Iterator[str]:
    picture = block.picture()
    if picture.omission and block.fallback:
        yield from _lines(block.fallback, textbook)
    elif picture.graph.nodes:
        yield rf"\begin{{diagram}}{{{prose(block.caption)}}}"
        yield tikz(picture.graph, textbook)
        yield r"\end{diagram}"
