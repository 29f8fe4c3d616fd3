"""A fast loop for any rules: one pass, with one look-up for each character."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from pylexgen.runtime.files import WINDOW
from pylexgen.runtime.tables import ASK, CARRY, END
from pylexgen.runtime.text import NEWLINE
from pylexgen.runtime.tokens import UNSET, Token, blank_tokens

# Jobs of this loop alone: skip and look behind; leap through a loop; cut back.
LOOK, LEAP, CUT = -2, -3, -4
MOST_CARRIED = 4096  # `yymore` leaves more text to the scan, to stay linear


class Rows:
    """The DFA as linked rows, made on first use.

    A row holds the type to give or None, then for each class the next row, or None
    where the match ends. One more class stands for the edge of what can be seen. Then
    comes any other job, and last what a leap or a cut needs to know.
    """

    exits: tuple[tuple[int, ...], ...] = ()
    loops: Mapping[int, int] = {}

    def __init__(self, scan: Any) -> None:
        tables = scan.tables
        self.edge = width = tables.width
        nowhere = [None] * width
        self.looks_behind = any(len(set(row)) > 1 for row in tables.starts.values())

        def last_row(job: Any, details: Any = None) -> list[Any]:
            kind = job[0] if type(job) is tuple else job
            if type(kind) is str:
                return [kind, *nowhere, None, None]
            job = LOOK if job is None and self.looks_behind else job
            return [None, *nowhere, job, details]

        stuck, accepted = last_row(ASK), list(map(last_row, scan.jobs))
        rows: list[list[Any]] = [[] for _ in tables.moves]
        targets: list[Any] = [None, *rows[1:]]
        for state, exits in self.loops.items():
            targets[state] = last_row(LEAP, (rows[state], exits))
        for state, (rule, *onward) in enumerate(tables.moves):
            head, tail, *uneven = tables.contexts.get(rule, (-1, 0))
            is_sure = rule and not uneven and rule not in tables.looking_ahead
            last = accepted[rule] if is_sure else stuck
            if last[-2] != ASK and (head >= 0 or tail or state in tables.late):
                last = last_row(CUT, (last, head, tail + tables.late.get(state, 0)))
            rows[state] += last[0], *map(targets.__getitem__, onward)
            rows[state] += stuck if any(onward) else None, *last[-2:]

        def first_row(state: int) -> list[Any]:
            """A copy in which every character leads somewhere."""
            onward = [
                after or accepted[0] for after in rows[state][END + 1 : width]
            ]
            return [None, stuck, *onward, stuck, ASK, None]

        copies = {
            s: first_row(s) for states in tables.starts.values() for s in states
        }
        self.firsts = {
            name: [copies[state] for state in states]
            for name, states in tables.starts.items()
        }
        self.marks = [
            bytes([c in (END, width, *exits) for c in range(256)])
            for exits in self.exits
        ]

    def stretch(self, scan: Any, low: int, high: int) -> Any:
        """The classes from the index before `low` on, with two for the edge; and for
        each set of exits, a function that finds the next one.
        """
        text, is_first = scan.text, low == scan.origin
        classes = scan.tables.classify(text[low - (not is_first) : high])
        edge = END if scan.final and high == len(text) else self.edge
        row = classes.__class__
        classes = row([scan.before] * is_first) + classes + row([edge, edge])
        return classes, [classes.translate(marks).find for marks in self.marks]


def scan_rows(scan: Any) -> Iterator[Token]:
    """It never backs up. Its stretch of input starts short after each long failure."""
    rows = scan.tables.prepared(scan.rows, scan)
    firsts, looks_behind, other = rows.firsts, rows.looks_behind, rows.edge + 1
    blanks, symbols = blank_tokens(scan.token_class), scan.tables.symbols
    has_symbols = bool(symbols)
    text = classes = find_exits = left = job = UNSET
    token = next(blanks)
    low = high = last = char_class = 0
    size, setback, stuck = 256, scan.setback, False

    def find_cursor() -> Any:
        return last - left()

    while scan.go_fast(stuck) or (yield from scan.until_fast()):
        start, stuck = scan.cursor, True
        is_usable = text is scan.text and low <= start < high <= scan.limit
        if not is_usable or setback != scan.setback:
            size = min(2 * size, WINDOW) if setback == scan.setback else 64
            text, setback = scan.text, scan.setback
            low, high = start, min(start + size, scan.limit)
            classes, find_exits = rows.stretch(scan, low, high)
        stream = iter(classes)
        seek, left = stream.__setstate__, stream.__length_hint__
        shift = low - 1  # from an index of `classes` to one of `text`
        last = high + 1
        carried: Any = {}  # after `yymore`: from a token's start to its match's
        if start > scan.newline:
            scan.count_lines(start)
        base, newline, line = scan.base, scan.newline, scan.line
        where, counted = (line, scan.margin, scan.filename), (line, newline)
        act, beyond = scan.act, len(text) + 1
        row = first = firsts[scan.condition][classes[start - low]]
        scan.find_cursor, scan.steered = find_cursor, looks_behind
        seek(start - shift)
        while True:
            for char_class in stream:
                after = row[char_class]
                if after is None:
                    break
                row = after
            end = last - left()
            kind = row[0]
            if kind is None:
                job = row[other]
                if job is None:
                    start = end
                    row = first[char_class]
                    continue
                if job < 0:
                    if job == LEAP:
                        row, exits = row[-1]
                        seek(find_exits[exits](1, end - shift))
                    elif job == LOOK:
                        first = firsts[scan.condition][classes[end - low]]
                        start, row = end, first[char_class]
                    elif job == CUT:
                        row, head, tail = row[-1]
                        begun = carried.get(start, start)
                        end = begun + head if head >= 0 else end - tail
                        if end == begun:
                            break
                        seek(end - shift)
                    else:
                        break
                    continue
            while start > newline:
                line += 1
                where = line, base + newline, where[2]
                newline = text.find(NEWLINE, newline + 1) % beyond
            token.text = token._span = lexeme = text[start:end]
            token._where = where
            token._start = base + start if base else start
            if kind is not None:
                token.type = kind or lexeme
                token.value = lexeme
                if has_symbols and kind in symbols:
                    token.value = scan.symbols.setdefault(lexeme, len(scan.symbols))
                yield token
                token = next(blanks)
            elif given := act(scan, job, token):
                yield token
                token = next(blanks)
            elif given is not False:
                if given is CARRY:
                    if scan.find_cursor and end - start < MOST_CARRIED:
                        carried, scan.more = {start: end}, False
                        first = firsts[scan.condition][classes[end - low]]
                        row = first[char_class]
                        continue
                    scan.conclude(None)
                token, carried = next(blanks), {}
                while scan.queue:
                    yield scan.queue.pop()
                is_same = text is scan.text and counted == (scan.line, scan.newline)
                if not (is_same and start <= scan.cursor < high <= scan.limit):
                    start, stuck = scan.cursor, False
                    break
            if scan.steered:
                if not scan.find_cursor:
                    end, scan.find_cursor = scan.cursor, find_cursor
                    char_class = classes[end - shift]
                    seek(end - shift + 1)
                first = firsts[scan.condition][classes[end - low]]
                scan.steered = looks_behind
            start = end
            row = first[char_class]
        scan.cursor = carried.get(start, start)
        scan.carried = scan.cursor - start
        if stuck:
            scan.line, scan.margin, scan.newline = line, where[1], newline
