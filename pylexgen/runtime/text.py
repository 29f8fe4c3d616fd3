"""What is special to a lexer for text. One for bytes has binary.py in its place."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from pylexgen.runtime.errors import LexError
from pylexgen.runtime.files import WINDOW

Text = str
Chunk = str | bytes | bytearray | memoryview
EMPTY, NEWLINE, BLANK, BOM = "", "\n", " ", "\ufeff"
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def make_classifier(runs: Any, wide: bool) -> Callable[[Text], Sequence[int]]:
    """A function that gives each character's class, as bytes unless `wide`."""
    # If all beyond ASCII is one class, a character's first byte in UTF-8 will do.
    uniform = runs[-1][1] >= 0x110000 - 128
    most = 256 if uniform else 0x110000
    table = "".join([chr(number) * min(count, most) for number, count in runs])
    if wide:
        return lambda text: list(map(ord, text.translate(table)))
    latin = table[:256].encode("latin-1")
    tails = bytes(range(0x80, 0xC0))

    def classify(text: Text) -> bytes:
        if text.isascii():
            return text.encode().translate(latin)
        if uniform:
            return text.encode("utf-8", "surrogatepass").translate(latin, tails)
        return text.translate(table).encode("latin-1")

    return classify


def as_text(value: Any) -> Text:
    """What an action hands to `unput` or `yyextend`."""
    if not isinstance(value, str):
        raise TypeError(f"this lexer reads str, not {value!r}")
    return value


def readable(text: Text) -> str:
    return text


def write_text(text: Text) -> None:
    sys.stdout.write(text)


def unexpected(text: Text) -> str:
    """The message for the first character of this text."""
    import unicodedata

    char = text[0]
    message = f"unexpected character {char!r}"
    if "\0" in text:
        return message + "; this is a binary file, or UTF-16 that needs --encoding"
    if char.isascii():
        return message
    name = unicodedata.name(char, "unnamed").lower()
    name = "a curly quote" if char in "\u2018\u2019\u201c\u201d" else name
    code = ord(char)
    return f"{message} (U+{code:04X}, {name})"


def pieces_of(chunks: Iterable[Any], encoding: str | None = None) -> Iterator[Any]:
    """The text of any chunks, in pieces no longer than a window.

    Bytes are UTF-8 unless told or marked. For some that cannot be decoded it gives a
    `LexError` and then U+FFFD. An empty string stays: in push mode it means "wait".
    """
    decoder, head = None, b""
    for chunk in chunks:
        if isinstance(chunk, str):
            if chunk and (decoder or head):
                last = decoder or decoder_for(head, encoding)
                yield from decode(last, head, True)
                head = b""
            if len(chunk) <= WINDOW:
                yield chunk
            else:
                for at in range(0, len(chunk), WINDOW):
                    yield chunk[at : at + WINDOW]
        elif isinstance(chunk, (bytes, bytearray, memoryview)):
            head += bytes(chunk)
            if decoder or not any(
                mark.startswith(head) and mark != head for mark in BYTE_ORDER_MARKS
            ):
                decoder = decoder or decoder_for(head, encoding)
                for at in range(0, len(head), WINDOW):
                    yield from decode(decoder, head[at : at + WINDOW], False)
                head = b""
        elif isinstance(chunk, LexError):
            yield chunk
        else:
            kind = chunk.__class__.__name__
            raise TypeError(f"a chunk must be a string or bytes, not {kind}")
    if decoder or head:
        yield from decode(decoder or decoder_for(head, encoding), head, True)


def decoder_for(head: bytes, encoding: str | None) -> codecs.IncrementalDecoder:
    marked = [
        name for mark, name in BYTE_ORDER_MARKS.items() if head.startswith(mark)
    ]
    return codecs.getincrementaldecoder(encoding or [*marked, "utf-8"][0])()


def decode(decoder: Any, data: bytes, final: bool) -> Iterator[Any]:
    while True:
        held, flags = decoder.getstate()
        try:
            yield from filter(None, [decoder.decode(data, final)])
            return
        except UnicodeDecodeError as error:
            data = held + data
            first = len(data) - len(error.object)  # a decoder may drop a mark
            good, bad = first + error.start, first + error.end
            problem = f"the byte 0x{data[good]:02X} is not {error.encoding}"
        except UnicodeError as error:
            good, bad, problem = 0, len(data), str(error)
        decoder.setstate((b"", flags))
        yield from filter(None, [decoder.decode(data[:good])])
        advice = "name the encoding with --encoding or encoding="
        if 0 in data:
            yield LexError(f"{problem}; unless this is a binary file, {advice}")
        else:
            yield LexError(f"{problem}; {advice}, such as cp1252")
        yield "\ufffd"
        data = data[bad:]


def as_saved(chunks: Iterable[bytes], encoding: str | None) -> Iterator[Any]:
    """A file's text without its byte-order mark, and with newlines for CRLF and CR."""
    "".encode(encoding or "utf-8")  # a LookupError, unless it is a text encoding
    unwanted = BOM
    for piece in pieces_of(chunks, encoding):
        if isinstance(piece, str):
            text = piece.removeprefix(unwanted)
            unwanted = "\n" if piece[-1] == "\r" else ""
            if "\r" in text:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
            yield text
        else:
            yield piece
