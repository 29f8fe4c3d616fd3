"""What `check` says to write is tried against `re`, and what it says of a rule is tried on the automaton."""

import random
import re

import pytest
import random_re
from helpers import build_rules, words

from pylexgen.check import check
from pylexgen.diagnostics import Source
from pylexgen.spec.model import Options


def findings(rules, code, **options):
    return [finding for finding in check(Source.of(rules, "r.l"), Options(**options)) if finding.code == code]


def matcher(rules):
    built = build_rules(rules)

    def length(text, start=0):
        entry = built.dfa.entries[built.opening("INITIAL", text[start - 1 : start] if start else "")]
        return max((end - start for end, _ in built.dfa.acceptances(entry, text, start)), default=0)

    return length


def followed(advice, opener, pattern):
    """The rule file of someone who did as the advice says."""
    if advice.startswith("remove the ?"):
        return "T " + pattern.replace("*?", "*").replace("+?", "+")
    written = advice.rpartition(" as ")[2]
    return f"%option re\nT {written}" if "%option re" in advice else f"T {opener}{written}"


BODIES = [".", r"(.|\n)", "[^a]", r"([^\\\n]|(\\.))", "([^a]|aa)", r"(\\.|.)", "[ab]", "(b|ab)"]


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("repeat", ["*?", "+?"])
@pytest.mark.parametrize("closer", ["a", "ab", "aa", "aab"])
def test_the_advice_for_a_lazy_repeat_does_what_re_does(body, repeat, closer):
    pattern = f"x{body}{repeat}{closer}"
    (finding,) = findings(f"T {pattern}", "lazy-repeat")
    length = matcher(followed(finding.help, "x", pattern))
    for text in words("ab\\\n", 5):
        found = re.match(pattern, "x" + text)
        assert length("x" + text) == (found.end() if found else 0), (finding.help, text)
    if finding.example:
        in_re = re.match(pattern, finding.example)
        assert matcher(f"T {pattern}")(finding.example) == len(finding.example) > (in_re.end() if in_re else 0)


@pytest.mark.parametrize(
    ("pattern", "ending"),
    [
        (r"\".*?\"", r'as [^\n"]*\"'),
        (r"\"([^\\\n]|(\\.))*?\"", r'as ([^\n"\\]|(\\.))*\"'),
        (r'\"([^"]|\"\")*?\"', """as r'"([^"]|"")*?"'"""),
        (r'\"[^"]*?\"', "cannot run past its end anyway"),
        (r'"/*"(.|\n)*"*/"', r"as ([^*]|\*+[^*/])*\*+\/"),
        (r'"<!--".*?"--!>"', r'as r"<!--.*?--!>"'),
        (r"\bcat\b", r'add %option re, and write the pattern as r"\bcat\b"'),
        (r'"a b"+[[:digit:]]\z', r'as r"(?:a[ ]b)+[0-9]\Z"'),
        (r'"//".*(\n|<<EOF>>)', r'as r"//.*(\n|\Z)"'),
        (r"^'\"\b", '''as r"(?m:^)'\\"\\b"'''),
        (r"\b(a|b)/c", r'as r"(?:\b(a|b))(?=c)"'),
    ],
)
def test_the_pattern_that_is_offered(pattern, ending):
    (finding,) = [f for f in check(Source.of(f"T {pattern}", "r.l"), Options()) if f.severity == "warning"]
    assert finding.help.endswith(ending)


def test_a_definition_is_written_out_only_where_it_must_change():
    (finding,) = findings("D [0-9]\nend (;|$)\n%%\n{D}+{end}  A\n", "literal-anchor")
    assert finding.help.endswith('r"{D}+(?:(;|$))"')


def test_what_re_would_refuse_is_not_offered():
    (finding,) = findings(r"T \b(a+)b\1", "word-boundary")
    assert finding.help.endswith("in the notation of re")


def test_a_flex_file_is_not_told_what_only_python_files_can_do():
    rules = '%%\n\\"(\\\\.|.)*?\\"  { n++; return STR; }\n'
    assert "%option re" not in findings(rules, "lazy-repeat")[0].help
    assert findings(rules, "unmatched-input")[0].help.startswith("flex copies")
    assert findings("%option nodefault\n" + rules, "unmatched-input")[0].help.startswith("such input is an error")
    assert findings(rules, "unmatched-input", ignore_actions=True)[0].help.startswith("such input is an error")


@pytest.mark.parametrize(
    ("pattern", "notes"),
    [("^a", 1), ("a$", 1), ("^a$", 2), ("(?m)^a$", 0), (r"\Aa\Z", 0), (r"a(\n|$)", 0), (r"\^a\$", 0)],
)
def test_an_anchor_of_the_whole_input_is_noted(pattern, notes):
    assert len(findings(f'%option re\nT r"{pattern}"', "input-anchor")) == notes


@pytest.mark.parametrize("text", ["*", "++", "*?", "{1}"])
def test_the_advice_for_a_repeat_of_nothing_matches_its_text(text):
    (finding,) = findings(f'%option re\nT r"{text}"', "syntax")
    assert matcher(f'%option re\nT r"{finding.help.split()[1]}"')(text * 2) == len(text)


@pytest.mark.parametrize("pattern", ["[a-Z]", 'r"[a-Z]"', "[z-a]"])
def test_the_advice_for_a_backwards_range_draws_no_warning(pattern):
    (finding,) = findings(f"%option re\nT {pattern}", "syntax")
    mended = re.search(r"\w-\w", finding.help)[0]
    assert findings(f"T [{mended}]", "odd-range") == []


def test_the_advice_for_a_dollar_holds_at_the_end():
    (finding,) = findings("T a$", "needs-newline")
    length = matcher("T a" + re.search(r"write (\S+)", finding.help)[1])
    assert [length(text) for text in ("a", "a\n", "ab")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("rule", "is_noted"),
    [
        ('"!>"  REJECT', False),
        ("ab  yyless(1)", False),
        ("a+b  yyless(yyleng - 1)", False),
        ("a+  unput('b')", False),
        ("a+  helper()", True),
        ("a+  print(1)", False),
        ("a+  REJECT", True),
        ("a+  yyless(1)", True),
        ("a+  unput(yytext[1:])", True),
        ("a  yyextend('b'); yyless(1)", True),
        ("a/b*c  A", True),
        ('r"a(?=b*c)"  A', True),
        ('r"a(?=bc)"  A', False),
    ],
)
def test_only_a_rule_that_can_rescan_much_is_superlinear(rule, is_noted):
    assert bool(findings(f"%option re\n%%\n  def helper(): yyless(1)\n{rule}\n", "superlinear-rule")) == is_noted


@pytest.mark.parametrize("first_match", [False, True])
def test_findings_about_patterns_of_re_agree_with_re(first_match):
    rng, judged = random.Random(11), set()
    for _ in range(60):
        patterns = [random_re.pattern(rng, 2) for _ in range(3)]
        found = check(Source.of(random_re.rule_file(patterns, first_match), "r.l"), Options())
        if any(finding.severity == "error" for finding in found):
            continue
        rules = build_rules(random_re.rule_file(patterns, first_match)).spec.rules
        hidden = {f.line for f in found if f.code == "shadowed-rule"}
        for text in (random_re.text(rng, 5) for _ in range(100)):
            for start in range(len(text)):
                won = random_re.winner(patterns, text, start, first_match)
                assert not won or rules[won[0]].span.line not in hidden, (patterns, text)
                assert won or "unmatched-input" in {finding.code for finding in found}, (patterns, text)
        for finding in found:
            if finding.code == "unmatched-input" and not re.search(r'" (after|within)', finding.message):
                assert not random_re.winner(patterns, finding.example, 0, first_match), patterns
        judged |= {finding.code for finding in found}
    assert {"shadowed-rule", "unmatched-input"} <= judged


def test_first_match_names_the_shorter_rule_that_hides_another():
    (finding,) = findings('%option first-match\nA "="\nB "=="\n', "shadowed-rule")
    assert (finding.example, finding.related[0][0].line, "however short" in finding.help) == ("==", 2, True)


def test_input_that_fails_only_before_some_character_is_found():
    (finding,) = findings("A a(?!b)\nB [^a]\n", "unmatched-input")
    assert finding.example == "ab"


def test_generate_names_the_rule_that_makes_a_lexer_large(cli, tmp_path):
    (tmp_path / "big.l").write_text("NUM [0-9]+\nTAIL [ab]*a[ab]{12}\nC c+\n")
    done = cli("generate", "big.l")
    assert done.returncode == 0
    assert re.match(r"big.l:2:6: note: this lexer has 8,19\d states.* TAIL needs the most", done.stderr)
