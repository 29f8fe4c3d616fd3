"""Runs the examples of the README and the manual.

Each page gets a folder with a copy of examples/. A block after `<!-- file: NAME -->` is written there.
The `python` blocks of a page run as one program, and a block with `>>>` as a doctest. In a `console`
block each `$ ` line runs, and must print what is shown; a line `...` stands for any lines.
The pages run on the engine that the rest of the suite runs on.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import EXAMPLES, ROOT

from pylexgen.runtime.engine import ENGINE

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(EXAMPLES.rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n+)?^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def run(command, folder, **variables):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8", "COLUMNS": "80"}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "stdin": subprocess.DEVNULL}
    return subprocess.run(command, shell=True, cwd=folder, env=environment | variables, encoding="utf-8", **options)


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    folder = tmp_path / page.parent.relative_to(ROOT) if EXAMPLES in page.parents else tmp_path
    program, sessions = [], []
    for name, language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            (folder / name).write_text(body, encoding="utf-8")
        elif language in ("python", "pycon"):
            (sessions if body.startswith(">>>") else program).append(body)
        elif language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                lines = ("(?:.*\n)*" if line == "..." else re.escape(line) + " *\n" for line in shown.splitlines())
                output = run(command, folder).stdout
                assert re.fullmatch("".join(lines), output), f"$ {command}\n{output}"
    (folder / "page.py").write_text("\n".join(program), encoding="utf-8")
    (folder / "page.txt").write_text("\n".join(sessions), encoding="utf-8")
    done = run("python page.py && python -m doctest page.txt", folder)
    assert done.returncode == 0, done.stdout


@pytest.mark.skipif(os.name != "posix" or ENGINE != "native", reason="it needs a compiler")
def test_a_project_ships_the_engine_in_its_wheel(tmp_path):
    page = (ROOT / "docs/native.md").read_text(encoding="utf-8")
    blocks = {name or language: body for name, language, body in BLOCK.findall(page)}
    shutil.copytree(EXAMPLES / "arith", tmp_path / "examples/arith")
    (tmp_path / "setup.py").write_text(blocks["setup.py"], encoding="utf-8")
    assert "not compiled" in run(blocks["sh"], tmp_path, CC="false").stdout  # so only the wheel's engine can be found
    built = run("python -m build --no-isolation && python -m zipfile -e dist/*.whl site", tmp_path, CFLAGS="-O0")
    assert built.returncode == 0, built.stdout
    program = "from mylang import lexer; print(lexer.ENGINE, next(lexer.tokenize('1')).type)"
    assert run(f'python -ES -c "{program}"', tmp_path / "site").stdout == "native NUM\n"


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """Each link within the project, as the file that it leads to and its anchor."""
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`]*`", "", prose(page)))
    return [((page.parent / path if path else page).resolve(), anchor) for path, anchor in found]


def anchors(page):
    """What GitHub makes of the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    assert [path for path, _ in links(page) if not path.exists()] == []
    assert [f"{path.name}#{anchor}" for path, anchor in links(page) if anchor and anchor not in anchors(path)] == []


def test_the_readme_lists_every_page():
    assert {page.resolve() for page in ROOT.glob("docs/*.md")} <= {path for path, _ in links(ROOT / "README.md")}
