"""The cases in cases/, under every way of giving the input and with both loops."""

import pytest
from helpers import both_loops, pushed, read_cases

import pylexgen
from pylexgen.check import check
from pylexgen.diagnostics import Source
from pylexgen.spec.model import Options

CASES = [case for name in ("core", "lex", "edges", "found", "patterns") for case in read_cases(f"{name}.toml")["case"]]
WAYS = {
    "whole": lambda module, text, **options: module.tokenize(text, **options),
    "by character": lambda module, text, **options: module.tokenize(iter(text), **options),
    "pushed": pushed,
}


def observe(module, scan):
    tokens, error = [], None
    try:
        tokens.extend(scan)
    except module.LexError as raised:
        error = f"{raised.line}:{raised.column}"
    return {
        "tokens": [f"{token.type} {token.text}" for token in tokens],
        "types": [token.type for token in tokens],
        "at": [f"{token.line}:{token.column}" for token in tokens],
        "spans": [[token.start, token.end] for token in tokens],
        "values": [token.value for token in tokens],
        "error": error,
    }


@pytest.mark.parametrize("case", [c for c in CASES if "input" in c], ids=lambda case: case["name"])
def test_scan(case, capsys):
    expected = {"error": None, "output": ""} | case
    assert expected.keys() & {"tokens", "types", "values"}
    for module in both_loops(case["rules"]):
        for way in WAYS.values():
            seen = observe(module, way(module, case["input"], errors=case.get("errors", "raise")))
            seen["output"] = capsys.readouterr().out
            assert {key: seen[key] for key in seen if key in expected} == {
                k: expected[k] for k in seen if k in expected
            }


@pytest.mark.parametrize("case", [c for c in CASES if "refused" in c], ids=lambda case: case["name"])
def test_refusal(case):
    with pytest.raises(pylexgen.SpecError) as raised:
        pylexgen.compile(case["rules"])
    assert case["refused"] in [diagnostic.line for diagnostic in raised.value.diagnostics]
    assert case.get("says", "") in str(raised.value)


@pytest.mark.parametrize("case", [c for c in CASES if "warned" in c], ids=lambda case: case["name"])
def test_warning(case):
    lines = case["warned"] if isinstance(case["warned"], list) else [case["warned"]]
    (finding,) = {f.code: f for f in check(Source.of(case["rules"], "r.l"), Options()) if f.severity != "note"}.values()
    assert (finding.severity, finding.line in lines) == ("warning", True)
