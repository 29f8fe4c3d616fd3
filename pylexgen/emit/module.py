"""Lays out the generated module."""

from __future__ import annotations

import shlex
from dataclasses import fields
from functools import cache
from pathlib import Path, PurePath

import jinja2

from pylexgen.diagnostics import SpecError
from pylexgen.emit.batches import plan_batches
from pylexgen.emit.features import allows_batches, features
from pylexgen.emit.hygiene import avoid_names
from pylexgen.emit.layout import Layout
from pylexgen.emit.literals import WIDTH, escaped, literal, paragraph
from pylexgen.emit.tables import batch_tables, leap_tables, tables
from pylexgen.limits import Limits
from pylexgen.pipeline import Build
from pylexgen.spec.model import ADAPTERS, Spec
from pylexgen.version import VERSION


def emit(build: Build, *, for_run: bool = False, batch_loop: bool = True) -> str:
    """The module's source.

    ``for_run`` keeps the printing of tokens even if the file has its own main. Without ``batch_loop``,
    the row loop is used even where the batch loop could be.
    Raises ``SpecError`` if the file's code cannot be run.
    """
    spec = build.spec
    if spec.code_errors:
        raise SpecError(spec.code_errors)
    uses = features(build, for_run=for_run)
    batches = plan_batches(build) if batch_loop and allows_batches(spec, uses) else None
    loop = batch_tables(batches, uses["bytes"]) if batches else leap_tables(build.dfa)
    uses |= {
        "batches": bool(batches),
        "first_by_column": bool(batches and batches.first_by_column),
        "large_classes": bool(batches and batches.has_large_classes),
        "leaps": "loops" in loop,
        "multiline": bool(batches and batches.multiline),
        "short_cut": bool(batches and batches.padding) and not uses["actions"] and not uses["bytes"],
        "words": bool(batches and batches.words),
    }
    layout = Layout(spec, uses)
    runtime = _template().render(
        adapters=[name for name in ADAPTERS if name in spec.options.adapters],
        b="b" if uses["bytes"] else "",
        columns_type="list[int]" if uses["wide"] else "bytes",
        command=_command(spec),
        futures=sorted({"annotations", *spec.program.futures}),
        highlights=literal(dict(spec.highlights), indent=4),
        language_name=literal(PurePath(spec.source.name).stem.strip("<>")),
        layout=layout,
        newline="10" if uses["bytes"] else r'"\n"',
        source_type="bytes" if uses["bytes"] else "str | bytes",
        tables=tables(build, uses) | loop,
        text_type="bytes" if uses["bytes"] else "str",
        uses=uses,
        version=VERSION,
    )
    return layout.fill(*avoid_names(runtime, spec.program))


def is_current(path: Path, source: str) -> bool:
    """Whether the file holds this module. A checkout may have changed its line ends."""
    return path.exists() and path.read_bytes().replace(b"\r\n", b"\n") == source.encode()


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("pylexgen.templates", "."),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        auto_reload=False,
    )
    return environment.get_template("module/module.py.jinja")


def _command(spec: Spec) -> list[str]:
    """How to generate this module again. Only the file's name is given, so that its folder changes no byte."""
    options = spec.options
    name = PurePath(spec.source.name).name
    words = ["pylexgen", "generate", "RULES" if name.startswith("<") else shlex.quote(name)]
    flags = {"--bytes": options.bytes, "--caseless": options.caseless, "--ignore-actions": options.ignore_actions}
    words += [flag for flag, is_set in flags.items() if is_set]
    words += [f"--adapter {adapter}" for adapter in ADAPTERS if adapter in options.adapters]
    for limit in fields(Limits):
        if (value := getattr(options.limits, limit.name)) > getattr(Limits, limit.name):
            words.append(f"--{limit.name.replace('_', '-')} {value}")
    lines = paragraph(map(escaped, words), WIDTH - 8).split("\n")
    return [f"{line} \\" for line in lines[:-1]] + lines[-1:]
