"""An automaton as the subject: its three kinds of file, its steps, and comparing it."""

import json
import random
from pathlib import Path

import pytest
from classroom_samples import ENDS_IN_AB, KEYWORDS, jflap
from helpers import EXAMPLES, words

from pylexgen import SpecError
from pylexgen.classroom import compare, explain, load_automaton, read_automaton, to_regex
from pylexgen.classroom.reading import is_automaton
from pylexgen.diagnostics import Source
from pylexgen.files import read_source

JFLAP = jflap([("0", "a", "0"), ("0", "b", "0"), ("0", "a", "1"), ("1", "", "3"), ("3", "b", "2")], final="2")
EQUATIONS = "X1 = aX1 + bX1 + aX2\nX2 = bX3\nX3 = ε\n"


def flat(shown):
    return " ".join(str(shown).split())


def test_a_version_1_file_keeps_its_meaning():
    automaton = load_automaton(Path(__file__).parent / "saved/automaton-v1.txt")
    assert automaton.states == ("(a,b)", "lonely", "q0", "q2", "q10", "{1,2}")
    assert (automaton.initial, automaton.final) == (("q0", "{1,2}"), {"q10", "(a,b)"})
    assert [" ".join(arrow) for arrow in automaton.transitions()] == [
        *["(a,b) é (a,b)", r"(a,b) \n (a,b)", "lonely a lonely", "q0 a q2", "q0 b q2", "q0 ε {1,2}"],
        *["q2 ε (a,b)", "q2 ε q2", r"q2 \$ q10", "q2 , q10", r"q2 \x20 q10"],
        *[r"q10 \u{3B5} q0", "q10 = q10", "q10 λ q2", "{1,2} ε q10", "{1,2} # q2"],
    ]
    assert all(map(automaton.accepts, ["", "a$=", "#é\n", "λ", "εb "])) and not automaton.accepts("ab")
    assert [(warning.line, warning.code) for warning in automaton.warnings] == [(14, "lambda-letter")]


@pytest.mark.parametrize("text", [ENDS_IN_AB, JFLAP, JFLAP.replace("&#13;", ""), EQUATIONS], ids=len)
def test_each_form_in_each_command(run, tmp_path, text):
    (tmp_path / "answer").write_text(text, encoding="utf-8")
    record = json.loads(run("explain", "answer", "--json", "--input", "aab").stdout)
    assert {"automaton", "reverse", "properties", "components", "dfa", "minimal"} <= record.keys()
    assert (record["dfa_states"], record["minimal_states"], record["trace"]["accepted"]) == (3, 3, True)
    assert record["words"][:4] == ["ab", "aab", "bab", "aaab"] and len(record["words"]) == 20
    assert compare(run("to-regex", "answer").stdout.splitlines()[-1], "(a+b)*ab", textbook=True)


def test_the_steps_for_an_automaton():
    explanation = explain(read_automaton(ENDS_IN_AB))
    for expected in [
        "not accessible: q5 cannot be reached",
        "not deterministic: a leads from q0 to q0 and to q1",
        "not complete: q1 has no transition on a, b",
        "{q5} {q0} {q1} {q3} {q2}",
        "q1 {q1, q3}",
        "δ(A, a) = ε-closure({q0, q1}) = {q0, q1, q3} = B",
        "B from A by b",
    ]:
        assert expected in flat(explanation)
    assert "δ(q0, ab) = δ({q0, q1, q3}, b) = {q0, q2}" in flat(explanation.trace("ab"))
    assert "q3 {q2} q5 ∅" in flat(explanation.trace("b"))
    assert explanation.nfa.delta("q1", "b") == ["q2"]


def test_a_dfa_keeps_its_names_and_new_names_clash_with_none():
    dfa = explain(read_automaton("initial 1\nfinal 2 3\n1 a 2\n2 a 3\n3 a 3\n1 b 4\n4 a 4"))
    assert (dfa.dfa.states, dfa.minimal.states) == (("1", "2", "4", "3"), ("M1", "M2"))
    assert "M2 {2, 3}" in flat(dfa) and "No word is accepted from 4" in flat(dfa)
    assert read_automaton("initial A\nfinal B\nA a A\nA a B").determinize().states == ("D1", "D2")


@pytest.mark.parametrize(
    ("label", "accepted", "warns"),
    [("ab", ["ab"], False), ("[a-c]", ["a", "b"], False), ("a,b", ["a,b"], True), ("λ", ["λ"], True)],
)
def test_a_label_means_what_it_does_in_jflap(label, accepted, warns):
    automaton = read_automaton(jflap([("0", label, "1")], final="1"))
    assert list(filter(automaton.accepts, ["", "a", "b", "ab", "a,b", "λ"])) == accepted
    assert bool(automaton.warnings) == warns == ("JFLAP reads" in flat(explain(automaton)))


def test_jflap_states_are_told_apart_by_id():
    automaton = read_automaton(jflap([("0", "a", "1")], final="1").replace('name="q1"', 'name="q0"'))
    assert automaton.states == ("q0", "q0#1") and list(filter(automaton.accepts, words("a", 3))) == ["a"]


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("<type>fa", "<type>pda", 2, "a pushdown automaton, not a finite automaton"),
        ("<type>fa", "<type>turing", 2, "a Turing machine"),
        ("<type>fa</type>", "", 1, "has no <type>"),
        ("<initial/>", "", 3, "no initial state"),
        ('id="1"', 'id="0"', 5, "two states have the id 0"),
        ("<to>2<", "<to>9<", 12, "no state with the id '9'"),
        ("<to>2</to>", "", 12, "has no <to>"),
        ("</structure>", "", 14, "it ends inside <structure>"),
        ("<final/>", "<final>", 6, "mismatched tag"),
        ("<read/>", "<read>&x;</read>", 11, "undefined entity"),
        ("<structure>", '<!DOCTYPE structure [<!ENTITY x "a">]><structure>', 1, "entities are never expanded"),
        ("<structure>", '<!DOCTYPE structure SYSTEM "other.dtd"><structure>', 1, "entities are never expanded"),
    ],
)
def test_faults_in_jflap_files(old, new, line, message):
    with pytest.raises(SpecError, match=message) as caught:
        read_automaton(JFLAP.replace(old, new))
    assert caught.value.diagnostics[0].line == line


@pytest.mark.parametrize(
    ("equations", "language"),
    [
        ("X1 = aX1 + bX2 + ε; X2 = bX1", "(a+bb)*"),
        ("X₁ = 0·X_1 + 1 X_{2}  # a comment; X2 = λ", "0*1"),
        ("S = (a+b)S + ab", "(a+b)*ab"),
        ("S = a*b(S + T) + T; T = c + ∅", "(a*b)*c"),
        ("L(1) = A·L(q); L(q) = eps", "A"),
        ("X = Xa + b", "ba*"),
        ("q1 = q1 0 + q2 b + ε; q2 = q1 a; final q2", "(0+ab)*a"),
    ],
)
def test_equations(equations, language):
    assert compare(read_automaton(equations.replace(";", "\n")), language, textbook=True)


@pytest.mark.parametrize(
    ("equations", "place", "message"),
    [
        ("X1 = aX2", (1, 7), "no equation for X2"),
        ("S = aT", (1, 6), "no equation for T"),
        ("S = aSb + ε", (1, 6), "not at the end of its term"),
        ("S = aS + Sb", (1, 10), "not at the end of its term"),
        ("S = a;S = b", (2, 1), "two equations"),
        ("S = a;T b", (2, 1), "not an equation"),
        ("S = aS +", (1, 8), "needs an expression after it"),
        ("S = aT, T = b", (1, 11), "a second ="),
        ("S = Ta + ε;T = Sb", (1, 5), "which states are final"),
        ("S = aS + ε;final S", (2, 6), "no final line"),
    ],
)
def test_faults_in_equations(equations, place, message):
    with pytest.raises(SpecError, match=message) as caught:
        read_automaton(equations.replace(";", "\n"))
    assert [(found.line, found.column) for found in caught.value.diagnostics] == [place]


@pytest.mark.parametrize("original", [JFLAP, EQUATIONS], ids=["jflap", "equations"])
def test_damaged_files_are_read_or_give_a_located_error(original):
    generator, refused = random.Random(1), 0
    for _ in range(300):
        at = generator.randrange(len(original))
        piece = generator.choice([*'<>/&"=+*()X1é\n\0\ud800', "", "", "", ""])
        text = original[:at] + piece + original[at + generator.randrange(3) :]
        try:
            explain(read_automaton(text)).to_dict("ab")
        except SpecError as error:
            refused += 1
            assert str(error).startswith("<automaton>:") and ": error: " in str(error)
    assert 0 < refused < 300


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.txt", "initial 1\nfinal 1\n", True),
        ("a.l", "initial 1\nfinal 1\n", False),
        ("a.txt", "initial [A-Z]\nfinal final\nID [a-z]+\n", False),
        ("a.l", ENDS_IN_AB, True),
        ("a.txt", "start 1\n1 a\n", True),
        ("a.txt", "1 a 2\n2 % 1\n", True),
        ("a.txt", "X1 = aX2 +\n", True),
        ("a.l", "NUM = [0-9]+\n", False),
        ("a.txt", "EQ =\nID [a-z]+\n", False),
        ("a.txt", KEYWORDS, False),
        ("a.jff", "", True),
        ("a.l", JFLAP[:200], True),
    ],
)
def test_telling_an_automaton_from_a_rule_file(name, text, expected):
    assert is_automaton(Source.of(text, name)) == expected


def test_no_example_is_taken_for_an_automaton():
    assert not [path for path in EXAMPLES.rglob("*.l") if is_automaton(read_source(path))]


def test_comparing():
    automaton = read_automaton(ENDS_IN_AB)
    assert compare(automaton, read_automaton(JFLAP)).equal and compare(automaton, "[ab]*ab")
    verdict = compare(automaton, "a*b", textbook=True)
    assert not verdict and verdict.witness == "b"
    assert "the second accepts it" in str(verdict) and "the second accepts it" in verdict._repr_html_()


def test_an_automaton_that_blows_up_is_refused(run, tmp_path):
    arrows = [f"{state} a,b {state + 1}" for state in range(1, 12)]
    (tmp_path / "m.txt").write_text("\n".join(["initial 0", "final 12", "0 a,b 0", "0 a 1", *arrows]))
    result = run("explain", "m.txt", "--max-states", "1000")
    assert result.exit_code == 1 and "m.txt:1:1: error: the subset construction grows past 1,000" in result.output


def test_a_solution_as_json_and_as_a_page(run, tmp_path):
    record = json.loads(run("to-regex", "m.txt", "--json", "--method", "elimination", "--order", "2").stdout)
    assert (record["expression"], record["method"], record["order"]) == ("(éb)*", "elimination", ["2", "1"])
    assert [step["title"] for step in record["steps"]][2:4] == ["Remove state 2", "Remove state 1"]
    assert run("to-regex", "m.txt", "-o", "m.html").stdout == "(éb)*\n"
    assert "<pre>(éb)*</pre>" in (tmp_path / "m.html").read_text(encoding="utf-8")
    assert to_regex(load_automaton("m.txt"), method="elimination", order=[2]).to_dict() == record
