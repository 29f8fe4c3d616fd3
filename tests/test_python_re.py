"""%option re and %option first-match, held to Python's re through generated modules.

PYLEXGEN_FUZZ sets the number of rounds for a longer run.
"""

import os
import random
import re
import sys
from itertools import product

import pytest
import random_re
from helpers import both_loops, pairs, pushed

import pylexgen

ROUNDS = int(os.environ.get("PYLEXGEN_FUZZ", "3"))


def expected(patterns, source, first_match=False):
    """The tokens as (type, start, end, groups), where each unmatched character is an ERROR."""
    tokens, at = [], 0
    while at < len(source):
        index, match = random_re.winner(patterns, source, at, first_match) or (None, None)
        tokens.append((f"R{index}", at, match.end(), match.groupdict()) if match else ("ERROR", at, at + 1, {}))
        at = tokens[-1][2]
    return tokens


def seen(tokens):
    return [(t.type, t.start, t.end, t.value if isinstance(t.value, dict) else {}) for t in tokens]


def rules_for(patterns, first_match=False, as_bytes=False):
    def action(index):
        groups = ", ".join(f'"{name}": yygroup("{name}")' for name in re.compile(patterns[index]).groupindex)
        return f"{{ yylval = {{{groups}}}; return R{index} }}" if groups else f"R{index}"

    return random_re.rule_file(patterns, first_match, as_bytes, action)


def assert_agrees(patterns, texts, first_match=False, as_bytes=False, window=None):
    rules = rules_for(patterns, first_match, as_bytes)
    for module, text in product(both_loops(rules, window) if window else [pylexgen.compile(rules)], texts):
        source = text.encode() if as_bytes else text
        wanted = expected([p.encode() for p in patterns] if as_bytes else patterns, source, first_match)
        ones, threes = ([source[at : at + size] for at in range(0, len(source), size)] for size in (1, 3))
        for way, tokens in {
            "whole": module.tokenize(source, errors="token"),
            "in chunks": module.tokenize(iter(threes), errors="token"),
            "pushed": pushed(module, ones, errors="token"),
        }.items():
            assert seen(tokens) == wanted, (patterns, source, way)


@pytest.mark.parametrize("first_match", [False, True], ids=["longest", "first"])
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_random_rules_match_as_in_re(seed, first_match):
    rng = random.Random(2 * seed + first_match)
    for _ in range(15):
        patterns = [random_re.pattern(rng, rng.randint(2, 5)) for _ in range(rng.randint(1, 3))]
        if rng.random() < 0.4:
            patterns[0] += f"(?{rng.choice('=!')}{random_re.plain(rng)})"
        texts = [random_re.text(rng, 14) for _ in range(25)]
        assert_agrees(patterns, texts, first_match, as_bytes=rng.random() < 0.2, window=rng.choice([None, 2]))


CORNERS = {
    "case": ([r"(?i)i+", r"(?i)[k-s]", r"(?i)ß", r"(?i)[^σ\W]", r"(?i)ǅ"], "iIİı kKKſS ßẞss σςΣµμ ǄǅǆéÉ"),
    "ascii flag": ([r"(?ai)k\w*", r"(?a)\b\d", r"(?a:\s)", r"(?a)x(?u:\w)\w"], "Kké K é1 ٣\u00a0 \x1cxéa xéé"),
    "verbose": (["(?x) a + # b )\n [ #] \\  \\# (?-x: c) | d {2} | e{ 2}"], "aa  # c a# # c dd e{2} ee"),
    "counts": ([r"a{,2}", r"b{,}c", r"d{}", r"e{1,2", r"f{2}?g{0}", r"{3,x}|}"], "aaabbc c d{} e{1,2 fffg {3,x}}"),
    "classes": ([r"[]a-]+", r"[^]\d\s\w]", r"[\b\0-\7\x41\101]", r"[\w-]"], "]a-^\b\x03A z"),
    "escapes": ([r"\0\07\101\x42\u0043\U00000044\N{DIGIT ONE}\a\f\v\-\é", r"\08"], "\0\7ABCD1\a\f\v-é\x008"),
    "dollar": ([r"a$\n", r"b$", r"(?m)c$", r"d\Z", r"(?!$)\n"], "a\nb\nc\nd\n"),
    "start": ([r"^a", r"\Ab", r"(?m)^c", r"\n^d|\n(?m:^)e"], "abc\na\nb\nc\nd\ne"),
    "boundaries": ([r"\B-\B", r"\ba\B", r"\B.\b"], "- ab-b -- é_"),
    "empty rounds": ([r"(?P<a>|a)+b", r"(?:c*?|d)*e?", r"(?P<f>f?){2,}?g", r"(?P<h>h*)+"], "aab cde ffg hh"),
    "empty is preferred": ([r"|a", r"(?=bcd)|b", r".*?(?=;;)", r"a*?"], "a bcd bc;;;x;"),
    "lookahead": ([r"\w+(?=\s*\()", r"if(?! not)", r"/\*(?:(?!\*/).)*\*/", r"\w\w"], "f  (if not if /*a**/*/ g"),
    "nested lookahead": ([r"a(?=b(?!c(?=d)))", r"(?=.*;)(?!.*!)b+"], "abcd abce ab; bb;!\nbb;"),
    "backreferences": ([r"""(?P<q>["']).*?(?P=q)""", r"(\*\*?)(?:(?!\1).)+\1", r"(-?)x\1"], "'a\"b' **a*b** *c* -x- x"),
    "comments": ([r"(?#a\)b)(?i)a(?#c)+"], "aA"),
}


@pytest.mark.parametrize("first_match", [False, True], ids=["longest", "first"])
@pytest.mark.parametrize("name", CORNERS)
def test_corners(name, first_match):
    patterns, text = CORNERS[name]
    assert_agrees(patterns, [text[:end] for end in range(len(text) + 1)], first_match)


@pytest.mark.skipif(sys.version_info < (3, 11), reason="re has no possessive repeats before 3.11")
def test_possessive_repeats_and_atomic_groups():
    assert_agrees([r"a++a|a", r"b{1,2}+b", r"(?>c*)c?d", r"(?:ef)*+e", r"(?>g|h)i"], ["aa bb bbb ccd efefe efef gi"])


def test_bytes_know_only_ascii():
    assert_agrees([r"(?i)\bk\w*", r"\xc3[\x80-\xff]", r"\s", r"(?:☃)+"], ["Kéké K\x1c\u00a0☃☃"], as_bytes=True)


@pytest.mark.parametrize(
    "written",
    [r'''r"a ['\"]+?"''', r"""R'a [\'"]+?'""", 'r"""a [\'"]+?"""', "r'''(?x) a \\  # b\n(?#\n%%\n)  ['\"]+?\n'''"],
)
@pytest.mark.parametrize(
    "layout",
    [
        "%option re\n%%\n{}  T\n.  ;\n",
        "T {}  # a comment\nREST .\n%skip REST\n%option re\n",
        "%option noyywrap, re\nname {}\nalias {{name}}\n%x C\n%%\n<INITIAL,C>{{alias}}  {{ return T }}\n.  ;\n",
    ],
    ids=["rule", "short form", "definition"],
)
def test_raw_strings_in_every_quoting_and_place(layout, written):
    assert pairs(pylexgen.compile(layout.format(written)).tokenize("a \"' a ''")) == [("T", 'a "'), ("T", "a '")]


@pytest.mark.parametrize("prefix", ["r", "rb", "BR"])
def test_prefixes_for_bytes(prefix):
    assert pairs(pylexgen.compile(f'%option re bytes\nT {prefix}"\\xff+?"').tokenize(b"\xff")) == [("T", b"\xff")]


@pytest.mark.parametrize(
    ("rules", "text", "texts"),
    [
        ('_d r"a|ab"\nT r"{_d}{2}"', "aab", ["aa"]),
        ('_d a|ab\nT r"{_d}"', "ab", ["a"]),
        ('_d r"a|ab"\nT {_d}c?', "ab", ["ab"]),
        ('_d "k"\\w\n_e r"{_d}"\nT r"(?ai){_e}"', "Ka Ké", ["Ka"]),
        ('_d r"(?i)a"\nT r"{_d}b"', "Ab AB", ["Ab"]),
        ('_d x\nT r"\\{_d}[{_d}]"', "{_d}d", ["{_d}d"]),
        ('T r"a{b}+"', "a{b}}", ["a{b}}"]),
        ('_d \\p{Greek}\nT r"{_d}+?\\x{3B2}"', "αββ", ["αβ"]),
        ('%option caseless\nT r"a(?-i:b)"', "Ab AB", ["Ab"]),
        ('%option nore\nT r"a"', "ra a", ["ra"]),
    ],
)
def test_definitions_and_options(rules, text, texts):
    tokens = pylexgen.compile(f"%option re\n{rules}\n").tokenize(text, errors="token")
    assert [token.text for token in tokens if token.type == "T"] == texts


def test_start_conditions_and_the_vocabulary():
    module = pylexgen.compile(
        r"""%option re
%x TAG
%%
r"<(?=\w+>)"         BEGIN(TAG); yymore()
<TAG>r"(?<=<)\w+?>"  { BEGIN(INITIAL); return TAG }
r"\d+?x"             { yyless(1); return FIRST }
r"(?<=\d)\w"         AFTER
.                    OTHER
"""
    )
    tokens = [("TAG", "<ab>"), ("OTHER", "<"), ("FIRST", "1"), ("FIRST", "2"), ("AFTER", "x")]
    assert pairs(module.tokenize("<ab><12x")) == tokens


@pytest.mark.parametrize(
    ("option", "output", "tokens"),
    [("", "abc ab ", [("A", "a")]), ("first-match", "ab abc ", [("A", "a")])],
)
def test_reject_offers_each_rule_of_re_once(option, output, tokens, capsys):
    show = 'print(yytext, end=" "); REJECT'
    module = pylexgen.compile(f'%option re {option}\n%%\nr"ab?"  {show}\nr"a\\w*"  {show}\na  A\n.  ;\n')
    assert pairs(module.tokenize("abc")) == tokens
    assert capsys.readouterr().out == output


def test_what_makes_re_take_exponential_time():
    module = pylexgen.compile(rules_for([r"(?P<run>(?:a|a?a)+)+b", r"(?:(?P<x>a*)*c|(?P<y>a+)+)"]))
    assert seen(module.tokenize("a" * 5000)) == [("R1", 0, 5000, {"x": None, "y": "a" * 5000})]
