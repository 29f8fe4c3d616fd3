"""The generated module as a thing to ship: standalone, clean, deterministic and safe to share."""

import ast
import copy
import json
import multiprocessing
import os
import pickle
import re
import shutil
import subprocess
import sys
import traceback
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from helpers import EXAMPLES, both_loops, collect, pairs

import pylexgen
from pylexgen.spec.model import ADAPTERS
from pylexgen.spec.vocabulary import MODULE_NAMES, VOCABULARY

ARITH = (EXAMPLES / "arith/arith.l").read_text()
EVERYTHING = r"""
%{
import math
%}
%x S
%skip DROPPED
%symbols A
%%
    count = 0

    def peek() -> object:
        char = input()
        unput(char)
        return char
^a/b+      { count += yyleng; yylval = math.pi; return A }
c+/d+      { yyemit(B); yy_push_state(S); yymore(); ECHO; return DROPPED }
e/f        { if peek() == input(): REJECT }
<S>[^x]*x  { yyless(1); yylval = yylineno, yycolumn, yyextra, YY_START, yy_top_state(); return C }
<S>y       { yy_pop_state(); BEGIN(INITIAL); yyterminate() }
<<EOF>>    yyerror("the end")
"""
NEWER = r"""
%option re
%%
r"(?P<n>\d+)\b"  { yylval = yygroup("n"), yyoffset; yysetline(3, "f"); return N }
r"\w+(?=\s*\()"  { yyinclude("1"); return CALL }
r"x$"            { if not yyextend("y"): yyerror("open", at=yyplace) }
"""
WIDE = "%%\n" + "".join(f"\\u{0x4E00 + n:04X}  T{n}\n" for n in range(300))


def variety():
    files = {path.stem: path.read_text() for path in sorted(EXAMPLES.glob("*/*.l"))}
    modules = {name: pylexgen.generate(rules) for name, rules in files.items()}
    modules |= {
        "everything": pylexgen.generate(EVERYTHING, adapters=ADAPTERS),
        "everything_bytes": pylexgen.generate(EVERYTHING, bytes=True, adapters=ADAPTERS),
        "c_bytes": pylexgen.generate(files["c"], bytes=True, adapters=ADAPTERS),
        "newer": pylexgen.generate(NEWER),
        "newer_bytes": pylexgen.generate(NEWER, bytes=True),
        "wide": pylexgen.generate(WIDE),
        "words": pylexgen.generate("%%\nif  IF\n\\w+  W\n\\s+  ;\n.  return yytext\n"),
    }
    for word, statement in {"less": "yyless(1)", "more": "yymore()", "reject": "REJECT", "input": "input()"}.items():
        modules[word] = pylexgen.generate(f"%%\na+  {{ {statement}; return A }}\n")
    return modules


def test_modules_are_clean_under_ruff_and_strict_mypy(tmp_path):
    for name, source in variety().items():
        (tmp_path / f"{name}_lexer.py").write_text(source, encoding="utf-8")
    ruff = ["ruff", "check", "--isolated", "--no-cache", "--target-version", "py310"]
    for command in ruff, [*ruff, "--select", "E,F,W,I,B,UP,SIM"], ["mypy", "--strict", "--python-version", "3.10"]:
        done = subprocess.run([sys.executable, "-m", *command, "."], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout


def pythons():
    """Each supported version as a command and its environment, or as a skip if this machine lacks it."""
    for version in "3.10", "3.11", "3.12", "3.13":
        environment = os.environ | {"PYENV_VERSION": version}
        program = shutil.which(f"python{version}")
        works = program and subprocess.run([program, "-V"], env=environment, capture_output=True).returncode == 0
        missing = pytest.mark.skipif(not works, reason=f"needs python{version}")
        yield pytest.param(program, environment, id=version, marks=missing)
    yield pytest.param(sys.executable, None, id="this one")


@pytest.mark.parametrize(("python", "environment"), list(pythons()))
def test_it_runs_isolated_and_optimized(python, environment, tmp_path):
    def run(rules, *arguments, source):
        (tmp_path / "lexer.py").write_text(pylexgen.generate(rules, filename="calc.l"))
        command = [python, "-I", "-S", "-OO", "-W", "error", *arguments]
        return subprocess.run(command, input=source, cwd=tmp_path, env=environment, capture_output=True, text=True)

    for rules in ARITH, "%s S\n" + ARITH:
        done = run(rules, "lexer.py", "--json", source="a +\n 12")
        assert json.loads(done.stdout.splitlines()[-1]) == {
            "type": "NUM", "text": "12", "value": "12", "start": 5, "end": 7, "line": 2, "column": 2,
        }  # fmt: skip
    script = "import sys; sys.path.append('.'); import lexer; list(lexer.tokenize('a'))"
    assert re.search(r'calc\.l(:3:|", line 3)', run("%%\nb  B\na  1 / 0\n", "-c", script, source="").stderr)


def test_the_same_rules_give_the_same_bytes_whatever_the_hash_seed_or_folder(tmp_path, cli):
    outputs = set()
    for seed, folder in enumerate(["one", "two"]):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "r.l").write_text(EVERYTHING)
        outputs.add(cli("generate", "-t", f"{folder}/r.l", env=os.environ | {"PYTHONHASHSEED": str(seed)}).stdout)
    assert outputs == {pylexgen.generate(EVERYTHING, filename="r.l")}


def test_a_module_carries_only_what_its_rules_use():
    plain, full = pylexgen.generate(ARITH), pylexgen.generate(EVERYTHING)
    for part in "_actions", "_Reject", "def splice", "def input", "_Keeping", "_Splitting", "_scan_rows", "def emit":
        assert part in full
        assert part not in plain
    imports = [node for node in ast.walk(ast.parse(plain)) if isinstance(node, ast.Import | ast.ImportFrom)]
    names = {getattr(node, "module", None) or node.names[0].name for node in imports}
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names


@pytest.mark.parametrize("where", ["%{{\n{}\n%}}\n%%\n", "%%\n    {}\n"], ids=["module", "scan"])
@pytest.mark.parametrize(
    "rules", [EVERYTHING.rpartition("        return char\n")[2], "\\w+  return yytext * 2\n", "a+  A\n\\s  ;\n"]
)
def test_every_name_of_the_run_time_is_free_for_the_user(where, rules, capsys):
    rules = rules.replace("peek()", "input()").replace("count += yyleng; yylval = math.pi", "pass")
    prefix = "%x S\n" * ("<S>" in rules)
    clean = pylexgen.generate(prefix + "%%\n" + rules, adapters=ADAPTERS)
    names = {node.id for node in ast.walk(ast.parse(clean)) if isinstance(node, ast.Name)}
    names -= {*MODULE_NAMES, *VOCABULARY, *ADAPTERS.values(), "__name__"}
    crowded = pylexgen.compile(prefix + where.format(" = ".join([*sorted(names), "None"])) + rules, adapters=ADAPTERS)
    expected = pylexgen.compile(prefix + "%%\n" + rules)
    for source in "abb", "ccdd\nqxy", "efgg", "aa?":
        assert collect(crowded, crowded.tokenize(iter(source))) == collect(expected, expected.tokenize(source))


def test_a_star_import_may_define_tokens_and_hide_builtins(tmp_path):
    (tmp_path / "input.txt").write_text("ab")
    module = pylexgen.compile("%{\nfrom os import *\n%}\n%%\na  return SEEK_END\nb  return B\n")
    assert [token.type for token in module.tokenize_file(tmp_path / "input.txt")] == [os.SEEK_END, "B"]


def test_text_from_the_rule_file_stays_text():
    rules = '%%\n(?x: a (?#\nraise SystemExit\n) )  return "\\"\\"\\"{{ x }}"\n"\x0c\u2028\\""  B\n'
    module = pylexgen.compile(rules, filename='"""\nraise SystemExit # coding: x.l')
    assert pairs(module.tokenize("a")) == [('"""{{ x }}', "a")]


@pytest.mark.parametrize("module", both_loops(ARITH))
def test_tokens_compare_print_and_pickle(module):
    tokens = list(module.tokenize("x +\n 12"))
    assert repr(tokens[2]) == "Token(type='NUM', text='12', value='12', start=5, end=7, line=2, column=2)"
    assert tokens == list(module.tokenize("x +\n 12")) != list(module.tokenize("x +  12"))
    assert len({*tokens, *copy.deepcopy(tokens)}) == 3
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(tokens, protocol)) == tokens
    assert module.TOKENS == ("NUM", "ID", "PLUS", "TIMES", "LPAREN", "RPAREN")


def test_an_error_shows_its_line_and_pickles():
    module = pylexgen.compile(ARITH)
    with pytest.raises(ValueError, match="unexpected") as raised:
        list(module.tokenize("1\n\tx “y”\n2", filename="in.txt"))
    error = pickle.loads(pickle.dumps(raised.value))
    assert (type(error), error.line, error.column, error.offset) == (module.LexError, 2, 4, 5)
    assert str(error).split("\n") == [
        "in.txt:2:4: error: unexpected character '“' (U+201C, a curly quote)",
        "   2 |         x “y”",
        "     |           ^",
    ]


def test_an_exception_in_an_action_keeps_its_type_and_names_the_rule():
    module = pylexgen.compile("%%\n\\n  ;\nx  yylval = {}[yytext]\n", filename="calc.l")
    with pytest.raises(KeyError) as raised:
        list(module.tokenize("\nx"))
    assert raised.value.__notes__ == ["calc.l:3:4: in this action, on 'x' at <input>:2:1"]
    assert "yylval = {}[yytext]" in "".join(traceback.format_exception(raised.value))


def test_module_variables_are_shared_by_scans_and_scan_variables_are_not():
    module = pylexgen.compile(
        "%%\n    mine = 0\na  { mine += 1; ours += 1; yylval = mine, ours; return A }\n%%\nours = 0"
    )
    first, second = module.tokenize("aa"), module.tokenize("aa")
    assert [next(scan).value for scan in (first, second, first)] == [(1, 1), (1, 2), (2, 3)]
    assert module.ours == 3


def test_threads_share_a_module():
    module = pylexgen.load(EXAMPLES / "python/python.l")
    sources = [f"if x:\n{' ' * n}y = ({n},\n 2)\n" * 200 for n in range(1, 17)]
    expected = [list(module.tokenize(source)) for source in sources]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(lambda source: list(module.tokenize(source)), sources)) == expected
    finally:
        sys.setswitchinterval(interval)


def scan_elsewhere(rules, source):
    return list(pylexgen.compile(rules).tokenize(source))


def test_tokens_and_errors_cross_to_a_process_that_never_compiled_the_rules():
    rules = "%%\n[0-9]+  { yylval = int(yytext); return ONLY_ELSEWHERE }\n\\n  ;\n"
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        (token,) = pool.submit(scan_elsewhere, rules, "\n12").result()
        error = pool.submit(scan_elsewhere, rules, "1?").exception()
    assert (token.value, token.start, token.end, token.line, token.column) == (12, 1, 3, 2, 1)
    assert (error.line, error.column) == (1, 2)


def test_bytes_mode():
    for module in both_loops('%option caseless\n%%\n"é"+  E\n[\\x80-\\xff]  HIGH\n\\w+  W\n\\n  ;\n', bytes=True):
        tokens = list(module.tokenize("ééAb\n".encode() + b"\xff"))
        assert pairs(tokens) == [("E", "éé".encode()), ("W", b"Ab"), ("HIGH", b"\xff")]
        assert [(token.line, token.column) for token in tokens] == [(1, 1), (1, 5), (2, 1)]
        with pytest.raises(TypeError, match="bytes"):
            list(module.tokenize("text"))


def test_more_character_classes_than_a_byte_can_number():
    module = pylexgen.compile(WIDE)
    assert [token.type for token in module.tokenize("\u4e00\u4f2bx", errors="token")] == ["T0", "T299", "ERROR"]


def test_ignoring_actions_numbers_the_rules_as_flex_does():
    rules = "%{\n#include <x.h>\n%}\n%option default\n%%\na  |\nb  n++;\n<<EOF>>  { return 0; }\n\\d  { f('}'); }\n"
    module = pylexgen.compile(rules, ignore_actions=True)
    assert pairs(module.tokenize("abd1", errors="token")) == [("1", "a"), ("2", "b"), ("3", "d"), ("ERROR", "1")]


def test_a_c_file_may_have_the_slips_that_flex_tolerates():
    rules = "%%\n%}\n\f\n<NOWHERE>a  n++;\nb\\\nc  |\n"
    tokens = pylexgen.compile(rules, ignore_actions=True).tokenize("\fab\\c")
    assert pairs(tokens) == [("1", "\f"), ("2", "a"), ("3", "b\\"), ("4", "c")]


@pytest.mark.parametrize(
    ("options", "says"),
    [({"errors": "ignore"}, "raise"), ({"start": "S"}, "only INITIAL")],
)
def test_wrong_arguments_are_refused_at_once(options, says):
    with pytest.raises(ValueError, match=says):
        pylexgen.compile(ARITH).tokenize("", **options)


def test_wrong_options_are_refused():
    with pytest.raises(ValueError, match="did you mean lark"):
        pylexgen.generate(ARITH, adapters=["larc"])
    with pytest.raises(TypeError, match="casless"):
        pylexgen.generate(ARITH, casless=True)
    with pytest.raises(TypeError, match="load"):
        pylexgen.compile(EXAMPLES / "arith/arith.l")
