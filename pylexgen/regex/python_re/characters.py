"""The parts of a pattern of ``re`` that stand for characters: literals, escapes and classes."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from pylexgen.diagnostics import Span, fault
from pylexgen.regex.characters import CONTROLS, backwards_range, code_point
from pylexgen.regex.charset import UNICODE, CharSet
from pylexgen.regex.definitions import PatternReading
from pylexgen.regex.unicode import PYTHON_DATABASE, cased_characters, shorthand

ESCAPE = r"\\(?:x\{[0-9A-Fa-f]+\}|x[0-9A-Fa-f]{,2}|u[0-9A-Fa-f]{,4}|U[0-9A-Fa-f]{,8}|N\{[^}\n]*\}|[0-7]{1,3}|.)"
_MEMBER = re.compile(rf"{ESCAPE}|.", re.DOTALL)
_SHORTHANDS = "dswDSW"
_FOREIGN_ESCAPES = {
    "p": r"for a Unicode property, define it as a lex pattern, such as letter \p{L}, and write {letter}",
    "P": r"for a Unicode property, define it as a lex pattern, such as other \P{L}, and write {other}",
    "h": r"write [ \t] for a blank",
    "e": r"write \x1b for the escape character",
}

_Ranges = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Characters:
    """Reads characters under one set of flags."""

    reading: PatternReading
    flags: frozenset[str]

    @property
    def is_ascii(self) -> bool:
        return self.reading.dialect.bytes or "a" in self.flags

    def literal(self, unit: Span) -> list[CharSet]:
        """What a character or escape matches, in sequence: over bytes, one character may be several."""
        meaning = self._meaning(unit)
        if isinstance(meaning, str):
            return [self.members((), meaning)]
        return [self.members(((code, code),)) for code in meaning]

    def bracket(self, span: Span) -> CharSet:
        """The characters of ``[...]``."""
        source, negated = span.source, span.text.startswith("[^")
        units = [source.span(*m.span()) for m in _MEMBER.finditer(source.text, span.start + 1 + negated, span.end - 1)]
        ranges, shorthands, index = [], "", 0
        while index < len(units):
            is_range = index + 2 < len(units) and units[index + 1].text == "-"
            first, last = units[index], units[index + 2 * is_range]
            low, high, whole = self._member(first), self._member(last), source.span(first.start, last.end)
            if isinstance(low, str) or isinstance(high, str):
                if is_range:
                    raise fault(whole, "a range cannot start or end in a class", r"write \- for a hyphen")
                shorthands += str(low)
            elif low > high:
                raise backwards_range(first, last)
            else:
                ranges.append((low, high))
            index += 1 + 2 * is_range
        return self.members(tuple(ranges), shorthands, negated)

    def members(self, ranges: _Ranges, shorthands: str = "", negated: bool = False) -> CharSet:
        """A class, given its ranges and the letters of its escapes such as ``\\w``."""
        caseless = "i" in self.flags
        folds_widely = caseless and any(high > 0x7F for _, high in ranges)
        if not self.is_ascii and (folds_widely or shorthands.strip("sS")):
            self.reading.databases.add(PYTHON_DATABASE)
        return _class(ranges, shorthands, negated, caseless, self.is_ascii, self.reading.dialect.universe)

    def _member(self, unit: Span) -> int | str:
        meaning = self._meaning(unit)
        if isinstance(meaning, str):
            return meaning
        if len(meaning) > 1:
            advice = f"write (?:{unit.text}|...) in place of the class"
            raise fault(unit, f"{unit.text} is several bytes, and a class holds single bytes", advice)
        return meaning[0]

    def _meaning(self, unit: Span) -> list[int] | str:
        """Codes, or the letter of a class such as ``\\w``."""
        text = unit.text
        if len(text) == 1:
            return self._encode(text)
        letter, rest = text[1], text[2:]
        if letter in _SHORTHANDS:
            return letter
        if letter in CONTROLS:
            return [CONTROLS[letter]]
        if letter in "01234567":
            if int(text[1:], 8) > 0xFF:
                raise fault(unit, rf"{text} is beyond \377, the last octal escape", rf"write \u{int(text[1:], 8):04X}")
            return [int(text[1:], 8)]
        if rest.startswith("{"):
            return self._encode(code_point(unit))
        if digits := {"x": 2, "u": 4, "U": 8}.get(letter):
            if len(rest) < digits:
                raise fault(unit, rf"\{letter} needs {digits} hexadecimal digits", r"write \xE9, \u00E9 or \U0001F600")
            return [int(rest, 16)] if letter == "x" else self._encode(code_point(unit))
        if letter.isascii() and letter.isalnum():
            advice = _FOREIGN_ESCAPES.get(letter, rf"write {letter}, or \\{letter} for a backslash and {letter}")
            raise fault(unit, f"{text} is not an escape that re has here", advice)
        return self._encode(letter)

    def _encode(self, char: str) -> list[int]:
        return list(char.encode("utf-8", "surrogatepass")) if self.reading.dialect.bytes else [ord(char)]


@lru_cache(maxsize=4096)
def _class(
    ranges: _Ranges, shorthands: str, negated: bool, caseless: bool, is_ascii: bool, universe: CharSet
) -> CharSet:
    """Ignoring case changes a class only at the cased characters, and ``re`` itself is asked about those.

    Its idea of case is not quite Unicode's: ``i`` also matches ``İ`` and ``ı``, for example.
    """
    named = [shorthand(letter.lower(), is_ascii) for letter in shorthands]
    named = [UNICODE - chars if letter.isupper() else chars for letter, chars in zip(shorthands, named, strict=True)]
    chars = CharSet.union([CharSet(ranges), *named])
    if caseless and ranges:
        written = [rf"\U{low:08x}" + rf"-\U{high:08x}" * (high > low) for low, high in ranges]
        written += [f"\\{letter}" for letter in shorthands]
        asked = re.compile(f"[{''.join(written)}]", re.IGNORECASE | (re.ASCII if is_ascii else re.UNICODE))
        text, cased = cased_characters(is_ascii)
        chars = (chars - cased) | CharSet.of("".join(asked.findall(text)))
    return universe - chars if negated else universe & chars
