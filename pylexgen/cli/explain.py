"""``pylexgen explain``"""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping

import click

from pylexgen.classroom.explanation import (
    PICTURES,
    STEPS,
    AutomatonExplanation,
    Explanation,
    ExpressionExplanation,
    LexerExplanation,
)
from pylexgen.classroom.reading import is_automaton, parse_automaton
from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS
from pylexgen.classroom.rendering.console import as_text
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.choices import BadChoice
from pylexgen.classroom.theory.constructions import METHODS
from pylexgen.classroom.theory.given import automaton_subject
from pylexgen.classroom.theory.machine import ERRORS
from pylexgen.classroom.theory.patterns import expression_subject, rules_subject
from pylexgen.cli.reading import reading_options
from pylexgen.cli.terminal import progress_line
from pylexgen.diagnostics import Source
from pylexgen.files import read_source
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

rows_option = click.option(
    "--rows", type=click.IntRange(1), default=DEFAULT_ROWS, metavar="N", help="Cut each table after this many rows."
)


@click.command("explain")
@click.argument("file", required=False)
@click.option("-e", "--expression", metavar="REGEX", help="Explain this expression instead of a file.")
@click.option("--textbook", is_flag=True, help="Read -e as a course writes it: + is union; ε or $; ∅ or {}.")
@click.option("--method", type=click.Choice(METHODS), help="The construction to show; glushkov unless told.")
@click.option("--input", "text", metavar="TEXT", help="Trace the automaton on this text.")
@click.option("--errors", type=click.Choice(ERRORS), help="With token, a scan goes on past an unmatched character.")
@click.option("--rule", "only", metavar="RULE", multiple=True, help="Keep only this rule: a number, token or pattern.")
@click.option("--condition", metavar="NAME", help="Keep only this start condition.")
@click.option("--step", "steps", type=click.Choice(list(STEPS)), multiple=True, help="Print only this step.")
@rows_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of tables.")
@click.option(
    "-o", "--output", metavar="FILE", help="Write a report (.html), LaTeX (.tex) or a picture (.svg, .png, .dot)."
)
@click.option(
    "--picture",
    type=click.Choice(PICTURES),
    help="What to draw. Unless told: minimal, or nfa for an automaton or a --method.",
)
@reading_options
def command(
    file: str | None,
    expression: str | None,
    textbook: bool,
    method: str | None,
    text: str | None,
    errors: str | None,
    only: tuple[str, ...],
    condition: str | None,
    steps: tuple[str, ...],
    rows: int,
    as_json: bool,
    output: str | None,
    picture: str | None,
    options: Options,
) -> None:
    """Show each step from patterns or an automaton to the minimal DFA.

    FILE is a rule file, none of whose code is run, or an automaton: a list of transitions, a JFLAP file
    or equations. --rule and --step may be repeated.
    """
    if (file is None) == (expression is None):
        raise click.UsageError("give either a rule file or -e REGEX; the file may also be an automaton")
    if picture and output is None:
        raise click.UsageError("--picture needs -o FILE")
    is_handout = output is not None and output.lower().endswith(".tex") and not picture
    for_rules: dict[str, object] = {"--rule": only, "--condition": condition, "--errors": errors}
    source = None if file is None else read_source(file)
    explanation: Explanation
    try:
        if source is None:
            _refuse("works from a rule file, not from -e", for_rules)
            subject = expression_subject(expression or "", textbook, options)
            explanation = ExpressionExplanation(subject, method or METHODS[0], rows)
        elif is_automaton(source):
            for_patterns = {"--method": method, "--bytes": options.bytes, "--caseless": options.caseless}
            for_rules["--ignore-actions"] = options.ignore_actions
            _refuse(f"does not apply to an automaton, which {file} is", for_rules | for_patterns)
            explanation = AutomatonExplanation(
                automaton_subject(read_automaton(source), source.name, options.limits), rows
            )
        else:
            _refuse("is for -e; a rule file is always in lex's syntax", {"--textbook": textbook})
            with progress_line() as progress:
                subject = rules_subject(read_spec(source, options, progress), only, condition, progress)
            explanation = LexerExplanation(subject, method or METHODS[0], rows, errors or ERRORS[0])
        if output is not None:
            drawn = picture or ("nfa" if method and not is_handout else None)
            if omission := explanation.write(output, text, drawn, spare=file, steps=steps):
                others = "--rule, --condition or " * isinstance(explanation, LexerExplanation)
                advice = f"; choose a part with {others}--input" * (picture != "tree")
                print(f"{output}: note: {omission}{advice}", file=sys.stderr)
            elif picture and output.lower().endswith(".html"):
                print(f"{output}: note: a report holds every picture, so --picture is not needed", file=sys.stderr)
        if as_json:
            print(json.dumps(explanation.to_dict(text)))
        elif output is None or (steps and not is_handout):
            print(as_text(explanation.select(steps, text), sys.stdout))
    except BadChoice as error:
        raise click.UsageError(str(error)) from None


def read_automaton(source: Source) -> FiniteAutomaton:
    """Prints its warnings."""
    automaton = parse_automaton(source)
    for warning in automaton.warnings:
        print(warning, file=sys.stderr)
    return automaton


def _refuse(reason: str, flags: Mapping[str, object]) -> None:
    for flag, value in flags.items():
        if value:
            raise click.UsageError(f"{flag} {reason}")
