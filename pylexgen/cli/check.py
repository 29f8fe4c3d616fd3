"""``pylexgen check``."""

from __future__ import annotations

import json
import sys

import click

from pylexgen.check import check
from pylexgen.cli.reading import reading_options
from pylexgen.cli.terminal import progress_line
from pylexgen.files import read_source
from pylexgen.spec.model import Options

_JSON_FIELDS = ("code", "severity", "line", "column", "message", "example", "help")


@click.command("check")
@click.argument("rules")
@click.option("--json", "as_json", is_flag=True, help="Print the findings as a JSON list.")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@reading_options
def command(rules: str, as_json: bool, strict: bool, options: Options) -> None:
    """Report mistakes in the rules, each with evidence."""
    with progress_line() as progress:
        found = check(read_source(rules), options, progress)
    severities = {finding.severity for finding in found}
    if as_json:
        print(json.dumps([{name: getattr(f, name) for name in _JSON_FIELDS} for f in found], indent=2))
    else:
        for finding in found:
            print(finding, file=sys.stderr)
        if severities <= {"note"}:
            print(f"{rules}: no mistakes found")
    sys.exit(1 if "error" in severities or (strict and "warning" in severities) else 0)
