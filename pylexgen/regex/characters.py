"""The parts of a pattern that stand for characters: literals, escapes, strings and classes."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from pylexgen.diagnostics import Span, SpecError, did_you_mean, fault
from pylexgen.files import WINDOWS_1252
from pylexgen.regex.charset import ASCII, BYTES, NEWLINE, UNICODE, CharSet
from pylexgen.regex.unicode import (
    POSIX_CLASSES,
    PYTHON_DATABASE,
    fold_case,
    property_database,
    shorthand,
    unicode_property,
)

_FLEX_ESCAPE = r"\\(?:[0-7]{1,3}|x[0-9A-Fa-f]{1,2}|.)"
NAMED_CHARACTER = r"\\N\{[A-Za-z][A-Za-z0-9 -]*\}"
_CODE_POINT = re.compile(
    rf"\\u(?:\{{[^}}\n]*\}}|[0-9A-Fa-f]{{4}})|\\U[0-9A-Fa-f]{{8}}|\\x\{{[0-9A-Fa-f]+\}}|{NAMED_CHARACTER}"
)
_OUR_ESCAPE = rf"\\[pP]\{{[^}}\n]*\}}|{_CODE_POINT.pattern}|{_FLEX_ESCAPE}"
_CHARACTER = {True: re.compile(rf"{_FLEX_ESCAPE}|."), False: re.compile(rf"{_OUR_ESCAPE}|.")}
_POSIX_CLASS = re.compile(r"\[:(\^?)([A-Za-z]+):\]")
CONTROLS = {"a": 7, "b": 8, "t": 9, "n": 10, "v": 11, "f": 12, "r": 13}
_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_LARGEST_COUNT_DIGITS = 30
_COMMON_PROPERTIES = "Letter Number Uppercase Lowercase Alphabetic White_Space XID_Start XID_Continue Latin Greek"


@dataclass(frozen=True)
class Dialect:
    """How one file's patterns are read."""

    bytes: bool = False
    caseless: bool = False
    flex: bool = False
    """The file has C code, so nothing is added to flex's reading and its quirks are kept."""
    lex_compat: bool = False
    posix_compat: bool = False
    re: bool = False
    """A raw string is a pattern of Python's ``re``."""
    first_match: bool = False
    """The first rule that matches wins, not the longest."""

    @property
    def universe(self) -> CharSet:
        return BYTES if self.bytes else UNICODE


@dataclass(frozen=True)
class Characters:
    """Reads characters under one dialect, with or without regard to case."""

    dialect: Dialect
    caseless: bool
    ascii_flag: bool = False
    """A raw string has inserted these characters under ``(?a)``."""
    databases: set[str] = field(default_factory=set)
    """Gains the name of each Unicode database that is consulted."""

    @property
    def _is_ascii(self) -> bool:
        return self.dialect.bytes or self.ascii_flag

    def unit_at(self, span: Span, offset: int) -> Span:
        """The character or escape at an offset into the source, within ``span``."""
        match = _CHARACTER[self.dialect.flex].match(span.source.text, offset, span.end)
        assert match, "units are read only within a line"
        return span.source.span(offset, match.end())

    def literal(self, unit: Span, quoted: bool = False) -> list[CharSet]:
        """What a character or escape matches, in sequence: over bytes, one character may be several."""
        meaning = self._meaning(unit, quoted)
        if isinstance(meaning, CharSet):
            return [meaning]
        return [self._fold(_single(code)) for code in meaning]

    def string(self, span: Span) -> list[CharSet]:
        """The characters of ``"..."``."""
        inside = span.part(1, span.end - span.start - 1)
        sets: list[CharSet] = []
        offset = inside.start
        while offset < inside.end:
            unit = self.unit_at(inside, offset)
            sets += self.literal(unit, quoted=True)
            offset = unit.end
        return sets

    def dot(self, with_newline: bool) -> CharSet:
        return self.dialect.universe if with_newline else self.dialect.universe - NEWLINE

    def bracket(self, span: Span) -> CharSet:
        """The characters of ``[...]``."""
        negated = span.text.startswith("[^")
        members = list(self._members(span.part(1 + negated, span.end - span.start - 1)))
        sets = []
        index = 0
        while index < len(members):
            unit, low = members[index]
            is_range = index + 2 < len(members) and members[index + 1][0].text == "-"
            last_unit, high = members[index + 2] if is_range else members[index]
            if isinstance(low, CharSet):
                sets.append(low)
            elif isinstance(high, CharSet):
                whole = span.source.span(unit.start, last_unit.end)
                raise fault(whole, "a range cannot end in a class", r"write \- for a hyphen")
            elif low > high:
                raise backwards_range(unit, last_unit)
            else:
                sets.append(self._range(low, high))
                index += 2 * is_range
            index += 1
        chars = CharSet.union(sets)
        return self.dialect.universe - chars if negated else chars

    def _members(self, inside: Span) -> Iterator[tuple[Span, int | CharSet]]:
        offset = inside.start
        while offset < inside.end:
            if posix := _POSIX_CLASS.match(inside.source.text, offset, inside.end):
                unit = inside.source.span(offset, posix.end())
                yield unit, self._posix(unit, posix[2].lower(), negated=bool(posix[1]))
            else:
                unit = self.unit_at(inside, offset)
                meaning = self._meaning(unit, quoted=False)
                if isinstance(meaning, CharSet):
                    yield unit, meaning
                elif len(meaning) > 1 and is_code_point(unit):
                    raise fault(unit, f"{unit.text} is several bytes, and a class holds single bytes")
                else:
                    yield from ((unit, code) for code in meaning)
            offset = unit.end

    def _posix(self, unit: Span, name: str, negated: bool) -> CharSet:
        if name not in POSIX_CLASSES:
            raise fault(unit, f"there is no class [:{name}:]", did_you_mean(name, POSIX_CLASSES, "[:{}:]"))
        chars = self._fold(POSIX_CLASSES[name])
        if negated and self.caseless and self.dialect.flex and name in ("lower", "upper"):
            return CharSet()  # flex calls these ambiguous and adds nothing
        return self.dialect.universe - chars if negated else chars

    def _range(self, low: int, high: int) -> CharSet:
        chars = CharSet([(low, high)])
        if self.dialect.flex and high < 0x80 and not _same_case(low, high):
            return chars  # flex folds a range only when it runs between letters of one case
        return self._fold(chars)

    def _fold(self, chars: CharSet) -> CharSet:
        if not self.caseless:
            return chars
        if not self._is_ascii and chars and chars.ranges[-1][1] not in ASCII:
            self.databases.add(PYTHON_DATABASE)
        return fold_case(chars, self._is_ascii)

    def _meaning(self, unit: Span, quoted: bool) -> list[int] | CharSet:
        text = unit.text
        if len(text) == 1:
            if text == "\\" and not self.dialect.flex:
                raise fault(unit, "this backslash escapes nothing", r"write \\ for a backslash")
            return self._encode(text, unit)
        letter, rest = text[1], text[2:]
        if letter in "01234567":
            code = int(text[1:], 8)
            return [code & 0xFF if self.dialect.bytes or self.dialect.flex else code]
        if is_code_point(unit) or (letter == "u" and not quoted and not self.dialect.flex):
            return self._encode(code_point(unit), unit)
        if letter == "x" and rest:
            return [int(rest, 16)]
        if letter in CONTROLS:
            return [CONTROLS[letter]]
        if letter in "dswpDSWP" and (rest or not quoted) and not self.dialect.flex:
            chars = self._property(unit) if letter in "pP" else self._shorthand(letter.lower())
            return self.dialect.universe - chars if letter.isupper() else chars
        return self._encode(letter, unit)

    def _shorthand(self, letter: str) -> CharSet:
        if letter != "s" and not self._is_ascii:  # the blanks are the same in every Python that we run on
            self.databases.add(PYTHON_DATABASE)
        return shorthand(letter, self._is_ascii)

    def _encode(self, char: str, unit: Span) -> list[int]:
        if not self.dialect.bytes or char.isascii():
            return [ord(char)]
        if self.dialect.flex and unit.line in unit.source.legacy_lines:
            return [WINDOWS_1252.index(char)]  # flex sees the byte that is in the file
        return list(char.encode("utf-8", "surrogatepass"))

    def _property(self, unit: Span) -> CharSet:
        name = unit.text[3:-1]
        if not name:
            raise fault(unit, f"{unit.text[:2]} needs a property in braces", r"for letters, write \p{L}")
        if self.dialect.bytes:
            raise fault(unit, "Unicode properties describe characters, and this lexer reads bytes")
        chars = unicode_property(name)
        if chars is None:
            advice = did_you_mean(name, _COMMON_PROPERTIES.split(), r"\p{{{}}}")
            raise fault(unit, f"there is no Unicode property {name}", advice)
        self.databases.add(property_database())
        return self._fold(chars)


@lru_cache(maxsize=1024)
def _single(code: int) -> CharSet:
    return CharSet([(code, code)])


def _same_case(low: int, high: int) -> bool:
    ends = chr(low) + chr(high)
    return ends.isalpha() and (ends.islower() or ends.isupper())


def backwards_range(first: Span, last: Span) -> SpecError:
    whole = first.source.span(first.start, last.end)
    advice = rf"write {last.text}-{first.text}, or \- for a hyphen"
    if re.fullmatch("[a-z]-[A-Z]|[A-Za-z]-[0-9]", whole.text):  # turned round, it would take in punctuation
        advice = "write a range for each kind, as in [A-Za-z0-9]"
    return fault(whole, f"the range {whole.text} runs backwards", advice)


def is_code_point(unit: Span) -> bool:
    """Whether an escape names a whole character, even where the lexer reads bytes."""
    return unit.end - unit.start > 3 and bool(_CODE_POINT.fullmatch(unit.text))


def count_bounds(span: Span) -> tuple[int, int | None]:
    """The least and the most that ``*``, ``+``, ``?`` or a count in braces allows."""
    if span.text in _REPEATS:
        return _REPEATS[span.text]
    if len(span.text) > _LARGEST_COUNT_DIGITS:
        raise fault(span, "this count is far too large", "write * or + for any number", "too-large")
    least, comma, most = span.text[1:-1].partition(",")
    low = int(least or 0)
    high = int(most) if most else None if comma else low
    if high is not None and high < low:
        raise fault(span, f"the count {span.text} runs backwards", f"write {{{high},{low}}}")
    return low, high


def code_point(unit: Span) -> str:
    """The character of ``\\u``, ``\\U``, ``\\x{...}`` or ``\\N{...}``."""
    digits = unit.text[2:].strip("{}")
    if unit.text[1] == "N":
        with suppress(KeyError, UnicodeError):
            if len(char := unicodedata.lookup(digits)) == 1:
                return char
        raise fault(unit, f"Unicode has no character named {digits}", r"write a name such as \N{SNOWMAN}, or a code")
    if not re.fullmatch("[0-9A-Fa-f]{1,8}", digits) or int(digits, 16) not in UNICODE:
        raise fault(unit, f"{unit.text} is not a code point", r"write \u00E9 or \u{1F600}, up to \u{10FFFF}")
    return chr(int(digits, 16))
