"""No kind of source loses or garbles text, and a scan ends, fails and travels as one would expect."""

import bz2
import codecs
import gc
import gzip
import io
import mmap
import multiprocessing
import os
import pickle
import queue
import socket
import subprocess
import sys
import tempfile
import threading
import tracemalloc
import warnings
import zipfile
from concurrent.futures import ProcessPoolExecutor

import pytest
from helpers import EXAMPLES
from scan_helpers import WINDOW, compiled, failure, see

import pylexgen

RULES = "%%\n[^ \\n;]+  WORD\n;  SEMI\n[ \\n]+  ;\n"
module = compiled(RULES)
TEXT = "first line\n" + "é ü; ab\n" * 3000 + "end"


def spooled(path, mode, **options):
    file = tempfile.SpooledTemporaryFile(mode=mode, **options)  # noqa: SIM115
    file.write(path.read_bytes() if "b" in mode else path.read_text("utf-8"))
    file.seek(0)
    return file


def recoded(path, encoding):
    path.write_bytes(TEXT.encode(encoding))
    return path


def compressed(path, library, mode, **options):
    path.write_bytes(library.compress(path.read_bytes()))
    return library.open(path, mode, **options)


def zipped(path):
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as writing:
        writing.write(path, "member")
    return zipfile.ZipFile(archive).open("member")


def mapped(path):
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


class Shouting(io.BytesIO):
    def read(self, size=-1):
        return super().read(size).upper()


class Wrapper:
    """It changes what is read, and leaves all else to the file, as progress bars and decrypting readers do."""

    def __init__(self, file):
        self.file = file

    def read(self, size=-1):
        return self.file.read(size).upper()

    def __getattr__(self, name):
        return getattr(self.file, name)


FILES = {
    "text": lambda path: path.open(encoding="utf-8"),
    "binary": lambda path: path.open("rb"),
    "unbuffered": lambda path: path.open("rb", buffering=0),
    "UTF-16": lambda path: recoded(path, "utf-16").open(encoding="utf-16"),
    "codecs.open": lambda path: codecs.open(path, encoding="utf-8"),  # noqa: SIM115
    "Latin-1 reader": lambda path: codecs.getreader("latin-1")(recoded(path, "latin-1").open("rb")),
    "recoder": lambda path: codecs.EncodedFile(recoded(path, "latin-1").open("rb"), "utf-8", "latin-1"),
    "spooled text": lambda path: spooled(path, "w+", encoding="utf-8"),
    "spooled text on disk": lambda path: spooled(path, "w+", encoding="utf-8", max_size=10),
    "spooled binary": lambda path: spooled(path, "w+b"),
    "gzip": lambda path: compressed(path, gzip, "rb"),
    "bz2 text": lambda path: compressed(path, bz2, "rt", encoding="utf-8"),
    "zip": zipped,
    "mmap": mapped,
    "subclass": lambda path: Shouting(path.read_bytes()),
    "wrapper": lambda path: Wrapper(path.open("rb")),
    "text wrapper": lambda path: Wrapper(path.open(encoding="utf-8")),
}


@pytest.mark.parametrize("begun", [False, True], ids=["from the top", "after a line"])
@pytest.mark.parametrize("kind", FILES)
def test_a_file_gives_what_its_read_gives(kind, begun, tmp_path):
    outcomes = []
    for name, take in ("read", lambda file: file.read()), ("streamed", lambda file: file):
        (tmp_path / name).write_bytes(TEXT.encode())
        file = FILES[kind](tmp_path / name)
        if begun:
            file.readline()
        outcomes.append(see(module.tokenize(take(file)), "text start line column"))
        file.close()
    assert len(outcomes[0]) > 12_000
    assert outcomes[1] == outcomes[0]


@pytest.mark.parametrize("methods", [["read"], ["read", "read1"]], ids="+".join)
@pytest.mark.parametrize("end", [b"", None])
def test_a_reader_needs_nothing_but_its_read(methods, end):
    chunks = [b"a b", b"c d"]
    reader = type("Reader", (), dict.fromkeys(methods, lambda self, size: chunks.pop(0) if chunks else end))
    assert see(module.tokenize(reader()), "text") == ["a", "bc", "d"]


def test_a_file_that_was_iterated_goes_on_from_there(tmp_path):
    (tmp_path / "in.txt").write_text("a\nb c\n")
    with (tmp_path / "in.txt").open() as file:
        next(file)
        assert see(module.tokenize(file), "text") == ["b", "c"]


class Consumer(threading.Thread):
    """Scans a file, and hands over each token's text as it comes; then None, or the exception."""

    def __init__(self, file):
        super().__init__(daemon=True)
        self.file, self.arrived = file, queue.Queue()
        self.start()

    def run(self):
        try:
            with self.file:
                for token in module.tokenize(self.file):
                    self.arrived.put(token.text)
            self.arrived.put(None)
        except Exception as error:
            self.arrived.put(error)

    def take(self, count):
        return [self.arrived.get(timeout=20) for _ in range(count)]


@pytest.mark.skipif(os.name != "posix", reason="needs pipes that do not block")
@pytest.mark.parametrize("options", [{"mode": "rb"}, {"mode": "rb", "buffering": 0}, {"encoding": "utf-8"}], ids=str)
@pytest.mark.parametrize("blocks", [True, False], ids=["blocking", "non-blocking"])
def test_a_pipe_that_is_empty_for_a_while_has_not_ended(blocks, options):
    reading, writing = os.pipe()
    os.set_blocking(reading, blocks)
    data = "a;12é34;".encode()
    os.write(writing, data[:5])  # it ends inside the é
    consumer = Consumer(open(reading, **options))  # noqa: SIM115
    try:
        assert consumer.take(2) == ["a", ";"]
        consumer.join(0.05)  # time to find the pipe empty
        os.write(writing, data[5:])
        assert consumer.take(2) == ["12é34", ";"]
    finally:
        os.close(writing)
    assert consumer.take(1) == [None]


@pytest.mark.parametrize("mode", ["r", "rb", "rw", "rwb"])
@pytest.mark.parametrize("timeout", [None, 60])
def test_a_socket_gives_each_token_as_soon_as_it_is_certain(mode, timeout):
    ours, theirs = socket.socketpair()
    with ours:
        ours.settimeout(timeout)
        consumer = Consumer(ours.makefile(mode))
        with theirs:
            theirs.sendall(b"a;b")
            assert consumer.take(2) == ["a", ";"]
            theirs.sendall(b"c;")
            assert consumer.take(2) == ["bc", ";"]
        assert consumer.take(1) == [None]


def test_a_text_pipe_goes_on_after_a_line_that_was_read():
    reading, writing = os.pipe()
    os.write(writing, b"first\na;b\r\nc;")
    file = open(reading, encoding="utf-8")  # noqa: SIM115
    file.readline()
    consumer = Consumer(file)
    try:
        assert consumer.take(5) == ["a", ";", "b", "c", ";"]
    finally:
        os.close(writing)
    assert consumer.take(1) == [None]


def test_a_source_may_reuse_its_buffer():
    def chunks():
        buffer = bytearray(2)
        for piece in b"ab", b"cd", b" e":
            buffer[:] = piece
            yield buffer

    assert see(module.tokenize(chunks()), "text") == ["abcd", "e"]
    assert see(compiled(RULES, bytes=True).tokenize(chunks()), "text") == [b"abcd", b"e"]


@pytest.mark.parametrize("scans_bytes", [False, True], ids=["text", "bytes"])
def test_a_bytearray_may_change_while_it_is_scanned(scans_bytes):
    source = bytearray(b"ab " * WINDOW)
    scan = compiled(RULES, bytes=scans_bytes).tokenize(source)
    first = next(scan)
    source.clear()
    assert {token.text for token in scan} == {first.text}


def test_text_in_the_middle_of_a_character_is_an_error():
    error = failure(module, module.tokenize([b"a \xc3", "b", b"\xa9"]))
    assert (error.line, error.column) == (1, 3)


def test_a_fault_of_the_source_comes_after_the_tokens_that_were_certain():
    def chunks():
        yield "a b"
        raise OSError("the disk is gone")

    scan = module.tokenize(chunks())
    assert next(scan).text == "a"
    with pytest.raises(OSError, match="gone"):
        next(scan)
    assert list(scan) == []


@pytest.mark.parametrize("make", [str, iter], ids=["whole", "stream"])
def test_dropping_a_generator_that_yields_from_a_lexer_leaves_the_rest(make):
    def delegate():
        yield from lexer

    lexer = module.Lexer(make("a b c"))
    assert next(delegate()).text == "a"
    gc.collect()
    assert see(lexer, "text") == ["b", "c"]


def test_dropping_a_generator_that_yields_from_a_feed_leaves_the_rest():
    def delegate():
        yield from lexer.feed("a b c")

    lexer = module.Lexer()
    assert next(delegate()).text == "a"
    assert see(lexer.close(), "text") == ["b", "c"]


@pytest.mark.parametrize("source", ["", "a " * 10, "a " * 300, "a " * WINDOW], ids=len)
@pytest.mark.parametrize("taken", [0, 1])
def test_any_scan_can_be_closed(source, taken):
    scan = module.tokenize(source)
    for _ in range(taken):
        next(scan, None)
    scan.close()
    scan.close()
    assert list(scan) == []


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="counts open files")
@pytest.mark.parametrize("finish", [list, lambda scan: scan.close(), lambda scan: None], ids=["end", "close", "drop"])
def test_tokenize_file_closes_its_file(finish, tmp_path):
    (tmp_path / "in.txt").write_text("a " * WINDOW)
    gc.collect()
    before = len(os.listdir("/dev/fd"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        scan = module.tokenize_file(tmp_path / "in.txt")
        next(scan)
        finish(scan)
        del scan
        assert (len(os.listdir("/dev/fd")), caught) == (before, [])


@pytest.mark.parametrize("fault", ["?", "!", "/"])
def test_feeding_a_scan_that_has_failed_is_an_error(fault):
    lexer = compiled('%%\na  A\n!  yyerror("no")\n"/"  int("x")\n').Lexer()
    with pytest.raises(ValueError, match=r"unexpected|no|invalid"):
        list(lexer.feed(fault + "a"))
    with pytest.raises(ValueError, match=r"fail|error|ended"):
        list(lexer.feed("a"))


@pytest.mark.parametrize("before", ["", "input(); "])
def test_stop_iteration_in_an_action_does_not_pass_for_the_end(before):
    module = compiled(f"%%\nb  B\na  {{ {before}next(iter([])) }}\n", filename="r.l")
    for scan in module.tokenize("bab"), module.Lexer("bab"):
        with pytest.raises(RuntimeError) as raised:
            list(scan)
        assert isinstance(raised.value.__cause__, StopIteration)
        assert raised.value.__notes__ == ["r.l:3:4: in this action, on 'a' at <input>:1:2"]


def elsewhere(tokenize, source):
    return list(tokenize(source))


def test_a_loaded_modules_functions_go_to_a_process_that_never_loaded_it():
    arith = pylexgen.load(EXAMPLES / "arith/arith.l")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for function in arith.tokenize, arith.Lexer:
            assert pool.submit(elsewhere, function, "x +\n 1").result() == list(arith.tokenize("x +\n 1"))
        assert list(pool.submit(arith.tokenize_arrays, "x + 1").result().starts) == [0, 2, 4]
        assert isinstance(pool.submit(elsewhere, arith.tokenize, "?").exception(), arith.LexError)
    assert pickle.loads(pickle.dumps(arith.tokenize_file)) is arith.tokenize_file


def test_every_kind_of_source_suits_a_type_checker(tmp_path):
    (tmp_path / "words.py").write_text(pylexgen.generate(RULES), encoding="utf-8")
    (tmp_path / "raw.py").write_text(pylexgen.generate(RULES, bytes=True), encoding="utf-8")
    binary = ["b'a'", "bytearray()", "memoryview(b'')", "open('f', 'rb')", "[b'a', bytearray()]"]
    calls = [f"raw.{name}({source})" for source in binary for name in ("tokenize", "Lexer", "tokenize_arrays")]
    calls += [f"words.tokenize({source})" for source in [*binary, "'a'", "open('f')", "['a']"]]
    calls += ["raw.Lexer().feed(bytearray())", "words.Token('A', 'a', line=2).end_line + 1"]
    (tmp_path / "use.py").write_text("import raw\nimport words\n" + "\n".join(calls))
    done = subprocess.run([sys.executable, "-m", "mypy", "--strict", "use.py"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode()


def test_a_huge_token_with_trailing_context_takes_a_few_times_its_size():
    module, source = compiled("%%\nx+/y*  X\ny  Y\n"), "x" * 300_000 + "y"
    tracemalloc.start()
    try:
        tokens = list(module.tokenize(source))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert see(tokens, "end") == [300_000, 300_001]
    assert peak < 8 * len(source)


@pytest.mark.parametrize("line", ["total = rate ? 12\n", "for i in 0..10 do\n"], ids=["errors", "backing up"])
def test_a_kept_token_takes_under_400_bytes(line):
    module = compiled('%%\n[ \\n]+  ;\n[a-z]+  ID\n[0-9]+  INT\n[0-9]+\\.[0-9]+  FLOAT\n".."|=  OP\n')
    source = line * 2000
    tracemalloc.start()
    try:
        tokens = list(module.tokenize(source, errors="token"))
        assert max(token.line for token in tokens) == 2000
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert held < 400 * len(tokens)
