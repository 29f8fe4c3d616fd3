"""Lays out steps as text for a terminal."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import TextIO

import rich.console
import rich.text
from rich.cells import cell_len

from pylexgen.classroom.rendering.blocks import Block, Figure, Formulas, Section, Table
from pylexgen.classroom.rendering.widths import column_widths, wrap
from pylexgen.regex.show import show_text

_ASCII = str.maketrans({"─": "-", "═": "=", "│": "|", "├": "+", "└": "`", "⁺": "^+", "δ": "delta", "×": "x"})
_INDENT = _GAP = "  "
_HANGING = "      "
_WIDEST_PROSE = 100


def as_text(steps: Iterable[Section], stream: TextIO | None = None) -> str:
    """Fits the steps to a stream's width and characters. With no stream, gives plain text 80 columns wide."""
    console = _Console(stream)
    return "\n\n".join(map(console.text, steps))


class _Console:
    def __init__(self, stream: TextIO | None) -> None:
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
        self._width = self._rich.width

    def text(self, step: Section) -> str:
        heading = wrap(self._fit(step.title), self._width)
        heading.append(self._fit("═") * max(map(cell_len, heading)))
        parts = ["\n".join(self._styled(line, "bold cyan") for line in heading)]
        parts += filter(None, ("\n".join(self._lines(block)) for block in step.blocks))
        return "\n\n".join(parts)

    def _lines(self, block: Block | None) -> Iterator[str]:
        if isinstance(block, str):
            yield from wrap(self._fit(block), min(self._width, _WIDEST_PROSE))
        elif isinstance(block, Figure):
            yield from self._lines(block.fallback)
        elif isinstance(block, Formulas):
            for line in block.lines:
                yield from [_INDENT + self._fit(line)] if block.is_outline else self._formula(self._fit(line))
        elif isinstance(block, Table):
            yield from self._table(block)
            if block.omission:
                yield _INDENT + self._fit(block.omission)

    def _formula(self, line: str) -> Iterator[str]:
        """A long line goes on further in. An expression is never cut, so that it can be copied."""
        indent = _INDENT + line[: len(line) - len(line.lstrip())]
        room = self._width - len(indent)
        first, *rest = wrap(line.lstrip(), room - len(_HANGING) * (cell_len(line.lstrip()) > room), is_formula=True)
        yield indent + first
        yield from (indent + _HANGING + part for part in rest)

    def _table(self, block: Table) -> Iterator[str]:
        header, *rows = ([self._fit(cell) for cell in row] for row in [block.headers, *block.rows])
        gaps = len(_GAP) * (len(header) - 1)
        widths = column_widths([header, *rows], self._width - len(_INDENT) - gaps)

        def lines(row: list[str]) -> Iterator[str]:
            for parts in zip_longest(*map(wrap, row, widths), fillvalue=""):
                padded = (part + " " * (width - cell_len(part)) for part, width in zip(parts, widths, strict=True))
                yield (_INDENT + _GAP.join(padded)).rstrip()

        yield from (self._styled(line, "bold") for line in lines(header))
        yield _INDENT + self._fit("─") * (sum(widths) + gaps)
        for row in rows:
            yield from lines(row)

    def _styled(self, line: str, style: str) -> str:
        with self._rich.capture() as captured:
            self._rich.print(rich.text.Text(line, style=style), end="", soft_wrap=True)
        return captured.get()

    def _fit(self, text: str) -> str:
        """Stand-ins take the place of missing characters before anything is measured."""
        text = show_text(text)
        if self._is_unicode or text.isascii():
            return text
        text = re.sub(r"(?<=[0-9])(?=[₀-₉])", "_", text).replace("ε-", "eps-").translate(_ASCII)
        return text.encode(self._encoding, self._errors).decode(self._encoding)
