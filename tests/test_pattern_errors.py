"""What a DFA cannot do exactly is refused by name, at its place, with what to write instead."""

import random
import re
import sys
import warnings

import pytest
import random_re

import pylexgen
from pylexgen.check import check
from pylexgen.diagnostics import Source, SpecError
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

# The pattern, the part of it that is marked, and a part of the message.
REFUSED = [
    (r'r"(\w+) \1"', r"\1", "backreference"),
    (r'r"(?P<q>a)?b(?P=q)"', "(?P=q)", "backreference"),
    (r'r"(?i)([ab])\1"', r"\1", "backreference"),
    (r'r"(?:(a)|b)\1"', r"\1", "backreference"),
    (r'r"(a\1)"', r"\1", "names no group"),
    (r'r"(?<=ab)c"', "(?<=ab)", "lookbehind"),
    (r'r"(?<!^|a)c"', "(?<!^|a)", "lookbehind"),
    (r'r"(a)?(?(1)b|c)"', "(?(", "conditional"),
    (r'r"(?>a|ab)c"', "(?>a|ab)", "atomic group"),
    (r'r"(?:a|ab)*+c"', "*+", "possessive"),
    (r'r"(?=(?P<n>ab))a"', "(?=(?P<n>ab))", "named group"),
    (r'r"(?L)a"', "(?L)", "locale"),
    (r'r"a(?i)b"', "(?i)", "at the start"),
    (r'r"\p{L}"', r"\p", "not an escape"),
    (r'r"a**"', "*", "repeats a repeat"),
    (r'r"\b+"', "+", "nothing to repeat"),
    (r'r"[\w-a]"', r"\w-a", "range"),
    (r'r"(?P<n>a)(?P<n>b)"', "(?P<n>", "two groups"),
    (r'r"{pair}{pair}"', "{pair}", "two groups"),
    (r'r"a(b"', "(", "never closed"),
    ('r"a', 'r"', "never closed"),
    ('r"""a', 'r"""', "never closed"),
    ('r"a"+', "+", "more follows"),
    ('x|r"a"', 'r"', "whole pattern"),
    ('rb"a"', "rb", "for bytes"),
    ('rf"{pair}"', "rf", "f-string"),
    ("x{lazy}", "{lazy}", "lazy repeat"),
    ('r"{anchored}"', "^", "whole rule"),
    ("a(?!bc)", "(?!bc)", "one character"),
    ("(?<=ab)c", "(?<=ab)", "lookbehind"),
    ("(?<n>a)", "(?<", "named"),
    ("(?P<1>a)", "(?P<1>", "cannot name"),
    ("(?m:a)", "(?m:", "flag"),
    (r"\N{SNOWMEN}", r"\N{SNOWMEN}", "no character named"),
    (r"\U00110000", r"\U00110000", "not a code point"),
]
DEFINITIONS = 'pair (?P<p>ab)\nlazy r"a*?b"\nanchored ^a\n'


def refusal(rules):
    with pytest.raises(pylexgen.SpecError) as raised:
        pylexgen.generate(rules)
    return raised.value.diagnostics[0]


@pytest.mark.parametrize(("pattern", "marked", "says"), REFUSED, ids=[case[0] for case in REFUSED])
def test_refusals(pattern, marked, says):
    error = refusal(f"%option re\n{DEFINITIONS}%%\n{pattern}  T\n")
    assert (error.span.text, says in error.message, bool(error.help)) == (marked, True, True), str(error)


@pytest.mark.parametrize("pattern", ['r"é+"', 'r"[é]"', r'r"(?u)a"', "(?=é)a", r"[\N{SNOWMAN}]"])
def test_refusals_over_bytes(pattern):
    assert refusal(f"%option re bytes\n%%\n{pattern}  T\n").line == 3


@pytest.mark.parametrize(
    ("rules", "says"),
    [("%option re\n%%\na", "code is Python"), ("%%\na(?=b)", "flex does not have"), ("%%\n(?P<n>a)", "flex")],
)
def test_a_file_with_c_code_has_only_what_flex_has(rules, says):
    assert says in refusal(rules + '  { printf("%d", 1); }\n').message


@pytest.mark.parametrize("rules", ["""%%\nr'"[^"]*"'  T""", r'T r"\d"{,3}', "T r'a b'"])
def test_a_raw_string_without_the_option_points_to_it(rules):
    assert "%option re" in refusal(rules).help


def test_larks_way_to_skip_points_to_ours():
    assert "%skip" in refusal("WS [ ]+\n%ignore WS\n").help


def test_a_definition_cannot_use_itself_through_a_raw_string():
    assert "uses itself" in refusal('%option re\na r"x{b}"\nb y{a}\n%%\n{a}z  T\n').message


@pytest.mark.parametrize(("pattern", "marked"), [("{digt}+", "{digt}"), ("[[:alpha:]]", "[:alpha:]")])
def test_what_re_takes_as_plain_text_draws_a_warning(pattern, marked):
    found = check(Source.of(f'%option re\nT r"{pattern}"\n', "rules.l"), Options())
    assert [(f.code, f.span.text) for f in found if f.severity == "warning"] == [("literal-in-re", marked)]


@pytest.mark.skipif(not (3, 11) <= sys.version_info < (3, 14), reason="other versions of re differ in a few forms")
def test_we_refuse_what_re_refuses_and_otherwise_only_by_name():
    pieces = [*r"ab()()[]{}|*+?^$-,.#:=!<>0128 ", "(?", "(?:", "(?P<n>", "(?P=n)", "(?i", "(?x)", "(?#", "{1,", "(?<="]
    pieces += [rf"\{letter}" for letter in r"\dwbBAZ018xuNq()[]-"]
    rng = random.Random(0)
    outcomes = set()
    for _ in range(3000):
        pattern = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        try:
            with warnings.catch_warnings(action="ignore"):
                is_valid = bool(re.compile(pattern))
        except re.error:
            is_valid = False
        try:
            code = read_spec(Source.of(random_re.rule_file([pattern]), "rules.l"), Options()) and None
        except SpecError as error:
            code = error.diagnostics[0].code
        assert code in (None, "unsupported") if is_valid else code or r"\x{" in pattern, pattern
        outcomes.add((is_valid, code))
    assert {(True, None), (False, "syntax")} <= outcomes
