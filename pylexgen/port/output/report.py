"""The result of a port, and the summary that tells what is left to do."""

from dataclasses import dataclass
from textwrap import shorten

from pylexgen.diagnostics import Diagnostic, Span, in_order
from pylexgen.port.translation.passes import Translation

_LONGEST_QUOTE = 70
_MOST_LINES = 8


@dataclass(frozen=True)
class Ported:
    name: str
    text: str
    actions: int = 0
    whole_actions: int = 0
    """Those with no untranslated statement, in themselves or in a function that they call."""
    functions: int = 0
    whole_functions: int = 0
    gaps: tuple[Diagnostic, ...] = ()
    """The C that is left, with the C as the example. The code is ``raises``, ``needed`` or ``skipped``."""
    notes: tuple[Diagnostic, ...] = ()
    was_python: bool = False

    def summary(self) -> str:
        """The first line tells whether it runs as it is."""
        if self.was_python:
            return f"{self.name}: there is no C in this file, so it is unchanged"
        if first := [gap for gap in self.gaps if gap.code != "skipped"]:
            verdict = f"will not run as it is: first do {_lines(first)}"
        elif self.gaps:
            verdict = f"runs, but leaves out the C at {_lines(list(self.gaps))}"
        else:
            verdict = "runs as it is" + ", but see the notes" * bool(self.notes)
        counts = f"{self.whole_actions} of {self.actions} actions"
        counts += f" and {self.whole_functions} of {self.functions} functions" * bool(self.functions)
        lines = [f"{self.name}: {verdict} ({counts} need no hand work)"]
        lines += [f"{g.file}:{g.line}: not ported ({g.code}): {g.example}\n    {g.message}" for g in self.gaps]
        lines += [f"{note.file}:{note.line}: note: {note.message}" for note in self.notes]
        return "".join(c if c.isprintable() or c == "\n" else " " for c in "\n".join(lines))


def report(text: str, translation: Translation, pattern_notes: list[tuple[Span, str]]) -> Ported:
    survey, symbols, source = translation.survey, translation.symbols, translation.survey.source
    lost_main = [translation.functions["main"]] if symbols.functions.get("main", True) is None else []
    needed = [gap for unit in (*lost_main, *translation.hooks.values()) for gap in unit.trail.gaps]
    gaps = []
    for gap in translation.gaps:
        code = "raises" if gap.effect else "needed" if gap in needed else "skipped"
        message = gap.reason + (f"; it might {gap.effect}" if gap.effect else "")
        quote = shorten(gap.text, _LONGEST_QUOTE, placeholder=" ...")
        gaps.append(Diagnostic(source.span(gap.start, gap.end), message, None, "warning", code, quote))
    said = [(source.span(offset), message) for message, offset in symbols.notes.items()] + survey.preprocessor.guesses
    said += [
        (source.span(offset), f"{name} belongs to another file; here it starts at 0, so check its first value")
        for name, offset in symbols.externals.items()
        if not name.startswith("location_")
    ]
    notes = [Diagnostic(span, message, severity="note", code="port") for span, message in (*pattern_notes, *said)]
    actions = [translation.is_whole(unit) for unit in translation.actions.values()]
    functions = [translation.is_whole(unit) for unit in translation.functions.values()]
    counts = len(actions), sum(actions), len(functions), sum(functions)
    return Ported(source.name, text, *counts, tuple(gaps), tuple(in_order(notes)))


def _lines(gaps: list[Diagnostic]) -> str:
    numbers = [str(line) for line in sorted({gap.line for gap in gaps})]
    *first, last = numbers if len(numbers) <= _MOST_LINES else [*numbers[:5], f"{len(numbers) - 5} more"]
    return f"lines {', '.join(first)} and {last}" if first else f"line {last}"
