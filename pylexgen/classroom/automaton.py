"""The automaton that users hold: one of the theory's, which can also show itself."""

from __future__ import annotations

from dataclasses import fields

from pylexgen.classroom.rendering.diagrams import automaton_picture
from pylexgen.classroom.rendering.latex import save_picture
from pylexgen.classroom.rendering.picture import Picture
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.given import automaton_subject
from pylexgen.classroom.theory.notation import listing
from pylexgen.files import StrPath
from pylexgen.limits import Limits


class Automaton(FiniteAutomaton):
    """States are names. It may be nondeterministic, with ε-transitions and several initial states."""

    @classmethod
    def of(cls, plain: FiniteAutomaton) -> Automaton:
        return cls(**{field.name: getattr(plain, field.name) for field in fields(plain)})

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        lines = [repr(self), f"initial {listing(self.initial)}", f"final {listing(self.in_order(self.final))}"]
        text = "\n".join([*lines, listing(map(" ".join, self._transitions()), between="\n")])
        svg = self.picture().inline_svg
        return {"text/plain": text, **({"image/svg+xml": svg} if svg else {})}

    def reverse(self) -> Automaton:
        """The automaton of the words read backwards: arrows turned, initial and final states exchanged."""
        return Automaton.of(super().reverse())

    def determinize(self) -> Automaton:
        """The DFA of the subset construction, without its dead state. Raises ``SpecError`` if it is too large."""
        return Automaton.of(automaton_subject(self, "", Limits()).dfa)

    def minimize(self) -> Automaton:
        """The minimal DFA, without its dead state. Raises ``SpecError`` if it is too large."""
        return Automaton.of(automaton_subject(self, "", Limits()).minimal)

    def picture(self) -> Picture:
        return automaton_picture(self)

    def save(self, path: StrPath) -> None:
        """Draw it in a ``.svg``, ``.png``, ``.dot`` or ``.tex`` file. Raises ``OSError``."""
        save_picture(self.picture(), path, self.notation.textbook)
