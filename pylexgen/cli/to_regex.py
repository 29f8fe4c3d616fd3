"""``pylexgen to-regex``"""

from __future__ import annotations

import sys

import click

from pylexgen.classroom.reading import parse_automaton
from pylexgen.classroom.reading.transitions import state_names
from pylexgen.classroom.rendering.step import as_text
from pylexgen.classroom.steps.inverse import METHODS, solve
from pylexgen.classroom.theory.choices import BadChoice
from pylexgen.cli.explain import rows_option
from pylexgen.files import read_source


@click.command("to-regex")
@click.argument("automaton")
@click.option("--method", type=click.Choice(list(METHODS)), default="arden", show_default=True, help="How to solve it.")
@click.option("--order", metavar="STATES", default="", help="The states to take first, such as 3,1,2.")
@rows_option
def command(automaton: str, method: str, order: str, rows: int) -> None:
    """Turn an automaton back into an expression, step by step.

    The last line is the expression alone, in the notation of --textbook. AUTOMATON is a file such as:

    \b
      initial 1
      final 1 3
      1 a 2
      2 b 1
    """
    source = read_source(automaton)
    try:
        solution = solve(parse_automaton(source), source, method, state_names(order), rows)
    except BadChoice as error:
        raise click.UsageError(str(error)) from None
    print(as_text(solution.steps, sys.stdout), solution.expression, sep="\n\n")
