"""The run time as the plain Python that it is, on tables written by hand, and how it is copied into modules."""

import ast
import graphlib
import io
from collections import Counter

import pytest
from helpers import ROOT

from pylexgen.emit.bundle import bundle
from pylexgen.runtime.errors import LexError, show_line
from pylexgen.runtime.files import read_file
from pylexgen.runtime.rows import Rows, scan_rows
from pylexgen.runtime.scan import Scan
from pylexgen.runtime.tables import AS_TOKEN, ASK, RAISE, Tables
from pylexgen.runtime.text import as_saved, pieces_of
from pylexgen.runtime.tokens import Token


class TwoRules(Tables):
    """`a` gives A, and `a*b` is dropped. The classes are 2 for a, 3 for b and 4 for the rest."""

    types = "ERROR", "A", None
    entries = {"INITIAL": (1, {})}  # noqa: RUF012
    states = "0 2 2 3 4; 0 0 1 2 3 3 4; 0 2 3 3 4; 0 0 2;"
    classes = f"4 97 2 1 3 1 4 {0x110000 - 99}"


class TwoRulesScan(Scan):
    tables, rows, fast_loop = TwoRules(), Rows, scan_rows


def scan_of(source, errors="raise"):
    return TwoRulesScan("").set_up(source, "INITIAL", errors, None, None, 0, 1, 1, False)


def test_a_walk_gives_where_it_ended_and_its_last_acceptance():
    tables = TwoRulesScan.tables
    for walk in tables.walk, lambda *arguments: Tables.walk(tables, *arguments):
        assert walk("xaaax", 1, 5, 1) == (0, 4, 2, 2)
        assert walk("aab", 0, 2, 1) == (3, 2, 2, 1)
        assert walk("a" * 200 + "b", 2, 999, 3) == (4, 201, 4, 201)


def test_jobs_follow_the_mode():
    assert TwoRulesScan.tables.jobs(RAISE, False) == (ASK, "A", None)
    assert TwoRulesScan.tables.jobs(AS_TOKEN, True) == ("ERROR", "A", "SKIP")


def test_the_matcher_notes_failed_runs_only_once_they_overlap():
    scan = scan_of("a" * 100)
    assert (scan.find(), scan.horizon, scan.failed) == ((1, 1), 100, set())
    scan.cursor = 1
    assert (scan.find(), scan.failed) == ((1, 2), {(32, 3), (64, 3), (96, 3)})


def test_a_match_that_waits_reads_each_piece_once():
    scan = scan_of(None)
    for chunk in "a" * 100, "aaa":
        scan.fed.append(chunk)
        assert list(scan.view()) == []
    assert (scan.text, scan.ahead) == ("a" * 100, ["aaa"])
    scan.fed += "ba", None
    assert list(scan.view()) == [Token("A", "a", start=104, column=105)]


def test_the_window_drops_what_is_behind_and_keeps_count_of_lines():
    scan = scan_of(iter(["b\n" * 100] * 50), errors="token")
    assert [token.line for token in scan.tokens()] == list(range(1, 5001))
    assert len(scan.text) < 300


def test_undecodable_bytes_come_as_an_error_and_a_stand_in():
    before, error, *after = pieces_of([b"\xc3", b"\xa9\xffb"])
    assert (before, type(error), after) == ("é", LexError, ["\ufffd", "b"])


def test_a_saved_files_line_ends_may_be_cut_anywhere():
    assert "".join(as_saved([b"\xef\xbb", b"\xbfa\r", b"\nb\r", b"c"], None)) == "a\nb\nc"


def test_a_file_is_read_through_its_own_read():
    class Shouting(io.BytesIO):
        def read(self, size=-1):
            return super().read(size).upper()

    assert list(read_file(Shouting(b"abc"))) == [b"ABC"]


def test_the_caret_allows_for_tabs_and_wide_characters():
    assert show_line("\t名", "x\nnext", 7).split("\n") == ["", "   7 |         名x", "     |           ^"]


def test_a_bundle_holds_what_is_mentioned_and_what_that_needs():
    def defined(names, attributes=()):
        tree = ast.parse(bundle((), frozenset(names), frozenset(attributes), False).back)
        return {node.name for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.ClassDef)}

    assert defined({"_show_line"}) == {"_show_line"}
    assert {"_Moving", "_Acting", "less"} <= defined({"_Moving"}, {"less"})
    assert "lengthen" not in defined({"_Moving"}, {"less"})


def top_level_names(path):
    body = ast.parse(path.read_text(encoding="utf-8")).body
    names = {node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    assignments = [node for node in body if isinstance(node, ast.Assign | ast.AnnAssign)]
    stored = [inner for node in assignments for inner in ast.walk(node) if isinstance(inner, ast.Name)]
    return names | {node.id for node in stored if isinstance(node.ctx, ast.Store)}


def test_no_two_modules_of_the_run_time_define_one_name():
    paths = [path for path in (ROOT / "pylexgen/runtime").rglob("*.py") if path.name != "binary.py"]
    counts = Counter(name for path in paths for name in top_level_names(path))
    assert [name for name, count in counts.items() if count > 1] == []


def imports_of_each_module():
    def name_of(path):
        return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")

    paths = {name_of(path): path for path in (ROOT / "pylexgen").rglob("*.py")}
    graph = {}
    for name, path in paths.items():
        graph[name] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[name] |= {each if each in paths else node.module for each in inner} & paths.keys()
            elif isinstance(node, ast.Import):
                graph[name] |= {alias.name for alias in node.names} & paths.keys()
    return graph


def test_the_package_has_no_import_cycle_and_the_run_time_stands_alone():
    graph = imports_of_each_module()
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" <- ".join(error.args[1]))
    needed = {other for name, others in graph.items() if name.startswith("pylexgen.runtime") for other in others}
    assert needed
    assert [name for name in needed if not name.startswith("pylexgen.runtime")] == []
