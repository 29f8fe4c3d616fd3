"""Past a limit, generation stops and names the rule. Below, large rule files work."""

import random
import string

import pytest
from helpers import pairs

import pylexgen

DOUBLING = "d0 a\n" + "".join(f"d{n} {{d{n - 1}}}{{d{n - 1}}}\n" for n in range(1, 61))
RE = "%option re\n"
CHAIN = "d0 a\n" + "".join(f"d{n} {{d{n - 1}}}\n" for n in range(1, 3001))


@pytest.mark.parametrize(
    ("definitions", "pattern", "flag"),
    [
        ("", "(a|b)*a(a|b){40}", "--max-states"),
        ("", "((a{1000}){1000}){1000}", "--max-positions"),
        ("", '((""{1000}){1000}){1000}', "--max-positions"),
        ("", "(a?){5000}", "--max-positions"),
        ("", "(" * 20_000 + "a" + ")" * 20_000, "--max-depth"),
        ("", "a+/((b{1000}){1000})+", "--max-positions"),
        (DOUBLING, "{d60}", "--max-positions"),
        (DOUBLING, "a+/{d60}+", "--max-positions"),
        ("%option lex-compat\n" + DOUBLING, "{d60}", "--max-positions"),
        (CHAIN, "{d3000}", "--max-depth"),
        (RE, 'r"[ab]*a[ab]{40}"', "--max-states"),
        (RE, 'r"(a??){3000}"', "--max-positions"),
        (RE, 'r"((a{1000}){1000}){1000}"', "--max-positions"),
        (RE, 'r"a(?=((a{1000}){1000}){1000})"', "--max-positions"),
        (RE, 'r"(?:(?=a[ab]{40})[ab]|b)*"', "--max-positions"),
        (RE, 'r"' + "(" * 20_000 + "a" + ")" * 20_000 + '"', "--max-depth"),
        (RE + DOUBLING, 'r"a(?!{d60})"', "--max-positions"),
    ],
    ids=lambda value: value[:24],
)
def test_the_rule_at_fault_is_named_with_the_way_out(definitions, pattern, flag):
    with pytest.raises(pylexgen.SpecError) as raised:
        pylexgen.generate(f"{definitions}%%\n[a-z]+  ID\n{pattern}  T\nb+c  U\n", max_states=5000, max_positions=20_000)
    (diagnostic,) = raised.value.diagnostics
    assert (diagnostic.line, diagnostic.code) == (definitions.count("\n") + 3, "too-large")
    assert flag in diagnostic.help
    assert len(str(diagnostic)) < 800


def test_limits_can_be_raised():
    deep = "T " + "(a|" * 1500 + "b" + ")" * 1500
    assert pairs(pylexgen.compile(deep, max_depth=1500).tokenize("b")) == [("T", "b")]
    with pytest.raises(pylexgen.SpecError, match="past 10 states"):
        pylexgen.compile("T a{10}", max_states=10)
    assert pairs(pylexgen.compile("T a{10}", max_states=11).tokenize("a" * 10)) == [("T", "a" * 10)]


def test_many_keywords_and_a_unicode_name_rule():
    rng = random.Random(0)
    words = sorted({"".join(rng.choices(string.ascii_lowercase, k=rng.randint(3, 9))) for _ in range(1000)})
    rules = "%%\n" + "".join(f"{word}  return K_{word.upper()}\n" for word in words)
    for name in r"\p{XID_Start}\p{XID_Continue}*", "[a-zé]+":
        module = pylexgen.compile(f'{rules}{name}  ID\n" "  ;\n')
        types = [token.type for token in module.tokenize(" ".join(f"{word} {word}é" for word in words))]
        assert types == [kind for word in words for kind in (f"K_{word.upper()}", "ID")]


@pytest.mark.parametrize(
    "rules",
    [
        'd0 r"a"\n' + "".join(f'd{n} r"a{{d{n - 1}}}"\n' for n in range(1, 150)) + "%%\n{d149}  T",
        'T r"' + "(?=aa" * 190 + ")" * 190 + 'a"',
        'T r"' + "([a-p])" * 30 + "".join(f"\\{n}" for n in range(1, 31)) + '"',
    ],
    ids=["definitions", "lookaheads", "backreferences"],
)
def test_deep_raw_strings_are_refused(rules):
    with pytest.raises(pylexgen.SpecError) as raised:
        pylexgen.generate(RE + rules)
    assert raised.value.diagnostics[0].code in ("too-large", "unsupported")
