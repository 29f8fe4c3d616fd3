"""Whatever is done to a flex file, porting it gives a lexer that imports, or an error in the file itself."""

import os
import random
import re
from pathlib import Path

import pytest
from porting import ported

import pylexgen

SEEDS = [path.read_text(encoding="utf-8") for path in sorted((Path(__file__).parent / "programs").iterdir())]
SCRAPS = [
    *"{}()[];,\"'\\#*&|%=?:\n\t\0é\u00a0\f",
    "/*",
    "*/",
    "//",
    "%{",
    "%}",
    "\n%%\n",
    "++",
    "else",
    "return",
    "yylval",
]


def mutated(rng, seeds):
    pieces = re.findall(r"\w+|\s+|.", rng.choice(seeds))
    for _ in range(rng.choice([1, 1, 2, 4, 8])):
        at, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        words = [piece for piece in pieces if piece[0].isalnum() == pieces[at][0].isalnum()]
        start, end, new = rng.choice(
            [
                (at, at + 1, [rng.choice(words)]),
                (at, at + 1, [rng.choice(words)]),
                (at, at + rng.randrange(1, 6), []),
                (at, at, [rng.choice(SCRAPS)]),
                (at, at, pieces[other : other + rng.randrange(1, 20)]),
            ]
        )
        pieces[start:end] = new
    return "".join(pieces)


def survives(rules):
    try:
        result = ported(rules)
    except pylexgen.SpecError as error:
        assert all(fault.file == "rules.l" and fault.line >= 1 for fault in error.diagnostics), error
        return False
    assert result.summary()
    pylexgen.compile(result.text)
    return True


@pytest.mark.parametrize("seed", range(int(os.environ.get("PORT_SEEDS", "3"))))
def test_mutated_files(seed):
    rng = random.Random(seed)
    assert sum(survives(mutated(rng, SEEDS)) for _ in range(25)) > 8
