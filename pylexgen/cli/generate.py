"""``pylexgen generate``."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import click

from pylexgen.cli.reading import build_file, print_warnings, reading_options
from pylexgen.emit.module import emit, is_current
from pylexgen.files import write_atomically
from pylexgen.pipeline import Build
from pylexgen.spec.model import ADAPTERS, Options


@click.command("generate")
@click.argument("rules")
@click.option("-o", "--output", metavar="FILE", help="Where to write the module.  [default: <stem>_lexer.py]")
@click.option("-t", "--stdout", is_flag=True, help="Write the module to standard output.")
@click.option("-v", "--verbose", is_flag=True, help="Print the size of each stage.")
@click.option("--check", is_flag=True, help="Write nothing; fail if FILE is missing or stale.")
@click.option("--adapter", "adapters", multiple=True, type=click.Choice(list(ADAPTERS)), help="Add a library's lexer.")
@reading_options
def command(
    rules: str,
    output: str | None,
    stdout: bool,
    verbose: bool,
    check: bool,
    adapters: tuple[str, ...],
    options: Options,
) -> None:
    """Write a standalone tokenizer module."""
    if stdout and (output or check):
        raise click.UsageError("-t cannot be combined with -o or --check")
    build = build_file(rules, replace(options, adapters=adapters))
    source = emit(build)
    print_warnings(build)
    if verbose:
        print(_statistics(build, source), file=sys.stderr)
    path = Path(output or f"{Path(rules).stem}_lexer.py")
    if check:
        if not is_current(path, source):
            print(f"{path} is {'stale' if path.exists() else 'missing'}: run pylexgen generate", file=sys.stderr)
            sys.exit(1)
    elif stdout or output == "-":
        sys.stdout.buffer.write(source.encode())
    else:
        write_atomically(path, source, spare=rules)


def _statistics(build: Build, source: str) -> str:
    sizes = {
        "rules": len(build.spec.rules),
        "start conditions": len(build.spec.conditions),
        "positions": len(build.nfa.letters) - 1,
        "DFA states": build.subsets.dfa.size,
        "minimal DFA states": build.dfa.size,
        "character classes": len(build.dfa.alphabet.classes),
        "lines of Python": source.count("\n"),
    }
    return "\n".join(f"{size:>8,} {name}" for name, size in sizes.items())
