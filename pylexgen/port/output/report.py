"""The result of a port, and the summary that tells what is left to do."""

from __future__ import annotations

from dataclasses import dataclass

from pylexgen.diagnostics import Diagnostic, in_order
from pylexgen.port.translation.body import MARK
from pylexgen.port.translation.passes import Translation

_LONGEST_QUOTE = 70


@dataclass(frozen=True)
class Ported:
    name: str
    text: str
    actions: int = 0
    whole_actions: int = 0
    """Those with no untranslated statement, in themselves or in a function that they call."""
    gaps: tuple[Diagnostic, ...] = ()
    """The C that is left. The code is ``raises`` or ``skipped``, and the example is the C."""
    notes: tuple[Diagnostic, ...] = ()
    was_python: bool = False

    def summary(self) -> str:
        if self.was_python:
            return f"{self.name}: there is no C in this file, so it is unchanged"
        lines = [
            f"{gap.file}:{gap.line}: not ported ({gap.code}): {gap.example}\n    {gap.message}" for gap in self.gaps
        ]
        lines += [f"{note.file}:{note.line}: note: {note.message}" for note in self.notes]
        share = f" ({100 * self.whole_actions // self.actions}%)" if self.actions else ""
        lines.append(f"{self.name}: {self.whole_actions} of {self.actions} actions need no hand work{share}")
        if self.gaps:
            raising = sum(gap.code == "raises" for gap in self.gaps)
            lines.append(
                f"{self.name}: C is left in {_places(len(self.gaps))} marked {MARK}; {_places(raising)} will raise"
            )
        return "".join(c if c.isprintable() or c == "\n" else " " for c in "\n".join(lines))


def report(text: str, translation: Translation, pattern_notes: list[Diagnostic]) -> Ported:
    survey, symbols = translation.survey, translation.symbols
    source = survey.source
    gaps = [
        Diagnostic(
            source.span(gap.start, gap.end),
            gap.reason + (f"; it might {gap.effect}" if gap.effect else ""),
            severity="warning",
            code="raises" if gap.effect else "skipped",
            example=_shortened(gap.text),
        )
        for gap in translation.gaps
    ]
    said = [(source.span(offset), message) for message, offset in symbols.notes.items()]
    said += [
        (source.span(offset), f"{name} belongs to another file; here it starts at 0, so check its first value")
        for name, offset in symbols.externals.items()
        if not name.startswith("location_")
    ]
    said += survey.preprocessor.guesses
    ends = [rule for rule in survey.actions if rule.at_end]
    said += [
        (rule.pattern, "flex would go on to the <<EOF>> rule of the new condition; here the scan ends")
        for rule in ends
        if (len(ends) > 1 or translation.end_action)
        and survey.hazards.reach(survey.actions[rule].piece.tokens) & {"BEGIN", "yy_pop_state"}
    ]
    notes = [*pattern_notes, *(Diagnostic(span, message, severity="note", code="port") for span, message in said)]
    whole = sum(map(translation.is_whole, translation.actions.values()))
    return Ported(source.name, text, len(translation.actions), whole, tuple(gaps), tuple(in_order(notes)))


def _places(count: int) -> str:
    return f"{count or 'no'} place{'s' * (count > 1)}"


def _shortened(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 3] + "..."
