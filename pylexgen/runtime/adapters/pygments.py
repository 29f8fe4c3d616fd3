"""Pygments' lexer."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from pygments import lexer as pygments_lexer
from pygments import token as pygments_token

from pylexgen.runtime.adapters.base import Adapter
from pylexgen.runtime.generated import HIGHLIGHTS, LANGUAGE
from pylexgen.runtime.text import BOM


class PygmentsLexer(Adapter, pygments_lexer.Lexer):
    """For Pygments: `highlight(text, PygmentsLexer(), formatter)`.

    `types` maps token types to Pygments types or their names. The key None stands for
    skipped text that is not blank.
    """

    name = LANGUAGE
    types: Mapping[Any, Any] = HIGHLIGHTS

    def __init__(
        self, types: Mapping[Any, Any] | None = None, **options: Any
    ) -> None:
        ours = {
            key: options.pop(key) for key in ("start", "extra") if key in options
        }
        Adapter.__init__(self, errors="token", **ours)
        pygments_lexer.Lexer.__init__(self, **options)
        self.types = {
            "ERROR": "Error",
            None: "Comment",
            **self.types,
            **(types or {}),
        }

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, Any, str]]:
        for start, end, kind in self._spans(text):
            piece = text[start:end]
            style = self.types.get(kind) or usual_style(str(kind).upper(), piece)
            if piece.isspace() and (kind is None or kind not in self.types):
                style = "Text.Whitespace"
            if piece:
                yield start, pygments_token.string_to_tokentype(style), piece

    def _spans(self, text: str) -> Iterator[tuple[int, int, Any]]:
        """Stretches that cover the text, each with its token's type or None."""
        source: Any = text.encode("latin-1", "replace") if BOM is None else text
        self.lexer = lexer = self.new_lexer(source)
        done = 0
        while True:
            try:
                for token in lexer:
                    if token.start > done:
                        yield from gap(text, done, token.start)
                    yield max(done, token.start), token.end, token.type
                    done = max(done, token.end)
                break
            except Exception as error:  # a highlighter never fails
                at = max(getattr(error, "offset", None) or done, done)
                yield from gap(text, done, at)
                yield at, at + 1, "ERROR"
                done = at + 1
                if done >= len(text):
                    return
                lexer.seek(done)
        yield from gap(text, done, len(text))


def gap(text: str, start: int, end: int) -> Iterator[tuple[int, int, None]]:
    """Skipped text, with the blanks at its ends apart."""
    piece = text[start:end]
    first = end - len(piece.lstrip())
    last = max(start + len(piece.rstrip()), first)
    yield from ((start, first, None), (first, last, None), (last, end, None))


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
