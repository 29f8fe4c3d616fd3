"""Times `pylexgen generate` as a whole process, and the import of its result, without cached bytecode.

Usage: python benchmarks/generating.py
"""

from __future__ import annotations

import random
import string
import subprocess
import sys
import tempfile
import time
from pathlib import Path

IMPORT = "import time; began = time.perf_counter(); import rules_lexer; print(time.perf_counter() - began)"


def keywords(count: int) -> str:
    rng = random.Random(0)
    words: dict[str, None] = {}
    while len(words) < count:
        words["".join(rng.choices(string.ascii_lowercase, k=rng.randint(4, 12)))] = None
    rules = "".join(f"{word}  return K_{word.upper()}\n" for word in words)
    return "%%\n" + rules + "\\p{XID_Start}\\p{XID_Continue}*  ID\n"


def measure(rules: str, runs: int) -> tuple[float, float]:
    generating, importing = [], []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rules.l").write_text(rules, encoding="utf-8")
        for _ in range(runs):
            began = time.perf_counter()
            subprocess.run([sys.executable, "-m", "pylexgen", "generate", "rules.l"], cwd=folder, check=True)
            generating.append(time.perf_counter() - began)
            importing.append(float(subprocess.check_output([sys.executable, "-B", "-c", IMPORT], cwd=folder)))
    return min(generating), min(importing)


if __name__ == "__main__":
    files = {
        "C": (Path(__file__).parent.parent / "examples/c/c.l").read_text(encoding="utf-8"),
        "5,000 keywords and a Unicode name rule": keywords(5000),
    }
    print("| Rules | Generating | Importing |\n|---|--:|--:|")
    for name, rules in files.items():
        generating, importing = measure(rules, runs=5)
        print(f"| {name} | {generating:.2f} s | {importing * 1000:.0f} ms |")
