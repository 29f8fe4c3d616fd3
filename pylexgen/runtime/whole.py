"""How the pure engine starts on a whole text with the usual arguments."""

from __future__ import annotations

from collections.abc import Iterator

from pylexgen.runtime.batches import UNDECIDED, Batch
from pylexgen.runtime.generated import ThisScan
from pylexgen.runtime.text import EMPTY, Text
from pylexgen.runtime.tokens import Token, blank_tokens

BLANK_TOKENS = blank_tokens(Token)


def scan_whole(text: Text) -> Iterator[Token]:
    return ThisScan(text).tokens()


def scan_whole_or_short(text: Text) -> Iterator[Token]:
    if len(text) < 200 and text.isascii():
        return scan_short(text)
    return ThisScan(text).tokens()


def scan_short(text: Text) -> Iterator[Token]:
    """The batch loop for a lexer with no code, which makes no scan until it must."""
    cache = ThisScan.tables.cache
    if not (splitter := cache.get(None)):
        splitter = cache[None] = ThisScan.tables.prepared(
            ThisScan.splitter, ThisScan(EMPTY)
        )
    padded, words, firsts = (
        text + splitter.padding,
        splitter.by_word,
        splitter.by_first,
    )
    lexemes, batch = (
        splitter.lexemes(padded),
        Batch(splitter, padded, 0, 1, -1, None),
    )
    index = 0
    if not lexemes or not padded.endswith(lexemes[-1]):
        for lexeme in lexemes:
            job = (
                words[lexeme]
                if lexeme in words
                else firsts.get(lexeme[0], UNDECIDED)
            )
            if job.__class__ is not str and job == UNDECIDED:
                splitter.learn_first(lexeme)
                job = splitter.decide(lexeme)
            if job.__class__ is str:
                token = next(BLANK_TOKENS)
                token.text = token.value = token._covered = lexeme
                token._where = batch
                token._start = index
                token.type = job or lexeme
                yield token
            elif job is not None:
                break
            index += 1
        else:
            return
    scan = ThisScan(text)
    scan.cursor = batch.find_starts()[index]
    yield from scan.tokens()
