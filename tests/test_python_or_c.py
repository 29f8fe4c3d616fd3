"""Which language a file's code is taken for, and Python in each of its layouts."""

import ast
import random
import sys

import pytest

import pylexgen
from pylexgen.check import check
from pylexgen.diagnostics import Source
from pylexgen.spec.extents import mask_python
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec


def read(rules):
    return read_spec(Source.of(rules, "rules.l"), Options())


@pytest.mark.parametrize(
    "comment",
    ["# define SQL keywords", "#define the keywords", "#define SQL keywords", '# include "this" too', "#include tabs"],
)
@pytest.mark.parametrize("rest", ["N = 1\n%}\n%%\na  return A;", "%}\n%%\na  return A", "%}\n%%\na  A"])
def test_a_comment_is_no_directive(comment, rest):
    assert {finding.code for finding in check(Source.of(f"%{{\n{comment}\n{rest}\n", "r"), Options())} == {
        "unmatched-input"
    }


@pytest.mark.parametrize(
    ("slip", "says"),
    [
        ("n++", "n += 1"),
        ("{ n++; }", "n += 1"),
        ("++n", "n += 1"),
        ("return B; // the letter", "with #"),
        ("{ yylval = atoi(yytext); return B; }", "write int"),
        ("yylval = true", "write True"),
        ("{ yylval.n = 1; return B; }", "not a union"),
        ("t.value = 1", "PLY"),
    ],
)
def test_one_slip_in_cs_manner_is_an_error_in_a_python_file(slip, says):
    found = check(Source.of(f"%%\n  n = 0\na  A\nb  {slip}\n  # a comment\n", "rules.l"), Options())
    (error,) = [finding for finding in found if finding.severity == "error"]
    assert (error.line, says in str(error), "ends at the first blank" in str(error)) == (4, True, False)


@pytest.mark.parametrize(
    "rules",
    [
        "%{\n#include <stdio.h>\n%}\n%%\na  return A;",
        '%{\n#include "tokens.h"\n%}\n%%\na  NEWLINE\nb  RET(B)',
        "%{\n#define keyword(x) x\n%}\n%%\na  return A;",
        "%{\n# define LIMIT 10\n%}\n%%\na  return A;",
        "%{\n#define YY_USER_ACTION \\\n  column += yyleng\n%}\n%%\na  return A;",
        "%%\na  {\n#if 0\n  return B;\n#endif\n  return A;\n}",
        "%%\na  return A;\n.  { exit(1); }",
        "%%\na  { yylval = true; return A; }",
        "%%\na  { if (isupper(*yytext)) return A; }",
        "%%\na  { n++; }\nb  ;\nc  ECHO",
    ],
)
def test_c_is_taken_for_c(rules):
    assert read(rules).language == "c"


def test_yy_null_is_zero_unless_the_file_has_its_own():
    assert read("%%\na  return YY_NULL;\nb  return B;\n").tokens == ("B",)
    assert read("%%\na  { n++; return YY_NULL; }\n").actions[0].may_stop
    assert [token.type for token in pylexgen.compile("%token YY_NULL\n%%\na  return YY_NULL").tokenize("a")] == [
        "YY_NULL"
    ]


@pytest.mark.parametrize("place", ["%%\na  yylval = {}; return A;", "%{{\nf = {}\n%}}\n%%\na  A"])
@pytest.mark.parametrize(
    "code", ["lambda: " * 600 + "1", "[" * 150 + "1" + " for _ in ()]" * 150, "-" * 100_000 + "1"], ids=len
)
def test_deep_nesting_is_one_error(place, code):
    with pytest.raises(pylexgen.SpecError, match="nested too deeply") as raised:
        pylexgen.compile(place.format(code))
    assert [error.line for error in raised.value.diagnostics] == [2]


def test_a_long_chain_of_elif_is_not_deep():
    branches = "".join(f"  elif yyleng == {n}: return 'T{n}'\n" for n in range(1, 200))
    module = pylexgen.compile(f"%%\na+  {{\n  if not yyleng: pass\n{branches}}}\n")
    assert [token.type for token in module.tokenize("a" * 199)] == ["T199"]


F_STRINGS = [
    '''f"{yytext.strip('"')}"''',
    '''f"{yytext.strip("}")}"''',
    """f'{f'{yytext:{"#"}>{3}}'}{{'""",
    '''rf"\\{ {"}": 1}["}"] }"''',
    '''f"{\n yytext # "}\n}"''',
]


@pytest.mark.parametrize("written", F_STRINGS)
def test_an_f_string_of_python_3_12(written):
    assert set(mask_python(written)) <= {'"', "r", "f"}
    rules = f"%%\n.+  {{ yylval = {written}; return W }}\n"
    if sys.version_info >= (3, 12):
        assert [token.value for token in pylexgen.compile(rules).tokenize('"}')] == [eval(written, {"yytext": '"}'})]
    else:
        with pytest.raises(pylexgen.SpecError, match=r"only from Python 3\.12"):
            pylexgen.compile(rules)


def test_continued_lines_keep_their_meaning():
    """Python is the judge of what each layout means."""
    rng, tried = random.Random(3), 0
    gaps = ["", " ", " \\\n", " \\\n      ", "\\\n \\\n "]
    ends = ["\n", "\n", ";\n", " \\\n\n", "; \\\n\n", "  # a \\\n", " \\\n  ;\n"]
    values = ["1", "'a\\\n'"]
    for _ in range(400):

        def simple():
            return f"x{rng.choice(gaps)}={rng.choice(gaps)}{rng.choice(values)}"

        def line():
            return simple() + rng.choice(["", f"{rng.choice(gaps)};{rng.choice(gaps)}{simple()}"]) + rng.choice(ends)

        forms = [line, lambda: f"if 1:{rng.choice(gaps)}{line()}", lambda: f"if 1:\n  {line()}  {line()}"]
        code = "".join(rng.choice(forms)() for _ in range(2))
        try:
            meant = ast.dump(ast.parse(code))
        except SyntaxError:
            continue
        tried += 1
        action = read(f"%%\na  {{\n{code}}}\n").actions[0].code
        laid_out = [text if index in action.verbatim else "    " + text for index, text in enumerate(action.lines)]
        body = ast.parse("\n".join(["if 1:", *laid_out, "pass"])).body[0].body
        assert ast.dump(ast.Module(body, [])) == meant, code
    assert tried > 200
