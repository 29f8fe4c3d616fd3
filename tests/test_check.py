"""Findings and errors. Each rule file in golden/ stands beside what `check` says of it.

To rewrite the golden files after a change of wording, set PYLEXGEN_REWRITE=1 and read the diff.
"""

import os

import pytest
from helpers import EXAMPLES, ROOT, pairs

import pylexgen
from pylexgen.check import check
from pylexgen.diagnostics import Source
from pylexgen.spec.model import Options


def found(rules, **options):
    return [finding for finding in check(Source.of(rules, "rules.l"), Options(**options)) if finding.severity != "note"]


@pytest.mark.parametrize("path", sorted((ROOT / "tests/golden").glob("*.l")), ids=lambda path: path.stem)
def test_golden(path):
    findings = check(Source.of(path.read_text(encoding="utf-8"), path.name), Options())
    text = "".join(f"{finding}\n" for finding in findings)
    if os.environ.get("PYLEXGEN_REWRITE"):
        path.with_suffix(".txt").write_text(text, encoding="utf-8")
    assert text == path.with_suffix(".txt").read_text(encoding="utf-8")


ORDINARY = [path for path in sorted([*EXAMPLES.glob("*/*.l"), *ROOT.glob("benchmarks/*/*.l")]) if path.stem != "wrong"]


@pytest.mark.parametrize("path", ORDINARY, ids=lambda path: path.stem)
def test_a_correct_file_gives_no_warning(path):
    assert found(path.read_text()) == []


def test_the_usual_comment_idiom_gives_no_warning():
    assert found('%x C\n%%\n"/*"  BEGIN(C)\n<C>[^*]*  ;\n<C>"*"+[^*/]*  ;\n<C>"*"+"/"  BEGIN(INITIAL)\n') == []


def test_a_rule_may_be_hidden_by_several_together():
    (finding,) = found("A a+\nB b+\nC aa|b\n")
    assert (finding.code, finding.line, finding.example) == ("shadowed-rule", 3, "b")
    assert "B (line 2) and A (line 1)" in finding.message


@pytest.mark.parametrize(
    "rules",
    ["%%\na+  REJECT\na  A\n", "%%\n^a  A\na  B\n", "%s S\n%%\n<S>a  A\na  BEGIN(S)\n", "%%\na  A\na/b  B\n"],
)
def test_a_rule_that_can_win_somewhere_is_not_shadowed(rules):
    assert found(rules) == []


def test_unmatched_examples_really_fail_in_their_condition():
    rules = "%x S\n%%\n[^x]  BEGIN(S)\nxy  A\n<S>.  B\n"
    module = pylexgen.compile(rules)
    notes = [finding for finding in check(Source.of(rules, "r"), Options()) if finding.code == "unmatched-input"]
    assert [note.example for note in notes] == ["\n", "x"]
    for note, start in zip(notes, ["S", "INITIAL"], strict=True):
        assert pairs(module.tokenize(note.example, start=start, errors="token")) == [("ERROR", note.example)]


@pytest.mark.parametrize(
    ("rules", "codes"),
    [
        ("A a*  # pylexgen: ignore[matches-empty]\nB b*\n", ["matches-empty"]),
        ("# pylexgen: ignore[lazy-repeat, matches-empty]\nA a*?\n", []),
        ("%%\na*  A  /* pylexgen: ignore */\n", []),
        ("A a*  # pylexgen: ignore[shadowed-rule]\n", ["matches-empty"]),
        ("A {b}  # pylexgen: ignore\n", ["undefined-name"]),
    ],
)
def test_a_comment_silences_one_finding(rules, codes):
    assert [finding.code for finding in found(rules)] == codes


def test_byte_ranges_are_right_on_bytes_and_characters_are_not():
    assert found("A [\\x80-\\xff]\n", bytes=True) == []
    assert [finding.code for finding in found('A é+\nB [èà]\nC "ô"+\n', bytes=True)] == ["multi-byte"] * 2
