"""Runs the examples of the README and the manual.

Each page gets a folder with a copy of examples/. A block after `<!-- file: NAME -->` is written there.
The `python` blocks of a page run as one program, and a block with `>>>` as a doctest. In a `console`
block each `$ ` line runs, and must print what is shown; a line `...` stands for any lines.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(EXAMPLES.rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n+)?^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def run(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "PYTHONUNBUFFERED": "1", "PYTHONIOENCODING": "utf-8", "COLUMNS": "80"}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "stdin": subprocess.DEVNULL}
    return subprocess.run(command, shell=True, cwd=folder, env=environment, encoding="utf-8", **options)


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", prose) if not (page.parent / link).exists()] == []
