"""Cuts a pattern of ``re`` into the terminals of ``grammars/python_re.lark``."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pylexgen.diagnostics import Span, fault
from pylexgen.parsing import Lexeme
from pylexgen.regex import assertions
from pylexgen.regex.characters import count_bounds
from pylexgen.regex.charset import NEWLINE
from pylexgen.regex.definitions import NAME, PatternReading, Wrap
from pylexgen.regex.python_re.backreferences import Capture, Reference
from pylexgen.regex.python_re.characters import ESCAPE, Characters
from pylexgen.regex.tree import Expr, Group, Symbol, concat

_PIECE = re.compile(
    rf"""(?P<bracket>\[\^?(?:\\.|.)?(?:\\.|[^]\\])*(?P<unbracket>\])?)
    |(?P<comment>\(\?\#(?:\\.|[^)\\])*(?P<uncomment>\))?)
    |(?P<flags>\(\?(?P<on>[aiLmsux]*)(?:-(?P<off>[aiLmsux]+))?(?P<reach>[:)]))
    |(?P<named>\(\?P<(?P<group>[^>()\n]*)>)
    |(?P<reference>\(\?P=(?P<referred>[^()\n]*)\)|\\(?![0-7]{{3}})(?P<number>[1-9][0-9]?))
    |(?P<open>\((?:\?(?:<?[=!]|.)?)?)
    |(?P<repeat>(?P<count>[*+?]|\{{(?:[0-9]+|[0-9]*,[0-9]*)\}})(?P<manner>[?+]?))
    |(?P<definition>\{{(?P<name>{NAME})\}})
    |(?P<anchor>[$^]|\\[AZzbB])
    |{ESCAPE}|.""",
    re.VERBOSE | re.DOTALL,
)
_IGNORED_WHEN_VERBOSE = re.compile(r"(?:[ \t\n\r\v\f]|\#(?:\\.|[^\n\\])*)*", re.DOTALL)
_FOREIGN_GROUPS = {
    "(?(": ("a conditional group, which a DFA cannot follow", "write one alternative, or one rule, for each case"),
    "(?<": ("not how re names a group", "write (?P<name>...)"),
    "(?P": ("not a whole name of a group", "write (?P<name>...), or (?P=name) to refer to one"),
}


class ReScanner:
    """The lexemes of the text of one raw string. Raises ``SpecError`` at the first fault.

    A group learns whether a backreference needs it only once all the lexemes have been drawn.
    """

    def __init__(self, span: Span, flags: frozenset[str], reading: PatternReading) -> None:
        self._span, self._reading = span, reading
        self._flags = [flags]
        self._open: list[tuple[Span, int | None]] = []
        """The groups that are not yet closed, each with its number if it captures."""
        self._names: list[str | None] = []
        """Of each capturing group so far."""
        self._referred: set[int] = set()
        self._previous: Lexeme | None = None

    def __iter__(self) -> Iterator[Lexeme]:
        source, offset, end = self._span.source, self._span.start, self._span.end
        while True:
            if "x" in self._flags[-1] and (ignored := _IGNORED_WHEN_VERBOSE.match(source.text, offset, end)):
                offset = ignored.end()
            if not (piece := _PIECE.match(source.text, offset, end)):
                break
            if piece["name"] and piece["name"] not in self._reading.definitions.bodies:
                piece = _PIECE.match(source.text, offset, offset + 1) or piece  # as in re, the brace is text
            offset = piece.end()
            if lexeme := self._read(piece, source.span(*piece.span())):
                self._previous = lexeme
                yield lexeme
        if self._open:
            raise fault(self._open[-1][0], "this ( is never closed", r"add the ), or write \( to match a parenthesis")

    def _read(self, piece: re.Match[str], span: Span) -> Lexeme | None:
        characters = Characters(self._reading, self._flags[-1])
        match piece.lastgroup or span.text:
            case "bracket":
                return self._bracket(piece, span, characters)
            case "comment":
                if not piece["uncomment"]:
                    raise fault(span, "this comment is never closed", "add the closing )")
                return None
            case "flags":
                return self._set_flags(piece, span)
            case "named":
                self._reading.add_group(piece["group"], span)
                return self._capture(span, piece["group"])
            case "open":
                return self._capture(span, None) if span.text == "(" else self._enter(span, _special_group(span))
            case ")":
                if not self._open:
                    raise fault(span, "this ) closes nothing", r"write \) to match a parenthesis")
                del self._open[-1], self._flags[-1]
                return Lexeme("CLOSE", span)
            case "|":
                return Lexeme("BAR", span)
            case "repeat":
                return self._repeat(piece, span)
            case "reference":
                return Lexeme("ATOM", span, self._reference(piece, span))
            case "definition":
                return Lexeme("ATOM", span, self._reading.insert(piece["name"], span, self._flags[-1]))
            case "anchor":
                word = characters.members((), "w") if span.text in (r"\b", r"\B") else NEWLINE
                return Lexeme("ANCHOR", span, assertions.anchor(span.text, "m" in self._flags[-1], word))
            case ".":
                universe = self._reading.dialect.universe
                return Lexeme("ATOM", span, Symbol(universe if "s" in self._flags[-1] else universe - NEWLINE))
        return Lexeme("ATOM", span, concat([Symbol(chars) for chars in characters.literal(span)]))

    def _bracket(self, piece: re.Match[str], span: Span, characters: Characters) -> Lexeme:
        if not piece["unbracket"]:
            raise fault(span, "this class is never closed", r"add the closing ], or write \[ for a bracket")
        return Lexeme("ATOM", span, Symbol(characters.bracket(span)))

    def _repeat(self, piece: re.Match[str], span: Span) -> Lexeme:
        operand = self._previous
        if operand and not operand.span.text.isascii() and len(operand.span.text) <= 2 and operand.value.longest > 1:
            message = f"{operand.span.text} is several bytes, and re would repeat only the last"
            raise fault(operand.span, message, f"write (?:{operand.span.text}){span.text}")
        count = span.part(0, len(piece["count"]))
        return Lexeme("REPEAT", span, (*count_bounds(count), piece["manner"]))

    # Groups

    def _enter(self, span: Span, wrap: Wrap, flags: frozenset[str] | None = None, number: int | None = None) -> Lexeme:
        self._open.append((span, number))
        self._flags.append(self._flags[-1] if flags is None else flags)
        self._reading.check_depth(len(self._open))
        return Lexeme("OPEN", span, wrap)

    def _capture(self, span: Span, name: str | None) -> Lexeme:
        self._names.append(name)
        number = len(self._names)

        def wrap(whole: Span, inside: Expr) -> Expr:
            inside = Group((inside,), name) if name else inside
            return Capture((inside,), number) if number in self._referred else inside

        return self._enter(span, wrap, number=number)

    def _reference(self, piece: re.Match[str], span: Span) -> Reference:
        name = piece["referred"]
        numbers = {group: number for number, group in enumerate(self._names, 1)}
        number = int(piece["number"]) if name is None else numbers.get(name, 0)
        if not 1 <= number <= len(self._names) or any(number == other for _, other in self._open):
            advice = rf"for a character, write an escape such as \x{number:02x}" if name is None else None
            raise fault(span, f"the backreference {span.text} names no group that is closed before it", advice)
        self._referred.add(number)
        return Reference((), span.text, number, span, "i" in self._flags[-1])

    def _set_flags(self, piece: re.Match[str], span: Span) -> Lexeme | None:
        on, off, is_global = set(piece["on"]), set(piece["off"] or ""), piece["reach"] == ")"
        if "L" in on:
            raise fault(span, "the flag L makes a pattern depend on the locale", "remove it, and list the characters")
        if off & (on | set("aLu")) or {"a", "u"} <= on or ("u" in on and self._reading.dialect.bytes):
            advice = "only i, m, s and x can be turned off; u excludes a, and is not for bytes"
            raise fault(span, "these flags do not go together", advice)
        flags = self._flags[-1].union(on).difference(off, "u", "a" * ("u" in on))
        if not is_global:
            return self._enter(span, lambda whole, inside: inside, flags)
        if self._previous or off or not on:
            advice = f"give them a group, as in {span.text[:-1]}:...)"
            if on and not off:
                advice += ", or put them right after the opening quote"
            raise fault(span, "flags without a group can only be turned on, at the start of the pattern", advice)
        self._flags[-1] = flags
        return None


def _special_group(opening: Span) -> Wrap:
    if opening.text in assertions.OPENINGS:
        return assertions.re_lookaround
    if opening.text == "(?>":
        return assertions.atomic
    problem, advice = _FOREIGN_GROUPS.get(
        opening.text,
        ("not the start of a group that re has", r"flags are a, i, m, s and x; write \( for a parenthesis"),
    )
    raise fault(opening, f"{opening.text} is {problem}", advice)
