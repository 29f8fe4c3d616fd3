"""What the tests of a scan share. They use only a module's public names."""

import os
from functools import cache

import pytest
from helpers import on_engine

import pylexgen

WINDOW = 65_536
compiled = cache(pylexgen.compile)

# For a long run, set how many seeds each property test takes, and the first of them.
FIRST_SEED, COUNT = int(os.environ.get("PYLEXGEN_SEED", "0")), int(os.environ.get("PYLEXGEN_FUZZ", "12"))
seeds = pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + COUNT))


@cache
def has_native():
    try:
        on_engine(pylexgen.generate("A a"), "native")
    except ImportError:
        return False
    return True


def both_engines(rules, **options):
    if not has_native():
        pytest.skip("needs the native engine")
    source = pylexgen.generate(rules, **options)
    return on_engine(source, "python"), on_engine(source, "native")


def pushed(lexer, chunks):
    for chunk in chunks:
        yield from lexer.feed(chunk)
    yield from lexer.close()


def cut(source, size):
    return [source[at : at + size] for at in range(0, len(source), size)]


def each_way(module, source, **options):
    """Scans of `source` as a whole, streamed and pushed."""
    yield module.tokenize(source, **options)
    for size in 1, 3:
        yield module.tokenize(iter(cut(source, size)), **options)
        yield pushed(module.Lexer(**options), cut(source, size))


def see(tokens, fields="type text"):
    """Some fields of each token; a single field stands alone."""
    rows = [tuple(getattr(token, field) for field in fields.split()) for token in tokens]
    return rows if " " in fields else [value for (value,) in rows]


def in_each_way(module, source, fields="type text", **options):
    """What every way of scanning `source` gives."""
    first, *others = (see(scan, fields) for scan in each_way(module, source, **options))
    assert others == [first] * len(others)
    return first


def failure(module, tokens):
    with pytest.raises(module.LexError) as raised:
        list(tokens)
    return raised.value


def error_in_each_way(module, source, **options):
    """The error of the whole scan. The other ways give the same message, at the same place."""
    first, *others = (failure(module, scan) for scan in each_way(module, source, **options))
    assert {(str(error).split("\n")[0], error.offset) for error in others} == {
        (str(first).split("\n")[0], first.offset)
    }
    return first
