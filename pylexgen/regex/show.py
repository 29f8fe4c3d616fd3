"""Character sets and words, written as a rule file would have them."""

from __future__ import annotations

from pylexgen.regex.charset import EDGE, LAST_NEWLINE, UNICODE, CharSet
from pylexgen.regex.guard import Guard

_CONTROLS = {"\a": r"\a", "\b": r"\x08", "\t": r"\t", "\n": r"\n", "\v": r"\v", "\f": r"\f", "\r": r"\r"}
_OPERATORS = '"\\[]^$.|?*+(){}/<'
_CLASS_OPERATORS = "\\[]^-"


def show_char(code: int, special: str = "", ascii_only: bool = False) -> str:
    """One character, escaped if it is invisible or among ``special``."""
    char = chr(code)
    if char in special:
        return "\\" + char
    if char.isprintable() and (char.isascii() or not ascii_only):
        return char
    return _CONTROLS.get(char) or (rf"\x{code:02x}" if code <= 0xFF else rf"\u{{{code:X}}}")


def show_text(text: str) -> str:
    """Text that can neither act on a terminal nor break a picture: invisible characters become escapes."""
    return text if text.isprintable() else "".join(show_char(ord(char)) for char in text)


def show_word(word: str, ascii_only: bool = False) -> str:
    """A word in double quotes, which is also the pattern for it."""
    return '"' + "".join(show_char(ord(char), '"\\', ascii_only) for char in word) + '"'


def show_set(chars: CharSet, universe: CharSet = UNICODE, most_ranges: int | None = None) -> str:
    """The shortest plain pattern for a set, cut off with ``…`` after ``most_ranges`` ranges."""
    ascii_only = universe != UNICODE
    if len(chars) == 1:
        return '" "' if chars.lowest == ord(" ") else show_char(chars.lowest, _OPERATORS, ascii_only)
    others = universe - chars
    if not others:
        return "(?s:.)"
    negated = not chars or universe.ranges[-1][1] in chars
    ranges = (others if negated else chars).ranges
    parts = []
    for low, high in ranges[:most_ranges]:
        first, last = (show_char(code, _CLASS_OPERATORS, ascii_only) for code in (low, high))
        parts.append(first if low == high else f"{first}{'-' if high > low + 1 else ''}{last}")
    return f"[{'^' if negated else ''}{''.join(parts)}{'…' if len(parts) < len(ranges) else ''}]"


def show_guard(guard: Guard, universe: CharSet = UNICODE, most_ranges: int | None = None) -> str:
    """A guard as assertions of ``re``. One that always holds is the empty text."""

    def side(allowed: CharSet, arrow: str, edge: str) -> str:
        negated = EDGE in allowed
        chars = universe - allowed if negated else universe & allowed
        if chars == universe and negated:
            return edge
        return f"(?{arrow}{'!' if negated else '='}{show_set(chars, universe, most_ranges)})" * (
            bool(chars) or not negated
        )

    after = side(guard.after, "", r"\Z")
    if guard.sees_last_newline and LAST_NEWLINE not in guard.after:
        after += r"(?!\n\Z)"
    elif guard.sees_last_newline:
        after = "$" if after == r"\Z" else rf"(?:{after}|(?=\n\Z))"
    return side(guard.before, "<", r"\A") + after
