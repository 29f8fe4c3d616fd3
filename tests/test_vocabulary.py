"""Which names of a rule file's code are lex's, and which are its own."""

import pytest

import pylexgen
from pylexgen.diagnostics import Source
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec
from pylexgen.spec.vocabulary import RESERVED, VOCABULARY

UNRESERVED = sorted(VOCABULARY - RESERVED)


def read(rules):
    spec = read_spec(Source.of(rules, "rules.l"), Options())
    assert spec.code_errors == ()
    return spec


@pytest.mark.parametrize("word", UNRESERVED)
def test_a_word_is_seen_in_an_action_and_in_a_helper(word):
    assert read(f"%%\na  yylval = {word}\n").rules[0].action.words == {word, "yylval"}
    program = read(f"%%\n  def f(): return {word}\na  f()\n").program
    assert program.words == program.lent_words == {word}


@pytest.mark.parametrize("word", [*UNRESERVED, "ENGINE", "tokenize_arrays"])
@pytest.mark.parametrize(
    "rules",
    [
        "%{\nWORD = 7\n%}\n%%\na  yylval = WORD; return A\n",
        "%%\n  WORD = 6\na  WORD += 1; yylval = WORD; return A\n",
        "%%\na  WORD = 7; yylval = WORD; return A\n",
        "%%\na  yylval = WORD(); return A\n%%\ndef WORD(): return 7\n",
        "%{\nfrom own_words import *\n%}\n%%\na  yylval = WORD; return A\n",
    ],
)
def test_a_name_that_is_not_reserved_gives_way(word, rules, tmp_path, monkeypatch):
    (tmp_path / f"own_{word}.py").write_text(f"{word} = 7\n")
    monkeypatch.syspath_prepend(tmp_path)
    rules = rules.replace("WORD", word).replace("own_words", f"own_{word}")
    assert word not in read(rules).words
    assert [token.value for token in pylexgen.compile(rules).tokenize("a")] == [7]


@pytest.mark.parametrize("name", [*UNRESERVED, "ENGINE", "SKIP", "tokenize_arrays"])
@pytest.mark.parametrize("rules", ["%%\na  NAME\n", "%token NAME\n%%\na  yylval = NAME; return NAME\n"])
def test_a_token_of_such_a_name_stays_a_token(name, rules):
    assert [token.type for token in pylexgen.compile(rules.replace("NAME", name)).tokenize("a")] == [name]


def test_the_modules_own_names_can_be_read():
    assert read("%%\na  yylval = ENGINE, tokenize_arrays; return A\n").program.constants == ()


def test_an_actions_own_call_can_wait():
    spec = read("%%\na  x = 1;yyextend(input()); return A\n")
    code = spec.rules[0].action.code
    assert code.lines == ("x = 1", "(yield from yy_extend((yield from yy_input())))", 'return "A"')
    assert (code.waits, spec.program.words, spec.rules[0].action.effect) == (True, frozenset(), None)


@pytest.mark.parametrize("use", ["(lambda: yyextend(1))()", "[yyextend(1) for _ in 'a']", "f'{yyextend(1)}'"])
def test_other_calls_cannot_wait(use):
    spec = read(f"%%\na  {use}\n")
    assert (spec.rules[0].action.code.waits, spec.program.lent_words) == (False, {"yyextend"})


def test_code_knows_the_lines_that_it_came_from():
    spec = read("%{\n\nx = 1; y = 2\n/* a\n b */\nz = 3\n%}\n%%\na {\n  if x: return (\n A)\n  y = 4\n}\n")
    (block,), action = spec.program.prologue, spec.rules[0].action.code
    lines = {line: number for c in (block, action) for line, number in zip(c.lines, c.source_lines, strict=True)}
    del lines[""]
    assert lines == {"x = 1": 3, "y = 2": 3, "z = 3": 6, "if x:": 10, '    return "A"': 10, "y = 4": 12}


@pytest.mark.parametrize(
    ("helpers", "action", "reaches"),
    [
        ("def f(): yyless(1)", "f()", True),
        ("def f(): yyless(1)\n  def g(): f()", "g()", True),
        ("def f(): yyless(1)\n  def g(): g()", "g()", False),
        ("def f(): yyless(1)", "print(1)", False),
        ("def f(): yyless(1)\n  table = [f]", "table[0]()", True),
        ("def f(): yyless(1)\n  yyextra.f = f", "print(1)", True),
        ("def f(g=yyless): g(1)", "f()", True),
        ("def f(): return lambda: yyless(1)", "print(1)", True),
        ("def f(): yield yyless(1)", "print(1)", True),
        ("@print\n  def f(): yyless(1)", "print(1)", True),
        ("class C:\n    def f(self): yyless(1)", "print(1)", True),
        ("def f(): yyless(1)\n  names = locals()", "print(1)", True),
        ("kept = None\nb  kept = yyless", "kept(1)", True),
        ("kept = None\nb  [yyless(1) for _ in 'a']", "print(kept)", False),
    ],
)
def test_an_action_may_use_only_the_words_that_it_can_reach(helpers, action, reaches):
    spec = read(f"%%\n  {helpers}\na  {action}\n")
    assert spec.may_use(spec.rules[-1], "yyless") == reaches


@pytest.mark.parametrize("layout", ["%{{\n{}\n%}}\n%%\n.  {{ {} }}", "%%\n  {}\n.  {{ {} }}", "%%\n.  {{ {}; {} }}"])
def test_a_lambda_may_name_the_variable_that_it_is_assigned_to(layout):
    first = "from collections import defaultdict; c = defaultdict(lambda: len(c))"
    module = pylexgen.compile(layout.format(first, "yylval = c['x'], c[yytext]; return A"))
    assert [token.value for token in module.tokenize("ax")] == [(0, 1), (0, 0)]


@pytest.mark.parametrize("value", ["c + 1", "[c for c in c]", "sum(c for _ in 'ab')", "lambda x=c: x"])
def test_a_variable_cannot_get_its_first_value_from_itself(value):
    with pytest.raises(pylexgen.SpecError, match="nothing defines c"):
        pylexgen.compile(f"%%\n  c = {value}\n.  A")
