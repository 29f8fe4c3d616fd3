"""Marks one answer."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import cached_property

from pylexgen.check import findings
from pylexgen.classroom.reading import is_automaton
from pylexgen.compare.actions.outcomes import Kind
from pylexgen.compare.guesser import joint_letters
from pylexgen.compare.mistakes import Part, part_of
from pylexgen.compare.replay import Scan, scans
from pylexgen.compare.rule_files import compare_scanners, paired
from pylexgen.compare.samples import Samples
from pylexgen.compare.scanner import Scanner
from pylexgen.compare.verdict import Finding
from pylexgen.diagnostics import Source, SpecError, fault
from pylexgen.files import read_source
from pylexgen.mark.model import Assignment, Mark, Remark
from pylexgen.mark.renaming import renaming
from pylexgen.mark.running import can_run
from pylexgen.mark.scores import language_score, rule_file_scores
from pylexgen.mark.subjects import (
    Language,
    automaton_language,
    expression_language,
    language_findings,
    read_subject,
    scanner_of,
)
from pylexgen.mark.trial import FailsToLoad, Trial

_MOST_REMARKS = 20
_MOST_LINES, _LONGEST_LINE = 300, 200


class Marker:
    """Raises ``SpecError`` if the reference has a fault."""

    def __init__(self, assignment: Assignment) -> None:
        self._assignment = assignment
        source, options = assignment.reference, assignment.options
        self.reference = (
            expression_language(source, assignment.textbook, options)
            if assignment.is_expression
            else read_subject(source, options)
        )

    def mark(self, path: str) -> Mark:
        """Takes as long as it takes: ``pool`` keeps the time."""
        deadline = time.monotonic() + self._assignment.seconds
        try:
            source = read_source(path)
        except OSError as error:
            return Mark(path, "broken", errors=[Remark(error.strerror or str(error))])
        try:
            if isinstance(self.reference, Language):
                mark = self._automaton(self.reference, source)
            else:
                mark = self._rule_file(self.reference, source, deadline)
        except SpecError as error:
            mark = Mark(path, "broken", errors=[Remark.of(found) for found in error.diagnostics[:_MOST_REMARKS]])
        except FailsToLoad as error:
            mark = Mark(path, "broken", errors=[Remark(f"its code fails before the scan begins: {error}")])
        lines = source.text.rstrip("\n").split("\n", _MOST_LINES)
        excerpt = [line[:_LONGEST_LINE] + "…" * (len(line) > _LONGEST_LINE) for line in lines[:_MOST_LINES]]
        return replace(mark, excerpt=excerpt + ["…"] * (len(lines) > _MOST_LINES))

    def _automaton(self, reference: Language, source: Source) -> Mark:
        options = self._assignment.options
        answer = automaton_language(source, options)
        found = language_findings(reference, answer, options.limits)
        score = language_score(reference.dfa, answer.dfa) if found else 1.0
        warnings = [Remark.of(warning) for warning in answer.warnings[:_MOST_REMARKS]]
        return Mark(source.name, "different" if found else "equal", score, score, found, warnings=warnings)

    def _rule_file(self, reference: Scanner, source: Source, deadline: float) -> Mark:
        assignment = self._assignment
        if is_automaton(source):
            raise fault(source.span(0), "this is an automaton, but the reference is a rule file")
        left, right = paired(reference, scanner_of(source, assignment.options))
        expected = [scans(left, word)[0] for word in self._samples]
        renamed: dict[Kind, Kind] = {}
        if not assignment.exact_names:
            given = (scans(right, word)[0] for word in self._samples)
            renamed = renaming(zip(expected, given, strict=True), left.types, right.types)
        right = right.with_names(renamed) if renamed else right
        verdict = compare_scanners(left, right)
        tried = 0
        may_yet_fail = right.behaviour.left_out and can_run(right)  # in code that the proof passed over
        if assignment.run and (verdict.doubts or may_yet_fail):
            trial = Trial(left, right, assignment, deadline)
            verdict = trial.settle(verdict)
            renamed, tried = trial.renamed, trial.tried
            expected += trial.expected
        own = f"{source.name}: "
        warnings = [Remark.of(found) for found in findings(right.build) if found.severity == "warning"]
        return Mark(
            source.name,
            "equal" if verdict.equal else "different" if verdict.mistakes else "unproved",
            *rule_file_scores(_parts(expected), verdict),
            findings=[Finding.of(mistake) for mistake in verdict.mistakes],
            warnings=warnings[:_MOST_REMARKS],
            renamed={str(name): str(meaning) for name, meaning in renamed.items()},
            undecided=[line.removeprefix(own).removeprefix(f"{source.name}, ") for line in verdict.doubts],
            left_out=[line.removeprefix(own) for line in verdict.left_out if line.startswith(own)],
            tried=tried,
        )

    @cached_property
    def _samples(self) -> list[str]:
        reference = self.reference
        assert isinstance(reference, Scanner)
        return [] if reference.behaviour.lost else Samples(reference, joint_letters(reference)).of_states()


def _parts(expected: list[Scan]) -> set[Part]:
    return {part_of(seen) for scan in expected for seen in scan}
