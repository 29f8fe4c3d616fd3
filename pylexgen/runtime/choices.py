"""Matches that need a second look: uneven trailing context, lookahead and `REJECT`."""

from __future__ import annotations

from typing import Any, NoReturn

from pylexgen.runtime.actions import Acting
from pylexgen.runtime.scan import Scan
from pylexgen.runtime.tables import END


class Splitting(Scan):
    """For `r/s` where both vary in length: `r` gets the longest part that fits."""

    def cut(self, rule: int, end: int) -> int:
        if not (states := self.tables.contexts.get(rule, ())[2:]):
            return super().cut(rule, end)
        moves = self.tables.moves
        classes = self.tables.classify(self.text[self.cursor : end])
        row = moves[states[0]]
        is_head = bytearray([row[0] > 0])
        for char_class in classes:
            row = moves[row[char_class]]
            is_head.append(row[0] > 0)
        row, size = moves[states[1]], len(classes)
        while not (row[0] and is_head[size]):
            size -= 1
            row = moves[row[classes[size]]]
        return self.cursor + size


class Choosing(Scan):
    """Ranks all the matches at the cursor, where the longest may not be the best."""

    ordered: tuple[int, ...] = ()
    choices: Any = ()  # each other match as a rule and a length, the best last

    def find(self) -> tuple[int, int] | None:
        found = self.longest(self.entry(self.condition))
        if found and found[0] in self.tables.looking_ahead:
            self.choices = self.rank(self.entry(self.condition), found[1])
            return self.next_choice()
        return found and (found[0], self.cut(*found))

    def next_choice(self) -> tuple[int, int]:
        rule, size = self.choices.pop() if self.choices else (0, 0)
        return rule, self.cut(rule, self.cursor + size)

    def rank(self, state: int, end: int) -> list[tuple[int, int]]:
        tables, start = self.tables, self.cursor
        sizes: dict[tuple[int, int], int] = {}
        classes = [*tables.classify(self.text[start : end + 2])]  # it may be late
        classes += [END] * (self.final and end + 2 > len(self.text))
        for count, char_class in enumerate(classes, 1):
            state = tables.moves[state][char_class]
            usual = tables.moves[state][0], tables.late.get(state, 0)
            accepted = tables.rivals.get(state, [usual] if usual[0] else [])
            for rule, lateness in accepted:
                # A pattern of `re` has only one match, which its last acceptance gives.
                key = rule, 0 if rule in self.ordered else count - lateness
                sizes[key] = max(sizes.get(key, 0), count - lateness)
        ranked = []
        for (rule, _), size in sizes.items():
            end = start + size
            end = self.cut(rule, end) if rule in tables.looking_ahead else end
            ranked.append((end, -rule, size))
        return [(-rule, size) for _, rule, size in sorted(ranked)]


class Reject(BaseException):
    """Leaves an action, and tries the next best match."""


class Rejecting(Choosing, Acting):
    """The other matches are found only when the first has been rejected."""

    rejected = False
    serving = False  # the match in hand is not the first
    tried = "INITIAL"  # the condition in which the first was found

    def note_start(self) -> None:
        """An action that may reject calls this first."""
        if not self.serving:
            self.tried, self.choices = self.condition, None

    def take(self, rule: int, end: int) -> None:
        super().take(rule, end)
        self.serving = False

    def reject(self) -> NoReturn:
        raise Reject

    def catch(self, error: BaseException) -> None:
        if not isinstance(error, Reject):
            return super().catch(error)
        self.disturb()
        self.undo()
        self.cursor, self.rejected, self.limit = self.begun, True, -1
        self.eventful = False
        return self.settle()

    def fast_limit(self) -> int:
        return -1 if self.rejected else super().fast_limit()

    def find(self) -> tuple[int, int] | None:
        if not self.rejected:
            return super().find()
        # Where the first match wins, the later rules have an entry of their own.
        if (later := (self.tried, self.rule)) in self.tables.starts:
            found = self.longest(self.entry(later))
            self.rejected, self.serving = not found, bool(found)
            return found and (found[0], self.cut(*found))
        if self.choices is None:
            if not (found := self.longest(entry := self.entry(self.tried))):
                return None
            self.choices = self.rank(entry, found[1])[:-1]
        self.rejected, self.serving = False, True
        return self.next_choice()

    def forget(self) -> None:
        super().forget()
        self.rejected = self.serving = False
