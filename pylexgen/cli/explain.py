"""``pylexgen explain``"""

from __future__ import annotations

import json
import sys

import click

from pylexgen.classroom.explanation import PICTURES, STEPS, Explanation
from pylexgen.classroom.rendering.blocks import DEFAULT_ROWS
from pylexgen.classroom.rendering.step import as_text
from pylexgen.classroom.theory.choices import BadChoice
from pylexgen.classroom.theory.constructions import METHODS
from pylexgen.classroom.theory.subject import Subject, expression_subject, rules_subject
from pylexgen.cli.reading import reading_options
from pylexgen.cli.terminal import progress_line
from pylexgen.files import read_source
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

rows_option = click.option(
    "--rows", type=click.IntRange(1), default=DEFAULT_ROWS, metavar="N", help="Cut each table after this many rows."
)


@click.command("explain")
@click.argument("rules", required=False)
@click.option("-e", "--expression", metavar="REGEX", help="Explain this expression instead of a rule file.")
@click.option("--textbook", is_flag=True, help="Read -e as a course writes it: + is union; ε or $; ∅ or {}.")
@click.option("--method", type=click.Choice(METHODS), help="The construction to show; glushkov unless told.")
@click.option("--input", "text", metavar="TEXT", help="Trace the automaton on this text.")
@click.option("--rule", "only", metavar="RULE", multiple=True, help="Keep only this rule: a number, token or pattern.")
@click.option("--condition", metavar="NAME", help="Keep only this start condition.")
@click.option("--step", "steps", type=click.Choice(STEPS), multiple=True, help="Print only this step.")
@rows_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of tables.")
@click.option("-o", "--output", metavar="FILE", help="Write a report (.html) or a picture (.svg, .png, .dot).")
@click.option("--picture", type=click.Choice(PICTURES), help="What to draw: minimal, or nfa if --method is given.")
@reading_options
def command(
    rules: str | None,
    expression: str | None,
    textbook: bool,
    method: str | None,
    text: str | None,
    only: tuple[str, ...],
    condition: str | None,
    steps: tuple[str, ...],
    rows: int,
    as_json: bool,
    output: str | None,
    picture: str | None,
    options: Options,
) -> None:
    """Show each step from patterns to the minimal DFA.

    None of the rule file's code is run. --rule and --step may be repeated.
    """
    if picture and output is None:
        raise click.UsageError("--picture needs -o FILE")
    try:
        subject = _subject(rules, expression, textbook, only, condition, options)
        explanation = Explanation(subject, method or METHODS[0], rows)
        if output is not None:
            omission = explanation.write(output, text, picture or ("nfa" if method else "minimal"), spare=rules)
            if omission:
                advice = "; choose a part with --rule, --condition or --input" if rules else ""
                print(f"{output}: note: {omission}{advice}", file=sys.stderr)
        if as_json:
            print(json.dumps(explanation.to_dict(text)))
        elif output is None or steps:
            print(as_text(explanation.select(steps, text), sys.stdout))
    except BadChoice as error:
        raise click.UsageError(str(error)) from None


def _subject(
    rules: str | None,
    expression: str | None,
    textbook: bool,
    only: tuple[str, ...],
    condition: str | None,
    options: Options,
) -> Subject:
    if expression is not None and rules is None:
        if only or condition:
            raise click.UsageError("--rule and --condition choose from a rule file, not from -e")
        return expression_subject(expression, textbook, options)
    if rules is None or expression is not None:
        raise click.UsageError("give either a rule file or -e REGEX")
    if textbook:
        raise click.UsageError("--textbook is for -e; a rule file is always in lex's syntax")
    spec = read_spec(read_source(rules), options)
    with progress_line() as progress:
        return rules_subject(spec, only, condition, progress)
