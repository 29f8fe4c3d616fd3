"""Files that are valid and wrong draw a warning, and their correct neighbours do not."""

import re

import pytest
from helpers import ROOT

from pylexgen.check import check
from pylexgen.diagnostics import Source
from pylexgen.spec.model import Options


def read_traps():
    code = None
    for line in (ROOT / "tests/cases/traps.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("== "):
            code = line[3:]
        elif line and code:
            text = re.sub("^re: ", "%option re¶%%¶", line)
            is_whole = "%%" in text or text.startswith("short: ")
            rules = "%%\n" * (not is_whole) + text.removeprefix("short: ").replace("¶", "\n") + "\n"
            yield pytest.param(rules, code, id=f"{code}: {line}")


TRAPS = list(read_traps())


@pytest.mark.parametrize(("rules", "code"), TRAPS)
def test_trap(rules, code):
    found = [finding for finding in check(Source.of(rules, "rules.l"), Options()) if finding.severity != "note"]
    assert {(finding.severity, finding.code) for finding in found} == {("warning", code)} - {("warning", "none")}


def test_the_manual_lists_every_finding():
    listed = set(
        re.findall(r"^\| `([a-z-]+)` \|", (ROOT / "docs/checking.md").read_text(encoding="utf-8"), re.MULTILINE)
    )
    sources = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "pylexgen/check").rglob("*.py"))
    made = set(re.findall(r'\b(?:warning|note)\(\s*[^"]*?,\s*"([a-z]+(?:-[a-z]+)+)",', sources))
    assert len(made) > 30
    assert (made | {trap.values[1] for trap in TRAPS}) - listed == {"none"}
