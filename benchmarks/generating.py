"""Times `pylexgen generate` as a whole process, and the import of its result, without and with cached bytecode.

Usage: python benchmarks/generating.py [--publish]
"""

from __future__ import annotations

import argparse
import os
import py_compile
import random
import string
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from engines import available
from measuring import ROOT, markdown, show

IMPORT = "import time; began = time.perf_counter(); import rules_lexer; print(time.perf_counter() - began)"


def keywords(count: int) -> str:
    rng = random.Random(0)
    words: dict[str, None] = {}
    while len(words) < count:
        words["".join(rng.choices(string.ascii_lowercase, k=rng.randint(4, 12)))] = None
    rules = "".join(f"{word}  return K_{word.upper()}\n" for word in words)
    return "%%\n" + rules + "\\p{XID_Start}\\p{XID_Continue}*  ID\n"


def measure(rules: str, runs: int) -> dict[str, str]:
    def generating(folder: str) -> float:
        began = time.perf_counter()
        command = [sys.executable, "-m", "pylexgen", "generate", "rules.l"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - began

    def importing(folder: str, engine: str) -> str:
        command, environment = [sys.executable, "-B", "-c", IMPORT], os.environ | {"PYLEXGEN_ENGINE": engine}
        best = min(float(subprocess.check_output(command, cwd=folder, env=environment)) for _ in range(runs))
        return f"{best * 1000:.0f} ms"

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rules.l").write_text(rules, encoding="utf-8")
        cells = {"Generating": f"{min(generating(folder) for _ in range(runs)):.2f} s"}
        cells |= {f"First import, {engine}": importing(folder, engine) for engine in available()}
        py_compile.compile(str(Path(folder, "rules_lexer.py")), doraise=True)
        cells |= {f"Later, {engine}": importing(folder, engine) for engine in available()}
    return cells


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--publish", action="store_true", help="put the results into the manual")
    publish = parser.parse_args().publish
    files = {
        "C": (ROOT / "examples/c/c.l").read_text(encoding="utf-8"),
        "5,000 keywords and a Unicode name rule": keywords(5000),
    }
    rows = {name: measure(rules, runs=5) for name, rules in files.items()}
    show({"Generating": markdown("Rules", rows, rows["C"])}, publish)
