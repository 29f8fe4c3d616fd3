"""Turns of phrase that several steps share."""

from __future__ import annotations

from pylexgen.automata.dfa import Dfa
from pylexgen.classroom.theory.notation import Notation, clip
from pylexgen.classroom.theory.words import first_words

_LONGEST_WORD = 40


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "no"


def some_words(dfa: Dfa, notation: Notation, count: int) -> str:
    """The first words of a DFA's language, with ``…`` if there are more."""
    words = first_words(dfa, dfa.entries[0], count + 1)
    if words is None:
        return "(too long to list)"
    shown = [clip(notation.spelled(word), _LONGEST_WORD) for word in words[:count]]
    return ", ".join(shown + ["…"] * (len(words) > count)) or "none"
