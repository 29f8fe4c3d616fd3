"""The texts that the benchmarks scan: about 1 MB each."""

from __future__ import annotations

import random
import sysconfig
from importlib.resources import files
from pathlib import Path

SIZE = 1_000_000
LATIN = ["x", "y", "i", "n", "x1", "sum", "rate", "total", "count", "alpha_2"]
NON_LATIN = ["α", "β", "λ2", "сумма", "счёт", "итого", "名前", "合計", "値", "größe"]
QUOTED = ['"done"', r'"a \"quoted\" word"', "{- a note {- within -} a note -} 1"]


def expression(rng: random.Random, operands: list[str], depth: int = 0) -> str:
    if depth > 3 or rng.random() < 0.1 * (depth + 1):
        return rng.choice(operands) if rng.random() < 0.6 else str(rng.randrange(1000))
    left, right = expression(rng, operands, depth + 1), expression(rng, operands, depth + 1)
    joined = left + rng.choice([" + ", " * ", "*"]) + right
    return f"({joined})" if rng.random() < 0.3 else joined


def expressions(operands: list[str]) -> str:
    rng = random.Random(0)
    lines, size = [], 0
    while size < SIZE:
        lines.append(expression(rng, operands) + "\n")
        size += len(lines[-1])
    return "".join(lines)


def tiny_expressions() -> list[str]:
    rng = random.Random(0)
    return [expression(rng, LATIN, depth=2) for _ in range(20_000)]


def real_json() -> str:
    """The table of service endpoints that botocore ships."""
    return files("botocore").joinpath("data/endpoints.json").read_text(encoding="utf-8")


def real_c() -> str:
    """The running Python's own headers."""
    headers = sorted(Path(sysconfig.get_path("include")).rglob("*.h"))
    if not headers:
        raise SystemExit("this Python has no C headers; install them (python3-dev on Debian)")
    texts, size = [], 0
    for header in headers:
        if size < SIZE:
            texts.append(header.read_text(encoding="utf-8"))
            size += len(texts[-1])
    return "".join(texts)
