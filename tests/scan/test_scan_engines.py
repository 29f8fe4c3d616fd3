"""Choosing an engine, and what both must do alike."""

import os
import pickle
import random
import subprocess
import sys

import pytest
from helpers import EXAMPLES
from scan_helpers import WINDOW, both_engines, failure, has_native, see

import pylexgen

needs_native = pytest.mark.skipif(not has_native(), reason="needs the native engine")
RULES = "%%\n[^ \\n?]+  WORD\n[ \\n]+  ;\n"
ALL = "type text value start end line column end_line end_column filename"


@pytest.fixture
def report(tmp_path):
    """Imports a module in a new process, where pylexgen is installed or not, and gives what `script` prints."""
    (tmp_path / "lexer.py").write_text(pylexgen.generate(RULES), encoding="utf-8")

    def run(engine, installed=True, script="print(lexer.ENGINE, len(list(lexer.tokenize('a b'))))"):
        environment = {name: value for name, value in os.environ.items() if name != "PYLEXGEN_ENGINE"}
        environment |= {} if engine is None else {"PYLEXGEN_ENGINE": engine}
        command = [sys.executable, *["-S"] * (not installed), "-E", "-c", "import sys, lexer; " + script]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        return (done.stdout + done.stderr).splitlines()[-1]

    return run


@needs_native
@pytest.mark.parametrize("engine", [None, "", "native"])
def test_the_native_engine_runs_where_it_is_installed(report, engine):
    assert report(engine) == "native 2"


def test_the_pure_engine_can_be_forced(report):
    assert report("python") == "python 2"


def test_with_no_engine_the_module_falls_back_unless_it_is_told_not_to(report):
    assert report(None, installed=False) == "python 2"
    assert report("native", installed=False).startswith("ImportError: ")
    assert "No module named" in report("native", installed=False)


def test_a_misspelt_engine_is_refused(report):
    assert all(word in report("nativ") for word in ("Error", "PYLEXGEN_ENGINE", "nativ", "python"))


@needs_native
def test_importing_the_engine_pulls_in_none_of_the_generator(report):
    script = "print([name for name in sys.modules if name.split('.')[0] in ('pylexgen', 'lark', 'jinja2', 'click')])"
    assert report("native", script=script) == "[]"


@needs_native
@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_both_engines_write_the_same_pickles(report, protocol):
    script = (
        "import pickle; scan = lexer.Lexer('é a\\n? b', errors='recover', filename='f'); "
        f"print(pickle.dumps([list(scan), scan.errors], {protocol}).hex())"
    )
    assert report("native", script=script) == report("python", script=script)


PIECES = [
    "int ",
    "x1",
    " ",
    "\n",
    "1.5e",
    "..",
    '"a\\"',
    '"',
    "/*",
    "*/",
    "// ",
    "'",
    "<<=",
    "\\\n",
    "\t",
    "@",
    "(",
    ")",
]
WIDE = {"ASCII": "\0", "Latin-1": "é", "BMP": "д", "astral": "😀", "surrogates": "\ud83d"}


@pytest.mark.parametrize("width", [*WIDE, "bytes"])
def test_both_engines_agree_on_texts_of_several_windows(width):
    rng = random.Random(width)
    pieces = rng.choices([*PIECES, WIDE.get(width, "\xff"), "a" * 400, " " * 190], k=WINDOW // 12)
    source = "".join(pieces).encode("latin-1") if width == "bytes" else "".join(pieces)
    assert len(source) > 2 * WINDOW
    python, native = both_engines((EXAMPLES / "c/c.l").read_text(), bytes=width == "bytes")
    tokens = list(python.tokenize(source, errors="recover"))
    expected = see(tokens, ALL)
    assert all(source[token.start : token.end] == token.text for token in tokens)
    assert see(native.tokenize(source, errors="recover"), ALL) == expected
    assert see(native.tokenize(iter([source[:7], source[7:]]), errors="recover"), ALL) == expected


def test_both_engines_agree_when_the_width_changes_between_chunks():
    chunks = ["ab", "é c", "д", "d\ne", "😀 f", "g", " \ud83d", "\ude00 h"]
    for module in both_engines(RULES):
        tokens = list(module.tokenize(iter(chunks)))
        assert see(tokens, "text") == "".join(chunks).split()
        assert [hash(token.text) for token in tokens] == list(map(hash, "".join(chunks).split()))
        assert [token.text.isascii() for token in tokens] == [False, False, False, True, False, True]


@pytest.mark.parametrize("column", [1, 80, WINDOW - 1, WINDOW, WINDOW + 1])
def test_both_engines_show_the_same_error(column):
    source = "é\n" + "ab " * (column // 3) + "c" * (column % 3) + "? and the rest\nof it"
    errors = [failure(module, module.tokenize(source)) for module in both_engines(RULES)]
    assert str(errors[0]) == str(errors[1]) == str(pickle.loads(pickle.dumps(errors[1])))
    assert (errors[0].line, errors[0].column) == (2, column + 1)
    assert "? and the rest" in str(errors[0])
