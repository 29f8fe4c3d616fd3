"""Whether two automata or expressions have the same language."""

from __future__ import annotations

from dataclasses import dataclass

from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.theory.notation import Notation
from pylexgen.classroom.theory.subject import Subject
from pylexgen.compare.languages import separating_word


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """It is true if the languages are equal. ``str()`` says so, or tells them apart."""

    witness: str | None
    """The shortest word in just one of them; among those, the first in code-point order."""
    _verdict: str

    @property
    def equal(self) -> bool:
        return self.witness is None

    def __bool__(self) -> bool:
        return self.equal

    def __str__(self) -> str:
        return self._verdict

    def __repr__(self) -> str:
        return f"<Comparison: {self._verdict}>"

    def _repr_html_(self) -> str:
        return Step("Comparison", [self._verdict])._repr_html_()


def compare_subjects(first: Subject, second: Subject) -> Comparison:
    dfa = first.minimization.dfa
    word = separating_word(dfa, second.minimization.dfa)
    if word is None:
        return Comparison(None, "Equivalent: they accept the same words.")
    has, lacks = ("first", "second") if dfa.accepts[dfa.run(word, dfa.entries[0])] else ("second", "first")
    shown = Notation().word(word) if word else "the empty word"
    return Comparison(word, f"They differ on {shown}: the {has} accepts it, and the {lacks} does not.")
