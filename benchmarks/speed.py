"""Times generated tokenizers on both engines beside their peers. docs/performance.md describes the method.

python benchmarks/speed.py                          every row
python benchmarks/speed.py --quick values list/C    a rough figure for some rows, in a few seconds
python benchmarks/speed.py --against ../old         has the pure engine become slower than in that checkout?
"""

from __future__ import annotations

import platform
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import chart
import flex_peer
from engines import NATIVE, OTHER, PYTHON
from measuring import ROOT, Results, gather, markdown, options, show
from peers import TOOLS
from rows import HAND, ONE_THREAD, ROWS, TWO_THREADS, Settings

SCANNING = {
    "values": "{}",
    "line": "{}, reading `line`",
    "list": "{}, into a list",
    "file": "{}, streamed from a file",
    "tiny": "{}, tiny inputs",
    "actions": "{}, actions and conditions",
    "chunks": "{}, streamed line by line",
    "unicode": "{}, non-Latin names",
}


@dataclass(frozen=True)
class Table:
    labels: Mapping[str, str]
    """The kinds of row that it holds, and how each is worded."""
    columns: Sequence[str]
    ratios: Mapping[str, tuple[str, Collection[str]]]
    """How many times as fast one column is as the fastest of some others."""
    heading: str = "Workload"

    def render(self, results: Results) -> str:
        rows = {}
        for name, figures in results.items():
            kind, _, workload = name.partition("/")
            if kind in self.labels:
                cells = {column: f"{figure:,.{int(figure < 100)}f}" for column, figure in figures.items()}
                for label, (ours, rivals) in self.ratios.items():
                    if ours in figures and (theirs := [figures[rival] for rival in rivals if rival in figures]):
                        ratio = min(theirs) / figures[ours]
                        cells[label] = f"**{ratio:,.{(ratio < 100) + (ratio < 10)}f}**"
                rows[self.labels[kind].format(workload)] = cells
        return markdown(self.heading, rows, [*self.columns, *self.ratios])


def each_engine(rivals: Collection[str]) -> dict[str, tuple[str, Collection[str]]]:
    return {f"{engine} ×": (engine, rivals) for engine in (NATIVE, PYTHON)}


TABLES = {
    "Scanning": Table(SCANNING, [NATIVE, PYTHON, *TOOLS, HAND], each_engine(TOOLS)),
    "Under PLY": Table({"ply": "{}"}, [NATIVE, PYTHON, "PLY"], each_engine(["PLY"])),
    "Arrays": Table(
        {"arrays": "{}"},
        [NATIVE, PYTHON, *flex_peer.TABLES],
        {f"native × {flex}": (NATIVE, [flex]) for flex in flex_peer.TABLES},
    ),
    "Threads": Table({"threads": "{}"}, [ONE_THREAD, TWO_THREADS], {"×": (TWO_THREADS, [ONE_THREAD])}),
    "Backtracking": Table({"backtracking": "{}"}, [NATIVE, PYTHON, "PLY"], {}, heading="Escapes"),
}
AGAINST = Table(SCANNING | {"ply": "{}, under PLY"}, [PYTHON, OTHER], {"×": (PYTHON, [OTHER])})


def main() -> None:
    parser = options(__doc__, runs=15, size=1_000_000)
    parser.add_argument("--quick", action="store_true", help="leave out the slow peers; --runs 5 --size 200000")
    if parser.parse_args().quick:
        parser.set_defaults(runs=5, size=200_000)
    given = parser.parse_args()
    settings = Settings(given.size, given.runs, ["PLY", "SLY"] if given.quick else [*TOOLS, HAND], given.against)
    results = gather(parser, given, ROWS, lambda name: ROWS[name](settings))
    print(f"{platform.python_implementation()} {platform.python_version()}.", end=" ")
    print("Nanoseconds a token; for backtracking, microseconds for the input.")
    tables = {name: table.render(results) for name, table in TABLES.items()}
    if compared := {name: figures for name, figures in results.items() if OTHER in figures}:
        tables["Against the other checkout"] = AGAINST.render(compared)
    show(tables, given.publish)
    if given.publish:
        (ROOT / "docs/images/speed.svg").write_text(chart.draw(results), encoding="utf-8")


if __name__ == "__main__":
    main()
