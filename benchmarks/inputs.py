"""The texts that the benchmarks scan."""

from __future__ import annotations

import json
import random
import re
import sysconfig
from collections.abc import Iterator
from importlib.resources import files
from itertools import count, cycle
from pathlib import Path
from typing import Any

LATIN = ["x", "y", "i", "n", "x1", "sum", "rate", "total", "count", "alpha_2"]
NON_LATIN = ["α", "β", "λ2", "сумма", "счёт", "итого", "名前", "合計", "値", "größe"]
QUOTED = ['"done"', r'"a \"quoted\" word"', "{- a note {- within -} a note -} 1"]


def joined(pieces: Iterator[str], size: int) -> str:
    """As many whole pieces as it takes to have `size` characters."""
    taken, total = [], 0
    for piece in pieces:
        taken.append(piece)
        total += len(piece)
        if total >= size:
            break
    return "".join(taken)


def _expression(rng: random.Random, operands: list[str], depth: int = 0) -> str:
    if depth > 3 or rng.random() < 0.1 * (depth + 1):
        return rng.choice(operands) if rng.random() < 0.6 else str(rng.randrange(1000))
    left, right = _expression(rng, operands, depth + 1), _expression(rng, operands, depth + 1)
    both = left + rng.choice([" + ", " * ", "*"]) + right
    return f"({both})" if rng.random() < 0.3 else both


def expressions(size: int, operands: list[str] = LATIN) -> str:
    rng = random.Random(0)
    return joined((_expression(rng, operands) + "\n" for _ in count()), size)


def tiny_expressions() -> Iterator[str]:
    rng = random.Random(0)
    return (_expression(rng, LATIN, depth=2) for _ in count())


def _endpoints() -> str:
    return files("botocore").joinpath("data/endpoints.json").read_text(encoding="utf-8")


def real_json(size: int) -> str:
    """The table of service endpoints that botocore ships."""
    return joined(iter(_endpoints().splitlines(keepends=True)), size)


def tiny_json() -> Iterator[str]:
    """The objects of that table that take from 10 to 100 characters."""
    objects: list[Any] = []
    json.loads(_endpoints(), object_hook=lambda each: objects.append(each) or each)
    return cycle(text for text in map(json.dumps, objects) if 10 <= len(text) <= 100)


def real_c(size: int) -> str:
    """The running Python's own headers."""
    headers = sorted(Path(sysconfig.get_path("include")).rglob("*.h"))
    if not headers:
        raise SystemExit("this Python has no C headers; install them (python3-dev on Debian)")
    return joined((header.read_text(encoding="utf-8") for header in headers), size)


def tiny_c() -> Iterator[str]:
    """The lines of those headers that end a declaration or a statement."""
    return cycle(re.findall(r"(?m)^[^/\n]*;$", real_c(1_000_000)))
