"""Input of any size, tokens as soon as they are certain, and a parser that steers."""

import codecs
import io
import os
import queue
import threading
import tracemalloc
from itertools import repeat

import pytest
from helpers import EXAMPLES, both_loops, collect, pairs, pushed

import pylexgen

C = both_loops((EXAMPLES / "c/c.l").read_text())
WORDS = both_loops('%%\n[^ \\n]+  W\n\\n  NL\n" "  ;\n')


@pytest.mark.parametrize("module", C)
def test_a_token_comes_as_soon_as_it_is_certain(module):
    lexer = module.Lexer()
    steps = [("in", []), ("t x", ["int"]), (";", ["x", ";"]), ("<<", []), ("=", ["<<="]), ("..", []), ("a", [".", "."])]
    for chunk, texts in steps:
        assert [token.text for token in lexer.feed(chunk)] == texts
    assert pairs(lexer.close()) == [("ID", "a")]
    with pytest.raises(ValueError, match="fed"):
        lexer.feed("more")


def test_fed_chunks_are_kept_even_if_their_tokens_are_not_asked_for():
    lexer = C[0].Lexer()
    lexer.feed("a b ")
    assert next(lexer.feed("c ")).text == "a"
    assert [token.text for token in lexer.close()] == ["b", "c"]


@pytest.mark.parametrize("mode", ["r", "rb"])
@pytest.mark.parametrize("module", C)
def test_a_pipe_gives_tokens_before_the_line_is_finished(module, mode):
    reading, writing = os.pipe()
    arrived = queue.Queue()

    def consume():
        with open(reading, mode) as file:
            for token in module.tokenize(file):
                arrived.put(token.text)

    thread = threading.Thread(target=consume, daemon=True)
    thread.start()
    try:
        os.write(writing, b"x;y")
        assert [arrived.get(timeout=20), arrived.get(timeout=20)] == ["x", ";"]
    finally:
        os.close(writing)
    assert arrived.get(timeout=20) == "y"
    thread.join()


@pytest.mark.parametrize("module", [*C, pylexgen.load(EXAMPLES / "python/python.l")])
def test_memory_does_not_grow_with_the_input(module):
    def peak(chunks):
        tracemalloc.start()
        try:
            assert max(token.line for token in module.tokenize(repeat(f'x = "{"a" * 300}"\n' * 30, chunks))) >= chunks
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    small = peak(5)
    assert peak(300) < small + 50_000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "utf-16-be", "utf-32-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_are_read_as_people_save_them_wherever_they_are_cut(encoding, newline, tmp_path):
    text = "é😀 x\n\n名\n"
    data = ("\ufeff" * encoding.endswith("be") + text.replace("\n", newline)).encode(encoding)
    (tmp_path / "in put é.txt").write_bytes(data)
    for module in [*WORDS, *both_loops('%%\n[^ \\n]+  W\n\\n  NL\n" "  ;\n', window=1)]:
        assert list(module.tokenize_file(tmp_path / "in put é.txt")) == list(module.tokenize(text))


@pytest.mark.parametrize("module", WORDS)
def test_bytes_are_decoded_and_nothing_else_is_changed(module):
    text = "\ufeffé\r\n😀"
    expected = collect(module, module.tokenize(text))
    assert expected[0] == ("W", "é\r", 1, 3, 1, 1)
    assert collect(module, pushed(module, (bytes([byte]) for byte in text.encode()))) == expected
    assert collect(module, module.tokenize(io.BytesIO(text.encode()))) == expected
    assert collect(module, module.tokenize(io.StringIO(text, newline=""))) == expected


@pytest.mark.parametrize("module", WORDS)
@pytest.mark.parametrize("lines", [1, 5000])
def test_undecodable_input_is_placed_after_the_tokens_before_it(module, lines, tmp_path):
    path = tmp_path / "old.txt"
    path.write_bytes(b"a\r\n" * lines + "b café".encode("cp1252") + b" c")
    tokens = []
    with pytest.raises(module.LexError, match=rf"old\.txt:{lines + 1}:6: .*0xE9.*--encoding"):
        tokens.extend(module.tokenize_file(path))
    assert tokens[-1].text == "b"
    assert list(module.tokenize_file(path, encoding="cp1252"))[-2].text == "café"


def test_a_file_that_ends_inside_a_character_is_an_error(tmp_path):
    (tmp_path / "cut.txt").write_bytes(codecs.BOM_UTF16_LE + b"a\0b")
    with pytest.raises(WORDS[0].LexError, match="1:2"):
        list(WORDS[0].tokenize_file(tmp_path / "cut.txt"))


STEERED = '%x RAW\n%%\n[a-z]+  WORD\n" "  ;\n<RAW>[^;]+  RAW\n<*>;  SEMI\n'


def test_a_parser_steers_between_tokens():
    lexer = pylexgen.compile(STEERED).Lexer("say a b;c d")
    assert next(lexer).text == "say"
    lexer.push_state("RAW")
    assert (lexer.state, next(lexer).text) == ("RAW", " a b")
    lexer.pop_state()
    assert [token.text for token in lexer] == [";", "c", "d"]


def test_steering_holds_for_a_match_that_was_waiting_for_input():
    lexer = pylexgen.compile(STEERED).Lexer()
    assert pairs(lexer.feed(";ab")) == [("SEMI", ";")]
    lexer.begin("RAW")
    assert pairs(lexer.feed(" c;")) == [("RAW", "ab c"), ("SEMI", ";")]


@pytest.mark.parametrize("module", both_loops("%%\n.  { yylval = yyextra; yyextra += 1; return T }\n"))
def test_no_action_runs_ahead_of_its_token(module):
    lexer = module.Lexer("abc", extra=1)
    assert (next(lexer).value, lexer.extra) == (1, 2)
    lexer.extra = 10
    assert [token.value for token in lexer] == [10, 11]


def test_the_symbol_table_fills_as_tokens_are_taken():
    lexer = pylexgen.load(EXAMPLES / "arith/arith.l").Lexer("b a b c")
    assert [next(lexer).value for _ in range(3)] == [0, 1, 0]
    assert lexer.symbols == {"b": 0, "a": 1}
