"""What a caller can ask of a scan: to recover, to keep what is skipped, to peek, to copy and to seek."""

import copy
import io
import json

import pytest
from scan_helpers import WINDOW, compiled, failure, in_each_way, see

RULES = r"""%x RAW
%skip COMMENT
%symbols WORD
%%
    count = 0
    seen = []
[a-z]+        WORD
[0-9]+        { count += 1; seen.append(yytext); yylval = count, len(seen); return NUM }
\"[^"\n]*\"   STRING
\"[^"\n]*     yyerror("this string is never closed")
#.*           COMMENT
^%            FIRST
%             LATER
"("           yy_push_state(RAW)
<RAW>")"      yy_pop_state()
<RAW>[^)]+    { yylval = yyextra; return TEXT }
[ \n]+        ;
"""
PLAIN = "%%\n[a-z]+  WORD\n[0-9]+  NUM\n[ \\n]+  ;\n"
module = compiled(RULES)
any_module = pytest.mark.parametrize("module", [module, compiled(PLAIN)], ids=["actions", "no code"])


def test_recovering_gives_one_token_for_each_fault():
    source = 'a ?$? "b\nc ?'
    assert in_each_way(module, source, "type text start end", errors="recover") == [
        ("WORD", "a", 0, 1),
        ("ERROR", "?$?", 2, 5),
        ("ERROR", '"b', 6, 8),
        ("WORD", "c", 9, 10),
        ("ERROR", "?", 11, 12),
    ]
    lexer = module.Lexer(source, errors="recover", filename="f")
    assert lexer.errors == []
    values = [token.value for token in lexer if token.type == "ERROR"]
    assert values == see(lexer.errors, "message")
    assert values[1:] == ["this string is never closed", "unexpected character '?'"]
    assert see(lexer.errors, "filename line column") == [("f", 1, 3), ("f", 1, 7), ("f", 2, 3)]
    assert str(lexer.errors[0]) == str(failure(module, module.tokenize(source, filename="f")))
    assert all(isinstance(error, module.LexError) for error in lexer.errors)


@any_module
def test_a_run_of_unmatched_characters_may_cross_the_edge_of_a_window(module):
    source = "a" * (WINDOW - 500) + "?é" * 500 + "b"
    for given in source, io.StringIO(source):
        assert see(module.tokenize(given, errors="recover"), "text") == ["a" * (WINDOW - 500), "?é" * 500, "b"]


def test_a_run_ends_where_a_rule_matches_and_not_where_one_could_start():
    assert in_each_way(compiled("ARROW ->\nA a\n"), "?-?-->-", "text", errors="recover") == ["?-?-", "->", "-"]


@pytest.mark.parametrize(
    "action", ["yyless(0)", "yyless(0); yyerror('no')", "unput('!')", "yyinclude('!')", "yy_pop_state()", "yyless(9)"]
)
def test_recovering_reaches_the_end_whatever_the_action_does(action):
    lexer = compiled(f"%%\n!  {{ {action} }}\n[a-z]  LETTER\n").Lexer("a!b", errors="recover")
    assert see(lexer)[-1] == ("LETTER", "b")
    assert lexer.errors


def test_recovering_reaches_the_end_of_bytes_that_cannot_be_decoded(tmp_path):
    (tmp_path / "old.txt").write_bytes(b"a \xe9 b")
    for scan in (
        module.tokenize_file(tmp_path / "old.txt", errors="recover"),
        module.tokenize(b"a \xe9 b", errors="recover"),
    ):
        assert see(scan, "type column") == [("WORD", 1), ("ERROR", 3), ("WORD", 5)]


def test_recovering_does_not_hide_a_bug_in_an_action():
    with pytest.raises(ZeroDivisionError):
        list(compiled("%%\na  1 / 0\nb  B\n").tokenize("a", errors="recover"))


def test_dropped_matches_are_kept_under_their_type():
    expected = [("WORD", "a"), ("SKIP", " "), ("COMMENT", "# b"), ("SKIP", "\n"), ("SKIP", "("), ("TEXT", "c")]
    assert in_each_way(module, "a # b\n(c", keep_skipped=True) == expected
    assert in_each_way(module, "a \n b", "value line column", keep_skipped=True)[1] == (" \n ", 1, 2)


@pytest.mark.parametrize(
    "action",
    ["yymore()", "input()", "input(); return T", "yyless(1)", "yyextend(1)", "REJECT"],
)
@pytest.mark.parametrize("source", ["a<<bc", "a<<", "<<?<<"])
def test_the_texts_add_up_whatever_the_action_does(action, source):
    module = compiled(f'%%\n"<<"  {{ {action} }}\n[a-z]  LETTER\n')
    assert "".join(in_each_way(module, source, "text", keep_skipped=True, errors="recover")) == source


def test_the_command_line_recovers_and_keeps_what_is_skipped(cli, tmp_path):
    (tmp_path / "r.l").write_text(RULES)
    done = cli("run", "r.l", "--errors", "recover", "--keep-skipped", "--json", input='a ?? "b\nc')
    rows = list(map(json.loads, done.stdout.splitlines()))
    assert [row["text"] for row in rows] == ["a", " ", "??", " ", '"b', "\n", "c"]
    assert list(rows[0]) == ["type", "text", "value", "start", "end", "line", "column"]
    assert [line[:11] for line in done.stderr.splitlines() if "error" in line] == ["<stdin>:1:3", "<stdin>:1:6"]
    assert (done.returncode, cli("run", "r.l", "--errors", "recover", input="a").returncode) == (1, 0)


@any_module
@pytest.mark.parametrize("make", [str, iter], ids=["whole", "stream"])
def test_peeking_consumes_nothing(module, make):
    lexer = module.Lexer(make("a 1 b"))
    tokens = iter(lexer)
    assert lexer.peek() is lexer.peek() is next(lexer)
    assert lexer.peek() is next(tokens)
    assert (lexer.peek().text, see(lexer, "text"), lexer.peek(), lexer.peek()) == ("b", ["b"], None, None)


def test_peeking_runs_an_action_once():
    lexer = module.Lexer("1 2")
    assert [lexer.peek().value, next(lexer).value, lexer.peek().value, next(lexer).value] == [(1, 1)] * 2 + [(2, 2)] * 2


@any_module
def test_peeking_in_push_mode(module):
    lexer = module.Lexer()
    assert (see(lexer.feed("a")), lexer.peek()) == ([], None)
    lexer.feed("b c")
    assert (lexer.peek().text, see(lexer.close(), "text")) == ("ab", ["ab", "c"])


@any_module
def test_peeking_at_a_fault_raises_it(module):
    with pytest.raises(module.LexError, match="1:2"):
        module.Lexer(" ?").peek()


@any_module
@pytest.mark.parametrize("make", [str, iter], ids=["whole", "stream"])
def test_the_offset_is_where_the_next_match_starts(module, make):
    lexer = module.Lexer(make("ab  12 "), offset=100)
    assert [lexer.offset, *(lexer.offset for _ in lexer), lexer.offset] == [100, 102, 106, 107]


@any_module
def test_one_can_seek_back_to_an_offset_that_was_read_after_a_peek(module):
    lexer = module.Lexer("a b c")
    next(lexer), lexer.peek()
    offset = lexer.offset
    assert see(lexer, "text") == ["b", "c"]
    lexer.seek(offset)
    assert see(lexer, "text") == ["b", "c"]


def test_the_stack_holds_the_conditions_that_were_left():
    lexer = module.Lexer("(a")
    assert lexer.stack == ()
    next(lexer)
    lexer.push_state("INITIAL")
    assert (lexer.stack, lexer.state) == (("INITIAL", "RAW"), "INITIAL")


@pytest.mark.parametrize("duplicate", [lambda lexer: lexer.copy(), copy.copy], ids=["method", "copy.copy"])
def test_a_copy_has_its_own_conditions_symbols_variables_and_errors(duplicate):
    extra = []
    lexer = module.Lexer("a 1 ? (x) b 2 ?", extra=extra, errors="recover")
    assert [next(lexer).type for _ in range(4)] == ["WORD", "NUM", "ERROR", "TEXT"]
    twin = duplicate(lexer)
    rest = list(twin)
    assert see(rest[:2], "value") == [1, (2, 2)]
    assert (twin.extra is extra, twin.stack, twin.symbols, len(twin.errors)) == (True, (), {"a": 0, "b": 1}, 2)
    assert (lexer.state, lexer.stack, lexer.symbols, len(lexer.errors)) == ("RAW", ("INITIAL",), {"a": 0}, 1)
    assert list(lexer) == rest


def test_a_copy_does_not_run_the_per_scan_code_again_in_any_way_that_shows():
    rules = "%%\n    yyextra.append('begun'); BEGIN(INITIAL); yyemit(BEGUN)\na  A\n"
    lexer = compiled(rules).Lexer("aa", extra=[])
    assert [next(lexer).type, next(lexer).type] == ["BEGUN", "A"]
    assert (see(lexer.copy(), "type"), lexer.extra) == (["A"], ["begun"])


def test_a_copy_has_its_own_string_builder():
    rules = (
        "%{\nimport io\n%}\n%%\n    out = io.StringIO()\n.  { out.write(yytext); yylval = out.getvalue(); return A }\n"
    )
    lexer = compiled(rules).Lexer("abc")
    next(lexer)
    assert see(lexer.copy(), "value") == see(lexer, "value") == ["ab", "abc"]


def test_a_copy_keeps_what_input_takes():
    lexer = compiled("%%\na  { input(); return A }\n").Lexer("ab", keep_skipped=True)
    assert see(lexer.copy()) == see(lexer) == [("A", "a"), ("SKIP", "b")]


def test_a_helper_function_of_a_copy_works_on_the_copy():
    rules = "%%\n    n = 0\n    def count():\n        nonlocal n\n        n += len(yytext)\n        return n\n"
    lexer = compiled(rules + "a  { yylval = count(); return A }\n").Lexer("aaa")
    next(lexer)
    assert see(lexer.copy(), "value") == see(lexer, "value") == [2, 3]


def test_a_copy_shares_what_cannot_be_copied_and_what_the_caller_gave():
    rules = "%{\nimport sys\n%}\n%%\n    out, names = sys.stdout, yyextra\na  { names.append(out.name); return A }\n"
    lexer = compiled(rules.replace("out.name", "out is sys.stdout")).Lexer("aa", extra=[])
    next(lexer)
    assert (see(lexer.copy(), "type"), lexer.extra) == (["A"], [True, True])


@any_module
def test_a_copy_has_its_own_peeked_token(module):
    lexer = module.Lexer("a b")
    lexer.peek()
    twin = lexer.copy()
    next(twin).type = "CHANGED"
    assert (see(lexer, "type"), see(twin, "text")) == (["WORD", "WORD"], ["b"])


@any_module
def test_a_copy_of_a_subclass_is_one(module):
    class Mine(module.Lexer):
        def __init__(self, text, name):
            super().__init__(text)
            self.name = name

    twin = Mine("a", "mine").copy()
    assert (type(twin), twin.name, see(twin, "text")) == (Mine, "mine", ["a"])


@any_module
@pytest.mark.parametrize("encode", [str, str.encode, lambda text: "\ufeff" + text], ids=["text", "bytes", "marked"])
def test_a_long_text_can_be_copied_and_sought_in(module, encode):
    lexer = module.Lexer(encode("ab cd\n" * (WINDOW // 2)))
    first, twin, rest = next(lexer), lexer.copy(), list(lexer)
    assert list(twin) == rest
    for token in rest[-1], rest[WINDOW // 3], first, rest[WINDOW // 2]:
        lexer.seek(token.start)
        assert next(lexer) == token


def test_seeking_finds_the_line_and_column_and_keeps_the_condition():
    lexer = module.Lexer("ab\n%%\ncd)e", offset=10, line=5, column=3)
    for offset, expected in [(13, ("FIRST", 6, 1)), (14, ("LATER", 6, 2)), (11, ("WORD", 5, 4)), (10, ("WORD", 5, 3))]:
        lexer.seek(offset)
        assert (lexer.offset, *see([next(lexer)], "type line column")) == (offset, expected)
    lexer.push_state("RAW")
    lexer.seek(17)
    assert see(lexer, "type text line column") == [("TEXT", "d", 7, 2), ("WORD", "e", 7, 4)]


@any_module
def test_seeking_revives_a_scan_that_has_ended_or_failed(module):
    lexer = module.Lexer("a ? b")
    lexer.seek(failure(module, lexer).offset + 1)
    assert see(lexer, "text") == ["b"]
    lexer.seek(5)
    assert see(lexer) == []
    lexer.seek(0)
    assert next(lexer).text == "a"


@any_module
def test_a_loop_that_is_running_follows_a_seek(module):
    lexer, texts = module.Lexer("a skip b c"), []
    for token in lexer:
        texts.append(token.text)
        if token.text == "skip":
            lexer.peek()
            lexer.seek(9)
    assert texts == ["a", "skip", "c"]


@pytest.mark.parametrize("action", ["unput('b')", "yymore()", "yyemit(B); yyemit(B)"])
def test_seeking_drops_what_an_action_left_for_later(action):
    lexer = compiled(f"%%\n!  {{ {action}; return BANG }}\n[a-z]  LETTER\n<<EOF>>  END\n").Lexer("!xy")
    next(lexer)
    for _ in range(2):
        lexer.seek(2)
        assert see(lexer, "text start") == [("y", 2), ("", 3)]


def test_seeking_and_copying_work_in_an_included_text():
    lexer = compiled("%%\n@  yyinclude('abc')\n[a-z]  LETTER\n").Lexer("@z")
    next(lexer)
    twin = lexer.copy()
    lexer.seek(2)
    assert (see(lexer, "text"), see(twin, "text")) == (["c", "z"], ["b", "c", "z"])


def test_seeking_respects_yysetline():
    lexer = compiled("%%\n#\\n  yysetline(50, 'g')\n[a-z]  LETTER\n\\n  ;\n").Lexer("a\n#\nb\nc")
    tokens = list(lexer)
    for token in tokens[2], tokens[0], tokens[1]:
        lexer.seek(token.start)
        assert see([next(lexer)], "line filename") == see([token], "line filename")


@any_module
@pytest.mark.parametrize("offset", [9, 14, -1, "11", None])
def test_seeking_outside_the_text_is_refused_and_changes_nothing(module, offset):
    lexer = module.Lexer("a b", offset=10)
    with pytest.raises((ValueError, TypeError)):
        lexer.seek(offset)
    assert see(lexer, "text") == ["a", "b"]


@any_module
@pytest.mark.parametrize("make", [iter, io.StringIO, lambda text: None], ids=["chunks", "file", "pushed"])
def test_a_stream_can_be_neither_copied_nor_sought_in(module, make):
    lexer = module.Lexer(source := make("a b"))
    for misuse in lexer.copy, lambda: copy.copy(lexer), lambda: lexer.seek(0):
        with pytest.raises(ValueError, match=r"whole text"):
            misuse()
    assert see(lexer if source else [*lexer.feed("a b"), *lexer.close()], "text") == ["a", "b"]
