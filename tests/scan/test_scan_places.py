"""Where a token is: its end and its file, tokens made by hand, and a source that begins inside a larger text."""

import copy
import pickle

import pytest
from scan_helpers import WINDOW, compiled, error_in_each_way, failure, in_each_way, see

PLAIN = '%%\n[a-zé😀]+  WORD\n\\"[^"]*\\"  STRING\n\\n  NL\n" "+  ;\n'
LEXERS = {
    "no code": PLAIN,
    "actions": PLAIN.replace("WORD", "{ yylval = yytext; return WORD }"),
    "moving actions": "%s OTHER\n" + PLAIN + "^@  { yymore(); unput(input()) }\n",
}
SPAN = "start end line column end_line end_column"
PLACES = [*SPAN.split(), "filename"]


@pytest.fixture(params=LEXERS)
def module(request):
    return compiled(LEXERS[request.param])


def test_a_token_ends_just_after_its_last_character(module):
    assert in_each_way(module, 'é😀 "a\n\nbc"\nx', SPAN) == [
        (0, 2, 1, 1, 1, 3),
        (3, 10, 1, 4, 3, 4),
        (10, 11, 3, 4, 4, 1),
        (11, 12, 4, 1, 4, 2),
    ]


def test_columns_count_bytes_in_a_lexer_for_bytes():
    module = compiled("%option bytes\nWORD [^ ]+\nBLANK \\ \n%skip BLANK\n")
    assert in_each_way(module, "é a\né".encode(), SPAN) == [(0, 2, 1, 1, 1, 3), (3, 7, 1, 4, 2, 3)]


@pytest.mark.parametrize(
    ("action", "span"),
    [
        ("yytext = 'a\\nb\\nc\\nd'", (1, 5, 1, 2, 2, 2)),
        ("yytext = ''", (1, 5, 1, 2, 2, 2)),
        ("yyless(2)", (1, 3, 1, 2, 1, 4)),
        ("yyless(3)", (1, 4, 1, 2, 2, 1)),
        ("input(); input()", (1, 5, 1, 2, 2, 2)),
        ("unput('\\n\\n')", (1, 5, 1, 2, 2, 2)),
        ("yyextend(3)", (1, 8, 1, 2, 3, 2)),
        ("yyemit(T)", (1, 1, 1, 2, 1, 2)),
    ],
)
def test_the_end_follows_the_span_whatever_the_action_does(action, span):
    module = compiled(f"%%\n<[a-z]\\n>  {{ {action}; return T }}\n.|\\n  ;\n".replace("<[", '"<"['))
    assert in_each_way(module, " <a\n>b\ncd", SPAN)[0] == span


def test_a_token_that_yymore_began_ends_with_its_last_piece():
    module = compiled("%%\na\\n  yymore()\nb  T\n")
    assert in_each_way(module, "a\na\nb", SPAN) == [(0, 5, 1, 1, 3, 2)]


def test_a_token_knows_its_file(module, tmp_path):
    path = tmp_path / "in.txt"
    path.write_text("a b")
    assert in_each_way(module, "a b", "filename") == [None, None]
    assert in_each_way(module, "a b", "filename", filename="given") == ["given", "given"]
    assert see(module.tokenize_file(path), "filename") == [str(path)] * 2
    with path.open() as file:
        assert see(module.tokenize(file), "filename") == [str(path)] * 2


@pytest.mark.parametrize("name", PLACES)
def test_places_are_read_only(module, name):
    for token in next(module.tokenize("a")), module.Token("WORD", "a"):
        with pytest.raises(AttributeError):
            setattr(token, name, 5)
        with pytest.raises(AttributeError):
            delattr(token, name)


@pytest.mark.parametrize("text", ["", "a\n\n\nb", 5])
def test_assigning_the_text_moves_no_place(module, text):
    def string():
        return next(module.tokenize(' "a\nb" c', filename="f"))

    by_hand = module.Token("STRING", '"a\nb"', start=1, column=2, filename="f")
    for token in string(), by_hand, copy.copy(string()):
        token.text = text
        for each in token, copy.copy(token), pickle.loads(pickle.dumps(token)):
            assert see([each], " ".join(["text", *PLACES])) == [(text, 1, 6, 1, 2, 2, 3, "f")]


def test_a_token_made_by_hand(module):
    fields = "type text value " + " ".join(PLACES)
    assert see([module.Token("EOF")], fields) == [("EOF", "", "", 0, 0, 1, 1, 1, 1, None)]
    token = module.Token("S", "a\nbc", value=None, start=7, line=3, column=5, filename="f")
    assert see([token], fields) == [("S", "a\nbc", None, 7, 11, 3, 5, 4, 3, "f")]
    assert repr(token) == "Token(type='S', text='a\\nbc', value=None, start=7, end=11, line=3, column=5)"
    assert see([pickle.loads(pickle.dumps(token))], fields) == see([token], fields)
    by_hand, scanned = module.Token(type="WORD", text="a", start=2, line=2, column=2), list(module.tokenize("\n a"))[1]
    assert (by_hand, hash(by_hand)) == (scanned, hash(scanned))


def test_a_token_made_by_hand_for_bytes():
    token = compiled("%option bytes\nA a\n").Token("A", b"a\nb", start=1)
    assert see([token], "value " + SPAN) == [(b"a\nb", 1, 4, 1, 1, 2, 2)]


@pytest.mark.parametrize("wrong", [{"start": "1"}, {"line": None}, {"column": 1.5}, {"end": 3}])
def test_a_token_made_by_hand_refuses_what_is_no_place(module, wrong):
    with pytest.raises(TypeError):
        module.Token("A", "a", **wrong)


def test_a_source_may_begin_inside_a_larger_text(module):
    beginning = {"offset": 100, "line": 7, "column": 5}
    assert in_each_way(module, "ab\n c", SPAN, **beginning) == [
        (100, 102, 7, 5, 7, 7),
        (102, 103, 7, 7, 8, 1),
        (104, 105, 8, 2, 8, 3),
    ]
    error = error_in_each_way(module, "ab ?", **beginning)
    assert (error.offset, error.line, error.column) == (103, 7, 8)
    *_, shown, caret = str(error).split("\n")
    assert shown[caret.index("^")] == "?"


def test_places_may_be_larger_than_32_bits(module):
    far = 2**40
    tokens = module.tokenize("a\nb", offset=far, line=far, column=far)
    assert see(tokens, "start line column") == [(far, far, far), (far + 1, far, far + 1), (far + 2, far + 1, 1)]


@pytest.mark.parametrize(("column", "types"), [(1, ["FIRST", "FIRST"]), (2, ["LATER", "FIRST"])])
def test_a_source_begins_a_line_only_in_column_1(column, types):
    module = compiled("%%\n^a  FIRST\na  LATER\n\\n  ;\n")
    assert in_each_way(module, "a\na", "type", offset=9, column=column) == types


@pytest.mark.parametrize(
    "wrong", [{"offset": -1}, {"offset": 2**63}, {"line": -1}, {"column": 0}, {"offset": "1"}, {"line": 1.5}]
)
def test_a_beginning_that_is_no_place_is_refused_at_once(module, wrong):
    for scan in module.tokenize, module.Lexer:
        with pytest.raises((ValueError, TypeError), match=f"{next(iter(wrong))}|integer"):
            scan("a", **wrong)


def test_places_are_right_long_after_the_scan_has_gone_on(module):
    lines = WINDOW // 3
    tokens = list(module.tokenize(iter(['a "b\nc"\n'] * lines)))
    assert see(tokens[1::3], SPAN) == [(8 * n + 2, 8 * n + 7, 2 * n + 1, 3, 2 * n + 2, 3) for n in range(lines)]


def test_an_error_far_along_one_line(module):
    error = failure(module, module.tokenize("a " * WINDOW + "?"))
    assert (error.offset, error.line, error.column) == (2 * WINDOW, 1, 2 * WINDOW + 1)
    assert len(str(error)) < 1000
