"""`compare` on chosen cases. tests/marking/test_marking_soundness.py has the random ones."""

import json
import random
import re

import pytest
import random_rules
from helpers import EXAMPLES, build_rules, read_cases, words

from pylexgen.compare.languages import separating_word, word_counts, word_only_in
from pylexgen.compare.rule_files import compare_rule_files
from pylexgen.limits import Limits
from pylexgen.pipeline import build_expression
from pylexgen.regex.charset import UNICODE
from pylexgen.regex.expression import read_expression

VALUES = "%%\n[0-9]+  { yylval = int(yytext); return NUM }\n[-+]  return yytext\n"
COUNTED = """%x C
%%
    depth = 0
<*>"("  { depth += 1; BEGIN(C) }
<C>")"  {
    depth -= 1
    if not depth:
        BEGIN(INITIAL)
}
<C>a  ;
a  A
"""
STACKED = '%x C\n%%\n<*>"("  yy_push_state(C)\n<C>")"  yy_pop_state()\n<C>a  ;\na  A\n'


def verdict(left, right):
    return compare_rule_files(build_rules(left, "left.l"), build_rules(right, "right.l"))


@pytest.mark.parametrize("case", read_cases("textbook.toml")["compare"], ids=lambda case: case["left"])
def test_textbook_cases(case, cli):
    done = cli("compare", "--textbook", "--json", "-e", case["left"], "-e", case["right"])
    answer = json.loads(done.stdout)
    assert (answer["equal"], answer["witness"], done.returncode) == (
        case["equal"],
        case.get("witness"),
        not case["equal"],
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_separating_word_is_the_first_that_re_separates(seed):
    rng = random.Random(seed)
    shared = random_rules.regex(rng, 1)
    sides = [tuple(map("".join, zip(shared, random_rules.regex(rng, 2), strict=True))) for _ in range(2)]
    left, right = (build_expression(read_expression(lex), UNICODE, Limits()).dfa for lex, _ in sides)
    matched = {w: [bool(re.fullmatch(python, w)) for _, python in sides] for w in words("\0\n abc", 4)}
    for found, wanted in (
        (separating_word(left, right), ([True, False], [False, True])),
        (word_only_in(left, right, 1000), ([True, False],)),
    ):
        first = next((word for word, pair in matched.items() if pair in wanted), None)
        assert first == (found if found is not None and len(found) <= 4 else None)


def test_words_are_counted():
    left, right = (build_expression(read_expression(text), UNICODE, Limits()).dfa for text in ("[ab]*", "a[a-c]*"))
    assert word_counts(left, right, 3) == [(0, 1), (1, 2), (2, 5), (4, 13)]


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ('%%\n" "+  ;\na  A\n', 'A a\nS " "\n%skip S\n'),
        ('%%\n"{"[^}]*"}"  ;\n', '%%\n"{"[^}]*"}"  ;\n"{}"  ;\n'),
        (VALUES + '" "+  ;\n', VALUES + '" "  ;\n'),
        ("%%\na/b  X\n[ab]  Y\n", "%%\nb  Y\na/b+  X\na  Y\n"),
        ("%%\n#.*  ;\n\\n  NL\n", "%x C\n%%\n#  BEGIN(C)\n<C>.  ;\n<*>\\n  { BEGIN(INITIAL); return NL }\n"),
        (
            "%%\n[ab]  { yyless(1); return f(yytext) }\n%%\nf = str",
            "%%\nb|a  { yyless(1); return f(yytext) }\n%%\nf = str",
        ),
        ("%x S\n%%\n  BEGIN(S)\n<S>a  A\n", "A a\n"),
        ("%%\n[ab]+  return B if yytext.count('b') else A\n", "A a+\nB [ab]+\n"),
        ("%%\n[ab]+  return A if yytext.find('b') < 0 else B\n", "A a+\nB [ab]+\n"),
        ("A a\n", "%{\n#include <a.h>\n%}\n%%\na  return A;\n<<EOF>>  return EOF;\n"),
        ("%%\nab  { yyless(1); return A }\nb  B\n", "%%\na/b  A\nb  B\n"),
        ("%%\na+b  { yyless(yyleng - 1); return A }\nb  B\n", "%%\na+/b  A\nb  B\n"),
        ("%%\n'a*'  S\n'a*  yyerror('open')\n", "%%\n'a*'  S\n"),
        (
            "%x Q\n%%\n'  { BEGIN(Q); yymore() }\n<Q>[^']  yymore()\n<Q>'  { BEGIN(0); return S }\n",
            "%%\n'[^']*'  S\n'[^']*  ;\n",
        ),
        ("%%\nif(?![a-z])  IF\n[a-z]+  ID\n", "%%\nif  IF\n[a-z]+  ID\n"),
        ("%option first-match\n%%\n==  EQ\n=  SET\n", "%%\n=  SET\n==  EQ\n"),
        ('%option re\n%%\nr"(?s)/\\*.*?\\*/"  C\n', '%%\n"/*"([^*]|\\*+[^*/])*\\*+"/"  C\n'),
        ('%%\n[0-9]+  print("N", yytext)\n', '%{\n#include <stdio.h>\n%}\n%%\n[0-9]+  printf("N %s\\n", yytext);\n'),
        ("%%\na  A\n.|\\n  ;\n", "%{\n#include <a.h>\n%}\n%%\na  return A;\n"),
        (
            "A a\n",
            '%{\n#include <a.h>\n%}\n%%\na  return A;\nb  YY_FATAL_ERROR("b");\nc  throw std::range_error("c");\n',
        ),
        ((EXAMPLES / "comments/comments.l").read_text(),) * 2,
        ((EXAMPLES / "c/c.l").read_text(), (EXAMPLES / "c/c.l").read_text().replace(r"\f]+", r"\f]")),
    ],
    ids=lambda rules: rules[:20],
)
def test_equivalent_files(left, right):
    assert verdict(left, right).equal is True


@pytest.mark.parametrize(
    ("left", "right", "witness"),
    [
        ("%%\nif  IF\n[a-z]+  ID\n", "%%\n[a-z]+  ID\nif  IF\n", "if"),
        ("A a{1,9}\n", "A a+\n", "a" * 10),
        ("A a\n%symbols A\n", "A a\n", "a"),
        ("%%\na  A\n<<EOF>>  END\n", "%%\na  A\n", ""),
        ("%%\na  ;\nb  B\n", "%%\nb  B\n", "a"),
        ("%%\n[a-z]+  return yytext.upper()\n0  Z\n", "%%\n[a-z]  return yytext.upper()\n0  ZERO\n", "0"),
        ("%%\na  return yytext\n", "%%\na  A\n", "a"),
        ("%%\n[a-z]+  return yytext.title()\n", "%%\n[a-z]+  A\n", "aa"),
        ("%%\na+  { yylval = yytext[1]; return A }\n", "A a+\n", "a"),
        ("%%\n[ab]+  return A if yytext.count('b') < 2 else B\n", "A a*b?a*\nB [ab]*b[ab]*bb\n", "bb"),
        ("%%\na  A\nb+  yyerror('b')\n", "%%\na  A\nb  ;\n<<EOF>>  ;\n", "b"),
        ("%option first-match\n%%\n=  SET\n==  EQ\n", "%%\n=  SET\n==  EQ\n", "=="),
        ('%option re\n%%\nr"a$"  A\n[a\\n]  B\n', '%option re\n%%\nr"a\\Z"  A\n[a\\n]  B\n', "a\n"),
        ("%%\n(?<!b)a  A\n[ab]  B\n", "%%\na  A\nb  B\n", "ba"),
        ('%%\n[0-9]+  print("N")\n', '%%\n[0-9]  print("N")\n', "00"),
        (COUNTED, COUNTED.replace("depth += 1", "depth = 1"), "(())"),
        ("%{\n#include <a.h>\n%}\n%%\na  return A;\n", "%{\n#include <a.h>\n%}\n%%\na  return A;\n.  exit(1);\n", "!"),
        ("%{\n#include <x>\n%}\n%%\na+  { n++; return plus; }\n", "%%\na  plus\n", "aa"),
    ],
)
def test_different_files(left, right, witness):
    answer = verdict(left, right)
    assert (answer.equal, answer.witness) == (False, witness)


@pytest.mark.parametrize(
    ("left", "right", "says"),
    [
        (COUNTED, STACKED, "push more than 4"),
        (
            "%%\na+  return yytext.title()[0]\n",
            "%%\na+  A\n",
            "left.l, line 2: the code computes the token's type",
        ),
        (
            "%{\n#include <a.h>\n#define A 1\n#define B 1\n%}\n%%\na  return A;\nb  return B;\n",
            "A a\nB b\n",
            "A and B are defined as the same number",
        ),
        (
            "%{\nseen = []\n%}\n%%\na  { seen.append(1); return A }\nb  { seen.pop(); return B }\n",
            "A a\nB b\n",
            "pop()",
        ),
        ("%%\na+  { yyless(yyleng // 2 + 1); return A }\n", "A a+\n", "yyless is not followed"),
        ("%%\na  { REJECT }\na  A\n", "A a\n", "REJECT is not followed"),
        ("%%\na  { yyextend(1); return A }\n", "A a\n", "yyextend is not followed"),
        ("%%\na  { yyinclude('a'); return A }\n", "A a\n", "yyinclude is not followed"),
        ("%%\na  { yysetline(9); return A }\n", "A a\n", "yysetline"),
        ("%%\n(?P<x>a)b  return yygroup('x')\n", "%%\na(?P<x>b)  return yygroup('x')\n", "computes the token's type"),
        (
            "%%\n  first = None\na  { first = yyplace; return A }\nb  yyerror('b', at=first)\n",
            "A a\n",
            "the place of its error",
        ),
        ('%option re\n%%\nr"a(?=bc)"  A\n[bc]  B\n', "%%\na/bc  A\n[bc]  B\n", "lookahead of more than one character"),
        ("%{\nfrom helpers import check\n%}\n%%\na  { check(); return A }\n", "%%\na  B\n", "is not understood"),
        ("%{\nwhile True: pass\n%}\n%%\na  A\n", "A a\n", "runs too long"),
        ("%{\n1 / 0\n%}\n%%\na  A\n", "A a\n", "fails before the scan begins"),
        ("%%\na  { exec('1'); return A }\n", "A a\n", "the call of exec"),
        ("%{\n#include <a.h>\n%}\n%%\na  { give(A); }\nb  return B;\n", "A a\nB b\n", "give(A);"),
        ("%{\n#include <a.h>\n%}\n%x S\n%%\n<S>a  return A;\n%%\nint main() { BEGIN(S); yylex(); }", "A a\n", "main"),
        ("%{\nn = 0\n%}\n%%\na  n += 1\n", "%{\nn = 0\n%}\n%%\na  n += 2\n", "its variables are its result"),
        ("%{\nextern int mode;\n%}\n%%\na  { if (mode) return B; return A; }\n", "A a\n", "if (mode)"),
        ("%{\nimport logging\n%}\n%%\na  { logging.os.abort(); return A }\n", "A a\n", "logging.os.abort"),
        ("%%\na+  ECHO\n", "%%\na  ECHO\n", "no proof"),
    ],
)
def test_what_is_not_proved_is_not_claimed(left, right, says):
    answer = verdict(left, right)
    assert (answer.equal, answer.witness) == (None, None)
    assert says in "\n".join(answer.limits)


@pytest.mark.parametrize(
    ("left", "says"),
    [
        ("%%\n1  { yylval = int(yytext); return N }\n", "left.l: left out: the values of tokens"),
        (
            "%%\n  n = 0\n1  { n += 1; print(n); return N }\n",
            "left.l: left out: counters and other variables; what is printed",
        ),
    ],
)
def test_what_a_proof_leaves_out_is_said(left, says):
    answer = verdict(left, "N 1\n")
    assert (answer.equal, answer.limits) == (True, [says])


def test_the_search_says_when_it_gives_up():
    shared = "A [a-z]{9}\nB " + "|".join(letter * 2 for letter in "abcdefghijklm")
    files = shared, shared + "\nC z{30}"
    answer = compare_rule_files(*(build_rules(rules, limits=Limits(max_states=80)) for rules in files))
    assert (answer.equal, "--max-states raises that" in answer.limits[0]) == (None, True)


def test_the_command_gives_a_verdict_and_a_status_for_each_answer(cli, tmp_path):
    files = {"equal": "%%\na  A\n", "different": "A a+\n", "unproved": "%%\na  { input(); return A }", "broken": "A ["}
    (tmp_path / "a.l").write_text("A a\n")
    seen = []
    for name, rules in files.items():
        (tmp_path / name).write_text(rules)
        done, strict = cli("compare", "a.l", name, "--json"), cli("compare", "a.l", name, "--strict")
        answer = json.loads(done.stdout)
        seen.append((answer["verdict"], answer["equal"], answer["witness"], done.returncode, strict.returncode))
    assert seen == [
        ("equal", True, None, 0, 0),
        ("different", False, "aa", 1, 1),
        ("unproved", None, None, 0, 1),
        ("broken", None, None, 1, 1),
    ]
    assert answer["limits"][0].startswith("broken:1:3: ")


def test_automata_of_each_form_and_expressions_mix(cli, tmp_path):
    (tmp_path / "even.txt").write_text("initial 1\nfinal 1\n1 a 2\n2 a 1\n")
    (tmp_path / "even.eq").write_text("X = aY + ε\nY = aX\n", encoding="utf-8")
    (tmp_path / "all.jff").write_text(
        '<structure><type>fa</type><automaton><state id="0" name="q0"><initial/><final/></state>'
        "<transition><from>0</from><to>0</to><read>a</read></transition></automaton></structure>"
    )
    (tmp_path / "rules.l").write_text("A a\n")
    pairs = ["even.txt even.eq", "even.eq all.jff", "all.jff -e a*", "even.txt --textbook -e aaa+b"]
    found = [json.loads(cli("compare", "--json", *pair.split()).stdout)["findings"] for pair in pairs]
    assert [[(f["witness"], f["expected"]) for f in each] for each in found] == [
        [],
        [("a", "rejected")],
        [],
        [("", "accepted"), ("b", "rejected")],
    ]
    mixed = cli("compare", "rules.l", "-e", "a")
    assert (mixed.returncode, mixed.stderr.startswith("rules.l:1:1: error: this is a rule file")) == (1, True)
