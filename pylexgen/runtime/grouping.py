"""Brings the group matcher to a scan: for `yygroup`, and to find where a head ends."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from pylexgen.runtime.errors import LexError
from pylexgen.runtime.groups import find_groups
from pylexgen.runtime.scan import Scan
from pylexgen.runtime.tables import END, GUESS
from pylexgen.runtime.text import BLANK, NEWLINE, Text


class Grouping(Scan):
    programs: Mapping[int, Any] = {}
    group_names: tuple[str, ...] = ()
    peering: tuple[int, ...] = ()  # a group of these may depend on what follows
    subject: Any = None  # a match with its context, and the text before and after

    def longest(self, entry: int) -> tuple[int, int] | None:
        while found := super().longest(entry):
            after = self.text[found[1] : found[1] + 2]
            is_known = self.final or (after and after != NEWLINE)  # for `$`
            if is_known or found[0] not in self.peering:
                return found
            if not self.pull():
                break
            self.extend(self.cursor)
        return None

    def cut(self, rule: int, end: int) -> int:
        if rule in self.programs:
            text, start = self.text, self.cursor
            before = text[start - (start != self.origin) : start]
            if not before and self.before != END:  # it begins inside a larger text
                before = NEWLINE if self.margin == self.base + start - 1 else BLANK
            self.subject = text[start:end], before, text[end : end + 2]
            if GUESS in self.tables.contexts.get(rule, ()):
                spans = find_groups(self.programs[rule], *self.subject)
                return start + spans[""][1]
        return super().cut(rule, end)

    def groups(self) -> Callable[[str], Text | None]:
        """`yygroup` for the match in hand. A fast loop's match needs no context."""
        rule, text = self.rule, self.match.text
        spans: list[dict[str, tuple[int, int]]] = []
        subject = self.subject if self.eventful else (text, text[:0], text[:0])

        def group(name: str) -> Text | None:
            if name not in self.group_names:
                raise LexError(f"no pattern has a group called {name!r}")
            if not spans:
                program = self.programs.get(rule)
                spans.append(find_groups(program, *subject) if program else {})
            span = spans[0].get(name)
            found: Text | None = subject[0][span[0] : span[1]] if span else None
            return found

        return group
