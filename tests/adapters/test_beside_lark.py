"""Each script runs on Lark's own lexer and on ours, and must see the same."""

import copy
import io
import pickle
import re

import lark
import pytest

import pylexgen

RULES = r"""
%skip COMMENT
%%
[0-9]+      NUM
0x[0-9a-f]+ { yylval = int(yytext, 16); return NUM }
"+"         return yytext
'[^']*'     TEXT
#.*         COMMENT
"!"         yyerror("no shouting")
[ \n]+      ;
"""
SUM = 'start: (NUM | TEXT) ("+" (NUM | TEXT))*\n'
DECLARED = SUM + "%declare NUM TEXT"
DEFINED = SUM + "NUM: /[0-9]+/\nTEXT: /'[^']*'/\nCOMMENT: /#.*/\nSKIP: /[ \\n]+/\n%ignore COMMENT\n%ignore SKIP"


@pytest.fixture(scope="module")
def lexer():
    return pylexgen.compile(RULES, adapters=["lark"]).LarkLexer


@pytest.fixture
def same(lexer):
    def check(script):
        expected = script(lambda **options: lark.Lark(DEFINED, parser="lalr", lexer="basic", **options))
        assert expected
        assert script(lambda **options: lexer.parser(DECLARED, **options)) == expected

    return check


def seen(tokens):
    return [(str(t), *(getattr(t, name) for name in lark.Token.__slots__)) for t in tokens]


TEXT = "1 + # one\n'a\nb' + 22"


def test_tokens_and_lex(same):
    same(lambda make: [seen(make().parse(TEXT).children), seen(make().lex(TEXT)), seen(make().lex(TEXT, True))])


def test_callbacks_run_also_for_what_is_dropped(same):
    def script(make):
        comments = []
        callbacks = {"COMMENT": comments.append, "NUM": lambda token: token.update(value=token + "0")}
        with pytest.raises(lark.exceptions.LexError, match="Callbacks must return a token"):
            make(lexer_callbacks={"NUM": int}).parse("1")
        return seen(make(lexer_callbacks=callbacks).parse(TEXT).children), seen(comments)

    same(script)


def test_an_inline_transformer_sees_declared_types(same):
    class Sum(lark.Transformer):
        NUM, start = int, staticmethod(sum)

    same(lambda make: make(transformer=Sum()).parse("1 + 22"))


def test_errors_and_going_on(same):
    def script(make):
        def on_error(error):
            log.append((error.char, error.pos_in_stream, error.line, error.column, error.allowed, error.token_history))
            if error.char == "@":
                error.interactive_parser.lexer_thread.state.line_ctr.feed("@x\ny")
            return True

        log = []
        return seen(make().parse("$1 +\n @x\ny 2 $", on_error=on_error).children), log

    same(script)


def test_the_line_counter_steers_between_tokens(same):
    def script(make):
        parser, log = make().parse_interactive("1+2+\n3"), []
        for token in parser.iter_parse():
            log += seen([token])
            if token == "2":
                parser.lexer_thread.state.line_ctr.line = 40
        return log

    same(script)


def test_a_copy_keeps_the_text_and_the_value(lexer):
    (token,) = lexer.parser(DECLARED).parse(" 0xff").children
    assert (token, token.value, token.end_pos) == ("0xff", 255, 5)
    twins = [copy.copy(token), copy.deepcopy(token), pickle.loads(pickle.dumps(token)), token.update(type="NUM")]
    assert seen([*twins, *map(copy.copy, twins)]) == seen([token]) * 8


def test_yyerrors_message_is_kept(lexer):
    with pytest.raises(lark.UnexpectedCharacters, match="no shouting, at line 2 col 2"):
        lexer.parser(DECLARED).parse("1\n !")


def test_an_error_that_points_back_is_passed_once():
    rules = '%x S\n%%\n    at = None\na  A\n"<"  { at = yyplace; BEGIN(S) }\n<S>.  ;\n'
    lexer = pylexgen.compile(rules + '<S><<EOF>>  yyerror("open", at=at)\n', adapters=["lark"]).LarkLexer
    columns = []
    tree = lexer.parser("start: A\n%declare A").parse("a<bc", on_error=lambda e: columns.append(e.column) or True)
    assert (tree.children, columns) == (["a"], [2])


@pytest.mark.parametrize("source", [io.StringIO, str.encode, list, lambda text: io.BytesIO(text.encode())])
def test_any_source(lexer, source):
    tree = lark.Lark(DECLARED, parser="lalr", lexer=lexer).parse(source("'é' $+ 2"), on_error=lambda error: True)
    assert [(token, token.start_pos) for token in tree.children] == [("'é'", 0), ("2", 7)]


def test_regex_flags_are_refused(lexer):
    with pytest.raises(ValueError, match="caseless"):
        lexer.parser(DECLARED, g_regex_flags=re.IGNORECASE)
