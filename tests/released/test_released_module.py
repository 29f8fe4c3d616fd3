"""A program written against the generated module of version 0.1.0 keeps working.

Every test here passes on that version, so none may be changed to suit a later one.
"""

import codecs
import copy
import inspect
import io
import json
import pickle
import subprocess
import sys
import weakref
from collections.abc import Iterator
from functools import cache

import pytest

import pylexgen

WORDS = '%symbols ID\n%%\n[0-9]+  { yylval = int(yytext); return NUM }\n[a-zé]+  ID\n"+"  PLUS\n[ \\r\\n]+  ;\n'
PLAIN = '%%\n[0-9]+  NUM\n[a-zé]+  ID\n"+"  PLUS\n[ \\r\\n]+  ;\n'
STATES = "%x RAW\n" + WORDS + "<RAW>[^;]+  { yylval = yyextra; return TEXT }\n<*>;  SEMI\n"
FIELDS = "type", "text", "value", "start", "end", "line", "column"
compiled = cache(pylexgen.compile)


@pytest.fixture(params=[PLAIN, WORDS, STATES], ids=["no code", "actions", "conditions"])
def module(request):
    return compiled(request.param)


def fields(tokens):
    return [tuple(getattr(token, name) for name in FIELDS) for token in tokens]


def texts(tokens):
    return [token.text for token in tokens]


@pytest.mark.parametrize("name", ["tokenize", "tokenize_file", "Lexer"])
def test_every_argument_keeps_its_name_and_default(module, name, tmp_path):
    path = tmp_path / "in.txt"
    path.write_text("a 1")
    defaults = {"start": "INITIAL", "errors": "raise", "filename": None, "extra": None}
    first = {"path": path, "encoding": None} if name == "tokenize_file" else {"source": "a 1"}
    assert texts(getattr(module, name)(**first, **defaults)) == ["a", "1"]
    parameters = inspect.signature(getattr(module, name)).parameters
    assert {name: parameters[name].default for name in defaults} == defaults
    assert getattr(module, name).__doc__


@pytest.mark.parametrize("size", [1, 300, 20_000])
def test_tokenize_gives_an_iterator_that_goes_on_after_a_break(module, size):
    scan = module.tokenize("a 1 + " * size)
    assert isinstance(scan, Iterator)
    assert iter(scan) is scan
    assert next(scan).text == "a"
    for _ in scan:
        break
    assert len(list(scan)) == 3 * size - 2
    assert next(scan, None) is None


def test_a_long_scan_and_a_file_scan_can_be_closed(module, tmp_path):
    (tmp_path / "in.txt").write_text("a b c")
    for scan in module.tokenize("a " * 1000), module.tokenize_file(tmp_path / "in.txt"):
        next(scan)
        scan.close()
        assert list(scan) == []


SOURCES = {
    "string": lambda text: text,
    "subclass of str": lambda text: type("Text", (str,), {})(text),
    "list": lambda text: [text[:2], "", text[2:]],
    "characters": iter,
    "lines": lambda text: (line for line in text.splitlines(keepends=True)),
    "text file": lambda text: io.StringIO(text, newline=""),
    "binary file": lambda text: io.BytesIO(text.encode()),
    "only read": lambda text: type("Reader", (), {"read": io.StringIO(text, newline="").read})(),
    "bytes": str.encode,
    "bytearray": lambda text: bytearray(text.encode()),
    "memoryview": lambda text: memoryview(text.encode()),
    "single bytes": lambda text: [bytes([byte]) for byte in text.encode()],
}


@pytest.mark.parametrize("kind", SOURCES)
def test_each_kind_of_source_is_scanned_as_it_is(kind):
    expected = [("ID", "é", 0, 0, 1, 1, 1), ("NUM", "12", 12, 4, 6, 2, 2), ("ID", "é", 0, 7, 8, 2, 5)]
    assert fields(compiled(WORDS).tokenize(SOURCES[kind]("é\r\n 12 é"))) == expected
    assert fields(compiled(WORDS).Lexer(SOURCES[kind]("é\r\n 12 é"))) == expected


@pytest.mark.parametrize("encoding", [None, "utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_is_stepped_over(module, encoding):
    (token,) = module.tokenize("\ufeffé".encode(encoding) if encoding else "\ufeffé")
    assert (token.text, token.start, token.end, token.line, token.column) == ("é", 1, 2, 1, 1)


def test_what_is_no_source_is_a_type_error(module, tmp_path):
    for source in None, 12, [12], tmp_path:
        with pytest.raises(TypeError):
            list(module.tokenize(source))


@pytest.mark.parametrize(
    ("data", "encoding"),
    [
        ("é\r\n1\r+".encode(), None),
        (codecs.BOM_UTF8 + "é\n1\n+".encode(), None),
        ("é\r\n1\r+".encode("utf-16"), None),
        ("é\r\n1\r+".encode("utf-32"), None),
        ("é\r\n1\r+".encode("cp1252"), "cp1252"),
    ],
)
def test_a_file_is_decoded_and_its_line_ends_are_newlines(module, data, encoding, tmp_path):
    (tmp_path / "in.txt").write_bytes(data)
    for path in tmp_path / "in.txt", str(tmp_path / "in.txt"):
        assert list(module.tokenize_file(path, encoding=encoding)) == list(module.tokenize("é\n1\n+"))


def test_a_file_that_cannot_be_read(module, tmp_path):
    with pytest.raises(FileNotFoundError):
        list(module.tokenize_file(tmp_path / "missing"))
    (tmp_path / "old.txt").write_bytes(b"a\n b \xe9 ")
    with pytest.raises(LookupError):
        list(module.tokenize_file(tmp_path / "old.txt", encoding="no such"))
    with pytest.raises(module.LexError, match=r"old\.txt:2:4: "):
        list(module.tokenize_file(tmp_path / "old.txt"))


def test_a_lexer_for_bytes_changes_nothing(tmp_path):
    module, data = compiled("%option bytes\nLINE [^\\n]+\nNL \\n\n"), codecs.BOM_UTF8 + b"\xff\r\nb"
    (tmp_path / "in.bin").write_bytes(data)
    expected = [("LINE", data[:5], data[:5], 0, 5, 1, 1), ("NL", b"\n", b"\n", 5, 6, 1, 6)]
    expected += [("LINE", b"b", b"b", 6, 7, 2, 1)]
    assert fields(module.tokenize_file(tmp_path / "in.bin")) == expected
    for source in data, bytearray(data), memoryview(data), io.BytesIO(data), [data[:2], bytearray(data[2:])]:
        tokens = list(module.tokenize(source))
        assert fields(tokens) == expected
        assert {type(token.text) for token in tokens} == {bytes}


def test_start_extra_and_errors(tmp_path):
    module, extra = compiled(STATES), object()
    (tmp_path / "in.txt").write_text("a ?")
    for scan in module.tokenize, module.Lexer, lambda _, **given: module.tokenize_file(tmp_path / "in.txt", **given):
        assert fields(scan("a ?", start="RAW", extra=extra)) == [("TEXT", "a ?", extra, 0, 3, 1, 1)]
        assert fields(scan("a ?", errors="token"))[1:] == [("ERROR", "?", "?", 2, 3, 1, 3)]
    assert texts(module.tokenize("??", errors="token")) == ["?", "?"]


@pytest.mark.parametrize("wrong", [{"errors": "ignore"}, {"start": "NOWHERE"}])
def test_a_wrong_argument_is_a_value_error(module, wrong):
    for scan in module.tokenize, module.Lexer:
        with pytest.raises(ValueError, match=next(iter(wrong.values()))):
            scan("a", **wrong)


def test_tokens_lists_the_types():
    assert compiled(STATES).TOKENS == ("NUM", "ID", "PLUS", "TEXT", "SEMI")


def test_a_token_prints_compares_hashes_copies_and_pickles(module):
    token, twin, other = (list(module.tokenize(text))[1] for text in ("a\n +", "b\n +", "a  +"))
    assert repr(token) == str(token) == "Token(type='PLUS', text='+', value='+', start=3, end=4, line=2, column=2)"
    assert isinstance(token, module.Token)
    assert type(token).__name__ == "Token"
    assert token == twin != other
    assert token != "+"
    assert token
    assert len({token, twin, other}) == 2
    assert token == copy.copy(token) == copy.deepcopy(token)
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(token, protocol)) == token


def test_a_parser_may_assign_the_type_text_and_value_of_a_token(module):
    token, twin = (next(module.tokenize(" +")) for _ in range(2))
    token.type, token.value = 7, [token]
    assert (token.type, token.text, token.value[0] is token, token != twin) == (7, "+", True, True)
    twin.text = "-"
    assert fields([twin]) == fields([copy.copy(twin)]) == [("PLUS", "-", "+", 1, 2, 1, 2)]
    with pytest.raises(AttributeError):
        twin.column = 9


def test_a_token_suits_a_match_statement(module):
    match next(module.tokenize(" +")):
        case module.Token(type="PLUS", column=column):
            assert column == 2
        case _:
            pytest.fail("no case matched")


def test_an_error_comes_after_the_tokens_before_it_and_ends_the_scan(module):
    for make in module.tokenize, module.Lexer:
        scan = make("a\n 1 $ b", filename="sum.txt")
        assert [next(scan).text, next(scan).text] == ["a", "1"]
        with pytest.raises(module.LexError) as raised:
            next(scan)
        assert list(scan) == []
        error = raised.value
        assert isinstance(error, ValueError)
        assert (error.filename, error.line, error.column, error.offset) == ("sum.txt", 2, 4, 5)
        assert error.args == (error.message,) == ("unexpected character '$'",)
        assert str(error) == "sum.txt:2:4: error: unexpected character '$'\n   2 |  1 $ b\n     |    ^"
        assert str(pickle.loads(pickle.dumps(error))) == str(copy.copy(error)) == str(error)


def test_the_name_in_an_error(module, tmp_path):
    def name(scan):
        with pytest.raises(module.LexError) as raised:
            list(scan)
        return raised.value.filename

    path = tmp_path / "in.txt"
    path.write_text("$")
    assert name(module.tokenize("$")) == "<input>"
    assert name(module.tokenize_file(path)) == str(path)
    assert name(module.tokenize_file(path, filename="other")) == "other"
    with path.open() as file:
        assert name(module.tokenize(file)) == str(path)
        assert not file.closed


def test_an_action_may_raise_a_lex_error_of_its_own():
    module = compiled('%{\nclass Mine(LexError): pass\n%}\n%%\n" "  ;\na  raise Mine("no")\nb  B\n')
    with pytest.raises(module.Mine, match=r"^<input>:1:2: error: no"):
        list(module.tokenize(" a"))
    assert str(module.LexError("plain")) == "plain"


def test_an_exception_in_an_action_keeps_its_type_and_gains_a_note():
    with pytest.raises(ZeroDivisionError) as raised:
        list(compiled("%%\nb  B\na  1 / 0\n", filename="r.l").tokenize("ba", filename="in.txt"))
    assert raised.value.__notes__ == ["r.l:3:4: in this action, on 'a' at in.txt:1:2"]


def test_a_lexer_is_steered_between_tokens():
    lexer = compiled(STATES).Lexer("b a b;c d;e;f", extra=1)
    assert (lexer.state, lexer.symbols, lexer.extra) == ("INITIAL", {}, 1)
    assert [next(lexer).value for _ in range(4)] == [0, 1, 0, ";"]
    assert list(lexer.symbols.items()) == [("b", 0), ("a", 1)]
    lexer.push_state(name="RAW")
    lexer.extra = 2
    assert (lexer.state, next(lexer).value, next(iter(lexer)).text) == ("RAW", 2, ";")
    lexer.pop_state()
    assert (lexer.state, next(lexer).type) == ("INITIAL", "ID")
    lexer.begin(name="RAW")
    assert [token.type for token in lexer] == ["SEMI", "TEXT"]
    for wrong in lexer.pop_state, lambda: lexer.begin("NOWHERE"), lambda: lexer.push_state("NOWHERE"):
        with pytest.raises(ValueError, match=r"empty|NOWHERE"):
            wrong()
    assert lexer.state == "RAW"


def test_the_symbol_table_may_be_filled_beforehand():
    lexer = compiled(WORDS).Lexer("b a")
    lexer.symbols["a"] = 0
    assert [token.value for token in lexer] == [1, 0]


def test_a_lexer_may_be_subclassed_and_given_attributes(module):
    class Counting(module.Lexer):
        def __init__(self, text):
            super().__init__(text, errors="token")
            self.count = 0

        def __next__(self):
            self.count += 1
            return super().__next__()

    lexer = Counting("a $ b")
    assert (next(lexer).text, next(lexer).type, lexer.count, texts(lexer)) == ("a", "ERROR", 2, ["b"])
    plain = module.Lexer("a")
    plain.note = "mine"
    assert (plain.note, weakref.ref(plain)()) == ("mine", plain)


def test_a_subclass_may_use_any_attribute_that_was_free(module):
    """A wrapper that counts for itself is likely to have chosen the names that `Lexer` has since gained."""

    class Parser(module.Lexer):
        def __init__(self, text):
            super().__init__(text)
            self.errors, self.stack, self.offset, self.line, self.text = 0, [1], "mine", None, None

        def peek(self):
            return "mine"

    lexer = Parser("a b")
    assert texts(lexer) == ["a", "b"]
    assert (lexer.errors, lexer.stack, lexer.offset, lexer.peek()) == (0, [1], "mine", "mine")


def test_push_mode(module):
    lexer = module.Lexer()
    assert texts(lexer.feed("12+3")) == ["12", "+"]
    assert texts(lexer.feed(chunk="4")) == texts(lexer.feed("")) == texts(lexer) == []
    lexer.feed(" a b")
    assert next(lexer).text == "34"
    assert texts(lexer.close()) == ["a", "b"]
    assert texts(lexer.close()) == []
    for wrong in lambda: lexer.feed("a"), lambda: module.Lexer("a").feed("a"), module.Lexer("a").close:
        with pytest.raises(ValueError, match="source"):
            wrong()


@pytest.mark.parametrize(("action", "early"), [("input()", ["b"]), ("[input() for _ in 'x'][0]", [])])
def test_input_waits_for_the_next_chunk(action, early):
    lexer = compiled(f"%%\na  {{ yylval = {action}; return A }}\nb  B\n").Lexer()
    first = [token.value for token in lexer.feed("ba")]
    assert first[: len(early)] == early
    assert first + [token.value for token in (*lexer.feed("zb"), *lexer.close())] == ["b", "z", "b"]


def test_a_stream_is_read_no_further_than_the_token_needs(module):
    chunks = iter(["a+", "b+", "c"])
    scan = module.tokenize(chunks)
    assert [next(scan).text, next(scan).text] == ["a", "+"]
    assert list(chunks) == ["b+", "c"]


def test_a_rule_file_may_define_names_that_were_free():
    names = "ENGINE", "tokenize_arrays", "yyoffset", "yyplace", "yysetline", "yyinclude", "yyextend", "yygroup", "SKIP"
    code = "".join(f"{name} = {number}\n" for number, name in enumerate(names))
    module = compiled(f"%{{\n{code}%}}\n%%\na  {{ yylval = [{', '.join(names)}]; return A }}\n")
    assert next(module.tokenize("a")).value == [getattr(module, name) for name in names] == list(range(len(names)))


def test_the_module_is_a_program(tmp_path):
    def run(*arguments, data=b""):
        done = subprocess.run([sys.executable, "lexer.py", *arguments], input=data, cwd=tmp_path, capture_output=True)
        return done.returncode, done.stdout.decode().splitlines(), done.stderr.decode().splitlines()[:1]

    (tmp_path / "lexer.py").write_text(pylexgen.generate(STATES), encoding="utf-8")
    (tmp_path / "in.txt").write_bytes(b"\xe9;")
    table = ["LINE:COL  TYPE   TEXT              VALUE", "1:1       NUM    '7'               7"]
    assert run(data=b"7 ?") == (1, table, ["<stdin>:1:3: error: unexpected character '?'"])
    assert run("-", "--errors", "token", data=b"7 ?") == (0, [*table, "1:3       ERROR  '?'"], [])
    status, lines, _ = run("in.txt", "--json", "--start", "RAW", "--encoding", "cp1252")
    assert (status, json.loads(lines[0])) == (0, dict(zip(FIELDS, ("TEXT", "é", None, 0, 1, 1, 1), strict=True)))
    assert (run("missing.txt")[0], run("--start", "NOWHERE")[0]) == (1, 2)
