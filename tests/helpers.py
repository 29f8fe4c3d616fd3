"""What several test files need."""

import os
import shutil
import sys
import sysconfig
from itertools import product
from pathlib import Path
from unittest import mock

import pytest

from pylexgen.diagnostics import Source
from pylexgen.emit.module import emit
from pylexgen.loader import load_module
from pylexgen.pipeline import build
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
needs_compiler = pytest.mark.skipif(
    not (shutil.which("cc") and Path(sysconfig.get_path("include"), "Python.h").exists()),
    reason="needs a C compiler and Python's headers",
)


def read_cases(name):
    return tomllib.loads((ROOT / "tests/cases" / name).read_text(encoding="utf-8"))


def words(letters, longest):
    return ["".join(word) for size in range(longest + 1) for word in product(letters, repeat=size)]


def build_rules(rules, name="rules.l", **options):
    return build(read_spec(Source.of(rules, name), Options(**options)))


def on_engine(source, engine):
    """A module from its source, on this engine whatever the environment says."""
    with mock.patch.dict(os.environ, PYLEXGEN_ENGINE=engine):
        return load_module(source)


def both_loops(rules, window=None, **options):
    """The module on each fast loop of the engine under test: the native one, or else the batch loop and the row loop.

    A small window, with batches and strides to match, puts the edges of windows inside short inputs.
    """
    built = build_rules(rules, **options)
    modules = [load_module(emit(built))]
    if modules[0].ENGINE == "python" and hasattr(modules[0], "_scan_batches"):
        modules.append(load_module(emit(built, batch_loop=False)))
    for module in modules if window else ():
        module._WINDOW, module._BATCH, module._STRIDE, module._SPLICED = 2 * window - 1, window, window, window
    return modules


def pushed(module, chunks, **options):
    lexer = module.Lexer(**options)
    for chunk in chunks:
        yield from lexer.feed(chunk)
    yield from lexer.close()


def collect(module, tokens):
    """Each token as (type, text, start, end, line, column), and then any error as (offset, line, column)."""
    seen = []
    try:
        seen.extend((t.type, t.text, t.start, t.end, t.line, t.column) for t in tokens)
    except module.LexError as error:
        seen.append((error.offset, error.line, error.column))
    return seen


def pairs(tokens):
    return [(token.type, token.text) for token in tokens]
