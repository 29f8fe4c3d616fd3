"""A fast loop: `re` splits a batch of text, and each lexeme's rule is looked up."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from pylexgen.runtime.tables import ASK, CARRY
from pylexgen.runtime.text import BOM, EMPTY, NEWLINE, Text
from pylexgen.runtime.tokens import UNSET, Token, blank_tokens

BATCH = 8192  # how much is split at once
INDICES = list(range(BATCH + 1))  # counting with these makes no new integers
UNDECIDED = -2  # a job: the first character does not tell the rule


class Splitter:
    """Patterns and look-up tables, made on first use from a subclass's data.

    `by_word` and `by_first` give a type, or else None. Then `other_jobs` says more.
    """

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
        self.by_word: dict[Any, Any] = {}
        self.by_first: dict[Any, Any] = {}
        self.other_jobs: dict[Any, Any] = {}
        for word, rule in self.words.items():
            job = self.jobs[rule]
            self.by_word[word] = (job or word) if job.__class__ is str else None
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
        job = UNDECIDED if rule is None else self.jobs[rule]
        self.other_jobs[lexeme[0]] = job
        kind = job if job and type(job) is str else None
        return self.by_first.setdefault(lexeme[0], kind)

    def job_of(self, lexeme: Text) -> Any:
        """Failing a look-up, walk the DFA until only one rule is left."""
        if lexeme in self.by_word:
            return self.jobs[self.words[lexeme]]
        if (job := self.other_jobs[lexeme[0]]) != UNDECIDED:
            return job
        node: Any = self.root
        try:
            for char in lexeme:
                node = node[char]
                if node.__class__ is int:
                    return self.jobs[node]
            return node[None]
        except KeyError:
            self.learn_path(lexeme)
            return self.job_of(lexeme)

    def learn_path(self, lexeme: Text) -> None:
        """For that walk, a state is a dictionary of characters, filled with use."""
        moves, state = self.tables.moves, self.tables.starts["INITIAL"][0]
        node: Any = self.root
        for char, number in zip(lexeme, self.tables.classify(lexeme), strict=True):
            state = moves[state][number]
            job = self.jobs[moves[state][0]]
            node[char] = node = self.nodes.setdefault(state, {None: job})
            if node.__class__ is int:
                break


class WideSplitter(Splitter):
    r"""For patterns in which \p{...} stands for the characters of some classes.

    `re` is slow on ranges beyond U+FFFF, so those characters are left to the matcher.
    """

    def compile(self, pattern: str) -> Any:
        import re

        def spell(found: Any) -> str:
            wanted = re.escape("".join([chr(int(n)) for n in found[1].split()]))
            runs = re.finditer(f"[{wanted}]+", table)
            ranges = [rf"\u{run.start():04x}-\u{run.end() - 1:04x}" for run in runs]
            return "[" + "".join(ranges) + "]" if ranges else r"[^\s\S]"

        table = "".join([chr(n) * count for n, count in self.tables.runs])[:0x10000]
        self.beyond_bmp = re.compile("[\U00010000-\U0010ffff]").search
        return super().compile(re.sub(r"\\p\{(.*?)\}", spell, pattern))


class Newlines(dict[Text, int]):
    """How many there are in each run of blanks. Few runs differ."""

    def __missing__(self, blanks: Text) -> int:
        self[blanks] = count = blanks.count(NEWLINE)
        return count


class Batch:
    """A stretch of input that was split at once. Its tokens are placed when asked."""

    splitter: Splitter
    text: Text
    place: Any = 1, -1, None, 0  # its start's line, margin, file name and offset
    parts: Any = None
    starts: Any = None
    lines: Any = None

    def find_starts(self) -> Any:
        parts = self.parts or self.splitter.split(self.text)
        offsets = [*itertools.accumulate(map(len, parts), initial=self.place[3])]
        self.ends, self.starts = offsets[2::3], offsets[1::3]
        return self.starts

    def find_lines(self) -> Any:
        parts = self.parts or self.splitter.split(self.text)
        breaks: Any = map(Newlines().__getitem__, parts[2::3])
        if self.splitter.multiline:
            breaks = list(breaks)
            for index, lexeme in enumerate(parts[1::3]):
                if NEWLINE in lexeme:
                    breaks[index] += lexeme.count(NEWLINE)
        first = self.place[0] + parts[0].count(NEWLINE)
        self.lines = [*itertools.accumulate(breaks, initial=first)]
        return self.lines

    def margin_at(self, start: int) -> Any:
        newline = self.text.rfind(NEWLINE, 0, start - self.place[3])
        return self.place[1] if newline < 0 else self.place[3] + newline

    def end_of(self, index: int) -> Any:
        return (self.starts or self.find_starts()) and self.ends[index]

    def lexeme(self, index: int) -> Text:
        start, base = (self.starts or self.find_starts())[index], self.place[3]
        return self.text[start - base : self.ends[index] - base]


def scan_batches(scan: Any) -> Iterator[Token]:
    """The last lexeme of a batch may be unfinished, and is left for the next round.

    A batch is at most twice the last one's progress, so wasted work stays linear.
    """
    splitter = scan.tables.prepared(scan.splitter, scan)
    words, firsts, split_up = splitter.by_word, splitter.by_first, splitter.lexemes
    has_words, find_far = bool(words), splitter.beyond_bmp
    blanks = blank_tokens(scan.token_class)
    size, offset = 128 if scan.cursor else BATCH, None
    stuck = wants_places = False
    count = detours = 0
    batch = left = lexemes = UNSET

    def find_cursor() -> Any:
        return batch.end_of(len(lexemes) - left.__length_hint__() - 1) - scan.base

    while scan.go_fast(stuck) or (yield from scan.until_fast()):
        if detours > 2000 and scan.other_loop:  # this text does not suit batches
            return (yield from scan.other_loop())  # type: ignore[no-any-return]
        start, end, window = scan.cursor, scan.limit, scan.text
        if end - start > 128:
            if offset is not None:
                progress = max(scan.base + start - offset, 0)
                size = min(2 * progress + 128, BATCH + 16 * progress // (count + 1))
            end = min(start + size, end)
        offset, text, stuck = scan.base + start, window[start:end], False
        if find_far and not text.isascii() and (far := find_far(text)):
            text, end, stuck = text[: far.start()], start + far.start(), True
        if scan.final and end == len(window):
            text += splitter.padding
        if start > scan.newline:
            scan.count_lines(start)
        line, batch = scan.line, Batch()
        batch.splitter, batch.text = splitter, text
        batch.place = line, scan.margin, scan.filename, offset
        if wants_places:  # keep the blanks, to save splitting twice
            batch.parts = splitter.split(text)
        lexemes = batch.parts[1::3] if wants_places else split_up(text)
        if lexemes and text.endswith(lexemes[-1]):
            rest = len(lexemes.pop())
            # A short rest is most likely cut off, and a long one at fault.
            stuck = stuck or end == scan.limit or not lexemes or rest > size // 2
            end = start + len(text) - rest
        count, left = len(lexemes), iter(lexemes)
        scan.find_cursor = find_cursor
        indices = INDICES if count <= BATCH else range(count)
        for lexeme, index, token in zip(left, indices, blanks, strict=False):
            token.text = token.value = lexeme
            token._where = batch
            token._start = index
            try:
                job = (
                    words[lexeme]
                    if has_words and lexeme in words
                    else firsts[lexeme[0]]
                )
            except KeyError:
                job = splitter.learn_first(lexeme)
            if job is not None:
                token.type = job
                yield token
            elif (job := splitter.job_of(lexeme)) is None:
                pass
            elif job.__class__ is str:
                token.type = job or lexeme
                yield token
            elif job.__class__ is tuple:
                token.type = job[0]
                token.value = scan.symbols.setdefault(lexeme, len(scan.symbols))
                yield token
            elif job == ASK:
                end, stuck, count = token.start - scan.base, True, index
                break
            else:
                if given := scan.act(scan, job, token):
                    yield token
                elif given is CARRY:
                    scan.conclude(None)
                if not scan.find_cursor:  # the action has taken the cursor over
                    while scan.queue:
                        yield scan.queue.pop()
                    is_same = scan.text is window and find_cursor() == scan.cursor
                    if not is_same or scan.limit < end or scan.line != line:
                        end, stuck, count = scan.cursor, False, index
                        break
                    scan.find_cursor = find_cursor
        scan.cursor = end
        batch.parts = None
        is_whole = count == len(lexemes)
        wants_places = is_whole and (batch.lines or batch.starts)
        # To cut a batch short costs what it saves on about 100 lexemes.
        detours = max(detours + 100 * (not is_whole) - count, 0)
