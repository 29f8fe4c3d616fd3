"""Lays out a step as text for a terminal."""

from __future__ import annotations

import os
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import TextIO

import rich.box
import rich.console
import rich.padding
import rich.table
import rich.text

from pylexgen.classroom.rendering.blocks import Block, Figure, Formulas, Table
from pylexgen.classroom.theory.notation import visible

_ASCII = str.maketrans({"─": "-", "│": "|", "├": "+", "└": "`", "⁺": "^+"})
_RULED = rich.box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_INDENT = "  "
_WIDEST_PROSE = 100


class Console:
    """Fits text to a stream's width and characters. With no stream, gives plain text 80 columns wide."""

    def __init__(self, stream: TextIO | None = None) -> None:
        self._encoding = getattr(stream, "encoding", None) or "utf-8"
        self._errors = getattr(stream, "errors", None) or "backslashreplace"
        self._is_unicode = self._encoding.lower().startswith("utf")
        on_terminal = stream is not None and stream.isatty()
        self._rich = rich.console.Console(
            file=stream,
            width=None if on_terminal or (stream and os.environ.get("COLUMNS")) else 80,
            color_system="auto" if on_terminal and not os.environ.get("NO_COLOR") else None,
            force_jupyter=False,
            legacy_windows=False,
        )

    def text(self, title: str, blocks: Iterable[Block]) -> str:
        heading = self._fit(title)
        underline = self._fit("═" if self._is_unicode else "=") * min(len(heading), self._rich.width)
        parts = [self._capture(rich.text.Text(f"{heading}\n{underline}", style="bold cyan"))]
        parts += filter(None, ("\n".join(self._lines(block)) for block in blocks))
        return "\n\n".join(parts)

    def _lines(self, block: Block | None) -> Iterator[str]:
        if isinstance(block, str):
            yield from textwrap.wrap(self._fit(block), min(self._rich.width, _WIDEST_PROSE), break_on_hyphens=False)
        elif isinstance(block, Figure):
            yield from self._lines(block.fallback)
        elif isinstance(block, Formulas):
            yield from (_INDENT + self._fit(line) for line in block.lines)
        elif isinstance(block, Table):
            yield self._capture(self._table(block))
            if block.omission:
                yield _INDENT + self._fit(block.omission)

    def _table(self, block: Table) -> rich.console.RenderableType:
        grid = rich.table.Table(box=rich.box.SIMPLE_HEAD if self._is_unicode else _RULED, show_edge=False)
        grid.padding, grid.pad_edge = (0, 1, 0, 0), False
        for header in block.headers:
            grid.add_column(rich.text.Text(self._fit(header)), overflow="fold")
        for row in block.rows:
            grid.add_row(*(rich.text.Text(self._fit(cell)) for cell in row))
        return rich.padding.Padding.indent(grid, len(_INDENT))

    def _capture(self, renderable: rich.console.RenderableType) -> str:
        with self._rich.capture() as captured:
            self._rich.print(renderable)
        return "\n".join(line.rstrip() for line in captured.get().splitlines())

    def _fit(self, text: str) -> str:
        """Stand-ins take the place of missing characters before anything is measured."""
        text = visible(text)
        if self._is_unicode or text.isascii():
            return text
        text = re.sub(r"(?<=[0-9])(?=[₀-₉])", "_", text).replace("ε-", "eps-").translate(_ASCII)
        return text.encode(self._encoding, self._errors).decode(self._encoding)
