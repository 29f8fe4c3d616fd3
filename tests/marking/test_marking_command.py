"""`pylexgen mark`: finding the answers, keeping to the limits, and what it writes."""

import csv
import json
import os
import shutil

import pytest
from lab_answers import REFERENCE, rules_of, write_answers

from pylexgen.files import read_source
from pylexgen.mark.model import Assignment
from pylexgen.mark.pool import mark_all

RIGHT = rules_of("raises_on_the_rest")
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX limits and files")


@pytest.fixture
def mark(cli):
    def run(*arguments):
        done = cli("mark", *arguments, "--json")
        assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
        return {each["file"]: each for each in json.loads(done.stdout)}

    return run


def with_code(code):
    """A right answer that runs this on each number, and cannot be proved."""
    return "%{\nimport os\n%}\n" + RIGHT.replace("  NUM\n", f"  {{\n  unput('')\n  {code}\n  return NUM\n}}\n")


def test_folders_are_searched_and_other_files_are_named(cli, tmp_path):
    for name in ("a/lexer.l", "b/lexer.txt", "b/notes.pdf", "b/.hidden", "no_suffix", "Makefile"):
        (tmp_path / "in" / name).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / "in" / name).write_text(RIGHT)
    shutil.copy(REFERENCE, tmp_path / "in")
    done = cli("mark", "in/reference.l", "in", "in/a/lexer.l", "--json")
    files = [each["file"].replace(os.sep, "/") for each in json.loads(done.stdout)]
    assert files == ["in/a/lexer.l", "in/b/lexer.txt", "in/no_suffix"]
    assert all(name in done.stderr for name in ("2 passed over", "Makefile", "notes.pdf"))


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        ("right.l", 2, "and then the answers"),
        ("right.l right.l -o marks.pdf", 2, "-o takes"),
        ("right.l right.l --textbook", 2, "--textbook is for"),
        ("right.l absent", 1, "absent: error: "),
        ("right.l empty", 1, "there are no answers here"),
        ("broken.l right.l", 1, "broken.l:1:3: error: "),
        ("right.l right.l -o absent/marks.csv", 1, "absent/marks.csv: error: "),
        ("right.l answer.csv -o answer.csv", 1, "refusing to overwrite"),
    ],
)
def test_what_stops_it_before_it_starts(cli, tmp_path, arguments, status, says):
    (tmp_path / "empty").mkdir()
    for name, text in {"right.l": RIGHT, "answer.csv": RIGHT, "broken.l": "A ["}.items():
        (tmp_path / name).write_text(text)
    done = cli("mark", *arguments.split())
    assert (done.returncode, done.stdout, says in done.stderr) == (status, "", True), done.stderr


@posix_only
def test_no_answer_stops_the_rest(mark, tmp_path):
    (tmp_path / "binary.l").write_bytes(bytes(range(256)))
    (tmp_path / "explodes.l").write_text("A (a|b)*a(a|b){40}\n")
    (tmp_path / "automaton.l").write_text("initial 1\nfinal 2\n1 a 2\n")
    (tmp_path / "dangling.l").symlink_to("nowhere")
    (tmp_path / "right.l").write_text(RIGHT, encoding="utf-16", newline="\r\n")
    marks = mark(REFERENCE, ".", "--max-states", "2000", "-j", "1")
    assert {name: each["verdict"] for name, each in marks.items()} == {
        **dict.fromkeys(["automaton.l", "binary.l", "dangling.l", "explodes.l"], "broken"),
        "right.l": "equal",
    }


@posix_only
def test_an_answer_that_takes_for_ever_or_too_much_memory_is_stopped(mark, tmp_path):
    os.mkfifo(tmp_path / "slow.l")
    with open(tmp_path / "huge.l", "wb") as file:
        file.write(b"A a\n" * 2000)
        file.truncate(1 << 30)
    (tmp_path / "right.l").write_text(RIGHT)
    marks = mark(REFERENCE, "slow.l", "huge.l", "right.l", "--timeout", "5", "--max-memory", "500", "-j", "1")
    assert [(each["verdict"], each["score"]) for each in marks.values()] == [("unproved", 0)] * 2 + [("equal", 1)]
    assert "--timeout" in marks["slow.l"]["undecided"][0]
    assert "--max-memory" in marks["huge.l"]["undecided"][0]


def test_progress_is_reported(tmp_path):
    paths = [str(path) for path in write_answers(tmp_path, ["plain", "empty"]).iterdir()]
    lines = []
    mark_all(Assignment(read_source(REFERENCE)), paths, 1, lines.append)
    assert list(dict.fromkeys(lines)) == ["Marked 0 of 2 answers", "Marked 1 of 2 answers"]


def test_code_is_executed_only_with_run(mark, tmp_path):
    touch = f"open({str(tmp_path / 'executed')!r}, 'w').close()"
    (tmp_path / "answer.l").write_text(f"%top{{\n{touch}\n}}\n{with_code(touch)}")
    assert (mark(REFERENCE, "answer.l")["answer.l"]["tried"], (tmp_path / "executed").exists()) == (0, False)
    assert (mark(REFERENCE, "answer.l", "--run")["answer.l"]["tried"] > 0, (tmp_path / "executed").exists()) == (
        True,
        True,
    )


@posix_only
def test_running_code_is_held_to_its_limits(mark, tmp_path):
    answers = {
        "loops.l": ("while True: pass", 'out of time on "0"'),
        "grows.l": ("bytearray(1 << 32)", 'out of memory on "0"'),
        "dies.l": ("os._exit(3)", 'its process ended on "0"'),
    }
    for name, (code, _) in answers.items():
        (tmp_path / name).write_text(with_code(code))
    marks = mark(REFERENCE, *answers, "--run", "--timeout", "100")
    for name, (_, says) in answers.items():
        assert (marks[name]["verdict"], marks[name]["score"] < 1) == ("unproved", True)
        assert says in " ".join(marks[name]["undecided"])


def test_code_that_waits_is_stopped(mark, tmp_path):
    (tmp_path / "sleeps.l").write_text(with_code("import time; time.sleep(999)"))
    found = mark(REFERENCE, "sleeps.l", "--run", "--timeout", "4")["sleeps.l"]
    assert (found["verdict"], found["score"] < 1) == ("unproved", True)
    assert any(cause in " ".join(found["undecided"]) for cause in ("the time was up", "--timeout"))


def test_each_input_is_run_with_fresh_variables(mark, tmp_path):
    counting = with_code("count.append(1); assert len(count) < 100").replace("%}", "count = []\n%}")
    (tmp_path / "answer.l").write_text(counting)
    found = mark(REFERENCE, "answer.l", "--run")["answer.l"]
    assert (found["verdict"], found["score"]) == ("unproved", 1)


def test_a_reference_whose_code_is_not_understood_is_run_too(mark, tmp_path):
    write_answers(tmp_path, ["reads_on_by_hand", "plain", "reads_on_by_hand_and_loses_a_character"])
    marks = mark("reads_on_by_hand.l", ".", "--run")
    assert [(each["verdict"], each["score"] == 1) for each in marks.values()] == [
        ("unproved", True),
        ("different", False),
    ]


def test_automata_are_marked_against_an_expression(mark, tmp_path):
    answers = {
        "right": "X = aY + bX + ε\nY = aX + bY\n",
        "no_empty_word": "initial 0\nfinal 1\n0 a 2\n0 b 1\n1 b 1\n1 a 2\n2 b 2\n2 a 1\n",
        "odd": "initial 1\nfinal 2\n1 b 1\n1 a 2\n2 b 2\n2 a 1\n",
        "damaged.jff": "<structure><type>fa",
    }
    for name, text in answers.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    marks = mark("--textbook", "-e", "(b+ab*a)*", *answers)
    assert [(m["verdict"], m["score"], [(f["witness"], f["got"]) for f in m["findings"]]) for m in marks.values()] == [
        ("equal", 1, []),
        ("different", 0.9, [("", "rejected")]),
        ("different", 0, [("", "rejected"), ("a", "accepted")]),
        ("broken", 0, []),
    ]
    assert mark("right", "odd")["odd"]["findings"] == marks["odd"]["findings"]


def test_an_answers_text_stays_text(cli, tmp_path):
    name = "=SUM(1,2)&'.l"
    (tmp_path / name).write_text('%%\n  # </ol><script>alert(1)</script>\n.  return "<img src=x>\\x1b[2J"\n')
    done = cli("mark", REFERENCE, name, "-o", "marks.csv", "-o", "marks.html", "-o", "marks.json", "--exact-names")
    with open(tmp_path / "marks.csv", newline="", encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert (row["file"], row["verdict"], row["score"], "<img src=x>" in row["feedback"]) == (
        f"'{name}",
        "different",
        "0.0",
        True,
    )
    page = (tmp_path / "marks.html").read_text(encoding="utf-8")
    assert ("<script" in page, "<img" in page, "&lt;script&gt;" in page, "&lt;img" in page) == (
        False,
        False,
        True,
        True,
    )
    assert "\x1b" not in done.stdout + page + row["feedback"]
    assert json.loads((tmp_path / "marks.json").read_text())[0]["file"] == name


def test_a_folder_gets_a_page_for_each_answer(cli, tmp_path):
    for path in ("in/a/b.l", "in/a-b.l", "in/c/b.l"):
        (tmp_path / path).parent.mkdir(exist_ok=True, parents=True)
        (tmp_path / path).write_text(RIGHT)
    cli("mark", REFERENCE, "in", "-o", "pages/")
    pages = {page.name: page.read_text(encoding="utf-8") for page in (tmp_path / "pages").iterdir()}
    assert sorted(pages) == ["a-b.l.html", "a-b.l~2.html", "c-b.l.html"]
    assert [page.count("<section") for page in pages.values()] == [1, 1, 1]


def test_the_page_fits_a_phone_and_prints_a_sheet_for_each_answer(cli, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("there is no chromium")
    write_answers(tmp_path / "in", ["keyword_last_no_digits_no_return", "plain", "unquoted_signs"])
    (tmp_path / "in" / f"{'long' * 30}.l").write_text(f"A {'a' * 150}\nB (")
    cli("mark", REFERENCE, "in", "-o", "marks.html")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        tab = browser.new_page(viewport={"width": 320, "height": 600})
        tab.goto((tmp_path / "marks.html").as_uri())
        assert tab.evaluate("document.documentElement.scrollWidth") == 320
        assert tab.locator("#answer-1 .named").count() == 3
        assert tab.pdf().count(b"/Type /Page\n") == 5


def test_running_shows_that_the_code_for_a_value_fails(mark, tmp_path):
    failing = RIGHT.replace("  NUM\n", "  { yylval = zlib.decompress(yytext.encode()); return NUM }\n")
    (tmp_path / "answer.l").write_text("%{\nimport zlib\n%}\n" + failing)
    found = mark(REFERENCE, "answer.l", "--run")["answer.l"]
    assert (found["verdict"], found["findings"][0]["witness"]) == ("different", "0")
    assert "the action raises" in found["findings"][0]["message"]
