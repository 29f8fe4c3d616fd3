"""What several test files need."""

import re
import sys
from pathlib import Path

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


def read_cases(name):
    return tomllib.loads((ROOT / "tests/cases" / name).read_text(encoding="utf-8"))


def build_rules(rules, name="rules.l", **options):
    return build(read_spec(Source.of(rules, name), Options(**options)))


def both_loops(rules, window=None, **options):
    """The module as generated and, if that has the batch loop, with the row loop too.

    A small window, with batches and strides to match, puts the edges of windows inside short inputs.
    """
    built = build_rules(rules, **options)
    sources = dict.fromkeys([emit(built), emit(built, batch_loop=False)])
    if window:
        sizes = {"_WINDOW": 2 * window - 1, "_BATCH": window, "_STRIDE": window}
        pattern = re.compile(r"(?m)^(_WINDOW|_BATCH|_STRIDE) = \d+")
        sources = [pattern.sub(lambda line: f"{line[1]} = {sizes[line[1]]}", source) for source in sources]
    return [load_module(source) for source in sources]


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
