"""The ported file keeps what was written, and the command treats files with care."""

import codecs
import subprocess
import sys

import pytest
from porting import ported, run_as_python, scan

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


@pytest.mark.parametrize(
    ("declarations", "first", "second", "tokens"),
    [
        ("", "return 1;", "return '1';", [("1", "a"), ("'1'", "b")]),
        ("", "return b;", "return *yytext;", [("b", "a"), ("'b'", "b")]),
        ("", "return 43;", "return '+';", [("+", "a"), ("+", "b")]),
        ("", "return string;", "return bool;", [("string", "a"), ("bool", "b")]),
        ("int f(char *string) { return string[0]; }", "yylval = f(yytext); return A;", "", [("A", 97)]),
        ("", "return (yylval.op = PLUS);", "return yylval.n = 2, B;", [("PLUS", "PLUS"), ("B", 2)]),
        ("#define GIVE(t) ({ return t; })", "GIVE(A);", "if (yyleng) GIVE(B); else ECHO;", [("A", "a"), ("B", "b")]),
        (
            'struct { char *text; int type; } words[] = { { "a", LET }, { NULL, 0 } };',
            "for (int i = 0; words[i].text; i++) if (!strcmp(yytext, words[i].text)) return words[i].type;",
            "",
            [("LET", "a")],
        ),
        ("extern line; static n = 4;", "line++;", "yylval = line + n; return B;", [("B", 5)]),
        ("extern char name[];", "strcpy(name, yytext);", "yylval.s = name; return B;", [("B", "a")]),
        ("int c;", "c = *yytext; yylval = c - 'a'; return A;", "c = *yytext; return c;", [("A", 0), ("b", "b")]),
        ("", "std::string s(yytext); yylval = std::stoi(s, nullptr, 16); return A;", "", [("A", 10)]),
        ("#ifdef LATE\nint n = 1;\n#endif\n%}\n%top{\n#define LATE\n}\n%{", "yylval = n; return A;", "", [("A", 1)]),
    ],
)
def test_idioms(declarations, first, second, tokens):
    result = ported(f"%{{\n#include <stdio.h>\n{declarations}\n%}}\n%%\na {{ {first} }}\nb {{ {second} }}\n")
    assert not result.gaps, result.summary()
    assert "does not define" not in result.summary()
    assert scan(result, "ab") == tokens


@pytest.mark.parametrize(
    ("c", "python"),
    [
        ('FILE *f; if (!(f = fopen("x", "r"))) puts("no");', 'if (f := c_fopen("x", "r")) is None:'),
        ("int n = 0; do n++; while (n < 3);", "if n >= 3:"),
        ("yylval.s = strndup(yytext, yyleng);", "yylval = yytext\n"),
        ("yylval.s = strndup(yytext + 1, yyleng - 2);", "yylval = yytext[1:-1]\n"),
        ('sscanf(yytext, "%d", &yylval);', "yylval = int(yytext)\n"),
        ("for (g = 0; g < yyleng; g++) ECHO;", "for g in range(yyleng):"),
        ("int i; for (i = 0; i < 2; i++) ECHO; for (i = yyleng - 1; i >= 0; i--) ECHO;", "range(yyleng - 1, -1, -1):"),
        ("for (int i = 1; i <= strlen(yytext); i += 2) g++;", "for i in range(1, len(yytext) + 1, 2):"),
        ("int i; for (i = 0; i < 2; i++) ECHO; g = i;", "while i < 2:"),
        ("for (int i = 0; i < g; i++) g--;", "while i < g:"),
    ],
)
def test_it_is_written_as_a_python_programmer_would(c, python):
    assert python in ported(f"%{{\nint g;\n%}}\n%%\n[0-9]+ {{\n{c}\nreturn A; }}\n").text


def test_a_body_does_not_follow_a_long_pattern_to_the_right():
    text = ported("%%\n" + "a".ljust(36) + "{ if (yyleng) n++; }\n").text
    assert "\n        if yyleng:\n" in text


@pytest.mark.parametrize(
    ("pattern", "text"),
    [(r"\U0001F600", "U0001F600"), (r"\N{2}", "NN"), (r"[\N{SNOWMAN}]+", "{SNOW}"), (r"\x{2}", "xx")],
)
def test_an_escape_that_only_python_files_have_stays_a_letter(pattern, text):
    assert scan(ported(f"%%\n{pattern} {{ n++; return A; }}\n"), text) == [("A", text)]


@pytest.mark.parametrize("pattern", ['"#line "[0-9]+\\n', '"#line "[0-9]+'])
def test_setting_yylineno_moves_the_tokens(pattern):
    less = "" if pattern.endswith("n") else " - 1"
    rules = f"%option yylineno\n%%\n{pattern} yylineno = atoi(yytext + 6){less};\n[a-z] return A;\n\\n ;\n"
    assert [token.line for token in pylexgen.compile(ported(rules).text).tokenize("a\n#line 40\nb\nc")] == [1, 40, 41]


def test_an_included_file_is_scanned_without_a_main(tmp_path):
    (tmp_path / "more").write_text("b")
    rules = """%%
@[^@]+@  { yytext[yyleng - 1] = 0; yyin = fopen(yytext + 1, "r"); yypush_buffer_state(yy_create_buffer(yyin, 99)); }
[a-z]    return A;
<<EOF>>  { yypop_buffer_state(); if (!YY_CURRENT_BUFFER) return END; }
"""
    assert scan(ported(rules), f"a@{tmp_path}/more@c") == [("A", "a"), ("A", "b"), ("A", "c"), ("END", "")]


def test_an_error_at_the_end_points_at_the_opener():
    rules = '%x NOTE\n%%\n"{" BEGIN(NOTE);\n<*>.|\\n n++;\n<NOTE><<EOF>> yyerror("open");\n'
    with pytest.raises(ValueError, match="1:3: error: open"):
        scan(ported(rules), "ab{c\nd")


def test_return_0_ends_a_scan_that_yylex_does_not_run(tmp_path):
    result = ported("%%\n[a-z] { ECHO; return A; }\n\\n return 0;\n%%\nint main() { yylex(); yylex(); yylex(); }")
    assert run_as_python(result, tmp_path, "a\nb")[0] == "ab"
    assert scan(result, "a\nb") == [("A", "a")]


def test_a_program_tells_of_latin_1_input_in_one_line(tmp_path):
    run_as_python(ported("%%\n. n++;\n%%\nint main() { yylex(); }"), tmp_path, "")
    done = subprocess.run([sys.executable, "scanner.py"], cwd=tmp_path, input=b"caf\xe9 noir", capture_output=True)
    assert (done.returncode, done.stderr.count(b"\n")) == (1, 1)
    assert b"not UTF-8" in done.stderr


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
    summary = "calc.l: runs as it is (7 of 7 actions need no hand work)\n"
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
