"""Lays out marks as a table, as JSON, as CSV and as a page. In each, what came from an answer stays text."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from pylexgen.mark.model import VERDICTS, Mark, Remark
from pylexgen.regex.show import show_text, show_word
from pylexgen.templating import environment_for

_MOST_IN_TABLE = 12
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")


def table(marks: Sequence[Mark]) -> str:
    width = max(len(show_text(mark.file)) for mark in [*marks, Mark("ANSWER", "equal")])
    lines = [f"{'ANSWER':{width}}  {'VERDICT':9}  SCORE"]
    for mark in marks:
        lines.append(f"{show_text(mark.file):{width}}  {mark.verdict:9}  {score_range(mark)}")
        feedback = list(_feedback(mark))
        if len(feedback) > _MOST_IN_TABLE:
            feedback[_MOST_IN_TABLE - 1 :] = [
                f"and {len(feedback) - _MOST_IN_TABLE + 1} more, which -o FILE.html shows"
            ]
        lines += [f"    {line}" for line in feedback]
    return "\n".join([*lines, "", tally(marks)])


def tally(marks: Sequence[Mark]) -> str:
    counts = Counter(mark.verdict for mark in marks)
    listed = ", ".join(
        f"{count:,} {verdict}" for verdict, count in sorted(counts.items(), key=lambda c: VERDICTS.index(c[0]))
    )
    return f"{len(marks):,} answer{'s' * (len(marks) != 1)}: {listed}"


def as_json(marks: Sequence[Mark]) -> str:
    records = [{name: value for name, value in asdict(mark).items() if name != "excerpt"} for mark in marks]
    return json.dumps(records, indent=2) + "\n"


def as_csv(marks: Sequence[Mark]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["file", "verdict", "score", "at_most", "findings", "feedback"])
    for mark in marks:
        feedback = "\n".join(map(_inert, _feedback(mark)))
        writer.writerow(
            [_inert(show_text(mark.file)), mark.verdict, mark.score, mark.at_most, len(mark.findings), feedback]
        )
    return text.getvalue()


def as_page(marks: Sequence[Mark]) -> str:
    environment = environment_for("mark", is_html=True)
    environment.filters.update(visible=show_text, word=show_word, score=score_range, remark=_remark, notes=_notes)
    return environment.get_template("page.html.jinja").render(marks=marks, tally=tally(marks))


def page_names(marks: Sequence[Mark]) -> list[str]:
    """A file name for each answer's own page. No two are the same, even where case does not count."""
    paths = [os.path.abspath(mark.file) for mark in marks]
    shared = os.path.commonpath([os.path.dirname(path) for path in paths])
    taken: Counter[str] = Counter()
    names = []
    for path in paths:
        stem = re.sub(r"[^\w.-]+", "_", os.path.relpath(path, shared).replace(os.sep, "-"))[-50:]
        taken[stem.lower()] += 1
        names.append(f"{stem}{f'~{taken[stem.lower()]}' * (taken[stem.lower()] > 1)}.html")
    return names


def score_range(mark: Mark) -> str:
    return f"{mark.score:.2f}" + f" to {mark.at_most:.2f}" * (mark.at_most > mark.score)


def _feedback(mark: Mark) -> Iterator[str]:
    lines = [f"error: {_remark(error)}" for error in mark.errors]
    for finding in mark.findings:
        place = f"line {finding.line}: " if finding.line else ""
        scans = f"expected {finding.expected}; got {finding.got}"
        is_in_message = finding.message.startswith(show_word(finding.witness)) or finding.expected in (
            "accepted",
            "rejected",
        )
        lines.append(place + finding.message + f" (on {show_word(finding.witness)}: {scans})" * (not is_in_message))
    lines += [f"warning: {_remark(warning)}" for warning in mark.warnings]
    lines += [f"undecided: {reason}" for reason in mark.undecided]
    return map(show_text, [*lines, *_notes(mark)])


def _notes(mark: Mark) -> list[str]:
    names = ", ".join(
        f"{name if name[:1].isalnum() else repr(name)} for {theirs}" for name, theirs in mark.renamed.items()
    )
    tried = f"its code was run on {mark.tried:,} inputs" + ", and all gave what was expected" * (not mark.findings)
    return [*[f"other token names: {names}"] * bool(names), *mark.left_out, *[tried] * bool(mark.tried)]


def _remark(remark: Remark) -> str:
    return f"line {remark.line}: {remark.message}" if remark.line else remark.message


def _inert(cell: str) -> str:
    """A spreadsheet would take it for a formula without the apostrophe."""
    return "'" + cell if _FORMULA.match(cell) else cell
