"""The ``pylexgen`` command. Each subcommand is the ``command`` of a module here, imported when it is used."""

from __future__ import annotations

import gc
import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from pylexgen.cli.terminal import make_streams_safe, spell_notation_in_ascii
from pylexgen.diagnostics import SpecError
from pylexgen.version import VERSION

_COMMANDS = ("generate", "run", "check", "port", "explain", "compare", "mark", "to-regex")
_PRINT_NOTATION = ("explain", "to-regex")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"pylexgen.cli.{cmd_name.replace('-', '_')}").command
        return command

    def main(self, *args: Any, **kwargs: Any) -> Any:
        make_streams_safe()
        gc.set_threshold(50_000)  # building an automaton makes many objects and little garbage
        kwargs.setdefault("windows_expand_args", False)  # a* is a pattern, and no glob
        return super().main(*args, **kwargs)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _faults_reported(ctx):  # --help and --version print from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        with _faults_reported(ctx):
            super().invoke(ctx)


@contextmanager
def _faults_reported(ctx: click.Context) -> Iterator[None]:
    """Every fault in a file or a stream ends here, as a message and status 1."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except SpecError as error:
        print(error, file=sys.stderr)
        ctx.exit(1)
    except MemoryError:
        print("pylexgen: error: out of memory", file=sys.stderr)
        ctx.exit(1)
    except OSError as error:
        if error.filename is None:  # standard output is lost, and Python would try it again on exit
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            ctx.exit(0)
        print(f"{error.filename or 'pylexgen'}: error: {error.strerror or error}", file=sys.stderr)
        ctx.exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="pylexgen")
@click.pass_context
def main(ctx: click.Context) -> None:
    """Turn lex-style rules into a fast, standalone Python tokenizer."""
    if ctx.invoked_subcommand in _PRINT_NOTATION:
        spell_notation_in_ascii()
