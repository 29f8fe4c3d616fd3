"""Random rule sets give the same tokens as a scanner made by real flex and gcc."""

import random
import shutil
import subprocess

import pytest
import random_rules
from helpers import read_cases
from random_rules import Rule, rule_set

import pylexgen

pytestmark = pytest.mark.skipif(not (shutil.which("flex") and shutil.which("gcc")), reason="needs flex and gcc")

# flex spins for ever where we raise "the scan is stuck", so its scanner gives up after this many matches.
MOST_MATCHES, STUCK = 10_000, -1
PROLOGUE = f"""%option noyywrap
%{{
static int matches;
#define YY_USER_ACTION if (++matches > {MOST_MATCHES}) return {STUCK};
%}}
"""
MAIN = r"""
%%
int main(int count, char **inputs) {
    for (int i = 1; i < count; i++) {
        FILE *file = yyin = tmpfile();
        fputs(inputs[i], file);
        rewind(file);
        matches = 0;
        for (int token; (token = yylex()); printf(" ")) {
            printf("%d:", token);
            if (token < 0) break;
            for (int at = 0; at < yyleng; at++) printf("%02x", (unsigned char) yytext[at]);
        }
        printf("\n");
        yylex_destroy();
        fclose(file);
    }
}
"""


def flex_tokens(folder, rules, inputs):
    (folder / "rules.l").write_text(PROLOGUE + rules + MAIN, encoding="utf-8")
    for command in ["flex", "-w", "rules.l"], ["gcc", "-w", "lex.yy.c", "-o", "scanner"]:
        subprocess.run(command, cwd=folder, check=True)
    output = subprocess.run([folder / "scanner", *inputs], capture_output=True, text=True, check=True, timeout=20)
    tokens = [[token.split(":") for token in line.split()] for line in output.stdout.splitlines()]
    return [[(int(number), bytes.fromhex(text).decode()) for number, text in line] for line in tokens]


def comparable_rules(rng):
    """Leaves out what flex gets wrong: variable trailing context, and ^ after yyless."""
    features = ["conditions", "reject", "more", rng.choice(["anchors", "less"])]
    rules = [*rule_set(rng, features), *rule_set(rng, features)]
    for rule in rules:
        if rng.random() < 0.3 and not {"reject", "more"} & dict(rule.steps).keys():
            rule.head = (rng.choice("abc") + rule.head[0], "")
            rule.context = rng.choice(random_rules.ATOMS)
    return [*rules, Rule((r"(.|\n)", ""), prefix=tuple(random_rules.CONDITIONS), token="ANY")]


def spelled(rules, less):
    """Only yyless needs other words in C than in Python."""
    spell = {"begin": "BEGIN({});", "less": less, "more": "yymore();", "reject": "REJECT;"}
    lines = ["%s IN", "%x OUT", "%%"]
    for number, rule in enumerate(rules, 1):
        steps = [step for step in rule.steps if step[0] in ("begin", "reject") or "reject" not in dict(rule.steps)]
        statements = [spell[step].format(argument) for step, argument in steps]
        lines.append(f"{rule.pattern()}  {{ {' '.join(statements)} {f'return {number};' if rule.token else ''} }}")
    return "\n".join(lines)


def our_tokens(module, source):
    tokens = []
    try:
        tokens.extend((token.type, token.text) for token in module.tokenize(source))
    except module.LexError as error:
        assert "stuck" in error.message
        tokens.append((STUCK, ""))
    return tokens


def comparable_tokens(tokens):
    """Two stuck scans give up at different times, so only their first tokens can be compared."""
    return [*tokens[:-1][:100], "stuck"] if tokens[-1:] == [(STUCK, "")] else tokens


@pytest.mark.parametrize("seed", range(40))
def test_random_rules(seed, tmp_path):
    rng = random.Random(seed)
    rules = comparable_rules(rng)
    module = pylexgen.compile(spelled(rules, "yyless(min({0}, yyleng));"))
    inputs = [random_rules.text(rng, 20) for _ in range(60)]
    theirs = flex_tokens(tmp_path, spelled(rules, "{{ int n = yyleng < {0} ? yyleng : {0}; yyless(n); }}"), inputs)
    for source, expected in zip(inputs, theirs, strict=True):
        assert comparable_tokens(our_tokens(module, source)) == comparable_tokens(expected), source


FLEX_CASES = [case for name in ("core", "lex") for case in read_cases(f"{name}.toml")["case"] if case.get("flex")]


@pytest.mark.parametrize("case", FLEX_CASES, ids=lambda case: case["name"])
def test_the_cases_marked_flex_are_right(case, tmp_path):
    types = pylexgen.compile(case["rules"]).TOKENS
    declaration = "%{\nenum { NONE, " + ", ".join(types) + " };\n%}\n"
    (tokens,) = flex_tokens(tmp_path, declaration + case["rules"], [case["input"]])
    assert [f"{types[number - 1]} {text}" for number, text in tokens] == case["tokens"]
