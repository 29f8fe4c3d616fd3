"""Mutated rule files end in success or a located error, and whatever generates also imports.

PYLEXGEN_FUZZ sets the number of rounds for a longer run.
"""

import os
import random

import pytest
from helpers import EXAMPLES, ROOT, read_cases

import pylexgen
from pylexgen.check import check
from pylexgen.diagnostics import Source
from pylexgen.limits import Limits
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

SEEDS = [path.read_text(encoding="utf-8") for path in sorted([*EXAMPLES.glob("*/*.l"), *ROOT.glob("tests/golden/*.l")])]
SEEDS += [case["rules"] for name in ("core", "lex", "edges", "patterns") for case in read_cases(f"{name}.toml")["case"]]
PIECES = [
    *"{}()[]<>\"'\\|/^$*+?.,;:#%=- \t\n\r\f\0é“\u00a0\u2028😀",
    "%%\n",
    "%{",
    "%}",
    "/*",
    "*/",
    '"""',
    "(?x:",
    "(?#",
]
PIECES += [
    "{2,",
    "{-}",
    "<<EOF>>",
    "<*>",
    "[:alpha:]",
    r"\p{",
    r"\u{",
    "return ",
    "REJECT",
    "input()",
    "BEGIN ",
    "yylval",
]
PIECES += ["%option re\n", "%option first-match\n", 'r"', "r'''", "(?=", "(?<!", "(?P<n>", r"\N{", r"\1", "(?i)", "*?"]
PIECES += [
    "%option bytes\n",
    "%x S\n",
    "%token ",
    "%skip ",
    "global ",
    "nonlocal ",
    "lambda: ",
    "f'{",
    "if a: ",
    "del ",
]


def mutate(rng, text):
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randint(0, len(text))
        other = rng.choice(SEEDS)
        start = rng.randint(0, len(other))
        insert = rng.choice([rng.choice(PIECES), rng.choice(PIECES), other[start : start + rng.randint(1, 40)], ""])
        text = text[:at] + insert + text[at + rng.choice([0, 0, 1, 3, 20]) :]
    return text


def assert_located(diagnostics, text):
    for diagnostic in diagnostics:
        assert 1 <= diagnostic.line <= Source.of(text, "").text.count("\n") + 1
        assert str(diagnostic).startswith(f"<rules>:{diagnostic.line}:{diagnostic.column}: ")


def has_own_module_code(text, options):
    """Mutated code at module level may fail, or do anything, when it is imported."""
    program = read_spec(Source.of(text, "<rules>"), Options(**options)).program
    return bool(program.top or program.prologue or program.epilogue)


def survive(text, **options):
    assert_located(check(Source.of(text, "<rules>"), Options(**options, limits=Limits(max_states=2000))), text)
    try:
        source = pylexgen.generate(text, max_states=2000, **options)
    except pylexgen.SpecError as error:
        assert error.diagnostics
        assert_located(error.diagnostics, text)
        return False
    code = compile(source.encode(), "<module>", "exec")
    if not has_own_module_code(text, options):
        exec(code, {"__name__": "fuzzed"})
    return True


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(int(os.environ.get("PYLEXGEN_FUZZ", "8"))))
def test_mutated_rule_files(seed):
    rng = random.Random(seed)
    generated = 0
    for _ in range(60):
        text = mutate(rng, rng.choice(SEEDS))
        options = rng.choice([{}, {}, {"bytes": True}, {"ignore_actions": True}, {"caseless": True}])
        try:
            generated += survive(text, **options)
        except Exception as error:
            raise AssertionError(f"{text!r} with {options}") from error
    assert 0 < generated < 60
