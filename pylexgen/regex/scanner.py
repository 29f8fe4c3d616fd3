"""Cuts pattern text into the terminals of ``grammars/pattern.lark``, expanding definitions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from pylexgen.diagnostics import ODD_BLANKS, Source, Span, describe_blank, fault
from pylexgen.parsing import Lexeme
from pylexgen.regex.assertions import lex_lookaround
from pylexgen.regex.characters import NAMED_CHARACTER, Characters, count_bounds, is_code_point
from pylexgen.regex.definitions import NAME, PatternReading, Wrap
from pylexgen.regex.python_re.literal import OPENING, is_raw, raw_end
from pylexgen.regex.tree import Expr, Group, Lookahead, Repeat, Symbol, concat, distinct_nodes

C_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)

_MEMBER = r"\[:\^?[A-Za-z]+:\]|\\."
_PIECE = re.compile(
    rf"""(?P<string>"(?:[^"\\\n]|\\.)*(?P<unquote>")?)
    |(?P<bracket>\[\^?(?:{_MEMBER}|.)?(?:{_MEMBER}|[^\]\n])*(?P<unbracket>\])?)
    |(?P<comment>\(\?\#[^)]*(?P<uncomment>\))?)
    |(?P<open>\((?:\?(?P<on>[isx]*)(?:-(?P<off>[isx]*))?:|\?(?P<look><?[=!])|\?P<(?P<group>[^>()\s]*)>)?)
    |(?P<reference>\{{(?P<name>{NAME})\}})
    |(?P<count>\{{[0-9]+(?:,[0-9]*)?\}})
    |(?P<set_operator>\{{[-+]\}})
    |(?P<blank>[ \t\n])
    |(?P<other>{NAMED_CHARACTER}|\\.|.)""",
    re.VERBOSE,
)
_FLAG_GROUP = re.compile(r"\(\?([a-zA-Z-]+)([:)])")
_LATE_RAW_STRING = re.compile(r"""(?<![^\s(|^/])r["']""")
_USE_RE = 'add %option re, and write the pattern as a raw string, r"..."'
_FOREIGN_GROUPS = {
    "(?P=": ("a backreference", "write an alternative for each case, or match the opener and call yyextend(closer)"),
    "(?P": ("not a whole name of a group", "write (?P<name>...)"),
    "(?<": ("not how a group is named here", "write (?P<name>...)"),
    "(?>": ("an atomic group, which lex does not have", f"for re's meaning, {_USE_RE}"),
    "(?(": ("a conditional group, which lex does not have", "write one alternative, or one rule, for each case"),
    "(?": ("not the start of any group", 'write "(" to match a parenthesis'),
}


def _flags_inside(group: re.Match[str], flags: frozenset[str]) -> frozenset[str]:
    return flags.union(group["on"] or "").difference(group["off"] or "")


def pattern_end(source: Source, start: int, raw_strings: bool = False) -> int:
    """Where the pattern that begins at ``start`` ends: at the first blank that is not part of it."""
    if raw_strings and OPENING.match(source.text, start):
        end = raw_end(source, start)
        return source.line_end(start) if end is None else pattern_end(source, end)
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
    characters: Characters
    is_definition: bool = False


class PatternScanner:
    """The lexemes of one pattern. Raises ``SpecError`` at the first fault."""

    def __init__(self, span: Span, flags: frozenset[str], reading: PatternReading) -> None:
        self._reading, self._dialect, self._limits = reading, reading.dialect, reading.limits
        self._texts = [_Text(span, span.start)]
        self._groups: list[_Group] = []
        self._enter(span, flags)
        self._in_context = False
        self.lexemes: list[Lexeme] = []

    def __iter__(self) -> Iterator[Lexeme]:
        pieces = 0
        while self._texts:
            text = self._texts[-1]
            pieces += 1
            if pieces > self._limits.max_positions * 2:
                message = f"this pattern expands to more than {self._limits.max_positions:,} positions"
                raise fault(self._reading.span, message, "simplify it, or raise --max-positions", "too-large")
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
        characters = self._groups[-1].characters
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
            self._enter(span, _flags_inside(piece, self._flags))
            return [Lexeme("OPEN", span, self._kind_of_group(piece, span))]
        if piece["reference"]:
            return self._expand(piece["name"], span)
        if piece["count"]:
            wide = self._dialect.lex_compat or self._dialect.posix_compat
            return [Lexeme("WIDE_REPEAT" if wide else "REPEAT", span, count_bounds(span))]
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
        if is_code_point(unit) and unit.text[1] in "Nx" and unit.text[3:-1] in self._reading.definitions.bodies:
            unit = unit.part(0, 2)  # the file's own definition comes first
        text.offset = unit.end
        if self._dialect.re and unit.text == "r" and _LATE_RAW_STRING.match(source.text, unit.start):
            advice = 'write the whole pattern as one raw string, or name this one in a definition; "r" matches an r'
            raise fault(unit.part(0, 2), "a raw string must be a whole pattern", advice)
        if unit.text == ".":
            return [Lexeme("ATOM", unit, Symbol(characters.dot("s" in self._flags)))]
        symbols = [Symbol(chars) for chars in characters.literal(unit)]
        if is_code_point(unit):
            return [Lexeme("ATOM", unit, concat(symbols))]
        return [Lexeme("ATOM", unit, symbol) for symbol in symbols]

    def _kind_of_group(self, piece: re.Match[str], span: Span) -> Wrap | None:
        name = piece["group"]
        if not piece["look"] and name is None:
            if span.text == "(":
                _refuse_foreign_group(span)
            return None
        if self._dialect.flex:
            feature = "an assertion" if piece["look"] else "a named group"
            advice = "this file's code is C, so it is read as flex reads it; pylexgen port rewrites the code as Python"
            raise fault(span, f"{span.text} opens {feature}, which flex does not have", advice)
        if piece["look"]:
            return lex_lookaround
        self._reading.add_group(name, span)
        return lambda whole, inside: Group((inside,), name)

    def _operator(self, span: Span) -> Lexeme | None:
        char = span.text
        if char in ("*", "+", "?"):
            return Lexeme("REPEAT", span, count_bounds(span))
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

    def _enter(self, span: Span, flags: frozenset[str], is_definition: bool = False) -> None:
        characters = Characters(self._dialect, "i" in flags, "a" in flags, self._reading.databases)
        self._groups.append(_Group(span, flags, characters, is_definition))
        self._reading.check_depth(len(self._groups) - 1)

    def _expand(self, name: str, span: Span) -> list[Lexeme]:
        body = self._reading.body(name, span, [text.name for text in self._texts if text.name])
        if self._dialect.re and is_raw(body):
            return [Lexeme("ATOM", span, _without_preferences(self._reading.insert(name, span, self._flags), span))]
        if (
            self._dialect.lex_compat
            or body.text.startswith("^")
            or (body.text.endswith("$") and (self._dialect.flex or not re.search(r"(?<!\\)(\\\\)*\\\$$", body.text)))
            or (self._dialect.flex and self._in_context and self._at_end)
        ):
            self._texts.append(_Text(body, body.start, name))  # flex adds no parentheses to these
            return []
        if tree := self._reading.known_tree(name, span, self._flags):
            return [Lexeme("ATOM", span, tree)]
        self._texts.append(_Text(body, body.start, name, grouped=True))
        self._enter(span, self._flags, is_definition=True)
        remember: Callable[[Expr], None] = partial(self._reading.definitions.trees.__setitem__, (name, self._flags))
        return [Lexeme("ENTER", span, remember)]

    def _leave(self) -> list[Lexeme]:
        text = self._texts.pop()
        if self._texts and not text.grouped:
            return []
        group = self._groups.pop()
        if self._groups and not group.is_definition:
            raise fault(group.span, "this ( is never closed", 'add the ), or write "(" to match a parenthesis')
        return [Lexeme("LEAVE", group.span)] if text.grouped else []


def _without_preferences(tree: Expr, use: Span) -> Expr:
    """A raw string's tree for a lex pattern, where the longest match counts and not the preferred one."""
    for node in distinct_nodes(tree):
        if isinstance(node, Lookahead) or (isinstance(node, Repeat) and node.lazy):
            feature = "a lazy repeat" if isinstance(node, Repeat) else "a lookahead wider than a character"
            message = f"{use.text} holds {feature}, which a lex pattern cannot have"
            raise fault(use, message, f'write this whole pattern as a raw string: r"...{use.text}..."', "unsupported")
    return tree


def _refuse_foreign_group(opening: Span) -> None:
    text = opening.source.text
    if flags := _FLAG_GROUP.match(text, opening.start):
        if set(flags[1]) <= set("isx-"):
            problem, advice = "sets flags for no group", f"enclose the pattern, as in (?{flags[1]}:abc); or {_USE_RE}"
        else:
            problem, advice = "has a flag that lex does not have", f"lex has i, s and x; for the flags of re, {_USE_RE}"
        raise fault(opening.part(0, len(flags[0])), f"{flags[0]} {problem}", advice)
    for syntax, (problem, advice) in _FOREIGN_GROUPS.items():
        if text.startswith(syntax, opening.start):
            raise fault(opening.part(0, len(syntax)), f"{syntax} is {problem}", advice)
