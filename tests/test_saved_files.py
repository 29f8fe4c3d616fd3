"""Rule files as people save them give the same tokenizer as clean ones."""

import pytest
from helpers import EXAMPLES, pairs

import pylexgen
from pylexgen.check import check
from pylexgen.files import read_source
from pylexgen.spec.model import Options

SAVED = {
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big end, no mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t \n").encode(),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "a Windows-1252 comment": lambda text: ("# “déjà”\n" + text).encode("cp1252"),
}
SAMPLES = {"arith/arith.l": "a + 1", "comments/comments.l": 'a (* b *) "c\\n"', "python/python.l": "if a:\n b\nc"}


@pytest.mark.parametrize("example", SAMPLES)
@pytest.mark.parametrize("way", SAVED)
def test_same_tokens_and_no_warning(way, example, tmp_path):
    path = tmp_path / "mes règles.l"
    path.write_bytes(SAVED[way]((EXAMPLES / example).read_text()))
    tokens = [repr(list(pylexgen.load(rules).tokenize(SAMPLES[example]))) for rules in (path, EXAMPLES / example)]
    assert tokens[0] == tokens[1]
    assert {finding.severity for finding in check(read_source(path), Options())} <= {"note"}


def test_a_pattern_in_a_legacy_encoding_is_read_with_a_warning(tmp_path):
    path = tmp_path / "old.l"
    path.write_bytes("# été\nEURO €\n".encode("cp1252") + "MOT é+\n".encode())
    assert pairs(pylexgen.load(path).tokenize("é€")) == [("MOT", "é"), ("EURO", "€")]
    warnings = [finding for finding in check(read_source(path), Options()) if finding.severity == "warning"]
    assert [(finding.code, finding.line) for finding in warnings] == [("legacy-encoding", 2)]


def test_a_latin_1_flex_file_matches_its_own_bytes(tmp_path):
    (tmp_path / "old.l").write_bytes(b"%%\n\xe9  n++;\n")
    assert pairs(pylexgen.load(tmp_path / "old.l", bytes=True, ignore_actions=True).tokenize(b"\xe9")) == [
        ("1", b"\xe9")
    ]
