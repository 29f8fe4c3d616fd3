"""``pylexgen mark``."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Sequence

import click

from pylexgen.cli.reading import reading_options
from pylexgen.cli.terminal import progress_line
from pylexgen.diagnostics import Source
from pylexgen.files import read_source, write_atomically
from pylexgen.mark import reports
from pylexgen.mark.answers import find_answers
from pylexgen.mark.marker import Marker
from pylexgen.mark.model import Assignment, Mark
from pylexgen.mark.pool import mark_all
from pylexgen.mark.subjects import Language
from pylexgen.regex.show import show_text
from pylexgen.spec.model import Options

_FORMATS = {".csv": reports.as_csv, ".html": reports.as_page, ".json": reports.as_json}
_MOST_JOBS = 8
_MOST_NAMED = 5


@click.command("mark")
@click.argument("paths", nargs=-1, metavar="REFERENCE ANSWER...")
@click.option("-e", "--expression", metavar="REGEX", help="Mark automata against this, in place of REFERENCE.")
@click.option("--textbook", is_flag=True, help="Read the expression in course notation.")
@click.option("--json", "as_json", is_flag=True, help="Print the marks as a JSON list.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Also write a .csv, .html or .json file, or into FOLDER/ a page for each answer. Repeatable.",
)
@click.option("--exact-names", is_flag=True, help="Let no other token name stand for one of the reference's.")
@click.option("--run", is_flag=True, help="Where there is no proof, EXECUTE the answer's code. This is no sandbox.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 86_400, min_open=True),
    default=Assignment.seconds,
    show_default=True,
    metavar="SECONDS",
    help="The time for one answer.",
)
@click.option(
    "--max-memory",
    type=click.IntRange(200, 1 << 30),
    default=Assignment.megabytes,
    show_default=True,
    metavar="MB",
    help="The memory for one answer.",
)
@click.option("-j", "--jobs", type=click.IntRange(1, 60), metavar="N", help="How many answers to mark at once.")
@reading_options
def command(
    paths: Sequence[str],
    expression: str | None,
    textbook: bool,
    as_json: bool,
    outputs: Sequence[str],
    exact_names: bool,
    run: bool,
    timeout: float,
    max_memory: int,
    jobs: int | None,
    options: Options,
) -> None:
    """Give each ANSWER, a file or a folder of them, a verdict, a score and feedback."""
    own, named = ([], paths) if expression is not None else (paths[:1], paths[1:])
    if not named:
        raise click.UsageError("give the reference, as a file or with -e, and then the answers")
    if textbook and expression is None:
        raise click.UsageError("--textbook is for an expression that is given with -e")
    reference = read_source(own[0]) if expression is None else Source.of(expression, "<expression>")
    assignment = Assignment(reference, not own, textbook, options, exact_names, run, timeout, max_memory)
    subject = Marker(assignment).reference
    for warning in subject.warnings if isinstance(subject, Language) else ():
        print(warning, file=sys.stderr)
    answers, passed_over = find_answers(named, [*own, *outputs])
    for output in outputs:
        _check_output(output, [*own, *answers])
    if passed_over:
        listed = ", ".join(map(show_text, passed_over[:_MOST_NAMED])) + ", ..." * (len(passed_over) > _MOST_NAMED)
        print(f"note: {len(passed_over):,} passed over as no answer, unless named: {listed}", file=sys.stderr)
    if not answers:
        raise OSError(errno.ENOENT, "there are no answers here", named[0])

    with progress_line() as progress:
        marks = mark_all(assignment, answers, jobs or min(os.cpu_count() or 1, _MOST_JOBS), progress)
    try:
        for output in outputs:
            _write(output, marks)
    finally:
        print(reports.as_json(marks).rstrip() if as_json else reports.table(marks))


def _is_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output)


def _check_output(output: str, inputs: Sequence[str]) -> None:
    """Before the work is done."""
    if _is_folder(output):
        os.makedirs(output, exist_ok=True)
    elif os.path.splitext(output)[1].lower() not in _FORMATS:
        raise click.UsageError("-o takes a .csv, .html or .json file, or a folder with / at its end")
    elif os.path.realpath(output) in map(os.path.realpath, inputs):
        raise OSError(errno.EEXIST, "refusing to overwrite a file being read; choose another name", output)
    elif not os.path.isdir(os.path.dirname(output) or os.curdir):
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), output)


def _write(output: str, marks: Sequence[Mark]) -> None:
    if _is_folder(output):
        for name, mark in zip(reports.page_names(marks), marks, strict=True):
            write_atomically(os.path.join(output, name), reports.as_page([mark]))
    else:
        write_atomically(output, _FORMATS[os.path.splitext(output)[1].lower()](marks))
