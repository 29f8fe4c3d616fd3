"""Assertions, named groups and escapes in lex patterns, where the longest match counts."""

import random
import re
import unicodedata

import pytest
from helpers import build_rules, pairs, pushed

import pylexgen
from pylexgen.limits import Limits
from pylexgen.pipeline import build_expression
from pylexgen.regex.charset import UNICODE
from pylexgen.regex.expression import read_expression
from pylexgen.regex.show import show_guard

ATOMS = ["a", "a", "b", "[ab]", ".", r"\n", "[^a]"]


def lex_pattern(rng, depth, names):
    """A pattern that is written alike in lex and in re."""
    kind = rng.randrange(9) if depth else rng.choice([0, 0, 1])
    if kind == 0:
        return rng.choice(ATOMS)
    if kind == 1:
        return f"(?{rng.choice(['=', '!', '<=', '<!'])}{rng.choice([*ATOMS, 'a|b'])})"
    one, other = (lex_pattern(rng, depth - 1, names) for _ in range(2))
    if kind < 5:
        return one + other
    if kind == 5:
        return f"({one}|{other})"
    if kind == 6:
        names.append(f"g{len(names)}")
        return f"(?P<{names[-1]}>{one}{other})"
    return f"({one}{other}){rng.choice(['*', '+', '?', '{1,2}'])}"


def between(pattern, text, start, end):
    """re's match of exactly this stretch, with the rest of the text in sight of its assertions."""
    return re.compile(rf"(?:{pattern})(?=[\s\S]{{{len(text) - end}}}\Z)").match(text, start)


def best_match(rules, text, start, first_match):
    found = [
        (index, end, cut, head.groupdict() | context.groupdict())
        for index, (head_pattern, context_pattern) in enumerate(rules)
        for end in range(start + 1, len(text) + 1)
        for cut in (range(start + 1, end + 1) if context_pattern else [end])
        if (head := between(head_pattern, text, start, cut)) and (context := between(context_pattern, text, cut, end))
    ]
    return max(found, key=lambda m: (-m[0], m[1], m[2]) if first_match else (m[1], -m[0], m[2]), default=None)


@pytest.mark.parametrize("seed", range(30))
def test_random_lex_patterns_against_re(seed):
    rng = random.Random(seed)
    first_match = seed % 3 == 0
    rules, lines = [], ["%option first-match" * first_match, "%%"]
    for index in range(rng.randint(1, 3)):
        names = []
        head = lex_pattern(rng, 3, names)
        context = lex_pattern(rng, 2, names) if rng.random() < 0.4 else ""
        head = head + rng.choice(ATOMS) if context else head  # an empty head would match for ever
        groups = ", ".join(f'"{name}": yygroup("{name}")' for name in names)
        rules.append((head, context))
        lines.append(f"{head}{'/' * bool(context)}{context}  {{ yylval = {{{groups}}}; return R{index} }}")
    module = pylexgen.compile("\n".join(lines))
    for _ in range(15):
        text = "".join(rng.choices("aab\n", k=rng.randint(1, 7)))
        wanted, at = [], 0
        while at < len(text):
            index, _, cut, groups = best_match(rules, text, at, first_match) or (None, None, at + 1, text[at])
            wanted.append(("ERROR" if index is None else f"R{index}", text[at:cut], groups))
            at = cut
        for tokens in module.tokenize(text, errors="token"), pushed(module, text, errors="token"):
            assert [(token.type, token.text, token.value) for token in tokens] == wanted, (lines, text)


def test_groups_beside_trailing_context_follow_the_longest_head():
    module = pylexgen.compile('%%\n(?P<a>x|xx)/(?P<b>x*y)  { yylval = yygroup("a"), yygroup("b"); return T }\n.  ;')
    assert [token.value for token in module.tokenize("xxxy")] == [("xx", "xy"), ("x", "y")]


def test_a_group_in_a_definition_serves_each_rule_that_uses_it():
    action = '{ yylval = yygroup("n"); return T }'
    module = pylexgen.compile(f"num (?P<n>[0-9]+)\n%%\na{{num}}  {action}\nb{{num}}  {action}\n")
    assert [token.value for token in module.tokenize("a1b22")] == ["1", "22"]


def test_groups_stay_right_over_more_characters_than_are_remembered():
    text = "".join(map(chr, range(0x4E00, 0x4E00 + 30_000)))
    module = pylexgen.compile('%%\n"<"(?P<in>[^>]*)">"  { yylval = yygroup("in"); return T }\n')
    assert [token.value for token in module.tokenize(f"<{text}><a>")] == [text, "a"]


@pytest.mark.parametrize("escape", [r"\U0001F600", r"\x{1F600}", r"\N{GRINNING FACE}", r"\N{grinning face}"])
@pytest.mark.parametrize("form", ["{}+", '"{}"+', "[{}]+"])
def test_escapes_for_a_code_point(escape, form):
    assert pairs(pylexgen.compile(f"T {form.format(escape)}").tokenize("😀😀")) == [("T", "😀😀")]


def test_an_escape_for_a_code_point_is_all_its_bytes():
    source = "☃☃é".encode()
    assert pairs(pylexgen.compile(r"T \N{SNOWMAN}+\x{E9}", bytes=True).tokenize(source)) == [("T", source)]


def test_the_escapes_leave_other_meanings_alone():
    module = pylexgen.compile("_d [0-9]\nd [0-9]\nT \\N{d}\\x{d}\\N{2}\\U1")
    assert pairs(module.tokenize("N1x2NNU1")) == [("T", "N1x2NNU1")]
    in_c = pylexgen.compile('%%\n\\U0001F600\\x{2}  { printf("x"); }\n', ignore_actions=True)
    assert pairs(in_c.tokenize("U0001F600xx")) == [("1", "U0001F600xx")]


def test_a_lone_expression_sees_only_its_word():
    dfa = build_expression(read_expression("(?<!a)(a(?!b)|b)*(?<!b)"), UNICODE, Limits()).dfa
    words = ["", "a", "b", "ab", "ba", "aba", "bbaa"]
    assert [word for word in words if dfa.accepts[dfa.run(word, dfa.entries[0])]] == ["", "a", "ba", "bbaa"]


@pytest.mark.parametrize("written", ["(?<=[a-c])(?!x)", r"(?<![^\n])", r"\A\Z", "$", "(?!$)", "(?=a|$)", ""])
def test_guards_are_shown_as_assertions(written):
    guards = [link.guard for link in build_rules(f'%option re\nT r".{written}"').nfa.links[1]]
    shown = "|".join(map(show_guard, guards))
    for text in "", "\n", "ax\n\n", "\nbd":
        for at in range(len(text) + 1):
            assert bool(re.compile(shown).match(text, at)) == bool(re.compile(written).match(text, at)), shown


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        (r"(?i:[a-z])\s", []),
        (r'r"(?ai)\bé\w"', []),
        (r"\w", ["Unicode"]),
        (r'r"a\b"', ["Unicode"]),
        ("(?i:é)", ["Unicode"]),
        (r"\p{L}\d", ["Unicode", "regex"]),
    ],
)
def test_a_build_names_the_unicode_data_that_it_rests_on(pattern, names):
    databases = build_rules(f"%option re\nT {pattern}").databases
    assert [database.split()[0] for database in databases] == names
    assert not names or unicodedata.unidata_version in databases[0]
