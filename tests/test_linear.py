"""Ten times the input takes about ten times the steps. A step is a line of the module that is run."""

import sys
import tracemalloc

import pytest
from helpers import EXAMPLES, both_loops, build_rules, on_engine

from pylexgen.emit.module import emit

C = (EXAMPLES / "c/c.l").read_text()
NASTY = {
    "a and a*b": ("A a\nB a*b", lambda n: "a" * n),
    "two lookaheads out of step": ("A a\nB (aa)*b\nC (aaa)*c", lambda n: "a" * n),
    "an address with no @": ("MAIL [a-z]+@[a-z]+", lambda n: "x" * n),
    "comments that never close": (C, lambda n: "/* x " * (n // 5)),
    "each token changes the condition": ("%s S\n%%\na  BEGIN(S)\n^b  B\na*b  L\n", lambda n: "a" * n),
    "bounded trailing context": ("%%\na/a{1,2}  A\na*b  B\n", lambda n: "a" * n),
    "one token": (C, lambda n: '"' + "ab\\n" * (n // 4) + '"'),
    "skipped matches": (C, lambda n: "/**/" * (n // 4)),
    "one line": (C, lambda n: "x;" * (n // 2)),
    "yymore": ("%%\na  yymore()\nb  B\n", lambda n: "a" * n + "b"),
    "input": ("%%\nb  { while input(): pass }\nc  C\n", lambda n: "b" + "a" * n),
}


def steps(module, source):
    """Lines run, and also the characters that are copied into windows or handed to `re`."""
    count = 0

    def trace(frame, event, argument):
        nonlocal count
        if frame.f_globals is not vars(module):
            return None
        count += 1
        if event == "call" and frame.f_code.co_name in ("load", "classify"):
            count += len(frame.f_locals["text"])
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        assert all(token.column > 0 for token in module.tokenize(source, errors="token"))
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize("chunk", [None, 7], ids=["whole", "chunks"])
@pytest.mark.parametrize("name", NASTY)
def test_steps_grow_in_proportion(name, chunk):
    rules, make = NASTY[name]
    for module in both_loops(rules):
        counts = []
        for source in make(300), make(3000):
            pieces = [source[at : at + chunk] for at in range(0, len(source), chunk)] if chunk else source
            counts.append(steps(module, pieces))
        assert counts[1] < 12 * counts[0]


def test_the_count_would_notice_a_quadratic_scan():
    module = on_engine(emit(build_rules(NASTY["a and a*b"][0]), batch_loop=False), "python")
    module._Matcher.note_failure = lambda *arguments: None
    assert steps(module, "a" * 500) > 30 * steps(module, "a" * 50)


@pytest.mark.parametrize("module", both_loops(C))
def test_a_huge_token_takes_a_few_times_its_size(module):
    size = 5_000_000
    tracemalloc.start()
    try:
        (token,) = module.tokenize(['"', *["a" * 1000] * (size // 1000), '"'])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert len(token.text) == size + 2
    assert peak < 4.5 * size
