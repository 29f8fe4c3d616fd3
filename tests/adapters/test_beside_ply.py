"""Each script runs on PLY's own lexer and on ours, and must see the same."""

import copy
import io
import pickle
import random
import types

import pytest
from helpers import both_loops
from ply import lex, yacc

import pylexgen

NUMBERS = r"""
[0-9]+   { yylval = int(yytext); return NUM }
"+"      PLUS
'[^']*'  TEXT
"!"      yyerror("no shouting")
[ \n]+   ;
"""
STATES = "%x raw\n%%" + NUMBERS + "<raw>[^;\\n]+  TEXT\n"


class Rules:
    tokens = "NUM", "PLUS", "TEXT"
    states = (("raw", "exclusive"),)
    t_PLUS = r"\+"
    t_raw_TEXT = r"[^;\n]+"

    def t_NUM(self, t):
        "[0-9]+"
        t.value = int(t.value)
        return t

    def t_TEXT(self, t):
        "'[^']*'"
        t.lexer.lineno += t.value.count("\n")
        return t

    def t_shout(self, t):
        "!"
        raise lex.LexError("no shouting", "")

    def t_blank(self, t):
        r"[ \n]+"
        t.lexer.lineno += t.value.count("\n")


def theirs(**hooks):
    rules = Rules()
    vars(rules).update(hooks)
    return lex.lex(object=rules, errorlog=lex.NullLogger())


@pytest.fixture(scope="module")
def modules():
    return [module for rules in (STATES, "%%" + NUMBERS) for module in both_loops(rules, adapters=("ply",))]


@pytest.fixture
def same(modules):
    def check(script, states=False, **hooks):
        expected = script(theirs(**hooks))
        assert expected
        for module in modules[: 1 if states else None]:
            assigned = module.PlyLexer()
            vars(assigned).update(hooks)
            methods = {name: staticmethod(hook) for name, hook in hooks.items()}
            assert script(assigned) == script(type("Mine", (module.PlyLexer,), methods)()) == expected
        return expected

    return check


def seen(token):
    return token and (token.type, token.value, token.lineno, token.lexpos)


def scan(lexer, text=None):
    if text is not None:
        lexer.input(text)
    return list(map(seen, lexer))


def test_the_lexer_knows_where_it_is(same):
    def script(lexer):
        before = lexer.lineno, lexer.lexpos, lexer.lexlen, lexer.lexdata, lexer.lexstate, lexer.lexstatestack
        lexer.input("1\n'a\nb' 2\n\n")
        return before, [(seen(t), lexer.lineno, lexer.lexpos, lexer.lexlen) for t in lexer], lexer.lineno

    same(script)


def test_lineno_can_be_assigned_before_and_during_a_scan(same):
    def script(lexer):
        lexer.lineno = 10
        lexer.input("unread")
        lexer.input("1\n2 3\n4")
        first = seen(next(lexer)), seen(lexer.next())
        lexer.lineno += 100
        rest = scan(lexer)
        lexer.lineno = 1
        return first, rest, scan(lexer, "5")

    same(script)


@pytest.mark.parametrize("order", [("lineno", "lexpos"), ("lexpos", "lineno")])
def test_a_saved_place_is_put_back_in_either_order(same, order):
    def script(lexer):
        choose, places, log = random.Random(1), [], []
        lexer.lineno = 7
        lexer.input("1 +\n'a\n\nb' 22\n\n" * 40)
        for _ in range(400):
            places.append({name: getattr(lexer, name) for name in order})
            log.append(seen(lexer.token()))
            if not log[-1] or choose.random() < 0.1:
                for name, value in choose.choice(places).items():
                    setattr(lexer, name, value)
        return log

    same(script)


def test_skip_also_past_the_end(same):
    def script(lexer):
        lexer.input("1 234 5 6")
        get = lexer.token
        return [(seen(get()), lexer.skip(n)) for n in (2, -1, 0, 50, 0)]

    same(script)


def test_a_parser_sees_a_new_input_and_new_data(same):
    def script(lexer):
        get = lexer.token
        lexer.input("1 2")
        first = seen(get())
        lexer.input("3\n4 5")
        second = seen(get()), seen(get())
        lexer.lexdata = lexer.lexdata[: lexer.lexpos] + " 77" + lexer.lexdata[lexer.lexpos :]
        lexer.lexlen = len(lexer.lexdata)
        return first, second, scan(lexer)

    same(script)


def test_states_work_before_the_input(same):
    def script(lexer):
        lexer.push_state("raw")
        log = [lexer.current_state(), lexer.lexstate, copy.copy(lexer.lexstatestack), scan(lexer, "1 2")]
        lexer.pop_state()
        log.append(scan(lexer, "1 2"))
        lexer.lexstatestack = ["INITIAL", "raw"]
        lexer.pop_state()
        with pytest.raises(ValueError):
            lexer.begin("nowhere")
        return log, lexer.lexstatestack, scan(lexer, "1 2")

    same(script, states=True)


@pytest.mark.parametrize("clone", [lambda lexer: lexer.clone(), copy.copy, copy.deepcopy])
def test_a_clone_goes_on_alone(same, clone):
    def script(lexer):
        lexer.mine = "kept"
        fresh = clone(lexer)
        lexer.input("1\n2 3")
        lexer.token()
        twin = clone(lexer)
        token = twin.token()
        return scan(lexer), seen(token), token.lexer is twin, scan(twin), twin.mine, scan(fresh, "9")

    same(script)


def skip_one(t):
    t.lexer.log.append((seen(t), t.lexer.lexpos, t.lexer.lineno))
    t.lexer.skip(1)


def give_it(t):
    t.type, t.value = "TEXT", t.value[0]
    t.lexer.lexpos += 1
    return t


def attempts(text):
    def script(lexer):
        lexer.log = []
        lexer.input(text)
        for _ in range(8):
            try:
                lexer.log.append(seen(lexer.token()))
            except lex.LexError as error:
                lexer.log.append("no shouting" in str(error) or error.text)
        return lexer.log

    return script


@pytest.mark.parametrize("hooks", [{}, {"t_error": skip_one}, {"t_ANY_error": give_it}, {"t_error": lambda t: None}])
@pytest.mark.parametrize("text", ["1 $$\n 2 $", "$", "1 ! 2 $ 3"])
def test_faults(same, hooks, text):
    same(attempts(text), **hooks)


def test_a_state_has_its_own_handler(same):
    def script(lexer):
        lexer.begin("raw")
        return attempts("a;b")(lexer)

    same(script, states=True, t_error=skip_one, t_raw_error=give_it)


def test_a_caller_skips_a_fault(same):
    def script(lexer):
        lexer.input("$1")
        with pytest.raises(lex.LexError):
            lexer.token()
        lexer.skip(1)
        return scan(lexer)

    same(script)


def test_token_can_be_wrapped(same):
    def script(lexer):
        lexer.input("1 2 3")
        inner = lexer.token
        lexer.token = lambda: inner() and inner()
        return scan(lexer, "4 5 6 7")

    same(script)


def test_a_subclass_can_filter_and_other_errors_pass():
    class Even(pylexgen.compile("%%\n[0-9]  { yylval = 6 // int(yytext); return N }\n", adapters=["ply"]).PlyLexer):
        def token(self):
            return super().token() and super().token()

    assert [value for _, value, *_ in scan(Even(), "1236")] == [3, 1]
    for lexer in Even(), Even.__base__():
        with pytest.raises(ZeroDivisionError):
            scan(lexer, "10")


def test_t_eof_brings_more(same):
    def t_eof(t):
        if t.lexer.more:
            t.lexer.input(t.lexer.more.pop())
            return t.lexer.token()
        return None

    def script(lexer):
        lexer.more = ["3", " 2"]
        return scan(lexer, "1")

    assert len(same(script, t_eof=t_eof)) == 3


def test_a_token_takes_any_attribute_and_keeps_it(same):
    names = "lineno", "lexpos", "column", "line", "start", "end", "filename", "text", "mine"

    def script(lexer):
        lexer.input("1 1 + 2 + 3")
        token, other = lexer.token(), lexer.token()
        for number, name in enumerate(names):
            setattr(token, name, str(number))
        twin = copy.copy(token)
        kept = [getattr(twin, name) for name in names]
        return kept, twin == token, twin.lexer is lexer, isinstance(token, lex.LexToken), repr(other), scan(lexer)

    same(script)


def test_p_error_at_the_end_sees_the_last_line(same):
    def script(lexer):
        def p_sum(p):
            "sum : NUM PLUS NUM"

        def p_error(token):
            log.append((token, lexer.lineno))

        log, grammar = [], types.SimpleNamespace(tokens=("NUM", "PLUS"), p_sum=p_sum, p_error=p_error)
        grammar.__file__ = __file__
        yacc.yacc(module=grammar, debug=False, write_tables=False).parse("1 +\n\n\n", lexer=lexer)
        return log

    assert same(script) == [(None, 4)]


def test_tokens_and_errors_pickle(modules):
    lexer = modules[0].PlyLexer()
    lexer.input("\n 12 $")
    token = lexer.token()
    token.lineno, token.mine = 9, [1]
    with pytest.raises(modules[0].LexError) as raised:
        lexer.token()
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        twin, error = pickle.loads(pickle.dumps((token, raised.value), protocol))
        assert (seen(twin), twin.line, twin.endlexpos, twin.mine) == (("NUM", 12, 9, 2), 2, 4, [1])
        assert (type(error), str(error)) == (modules[0].LexError, str(raised.value))


def test_what_cannot_work_says_why(modules):
    lexer = modules[0].PlyLexer()
    lexer.input(io.StringIO("1 $"))
    for attempt, kind, words in [
        (lambda: lexer.lexmatch, AttributeError, "yygroup"),
        (lambda: setattr(lexer, "lexignore", " "), AttributeError, "use a rule"),
        (lambda: lexer.lexstatestack.append("raw"), TypeError, "push_state"),
        (lambda: type("Mine", (type(lexer),), {"t_NUM": "x"}), TypeError, "Mine.t_NUM would have no effect"),
        (lambda: lexer.skip(1), ValueError, "needs the whole text"),
        (lexer.clone, ValueError, "needs the whole text"),
        (lambda: list(lexer), ValueError, "unexpected character"),
        (lexer.token, ValueError, "unexpected character"),
    ]:
        with pytest.raises(kind, match=words):
            attempt()
    lexer = pylexgen.compile("%%\na  yyextra.skip(1)\n", adapters=["ply"]).PlyLexer()
    lexer.input("aa")
    lexer.lexer.extra = lexer
    with pytest.raises(ValueError, match="yyextend"):
        lexer.token()


def test_an_assigned_line_and_yysetline_work_together():
    lexer = pylexgen.compile('%%\n"#"  { yysetline(50); return H }\na  A\n\\n  ;\n', adapters=["ply"]).PlyLexer()
    lexer.input("#a\na\na\na")
    lexer.token()
    lexer.lineno = 20
    assert [lexer.token().lineno, lexer.token().lineno] == [20, 50]
    lexer.lineno = 3
    assert [token.lineno for token in lexer] == [4, 5]


def test_a_clone_can_serve_another_object():
    class Owner:
        def __init__(self):
            self.log = []

        def t_error(self, t):
            self.log.append("error")
            t.lexer.skip(1)

    first, second = Owner(), Owner()
    lexer = pylexgen.compile("%%\na  yyextra.log.append(yytext)\nb  B\n", adapters=["ply"]).PlyLexer(extra=first)
    lexer.t_error = first.t_error
    assert scan(lexer.clone(second), "a$") == scan(lexer, "a") == []
    assert (first.log, second.log) == (["a"], ["a", "error"])
