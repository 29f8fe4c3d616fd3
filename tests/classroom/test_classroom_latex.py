"""Handouts in LaTeX, compiled where pdflatex and TikZ are installed."""

import shutil
import string
import subprocess
import sys

import pytest
from classroom_samples import ENDS_IN_AB, KEYWORDS, jflap

from pylexgen.classroom import explain, explain_rules, read_automaton, to_regex

COMMAND = r"\input{absent}%$&#_^~"


def compiled(path):
    """The text of the pages."""
    tools = [shutil.which(name) for name in ("pdflatex", "pdftotext", "kpsewhich")]
    if not all(tools) or not subprocess.run([tools[2], "tikz.sty"], capture_output=True).stdout:
        pytest.skip("needs pdflatex with TikZ, and pdftotext")
    flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    log = subprocess.run([tools[0], *flags, path.name], cwd=path.parent, capture_output=True, encoding="latin-1")
    assert log.returncode == 0 and "Overfull \\hbox" not in log.stdout, log.stdout[-1500:]
    return subprocess.run([tools[1], path.with_suffix(".pdf"), "-"], capture_output=True, encoding="utf-8").stdout


@pytest.mark.parametrize(
    ("save", "heading", "pictures"),
    [
        (lambda path: explain("a(ab+b)*b", textbook=True).save(path, "aabb"), "Subset construction", 5),
        (lambda path: explain_rules(KEYWORDS, errors="token").save(path, "if ?1..2"), "ERROR", 5),
        (lambda path: to_regex(read_automaton(ENDS_IN_AB), method="elimination").save(path), "After removing q0", 6),
    ],
    ids=["expression", "lexer", "solution"],
)
def test_a_handout_compiles(tmp_path, save, heading, pictures):
    save(tmp_path / "a.tex")
    assert (tmp_path / "a.tex").read_text(encoding="ascii").count(r"\begin{tikzpicture}") == pictures
    assert heading in compiled(tmp_path / "a.tex")


def test_names_and_letters_stay_text(tmp_path):
    letters = string.punctuation.replace("<", "").replace("&", "") + "é中α"
    name = COMMAND.replace("&", "&amp;")
    text = jflap([("0", letter, "1") for letter in letters], final="1").replace('"q0"', f'"{name}"')
    explain(read_automaton(text.replace('"q1"', '"[1]*"'))).save(tmp_path / "a.tex", "\\]\0")
    pages = compiled(tmp_path / "a.tex")
    assert COMMAND in pages and "[1]" in pages and "U+4E2D" in pages


def test_without_graphviz_states_stand_on_a_circle(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "pygraphviz", None)
        patch.setenv("PATH", str(tmp_path))
        read_automaton(ENDS_IN_AB).save(tmp_path / "a.tex")
    assert (tmp_path / "a.tex").read_text().count(") edge") == 5
    assert {"q0", "q1", "q2", "q3", "q5"} <= set(compiled(tmp_path / "a.tex").split())


def test_the_flags_choose_what_a_handout_holds(run, tmp_path):
    assert run("explain", "-e", "ab", "-o", "a.tex", "--step", "dfa", "--step", "sizes").output == ""
    assert (tmp_path / "a.tex").read_text().count(r"\section") == 2
    run("explain", "m.txt", "-o", "a.tex", "--picture", "reverse")
    assert [(tmp_path / "a.tex").read_text().count(word) for word in (r"\section", r"\begin{tikzpicture}")] == [0, 1]
