"""`compare`, checked against trying every short input on both tokenizers."""

import json
import random
import re
from copy import deepcopy
from itertools import product

import pytest
import random_rules
from helpers import EXAMPLES, build_rules, collect, read_cases
from random_rules import rule_file, rule_set

import pylexgen
from pylexgen.compare.languages import separating_word
from pylexgen.compare.rule_files import compare_rule_files
from pylexgen.limits import Limits
from pylexgen.pipeline import build_expression
from pylexgen.regex.charset import UNICODE
from pylexgen.regex.expression import read_expression

VALUES = "%%\n[0-9]+  { yylval = int(yytext); return NUM }\n[-+]  return yytext\n"


def verdict(left, right):
    return compare_rule_files(build_rules(left, "left.l"), build_rules(right, "right.l"))


def words(letters, longest):
    return ("".join(word) for size in range(longest + 1) for word in product(letters, repeat=size))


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
    found = separating_word(*(build_expression(read_expression(lex), UNICODE, Limits()).dfa for lex, _ in sides))
    differing = (w for w in words("\0\n abc", 4) if len({bool(re.fullmatch(python, w)) for _, python in sides}) == 2)
    assert next(differing, None) == (found if found is not None and len(found) <= 4 else None)


def mutated(rng, rules):
    rules = deepcopy(rules)
    rule = rng.choice(rules)
    match rng.randrange(4):
        case 0:
            rng.shuffle(rules)
        case 1:
            rule.head = (f"({rule.head[0]})+", "")
        case 2:
            rule.head = (f"({rule.head[0]}|{''.join(random_rules.regex(rng, 1)[0] for _ in range(2))})", "")
        case 3:
            rules.append(random_rules.Rule(random_rules.regex(rng, 2)))
    return rules


def check_verdict(seed):
    rng = random.Random(seed)
    rules = rule_set(rng, rng.choice([(), ("conditions", "anchors"), ("context", "anchors", "conditions")]))
    files = rule_file(rules), rule_file(mutated(rng, rules))
    modules = [pylexgen.compile(file) for file in files]
    for module in modules:
        module._MOST_STALLS = 5

    def differs(word):
        ours, theirs = (collect(module, module.tokenize(word)) for module in modules)
        return ours != theirs

    answer = verdict(*files)
    shortest = next(filter(differs, words("abc\n !", 4)), None)
    if answer.equal is False:
        assert differs(answer.witness), files
        assert len(answer.witness) == len(shortest) if shortest is not None else len(answer.witness) > 4, files
    elif answer.equal:
        assert shortest is None, files
    return answer.equal


def test_verdicts_agree_with_brute_force():
    answers = [check_verdict(seed) for seed in range(80)]
    assert answers.count(True) > 15
    assert answers.count(False) > 15
    assert answers.count(None) < 4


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
        ("%{\n#include <x>\n%}\n%%\na+  { n++; return plus; }\n", "%%\na  plus\n", "aa"),
    ],
)
def test_different_files(left, right, witness):
    answer = verdict(left, right)
    assert (answer.equal, answer.witness) == (False, witness)


@pytest.mark.parametrize(
    ("left", "right", "says"),
    [
        ("%%\n1  { yylval = 1; return N }\n", "%%\n1  { yylval = 2; return N }\n", "left.l, line 2: the token's type"),
        (VALUES + '" "+  print(1)\n', VALUES + '" "  print(1)\n', "what else the code does"),
        ("%%\na  return yytext\n", "%%\na  A\n", "chooses the token"),
        ("%%\nab  { yyless(1); return A }\nb  B\n", "%%\na/b  A\nb  B\n", "steers the scan"),
        ("%x S\n%%\n  BEGIN(S)\n<S>a  A\n", "A a\n", "before the first rule"),
        ("%%\na  yy_push_state(INITIAL)\nb+  ;\nc  C\n", "%%\na  yy_push_state(INITIAL)\nb  ;\nc  C\n", "push more"),
    ],
)
def test_what_is_not_proved_is_not_claimed(left, right, says):
    answer = verdict(left, right)
    assert (answer.equal, answer.witness) == (None, None)
    assert says in "\n".join(answer.limits)
