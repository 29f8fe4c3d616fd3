"""The working, as it is written on the board."""

import random
import re
import traceback

import pytest
from classroom_samples import random_pattern
from helpers import words

from pylexgen import SpecError
from pylexgen.classroom import compare, explain, explain_rules, read_automaton, to_regex

LOOPS = "initial 1\nfinal 1\n1 a 1\n1 b 2\n2 b 2\n2 c 1\n"


def flat(shown):
    return " ".join(str(shown).split())


def test_the_tree_has_its_sets_and_words():
    explanation = explain("a(ab+b)*b", textbook=True)
    tree = flat(explanation.steps[0])
    assert "├─ * yes {2,4} {3,4}" in tree and "└─ b₅ no {5} {5}" in tree and "(ab+b)* ε, b, ab, bb, abb, bab, …" in tree
    assert r'label="repeat *\nnullable\nfirst {2,4}\nlast {3,4}"' in explanation.steps[0].blocks[2].picture().dot


def test_the_pairs_of_the_induction_are_the_follow_sets():
    generator = random.Random(1)
    for _ in range(150):
        explanation = explain(random_pattern(generator, 2)[0], rows=1000)
        (step,) = explanation.select(["positions"])
        rows = [row for block in step.blocks if getattr(block, "headers", [""])[0] == "at" for row in block.rows]
        sides = [[re.findall(r"\d+", side) for side in row[1].split("×")] for row in rows]
        pairs = {(p, int(q)) for last, first in sides for p in last for q in first}
        assert pairs == {(p, q) for p, after in explanation.to_dict()["follow"].items() for q in after}
    assert "repeat of a₁b₂ {2} × {1} (2,1)" in flat(explain("(ab)*"))


def test_words_come_by_length_and_code_point():
    generator, candidates = random.Random(2), words("ab", 7)
    for _ in range(100):
        pattern, reference = random_pattern(generator, 2)
        found = explain(pattern).to_dict()["words"]
        assert [word for word in found if len(word) <= 7] == list(filter(re.compile(reference).fullmatch, candidates))[
            :20
        ]
    assert explain("[^a]|b+").to_dict()["words"] == [chr(code) for code in range(20)]
    assert explain("(a{300})*").to_dict()["words"][-1] == "a" * 5700
    assert explain_rules("IF if\nN [0-1]\n").to_dict()["words"] == ["0", "1", "if"]


def test_derivatives_are_worked():
    explanation = explain("(ab)*", textbook=True, method="brzozowski")
    for line in ["∂a(ab) = ∂a(a)·b + c(a)·∂a(b) = b", "∂a((ab)*) = ∂a(ab)·(ab)* = b(ab)*", "c(E0) = ε"]:
        assert line in str(explanation)
    assert "∂ab(E0) = ∂b(b(ab)*) = (ab)*" in str(explanation.trace("ab"))
    assert "∂a(a*a) = ∂a(a*)·a ∪ c(a*)·∂a(a) = {a*a, ε}" in str(explain("a*a", method="antimirov"))


def test_every_worked_derivative_is_true():
    generator, checked = random.Random(3), 0
    for _ in range(25):
        expression = to_regex(explain(random_pattern(generator, 2)[0]).minimal).expression
        (step,) = explain(expression, textbook=True, method="brzozowski").select(["nfa"])
        for line in step.blocks[3].lines:
            if found := re.fullmatch(r" *∂(.)\((\S+)\) = .* = (\S+)", line):
                whole, rest = (explain(side, textbook=True).minimal for side in found.groups()[1:])
                assert all(rest.accepts(word) == whole.accepts(found[1] + word) for word in words("ab", 4)), line
                checked += 1
    assert checked > 50


def test_arden_in_both_forms():
    right, left = (flat(to_regex(read_automaton(LOOPS), method=method)) for method in ["arden", "arden-left"])
    assert "X2 = c·X1 + b·X2 Here K = b and L = c·X1. ε is not in K" in right and "X2 = b*·c·X1 = b*c·X1" in right
    assert "X2 = X1·b + X2·b Here K = b and L = X1·b. ε is not in K" in left and "X2 = X1·b·b* = X1·bb*" in left
    assert "ε is in K" in flat(to_regex(read_automaton("initial 1\nfinal 1\n1 ε,a 1")))


def test_the_equations_of_a_solution_read_back():
    automaton = read_automaton(LOOPS)
    assert compare(read_automaton("\n".join(to_regex(automaton).steps[1].blocks[1].lines)), automaton)


@pytest.mark.parametrize(
    ("lines", "states"),
    [
        ("initial 1; final 3; 1 a 2; 2 b 2; 2 c 3", "1 2 3"),
        ("initial 1; final 3; 1 a 2; 2 b 1; 2 c 3", "start 1 2 3"),
        ("initial 1; final 2; 1 a 2; 2 b 2", "1 2 end"),
        ("initial 1 2; final 3 4; 1 a 3; 2 b 4", "start 1 2 3 4 end"),
        ("initial 1; final 1", "1 end"),
    ],
)
def test_elimination_adds_only_the_states_it_needs_and_draws_each_removal(lines, states):
    solution = to_regex(read_automaton(lines.replace(";", "\n")), method="elimination")
    pictures = [block.picture() for step in solution.steps[1:] for block in step.blocks if hasattr(block, "picture")]
    drawn = [[node.lines[0] for node in picture.graph.nodes] for picture in pictures]
    assert drawn[0] == states.split() and list(map(len, drawn)) == list(range(len(drawn[0]), 1, -1))
    assert [edge.label for edge in pictures[-1].graph.edges] == [solution.expression]


def test_cells_of_the_path_tables_are_worked():
    cell = "R(1,2,2) = R(0,2,2) + R(0,2,1)·R(0,1,1)*·R(0,1,2) = ε+b + c·(ε+a)*·b = "
    assert cell in flat(to_regex(read_automaton(LOOPS), method="paths"))


@pytest.mark.parametrize("columns", [80, 60])
def test_no_state_name_is_split(run, tmp_path, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    names = [f"state_number_{index:02}" for index in range(24)]
    arrows = [
        f"{name} {letter} {names[(7 * n + k) % 24]}" for n, name in enumerate(names) for k, letter in enumerate("abcde")
    ]
    (tmp_path / "m.txt").write_text("\n".join([f"initial {names[0]}", f"final {names[3]}", *arrows]))
    output = run("explain", "m.txt", "--input", "abc").stdout
    assert max(map(len, output.splitlines())) <= 80
    assert set(re.findall(r"\w*(?:state_|_number|_\d)\w*(?![\w…])", output)) == set(names)


@pytest.mark.parametrize("typo", [lambda: explain("a(b"), lambda: explain("a", method="glushkof")])
def test_a_typo_gives_a_short_error(typo):
    with pytest.raises((SpecError, ValueError)) as caught:
        typo()
    assert len(traceback.extract_tb(caught.value.__traceback__)) <= 3
    assert 1 <= len(caught.value._render_traceback_()) <= 4
