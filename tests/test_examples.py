"""The examples, against the standard library where it has an answer."""

import io
import json
import random
import subprocess
import sys
import sysconfig
import tokenize
from pathlib import Path

import pytest
from helpers import EXAMPLES, pairs

import pylexgen
from pylexgen.runtime.engine import ENGINE


def script(path, *arguments):
    done = subprocess.run([sys.executable, EXAMPLES / path, *arguments], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("name", ["arith", "json", "c"])
def test_the_committed_module_is_current(name, cli):
    assert cli("generate", f"{name}.l", "--check", cwd=EXAMPLES / name).returncode == 0


@pytest.mark.parametrize("path", ["arith/parser.py", "calculator/with_ply.py", "calculator/with_lark.py"])
def test_the_calculators_agree_with_python(path):
    assert script(path, "2 + 3*(4+5) * 6").split()[-1] == str(2 + 3 * (4 + 5) * 6)
    assert "^" in script(path, "2 + $")
    assert "xpected" in script(path, "2 + + 3")


def test_the_arithmetic_parser_names_its_engine_and_an_open_parenthesis():
    assert f"the {ENGINE} engine" in script("arith/parser.py")
    assert "the ( at 1:5 is never closed" in script("arith/parser.py", "2 * (3 + (4)")


def test_the_parser_tells_the_lexer_about_typedef_names():
    lines = script("typedefs/parser.py", "a * b; typedef int a;a * b;").splitlines()
    assert lines == ["a is multiplied by b", "a is a type", "b is a pointer to a"]


def test_comments_nest_and_escapes_are_decoded():
    module = pylexgen.load(EXAMPLES / "comments/comments.l")
    tokens = list(module.tokenize('a (* (* " *) *) "x\\t\\"(*" b'))
    assert [(token.value, token.column) for token in tokens] == [("a", 1), ('x\t"(*', 17), ("b", 27)]


@pytest.mark.parametrize(
    ("path", "text", "place"),
    [
        ("comments/comments.l", 'a "b\nc"', (1, 3)),
        ("comments/comments.l", 'a\n "b', (2, 2)),
        ("comments/comments.l", "a (* b\n(* c *)\n", (1, 3)),
        ("comments/comments.l", "(* a *)\n(* b (* c\n", (2, 6)),
        ("python/python.l", "f(a,\n  [b]\n", (1, 2)),
        ("python/python.l", "x = r'''a\nb\n", (1, 5)),
        ("python/python.l", "x = 'a\nb\n", (1, 5)),
    ],
)
def test_what_is_never_closed_is_reported_at_its_opener(path, text, place):
    module = pylexgen.load(EXAMPLES / path)
    for source in (text, iter(text)):
        with pytest.raises(module.LexError, match="never closed") as caught:
            list(module.tokenize(source))
        assert (caught.value.line, caught.value.column) == place


def test_the_word_counter_and_the_filter(cli):
    assert cli("run", EXAMPLES / "wc/wc.l", input="one two\n three\n").stdout == "2 3 15\n"
    assert cli("run", EXAMPLES / "filter/tidy.l", input="a \t colour  \nb\n").stdout == "a color\nb\n"


def test_json_files_have_the_values_that_json_gives(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES / "json")
    from to_value import load

    awkward = {'"\\/\b\f\n\r\t\0é😀': [0, -0.0, 1e-7, -12e30, True, None, {}, [[]]]}
    (tmp_path / "awkward.json").write_text(json.dumps(awkward, indent=1))
    installed = sorted(Path(sysconfig.get_path("purelib")).rglob("*.json"))
    compared = 0
    for path in [tmp_path / "awkward.json", *random.Random(0).sample(installed, min(len(installed), 25))]:
        try:
            expected = json.loads(path.read_bytes())
        except ValueError:
            continue
        assert load(path) == expected
        compared += 1
    assert compared > 1


PYTHON_TYPES = {"NAME", "NUMBER", "STRING", "OP", "NEWLINE", "INDENT", "DEDENT"}
SNIPPETS = [
    "if a:\n\tb\n\n  # c\n\tif d:\n\t        e\nf",
    "x = (1,\n  # c\n 2) + \\\n  3  # d",
    "größe = rb'\\'' f\"{a!r}\" '''\n''\\'''' 'a\\\nb'\n",
    "a[1:2] **= 0x_f.real + 1_0.5e-3j + .5 + 1. // 0o7 ... -> := != @= 1if 00else 2\n",
    "if a:\n  b\n\f\n\f  c\n  ",
    "def f():\r\n    return\r\n# end",
    "",
]


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the example gives the tokens of Python 3.11")
def test_python_tokens_are_those_of_tokenize():
    module = pylexgen.load(EXAMPLES / "python/python.l")
    library = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    for text in [*SNIPPETS, *(path.read_text(encoding="utf-8") for path in random.Random(0).sample(library, 20))]:
        theirs = [(tokenize.tok_name[t.type], t.string) for t in tokenize.generate_tokens(io.StringIO(text).readline)]
        assert pairs(module.tokenize(text)) == [token for token in theirs if token[0] in PYTHON_TYPES]


@pytest.mark.parametrize("text", ["if a:\n    b\n  c\n", "(a\n", "'''a\n", "'a\n"])
def test_what_python_refuses_is_an_error(text):
    module = pylexgen.load(EXAMPLES / "python/python.l")
    with pytest.raises(module.LexError):
        list(module.tokenize(text))
