"""Named character sets, and case folding."""

from __future__ import annotations

import re
import string
import sys
import unicodedata
from array import array
from collections import defaultdict
from functools import cache

from pylexgen.regex.charset import ASCII, CharSet

POSIX_CLASSES = {
    "alnum": CharSet.of(string.ascii_letters + string.digits),
    "alpha": CharSet.of(string.ascii_letters),
    "blank": CharSet.of(" \t"),
    "cntrl": CharSet([(0, 0x1F), (0x7F, 0x7F)]),
    "digit": CharSet.of(string.digits),
    "graph": CharSet([(0x21, 0x7E)]),
    "lower": CharSet.of(string.ascii_lowercase),
    "print": CharSet([(0x20, 0x7E)]),
    "punct": CharSet.of(string.punctuation),
    "space": CharSet.of(string.whitespace),
    "upper": CharSet.of(string.ascii_uppercase),
    "xdigit": CharSet.of(string.hexdigits),
}
PYTHON_DATABASE = f"Unicode {unicodedata.unidata_version}"
"""Where ``\\d``, ``\\w`` and the cases of letters come from."""
_END_OF_CASED_PLANES = 0x20000


@cache
def _every_character() -> str:
    order = "le" if sys.byteorder == "little" else "be"
    return array("I", range(sys.maxunicode + 1)).tobytes().decode(f"utf-32-{order}", "surrogatepass")


@cache
def shorthand(letter: str, ascii_only: bool) -> CharSet:
    """``\\d``, ``\\s`` or ``\\w``, as this Python's ``re`` has it."""
    pattern = re.compile(rf"\{letter}+", re.ASCII if ascii_only else re.UNICODE)
    text = "".join(map(chr, ASCII)) if ascii_only else _every_character()
    return CharSet((run.start(), run.end() - 1) for run in pattern.finditer(text))


def property_database() -> str:
    """Where ``\\p`` comes from."""
    import regex

    return f"regex {regex.__version__}"


@cache
def unicode_property(name: str) -> CharSet | None:
    """The characters of ``\\p{name}``, or ``None`` if there is no such property."""
    import regex

    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9 _=:&.-]{0,80}", name):
        return None
    try:
        pattern = regex.compile(rf"\p{{{name}}}+")
    except (regex.error, ValueError, OverflowError):
        return None
    return CharSet((run.start(), run.end() - 1) for run in pattern.finditer(_every_character())) or None


@cache
def cased_characters(ascii_only: bool) -> tuple[str, CharSet]:
    """All characters that have another case or are one, as a text and as a set."""
    found = set(string.ascii_letters)
    for start in range(0, 0 if ascii_only else _END_OF_CASED_PLANES, 256):
        block = _every_character()[start : start + 256]
        for char in block if not block.lower() == block == block.upper() else ():
            if not char.lower() == char == char.upper():
                found.update(char, char.lower(), char.upper())
    text = "".join(sorted(found))
    return text, CharSet.of(text)


@cache
def _case_groups(ascii_only: bool) -> dict[int, CharSet]:
    """For each cased character, all that share its simple case folding."""
    groups: defaultdict[str, set[str]] = defaultdict(set)
    for char in map(chr, range(0x80 if ascii_only else _END_OF_CASED_PLANES)):
        folded = char.casefold()
        if len(folded) > 1:  # a full folding; the simple one, if any, is the lower case
            folded = char.lower()
        if folded != char and len(folded) == 1:
            groups[folded] |= {folded, char}
    return {ord(char): CharSet.of("".join(group)) for group in groups.values() for char in group}


@cache
def fold_case(chars: CharSet, ascii_only: bool) -> CharSet:
    """The set with every other case of its members."""
    groups = _case_groups(ascii_only)
    members = chars if len(chars) < len(groups) else (code for code in groups if code in chars)
    return CharSet.union([chars, *(groups[code] for code in members if code in groups)])
