"""yyoffset, yyplace, yysetline, yyinclude and yyextend."""

import io
import pickle

import pytest
from scan_helpers import WINDOW, compiled, cut, error_in_each_way, failure, in_each_way, pushed, see

WORDS = "[a-z]+  WORD\n[ \\n]  ;\n"


def test_yyoffset_is_where_the_match_starts():
    module = compiled('%%\n"<"  yymore()\n[a-z]+  { yylval = yyoffset; return WORD }\n" "  ;\n')
    assert in_each_way(module, "a bc <<d", "value") == [0, 2, 5]
    assert in_each_way(module, "a bc", "value", offset=10) == [10, 12]


COMMENTS = compiled(r"""%x COMMENT
%%
    opened = []
<*>"(*"           { opened.append(yyplace); BEGIN(COMMENT) }
<COMMENT>"*)"     { opened.pop(); BEGIN(COMMENT if opened else INITIAL) }
<COMMENT>[^(*]+|. ;
<COMMENT><<EOF>>  yyerror("this comment is never closed", at=opened[-1])
""" + WORDS)  # fmt: skip


def test_an_error_points_at_a_place_that_was_kept():
    error = error_in_each_way(COMMENTS, "a\n b (* c (* d *)\n e\n", filename="f")
    assert (error.filename, error.offset, error.line, error.column) == ("f", 5, 2, 4)
    shown = "f:2:4: error: this comment is never closed\n   2 |  b (* c (* d *)\n     |    ^"
    assert str(error) == str(pickle.loads(pickle.dumps(error))) == shown


def test_a_place_far_back_shows_its_own_line_or_none():
    source = "a (* b\n" + "some other line\n" * (WINDOW // 4)
    heading = "<input>:1:3: error: this comment is never closed"
    shown = heading + "\n   1 | a (* b\n     |   ^"
    assert str(failure(COMMENTS, COMMENTS.tokenize(source))) == shown
    assert str(failure(COMMENTS, COMMENTS.tokenize(iter(cut(source, 1000))))) in (heading, shown)


def test_a_recovered_error_points_at_the_place_too():
    lexer = COMMENTS.Lexer("a (* b", errors="recover")
    assert see(lexer, "type value") == [("WORD", "a"), ("ERROR", "this comment is never closed")]
    assert see(lexer.errors, "line column") == [(1, 3)]


def test_a_place_remembers_its_file():
    rules = '%%\n    place = None\n@  yyinclude("\\n x(", "inner")\n"("  place = yyplace\n!  yyerror("no", at=place)\n'
    error = error_in_each_way(compiled(rules + WORDS), "a @ b\n c !", filename="outer")
    assert str(error).split("\n")[0] == "inner:2:3: error: no"
    assert "c !" not in str(error)


@pytest.mark.parametrize("place", ["3", "'here'", "(1, 2)"])
def test_what_is_no_place_is_a_located_error(place):
    module = compiled(f"%%\n!  yyerror('no', at={place})\n" + WORDS)
    with pytest.raises((module.LexError, TypeError), match="yyplace") as raised:
        list(module.tokenize("a !"))
    assert "1:3" in str([raised.value, str(raised.value), getattr(raised.value, "__notes__", "")])


LINES = compiled(r"""%%
^#[0-9]+\n        yysetline(int(yytext[1:]))
^#[0-9]+          yysetline(int(yytext[1:]))
^#[0-9]+:[a-z]+   { number, name = yytext[1:].split(":"); yysetline(int(number), filename=name) }
^%[0-9]+\n        { yysetline(int(yytext[1:]), "marked"); return MARK }
=                 { yylval = yylineno; return LINENO }
""" + WORDS)  # fmt: skip
WHERE = "text start line column filename"


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("#10\na\n b", [("a", 4, 10, 1, "f"), ("b", 7, 11, 2, "f")]),
        ("#10 a\nb", [("a", 4, 1, 5, "f"), ("b", 6, 10, 1, "f")]),
        ("#7:g a\nb\n#3\nc", [("a", 5, 1, 6, "f"), ("b", 7, 7, 1, "g"), ("c", 12, 3, 1, "g")]),
        ("\n\n\n#1\na", [("a", 6, 1, 1, "f")]),
        ("%5\na", [("%5\n", 0, 1, 1, "f"), ("a", 3, 5, 1, "marked")]),
        ("a\n#10", [("a", 0, 1, 1, "f")]),
    ],
)
def test_yysetline_numbers_the_next_line(source, expected):
    assert in_each_way(LINES, source, WHERE, filename="f") == expected


def test_errors_and_yylineno_follow_yysetline():
    assert in_each_way(LINES, "#10 =\n=\n=", "value") == [1, 10, 11]
    error = error_in_each_way(LINES, "#41:g\n\n a ?")
    assert (str(error), error.offset) == ("g:42:4: error: unexpected character '?'\n  42 |  a ?\n     |    ^", 10)


def test_line_0_is_a_line_as_gcc_writes_it():
    assert in_each_way(LINES, "#0:g\na\nb", "line") == [0, 1]
    assert str(error_in_each_way(LINES, "#0:g\n?")).startswith("g:0:1: error: ")


def test_the_next_line_may_start_inside_a_later_token_or_a_later_window():
    module = compiled('%%\n#  yysetline(50)\n\\"[^"]*\\"  STRING\n' + WORDS)
    assert in_each_way(module, '# "\n\n" a', "line") == [1, 51]
    assert see(module.tokenize(io.StringIO("# " + ("a" * 99 + " ") * 1400 + "\nb")), "line")[-2:] == [1, 50]


def test_tokens_keep_the_numbers_that_they_had():
    tokens = list(LINES.tokenize("a\nb\n#1:g\nc\n#1:h\nd"))
    assert see(tokens, "line filename") == [(1, None), (2, None), (1, "g"), (1, "h")]


INCLUDES = compiled(r"""%x OTHER
%%
<*>@[a-z]+   yyinclude(yyextra[yytext[1:]](), yytext[1:])
&[a-z]+      { yyinclude(yyextra[yytext[1:]]()); return REFERENCE }
^%           FIRST
%            LATER
"<"          BEGIN(OTHER)
<OTHER>[a-z] LETTER
#            yysetline(50)
<<EOF>>      END
""" + WORDS)  # fmt: skip


def files(**texts):
    return {"extra": {name: lambda text=text: text for name, text in texts.items()}}


def test_an_included_text_has_its_own_places():
    assert in_each_way(INCLUDES, "a\n@x b", WHERE, filename="f", **files(x="c\n @y d", y=" e")) == [
        ("a", 0, 1, 1, "f"),
        ("c", 0, 1, 1, "x"),
        ("e", 1, 1, 2, "y"),
        ("d", 6, 2, 5, "x"),
        ("b", 5, 2, 4, "f"),
        ("", 6, 2, 5, "f"),
    ]


def test_the_actions_own_token_comes_before_the_included_text():
    assert in_each_way(INCLUDES, "&x b", "text", **files(x="a")) == ["&x", "a", "b", ""]


def test_no_token_spans_the_edge_and_the_end_comes_once():
    module = compiled('%%\n@  yyinclude("b")\n!  yyinclude("")\n<<EOF>>  END\n' + WORDS)
    assert in_each_way(module, "a@c!d@") == [*(("WORD", text) for text in "abcdb"), ("END", "")]


def test_an_included_text_starts_a_line_and_leaves_the_outer_line_as_it_was():
    assert in_each_way(INCLUDES, " @x%", "type", **files(x="%\n")) == ["FIRST", "LATER", "END"]


def test_the_condition_holds_across_both_edges():
    assert in_each_way(INCLUDES, "@x@y", "type", **files(x="ab<", y="ab")) == ["WORD", "LETTER", "LETTER", "END"]


def test_yysetline_stays_with_its_own_text():
    assert in_each_way(INCLUDES, "# @x\na", "line", **files(x="\nb")) == [2, 50, 50]
    assert in_each_way(INCLUDES, "@x\na", "line", **files(x="#\nb #")) == [50, 2, 2]


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_open_file_is_included_under_its_name(mode, tmp_path):
    path = tmp_path / "inner.txt"
    path.write_text("\ufeff" + "a " * WINDOW + "\n ?", encoding="utf-8")
    with open(path, mode, **({} if "b" in mode else {"encoding": "utf-8"})) as file:
        error = failure(INCLUDES, INCLUDES.tokenize("&x", extra={"x": lambda: file}))
    assert str(error) == f"{path}:2:2: error: unexpected character '?'\n   2 |  ?\n     |  ^"


def test_an_included_stream_does_not_wait_for_pushed_input():
    lexer = INCLUDES.Lexer(extra={"x": lambda: io.StringIO("b c")})
    assert see(lexer.feed("a @x d"), "text") == ["a", "b", "c"]
    assert see(lexer.close(), "text") == ["d", ""]


def test_two_includes_in_one_action_come_in_that_order():
    module = compiled('%%\n@  { yyinclude("a"); yyinclude("b") }\n' + WORDS)
    assert in_each_way(module, "@c", "text") == ["a", "b", "c"]


@pytest.mark.parametrize("errors", ["raise", "token"])
def test_including_for_ever_is_an_error_past_200_levels(errors):
    module = compiled("%%\n[0-9]+  { if int(yytext): yyinclude(f' {int(yytext) - 1}', 'deep') }\n" + WORDS)
    assert see(module.tokenize("200 a", errors=errors), "text") == ["a"]
    error = failure(module, module.tokenize("201", errors=errors))
    assert (error.filename, error.line, error.column, "200" in error.message) == ("deep", 1, 2, True)


def test_each_input_has_its_own_byte_order_mark():
    empty = compiled('%%\n"@"  yyinclude("")\n' + WORDS)
    assert in_each_way(empty, "\ufeffab @ cd ef", "text") == ["ab", "cd", "ef"]
    first = compiled('%%\n    yyinclude("\\ufeffin")\n' + WORDS)
    assert in_each_way(first, "\ufeffab cd", "text") == ["in", "ab", "cd"]


def test_many_includes_one_after_another_are_no_fault():
    assert len(list(INCLUDES.tokenize("@x @y " * 11_000, **files(x="", y="a")))) == 11_001


DOLLARS = r"""%%
\$[a-z]*\$   {
                 if not yyextend(yytext):
                     yyerror("this string is never closed")
                 yylval = yytext, yyleng, yylineno
                 return STRING
             }
[0-9]+:      { yylval = yyextend(int(yytext[:-1])); return COUNTED }
""" + WORDS  # fmt: skip


def test_yyextend_runs_through_a_string():
    assert in_each_way(compiled(DOLLARS), "$a$ $$a\n$a$ b $$$$", "value start end line column") == [
        (("$a$ $$a\n$a$", 11, 2), 0, 11, 1, 1),
        ("b", 12, 13, 2, 5),
        (("$$$$", 4, 2), 14, 18, 2, 7),
    ]
    error = error_in_each_way(compiled(DOLLARS), "a $b$ \n $b")
    assert (error.message, error.line, error.column) == ("this string is never closed", 1, 3)


def test_yyextend_takes_a_number_of_characters():
    expected = [("3:é\n😀", True), ("a", "a"), ("0:", True), ("2:ab", True)]
    assert in_each_way(compiled(DOLLARS), "3:é\n😀a 0:2:ab", "text value") == expected
    assert in_each_way(compiled(DOLLARS), "3:ab", "text value end") == [("3:ab", False, 4)]
    assert in_each_way(compiled(DOLLARS), "9" * 30 + ":a", "value end") == [(False, 32)]


def test_yyextend_on_bytes():
    module = compiled(DOLLARS, bytes=True)
    assert in_each_way(module, b"$$\xff$$2:\0\n", "text") == [b"$$\xff$$", b"2:\0\n"]


@pytest.mark.parametrize("length", [WINDOW - 8, WINDOW - 7, WINDOW - 6, WINDOW - 5, WINDOW - 4, 3 * WINDOW])
def test_yyextend_finds_a_string_that_lies_across_the_edge_of_a_window(length):
    module, source = compiled(DOLLARS), "$ab$" + "x" * length + "$ab$ c"
    for scan in module.tokenize(source), module.tokenize(io.StringIO(source)), pushed(module.Lexer(), cut(source, 999)):
        assert see(scan, "text") == [source[:-2], "c"]


def test_a_pushed_token_waits_for_the_end_that_yyextend_wants():
    lexer = compiled(DOLLARS).Lexer()
    assert see(lexer.feed("a $b$ x $"), "text") == ["a"]
    assert see(lexer.feed("b"), "text") == []
    assert see(lexer.feed("$"), "text") == ["$b$ x $b$"]


def test_yyextend_in_a_helper_function():
    module = compiled("%%\n    def rest(): return yyextend('>')\n\"<\"  { rest(); return TAG }\n" + WORDS)
    assert in_each_way(module, "<a b> c <d>", "text") == ["<a b>", "c", "<d>"]


@pytest.mark.parametrize(
    ("action", "texts"),
    [
        ("yyextend('>'); yyless(yyleng - 1)", ["<ab", ">", "c"]),
        ("yyextend(1); yyextend(2)", ["<ab>", "c"]),
        ("yyextend('>'); yymore(); return", ["<ab>c"]),
        ("yyextend('>'); REJECT", ["<", "a", "b", ">", "c"]),
        ("yyextend('>'); unput('z')", ["<ab>", "z", "c"]),
        ("yyextend('>'); yyinclude('z')", ["<ab>", "z", "c"]),
        ("yyinclude('z'); yyextend('>')", ["<ab>", "z", "c"]),
        ("unput(input()); yyextend('>')", ["<ab>", "c"]),
        ("unput('z'); yyextend('>')", ["<zab>", "c"]),
        ("yyextend('')", ["<", "a", "b", ">", "c"]),
    ],
)
def test_yyextend_with_the_other_words(action, texts):
    assert in_each_way(compiled(f'%%\n"<"  {{ {action}; return T }}\n.  ONE\n'), "<ab>c", "text") == texts


def test_yyextend_stops_at_the_end_of_an_included_text():
    module = compiled('%%\n@  yyinclude("<a")\n"<"  { yylval = yyextend(">"); return T }\n.  ONE\n')
    assert in_each_way(module, "@>", "text value") == [("<a", False), (">", ">")]


@pytest.mark.parametrize(
    "misuse",
    [
        "yyextend(-1)",
        "yyextend(None)",
        "yyextend(1.5)",
        "yyextend(b'a')",
        "yysetline(-1)",
        "yysetline(10**30)",
        "yysetline('3')",
        "yysetline(None)",
        "yyinclude(None)",
        "yyinclude(3)",
        "yyinclude(__import__('pathlib').Path('x'))",
    ],
)
def test_a_misuse_is_an_error_that_names_the_word_and_the_place(misuse):
    module = compiled(f"%%\n!  {misuse}\n" + WORDS)
    with pytest.raises((module.LexError, TypeError)) as raised:
        list(module.tokenize("a\n !\nb\n", filename="f"))
    shown = "\n".join([str(raised.value), *getattr(raised.value, "__notes__", [])])
    assert misuse.partition("(")[0] in shown
    assert "f:2:2" in shown
