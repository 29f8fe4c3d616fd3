"""A program written against the adapters of version 0.1.0 keeps working. Every test here passes on that version."""

import io

import lark
import pytest
from pygments import token as styles

import pylexgen

RULES = r"""%x RAW
%highlight Operator.Word PLUS
%%
[0-9]+      { yylval = int(yytext); return NUM }
"+"         PLUS
"#".*       ;
[ \n]+      ;
<RAW>[^;]+  { yylval = yyextra; return TEXT }
<*>;        SEMI
"""


@pytest.fixture(scope="module")
def module():
    return pylexgen.compile(RULES, adapters=["ply", "sly", "rply", "lark", "pygments"])


def through_ply(adapter, source):
    adapter.input(source)
    return iter(adapter)


SCANS = {
    "PlyLexer": through_ply,
    "SlyLexer": lambda adapter, source: adapter.tokenize(source),
    "RplyLexer": lambda adapter, source: adapter.lex(source),
}


@pytest.mark.parametrize("name", SCANS)
def test_an_adapter_takes_the_lexers_arguments_and_steers(module, name):
    adapter = getattr(module, name)(start="RAW", extra="mine", filename="in.txt", errors="raise")
    tokens = SCANS[name](adapter, "1 2;3;4;$")
    assert [next(tokens).value, next(tokens).text, adapter.current_state()] == ["mine", ";", "RAW"]
    adapter.push_state("INITIAL")
    assert [next(tokens).value, next(tokens).column] == [3, 6]
    adapter.pop_state()
    adapter.lexer.extra = "other"
    assert [next(tokens).value, next(tokens).text] == ["other", ";"]
    adapter.begin("INITIAL")
    assert isinstance(adapter.lexer, module.Lexer)
    with pytest.raises(module.LexError, match=r"in\.txt:1:9"):
        next(tokens)


@pytest.mark.parametrize("name", SCANS)
def test_an_adapter_takes_any_source_and_a_scan_of_ones_own(module, name):
    class Mine(getattr(module, name)):
        def new_lexer(self, source):
            return module.Lexer(source, errors="token")

    adapter = Mine()
    for source in "1$", io.StringIO("1$"), ["1", "$"], b"1$":
        assert [token.value for token in SCANS[name](adapter, source)] == [1, "$"]


def test_ply(module):
    lexer = module.PlyLexer()
    assert (lexer.token(), lexer.lineno, lexer.lexpos) == (None, 1, 0)
    for _ in range(2):
        lexer.input("+\n 12")
        assert (lexer.lexdata, lexer.token().lineno) == ("+\n 12", 1)
        token = lexer.token()
        assert (token.type, token.value, token.text, token.column) == ("NUM", 12, "12", 2)
        assert (token.lineno, token.lexpos, token.endlexpos, lexer.lineno, lexer.lexpos) == (2, 3, 5, 2, 5)
        assert (repr(token), lexer.token()) == ("LexToken(NUM,12,2,3)", None)
    token.type, token.value, token.lineno, token.lexpos, token.lexer, token.mine = range(6)
    assert (token.type, token.value, token.lineno, token.lexpos, token.lexer, token.mine) == tuple(range(6))


def test_sly(module):
    assert module.SlyLexer.tokens == {"NUM", "PLUS", "TEXT", "SEMI"}
    (token,) = module.SlyLexer().tokenize("\n 12")
    assert repr(token) == "Token(type='NUM', value=12, lineno=2, index=2, end=4)"
    assert (token.text, token.column) == ("12", 2)
    token.type, token.value, token.lineno, token.index, token.end, token.mine = range(6)
    assert (token.type, token.value, token.lineno, token.index, token.end, token.mine) == tuple(range(6))


def test_rply(module):
    (token,) = module.RplyLexer().lex("\n 12")
    assert (token.name, token.gettokentype(), token.getstr(), token.value) == ("NUM", "NUM", "12", 12)
    assert repr(token) == "Token('NUM', '12')"
    for place in token.getsourcepos(), token.source_pos:
        assert (place.idx, place.lineno, place.colno) == (2, 2, 2)


@pytest.mark.parametrize("algorithm", ["lalr", "earley"])
def test_lark(module, algorithm):
    class Mine(module.LarkLexer):
        def new_lexer(self, source):
            return module.Lexer(source, start="RAW", extra="mine")

    parser = lark.Lark("start: NUM PLUS NUM | TEXT\n%declare NUM PLUS TEXT", parser=algorithm, lexer=module.LarkLexer)
    token = parser.parse("1 +\n 22").children[-1]
    assert (token, token.type, token.value, token.start_pos, token.end_pos) == ("22", "NUM", 22, 5, 7)
    assert (token.line, token.column, token.end_line, token.end_column) == (2, 2, 2, 4)
    with pytest.raises(lark.UnexpectedCharacters) as raised:
        parser.parse("1 $")
    assert isinstance(raised.value.__cause__, module.LexError)
    tree = lark.Lark("start: TEXT\n%declare TEXT", parser=algorithm, lexer=Mine).parse("1 + 2")
    assert tree.children[0].value == "mine"


def test_pygments(module):
    def shown(text, **options):
        return [pair for pair in module.PygmentsLexer(ensurenl=False, **options).get_tokens(text) if pair[1] != " "]

    guessed = [styles.Number, styles.Operator.Word, styles.Error, styles.Comment]
    assert shown("1 +$ # c") == list(zip(guessed, ["1", "+", "$", "# c"], strict=True))
    chosen = {"NUM": "Literal.Number.Hex", "PLUS": styles.Name, None: styles.String}
    assert shown("1 + # c", types=chosen) == [(styles.Number.Hex, "1"), (styles.Name, "+"), (styles.String, "# c")]
    assert [text for _, text in shown("1 2;", start="RAW", extra=1)] == ["1 2", ";"]
