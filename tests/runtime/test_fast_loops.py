"""Unusual rules are matched in the fast loops, and there they give what the reference matcher gives."""

import random
import re

import pytest
import random_re
from helpers import both_loops, pairs

WORDS = "[a-z]+  WORD\n[ \\n]+  ;\n.  OTHER\n"
RE_WORDS = 'r"[a-z]+"  WORD\nr"\\s+"  ;\nr"."  OTHER\n'
LINE = "call (x) ab'cd' = y\n"
UNUSUAL = {
    "yymore": "%x S\n%%\n'  { BEGIN(S); yymore() }\n<S>[^']  yymore()\n<S>'  { BEGIN(0); return STR }\n" + WORDS,
    "a skipped type from code": "%skip NOTE\n%%\n'[a-z]*'  { yylval = 1; return NOTE }\n" + WORDS,
    "a symbol from code": "%symbols NAME\n%%\ncall|x  { yytext = yytext.upper(); return NAME }\n" + WORDS,
    "an anchor": "%%\n^call  FIRST\ny$  LAST\n" + WORDS,
    "trailing context": '%%\n[a-z]+/" ("  CALL\n' + WORDS,
}
NATIVE_ONLY = {
    "uneven trailing context": '%%\n[a-z]+/" "*"("  CALL\n' + WORDS,
    "a wide lookahead": '%option re\n%%\nr"[a-z]+(?=\\s*\\()"  CALL\n' + RE_WORDS,
    "a wide lookahead, first match": '%option re first-match\n%%\nr"[a-z]+(?=\\s*[(=])"  CALL\n' + RE_WORDS,
}


def counting_steps(module):
    steps, step = [], module._ThisScan.step
    module._ThisScan.step = lambda scan, *arguments: steps.append(1) or step(scan, *arguments)
    return steps


@pytest.mark.parametrize("name", UNUSUAL | NATIVE_ONLY)
def test_an_unusual_rule_does_not_leave_the_fast_loop(name):
    module = both_loops((UNUSUAL | NATIVE_ONLY)[name])[-1]
    if name in NATIVE_ONLY and module.ENGINE != "native":
        pytest.skip("needs the native engine")
    one_line = pairs(module.tokenize(iter(LINE)))
    steps = counting_steps(module)
    assert pairs(module.tokenize(LINE * 200)) == one_line * 200
    assert len(steps) < 20


@pytest.mark.parametrize("size", [1, 4095, 4096, 4097, 70_000])
def test_yymore_keeps_text_of_any_length(size):
    string = "'" + ("é\n" * size)[:size] + "'"
    for module in both_loops(UNUSUAL["yymore"]):
        for source in f"a {string} b", iter(["a ", string[:-1], "' b"]):
            _, kept, last = module.tokenize(source)
            assert (kept.text, kept.start, kept.line, kept.column) == (string, 2, 1, 3)
            assert (last.start, last.line) == (size + 5, size // 2 + 1)
        assert list(module.tokenize_arrays(f"a {string} b").starts) == [0, 2, size + 5]


@pytest.mark.parametrize("beside", ["", "@  unput('x')\n", "@  REJECT\n"])
def test_a_long_run_of_yymore_is_kept_in_few_steps(beside):
    string = "'" + "ab\n" * 20_000 + "'"
    for module in both_loops(UNUSUAL["yymore"] + beside):
        steps = counting_steps(module)
        assert pairs(module.tokenize(string + "x")) == [("STR", string), ("WORD", "x")]
        assert len(steps) < 50


def test_code_that_gives_a_symbol_may_set_its_text_or_its_value():
    rules = "%symbols N\n%%\n[a-z]+  { yytext = yytext[0]; return N }\n[0-9]  { yylval = 'own'; return N }\n\" \"  ;\n"
    for module in both_loops(rules):
        lexer = module.Lexer("ab 1 c ad " * 50)
        assert [token.value for token in lexer] == [0, "own", 2, 0] * 50
        assert dict(lexer.symbols) == {"a": 0, "1": 1, "c": 2}


def test_short_texts_that_are_nearly_alike_stay_apart():
    words = ["a" * size for size in range(1, 20)]
    words += [word[:at] + "b" + word[at + 1 :] for word in words for at in range(len(word))]
    for module in both_loops("%%\n" + WORDS):
        assert [token.text for token in module.tokenize(" ".join(words * 3))] == words * 3


@pytest.mark.parametrize("first_match", [False, True], ids=["longest", "first"])
@pytest.mark.parametrize("seed", range(40))
def test_a_wide_lookahead_ends_its_token_where_re_does(seed, first_match):
    rng = random.Random(seed)
    patterns = [f"(?:{random_re.plain(rng)})(?{rng.choice('==!')}{random_re.plain(rng)})" for _ in range(2)]
    patterns.insert(rng.randrange(3), random_re.plain(rng))
    patterns.append("(?s).")
    source, expected, start = random_re.text(rng, 400), [], 0
    compiled = list(map(re.compile, patterns))
    while start < len(source):
        index, match = random_re.winner(compiled, source, start, first_match)
        expected.append((f"R{index}", match[0]))
        start = match.end()
    for module in both_loops(random_re.rule_file(patterns, first_match)):
        assert pairs(module.tokenize(source)) == expected, patterns
