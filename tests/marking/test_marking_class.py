"""`mark` on a class of varied answers, against known verdicts."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import collect
from lab_answers import ANSWERS, REFERENCE, rules_of, write_answers

import pylexgen

UNPROVED = [name for name, answer in ANSWERS.items() if answer["verdict"] == "unproved"]


def marked(folder, *flags):
    command = [sys.executable, "-m", "pylexgen", "mark", REFERENCE, folder, "--json", "--timeout", "100", *flags]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    return {Path(mark["file"]).stem: mark for mark in json.loads(done.stdout)}


@pytest.fixture(scope="module")
def marks(tmp_path_factory):
    return marked(write_answers(tmp_path_factory.mktemp("class")))


@pytest.fixture(scope="module")
def marks_with_run(tmp_path_factory):
    return marked(write_answers(tmp_path_factory.mktemp("class"), UNPROVED), "--run")


@pytest.mark.parametrize("name", ANSWERS)
def test_verdict_score_and_findings(marks, name):
    mark, known = marks[name], ANSWERS[name]
    assert mark["verdict"] == known["verdict"], mark
    assert sorted(finding["witness"] for finding in mark["findings"]) == sorted(known.get("witnesses", []))
    assert (mark["score"] == 1) == (known["verdict"] == "equal")
    assert (mark["at_most"] == 1) == (known["verdict"] in ("equal", "unproved"))
    assert mark["score"] == known.get("score", 0 if known["verdict"] == "broken" else mark["score"])
    assert bool(mark["errors"]) == (known["verdict"] == "broken")
    assert known.get("says", "") in " ".join([*mark["undecided"], *mark["left_out"]])
    assert known.get("renamed", {}).items() <= mark["renamed"].items()


@pytest.mark.parametrize("name", [n for n in ANSWERS if "witnesses" in ANSWERS[n] and not n.startswith("c_")])
def test_the_generated_modules_differ_on_each_witness(name):
    reference, answer = pylexgen.load(REFERENCE), pylexgen.compile(rules_of(name))
    for witness in ANSWERS[name]["witnesses"]:
        expected = collect(reference, reference.tokenize(witness))
        if name == "converts_names_to_numbers":
            with pytest.raises(ValueError, match="invalid literal"):
                list(answer.tokenize(witness))
        else:
            assert collect(answer, answer.tokenize(witness)) != expected


@pytest.mark.parametrize("name", UNPROVED)
def test_running_shows_mistakes_and_proves_nothing(marks_with_run, name):
    mark = marks_with_run[name]
    assert mark["verdict"] == ANSWERS[name].get("with_run", "unproved"), mark
    assert [finding["witness"] for finding in mark["findings"]] == ANSWERS[name].get("seen_with_run", [])
    if mark["verdict"] == "unproved":
        has_c_that_cannot_run = name.startswith("c_")
        assert (mark["tried"] > 100, mark["score"] == 1) == (not has_c_that_cannot_run,) * 2


def test_a_finding_says_what_was_expected(marks):
    mark = marks["keyword_last_no_digits_no_return"]
    fields = ("token", "witness", "expected", "got", "line")
    assert [tuple(map(finding.get, fields)) for finding in mark["findings"]] == [
        (None, "\r", "no tokens", "an error at offset 0", None),
        ("ID", "A0", 'ID "A0"', 'ID "A", NUM "0"', 2),
        ("LET", "let", 'LET "let"', 'ID "let"', 2),
    ]
    assert [(warning["code"], warning["line"]) for warning in mark["warnings"]] == [
        ("shadowed-rule", 3),
        ("matches-empty", 4),
    ]


def test_exact_names_forbids_other_names(tmp_path):
    mark = marked(write_answers(tmp_path, ["other_names"]), "--exact-names")["other_names"]
    assert (mark["verdict"], mark["renamed"], mark["score"], len(mark["findings"])) == ("different", {}, 0.3, 7)


def test_a_name_stands_for_only_one_token_and_never_for_one_that_the_answer_has(tmp_path):
    right = rules_of("raises_on_the_rest")
    (tmp_path / "one_for_two.l").write_text(right.replace("LPAREN", "PAREN").replace("RPAREN", "PAREN"))
    (tmp_path / "second_name.l").write_text(right.replace("[0-9]+  ", "0  ZERO\n[0-9]+  "))
    marks = marked(tmp_path)
    assert [(mark["verdict"], mark["renamed"]) for mark in marks.values()] == [
        ("different", {"PAREN": "LPAREN"}),
        ("different", {}),
    ]
