"""``%highlight`` lines whose style Pygments would not know."""

from __future__ import annotations

import difflib
from collections.abc import Iterator

from pylexgen.check.finding import warning
from pylexgen.diagnostics import Diagnostic, did_you_mean
from pylexgen.spec.model import Spec

_SHORT_NAMES = {"Token": (), "String": ("Literal", "String"), "Number": ("Literal", "Number")}
_SHORT_NAMES |= {"Whitespace": ("Text", "Whitespace")}


def findings(spec: Spec) -> Iterator[Diagnostic]:
    for directive in spec.outline.directives:
        if directive.name.text.lower() == "%highlight" and directive.words:
            style = directive.words[0]
            if advice := _advice(style.text):
                yield warning(style, "unknown-style", f"Pygments has no type {style.text}", advice)


def _advice(style: str) -> str | None:
    """A new subtype looks like its parent, so it is left alone unless it seems to be a misspelling."""
    from pygments.token import STANDARD_TYPES

    known = {tuple(each) for each in STANDARD_TYPES}
    written = style.split(".")
    parent: tuple[str, ...] = ()
    for index, word in enumerate(written):
        children = {path[-1]: path for path in known if path and path[:-1] == parent}
        children |= {} if parent else _SHORT_NAMES
        if word not in children:
            form = ".".join([*written[:index], "{}"])
            if not parent:
                return did_you_mean(word, children, form) or f"choose from {', '.join(sorted(children))}"
            return did_you_mean(word, difflib.get_close_matches(word, children, 1, 0.8), form)
        parent = children[word]
    return None
