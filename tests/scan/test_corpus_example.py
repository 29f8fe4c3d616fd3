"""examples/corpus gives the counts that `tokenize` does, on this machine's cores and on a Dask cluster."""

import subprocess
import sys
from collections import Counter

import pytest
from helpers import EXAMPLES

import pylexgen

RULES = EXAMPLES / "json/json.l"


@pytest.fixture
def corpus(tmp_path):
    """More files than one task takes, at two depths. Some are empty, are not JSON or are not UTF-8."""
    (tmp_path / "deep.json").mkdir()
    contents = [b'{"a": [%s]}' % b", ".join([b"1"] * n) for n in range(70)] + [b"", b"[true, ???]", b'"\xe9" \xff']
    for number, content in enumerate(contents):
        (tmp_path / ("deep.json" * (number % 2)) / f"{number}.json").write_bytes(content)
    (tmp_path / "other.txt").write_text("null")
    return tmp_path


def run(folder, *arguments):
    command = [sys.executable, EXAMPLES / "corpus/corpus.py", RULES, folder, "*.json", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def check(folder, done):
    lexer = pylexgen.load(RULES)
    texts = [path.read_text("utf-8", "replace") for path in folder.rglob("*.json") if path.is_file()]
    counts = [Counter(token.type for token in lexer.tokenize(text, errors="recover")) for text in texts]
    total = sum(counts, Counter())
    heading, _, *rows = done.stdout.splitlines() or [done.stderr]
    assert heading == f"{total.total():,} tokens in 73 files"
    assert [(name, tokens, files) for name, tokens, _, files in map(str.split, rows)] == [
        (name, f"{tokens:,}", str(sum(name in each for each in counts))) for name, tokens in total.most_common()
    ]
    assert total["ERROR"] == 2


def test_on_this_machines_cores(corpus):
    done = run(corpus)
    assert (done.returncode, done.stderr) == (0, "")
    check(corpus, done)


def test_on_a_dask_cluster(corpus, tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path_factory.mktemp("dask"))}
    # Without a dashboard the scheduler still serves a health page. Give that a free port.
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        check(corpus, run(corpus, "--dask", cluster.scheduler_address))
        assert cluster.scheduler.n_tasks == 3


def test_a_file_that_cannot_be_read_is_named(corpus):
    (corpus / "gone.json").symlink_to(corpus / "nowhere")
    done = run(corpus)
    assert (done.returncode, done.stderr) == (1, f"{corpus / 'gone.json'}: No such file or directory\n")
    check(corpus, done)


def test_a_folder_with_no_such_files_is_an_error(tmp_path):
    done = run(tmp_path)
    assert (done.returncode, "there is no file *.json" in done.stderr) == (2, True)
