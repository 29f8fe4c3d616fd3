"""Pygments' lexer."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator, Mapping
from typing import Any

from pygments import lexer as pygments_lexer
from pygments import token as pygments_token

from pylexgen.runtime.adapters.base import Adapter
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.generated import HIGHLIGHTS, LANGUAGE
from pylexgen.runtime.text import BOM


class PygmentsLexer(Adapter, pygments_lexer.Lexer):
    """For Pygments: `highlight(text, PygmentsLexer(), formatter)`.

    `types` maps token types to Pygments types or their names. The key None stands for
    skipped text that is not blank.
    """

    name = LANGUAGE
    aliases = [LANGUAGE.lower()]  # noqa: RUF012
    types: Mapping[Any, Any] = HIGHLIGHTS

    def __init__(
        self, types: Mapping[Any, Any] | None = None, **options: Any
    ) -> None:
        ours = {
            key: options.pop(key) for key in ("start", "extra") if key in options
        }
        Adapter.__init__(self, errors="token", **ours)
        pygments_lexer.Lexer.__init__(self, **options)
        own = {**self.types, **(types or {})}
        for kind, style in own.items():
            if isinstance(style, str) and style != HIGHLIGHTS.get(kind):
                check_style(style)  # the generator has checked the rule file's
        self.types = {"ERROR": "Error", None: "Comment", **own}

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        styles: dict[Any, Any] = {}
        done = 0
        for start, end, kind in itertools.chain(
            self._spans(text), [(len(text), len(text), None)]
        ):
            if start > done:
                if (piece := text[done:start]).isspace():
                    yield done, pygments_token.Whitespace, piece
                else:
                    for low, high in gap(text, done, start):
                        if piece := text[low:high]:
                            yield low, self._style(None, piece), piece
                done = start
            if end > done:
                key = kind, text[done:end]
                if (style := styles.get(key)) is None:
                    style = styles[key] = self._style(*key)
                yield done, style, key[1]
                done = end

    def _style(self, kind: Any, piece: str) -> Any:
        is_blank = piece.isspace() and (kind is None or kind not in self.types)
        # As in Pygments, which adds a newline of its own, one is never an error.
        if is_blank or (kind, piece) == ("ERROR", "\n"):
            return pygments_token.Whitespace
        style = self.types.get(kind)
        return style_named(
            usual_style(str(kind).upper(), piece) if style is None else style
        )

    def _spans(self, text: str) -> Iterator[tuple[int, int, Any]]:
        """The start, end and type of each token. A lexer for bytes reads UTF-8."""
        if BOM is not None:
            return self._scanned(text)
        spans = self._scanned(text.encode("utf-8", "surrogatepass"))
        if text.isascii():
            return spans
        sizes = [len(char.encode("utf-8", "surrogatepass")) for char in text]
        starts, find = [0, *itertools.accumulate(sizes)], bisect.bisect_left
        return ((find(starts, a), find(starts, b), kind) for a, b, kind in spans)

    def _scanned(self, source: Any) -> Iterator[tuple[int, int, Any]]:
        """A match whose action fails is an error, and the scan goes on after it."""
        lexer = self._start(source)
        scan: Any = lexer._scan
        # What an action includes is no part of the text that is shown.
        scan.include = lambda source, filename=None: scan.drop([(source, None)])
        done = 0
        while True:
            try:
                for token in lexer:
                    yield token.start, token.end, token.type
                return
            except Exception as error:  # a highlighter never fails
                match = getattr(scan, "match", None)
                start, end = (match.start, match.end) if match else (done, done)
                if isinstance(error, LexError):
                    start = error.offset
                done = min(max(end, start + 1, done + 1), len(source))
                yield start, done, "ERROR"
            if done == len(source):
                return
            lexer.seek(done)


def style_named(style: Any) -> Any:
    """A Pygments type, from itself or from its name in `pygments.token`."""
    if isinstance(style, str) and style.split(".")[0] == "Whitespace":
        style = "Text." + style
    return pygments_token.string_to_tokentype(style)


def check_style(name: str) -> None:
    """A new subtype looks like its parent, unless it seems to be a misspelling."""
    import difflib

    style, known = style_named(name), pygments_token.STANDARD_TYPES
    while style not in known and style.parent not in known:
        style = style.parent
    if style not in known:
        others = [each[-1] for each in known if each.parent is style.parent]
        near = difflib.get_close_matches(style[-1], others, 1, 0.8)
        if near or len(style) == 1:
            advice = f"; did you mean {near[0]}?" if near else ""
            raise ValueError(f"Pygments has no type {name}{advice}")


def gap(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Skipped text, with the blanks at its ends apart."""
    piece = text[start:end]
    first = end - len(piece.lstrip())
    last = max(start + len(piece.rstrip()), first)
    yield from ((start, first), (first, last), (last, end))


def usual_style(kind: str, text: str) -> str:
    """A guess from the type's name and the look of the text."""
    words = set(kind.split("_"))
    if "COMMENT" in kind:
        return "Comment"
    if text[:1] in ("'", '"') or ("STR" in kind and text.upper() not in kind):
        return "Literal.String"
    if text.lstrip("+-.")[:1].isdigit():
        return "Literal.Number"
    if (
        words & {"ID", "NAME", "VAR", "VARIABLE", "WORD", "SYMBOL"}
        or "IDENT" in kind
    ):
        return "Keyword" if text.upper() == kind == "VAR" else "Name"
    if text.isidentifier():
        is_keyword = text.upper() in kind or words & {"KW", "KEYWORD"}
        return "Keyword" if is_keyword else "Name"
    if text in ("(", ")", "[", "]", "{", "}", ",", ";", ":"):
        return "Punctuation"
    return "Text" if any(map(str.isalnum, text)) else "Operator"
