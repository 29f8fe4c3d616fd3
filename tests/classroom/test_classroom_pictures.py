"""Pictures, and what a notebook is given."""

import os
import sys
from xml.etree import ElementTree

import pytest
from classroom_samples import KEYWORDS

from pylexgen.classroom import explain, explain_rules, read_automaton, to_regex


@pytest.fixture
def graphviz():
    pytest.importorskip("pygraphviz")


@pytest.fixture
def no_graphviz(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    monkeypatch.setenv("PATH", str(tmp_path))


def texts_in(svg):
    return [node.text.strip() for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_a_class_is_one_arrow(graphviz, tmp_path):
    explain("[a-z]+").save(tmp_path / "a.svg")
    assert sorted(texts_in((tmp_path / "a.svg").read_bytes())) == ["1", "2", "[a-z]", "[a-z]"]
    explain("[a-z]+").nfa.save(tmp_path / "a.PNG")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")


def test_names_stay_text(graphviz):
    names = ['<b>"&amp;', "\\N\\l", "-->];"]
    automaton = read_automaton(f"initial {names[0]}\n{names[0]} < {names[1]}\n{names[1]} \\x01 {names[2]}")
    assert sorted(texts_in(automaton._repr_mimebundle_()["image/svg+xml"])) == sorted([*names, "<", "\\x01"])


def test_steps_show_themselves(graphviz):
    explanation = explain('"<i>"')
    assert "<svg" in explanation._repr_html_() and "<table>" in explanation.steps[1]._repr_html_()
    assert "<i>" not in explanation._repr_html_() + explanation.trace("<i>")._repr_html_()
    assert "<pre>(ab)*</pre>" in to_regex(explain("(ab)*").minimal)._repr_html_()


def test_a_large_automaton_is_cut_down(tmp_path):
    explain("(a|b)*a(a|b){8}").save(tmp_path / "a.dot")
    dot = (tmp_path / "a.dot").read_text(encoding="utf-8")
    assert "20 of 512 states" in dot and dot.count("->") < 45


def test_without_graphviz(no_graphviz, tmp_path):
    explanation = explain_rules(KEYWORDS)
    with pytest.raises(OSError, match=r"\[draw\]"):
        explanation.save(tmp_path / "a.svg")
    explanation.save(tmp_path / "a.dot")
    explanation.save(tmp_path / "a.html")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.dot", "a.html"]
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "└─" in page and 'id="stepper"' in page and "[draw]" in page
    assert list(explanation.minimal._repr_mimebundle_()) == ["text/plain"]


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for dot is a script")
def test_a_dot_on_the_path_is_used(no_graphviz, tmp_path):
    program = tmp_path / "dot"
    program.write_text(f"#!{sys.executable}\nimport sys\nprint(sys.argv[1], sys.stdin.read())\n")
    program.chmod(0o755)
    explain("a").save(tmp_path / "a.svg")
    assert (tmp_path / "a.svg").read_text().startswith("-Tsvg digraph {")
    program.write_text(f"#!{sys.executable}\nraise SystemExit('no such format')\n")
    with pytest.raises(OSError, match="failed: no such format"):
        explain("a").save(tmp_path / "a.png")
