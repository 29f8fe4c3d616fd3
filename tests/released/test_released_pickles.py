"""Tokens and errors that version 0.1.0 pickled load whole, with the same meaning."""

import base64
import json
import pickle
import subprocess
import sys
from functools import cache

import pytest
from released_pickles import LEXERS, STORE, described, generated, samples

ENTRIES = json.loads(STORE.read_text(encoding="ascii"))


def entries(how):
    chosen = [entry for entry in ENTRIES if entry["how"] == how]
    return pytest.mark.parametrize("entry", chosen, ids=lambda entry: f"{entry['lexer']}-{entry['kind']}")


def loaded(entry):
    return [pickle.loads(base64.b64decode(data)) for data in entry["pickles"]]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("regenerated")


@pytest.fixture(scope="module")
def regenerated(folder):
    yield cache(lambda name: generated(name, folder))
    for name in LEXERS:
        sys.modules.pop(f"{name}_lexer", None)


@entries("generated")
def test_they_load_in_the_regenerated_module(entry, regenerated):
    module, kind = regenerated(entry["lexer"]), entry["kind"]
    fresh = samples(module, entry["lexer"], adapted=True)[kind]
    assert described(kind, fresh) == entry["seen"]
    for objects in loaded(entry):
        assert described(kind, objects) == entry["seen"]
        assert described(kind, pickle.loads(pickle.dumps(objects))) == entry["seen"]
        if kind == "tokens":
            assert all(isinstance(token, module.Token) for token in objects)
            assert objects == fresh
            assert list(map(hash, objects)) == list(map(hash, fresh))
        elif kind == "errors":
            assert all(isinstance(error, module.LexError) for error in objects)


@entries("compiled")
def test_those_of_a_compiled_module_load_wherever_pylexgen_is(entry):
    for objects in loaded(entry):
        assert described(entry["kind"], objects) == entry["seen"]
        assert described(entry["kind"], pickle.loads(pickle.dumps(objects))) == entry["seen"]
        assert entry["kind"] == "tokens" or all(isinstance(error, ValueError) for error in objects)


def test_they_load_where_there_is_only_the_module(regenerated, folder):
    regenerated("late_text")
    entry = next(entry for entry in ENTRIES if entry["lexer"] == "late_text")
    script = "import pickle, sys; sys.path.append('.'); print(ascii(pickle.load(sys.stdin.buffer)[2]))"
    command, data = [sys.executable, "-I", "-S", "-c", script], base64.b64decode(entry["pickles"][-1])
    output = subprocess.run(command, input=data, cwd=folder, capture_output=True, check=True).stdout
    assert output.strip() == b"Token(type='NUM', text='12', value=(12, [1.5]), start=4, end=6, line=1, column=5)"
