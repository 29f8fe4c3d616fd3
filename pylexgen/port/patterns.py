"""Keeps each pattern's meaning when the file is read as Python, where patterns have more escapes and fewer quirks."""

from __future__ import annotations

import re
from dataclasses import replace

from pylexgen.diagnostics import Diagnostic, Source, Span, SpecError, fault
from pylexgen.limits import Limits
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import UNICODE, CharSet
from pylexgen.regex.parser import Pattern, parse_pattern
from pylexgen.regex.scanner import Definitions
from pylexgen.regex.show import show_set
from pylexgen.regex.tree import Concat, Expr, Symbol, Union, fold, written_children
from pylexgen.spec.directives import Settings
from pylexgen.spec.outline import Outline, WrittenRule, outline
from pylexgen.spec.snippet import Edit, apply_edits

_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9A-Fa-f]{1,2})|(.))")
_TO_LAST_BYTE = re.compile(r"-\\(?:x[fF]{2}|377)")
_HIGH_BYTES = CharSet([(0x80, 0xFF)])
_LIMITS = Limits()


def read_patterns(written: Outline, dialect: Dialect) -> dict[WrittenRule, Pattern | SpecError]:
    definitions = Definitions({named.name.text: named.body for named in reversed(written.definitions)})
    found: dict[WrittenRule, Pattern | SpecError] = {}
    for rule in (rule for rule in written.rules if not rule.at_end):
        try:
            found[rule] = pattern = parse_pattern(rule.pattern, dialect, definitions, _LIMITS)
            if pattern.whole.nodes > _LIMITS.max_links:
                raise fault(rule.pattern, "this pattern is too large", code="too-large")
        except SpecError as error:
            found[rule] = error
    return found


class Patterns:
    """The patterns of a flex file. Raises ``SpecError`` if one is wrong."""

    def __init__(self, written: Outline, settings: Settings) -> None:
        self._written, self._conditions = written, settings.conditions
        flags = {name: settings.flags.get(name, False) for name in ("caseless", "lex_compat", "posix_compat")}
        self._dialect = Dialect(flex=True, **flags)
        found = read_patterns(written, self._dialect)
        if errors := [d for error in found.values() if isinstance(error, SpecError) for d in error.diagnostics]:
            raise SpecError(errors)
        self.of = {rule: pattern for rule, pattern in found.items() if isinstance(pattern, Pattern)}

    def cover_everything(self) -> bool:
        """Whether in every condition each character alone is a match, so that flex's default rule never fires."""
        singles = {
            rule: fold(pattern.head, _single_characters, written_children)
            for rule, pattern in self.of.items()
            if not pattern.anchored and not pattern.context
        }
        for name, condition in self._conditions.items():
            active = [
                chars
                for rule, chars in singles.items()
                if {name, "*"} & {word.text for word in rule.prefix} or not (rule.prefix or condition.exclusive)
            ]
            if CharSet.union(active) != UNICODE:
                return False
        return True

    def rewrite(self) -> tuple[list[Edit], list[Diagnostic]]:
        """Mends escapes where they stand. A pattern that still reads differently is written out afresh."""
        atoms = {
            lexeme.span: lexeme.value
            for pattern in self.of.values()
            for lexeme in pattern.lexemes
            if lexeme.kind == "ATOM" and not lexeme.span.text.startswith("{")
        }
        texts = {span: _ESCAPE.sub(_plain_escape, span.text) for span in atoms}
        for span in (rule.pattern for rule in self.of if rule.pattern.column > 1):
            if span.text.startswith(("#", "%%")):
                texts[span.part(0, 1)] = "\\" + span.text[0]
        notes = [_note(span, f"{span.text} is now {text}") for span, text in texts.items() if text != span.text]
        fresh = self._still_different(texts)
        for span, tree in atoms.items():
            if any(_is_high(escape) for escape in _ESCAPE.finditer(span.text)):
                is_fresh = any(whole.start <= span.start < whole.end for whole in fresh)
                wider = texts[span] if is_fresh else _widened(texts[span], tree)
                problem = "names bytes, but the lexer reads characters; mend it by hand or use %option bytes"
                notes.append(_note(span, f"{span.text} " + (problem if wider == texts[span] else f"is now {wider}")))
                texts[span] = wider
        for whole, text in fresh.items():
            texts = {span: new for span, new in texts.items() if not whole.start <= span.start < whole.end}
            texts[whole] = text
            notes.append(_note(whole, "this pattern relied on a quirk of flex, and is written out in full"))
        return _edits(texts), notes

    def _still_different(self, texts: dict[Span, str]) -> dict[Span, str]:
        source = self._written.source
        mended = outline(Source(source.name, apply_edits(source.text, _edits(texts))), python=False)
        after = read_patterns(mended, replace(self._dialect, flex=False)).values()
        fresh = {}
        for old, new in zip(self.of.values(), after, strict=False):
            if isinstance(new, SpecError) or _spelt(new) != _spelt(old):
                fresh[old.span] = _spelt(old, "(?-i:{})" if self._dialect.caseless else "({})")
        return fresh


def _note(span: Span, message: str) -> Diagnostic:
    return Diagnostic(span, message, severity="note", code="pattern")


def _edits(texts: dict[Span, str]) -> list[Edit]:
    return [(span.start, span.end, text) for span, text in texts.items() if text != span.text]


def _plain_escape(escape: re.Match[str]) -> str:
    if escape[1] and int(escape[1], 8) > 0xFF:
        return f"\\{int(escape[1], 8) & 0xFF:03o}"
    return escape[3] if escape[3] and escape[3] in "dswpDSWPu" else escape[0]


def _is_high(escape: re.Match[str]) -> bool:
    return not escape[3] and int(escape[1] or escape[2], 8 if escape[1] else 16) & 0xFF >= 0x80


def _widened(text: str, tree: Expr) -> str:
    """A class that treats all high bytes alike is to treat all of non-ASCII alike."""
    if not isinstance(tree, Symbol) or not text.startswith("["):
        return text
    listed = UNICODE - tree.chars if text.startswith("[^") else tree.chars
    return text if _HIGH_BYTES - listed else _TO_LAST_BYTE.sub(r"-\\u{10FFFF}", text)


def _single_characters(node: Expr, parts: list[CharSet]) -> CharSet:
    if isinstance(node, Symbol):
        return node.chars
    if isinstance(node, Concat):
        needed = [chars for item, chars in zip(node.items, parts, strict=True) if item.shortest]
        return CharSet() if len(needed) > 1 else CharSet.union(needed or parts)
    return CharSet.union(parts) if node.shortest <= 1 else CharSet()


def _spelt(pattern: Pattern, group: str = "{}") -> str:
    """The pattern with no definitions and no flags. Equal texts mean equal patterns."""
    head, *context = (
        group.format(fold(part, _spell, written_children)) for part in (pattern.head, pattern.context) if part
    )
    return "^" * pattern.anchored + "/".join([head, *context])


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
