"""Each script runs on the library's own lexer and on ours, and must see the same."""

# ruff: noqa: F821, RUF012  SLY's class bodies define names by magic
import copy
import pickle

import pytest
import rply
import sly
from helpers import both_loops

RULES = '%%\n[0-9]+  NUM\n"+"  PLUS\n[ \\n]+  ;\n'


class Theirs(sly.Lexer):
    tokens = {NUM, PLUS}
    NUM = "[0-9]+"
    PLUS = r"\+"

    @_(r"[ \n]+")
    def ignore_blank(self, t):
        self.lineno += t.value.count("\n")


@pytest.fixture(scope="module")
def modules():
    return both_loops(RULES, adapters=("sly", "rply"))


def seen(token):
    return token.type, token.value, token.lineno, token.index, token.end, isinstance(token, sly.lex.Token)


def same_as_sly(modules, script, **methods):
    def run(base):
        lexer = base()
        vars(lexer).update({name: method.__get__(lexer) for name, method in methods.items()})
        return script(lexer)

    expected = run(Theirs)
    assert expected
    assert [run(module.SlyLexer) for module in modules] == [expected] * len(modules)


@pytest.mark.parametrize("start", [{}, {"lineno": 7}, {"index": 3}, {"lineno": 0, "index": 5}])
def test_sly_starts_anywhere_and_knows_where_it_ended(modules, start):
    def script(lexer):
        runs = [list(map(seen, lexer.tokenize(text="1\n22 +\n3\n\n", **start))) for _ in range(2)]
        return runs, lexer.lineno, lexer.index, lexer.text

    same_as_sly(modules, script)


def skip_one(self, t):
    self.log.append((t.type, t.value, t.lineno, t.index, self.lineno, self.index))
    self.index += 1


def give_it(self, t):
    self.index += 1
    self.lineno += 10
    t.value = t.value[0]
    return t


def fall_back(self, t):
    return type(self).error(self, t)


@pytest.mark.parametrize("error", [skip_one, give_it, fall_back])
def test_slys_error_method(modules, error):
    def script(lexer):
        lexer.log = []
        try:
            lexer.log.extend(map(seen, lexer.tokenize("1 $$\n2 $")))
        except sly.lex.LexError as raised:
            lexer.log.append((raised.text, raised.error_index))
        return lexer.log

    same_as_sly(modules, script, error=error)


def test_sly_backtracks(modules):
    def script(lexer):
        tokens = lexer.tokenize("1\n2\n3 4")
        log = [next(tokens)]
        lexer.mark()
        log.append(next(tokens))
        lexer.mark()
        log.append(next(tokens))
        lexer.accept()
        lexer.reject()
        return list(map(seen, [*log, *tokens]))

    same_as_sly(modules, script)


def test_what_sly_cannot_do_says_why(modules):
    class Idle(modules[0].SlyLexer):
        def error(self, t):
            pass

    with pytest.raises(modules[0].LexError, match="1:3"):
        list(Idle().tokenize("1 $"))
    for name in "ignore", "ignore_comment", "literals", "NUM":
        with pytest.raises(TypeError, match="rules go in the rule file"):
            type("Mine", (Idle,), {name: "x"})


def same_as_rply(modules, script):
    generator = rply.LexerGenerator()
    generator.add("NUM", "[0-9]+")
    generator.add("PLUS", r"\+")
    generator.ignore(r"[ \n]+")
    expected = script(generator.build())
    assert expected
    assert [script(module.RplyLexer()) for module in modules] == [expected] * len(modules)


def test_rplys_tokens(modules):
    def script(lexer):
        one, plus, again = lexer.lex("1 +\n 1")
        place, made = again.getsourcepos(), rply.Token("NUM", "1")
        equal = one == made, made == one, one == again, one != plus, plus == made, one == "1", copy.copy(one) == made
        plus.value = "-"
        unpickled = pickle.loads(pickle.dumps(again))
        places = place.idx, place.lineno, place.colno, unpickled.source_pos.colno
        return equal, isinstance(one, rply.Token), places, plus.getstr(), repr(plus), unpickled == made

    same_as_rply(modules, script)


def test_rplys_stream_goes_on_after_an_error(modules):
    def script(lexer):
        stream = lexer.lex("1\n $ 2")
        log = [stream.next(), stream.idx, stream.s]
        for _ in range(2):
            with pytest.raises(rply.LexingError) as raised:
                next(stream)
            log += raised.value.getsourcepos().idx, raised.value.source_pos.lineno
        stream.idx += 1
        return log, list(stream)

    same_as_rply(modules, script)
