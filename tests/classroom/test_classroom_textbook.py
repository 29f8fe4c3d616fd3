"""The worked examples of courses."""

import pytest
from helpers import read_cases, words

from pylexgen.classroom import explain, read_automaton, to_regex

CASES = read_cases("textbook.toml")
METHODS = ["glushkov", "thompson", "brzozowski", "antimirov"]


def minimal(expression):
    """Minimal DFAs are numbered breadth first, so equal languages give equal records."""
    return explain(expression, textbook=True).to_dict()["minimal"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES["glushkov"], ids=lambda case: case["regex"])
def test_sets_and_sizes(case, method):
    expected = {key: value for key, value in case.items() if key != "regex"}
    record = explain(case["regex"], textbook=True, method=method).to_dict()
    assert {key: record[key] for key in expected} == expected


@pytest.mark.parametrize("method", ["arden", "elimination", "paths"])
@pytest.mark.parametrize("case", CASES["to_regex"], ids=lambda case: case["language"])
def test_back_to_an_expression(case, method):
    found = to_regex(read_automaton(case["automaton"]), method=method).expression
    assert minimal(found) == minimal(case["language"])
    assert len(found) <= len(case["language"])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES["accepts"], ids=lambda case: case["word"])
def test_accepts(case, method):
    explanation = explain(case["regex"], textbook=True, method=method)
    assert explanation.nfa.accepts(case["word"])
    assert explanation.to_dict(case["word"])["trace"]["accepted"]
    assert not explanation.to_dict(case["word"] + "o")["trace"]["accepted"]


@pytest.mark.parametrize("case", CASES["derivatives"], ids=lambda case: case["regex"])
def test_derivatives(case):
    explanation = explain(case["regex"], textbook=True, method="brzozowski")
    for word, expected in case["by"].items():
        record = explanation.to_dict(word)
        found = [term for state in record["trace"]["states"][-1] for term in record["derivatives"][state]]
        assert (found or ["∅"]) == [expected.replace("·", "")]


def test_thompson_is_numbered_as_in_the_dragon_book():
    explanation = explain("(a|b)*abb", method="thompson")
    assert explanation.to_dict("ab")["trace"]["states"] == [list("01247"), list("1234678"), list("1245679")]
    assert "{A,C} {B} {D} {E}  B from A by b" in str(explanation)


def test_the_steps_are_written_as_a_course_writes_them():
    text = " ".join(str(explain("a(ab+b)*b", textbook=True)).split())
    for expected in ["a₁(a₂b₃+b₄)*b₅", "(a₂b₃+b₄)* yes {2, 4} {3, 4}", "* D {4, 5} C D", "{∅,A,C} {B,E} {D}"]:
        assert expected in text


def test_counted_repeats_are_written_out():
    assert explain("a{1,3}b{2,}").to_dict()["subexpressions"][-1]["expression"] == "a₁(a₂a₃?)?b₄b₅+"


@pytest.mark.parametrize(
    ("lines", "lacks"),
    [
        ("initial 1; final 2; 1 a 2; 2 a 2", []),
        ("initial 1; final 1; 1 a 1", ["standard"]),
        ("initial 1; final 2; 1 a 2; 1 b 2", ["homogeneous"]),
        ("initial 1; final 2 3; 1 a 2; 1 a 3", ["deterministic"]),
        ("initial 1; final 2; 1 ε 2", ["deterministic"]),
        ("initial 1 2; final 1 2", ["standard", "deterministic"]),
        ("initial 1; final 1 2", ["accessible"]),
        ("initial 1; final 1; 1 a 2", ["coaccessible"]),
    ],
)
def test_properties(lines, lacks):
    properties = read_automaton(lines.replace(";", "\n")).properties()
    assert [name for name, holds in properties.items() if not holds] == lacks


def test_components_and_reverse():
    nfa = explain("a(ab+b)*b", textbook=True).nfa
    assert nfa.components() == [["0"], ["1"], ["2", "3", "4"], ["5"]]
    assert all(nfa.reverse().accepts(word[::-1]) == nfa.accepts(word) for word in words("ab", 5))


def test_the_order_of_elimination_decides_the_expression():
    automaton = read_automaton("initial 1\nfinal 2\n1 a 2\n2 b 1")
    for method in ["arden", "elimination"]:
        found = [to_regex(automaton, method=method, order=order).expression for order in ([1, 2], [2, 1])]
        assert found == ["a(ba)*", "(ab)*a"]
    assert to_regex(automaton, method="paths", order=[2]).steps[2].title == "R(1,i,j): also through state 2"


@pytest.mark.parametrize("method", ["arden", "elimination", "paths"])
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("initial 1; 1 a 1", "∅"),
        ("initial 1; final 1", "ε"),
        ("initial 1; final 1; 1 ε 1; 1 a 1", "a*"),
        ("initial 1; final 1 2; 1 a 2; 2 a 2", "a*"),
        ("initial start; final end; start a end", "a"),
    ],
)
def test_results_are_simplified(lines, expected, method):
    assert to_regex(read_automaton(lines.replace(";", "\n")), method=method).expression == expected
