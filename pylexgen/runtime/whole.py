"""How the pure engine starts on a whole text with the usual arguments."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pylexgen.runtime.batches import Batch
from pylexgen.runtime.generated import ThisScan
from pylexgen.runtime.tables import ASK
from pylexgen.runtime.text import Text
from pylexgen.runtime.tokens import Token, blank_tokens

SPLITTERS: list[Any] = []  # the one for such scans, once it has been made
BLANK_TOKENS = blank_tokens(Token)


def scan_whole_or_short(text: Text) -> Iterator[Token]:
    if len(text) < 200 and text.isascii():
        return scan_short(text)
    return ThisScan(text).tokens()


def scan_short(text: Text) -> Iterator[Token]:
    """The batch loop for a lexer with no code, which makes no scan until it must."""
    if not SPLITTERS:
        scan = ThisScan(text)
        SPLITTERS.append(scan.tables.prepared(scan.splitter, scan))
    splitter = SPLITTERS[0]
    padded = text + splitter.padding
    lexemes = splitter.lexemes(padded)
    index = 0
    batch = Batch()
    batch.splitter, batch.text = splitter, padded
    if not (lexemes and padded.endswith(lexemes[-1])):
        words, firsts = splitter.by_word, splitter.by_first
        for lexeme in lexemes:
            try:
                job = (
                    words[lexeme]
                    if words and lexeme in words
                    else firsts[lexeme[0]]
                )
            except KeyError:
                job = splitter.learn_first(lexeme)
            if job is None:
                job = splitter.job_of(lexeme)
                if job == ASK:
                    break
                job = lexeme if job == "" else job
            if job is not None:
                token = next(BLANK_TOKENS)
                token.type = job
                token.text = token.value = lexeme
                token._where = batch
                token._start = index
                yield token
            index += 1
        else:
            return
    scan = ThisScan(text)
    scan.cursor = batch.find_starts()[index]
    yield from scan.tokens()
