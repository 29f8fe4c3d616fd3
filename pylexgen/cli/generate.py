"""``pylexgen generate``."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import click

from pylexgen.cli.reading import build_file, print_warnings, reading_options
from pylexgen.emit.module import emit, staleness
from pylexgen.emit.native import engine_source, install_engine, source_path
from pylexgen.files import is_stream, write_atomically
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
    if (native or check) and (name == "-" or is_stream(name)):
        raise click.UsageError("--native and --check need a file to work on, not a stream or a device")
    build = build_file(rules, replace(options, adapters=adapters))
    source, folder = emit(build), Path(name).absolute().parent
    print_warnings(build)
    outdated = []
    if check:
        files = {Path(name): source} | ({source_path(Path(name).parent): engine_source()} if native else {})
        outdated = [problem for path, content in files.items() if (problem := _outdated(path, content))]
        for problem in outdated:
            print(f"{problem}: run pylexgen generate" + " --native" * native, file=sys.stderr)
    elif name == "-":
        sys.stdout.buffer.write(source.encode())
    else:
        write_atomically(name, source, spare=rules)
        if not output and not Path(name).stem.isidentifier():
            print(f"warning: an import statement cannot name {name}; choose another name with -o", file=sys.stderr)
        if native and (problem := install_engine(folder)):
            print(f"warning: the native engine was written but not compiled: {problem}", file=sys.stderr)
    if verbose:
        print(_statistics(build, source), _engine(folder), sep="\n", file=sys.stderr)
    sys.exit(1 if outdated else 0)


def _outdated(path: Path, content: str) -> str | None:
    """What is wrong with a file that should have this content."""
    if not path.exists():
        return f"{path} is missing"
    reason = staleness(path.read_bytes(), content)
    if reason is None:
        return None
    return f"{path} is stale ({reason})" if reason else f"{path} is stale"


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
