"""Whatever is done to a flex file, porting it loses no statement and gives a lexer that imports, or an error."""

import os
import random
import re
from pathlib import Path

import pytest
from porting import ported

import pylexgen
from pylexgen.diagnostics import Source
from pylexgen.pipeline import build
from pylexgen.port.analysis.survey import Survey
from pylexgen.port.translation.passes import translate
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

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
COMPOUND_WORDS = {"if", "else", "while", "do", "for", "switch"}
PROBES = [
    "@(1);",
    "Err::@(yytext[0]);",
    "a::b::@();",
    "std::@(yytext);",
    "Thing one(@());",
    "std::string one(@());",
    "int one(@);",
    "Thing *one = @();",
    "static int one = @();",
    "extern int one = @();",
    "char one[@()];",
    "(void) @();",
    "free(@());",
    "fclose(@());",
    "malloc(@());",
    'printf("", @());',
    "0 && @();",
    "sizeof(@());",
    "FILE *yyin = @();",
    "yy_create_buffer(stdin, @());",
    "again: @();",
    "switch (1) { case 1: break; @(); }",
    "do { } while (0 * @());",
    "delete @();",
    "x->@();",
    "@ < 1 > two;",
]
"""Ways to call a function that nothing defines, each of which a careless reader would take for having no effect."""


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


def _unaccounted(rules, result):
    """The places of the statements, declarations and functions that are neither translated nor marked in the text."""
    translation = translate(Survey(build(read_spec(Source.of(rules, "rules.l"), Options(), as_c=True))))
    marked = {int(line) for line in re.findall(r"# TODO\(port\) line (\d+):", result.text)}
    lost = [gap.line for gap in result.gaps if gap.line not in marked]
    spans = [(gap.span.start, gap.span.end) for gap in result.gaps]
    spans += [
        (item.tokens[0].start, item.tokens[-1].end) for item, unit in translation.items.items() if not unit.trail.done
    ]
    done = {token for unit in translation.units for part in unit.trail.done if not part.parts for token in part.tokens}
    heads = {token for unit in translation.units for part in unit.trail.done for token in part.head}
    heads |= {token for item in translation.items for token in item.head}
    survey = translation.survey
    code = [token for piece in (*survey.blocks.values(), *survey.actions.values()) for token in piece.tokens]
    words = [token for token in code if token.kind != "mark" and token.text not in COMPOUND_WORDS]
    return lost + [t for t in words if t not in done and t not in heads and not any(a <= t.start < b for a, b in spans)]


def survives(rules):
    try:
        result = ported(rules)
    except pylexgen.SpecError as error:
        assert all(fault.file == "rules.l" and fault.line >= 1 for fault in error.diagnostics), error
        return False
    assert result.summary()
    assert result.was_python or not _unaccounted(rules, result)
    pylexgen.compile(result.text)
    return True


@pytest.mark.parametrize("seed", range(int(os.environ.get("PORT_SEEDS", "3"))))
def test_mutated_files(seed):
    rng = random.Random(seed)
    assert sum(survives(mutated(rng, SEEDS)) for _ in range(25)) > 8


@pytest.mark.parametrize("seed", range(int(os.environ.get("PORT_SEEDS", "3"))))
def test_a_planted_call_is_never_dropped(seed):
    """With none of port's own bookkeeping: the call must show in the result, and the summary must not be clean."""
    rng = random.Random(seed)
    for probe in PROBES:
        rules = rng.choice([text for text in SEEDS if "#if" not in text])
        places = [
            place.end() for place in re.finditer(r"\{ (?=[a-z]+\()|; (?=[a-z]+[( ].*; }$)|^\{\n", rules, re.MULTILINE)
        ]
        at = rng.choice(places or [len(rules)])
        result = ported(rules[:at] + probe.replace("@", "planted") + " " + rules[at:])
        assert re.search(r"# C: .*planted", result.text), probe
        assert result.gaps or "break;" in probe, probe
