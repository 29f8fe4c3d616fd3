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
@click.option("--errors", type=click.Choice(["raise", "token", "recover"]), default="raise", help="What a fault does.")
@click.option("--keep-skipped", is_flag=True, help="Print the matches that are dropped too.")
@click.option("--start", default=INITIAL, metavar="CONDITION", help="The first start condition.")
@click.option("--encoding", metavar="NAME", help="FILE's encoding, if it is not UTF-8 and has no byte-order mark.")
@reading_options
def command(rules: str, file: str, as_json: bool, encoding: str | None, options: Options, **scanning: object) -> None:
    """Print the tokens of FILE or standard input. This runs the rule file's code."""
    build = build_file(rules, options)
    show_tokens = load_for_run(build)
    print_warnings(build)
    sys.exit(show_tokens(file, as_json, encoding, **scanning))
