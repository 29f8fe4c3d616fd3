"""``explain`` and ``to-regex`` as they are typed."""

import json
import os
import re
import sys

import pytest
from classroom_samples import AUTOMATON, KEYWORDS

from pylexgen.classroom import explain

ASCII_ONLY = {**os.environ, "PYTHONIOENCODING": "ascii"}


def test_json(run):
    record = json.loads(run("explain", "--textbook", "-e", "ε+b*·a", "--json", "--input", "ba").output)
    assert record["follow"] == {"1": [1, 2], "2": []}
    assert record["trace"]["states"] == [["0"], ["1"], ["2"]]


def test_piped_tables_are_plain_and_narrow(run):
    lines = run("explain", "rules.l", "--input", "[red]\x1b[1m").output.splitlines()
    assert all(len(line) <= 80 and line == line.rstrip() and line.isprintable() for line in lines)
    assert 'Scanning "[red]\\x1b[1m"' in lines


def test_steps_and_rows_are_chosen(run):
    output = run("explain", "rules.l", "--step", "rules", "--rows", "2").output
    assert "and 7 more" in output and "REAL" not in output and "Minimization" not in output


@pytest.mark.parametrize(
    ("flags", "states"),
    [([], 4), (["--method", "thompson"], 11), (["--picture", "dfa"], 5), (["--picture=reverse"], 6)],
)
def test_which_automaton_is_drawn(run, tmp_path, flags, states):
    assert run("explain", "-e", "(a|b)*abb", "-o", "a.dot", *flags).output == ""
    assert (tmp_path / "a.dot").read_text(encoding="utf-8").count('class="s') == states


@pytest.mark.parametrize("picture", ["dfa", "minimal"])
def test_the_input_chooses_the_part_of_a_large_dfa(run, tmp_path, picture):
    arguments = ["explain", "-e", "(a|b)*a(a|b){7}", "--input", "aaaaaaaa"]
    visited = json.loads(run(*arguments, "--json").output)["trace"][picture]
    assert "that the input visits" in run(*arguments, "--picture", picture, "-o", "a.dot").output
    assert re.findall(r's\d+ \[label="(\w+)", class="s', (tmp_path / "a.dot").read_text()) == visited


def test_the_input_is_marked_in_a_small_picture(run, tmp_path):
    run("explain", "-e", "abc", "--input", "a", "-o", "a.dot")
    marked = [
        line.split(" [")[0].strip() for line in (tmp_path / "a.dot").read_text().splitlines() if "penwidth" in line
    ]
    assert marked == ["s0", "s1", "s0 -> s1"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("explain", 2, "either a rule file or -e"),
        ("explain rules.l -e a", 2, "either a rule file or -e"),
        ("explain rules.l --textbook", 2, "--textbook is for -e"),
        ("explain rules.l --rule 10", 2, "a number from 1 to 9"),
        ("explain rules.l --condition C", 2, "choose from INITIAL, COMMENT"),
        ("explain rules.l --condition COMMENT --rule IF", 2, "none of these rules is active"),
        ("explain -e a --rule 1", 2, "from a rule file"),
        ("explain -e a --step trace", 2, "needs --input"),
        ("explain -e a -o a.pdf", 2, "choose from .html, .svg"),
        ("explain -e a -o missing/a.dot", 1, "missing/a.dot: error:"),
        ("explain -e a(", 1, "<expression>:1:2: error:"),
        ("explain missing.l", 1, "missing.l: error:"),
        ("explain -e (a|b)*a(a|b){9} --max-states 99", 1, "grows past 99 states"),
        ("explain -e (a|b)*a(a|b){12} --method brzozowski", 1, "too many derivatives"),
        ("to-regex m.txt --order 2,7", 2, "there is no state 7"),
        ("explain -e a --errors token", 2, "from a rule file"),
        ("explain m.txt --method thompson", 2, "--method does not apply to an automaton"),
        ("explain m.txt --step tree", 2, "needs an expression or a rule file"),
        ("explain m.txt --picture tree -o a.dot", 2, "no syntax tree"),
        ("explain rules.l --step order", 2, "needs patterns with assertions"),
        ("to-regex m.txt -o a.svg", 2, "choose from .html, .tex"),
        ("to-regex rules.l", 1, "rules.l:1:1: error:"),
    ],
)
def test_faults(run, arguments, status, message):
    result = run(*arguments.split())
    assert result.exit_code == status and message in result.output


def test_the_rule_file_is_never_overwritten(run, tmp_path):
    for name in ["rules.dot", "rules.html"]:
        (tmp_path / name).write_text(KEYWORDS)
        assert run("explain", name, "-o", name).exit_code == 1
        assert (tmp_path / name).read_text() == KEYWORDS


def test_no_code_is_run(run, tmp_path):
    code = "open('ran', 'w').close()"
    (tmp_path / "rules.l").write_text(f"%{{\n{code}\n%}}\n%%\n  {code}\na  {code}\n<<EOF>>  {code}\n%%\n{code}\n")
    for flags in [[], ["--json"], ["-o", "a.html"]]:
        assert run("explain", "rules.l", "--input", "a", *flags).exit_code == 0
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "expression", ["a{3000}", r"\p{L}+", "(" * 200 + "a" + "b)*" * 200, "a" + "*" * 3000], ids=lambda text: text[:8]
)
def test_large_expressions_are_cut_down(run, expression):
    result = run("explain", "-e", expression, "--input", "ab", "--rows", "5")
    assert result.exit_code == 0 and len(result.output) < 15_000


@pytest.mark.parametrize(("size", "message"), [(60, "grows too long"), (101, "too many to show each step")])
def test_large_automata_are_refused(run, tmp_path, size, message):
    arrows = [f"{state} {letter} {(5 * state + n) % size}" for state in range(size) for n, letter in enumerate("abcd")]
    (tmp_path / "m.txt").write_text("\n".join(["initial 0", "final 1", *arrows]))
    result = run("to-regex", "m.txt")
    assert result.exit_code == 1 and message in result.output


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_automata_as_people_save_them(run, tmp_path, encoding):
    saved = AUTOMATON.replace(" ", "\t").replace("\n", " \r\n").rstrip()
    (tmp_path / "mon été.txt").write_bytes(saved.encode(encoding))
    assert run("to-regex", "mon été.txt").stdout == run("to-regex", "m.txt").output


def test_another_code_page_draws_a_warning(run, tmp_path):
    (tmp_path / "m.txt").write_bytes("# αβ\nX = aX + ε\n".encode("cp1253"))
    assert "m.txt:2:10: warning: this line is not UTF-8" in run("to-regex", "m.txt").stderr


def test_the_last_line_reads_back_on_an_ascii_terminal(cli, tmp_path):
    word = "+*().$∅ε·é→₁😀 \\{"
    arrows = [f"{index} \\u{{{ord(char):x}}} {index + 1}" for index, char in enumerate(word * 2)]
    (tmp_path / "m.txt").write_text("\n".join(["initial 0", f"final 0 {len(arrows)}", *arrows]))
    output = cli("to-regex", "m.txt", env=ASCII_ONLY).stdout
    automaton = explain(output.splitlines()[-1], textbook=True).minimal
    assert output.isascii() and automaton.accepts(word * 2) and automaton.accepts("") and not automaton.accepts(word)
    (tmp_path / "m.txt").write_text("initial 0")
    assert not explain(cli("to-regex", "m.txt", env=ASCII_ONLY).stdout.splitlines()[-1], textbook=True).minimal.states


def test_tables_on_an_ascii_terminal(cli):
    output = cli("explain", "--textbook", "-e", "(0+$)1*", env=ASCII_ONLY).stdout
    assert output.isascii() and "\\" not in output and "(0_1+$)1_2*" in output


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("no_color", "is_coloured"), [("", True), ("1", False)])
def test_colour(cli, no_color, is_coloured):
    screen, terminal = os.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color}
    cli("explain", "-e", "a", "--step", "tree", capture_output=False, stdout=terminal, env=environment)
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"Syntax tree" in shown and (b"\x1b[" in shown) == is_coloured
