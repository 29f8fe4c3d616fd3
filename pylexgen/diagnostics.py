"""Places in a text, what is wrong there, and the one way to show it."""

from __future__ import annotations

import difflib
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

Severity = Literal["error", "warning", "note"]

CURLY_QUOTES = "“”„‘’"
ODD_BLANKS = "\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff"

_EXCERPT_REACH = 70
_MOST_SHOWN = 25


@dataclass(frozen=True, eq=False)
class Source:
    """A named text whose lines end in ``\\n``."""

    name: str
    text: str = field(repr=False)
    legacy_lines: frozenset[int] = frozenset()
    """The lines that were not UTF-8, and so were read as Windows-1252."""

    @classmethod
    def of(cls, text: str, name: str, legacy_lines: frozenset[int] = frozenset()) -> Source:
        """The text without what editors add: a byte-order mark, CRLF or CR, a closing Ctrl-Z."""
        return cls(name, re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff").removesuffix("\x1a")), legacy_lines)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line_end(self, offset: int) -> int:
        """The offset of the newline that ends this line, or of the end of the text."""
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def line_text(self, line: int) -> str:
        start = self.line_starts[line - 1]
        return self.text[start : self.line_end(start)]

    def span(self, start: int, end: int | None = None) -> Span:
        """From ``start`` to ``end``; one character unless told."""
        return Span(self, start, start + 1 if end is None else end)


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a source. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def one_line(self) -> str:
        """The text with a blank for each line break and the indentation around it."""
        return " ".join(line.strip() for line in self.text.split("\n"))

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

    def part(self, start: int, end: int) -> Span:
        """The stretch between two offsets into this span's text."""
        return Span(self.source, self.start + start, self.start + end)

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    """One finding: ``str()`` shows it with its line and a caret."""

    span: Span
    message: str
    help: str | None = None
    severity: Severity = "error"
    code: str = "syntax"
    example: str | None = None
    related: tuple[tuple[Span, str], ...] = ()

    @property
    def file(self) -> str:
        return self.span.source.name

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def __str__(self) -> str:
        tag = "" if self.severity == "error" else f" [{self.code}]"
        lines = [f"{self.span}: {self.severity}: {_visible(self.message)}{tag}", *_excerpt(self.span)]
        for span, message in self.related:
            lines += [f"{span}: note: {_visible(message)}", *_excerpt(span)]
        pasted = _pasted_character(self.span) if self.severity == "error" else None
        lines += [f"  help: {_visible(advice)}" for advice in (pasted, self.help) if advice]
        return "\n".join(lines)


class SpecError(ValueError):
    """The rules are wrong. ``diagnostics`` lists each fault, in the order of the file."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = in_order(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        shown = [str(diagnostic) for diagnostic in self.diagnostics[:_MOST_SHOWN]]
        if len(self.diagnostics) > _MOST_SHOWN:
            shown.append(f"... and {len(self.diagnostics) - _MOST_SHOWN} more")
        return "\n".join(shown)

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of a traceback."""
        return str(self).splitlines()


def fault(span: Span, message: str, help: str | None = None, code: str = "syntax") -> SpecError:
    """An error with one diagnostic, to be raised."""
    return SpecError([Diagnostic(span, message, help, code=code)])


def in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Sorted by place, each once."""
    return sorted(dict.fromkeys(diagnostics), key=lambda diagnostic: diagnostic.span.start)


def did_you_mean(word: str, known: Iterable[str], form: str = "{}") -> str | None:
    """Advice that names the nearest known word, written in ``form``, if any is near."""
    by_lower_case = {name.lower(): name for name in sorted(known)}
    nearest = difflib.get_close_matches(word[:100].lower(), by_lower_case, n=1)
    return f"did you mean {form.format(by_lower_case[nearest[0]])}?" if nearest else None


def _visible(text: str) -> str:
    """Control characters would act on the terminal, so they are shown as escapes."""
    return "".join(c if c.isprintable() else " " if c in ODD_BLANKS else ascii(c)[1:-1] for c in text)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _excerpt(span: Span) -> list[str]:
    line, at = span.source.line_text(span.line), span.column - 1
    left, right = max(at - _EXCERPT_REACH, 0), at + _EXCERPT_REACH

    def shown(end: int) -> str:
        return ("..." if left else "") + _visible(line[left : min(end, right)].expandtabs(8))

    before = _width(shown(at))
    marked = max(_width(shown(at + span.end - span.start)) - before, 1)
    gutter = f"{span.line:>4}"
    return [
        f"{gutter} | {shown(right)}{'...' if len(line) > right else ''}".rstrip(),
        f"{'':{len(gutter)}} | {' ' * before}^{'~' * (marked - 1)}",
    ]


def _pasted_character(span: Span) -> str | None:
    """Word processors put these in place of quotes and blanks, and the fault that follows can be anything."""
    for column, char in enumerate(span.source.line_text(span.line), 1):
        if char in CURLY_QUOTES:
            return f"column {column} holds a curly quote (U+{ord(char):04X}); type a straight one"
        if char in ODD_BLANKS:
            return f"column {column} holds {describe_blank(char)}; type a plain space"
    return None


def describe_blank(char: str) -> str:
    """One of ``ODD_BLANKS`` by name, since it cannot be seen."""
    return f"a {unicodedata.name(char).lower()} (U+{ord(char):04X})"
