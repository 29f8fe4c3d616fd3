"""What the benchmark scripts share: their options, their way of timing, and their tables."""

from __future__ import annotations

import argparse
import gc
import json
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs/performance.md"

Job = Callable[[], object]
Results = dict[str, dict[str, float]]
"""For each row, by name, each column's figure."""


def options(description: str | None, runs: int, size: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help="a row's name, or one side of its slash; all rows if left out")
    add("--list", action="store_true", help="print the names of the rows")
    add("--runs", type=int, default=runs, help="a figure is the best of this many (%(default)s)")
    add("--size", type=int, default=size, help="characters of input (%(default)s)")
    add("--against", type=Path, metavar="CHECKOUT", help="also measure the pure engine of another checkout")
    add("--save", type=Path, metavar="FILE", help="write the results as JSON")
    add("--load", type=Path, metavar="FILE", help="take the results from --save, and measure nothing")
    add("--publish", action="store_true", help="put the results into the manual")
    return parser


def gather(
    parser: argparse.ArgumentParser,
    given: argparse.Namespace,
    names: Iterable[str],
    measure: Callable[[str], dict[str, float]],
) -> Results:
    """The results of the rows that the command line chose."""
    spellings = {name: {name.lower(), *name.lower().split("/")} for name in names}
    if given.list:
        print(*spellings, sep="\n")
        parser.exit()
    wanted = {word.lower() for word in given.rows}
    if unknown := wanted.difference(*spellings.values()):
        parser.error(f"there is no row {min(unknown)}; see --list")
    if given.against and not (given.against / "pylexgen/__init__.py").exists():
        parser.error(f"{given.against} is not a checkout of pylexgen")
    if given.runs < 1:
        parser.error("--runs must be at least 1")
    if given.publish and (wanted or given.against):
        parser.error("--publish takes every row, and no --against")
    chosen = [name for name in spellings if not wanted or wanted & spellings[name]]
    if given.load:
        saved = json.loads(given.load.read_text(encoding="utf-8"))
        return {name: saved[name] for name in chosen if name in saved}
    results = {}
    for number, name in enumerate(chosen, 1):
        print(f"[{number}/{len(chosen)}] {name}", file=sys.stderr)
        results[name] = measure(name)
        if given.save:
            given.save.write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")
    return results


def best_times(
    jobs: Mapping[Any, Job], runs: int, clock: Callable[[], float] = time.process_time, rivals: Iterable[str] = ()
) -> dict[Any, float]:
    """Seconds. The jobs take turns, so that a slow spell of the machine falls on them all.

    Of the `rivals` only the fastest counts, so one that is twice as slow drops out after three runs.
    """
    best = dict.fromkeys(jobs, float("inf"))
    rivals = best.keys() & rivals
    for run in range(runs):
        for name, job in jobs.items():
            if run >= 3 and name in rivals and best[name] > 2 * min(best[rival] for rival in rivals):
                continue
            gc.collect()
            began = clock()
            job()
            best[name] = min(best[name], clock() - began)
    return best


def markdown(heading: str, rows: Mapping[str, Mapping[str, str]], columns: Iterable[str]) -> str:
    """A table without its empty rows and columns."""
    columns = [column for column in columns if any(column in cells for cells in rows.values())]
    lines = [[heading, *columns], ["---", *["--:"] * len(columns)]]
    lines += [[label, *(cells.get(column, "") for column in columns)] for label, cells in rows.items() if cells]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines) if columns else ""


def show(tables: Mapping[str, str], publish: bool) -> None:
    """In the manual, a table's place is after the line `<!-- table: NAME -->`."""
    page = PAGE.read_text(encoding="utf-8") if publish else ""
    for name, table in tables.items():
        if table:
            print(f"\n{name}\n\n{table}", end="")
            place = re.search(rf"<!-- table: {re.escape(name)} -->\n((?:\|.*\n)*)", page)
            if place:
                page = page[: place.start(1)] + table + page[place.end(1) :]
            elif publish:
                raise SystemExit(f"{PAGE} has no place for the table {name!r}")
    if publish:
        PAGE.write_text(page, encoding="utf-8")
