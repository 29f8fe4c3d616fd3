"""`yysetline`: lines that go by another number and file name."""

from __future__ import annotations

import bisect
import os
from typing import Any

from pylexgen.runtime.actions import Acting
from pylexgen.runtime.errors import LexError


class Relabeling(Acting):
    """`line` is the real number plus `shift`, so lines are counted as usual.

    A mark is the real number of a line, its shift and file name, and the offset of the
    match that set it. A whole text keeps them all, for `seek`.
    """

    marks: Any = ()
    shift = 0
    label: Any = None  # what the running action has asked for

    def set_line(self, n: int, filename: str | None = None) -> None:
        if not isinstance(n, int) or not 0 <= n < 2**62:
            raise LexError(f"yysetline needs a line number, not {n!r}")
        self.disturb()
        name = os.fsdecode(filename) if filename else self.label and self.label[1]
        self.label = n, name

    def finish(self, kind: Any) -> None:
        self.add_mark()
        super().finish(kind)

    def settle(self) -> None:
        self.add_mark()
        super().settle()

    def add_mark(self) -> None:
        if not self.label:
            return
        (n, filename), self.label, token = self.label, None, self.match
        real = token.end_line + (token.end_column > 1) - self.shift
        marks = self.marks = self.marks or [(0, 0, self.filename, 0)]
        index = bisect.bisect_left(marks, (real,))
        is_known = index < len(marks) and marks[index][0] == real
        filename = filename or marks[index - (not is_known)][2]
        marks[index : index + is_known] = [(real, n - real, filename, token.end)]
        if not self.whole:
            del marks[:-3]

    def count_lines(self, at: int) -> None:
        super().count_lines(at)
        if self.marks:
            real = self.line - self.shift
            index = bisect.bisect_left(self.marks, (real + 1,)) - 1
            _, self.shift, self.filename, _ = self.marks[index]
            self.line = real + self.shift

    def renumber(self, lines: int) -> None:
        """A line further on that has a mark keeps its number."""
        here = self.line - self.shift
        self.marks = [
            (real + lines, shift - lines * (real > here), *rest)
            for real, shift, *rest in self.marks
        ]
        super().renumber(lines)

    def fast_limit(self) -> int:
        limit = super().fast_limit()
        if self.marks and limit >= 0:
            self.count_lines(self.cursor)
            index = bisect.bisect_left(self.marks, (self.line - self.shift + 1,))
            if index < len(self.marks):
                return min(limit, int(self.marks[index][3]) - self.base)
        return limit

    def undo(self) -> None:
        super().undo()
        self.label = None

    def forget(self) -> None:
        super().forget()
        self.label = None
