"""The parts of a rule file as they were written, before any of them is interpreted."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Literal

from pylexgen.diagnostics import Diagnostic, Source, Span
from pylexgen.parsing import Lexeme, parse
from pylexgen.spec.layout import LayoutScanner

Place = Literal["top", "definitions", "rules", "unreachable", "user"]
_MAY_SET_RE = re.compile(r"%option\b.*\bre\b", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    """Code outside the actions."""

    place: Place
    span: Span
    outer: Span
    """With its ``%{ %}`` or ``%top{ }``, if it has any."""


@dataclass(frozen=True)
class Directive:
    name: Span
    words: tuple[Span, ...]


@dataclass(frozen=True)
class NamedPattern:
    name: Span
    body: Span


@dataclass(frozen=True)
class WrittenRule:
    prefix: tuple[Span, ...]
    """The condition names, or ``*``, of its own prefix and of the scopes around it."""
    pattern: Span
    at_end: bool
    action: Span
    shares_next: bool
    """The action is ``|``."""


@dataclass(frozen=True)
class Outline:
    source: Source
    separator: Span | None
    """The first ``%%``; the short form has none."""
    directives: tuple[Directive, ...]
    definitions: tuple[NamedPattern, ...]
    blocks: tuple[Block, ...]
    rules: tuple[WrittenRule, ...]
    errors: tuple[Diagnostic, ...]


_Part = Block | Directive | NamedPattern | WrittenRule


def outline(source: Source, python: bool) -> Outline:
    """Never raises: the lines that make no sense are in ``errors``."""
    # %option re decides where patterns end, even those above it. So it is assumed, and then confirmed.
    if python and _MAY_SET_RE.search(source.text):
        with_re = _outline(source, python, raw_strings=True)
        options = [
            word.text.lower() for d in with_re.directives if d.name.text.lower() == "%option" for word in d.words
        ]
        if [option for option in options if option in ("re", "nore")][-1:] == ["re"]:
            return with_re
    return _outline(source, python, raw_strings=False)


def _outline(source: Source, python: bool, raw_strings: bool) -> Outline:
    scanner = LayoutScanner(source, python, raw_strings)
    separator, parts = parse("rule_file", _Builder, scanner)
    return Outline(
        source,
        separator,
        tuple(part for part in parts if isinstance(part, Directive)),
        tuple(part for part in parts if isinstance(part, NamedPattern)),
        tuple(part for part in parts if isinstance(part, Block)),
        tuple(part for part in parts if isinstance(part, WrittenRule)),
        tuple(scanner.errors),
    )


def _block(code: Lexeme) -> Block:
    place, outer = code.value
    return Block(place, code.span, outer)


class _Builder:
    @staticmethod
    def start(declarations: list[_Part], rules: tuple[Span, list[_Part]] | None) -> tuple[Span | None, list[_Part]]:
        return (rules[0], declarations + rules[1]) if rules else (None, declarations)

    @staticmethod
    def items(*groups: list[_Part] | Lexeme) -> list[_Part]:
        return [part for group in groups for part in (group if isinstance(group, list) else [_block(group)])]

    declarations = items

    @staticmethod
    def definition(name: Lexeme, body: Lexeme) -> list[_Part]:
        return [NamedPattern(name.span, body.span)]

    @staticmethod
    def directive(name: Lexeme, *words: Lexeme) -> list[_Part]:
        return [Directive(name.span, tuple(word.span for word in words))]

    @staticmethod
    def rules(
        first: Lexeme, items: list[_Part], second: Lexeme | None, code: Lexeme | None
    ) -> tuple[Span, list[_Part]]:
        return first.span, [*items, _block(code)] if code else items

    @staticmethod
    def rule(prefix: tuple[Span, ...] | None, pattern: Lexeme, action: Lexeme) -> list[_Part]:
        at_end = pattern.kind == "END_OF_FILE"
        return [WrittenRule(prefix or (), pattern.span, at_end, action.span, action.kind == "BAR")]

    @staticmethod
    def scope(prefix: tuple[Span, ...] | None, opening: Lexeme, items: list[_Part], closing: Lexeme) -> list[_Part]:
        names = prefix or ()
        return [replace(item, prefix=names + item.prefix) if isinstance(item, WrittenRule) else item for item in items]

    @staticmethod
    def prefix(*words: Lexeme) -> tuple[Span, ...]:
        return tuple(word.span for word in words)
