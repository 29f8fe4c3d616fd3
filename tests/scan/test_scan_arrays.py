"""tokenize_arrays."""

import array
import io
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import EXAMPLES
from scan_helpers import WINDOW, compiled, cut, see

C = compiled((EXAMPLES / "c/c.l").read_text())
WORDS = compiled("%skip NOTE\n%%\n[a-zé😀]+  WORD\n[0-9]+  NUM\n#.*  NOTE\n[ \\n]+  ;\n")


def rows(arrays):
    assert len(arrays) == len(arrays.types) == len(arrays.starts) == len(arrays.ends)
    assert isinstance(arrays.names, tuple)
    return [(arrays.names[kind], *span) for kind, *span in zip(arrays.types, arrays.starts, arrays.ends, strict=True)]


def test_the_arrays_hold_types_and_spans():
    assert rows(WORDS.tokenize_arrays("é😀 12\nb # c")) == [("WORD", 0, 2), ("NUM", 3, 5), ("WORD", 6, 7)]
    assert rows(WORDS.tokenize_arrays("")) == rows(WORDS.tokenize_arrays(" ")) == []


def test_a_type_has_the_same_number_in_every_scan():
    for source in "a", "1", "1 ? a":
        assert WORDS.tokenize_arrays(source, errors="token").names[: len(WORDS.TOKENS)] == WORDS.TOKENS


@pytest.mark.parametrize(
    "options",
    [
        {"errors": "token"},
        {"errors": "recover"},
        {"errors": "recover", "keep_skipped": True},
        {"errors": "token", "offset": 2**40, "line": 3, "column": 4, "filename": "f", "extra": 1, "start": "INITIAL"},
    ],
    ids=str,
)
def test_it_takes_the_arguments_of_tokenize(options):
    source = "a ?? 1 # b\n"
    assert rows(WORDS.tokenize_arrays(source, **options)) == see(WORDS.tokenize(source, **options), "type start end")


@pytest.mark.parametrize("make", [str, str.encode, io.StringIO, lambda text: cut(text, 1000), "\ufeff".__add__])
def test_it_takes_any_source(make):
    source = 'int é = f(1.5, "a\\n"); /* b\n */\n' * (WINDOW // 20)
    assert rows(C.tokenize_arrays(make(source))) == see(C.tokenize(make(source)), "type start end")


def test_a_fault_is_the_same_error():
    with pytest.raises(WORDS.LexError, match=r"f:2:2: error: unexpected character '\?'\n   2 \|  \?"):
        WORDS.tokenize_arrays("a\n ?", filename="f")
    with pytest.raises(TypeError):
        WORDS.tokenize_arrays(None)


def test_actions_run_and_may_give_any_type():
    rules = "%x S\n%%\n[-+]  return yytext\n[0-9]+  return int(yytext)\n!  { yyemit(E); BEGIN(S) }\n<S>.  REST\n"
    module, source = compiled(rules + "<<EOF>>  END\n"), "+-+" + "+".join(map(str, range(1, 400))) + "!a"
    arrays = module.tokenize_arrays(source)
    assert rows(arrays) == see(module.tokenize(source), "type start end")
    assert len(set(arrays.names)) == len(arrays.names)


def test_they_are_buffers_of_integers_that_outlive_the_result():
    arrays = WORDS.tokenize_arrays("a 12")
    views = [memoryview(buffer) for buffer in (arrays.types, arrays.starts, arrays.ends)]
    del arrays
    assert [view.tolist() for view in views] == [[0, 1], [0, 2], [1, 4]]
    assert all(view.format in array.typecodes and view.contiguous for view in views)


def test_numpy_takes_them_with_no_copy():
    numpy = pytest.importorskip("numpy")
    arrays = WORDS.tokenize_arrays("a 12 bcd")
    for buffer in arrays.types, arrays.starts, arrays.ends:
        assert numpy.shares_memory(numpy.asarray(buffer), numpy.asarray(buffer))
    assert (numpy.asarray(arrays.ends) - numpy.asarray(arrays.starts)).tolist() == [1, 2, 3]
    assert numpy.bincount(arrays.types).tolist() == [2, 1]


def test_they_pickle():
    arrays = WORDS.tokenize_arrays("a 12")
    assert rows(pickle.loads(pickle.dumps(arrays))) == rows(arrays)


def test_threads_scan_side_by_side():
    sources = [f"x{n} = {n} + 'a';\n" * (2000 + n) for n in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(rows, pool.map(C.tokenize_arrays, sources))) == [rows(C.tokenize_arrays(s)) for s in sources]
