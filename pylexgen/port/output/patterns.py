"""Keeps each pattern's meaning when the file is read as Python, where patterns have more escapes and fewer quirks."""

import re
from dataclasses import replace
from itertools import accumulate

from pylexgen.diagnostics import Source, Span, SpecError
from pylexgen.regex.charset import UNICODE, CharSet
from pylexgen.regex.definitions import Definitions
from pylexgen.regex.parser import Pattern, parse_pattern
from pylexgen.regex.show import show_set
from pylexgen.regex.tree import Concat, Expr, Symbol, Union, fold, written_children
from pylexgen.spec.model import Spec
from pylexgen.spec.snippet import Edit, apply_edits

_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9A-Fa-f]{1,2})|(.))")
_HIGH_BYTE = re.compile(r"\\(?:x[89a-fA-F].|[2367]..)")
_TO_LAST_BYTE = re.compile(r"-\\(?:x[fF]{2}|377)")
_HIGH_BYTES = CharSet([(0x80, 0xFF)])


def rewrite(spec: Spec) -> tuple[list[Edit], list[tuple[Span, str]]]:
    """Mends escapes where they stand. A pattern that still reads differently is written out afresh."""
    patterns = [rule.pattern for rule in spec.rules]
    atoms = {
        lexeme.span: lexeme.value
        for pattern in patterns
        for lexeme in pattern.lexemes
        if lexeme.kind == "ATOM" and not lexeme.span.text.startswith("{")
    }
    texts = {span: _ESCAPE.sub(_plain_escape, span.text) for span in atoms}
    for span in (pattern.span for pattern in patterns if pattern.span.column > 1):
        if span.text.startswith(("#", "%%")):
            texts[span.part(0, 1)] = "\\" + span.text[0]
    notes = [(span, f"{span.text} is now {text}") for span, text in texts.items() if text != span.text]
    for pattern in filter(_has_loose_anchor, patterns):
        ends = int(pattern.span.text[0] == "^"), len(pattern.span.text) - bool(pattern.context)
        texts |= {pattern.span.part(end, end): bracket for end, bracket in zip(ends, "()", strict=True)}
    fresh = _still_different(spec, texts)
    for span, tree in atoms.items():
        if any(_HIGH_BYTE.fullmatch(escape[0]) for escape in _ESCAPE.finditer(span.text)):
            is_fresh = any(whole.start <= span.start < whole.end for whole in fresh)
            wider = texts[span] if is_fresh else _widened(texts[span], tree)
            problem = "names bytes, but the lexer reads characters; mend it by hand or use %option bytes"
            notes.append((span, f"{span.text} " + (problem if wider == texts[span] else f"is now {wider}")))
            texts[span] = wider
    for whole, text in fresh.items():
        texts = {span: new for span, new in texts.items() if not whole.start <= span.start <= whole.end}
        texts[whole] = text
        notes.append((whole, "this pattern relied on a quirk of flex, and is written out in full"))
    return _edits(texts), notes


def _still_different(spec: Spec, texts: dict[Span, str]) -> dict[Span, str]:
    """Reads each mended pattern as that of a Python file, and spells out those that come out otherwise."""

    def mended(span: Span) -> Span:
        inside = [(a - span.start, b - span.start, new) for a, b, new in edits if span.start <= a <= span.end]
        text = apply_edits(span.text, inside)
        return Source(spec.source.name, text).span(0, len(text))

    edits, dialect, fresh = _edits(texts), replace(spec.dialect, flex=False), {}
    definitions = Definitions({named.name.text: mended(named.body) for named in spec.definitions})
    for old in (rule.pattern for rule in spec.rules):
        try:
            is_same = _spelt(parse_pattern(mended(old.span), dialect, definitions, spec.options.limits)) == _spelt(old)
        except SpecError:
            is_same = False
        if not is_same:
            fresh[old.span] = _spelt(old, "(?-i:{})" if dialect.caseless else "({})")
    return fresh


def _has_loose_anchor(pattern: Pattern) -> bool:
    """As in ``^a|b``, where it holds for both. That is worth parentheses, since in Python's ``re`` it would not."""
    own = [lexeme.kind for lexeme in pattern.lexemes if pattern.span.start <= lexeme.span.start < pattern.span.end]
    depths = accumulate({"OPEN": 1, "CLOSE": -1}.get(kind, 0) for kind in own)
    return ("BAR", 0) in zip(own, depths, strict=True) and bool({"CARET", "DOLLAR"} & set(own)) and "SLASH" not in own


def _edits(texts: dict[Span, str]) -> list[Edit]:
    return [(span.start, span.end, text) for span, text in texts.items() if text != span.text]


def _plain_escape(escape: re.Match[str]) -> str:
    if escape[1] and (int(escape[1], 8) > 0xFF or escape[1] in set("1234567")):
        return f"\\{int(escape[1], 8) & 0xFF:03o}"
    return escape[3] if escape[3] and escape[3] in "dswpDSWPuUNx" else escape[0]


def _widened(text: str, tree: Expr) -> str:
    """A class that treats all high bytes alike is to treat all of non-ASCII alike."""
    if not isinstance(tree, Symbol) or not text.startswith("["):
        return text
    listed = UNICODE - tree.chars if text.startswith("[^") else tree.chars
    return text if _HIGH_BYTES - listed else _TO_LAST_BYTE.sub(r"-\\u{10FFFF}", text)


def _spelt(pattern: Pattern, group: str = "{}") -> str:
    """The pattern with no definitions and no flags. Equal texts mean equal patterns."""
    parts = [group.format(fold(part, _spell, written_children)) for part in (pattern.head, pattern.context) if part]
    return "^" * pattern.anchored + "/".join(parts)


def _spell(node: Expr, parts: list[str]) -> str:
    if isinstance(node, Symbol):
        return show_set(node.chars)
    if isinstance(node, Union):
        return f"({'|'.join(parts)})"
    if isinstance(node, Concat) or not parts:
        return "".join(parts) or '""'
    item = parts[0] if isinstance(node.item, Symbol | Union) else f"({parts[0]})"
    sign = {(0, None): "*", (1, None): "+", (0, 1): "?"}.get((node.low, node.high))
    return item + sign if sign else f"({item}{{{node.low},{node.high or ''}}})"
