"""``pylexgen port``."""

from __future__ import annotations

import sys

import click

from pylexgen.files import is_standard_output, read_source, write_atomically
from pylexgen.port import port


@click.command()
@click.argument("rules")
@click.option("-o", "--output", metavar="OUT", help="Write the result here, not to standard output.")
def command(rules: str, output: str | None) -> None:
    """Rewrite a flex file's C as Python.

    What cannot be translated stays as a marked comment, and the summary lists it. None of the code is run.
    """
    ported = port(read_source(rules))
    to_file = output is not None and not is_standard_output(output)
    if output is not None and to_file:
        write_atomically(output, ported.text, spare=rules)
    else:
        sys.stdout.buffer.write(ported.text.encode())
    print(ported.summary(), file=sys.stdout if to_file else sys.stderr)
