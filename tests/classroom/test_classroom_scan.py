"""The trace of a scan, which must tell what the generated lexer does."""

import pytest
from classroom_samples import KEYWORDS, LEXERS, texts

import pylexgen
from pylexgen.classroom import explain_rules


def trace(rules, text, **options):
    return explain_rules(rules, **options).to_dict(text)["trace"]


@pytest.mark.parametrize("name", LEXERS)
def test_the_trace_agrees_with_the_generated_lexer(name):
    rules, pieces = LEXERS[name]
    module, explanation = pylexgen.compile(rules), explain_rules(rules)
    for text in texts(pieces, 80):
        lexer = module.Lexer(text.encode() if name == "bytes" else text)
        expected, error_at = [], None
        try:
            for token in lexer:
                expected.append((token.type, token.start, token.end))
        except module.LexError as error:
            error_at = error.offset
        found = explanation.to_dict(text)["trace"]
        assert [(m["token"], m["start"], m["end"]) for m in found["matches"] if m["token"]] == expected, text
        assert (None if found["ending"] == "end" else found["matches"][-1]["start"]) == error_at, text
        assert found["symbols"] == dict(lexer.symbols), text
        assert not found["notes"]


def test_backing_up_and_the_rules_beaten():
    keyword, _, name, _, number, *_ = trace(KEYWORDS, "if iffy 1..2")["matches"]
    assert (keyword["rule"], keyword["beaten"]) == (1, [{"rule": 2, "length": 2}])
    assert (name["rule"], name["beaten"], name["symbol"]) == (2, [{"rule": 1, "length": 2}], 0)
    assert (number["text"], len(number["states"]), number["last_accepting"], number["backed_up"]) == ("1", 3, 9, 1)


def test_the_trace_in_words():
    text = " ".join(str(explain_rules(KEYWORDS).trace("if 1.")).split())
    for expected in ["rule 1 IF; earlier than 2 ID", 'reads "1." and backs up 1', "At 1:5: No rule matches here"]:
        assert expected in text


def test_a_state_says_why_it_accepts_its_rule():
    assert '"if" 1 IF position 2 ends it; it is earlier than 2 ID' in " ".join(str(explain_rules(KEYWORDS)).split())


@pytest.mark.parametrize(
    "action", ["return A if yyextra else B", "{ yyless(0); return A }", "{ if (n++) BEGIN(0); }", "this is no code"]
)
def test_code_that_decides_is_owned_up_to(action):
    found = trace(f"%%\nb  return B;\na  {action}\n", "bab")
    assert [(m["token"], m["certain"]) for m in found["matches"]] == [("B", True), (None, False), ("B", True)]
    assert "From 1:2 on" in found["notes"][0]


def test_plain_c_actions_are_followed():
    rules = "%{\n#include <stdio.h>\n%}\n%x S\n%%\na { n++; BEGIN S; }\n<S>a { BEGIN(0); return X; }\n"
    assert [(m["condition"], m["token"]) for m in trace(rules, "aa")["matches"]] == [("INITIAL", None), ("S", "X")]


def test_a_filter_copies_what_no_rule_matches():
    found = trace("%%\na+ ;\n", "aab!")
    assert [(m["text"], m["rule"]) for m in found["matches"]] == [("aa", 1), ("b", None), ("!", None)]
    assert found["ending"] == "end"


@pytest.mark.parametrize(
    ("rules", "text", "ending"), [("%%\na*/b A\n", "b", "spins"), ("%%\na A\na*b B\n", "a" * 5000, "too-long")], ids=len
)
def test_a_trace_always_ends(rules, text, ending):
    assert trace(rules, text)["ending"] == ending


def test_a_part_keeps_the_numbers_of_its_rules():
    record = explain_rules(KEYWORDS, only=["REAL", 3, '".."']).to_dict("1..2")
    assert [rule["rule"] for rule in record["rules"]] == [3, 4, 5]
    assert [match["rule"] for match in record["trace"]["matches"]] == [3, 5, 3]


def test_one_condition():
    found = trace(KEYWORDS, "x*)y", condition="COMMENT")
    assert ([match["rule"] for match in found["matches"]], found["ending"]) == ([9, 8], "left")


@pytest.mark.parametrize("method", ["glushkov", "thompson", "brzozowski", "antimirov"])
@pytest.mark.parametrize("name", LEXERS)
def test_each_method_takes_a_lexer(name, method):
    rules, pieces = LEXERS[name]
    explanation = explain_rules(rules, method=method)
    assert method.title() in [step.title.removesuffix("'s automaton") for step in explanation.steps]
    for text in filter(None, [*pieces, *texts(pieces, 40)]):
        assert explanation.nfa.accepts(text) == explanation.minimal.accepts(text), text
