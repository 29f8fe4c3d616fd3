"""The flags that say how rules are read, which most commands share."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable
from typing import Any

import click

from pylexgen.check import findings
from pylexgen.cli.terminal import progress_line
from pylexgen.files import read_source
from pylexgen.limits import Limits
from pylexgen.pipeline import Build, build
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

_LIMITS = {
    "max_states": "Give up past this many DFA states.",
    "max_positions": "Give up past this many letters, with repeats and definitions written out.",
    "max_depth": "Give up past this many nested groups and definitions.",
}


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the shared flags to a command, which receives them as one argument, ``options``."""

    @functools.wraps(command)
    def gathered(*, bytes: bool, caseless: bool, ignore_actions: bool, **others: Any) -> None:
        limits = Limits(**{name: others.pop(name) for name in _LIMITS})
        command(options=Options(bytes, caseless, ignore_actions, limits=limits), **others)

    flags = [
        click.option("-i", "--caseless", is_flag=True, help="Match without regard to case."),
        click.option("--bytes", is_flag=True, help="Scan bytes, not characters."),
        click.option("--ignore-actions", is_flag=True, help="Drop all code; a token's type is its rule's number."),
    ]
    for name, text in _LIMITS.items():
        flag, default = "--" + name.replace("_", "-"), getattr(Limits, name)
        flags.append(
            click.option(flag, type=click.IntRange(1), default=default, metavar="N", help=text, show_default=True)
        )
    return functools.reduce(lambda decorated, flag: flag(decorated), reversed(flags), gathered)


def build_file(path: str, options: Options) -> Build:
    """Read a rule file and build its automata, showing progress if that takes long."""
    with progress_line() as progress:
        return build(read_spec(read_source(path), options, progress), progress)


def print_warnings(build: Build) -> None:
    """Of the notes, only the one that is about the module itself."""
    for finding in findings(build):
        if finding.severity == "warning" or finding.code == "large-lexer":
            print(finding, file=sys.stderr)
