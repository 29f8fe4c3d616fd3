"""What cannot be translated is kept, listed, and never skipped where that could mislead."""

import pytest
from porting import ported, scan

from pylexgen.port.translation import control

TEMPLATE = """%{{
#include "other.h"
{declarations}
%}}
%x OTHER
%%
a   {{ {action} }}
b   {{ {reader} return B; }}
%%
{functions}
"""


def with_action(action, declarations="", functions="", reader=""):
    return ported(TEMPLATE.format(action=action, declarations=declarations, functions=functions, reader=reader))


@pytest.mark.parametrize(
    "statement",
    [
        "record(yytext);",
        "yylval.symbol = table.add(yytext);",
        "yylval.name = intern(yytext);",
        "Err_newline();",
        "EM_newline();",
        "Err::bad(yytext[0]);",
        "log::out::line(yytext, 1);",
        "Symbol entry(yytext);",
        "int count(yyleng);",
        "std::vector<int> all;",
        'printf("%p", yytext);',
        'printf("%d", external);',
        "if (verbose) log_it();",
        "while (more()) { if (done()) break; }",
        "Tree *t = leaf(yytext);",
        "int *p = 0;",
        "(*callback)(1, 2);",
        "unread = weigh(yytext);",
        "remember(yytext);",
    ],
)
def test_a_statement_that_cannot_affect_the_scan_is_only_marked(statement):
    result = with_action(f"{statement} return A;", "int unread;", "void remember(char *s) { Tree *t = leaf(s); }")
    (gap,) = [gap for gap in result.gaps if gap.line == 7] or result.gaps
    assert gap.code == "skipped"
    assert f"# C: {gap.example}" in result.text
    assert f"TODO(port) line {gap.line}" in result.text
    assert f"rules.l:{gap.line}: not ported" in result.summary()
    assert (result.whole_actions, result.actions) == (1, 2)
    assert scan(result, "ab") == [("A", "a"), ("B", "b")]


@pytest.mark.parametrize(
    ("action", "declarations", "effect"),
    [
        ("return lookup(yytext);", "", "return"),
        ("if (special(yytext)) return A;", "", "return"),
        ("if (special(yytext)) BEGIN(OTHER);", "", "change the start condition"),
        ("BEGIN(state_for(yytext));", "", "change the start condition"),
        ("while (wanted(input())) ;", "", "consume input"),
        ("yyless(measure(yytext));", "", "consume input"),
        ("yy_switch_to_buffer(next);", "", "consume input"),
        ("if (bad()) yyterminate();", "", "end the scan"),
        ('fatal_error("no");', "", "end the scan"),
        ("goto elsewhere;", "", "jump"),
        ("if (bad()) break; ECHO;", "", "jump"),
        ("RETURN_TOKEN(A);", "", "RETURN_TOKEN may be a macro"),
        ("NEXT_STATE;", "", "NEXT_STATE may be a macro"),
        ("next_state;", "", "next_state may be a macro"),
        ("TOKEN(A) ECHO;", "", "TOKEN may be a macro"),
        ("MAYBE(1);", "#define MAYBE(n) if (chance(n)) return A", "return"),
        ("outer(0);", "void inner(Tree *t) { BEGIN(OTHER); } void outer(Tree *t) { inner(t); }", "start condition"),
        ("lower(yytext);", "void lower(char *s) { for (; *s; s++) *s = tolower(*s); }", "change yytext"),
        ("strtok(yytext, separators);", "", "change yytext"),
        ("*end++ = decode();", "char text[9], *end = text;", "change the string"),
        ("yylval.s = yytext + 1; yytext[yyleng - 1] = 0; return A;", "", "change yytext"),
        ("char *s = malloc(9); yylval.s = s; strcpy(s, yytext); return A;", "", "that yylval points to"),
        ("yylval.s = intern(buffer); return A;", "char buffer[9];", "write yylval = "),
        ("yylval.n = from_hex(yytext); return A;", "", "write yylval = "),
        ("parse(yytext, &yylval.n); return A;", "", "write yylval = "),
        ("fill(yylval.s); return A;", "", "write yylval = "),
        ("if (odd()) yylval = 1; return A;", "", "write yylval = "),
        ("store(0); return A;", "void store(Tree *t) { yylval.tree = t; }", "write yylval = "),
        ("yylval = 1; BEGIN(OTHER);", "", "write yylval = "),
        ("// return A;", "", "do anything"),
        ("yyleng = 1;", "", "change yyleng"),
        ("yyout = open_log();", "", "change yyout"),
        ("yyrestart(stdin);", "", "consume input"),
        ("return_token(A);", "", "return_token may be a macro"),
        ("int n = count(); if (n) return A;", "", "return"),
        ("int n = 0; fill(&n); BEGIN(n);", "", "change the start condition"),
        ("char *s; while (yyleng) { s = next(); if (s) return A; }", "", "return"),
        ("int c; do { c = next(); } while (c);", "", "change c"),
        ("int n = 3; while (n) n = step(n);", "", "change n"),
    ],
)
def test_a_statement_that_might_affect_the_scan_raises_when_it_is_reached(action, declarations, effect):
    result = with_action(action, declarations)
    assert (7, "raises") in [(gap.line, gap.code) for gap in result.gaps]
    assert scan(result, "b") == [("B", "b")]
    with pytest.raises(NotImplementedError, match=f"rules.l:7: .*{effect}"):
        scan(result, "a")


@pytest.mark.parametrize(
    ("action", "declarations", "reader"),
    [
        ("depth = measure();", "int depth;", "if (depth) return DEEP;"),
        ("measure(&depth);", "int depth;", "yylval = depth;"),
        ("update(0);", "int depth; void update(Tree *t) { depth++; }", "yylval = depth;"),
        ("fill(buffer);", "char buffer[9];", "yylval.s = strdup(buffer);"),
        ("counts[slot()]++;", "int counts[9];", "yylval = counts[0];"),
        ("struct s *p = &all; p->n = measure();", "struct s { int n; } all;", "yylval = all.n;"),
    ],
)
def test_a_value_that_other_code_reads_is_never_left_unset(action, declarations, reader):
    assert scan(with_action(action, declarations), "ab") == [("B", "b")]
    with pytest.raises(NotImplementedError, match=r"rules\.l:7"):
        scan(with_action(action, declarations, reader=reader), "ab")


def test_statements_that_need_a_lost_local_value_are_not_translated_either(capsys):
    result = with_action('int n = 1; n = count(); printf("%d", n); puts(n + "ab"); printf("done"); return A;')
    assert [gap.example for gap in result.gaps] == ["n = count();", 'printf("%d", n);', 'puts(n + "ab");']
    assert scan(result, "a") == [("A", "a")]
    assert capsys.readouterr().out == "done"


def test_only_the_branch_with_the_gap_raises():
    result = ported("%%\n[a-z]+ { if (yyleng > 2) return lookup(yytext); return SHORT; }\n")
    assert scan(result, "ab") == [("SHORT", "ab")]
    with pytest.raises(NotImplementedError, match=r"rules\.l:2"):
        scan(result, "abc")


def test_a_gap_in_a_function_counts_against_each_action_that_calls_it():
    result = with_action("note(); return A;", "int n; void note(void) { n += yyleng; elsewhere(); }")
    assert [gap.line for gap in result.gaps] == [3]
    assert result.whole_actions == 1


def test_a_main_that_calls_a_parser_stays_as_a_comment():
    result = with_action("return A;", functions="int main() {\n  return yyparse();\n}")
    assert [gap.line for gap in result.gaps] == [10]
    assert "# C:   return yyparse();" in result.text
    assert "__main__" not in result.text


def test_members_of_yylval_that_are_set_together_are_all_kept():
    ((_, value),) = scan(with_action("yylval.text = strdup(yytext); yylval.at.line = 3; return A;"), "a")
    assert vars(value) == {"text": "a", "line": 3}
    assert scan(with_action("if (yyleng) yylval.n = 1; else yylval.s = 0; return A;"), "a") == [("A", 1)]


@pytest.mark.parametrize(
    ("action", "functions", "verdict"),
    [
        ("", "int main() { yylex(); }", "runs as it is (2 of 2 actions and 1 of 1 functions need no hand work)"),
        ("log_it();", "", "runs, but leaves out the C at line 7 (1 of 2 actions need no hand work)"),
        ("", "void dump() { walk(tree); }", "runs, but leaves out the C at line 10 (2 of 2 actions and 0 of 1"),
        ("log_it();", "int main() { yyparse(); }", "will not run as it is: first do line 10 (1 of 2 actions and 0"),
        ("return f();", "int main() { yyin = pick(); yylex(); }", "will not run as it is: first do lines 7 and 10 ("),
        ("", "#define YY_INPUT(b, n, m) n = 0", "will not run as it is: first do line 10 ("),
        ("", "void f(int n) {} void f(char c) {}", "runs, but leaves out the C at line 10 ("),
        ("", 'Log log("all.txt");', "runs, but leaves out the C at line 10 ("),
    ],
)
def test_the_first_line_says_whether_it_runs(action, functions, verdict):
    assert with_action(action, functions=functions).summary().startswith("rules.l: " + verdict)


def test_a_statement_that_the_translator_forgets_becomes_a_gap(monkeypatch):
    monkeypatch.setitem(control.COMPOUNDS, "while", lambda *_: [])
    result = with_action("while (yyleng) return A;")
    assert [(gap.example, gap.code) for gap in result.gaps] == [("return A;", "raises")]


def test_what_needs_no_python_is_quoted():
    result = with_action("char *s = strdup(yytext); free(s); switch (*s) { case 1: break; puts(s); } return A;")
    assert not result.gaps
    assert "# C: free(s);" in result.text
    assert "# C: puts(s);" in result.text


def test_a_condition_that_only_untranslated_c_enters_draws_no_warning(cli, tmp_path):
    rules = "%x IN DEEP\n%%\na if (is_open(yytext)) BEGIN(IN);\n<IN>b BEGIN(DEEP);\n<DEEP>c { n++; return C; }\n"
    (tmp_path / "new.l").write_text(ported(rules).text)
    assert cli("generate", "new.l").stderr == ""


@pytest.mark.parametrize(
    ("declarations", "action", "note"),
    [
        ("extern int line;", "line++;", "line belongs to another file"),
        ("", "column += yyleng;", "column belongs to another file"),
        ("#ifdef DEBUG\nint n;\n#endif", "", "does not define DEBUG"),
        ("", 'yyerror("no");', "raises LexError"),
        ("", "yylval = yylineno; return A;", "stays 1 in flex"),
        ("%}\n%option yylineno\n%{", "yylval = yylineno; return A;", "no newline that it only echoes"),
        ("", "putchar(160);", "code above 127"),
        ("", "yylval = 1;", "does not reach a token"),
    ],
)
def test_each_assumption_is_reported(declarations, action, note):
    result = with_action(action, declarations)
    assert not result.gaps
    assert note in result.summary()


@pytest.mark.parametrize(
    "action",
    [
        "return " + "!(" * 3000 + "1" + ")" * 3000 + ";",
        "yylval = " + "+".join(["1"] * 3000) + ";",
        "{" * 3000 + "return A;" + "}" * 3000,
        "while (yyleng) " * 40 + "return A;",
        "if (yyleng == 1) ECHO; else " * 500 + "return A;",
        "M40;",
    ],
    ids=["parentheses", "sum", "braces", "loops", "chain", "macros"],
)
def test_code_that_is_too_large_becomes_a_gap(action):
    doubling = "\n".join(f"#define M{n + 1} M{n}; M{n}" for n in range(40))
    result = with_action(action, "#define M0\n" + doubling)
    assert result.gaps
    assert scan(result, "b") == [("B", "b")]
