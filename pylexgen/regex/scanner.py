"""Cuts pattern text into the terminals of ``grammars/pattern.lark``, expanding definitions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

from pylexgen.diagnostics import ODD_BLANKS, Source, Span, describe_blank, did_you_mean, fault
from pylexgen.limits import Limits
from pylexgen.parsing import Lexeme
from pylexgen.regex.characters import Characters, Dialect
from pylexgen.regex.tree import Expr, Symbol, concat

NAME = r"[^\W\d][\w-]*"
C_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)

_MEMBER = r"\[:\^?[A-Za-z]+:\]|\\."
_PIECE = re.compile(
    rf"""(?P<string>"(?:[^"\\\n]|\\.)*(?P<unquote>")?)
    |(?P<bracket>\[\^?(?:{_MEMBER}|.)?(?:{_MEMBER}|[^\]\n])*(?P<unbracket>\])?)
    |(?P<comment>\(\?\#[^)]*(?P<uncomment>\))?)
    |(?P<open>\((?:\?(?P<on>[isx]*)(?:-(?P<off>[isx]*))?:)?)
    |(?P<reference>\{{(?P<name>{NAME})\}})
    |(?P<count>\{{(?P<low>[0-9]+)(?P<comma>,(?P<high>[0-9]*))?\}})
    |(?P<set_operator>\{{[-+]\}})
    |(?P<blank>[ \t\n])
    |(?P<other>\\.|.)""",
    re.VERBOSE,
)
_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_FOREIGN_GROUPS = {
    "(?=": ("lookahead", "write r/s to match r only where s follows"),
    "(?!": ("negative lookahead", "write r/[^x], or put an earlier rule that matches the longer text"),
    "(?<=": ("lookbehind", "use ^ or a start condition"),
    "(?<!": ("lookbehind", "use a start condition"),
    "(?P": ("a named group", "write (...), or name the pattern in a definition"),
    "(?<": ("a named group", "write (...), or name the pattern in a definition"),
    "(?>": ("an atomic group", "write (...); matching never backtracks"),
    "(?": ("this kind of group", "flags are i, s and x, and enclose their pattern: (?i:abc)"),
}
_LARGEST_COUNT_DIGITS = 30


def _flags_inside(group: re.Match[str], flags: frozenset[str]) -> frozenset[str]:
    return flags.union(group["on"] or "").difference(group["off"] or "")


def pattern_end(source: Source, start: int) -> int:
    """Where the pattern that begins at ``start`` ends: at the first blank that is not part of it."""
    flags = [frozenset[str]()]
    offset = start
    while piece := _PIECE.match(source.text, offset):
        offset = piece.end()
        if piece["blank"] and "x" not in flags[-1]:
            return piece.start()
        if piece["comment"] and not piece["uncomment"]:
            return source.line_end(piece.start())
        if piece["open"]:
            flags.append(_flags_inside(piece, flags[-1]))
        elif piece[0] == ")" and len(flags) > 1:
            flags.pop()
        elif "x" in flags[-1] and (comment := C_COMMENT.match(source.text, piece.start())):
            offset = comment.end()
    return source.line_end(start) if "x" in flags[-1] else offset


@dataclass
class Definitions:
    """A file's named patterns, with the tree of each under the flags that it has been used with."""

    bodies: Mapping[str, Span] = field(default_factory=dict)
    trees: dict[tuple[str, frozenset[str]], Expr] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)


@dataclass
class _Text:
    """A pattern, or a definition within it, and how far it has been read."""

    span: Span
    offset: int
    name: str | None = None
    grouped: bool = False


@dataclass(frozen=True)
class _Group:
    span: Span
    flags: frozenset[str]
    is_definition: bool = False


class PatternScanner:
    """The lexemes of one pattern. Raises ``SpecError`` at the first fault."""

    def __init__(self, span: Span, dialect: Dialect, definitions: Definitions, limits: Limits) -> None:
        self._span, self._dialect, self._definitions, self._limits = span, dialect, definitions, limits
        self._texts = [_Text(span, span.start)]
        self._groups = [_Group(span, frozenset("i" if dialect.caseless else ""))]
        self._in_context = False
        self.lexemes: list[Lexeme] = []

    def __iter__(self) -> Iterator[Lexeme]:
        pieces = 0
        while self._texts:
            text = self._texts[-1]
            pieces += 1
            if pieces > self._limits.max_positions * 2:
                message = f"this pattern expands to more than {self._limits.max_positions:,} positions"
                raise fault(self._span, message, "simplify it, or raise --max-positions", "too-large")
            for lexeme in self._read(text) if text.offset < text.span.end else self._leave():
                self.lexemes.append(lexeme)
                yield lexeme

    @property
    def _flags(self) -> frozenset[str]:
        return self._groups[-1].flags

    @property
    def _at_end(self) -> bool:
        return all(text.offset >= text.span.end and not text.grouped for text in reversed(self._texts))

    def _read(self, text: _Text) -> list[Lexeme]:
        source = text.span.source
        piece = _PIECE.match(source.text, text.offset, text.span.end)
        assert piece, "every character is some piece"
        span = source.span(*piece.span())
        text.offset = span.end
        characters = Characters(self._dialect, "i" in self._flags)
        if piece["string"]:
            if not piece["unquote"]:
                raise fault(span, "this string is never closed", r'add the closing ", or write \" for a quote')
            return [Lexeme("ATOM", span, concat([Symbol(chars) for chars in characters.string(span)]))]
        if piece["bracket"]:
            if not piece["unbracket"]:
                raise fault(span, "this class is never closed", r"add the closing ], or write \[ for a bracket")
            return [Lexeme("ATOM", span, Symbol(characters.bracket(span)))]
        if piece["comment"]:
            if not piece["uncomment"]:
                raise fault(span, "this comment is never closed", "add the closing )")
            return []
        if piece["open"]:
            _refuse_foreign_group(span)
            self._enter(_Group(span, _flags_inside(piece, self._flags)))
            return [Lexeme("OPEN", span)]
        if piece["reference"]:
            return self._expand(piece["name"], span)
        if piece["count"]:
            wide = self._dialect.lex_compat or self._dialect.posix_compat
            return [Lexeme("WIDE_REPEAT" if wide else "REPEAT", span, _bounds(piece, span))]
        if piece["set_operator"]:
            return [Lexeme("SET_OPERATOR", span)]
        if piece["blank"]:
            if "x" not in self._flags:
                raise fault(span, "a blank ends a pattern, but more follows", 'write " " to match a blank')
            return []
        if "x" in self._flags and (comment := C_COMMENT.match(source.text, span.start, text.span.end)):
            text.offset = comment.end()
            return []
        if operator := self._operator(span):
            return [operator]
        unit = characters.unit_at(text.span, span.start)
        text.offset = unit.end
        if unit.text == ".":
            return [Lexeme("ATOM", unit, Symbol(characters.dot("s" in self._flags)))]
        symbols = [Symbol(chars) for chars in characters.literal(unit)]
        if unit.text.startswith(r"\u"):
            return [Lexeme("ATOM", unit, concat(symbols))]
        return [Lexeme("ATOM", unit, symbol) for symbol in symbols]

    def _operator(self, span: Span) -> Lexeme | None:
        char = span.text
        if char in _REPEATS:
            return Lexeme("REPEAT", span, _REPEATS[char])
        if char == "|":
            return Lexeme("BAR", span)
        if char == ")":
            if len(self._groups) == 1 or self._groups[-1].is_definition:
                raise fault(span, "this ) closes nothing", 'write ")" to match a parenthesis')
            self._groups.pop()
            return Lexeme("CLOSE", span)
        if char == "/":
            if len(self._groups) > 1:
                message = "trailing context cannot stand inside parentheses or a definition"
                raise fault(span, message, 'write "/" to match a slash')
            self._in_context = True
            return Lexeme("SLASH", span)
        if char == "^" and not self.lexemes:
            return Lexeme("CARET", span)
        if char == "$" and self._at_end:
            return Lexeme("DOLLAR", span)
        if char in ("{", "}"):
            advice = f'write "{char}" to match a brace; a count is {{2}}, {{2,}} or {{0,2}}, a definition {{name}}'
            raise fault(span, f"this {char} is not part of a count or a name", advice)
        if len(char) == 1 and char in ODD_BLANKS and not self._dialect.flex:
            raise fault(span, f"{describe_blank(char)} is not a blank", rf"to match one, write \u{ord(char):04X}")
        return None

    def _enter(self, group: _Group) -> None:
        self._groups.append(group)
        if len(self._groups) - 1 > self._limits.max_depth:
            raise self._too_deep()

    def _too_deep(self) -> Exception:
        message = f"this pattern nests more than {self._limits.max_depth:,} groups and definitions deep"
        return fault(self._span, message, "remove needless parentheses, or raise --max-depth", "too-large")

    def _expand(self, name: str, span: Span) -> list[Lexeme]:
        definitions = self._definitions
        body = definitions.bodies.get(name)
        if body is None:
            advice = did_you_mean(name, definitions.bodies, "{{{}}}")
            advice = advice or f"define it on a line of its own, such as: {name}  [a-z]"
            raise fault(span, f"{{{name}}} is not defined", advice, "undefined-name")
        definitions.used.add(name)
        open_names = [text.name for text in self._texts if text.name]
        if name in open_names:
            cycle = " -> ".join([*open_names[open_names.index(name) :], name])
            advice = "a pattern cannot be recursive; repeat with * or +, and nest with start conditions"
            raise fault(span, f"{{{name}}} uses itself ({cycle})", advice)
        if len(open_names) >= self._limits.max_depth:
            raise self._too_deep()
        if (
            self._dialect.lex_compat
            or body.text.startswith("^")
            or (body.text.endswith("$") and (self._dialect.flex or not re.search(r"(?<!\\)(\\\\)*\\\$$", body.text)))
            or (self._dialect.flex and self._in_context and self._at_end)
        ):
            self._texts.append(_Text(body, body.start, name))  # flex adds no parentheses to these
            return []
        key = (name, self._flags)
        if key in definitions.trees:
            return [Lexeme("ATOM", span, definitions.trees[key])]
        self._texts.append(_Text(body, body.start, name, grouped=True))
        self._enter(_Group(span, self._flags, is_definition=True))
        remember: Callable[[Expr], None] = partial(definitions.trees.__setitem__, key)
        return [Lexeme("ENTER", span, remember)]

    def _leave(self) -> list[Lexeme]:
        text = self._texts.pop()
        if self._texts and not text.grouped:
            return []
        group = self._groups.pop()
        if self._groups and not group.is_definition:
            raise fault(group.span, "this ( is never closed", 'add the ), or write "(" to match a parenthesis')
        return [Lexeme("LEAVE", group.span)] if text.grouped else []


def _refuse_foreign_group(opening: Span) -> None:
    if opening.text == "(":
        for syntax, (feature, advice) in _FOREIGN_GROUPS.items():
            if opening.source.text.startswith(syntax, opening.start):
                raise fault(opening.part(0, len(syntax)), f"{syntax} is {feature}, which lex does not have", advice)


def _bounds(count: re.Match[str], span: Span) -> tuple[int, int | None]:
    if len(span.text) > _LARGEST_COUNT_DIGITS:
        raise fault(span, "this count is far too large", "write * or + for any number", "too-large")
    low = int(count["low"])
    high = int(count["high"]) if count["high"] else None if count["comma"] else low
    if high is not None and high < low:
        raise fault(span, f"the count {span.text} runs backwards", f"write {{{high},{low}}}")
    return low, high
