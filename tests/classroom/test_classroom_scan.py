"""The trace of a scan, which must tell what the generated lexer does."""

import random

import pytest
import random_re
from classroom_samples import KEYWORDS, LEXERS, texts

import pylexgen
from pylexgen.classroom import explain_rules


def trace(rules, text, **options):
    return explain_rules(rules, **options).to_dict(text)["trace"]


@pytest.mark.parametrize("errors", ["raise", "token"])
@pytest.mark.parametrize("name", LEXERS)
def test_the_trace_agrees_with_the_generated_lexer(name, errors):
    rules, pieces = LEXERS[name]
    module, explanation = pylexgen.compile(rules), explain_rules(rules, errors=errors)
    for text in texts(pieces, 80):
        lexer = module.Lexer(text.encode() if name == "bytes" else text, errors=errors)
        expected, error_at = [], None
        try:
            for token in lexer:
                expected.append((token.type, token.start, token.end))
        except module.LexError as error:
            error_at = error.offset
        found = explanation._trace_record(text)
        assert [(m["token"], m["start"], m["end"]) for m in found["matches"] if m["token"]] == expected, text
        assert (None if found["ending"] == "end" else found["matches"][-1]["start"]) == error_at, text
        assert found["symbols"] == dict(lexer.symbols), text
        assert not found["notes"]


@pytest.mark.parametrize("first_match", [False, True])
def test_the_trace_agrees_with_re(first_match):
    generator = random.Random(1)
    for count in range(60):
        patterns = [random_re.pattern(generator) for _ in range(3)]
        explanation = explain_rules(random_re.rule_file(patterns, first_match), errors="token")
        for text in [random_re.text(generator) for _ in range(6)]:
            for match in explanation._trace_record(text)["matches"]:
                found = random_re.winner(patterns, text, match["start"], first_match)
                expected = (f"R{found[0]}", found[1].end()) if found else ("ERROR", match["start"] + 1)
                assert (match["token"], match["end"]) == expected, (patterns, text)
        assert count % 6 or all(step.blocks for step in [*explanation.steps, explanation.trace(text)])


def test_order_and_guards_are_shown():
    explanation = explain_rules('%option re\n%%\nr"a.*?b"  LAZY\n[0-9](?!x)  DIGIT\n')
    text = " ".join(str(explanation).split())
    for expected in ["a₁ b₃, then [^\\n]₂", "[0-9]₄ accept if (?!x)", "DIGIT before [^x] or the end", "Left out of"]:
        assert expected in text
    record = explanation.to_dict()
    assert [way["to"] for way in record["links"][1]["ways"]] == [3, 2]
    assert list(record["guards"].values()) == [[{"rule": 2, "before": "[^x] or the end"}]]


@pytest.mark.parametrize("method", ["thompson", "brzozowski", "antimirov"])
def test_other_methods_say_what_they_leave_out(method):
    explanation = explain_rules("%option first-match\nA a(?!b)\nB ab?\n", method=method)
    assert f"Left out of {method.title()}'s automaton: assertions and first match" in " ".join(str(explanation).split())


def test_the_trace_goes_on_past_a_fault(run):
    output = " ".join(
        run("explain", "rules.l", "--input", "x?1", "--errors", "token", "--step", "trace").output.split()
    )
    assert '"?" 1 ERROR no rule begins so' in output and "INT" in output and "1 unmatched character" in output
    assert trace("%%\na+ ;\n", "b", errors="token")["matches"][0]["token"] == "ERROR"


def test_an_empty_input():
    assert "The whole input is scanned." in str(explain_rules(KEYWORDS).trace(""))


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
    is_refined = name in ("assertions", "re", "first match")
    assert bool(explanation.to_dict()["notes"]) == is_refined
    for text in filter(None, [*pieces, *texts(pieces, 40)]):
        assert explanation.nfa.accepts(text) == explanation.minimal.accepts(text) or is_refined, text
