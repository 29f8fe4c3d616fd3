"""Files that are valid and wrong draw a warning, and their correct neighbours do not."""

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
            is_whole = "%%" in line or line.startswith("short: ")
            rules = "%%\n" * (not is_whole) + line.removeprefix("short: ").replace("¶", "\n") + "\n"
            yield pytest.param(rules, code, id=f"{code}: {line}")


TRAPS = list(read_traps())


@pytest.mark.parametrize(("rules", "code"), TRAPS)
def test_trap(rules, code):
    found = [finding for finding in check(Source.of(rules, "rules.l"), Options()) if finding.severity != "note"]
    assert {(finding.severity, finding.code) for finding in found} == {("warning", code)} - {("warning", "none")}
