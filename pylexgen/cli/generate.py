"""``pylexgen generate``."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import click

from pylexgen.cli.reading import build_file, print_warnings, reading_options
from pylexgen.emit.module import emit, staleness
from pylexgen.emit.native import engine_source, install_engine, source_path
from pylexgen.files import is_standard_output, write_atomically
from pylexgen.pipeline import Build
from pylexgen.runtime.engine import find_engine
from pylexgen.spec.model import ADAPTERS, Options


@click.command("generate")
@click.argument("rules")
@click.option("-o", "--output", metavar="FILE", help="Where to write the module.  [default: <stem>_lexer.py]")
@click.option("-t", "--stdout", is_flag=True, help="Write the module to standard output.")
@click.option("-v", "--verbose", is_flag=True, help="Print the size of each stage, and the engine that will run.")
@click.option("--native", is_flag=True, help="Put the native engine beside the module too.")
@click.option("--check", is_flag=True, help="Write nothing; fail if FILE is missing or stale.")
@click.option("--adapter", "adapters", multiple=True, type=click.Choice(list(ADAPTERS)), help="Add a library's lexer.")
@reading_options
def command(
    rules: str,
    output: str | None,
    stdout: bool,
    verbose: bool,
    native: bool,
    check: bool,
    adapters: tuple[str, ...],
    options: Options,
) -> None:
    """Write a standalone tokenizer module."""
    if stdout and (output or check):
        raise click.UsageError("-t cannot be combined with -o or --check")
    name = "-" if stdout else output or f"{Path(rules).stem}_lexer.py"
    if is_standard_output(name) and (native or check):
        raise click.UsageError("--native and --check need a file to work on, not standard output")
    build = build_file(rules, replace(options, adapters=adapters))
    source, folder = emit(build), Path(name).absolute().parent
    print_warnings(build)
    is_current = True
    if check:
        files = {Path(name): source} | ({source_path(Path(name).parent): engine_source()} if native else {})
        is_current = all([_is_current(path, content, native) for path, content in files.items()])  # noqa: C419
    elif name == "-":
        sys.stdout.buffer.write(source.encode())
    else:
        write_atomically(name, source, spare=rules)
        if native and (problem := install_engine(folder)):
            print(f"warning: the native engine was written but not compiled: {problem}", file=sys.stderr)
    if verbose:
        print(_statistics(build, source), _engine(folder), sep="\n", file=sys.stderr)
    sys.exit(0 if is_current else 1)


def _is_current(path: Path, content: str, native: bool) -> bool:
    """Says why, if it is not."""
    reason = staleness(path.read_bytes(), content) if path.exists() else ""
    if reason is not None:
        state = "stale" + f" ({reason})" * bool(reason) if path.exists() else "missing"
        print(f"{path} is {state}: run pylexgen generate" + " --native" * native, file=sys.stderr)
    return reason is None


def _engine(folder: Path) -> str:
    engine, reason = find_engine(str(folder))
    return "engine: native" if engine else f"engine: python, because {reason}"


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
