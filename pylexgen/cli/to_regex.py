"""``pylexgen to-regex``"""

from __future__ import annotations

import json
import sys

import click

from pylexgen.classroom.reading.transitions import state_names
from pylexgen.classroom.rendering.console import as_text
from pylexgen.classroom.solution import METHODS, solve
from pylexgen.classroom.theory.choices import BadChoice
from pylexgen.cli.explain import read_automaton, rows_option
from pylexgen.files import read_source


@click.command("to-regex")
@click.argument("automaton")
@click.option("--method", type=click.Choice(list(METHODS)), default="arden", show_default=True, help="How to solve it.")
@click.option("--order", metavar="STATES", default="", help="The states to take first, such as 3,1,2.")
@rows_option
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of the steps.")
@click.option("-o", "--output", metavar="FILE", help="Write the steps as a page (.html) or as LaTeX (.tex).")
def command(automaton: str, method: str, order: str, rows: int, as_json: bool, output: str | None) -> None:
    """Turn an automaton back into an expression, step by step.

    The last line is the expression alone, in the notation of --textbook. AUTOMATON is a JFLAP file,
    equations such as X1 = aX1 + bX2 + $, or a file such as:

    \b
      initial 1
      final 1 3
      1 a 2
      2 b 1
    """
    given = read_automaton(read_source(automaton))
    try:
        solution = solve(given, method, [order] if order in given.number else state_names(order), rows)
        if output is not None:
            solution.save(output, spare=automaton)
    except BadChoice as error:
        raise click.UsageError(str(error)) from None
    if as_json:
        print(json.dumps(solution.to_dict()))
    elif output is None:
        print(as_text(solution.steps, sys.stdout), solution.expression, sep="\n\n")
    else:
        print(solution.expression)
