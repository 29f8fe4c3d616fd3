"""``pylexgen run``."""

from __future__ import annotations

import sys

import click

from pylexgen.cli.reading import build_file, print_warnings, reading_options
from pylexgen.loader import load_for_run
from pylexgen.spec.model import INITIAL, Options


@click.command("run")
@click.argument("rules")
@click.argument("file", default="-")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
@click.option("--errors", type=click.Choice(["raise", "token"]), default="raise", help="What unmatched input does.")
@click.option("--start", default=INITIAL, metavar="CONDITION", help="The first start condition.")
@click.option("--encoding", metavar="NAME", help="FILE's encoding, if it is not UTF-8 and has no byte-order mark.")
@reading_options
def command(
    rules: str, file: str, as_json: bool, errors: str, start: str, encoding: str | None, options: Options
) -> None:
    """Print the tokens of FILE or standard input. This runs the rule file's code."""
    build = build_file(rules, options)
    module = load_for_run(build)
    print_warnings(build)
    sys.exit(module._show(file, as_json, errors, start, encoding))
