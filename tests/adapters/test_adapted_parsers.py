"""Each adapter with its real library: good input, a syntax error, a lexical error, positions and reuse."""

# ruff: noqa: F821  SLY's class bodies define names by magic
import subprocess
import sys
import types

import lark
import pygments
import pytest
import rply
import sly
from helpers import EXAMPLES
from ply import yacc
from pygments.formatters import HtmlFormatter
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

import pylexgen
from pylexgen.spec.model import ADAPTERS

RULES = r"""
%%
[0-9]+   { yylval = int(yytext); return NUM }
"+"      PLUS
[ \n]+   ;
"""
GOOD, BAD_SYNTAX, BAD_CHARACTER = "1 +\n 22", "1 +\n + 2", "1 +\n 2 $"


@pytest.fixture(params=["", "%s UNUSED\n"], ids=["batch loop", "row loop"])
def module(request):
    return pylexgen.compile(request.param + RULES, adapters=ADAPTERS)


class BadSyntax(Exception):
    pass


def check_errors(module, parse, place_of):
    with pytest.raises(BadSyntax) as raised:
        parse(BAD_SYNTAX)
    assert place_of(raised.value.args[0]) == (2, 5)
    with pytest.raises(module.LexError, match="2:4"):
        parse(BAD_CHARACTER)


def test_ply(module):
    def p_sum(p):
        "sum : NUM PLUS NUM"
        p[0] = p[1] + p[3], p.lineno(3), p.lexpos(3), p.linespan(0)

    def p_error(token):
        raise BadSyntax(token)

    grammar = types.SimpleNamespace(tokens=module.TOKENS, p_sum=p_sum, p_error=p_error, __file__=__file__)
    parser, lexer = yacc.yacc(module=grammar, debug=False, write_tables=False), module.PlyLexer()
    check_errors(module, lambda text: parser.parse(text, lexer=lexer), lambda token: (token.lineno, token.lexpos))
    assert parser.parse(GOOD, lexer=lexer, tracking=True) == (23, 2, 5, (1, 2))
    assert parser.parse("1+1", lexer=lexer, tracking=True) == (2, 1, 2, (1, 1))


def test_sly(module):
    class Parser(sly.Parser):
        tokens = module.SlyLexer.tokens

        @_("NUM PLUS NUM")
        def sum(self, p):
            return p[0] + p[2], p.lineno, p.index, p.end

        def error(self, token):
            raise BadSyntax(token)

    parser, lexer = Parser(), module.SlyLexer()
    check_errors(module, lambda text: parser.parse(lexer.tokenize(text)), lambda token: (token.lineno, token.index))
    assert parser.parse(lexer.tokenize(GOOD)) == (23, 1, 0, 7)
    assert parser.parse(lexer.tokenize("\n1+1")) == (2, 2, 1, 4)


def test_rply(module):
    generator = rply.ParserGenerator(module.TOKENS)

    @generator.production("sum : NUM PLUS NUM")
    def add(p):
        place = p[2].getsourcepos()
        return p[0].value + int(p[2].getstr()), place.idx, place.lineno, place.colno

    @generator.error
    def error(token):
        raise BadSyntax(token.getsourcepos())

    parser, lexer = generator.build(), module.RplyLexer()
    check_errors(module, lambda text: parser.parse(lexer.lex(text)), lambda place: (place.lineno, place.idx))
    assert parser.parse(lexer.lex(GOOD)) == (23, 5, 2, 2)
    assert parser.parse(lexer.lex("1+1")) == (2, 2, 1, 3)


GRAMMAR = "start: NUM (PLUS NUM)*\n%declare NUM PLUS"


@pytest.mark.parametrize("algorithm", ["lalr", "earley"])
def test_lark(module, algorithm):
    parser = lark.Lark(GRAMMAR, parser=algorithm, lexer=module.LarkLexer, propagate_positions=True)
    with pytest.raises(lark.UnexpectedToken) as syntax:
        parser.parse(BAD_SYNTAX)
    assert (syntax.value.line, syntax.value.column) == (2, 2)
    with pytest.raises(lark.UnexpectedCharacters) as lexical:
        parser.parse(BAD_CHARACTER)
    assert (lexical.value.line, lexical.value.column, lexical.value.char) == (2, 4, "$")
    for _ in range(2):
        tree = parser.parse(GOOD)
        last, meta = tree.children[-1], tree.meta
        assert (last, last.value, last.start_pos, last.end_pos) == ("22", 22, 5, 7)
        assert (last.line, last.column, last.end_line, last.end_column) == (2, 2, 2, 4)
        assert (meta.line, meta.column, meta.end_line, meta.end_column) == (1, 1, 2, 4)


def test_lark_resumes_after_errors_in_the_same_condition_and_variables():
    rules = '%x S\n%%\n    n = 0\n"<"  BEGIN(S)\n<S>a  { n += 1; yylval = n; return A }\n<S>b  B\n<S>\\n  ;\n'
    rules += '<S><<EOF>>  yyerror("open")\n'
    lexer = pylexgen.compile(rules, adapters=["lark"]).LarkLexer
    parser = lark.Lark("start: A+\n%declare A B", parser="lalr", lexer=lexer)
    errors = []
    tree = parser.parse("<a?\n??aba", on_error=lambda error: errors.append((error.line, error.column)) or True)
    assert [(token.value, token.line, token.column) for token in tree.children] == [(1, 1, 2), (2, 2, 3), (3, 2, 5)]
    assert errors == [(1, 3), (2, 1), (2, 2), (2, 4), (2, 6)]


def test_lark_literals_and_ignore():
    lexer = pylexgen.compile('%%\n[0-9]+  NUM\n[-+]  return yytext\n" "  WS\n', adapters=["lark"]).LarkLexer
    parser = lark.Lark('start: NUM "+" NUM\nWS: " "\n%ignore WS\n%declare NUM', parser="lalr", lexer=lexer)
    assert parser.parse("1 + 2").children == ["1", "2"]


def test_a_copy_of_larks_interactive_parser_scans_on_its_own(module):
    first = lark.Lark(GRAMMAR, parser="lalr", lexer=module.LarkLexer).parse_interactive("1+2+3")
    first.feed_token(next(first.lexer_thread.lex(first.parser_state)))
    second = first.copy()
    assert first.exhaust_lexer() == second.exhaust_lexer() == ["+", "2", "+", "3"]


@pytest.mark.skipif(not hasattr(lark, "TextSlice"), reason="Lark 1.2 has no slices")
def test_lark_slices(module):
    tree = lark.Lark(GRAMMAR, parser="lalr", lexer=module.LarkLexer).parse(lark.TextSlice("$$ 1+2 $$", 3, 6))
    assert [token.start_pos for token in tree.children] == [3, 4, 5]


def test_pygments_guesses_types_and_covers_all_the_text():
    lexer = pylexgen.load(EXAMPLES / "c/c.l", adapters=["pygments"]).PygmentsLexer()
    text = 'int x = 1; /* c */ "s"\n'
    expected = [(Keyword, "int"), (Name, "x"), (Operator, "="), (Number, "1"), (Punctuation, ";"), (Comment, "/* c */")]
    for _ in range(2):
        tokens = list(lexer.get_tokens_unprocessed(text))
        assert [token[1:] for token in tokens if token[1] is not Whitespace] == [*expected, (String, '"s"')]
        assert "".join(piece for _, _, piece in tokens) == text
        assert all(text.startswith(piece, offset) for offset, _, piece in tokens)
    assert '<span class="k">int</span>' in pygments.highlight(text, lexer, HtmlFormatter())


def test_pygments_types_can_be_set_by_the_file_and_by_the_caller():
    module = pylexgen.compile("%highlight Name.Builtin A B\nA a\nB b\n", adapters=["pygments"])
    lexer = module.PygmentsLexer(types={"B": Keyword.Type}, ensurenl=False)
    assert list(lexer.get_tokens("ab?")) == [(Name.Builtin, "a"), (Keyword.Type, "b"), (Error, "?")]


@pytest.mark.parametrize("text", ["a!a\n#a", "@a@", "a.a", "a(", "%%a"])
def test_pygments_never_raises_and_loses_nothing(text):
    rules = '%x S\n%%\na  A\n!  yyerror("no")\n#  1 / 0\n@  unput("aa")\n"."  return 0\n"("  BEGIN(S)\n'
    module = pylexgen.compile(rules + '%  yyless(0)\n<S><<EOF>>  yyerror("open")\n', adapters=["pygments"])
    assert "".join(piece for _, _, piece in module.PygmentsLexer().get_tokens_unprocessed(text)) == text


def test_a_parser_steers_through_an_adapter():
    lexer = pylexgen.compile("%x S\n%%\na  A\n<S>a  return yyextra\n", adapters=["ply"]).PlyLexer(extra="MINE")
    lexer.input("aa")
    assert lexer.token().type == "A"
    lexer.begin("S")
    assert (lexer.current_state(), lexer.token().type, lexer.token()) == ("S", "MINE", None)


def test_the_adapters_that_need_no_library_import_none(tmp_path):
    (tmp_path / "lexer.py").write_text(pylexgen.generate(RULES, adapters=["ply", "sly", "rply"]))
    done = subprocess.run(
        [sys.executable, "-I", "-S", tmp_path / "lexer.py"], input="1", text=True, capture_output=True
    )
    assert "NUM" in done.stdout
