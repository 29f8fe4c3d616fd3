"""The ported file keeps what was written, and the command treats files with care."""

import codecs

import pytest
from porting import ported, scan

import pylexgen

CALCULATOR = r"""/* A calculator. */
%{
#include "calc.tab.h"
#define LIMIT 100   /* the largest number */
int depth = 0;      // of parentheses
%}
digit   [0-9]
%x NOTE
%%
    /* numbers */
{digit}+    { yylval.n = atoi(yytext);
              /* keep it small */
              if (yylval.n > LIMIT) printf("%s is large\n", yytext);
              return NUM; }
"("         { depth++; return open; }
"+"         |
"-"         return yytext[0];   // either sign
"#"         BEGIN NOTE;
<NOTE>{
  \n        BEGIN(0);
  .         ;
}
[ \n]       /* blanks */
"""
PORTED = r"""/* A calculator. */
%{
# C: #include "calc.tab.h"
LIMIT = 100  # the largest number
depth = 0  # of parentheses
%}
digit   [0-9]
%x NOTE
%option default
%%
    # numbers
{digit}+    {
                yylval = int(yytext)
                # keep it small
                if yylval > LIMIT:
                    print(f"{yytext} is large")
                return NUM
            }
"("         { depth += 1; return "open" }
"+"         |
"-"         return yytext[0]  # either sign
"#"         BEGIN(NOTE)
<NOTE>{
  \n        BEGIN(INITIAL)
  .         ;
}
[ \n]       # blanks
"""


def test_patterns_layout_and_comments_stay():
    assert ported(CALCULATOR).text == PORTED


def test_a_file_in_python_is_left_alone():
    result = ported(PORTED)
    assert result.text == PORTED
    assert "no C" in result.summary()


def test_python_with_semicolons_is_not_taken_for_c():
    assert ported("%%\n\\d+ { yylval = int(yytext); return NUM; }\n").was_python


def test_a_fault_in_python_is_reported_as_such():
    with pytest.raises(pylexgen.SpecError, match="nothing defines missing"):
        ported("%%\na  print(missing)\n")


@pytest.mark.parametrize(
    ("rules", "tokens"),
    [
        ("%%\n\\d { yylval = 7 / 2; return A; }\n", [("A", 3)]),
        ("%%\nd return plus;\n", [("plus", "d")]),
        ("%%\nd { ++n; yylval = n; return A; }\n", [("A", 1)]),
    ],
)
def test_c_that_parses_as_python_is_ported(rules, tokens):
    assert scan(ported(rules), "d") == tokens


@pytest.mark.parametrize(
    ("pattern", "function", "python"),
    [
        ("[-+]?[0-9]+", "atoi", "int"),
        ("-?[0-9]*", "atoi", "c_strtol"),
        ("[0-9]+[uU]?", "atoi", "c_strtol"),
        (r"[0-9]+(\.[0-9]*)?(E[-+]?[0-9]+)?|\.[0-9]+", "atof", "float"),
        ("[0-9.]+", "atof", "c_atof"),
    ],
)
def test_python_reads_a_number_itself_only_if_every_match_is_one(pattern, function, python):
    assert f"yylval = {python}(yytext)" in ported(f"%%\n{pattern} {{ yylval = {function}(yytext); return N; }}").text


@pytest.mark.parametrize("declarations", ["enum { WORD = 258, if_ };", '#include "tokens.h"'])
@pytest.mark.parametrize(
    "action",
    [
        "int t = kind(); return t;",
        "int t = WORD; if (yyleng == 2) t = if_; return t;",
        "static int kinds[] = { 0, WORD, if_ }; return kinds[yyleng];",
    ],
)
def test_a_token_keeps_its_name_on_its_way_through_variables(declarations, action):
    rules = f"%{{\n{declarations}\nint kind() {{ return yyleng == 2 ? if_ : WORD; }}\n%}}\n%%\nif|a {{ {action} }}\n"
    assert scan(ported(rules), "ifa") == [("if_", "if"), ("WORD", "a")]


def test_unmatched_text_is_echoed_unless_the_file_says_otherwise(capsys):
    assert scan(ported("%%\na return A;\n"), "xay") == [("A", "a")]
    assert capsys.readouterr().out == "xy"
    with pytest.raises(ValueError, match="1:1"):
        scan(ported("%option nodefault\n%%\na return A;\n"), "x")


def test_a_file_without_rules_copies_its_input(capsys):
    assert scan(ported("%{\n#include <stdio.h>\n%}\n%%\n%%\nint yywrap() { return 1; }"), "a\nb") == []
    assert capsys.readouterr().out == "a\nb"


def test_names_that_python_or_the_module_has_are_changed():
    names = ["class", "print", "Token", "tokenize", "sys", "yycolumn", "_scan", "c_div", "None"]
    rules = f"%{{\nint {', '.join(f'{name} = 3' for name in names)};\n%}}\n%x pass\n%%\n"
    rules += f"a {{ yylval = ({' + '.join(names)}) / -2; BEGIN pass; return TOKENS; }}\n<pass>a return def;\n"
    assert scan(ported(rules), "aa") == [("TOKENS", -13), ("def", "a")]


def test_a_local_variable_does_not_replace_a_global_one():
    rules = "%{\nint n = 1;\n%}\n%%\na { int n = 5; n++; }\nb { yylval = n; return B; }\n"
    assert scan(ported(rules), "ab") == [("B", 1)]


def test_a_class_of_all_high_bytes_takes_all_of_non_ascii():
    result = ported("%%\n[a-z\\x80-\\xff]+ return WORD;\n[^\\200-\\377] return OTHER;\n")
    assert scan(result, "naïve→.") == [("WORD", "naïve→"), ("OTHER", ".")]


def test_other_bytes_are_reported():
    (note,) = ported("%%\na ;\n\\xc3 return LEAD;\n").notes
    assert note.line == 3
    assert "names bytes" in note.message


def test_a_comment_cannot_make_the_result_look_like_c():
    result = ported("%{\n/* include <this> */\n// define THAT 1\nint n;\n%}\n%%\na return A; /* } %} */\n")
    assert scan(result, "a") == [("A", "a")]


@pytest.mark.parametrize(
    "action",
    [
        "{ ECHO; /**/ }",
        '{ printf("  # "); } /* "x" */',
        "{ $ = 0; }",
        "{ /**/ }",
        "{ int i, j; i = j = i; }",
        "{ int i = i; }",
    ],
)
def test_odd_actions_still_generate(action):
    assert scan(ported(f"%{{\n#include <stdio.h>\n%}}\n%%\na {action}\nb return B;\n"), "ab") == [("B", "b")]


def test_a_second_end_rule_is_a_fault_in_the_original():
    with pytest.raises(pylexgen.SpecError, match=r"rules\.l:4:"):
        ported("%%\na n++;\n<*><<EOF>> return 0;\n<INITIAL><<EOF>> return 0;\n")


def test_the_summary_goes_where_the_result_does_not(cli, tmp_path):
    (tmp_path / "calc.l").write_text(CALCULATOR)
    summary = "calc.l: 7 of 7 actions need no hand work (100%)\n"
    done = cli("port", "calc.l")
    assert (done.returncode, done.stdout, done.stderr) == (0, PORTED, summary)
    done = cli("port", "calc.l", "-o", "out.l")
    assert (done.returncode, done.stdout, (tmp_path / "out.l").read_text()) == (0, summary, PORTED)


def test_the_rule_file_is_never_overwritten(cli, tmp_path):
    (tmp_path / "calc.l").write_text(CALCULATOR)
    done = cli("port", "calc.l", "-o", "./calc.l")
    assert done.returncode == 1
    assert "refusing to overwrite" in done.stderr
    assert (tmp_path / "calc.l").read_text() == CALCULATOR


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r").rstrip().encode("cp1252"),
    ],
    ids=["bom-crlf", "utf-16", "cp1252-cr"],
)
def test_a_file_is_read_however_it_was_saved(save, cli, tmp_path):
    (tmp_path / "à b.l").write_bytes(save(CALCULATOR.replace("large", "élevé")))
    assert cli("port", "à b.l").stdout == PORTED.replace("large", "élevé")


def test_none_of_the_code_is_run(cli, tmp_path):
    (tmp_path / "c.l").write_text('%{\n#include <stdio.h>\n%}\n%%\n  fopen("ran", "w");\na ;\n')
    (tmp_path / "python.l").write_text('%{\nopen("ran", "w")\n%}\n%%\na A\n')
    assert [cli("port", name).returncode for name in ("c.l", "python.l")] == [0, 0]
    assert not (tmp_path / "ran").exists()
