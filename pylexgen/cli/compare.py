"""``pylexgen compare``."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import zip_longest
from typing import NamedTuple

import click

from pylexgen.cli.reading import reading_options
from pylexgen.cli.terminal import progress_line
from pylexgen.compare.mistakes import Mistake, describe, symbol_note
from pylexgen.compare.replay import Scan, visible
from pylexgen.compare.rule_files import compare_scanners, paired
from pylexgen.compare.scanner import Scanner
from pylexgen.compare.verdict import Finding
from pylexgen.diagnostics import Source, SpecError, fault
from pylexgen.files import read_source
from pylexgen.mark.subjects import Language, expression_language, language_findings, read_subject, shown_word
from pylexgen.regex.show import show_text, show_word
from pylexgen.spec.model import Options

_EQUAL = {"equal": True, "different": False}
_MOST_SHOWN = 10


class _Result(NamedTuple):
    verdict: str
    report: Sequence[str] = ()
    findings: Sequence[Finding] = ()
    limits: Sequence[str] = ()


@click.command("compare")
@click.argument("files", nargs=-1, metavar="[A] [B]")
@click.option("-e", "--expression", "expressions", multiple=True, metavar="REGEX", help="In place of a file.")
@click.option("--textbook", is_flag=True, help="Read expressions in course notation.")
@click.option("--json", "as_json", is_flag=True, help="Print {equal, witness, limits, verdict, findings} as JSON.")
@click.option("--strict", is_flag=True, help="Fail unless equivalence was proved.")
@reading_options
def command(
    files: Sequence[str], expressions: Sequence[str], textbook: bool, as_json: bool, strict: bool, options: Options
) -> None:
    """Prove two rule files, automata or expressions equivalent, or show a shortest input for each difference."""
    if len(files) + len(expressions) != 2:
        raise click.UsageError("give two things to compare: files, or expressions with -e")
    try:
        result = _compare(files, expressions, textbook, options)
    except (SpecError, OSError) as error:
        if as_json:
            faults = [f"{d.span}: {d.message}" for d in error.diagnostics] if isinstance(error, SpecError) else []
            _print_json(_Result("broken", limits=faults or [str(error)]))
        raise
    if as_json:
        _print_json(result)
    else:
        print("\n".join(map(show_text, result.report)))
    sys.exit(1 if result.verdict == "different" or (strict and result.verdict != "equal") else 0)


def _print_json(result: _Result) -> None:
    witness = result.findings[0].witness if result.findings else None
    record = {"equal": _EQUAL.get(result.verdict), "witness": witness, "limits": result.limits}
    print(json.dumps({**record, "verdict": result.verdict, "findings": list(map(asdict, result.findings))}))


def _compare(files: Sequence[str], expressions: Sequence[str], textbook: bool, options: Options) -> _Result:
    names = ["<expression>"] if files else ["<first>", "<second>"]
    with progress_line() as progress:
        subjects = [read_subject(read_source(path), options, progress) for path in files]
        subjects += [
            expression_language(Source(n, e), textbook, options) for n, e in zip(names, expressions, strict=False)
        ]
        left, right = subjects
        if isinstance(left, Scanner) and isinstance(right, Scanner):
            return _rule_files(left, right)
    if isinstance(left, Language) and isinstance(right, Language):
        return _languages(left, right, options)
    rules = next(subject for subject in subjects if isinstance(subject, Scanner))
    problem = "this is a rule file, which gives tokens; an automaton or an expression only accepts words"
    raise fault(rules.spec.source.span(0), problem, "compare it with another rule file, or give its pattern with -e")


def _languages(left: Language, right: Language, options: Options) -> _Result:
    for warning in (*left.warnings, *right.warnings):
        print(warning, file=sys.stderr)
    findings = language_findings(left, right, options.limits)
    if not findings:
        return _Result("equal", ["Equivalent: they match the same words."])
    report: list[str] = []
    for finding in findings:
        has, lacks = (left, right) if left.has(finding.witness) else (right, left)
        report.append(f"{'And' if report else 'They differ'} on {shown_word(finding.witness)}:")
        report += [f"  it is matched by  {has.name}", f"  but not by        {lacks.name}"]
    return _Result("different", report, findings)


def _rule_files(left: Scanner, right: Scanner) -> _Result:
    verdict = compare_scanners(*paired(left, right))
    limits = [f"  {limit}" for limit in verdict.limits]
    if verdict.equal:
        are_filters = left.behaviour.is_filter and right.behaviour.is_filter
        same = "print the same" if are_filters else "give the same tokens and errors"
        return _Result("equal", [f"Equivalent: they {same} on every input.", *limits], limits=verdict.limits)
    if not verdict.mistakes:
        return _Result("unproved", ["No difference was found, but this is no proof:", *limits], limits=verdict.limits)
    report: list[str] = []
    for mistake in verdict.mistakes[:_MOST_SHOWN]:
        shown = show_word(mistake.witness) if mistake.witness else "the empty input"
        report += ["", f"And on {shown}:"] if report else [f"They differ on {shown}:"]
        report += ["", *_side_by_side(left.name, right.name, mistake)]
    if len(verdict.mistakes) > _MOST_SHOWN:
        report += ["", f"And on {len(verdict.mistakes) - _MOST_SHOWN} more inputs, which --json lists."]
    if limits:
        report += ["", "The comparison was partial:", *limits]
    return _Result("different", report, list(map(Finding.of, verdict.mistakes)), verdict.limits)


def _side_by_side(left_name: str, right_name: str, mistake: Mistake) -> Iterator[str]:
    def column(name: str, scan: Scan) -> list[str]:
        cells = [f"{describe(seen)} at {seen.start}{symbol_note(seen)}" for seen in visible(scan)]
        return [name, *(cells or ["(no tokens)"])]

    left, right = column(left_name, mistake.left), column(right_name, mistake.right)
    width = max(map(len, left))
    for index, (ours, theirs) in enumerate(zip_longest(left, right, fillvalue="")):
        yield f"{'>' if index and ours != theirs else ' '} {ours:{width}}  |  {theirs}".rstrip()
