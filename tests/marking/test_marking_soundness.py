"""`compare` and its replay, held against generated modules and against `re`, on random rule files."""

import os
import random
from copy import deepcopy

import pytest
import random_re
import random_rules
from helpers import build_rules, words

import pylexgen
from pylexgen.compare.actions.outcomes import Special
from pylexgen.compare.replay import Seen, first_difference, is_sure, scans
from pylexgen.compare.rule_files import compare_scanners, paired
from pylexgen.compare.scanner import Scanner

ROUNDS = int(os.environ.get("PYLEXGEN_FUZZ", "1"))
PROLOGUE = """%x OUT
%{
import sys
WORDS = {"a": "A", "ab": "B", "c": None}
def kind(text, other="C"):
    for word, name in WORDS.items():
        if word == text:
            return name
    return other
def check(text):
    if len(text) > 2:
        raise KeyError(text)
%}
%%
    depth = 0
    last = None
    seen = []
    def leave():
        nonlocal depth
        depth = 0
        BEGIN(INITIAL)
"""
TESTS = [
    *('yytext == "ab"', "yytext in WORDS", "yyleng > 1", "len(yytext) == 2", 'yytext[0] == "a"', '"b" in yytext'),
    *('yytext.endswith("c")', 'yytext.upper() == "AB"', 'yytext[-1] in "bc"', "depth", "depth < 2", "yytext.isalpha()"),
    *('last == "a"', "YY_START == OUT", 'yytext.count("a") % 2', "yytext in seen", "yylineno > 1", "len(seen) == 1"),
]
STEPS = [
    *("depth += 1", "depth -= 1", "last = yytext", "seen.append(yytext)", "yylval = yytext[1:]", "leave()", "pass"),
    *("BEGIN(OUT)", "BEGIN(INITIAL)", "yy_push_state(OUT)", "yy_pop_state()", "check(yytext)", "WORDS = WORDS"),
    *("for char in yytext: depth += char == 'a'", "alias = seen; alias.append(1)"),
]
ENDINGS = [
    *("return A", "return A", "return B", "return C", "pass", "return kind(yytext)", "return WORDS.get(yytext, C)"),
    *("return WORDS[yytext]", "return yytext", "return 0", "yyterminate()", 'yyerror("no")', "raise ValueError"),
    *("sys.exit(1)", "yymore()", "yyless(1); return A", "yyless(yyleng - 1); return B", "REJECT", "return last"),
]
PATTERNS = ["a", "b", "c", "ab", "[ab]+", "a+", "[abc]", "ab?c", "[a-c]{2}", "c[ab]*c", r".|\n", "b/c", "^a", r"\n"]


def real_scan(module, word):
    """An exception has no place of its own, so it is an error anywhere."""
    found = []
    try:
        for token in module.tokenize(word):
            found.append(Seen(token.type, word[token.start : token.end], token.start))
            if len(found) > 50:  # the scan spins
                return (*found, Seen(Special.LOST, "", 0))
    except module.LexError as error:
        found.append(Seen(Special.ERROR, "", error.offset))
    except (Exception, SystemExit):
        found.append(Seen(Special.ELSEWHERE, "", 0))
    return tuple(found)


def check_pair(files, inputs, scan=real_scan, modules=None):
    """Gives the verdict, having checked it, its witnesses and the replay."""
    modules = modules or [pylexgen.compile(file) for file in files]
    scanners = paired(*(Scanner(build_rules(file, name)) for file, name in zip(files, "lr", strict=True)))
    verdict = compare_scanners(*scanners)
    shortest = None
    for word in [*inputs, *(mistake.witness for mistake in verdict.mistakes)]:
        real = [scan(module, word) for module in modules]
        for scanner, seen in zip(scanners, real, strict=True):
            assert not all(first_difference(possible, seen) for possible in scans(scanner, word)), (word, files)
        differs = first_difference(*real) is not None
        assert not (differs and verdict.equal), (word, files)
        if differs and shortest is None and all(is_sure(scans(scanner, word)) for scanner in scanners):
            shortest = word
        if any(word == mistake.witness for mistake in verdict.mistakes):
            assert differs or any(seen.kind is Special.ELSEWHERE for each in real for seen in each), (word, files)
    if shortest is not None and not verdict.doubts:
        assert len(verdict.witness) <= len(shortest), files
    return verdict.equal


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


def test_patterns_conditions_and_context():
    verdicts = []
    for seed in range(50 * ROUNDS):
        rng = random.Random(seed)
        features = rng.choice([(), ("conditions", "anchors"), ("context", "anchors", "conditions")])
        rules = random_rules.rule_set(rng, features)
        if not any(rule.context and not rule.token for rule in rules):  # that could spin for long, and in silence
            files = random_rules.rule_file(rules), random_rules.rule_file(mutated(rng, rules))
            verdicts.append(check_pair(files, words("abc\n !", 3)))
    assert min(verdicts.count(True), verdicts.count(False)) > 10 * ROUNDS > 3 * verdicts.count(None)


def action(rng):
    lines = [rng.choice(STEPS) for _ in range(rng.choice([0, 0, 1, 2]))]
    if rng.random() < 0.4:
        lines += [f"if {rng.choice(TESTS)}:", f"    {rng.choice(STEPS + ENDINGS)}"]
    if rng.random() < 0.1:
        lines = ["try:", f"    {rng.choice(ENDINGS[5:13])}", "except (KeyError, ValueError):", "    return B"]
    return "{\n" + "".join(f"    {line}\n" for line in [*lines, rng.choice(ENDINGS[: rng.choice([7, None])])]) + "}"


def test_actions():
    verdicts = []
    for seed in range(50 * ROUNDS):
        rng = random.Random(seed)
        ours = [(rng.choice(["", "<*>", "<*>"]) + rng.choice(PATTERNS), action(rng)) for _ in range(rng.randint(2, 4))]
        theirs = list(ours)
        index = rng.randrange(len(ours))
        theirs[index] = rng.choice([(ours[index][0], action(rng)), (rng.choice(PATTERNS), ours[index][1]), ours[index]])
        ends = [rng.choice(["", "", "<OUT><<EOF>>  yyerror('open')\n", "<<EOF>>  return C\n"])] * 2
        ends[1] += "%%\nUNUSED = 1\n"  # so that the same code is no proof
        files = [
            PROLOGUE + "".join(f"{pattern}  {code}\n" for pattern, code in rules) + "d  D\n" + end
            for rules, end in zip((ours, theirs), ends, strict=True)
        ]
        inputs = [*words("abc\n", 3), *(random_rules.text(rng, 9, "aabbc") for _ in range(20))]
        verdicts.append(check_pair(files, inputs))
    assert min(verdicts.count(True), verdicts.count(False)) > 8 * ROUNDS


def scan_by_re(rules, word):
    patterns, first_match = rules
    found, start = [], 0
    while start < len(word):
        if (winner := random_re.winner(patterns, word, start, first_match)) is None:
            return (*found, Seen(Special.ERROR, "", start))
        found.append(Seen(f"R{winner[0] % 2}", winner[1][0], start))
        start = winner[1].end()
    return tuple(found)


def test_patterns_of_re_with_both_ways_of_choosing():
    verdicts = []
    for seed in range(60 * ROUNDS):
        rng = random.Random(seed)
        ours = [*(random_re.pattern(rng, 2) for _ in range(rng.randint(1, 3))), "(?s)."]
        theirs = list(ours)
        theirs[rng.randrange(len(ours))] += rng.choice(["", r"\b", "$", "(?!a)", "(?<!b)"])
        sides = [(ours, rng.random() < 0.5), (theirs, rng.random() < 0.5)]
        files = [random_re.rule_file(*side, action=lambda index: f"R{index % 2}") for side in sides]
        inputs = [*words("ab\n ", 3), *(random_re.text(rng) for _ in range(20))]
        verdicts.append(check_pair([files[0], files[1] + "%%\nUNUSED = 1\n"], inputs, scan_by_re, sides))
    assert min(verdicts.count(True), verdicts.count(False)) > 10 * ROUNDS


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("a+/a+  A\na  B\n", "a+/a  A\na  B\n"),
        ("a+/(ab|bc?)  A\n[abc]  B\n", "a+/bc?  A\n[abc]  B\n"),
        ("a+/a*b  A\nb  B\n", "a+/b  A\nb  B\n"),
        ("(a|aab)/(ab)?c  A\n[abc]  B\n", "aab/(ab)?c  A\na/(ab)?c  A\n[abc]  B\n"),
    ],
)
def test_the_longest_head_is_the_only_one(left, right):
    """Without its check of the rivals, the guesser would also cut after a shorter head, and the proof would fail."""
    assert check_pair([f"%%\n{left}", f"%%\n{right}"], words("abc", 5)) is True
