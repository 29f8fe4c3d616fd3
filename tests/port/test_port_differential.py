"""A ported lexer does what flex and a C compiler make of the original."""

import ast
import os
import random
import shutil
from pathlib import Path

import pytest
from porting import needs_flex, ported, run_as_c, run_as_python, scan

PROGRAMS = sorted((Path(__file__).parent / "programs").iterdir())


@needs_flex
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.name)
def test_a_whole_program_prints_the_same(path, tmp_path):
    compiler = "g++" if path.suffix == ".ll" else "gcc"
    if not shutil.which(compiler):
        pytest.skip(f"needs {compiler}")
    rules = path.read_text(encoding="utf-8")
    text = ast.literal_eval(rules.partition("\n")[0].removeprefix("/* Input: ").removesuffix(" */"))
    result = ported(rules)
    assert not result.gaps, result.summary()
    expected = run_as_c(rules, tmp_path, text, compiler)
    assert expected[0] or expected[1]
    assert run_as_python(result, tmp_path, text) == expected


@needs_flex
def test_main_opens_the_file_that_it_is_given(tmp_path):
    rules = (Path(__file__).parent / "programs" / "tokens.l").read_text(encoding="utf-8")
    (tmp_path / "input.txt").write_text("if 12 then x")
    expected = run_as_c(rules, tmp_path, "", arguments=["input.txt"])
    assert "24" in expected[0]
    assert run_as_python(ported(rules), tmp_path, "", ["input.txt"]) == expected


_HEADER = r"""
#include <stdlib.h>
#include <string.h>
enum { NUM = 258, ident, pass, STRING };
union { long number; char *text; } yylval;
int yylex(void);
extern char *yytext;
int main(void) {
    const char *names[] = {"NUM", "ident", "pass", "STRING"};
    for (int t; (t = yylex()); )
        if (t == NUM) printf("NUM %ld\n", yylval.number);
        else if (t < 256) printf("%c %s\n", t, yytext);
        else printf("%s %s\n", names[t - NUM], t == pass ? yytext : yylval.text);
}
"""
_FOR_A_PARSER = r"""%option noyywrap
%{
#include "parser.h"
%}
%%
0[xX][0-9a-f]+  { yylval.number = strtol(yytext, NULL, 16); return NUM; }
[0-9]+[lu]*     { yylval.number = atol(yytext); return(NUM); }
'.'             { yylval.number = (int) yytext[1]; return NUM; }
pass            return pass;
[a-z]+          { yylval.text = strdup(yytext); return ident; }
\"[^"]*\"       { yylval.text = strndup(yytext + 1, yyleng - 2); return STRING; }
[-+]            return yytext[0];
"**"            return '^';
" "             /* nothing */
"""


@needs_flex
def test_a_parser_gets_the_same_tokens_and_values(tmp_path):
    text = "0x1f 12ul 'a' pass passing \"a b\" + ** -"
    (tmp_path / "parser.h").write_text(_HEADER)
    tokens = scan(ported(_FOR_A_PARSER), text)
    assert "".join(f"{type} {value}\n" for type, value in tokens) == run_as_c(_FOR_A_PARSER, tmp_path, text)[0]


def _expression(rng, depth):
    """Small enough never to overflow, and free of what C leaves undefined."""
    if depth == 0:
        leaves = "a b c d u f yyleng yytext[0] *yytext yytext[yyleng] yytext[yyleng-1] 'b' '0' 0 1 7 -3 atoi(yytext)"
        return rng.choice([*leaves.split(), "(int)strlen(yytext+1)", "toupper(c)", "!!isdigit(d)"])
    x, y, z = (_expression(rng, rng.randrange(depth)) for _ in range(3))
    operator = rng.choice(["+", "-", "+", "-", "&", "|", "^", "<", "<=", ">", ">=", "==", "!=", "==", "&&", "||"])
    forms = [f"({x} {operator} {y})"] * 5 + [f"{x} {operator} {y}"] * 3
    forms += [f"({x}) {rng.choice('/%')} (({y}) | 1)", f"(({x}) % 50 * (({y}) % 50))", f"({x} ? {y} : {z})"]
    forms += [f"{rng.choice(['!', '- ', '~', '(char)', '(short)', '(unsigned char)', '(unsigned)', '(int)'])}({x})"] * 2
    return rng.choice(forms)


def _statement(rng, depth):
    value, name = _expression(rng, 3), rng.choice("abcuf")
    forms = [f'printf("%d ", {value});'] * 3 + [
        f"{name} = ({value}) % 1000;",
        f"{name} {rng.choice('+-^')}= ({value}) & 63;",
    ]
    forms += [f"{name}++;", f'printf("%d ", {name}--);', f'if (({name} = ({value}) % 100) > 3) printf("y");']
    if depth:
        first, second, i = _statement(rng, depth - 1), _statement(rng, depth - 1), f"i{depth}"
        forms += [
            f"if ({value}) {{ {first} }} else {second}",
            f"for (int {i} = 0; {i} < 3; {i}++) {{ {first} if ({value}) continue; {second} }}",
            f"{{ int {i} = 2; do {{ if ({value}) break; {first} }} while ({i}--); }}",
            f"switch (({value}) % 3) {{ case 0: {first} default: if (a) break; case 1: {second} break; case 2: b++; }}",
        ]
    return rng.choice(forms)


@needs_flex
@pytest.mark.parametrize("seed", range(int(os.environ.get("PORT_SEEDS", "3"))))
def test_random_code_computes_the_same(seed, tmp_path):
    rng = random.Random(seed)
    code = "\n".join(_statement(rng, 2) for _ in range(60))
    rules = f"""%option noyywrap
%{{
#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
int a = 5, b = -11; char c = 'x'; unsigned u = 3; bool f;
%}}
%%
[^ ]+ {{ int d = yytext[0];
{code}
}}
%%
int main() {{ yylex(); return 0; }}
"""
    result, text = ported(rules), "b -17 42x 0 Zebra"
    assert not result.gaps, result.summary()
    assert run_as_python(result, tmp_path, text) == run_as_c(rules, tmp_path, text)
