"""A fast loop: `re` splits a batch of text, and each lexeme's rule is looked up."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from pylexgen.runtime.tables import ASK
from pylexgen.runtime.text import BOM, EMPTY, NEWLINE, Text
from pylexgen.runtime.tokens import Token, blank_tokens

BATCH = 8192  # how much is split at once
INDICES = list(range(BATCH + 1))  # counting with these makes no new integers
UNDECIDED = -2  # a job: the first character does not tell the rule


class Splitter:
    """Patterns and look-up tables, made on first use from a subclass's data."""

    lexeme = blank_lexeme = blanks = ""
    padding = EMPTY
    words: Mapping[Text, int] = {}
    usual: Mapping[int, int] = {}
    settled: Mapping[int, int] = {}
    multiline = False
    beyond_bmp: Any = None
    parts: Any = None

    def __init__(self, scan: Any) -> None:
        self.tables, self.jobs = scan.tables, list(scan.jobs)
        for rule in self.tables.contexts:
            self.jobs[rule] = ASK
        if scan.keep_skipped and self.blanks:
            self.lexeme, self.blanks = f"{self.blank_lexeme}|{self.lexeme}", ""
            self.padding, self.multiline = EMPTY, True
        self.lexemes = self.compile(f"({self.lexeme}){self.blanks}").findall
        self.by_word = {word: self.jobs[rule] for word, rule in self.words.items()}
        self.by_first: dict[Any, Any] = {}
        self.nodes: dict[int, Any] = dict(self.settled)
        self.root: dict[Any, Any] = {}

    def compile(self, pattern: str) -> Any:
        import re

        return re.compile(pattern.encode() if BOM is None else pattern, re.DOTALL)

    def split(self, text: Text) -> Any:
        """The leading blanks; then each lexeme, its blanks, and an empty part."""
        if not self.parts:
            self.parts = self.compile(f"({self.lexeme})({self.blanks})").split
        return self.parts(text)

    def learn_first(self, lexeme: Text) -> Any:
        rule = self.usual.get(self.tables.classify(lexeme[:1])[0])
        job = self.by_first[lexeme[0]] = (
            UNDECIDED if rule is None else self.jobs[rule]
        )
        return job

    def decide(self, lexeme: Text) -> Any:
        """Walk the DFA, as dictionaries that fill with use, until one rule is left."""
        node: Any = self.root
        try:
            for char in lexeme:
                node = node[char]
                if node.__class__ is int:
                    return self.jobs[node]
            return node[None]
        except KeyError:
            moves, node, state = (
                self.tables.moves,
                self.root,
                self.tables.starts["INITIAL"][0],
            )
            for char, char_class in zip(
                lexeme, self.tables.classify(lexeme), strict=True
            ):
                state = moves[state][char_class]
                fresh = {None: self.jobs[moves[state][0]]}
                node[char] = node = self.nodes.setdefault(state, fresh)
                if node.__class__ is int:
                    break
            return self.decide(lexeme)


class WideSplitter(Splitter):
    r"""For patterns in which \p{...} stands for the characters of some classes.

    `re` is slow on ranges beyond U+FFFF, so those characters are left to the matcher.
    """

    def compile(self, pattern: str) -> Any:
        import re

        def spell(found: Any) -> str:
            wanted = re.escape("".join([chr(int(n)) for n in found[1].split()]))
            runs = re.finditer(f"[{wanted}]+", self.tables.class_table[:0x10000])
            ranges = [rf"\u{run.start():04x}-\u{run.end() - 1:04x}" for run in runs]
            return "[" + "".join(ranges) + "]" if ranges else r"[^\s\S]"

        self.beyond_bmp = re.compile("[\U00010000-\U0010ffff]").search
        return super().compile(re.sub(r"\\p\{(.*?)\}", spell, pattern))


class Newlines(dict[Text, int]):
    """How many there are in each run of blanks. Few runs differ."""

    def __missing__(self, blanks: Text) -> int:
        self[blanks] = count = blanks.count(NEWLINE)
        return count


class Batch:
    """A stretch of input that was split at once. Its tokens are placed when asked."""

    __slots__ = (
        "base",
        "filename",
        "line",
        "lines",
        "margin",
        "parts",
        "splitter",
        "starts",
        "text",
    )

    def __init__(
        self,
        splitter: Splitter,
        text: Text,
        base: int,
        line: int,
        margin: int,
        filename: Any,
    ) -> None:
        self.splitter, self.text, self.base = splitter, text, base
        self.line, self.margin, self.filename = line, margin, filename
        self.parts: Any = None
        self.starts: Any = None
        self.lines: Any = None

    def find_starts(self) -> Any:
        parts = self.parts or self.splitter.split(self.text)
        self.starts = [*itertools.accumulate(map(len, parts), initial=self.base)][
            1::3
        ]
        return self.starts

    def find_lines(self) -> Any:
        parts = self.parts or self.splitter.split(self.text)
        breaks: Any = map(Newlines().__getitem__, parts[2::3])
        if self.splitter.multiline:
            breaks = list(breaks)
            for index, lexeme in enumerate(parts[1::3]):
                if NEWLINE in lexeme:
                    breaks[index] += lexeme.count(NEWLINE)
        first = self.line + parts[0].count(NEWLINE)
        self.lines = [*itertools.accumulate(breaks, initial=first)]
        return self.lines

    def margin_at(self, start: int) -> int:
        newline = self.text.rfind(NEWLINE, 0, start - self.base)
        return self.margin if newline < 0 else self.base + newline


def scan_batches(scan: Any) -> Iterator[Token]:
    """The last lexeme of a batch may be unfinished, and is left for the next round.

    A batch is at most twice the last one's progress, so wasted work stays linear.
    """
    splitter = scan.tables.prepared(scan.splitter, scan)
    words, firsts, has_words = (
        splitter.by_word,
        splitter.by_first,
        bool(splitter.words),
    )
    blanks = blank_tokens(scan.token_class)
    size, stuck, wants_places = 128 if scan.cursor else BATCH, False, False
    offset, count, detours = None, 0, 0
    while (yield from scan.until_fast(stuck)):
        if detours > 800 and scan.other_loop:  # this text does not suit batches
            return (yield from scan.other_loop())  # type: ignore[no-any-return]
        start, window = scan.cursor, scan.text
        if offset is not None:
            progress = max(scan.base + start - offset, 0)
            size = min(2 * progress + 128, BATCH + 16 * progress // (count + 1))
        offset, end = scan.base + start, min(start + size, scan.limit)
        text, stuck = window[start:end], False
        if (
            splitter.beyond_bmp
            and not text.isascii()
            and (far := splitter.beyond_bmp(text))
        ):
            text, end, stuck = text[: far.start()], start + far.start(), True
        if scan.final and end == len(window):
            text += splitter.padding
        if start > scan.newline:
            scan.count_lines(start)
        batch = Batch(splitter, text, offset, scan.line, scan.margin, scan.filename)
        if wants_places:  # keep the blanks, to save splitting twice
            batch.parts = splitter.split(text)
        lexemes = batch.parts[1::3] if wants_places else splitter.lexemes(text)
        if lexemes and text.endswith(lexemes[-1]):
            rest = len(lexemes.pop())
            # A short rest is most likely cut off, and a long one at fault.
            stuck = stuck or end == scan.limit or not lexemes or rest > size // 2
            end = start + len(text) - rest
        count, left = len(lexemes), iter(lexemes)
        scan.split = split = batch, lexemes, left
        indices = INDICES if count <= BATCH else range(count)
        for lexeme, index, token in zip(left, indices, blanks, strict=False):
            try:
                job = (
                    words[lexeme]
                    if has_words and lexeme in words
                    else firsts[lexeme[0]]
                )
            except KeyError:
                job = splitter.learn_first(lexeme)
            token.text = token.value = token._covered = lexeme
            token._where = batch
            token._start = index
            if job.__class__ is not str:
                if job == UNDECIDED:
                    job = splitter.decide(lexeme)
                if job is None:
                    continue
                if job.__class__ is tuple:
                    token.value = scan.symbols.setdefault(lexeme, len(scan.symbols))
                    job = job[0]
                elif job == ASK:
                    end, stuck, count, detours = (
                        scan.span()[0],
                        True,
                        index,
                        detours + 16,
                    )
                    break
                elif job.__class__ is int:
                    if given := scan.act(job, token):
                        yield token
                    elif given is None:
                        while scan.queue:
                            yield scan.queue.pop()
                        scan.split = split
                        is_moved = (
                            scan.text is not window or scan.span()[1] != scan.cursor
                        )
                        if is_moved or scan.limit < end or scan.line != batch.line:
                            end, stuck, count, detours = (
                                scan.cursor,
                                False,
                                index,
                                detours + 16,
                            )
                            break
                    continue
            token.type = job or lexeme
            yield token
        scan.cursor, batch.parts, detours = end, None, max(detours - count, 0)
        wants_places = bool(batch.lines or batch.starts) and count == len(lexemes)
