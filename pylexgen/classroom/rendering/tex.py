"""Writes any text for LaTeX, so that it stays text. The result is ASCII, and needs only the standard fonts."""

from __future__ import annotations

import re
import unicodedata

from pylexgen.regex.show import show_text

_MATH = {
    "ε": r"\varepsilon",
    "∅": r"\emptyset",
    "·": r"{\cdot}",
    "→": r"{\rightarrow}",
    "∂": r"\partial",
    "∪": r"\cup",
    "×": r"\times",
    "∈": r"\in",
    "∉": r"\notin",
    "⁺": "^{+}",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    "ς": r"\varsigma",
}
_GREEK = "alpha beta gamma delta zeta eta theta iota kappa mu nu xi pi rho sigma tau upsilon phi chi psi omega"
_GREEK_CAPITALS = "Gamma Delta Theta Xi Pi Sigma Upsilon Phi Psi Omega"
for _size, _names in (("SMALL", _GREEK), ("CAPITAL", _GREEK_CAPITALS)):
    _MATH |= {unicodedata.lookup(f"GREEK {_size} LETTER {name}"): "\\" + name for name in _names.split()}
_TEXT = {"…": r"\dots{}", "ß": r"\ss{}", "æ": r"\ae{}", "œ": r"\oe{}", "ø": r"\o{}", "ł": r"\l{}"}
_TEXT |= {"'": r"\textquotesingle{}", "`": r"\textasciigrave{}", "─": "{-}", "│": "|", "├": "+", "└": "+"}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
# In a course's formulas these are operators, and are set as mathematics.
_OPERATORS = {"*": "$^{*}$", "+": "$+$", "=": "$=$", "{": r"$\{$", "}": r"$\}$"}
_PLAIN = re.compile(r"[A-Za-z0-9 ().:;!?/@+=]")
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_PIECE = re.compile(rf"[{_SUBSCRIPTS}]+|\\[*+={{}}]|.")
_LONGEST_RUN = 12


def prose(text: str) -> str:
    return _escape(text, {"'": "{'}"})


def formula(text: str, textbook: bool) -> str:
    """For the typewriter font, or in a course's notation for the roman one. Blanks keep their number."""
    return re.sub(r"(?:^|(?<= )) ", "~", _escape(text, _OPERATORS if textbook else {}))


def _escape(text: str, special: dict[str, str]) -> str:
    """A long run without a blank may be broken anywhere, so that it does not leave the page."""
    words = []
    for word in show_text(text).split(" "):
        pieces = [special.get(piece) or _piece(piece) for piece in _PIECE.findall(word)]
        for index in range(_LONGEST_RUN, len(pieces), _LONGEST_RUN // 2):
            if not pieces[index].startswith(("$^", "$_")):
                pieces[index] = "\\allowbreak%\n{}" + pieces[index]
        words.append("".join(pieces))
    return " ".join(words)


def _piece(piece: str) -> str:
    if piece[0] in _SUBSCRIPTS:
        return f"$_{{{''.join(str(_SUBSCRIPTS.index(digit)) for digit in piece)}}}$"
    if len(piece) > 1:
        return "".join(map(_piece, piece))
    if _PLAIN.match(piece):
        return piece
    if piece in _MATH:
        return f"${_MATH[piece]}$"
    if piece in _TEXT:
        return _TEXT[piece]
    if piece.isascii():  # the braces also keep it out of a ligature, and from being an argument of \\
        return f"{{{piece}}}" if piece in "[]*,-" else rf"\texttt{{\char{ord(piece)}}}"
    base, *marks = list(unicodedata.normalize("NFD", piece))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return rf"\codepoint{{{ord(piece):04X}}}"
