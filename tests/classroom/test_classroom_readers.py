"""The readers of expressions and of automaton files."""

import random

import pytest

from pylexgen.classroom import explain, read_automaton, to_regex
from pylexgen.diagnostics import SpecError
from pylexgen.regex.characters import Dialect
from pylexgen.regex.charset import CharSet
from pylexgen.regex.expression import read_expression

AUTOMATON = "# a comment\ninitial 1, 2\nfinal {3,4}  # another\n1 a,b 2\n2 ε {3,4}\n2 # 1\n1 \\$ 1\n"


@pytest.mark.parametrize(
    "spelling",
    [
        "(a+λ)b^*+∅",
        "(a + eps)b^{*}+\\emptyset",
        "(a+\\varepsilon)b*+∅",
        "(a+ε)·b*+∅",
        " ( a + $ ) b * + {} ",
        "(a|ϵ).b∗∪∅",
        "(\\x61+ε)\u00a0\\u{62}*+∅",
    ],
)
def test_spellings(spelling):
    assert explain(spelling, textbook=True).to_dict()["subexpressions"][-1]["expression"] == "(a₁+ε)b₂*+∅"


def test_one_or_more():
    assert explain("b^+", textbook=True).to_dict()["words"][:2] == ["b", "bb"]


@pytest.mark.parametrize("word", ["eps", "steps", "λ", "lambda", "0eps1", "aᵢ"])
def test_a_word_that_looks_like_a_sign_reads_back(word):
    expression = to_regex(explain(f'"{word}"').minimal).expression
    assert explain(expression, textbook=True).to_dict()["words"] == [word]


def test_textbook_letters_follow_the_dialect():
    assert read_expression("a", textbook=True, dialect=Dialect(caseless=True)).chars == CharSet.of("aA")
    assert read_expression("é", textbook=True, dialect=Dialect(bytes=True)).positions == 2


@pytest.mark.parametrize(
    ("text", "textbook", "column", "message"),
    [
        ("", True, 1, "is empty"),
        ("a+", True, 2, "needs an expression after it"),
        ("(+a)", True, 2, "needs an expression before it"),
        ("a()", True, 2, "parentheses are empty"),
        ("a(b", True, 2, "never closed"),
        ("ab)", True, 3, "closes nothing"),
        ("a[bc]", True, 2, "not part of the textbook notation"),
        ("a₁b₂", True, 2, "is a subscript"),
        ("a²", True, 2, "not part of the textbook notation"),
        ("a^2", True, 2, "not part of the textbook notation"),
        ("a\\d", True, 2, "not an escape"),
        ("\\u{110000}", True, 1, "past the last character"),
        ("(" * 20_000, True, 201, "nests more than 200"),
        ("^a", False, 1, "only in a rule file"),
        ("a$", False, 2, "only in a rule file"),
        ("a/b", False, 2, "only in a rule file"),
        ("a b", False, 2, "a blank ends a pattern"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults_in_expressions(text, textbook, column, message):
    with pytest.raises(SpecError, match=message) as caught:
        read_expression(text, textbook=textbook)
    assert caught.value.diagnostics[0].column == column


def test_an_automaton_file():
    automaton = read_automaton(AUTOMATON)
    assert (automaton.initial, automaton.final) == (("1", "2"), {"{3,4}"})
    expected = [("1", "a", "2"), ("1", "b", "2"), ("1", "\\$", "1"), ("2", "ε", "{3,4}"), ("2", "#", "1")]
    assert automaton.transitions() == expected


@pytest.mark.parametrize(
    ("text", "places", "message"),
    [
        ("", [(1, 1)], "no initial state"),
        ("initial 1\n1 a\n1 a 2 3", [(2, 1), (3, 1)], "not a transition"),
        ("inital 1", [(1, 1)], "did you mean initial"),
        ("initial 1\naccept 1 2", [(2, 1)], "write final"),
        ("initial 1\n1 ab 2", [(2, 3)], "not one letter"),
        ("initial 1\n1 a 2,3", [(2, 5)], "not one state"),
    ],
)
def test_faults_in_automata(text, places, message):
    with pytest.raises(SpecError, match=message) as caught:
        read_automaton(text)
    assert [(found.line, found.column) for found in caught.value.diagnostics] == places


def mutations(original, count):
    generator = random.Random(1)
    pieces = [*"()+*·ε∅$\\{},#ab1 \n\t\0é😀\ud800“", "\\u{", "\\x", "initial", "final", ""]
    for _ in range(count):
        text = original
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(text) + 1)
            text = text[:at] + generator.choice(pieces) + text[at + generator.randrange(3) :]
        yield text


@pytest.mark.parametrize(
    ("original", "use"),
    [
        ("(ab+b)*·(b\\+b+ε)+∅", lambda text: explain(text, textbook=True).steps),
        (AUTOMATON, lambda text: explain(to_regex(read_automaton(text)).expression, textbook=True)),
    ],
    ids=["expression", "automaton"],
)
def test_mutations_succeed_or_give_a_located_error(original, use):
    refused = 0
    for text in mutations(original, 400):
        try:
            use(text)
        except SpecError as error:
            refused += 1
            assert all(found.span.source.text == text for found in error.diagnostics), "an earlier step's fault"
            assert ": error: " in str(error)
    assert 0 < refused < 400
