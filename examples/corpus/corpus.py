"""Counts the tokens of each type in a folder of source files, on this machine's cores or on a Dask cluster."""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import pylexgen

BATCH = 32  # files in one task: a small file takes less time to scan than to send to a worker


@dataclass
class Statistics:
    files: int = 0
    tokens: Counter[str] = field(default_factory=Counter)
    files_with: Counter[str] = field(default_factory=Counter)
    unread: list[str] = field(default_factory=list)

    def add(self, other: Statistics) -> None:
        self.files += other.files
        self.tokens += other.tokens
        self.files_with += other.files_with
        self.unread += other.unread


def count(tokenize_arrays: Callable[..., Any], paths: list[Path]) -> Statistics:
    """What a worker does. Only the paths travel to it, and only the counts come back."""
    total = Statistics()
    for path in paths:
        try:
            text = path.read_text(encoding="utf-8", errors="replace")
        except OSError as error:
            total.unread.append(f"{path}: {error.strerror}")
            continue
        arrays = tokenize_arrays(text, errors="recover", filename=str(path))
        tokens = Counter({str(arrays.names[number]): times for number, times in Counter(arrays.types).items()})
        total.add(Statistics(1, tokens, Counter(tokens.keys())))
    return total


def survey(executor: Executor, tokenize_arrays: Callable[..., Any], paths: list[Path]) -> Statistics:
    """Any executor will do: a pool of processes or of threads, or a Dask cluster's."""
    total = Statistics()
    batches = [paths[at : at + BATCH] for at in range(0, len(paths), BATCH)]
    for part in executor.map(partial(count, tokenize_arrays), batches):
        total.add(part)
    return total


def report(total: Statistics, top: int) -> None:
    everything = total.tokens.total()
    print(f"{everything:,} tokens in {total.files:,} files")
    print(f"{'TYPE':<16}{'TOKENS':>14}{'SHARE':>8}{'FILES':>10}")
    for name, times in sorted(total.tokens.items(), key=lambda item: (-item[1], item[0]))[:top]:
        print(f"{name:<16}{times:>14,}{times / everything:>8.1%}{total.files_with[name]:>10,}")
    for problem in total.unread:
        print(problem, file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", help="a rule file")
    parser.add_argument("folder", type=Path)
    parser.add_argument("pattern", help='which files to scan, such as "*.c", at any depth')
    parser.add_argument("--top", type=int, default=20, help="how many types to show (%(default)s)")
    parser.add_argument("--dask", metavar="ADDRESS", help="the scheduler of a Dask cluster")
    given = parser.parse_args()
    paths = sorted(path for path in given.folder.resolve().rglob(given.pattern) if not path.is_dir())
    if not paths:
        parser.error(f"there is no file {given.pattern} in {given.folder}")
    try:
        lexer = pylexgen.load(given.rules)
    except (OSError, pylexgen.SpecError) as error:
        sys.exit(str(error))
    with ExitStack() as stack:
        if given.dask:
            from dask.distributed import Client

            executor = stack.enter_context(Client(given.dask)).get_executor(pure=False)
        else:
            executor = ProcessPoolExecutor()
        total = survey(stack.enter_context(executor), lexer.tokenize_arrays, paths)
    report(total, given.top)
    return 1 if total.unread else 0


if __name__ == "__main__":
    sys.exit(main())
