"""Times generated tokenizers beside their peers, and prints the tables of docs/performance.md.

Usage: python benchmarks/speed.py [--runs N] [--only WORD]
"""

from __future__ import annotations

import argparse
import gc
import io
import platform
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import inputs
import languages
from peers import TOOLS, Tokenizer, by_hand
from stateful_peers import stateful_peers

import pylexgen

HERE = Path(__file__).parent
SLOW_RUNS = 5  # enough for a peer that is far behind
OURS, HAND = "pylexgen", "re"


def read_values(tokens: Iterable[Any]) -> None:
    for token in tokens:
        _ = token.type
        _ = token.value


def read_line(tokens: Iterable[Any]) -> None:
    for token in tokens:
        _ = token.type
        _ = token.value
        _ = token.line


def read_lineno(tokens: Iterable[Any]) -> None:
    for token in tokens:
        _ = token.type
        _ = token.value
        _ = token.lineno


@dataclass
class Row:
    name: str
    texts: Sequence[str]
    tokenizers: dict[str, Tokenizer]
    lines: bool = False

    def check(self) -> int:
        """All must give the same tokens. Gives how many there are."""
        expected = None
        for name, tokenize in self.tokenizers.items():
            line = "lineno" if name in ("PLY", "SLY") else "line"
            tokens = [(t.type, t.value, self.lines and getattr(t, line)) for text in self.texts for t in tokenize(text)]
            expected = expected or tokens
            if tokens != expected:
                raise SystemExit(f"{self.name}: {name} gives other tokens than {OURS}")
        return len(tokens)

    def time(self, runs: int) -> dict[str, float]:
        best = dict.fromkeys(self.tokenizers, float("inf"))
        for run in range(runs):
            for name, tokenize in self.tokenizers.items():
                if run >= SLOW_RUNS and best[name] > 4 * best[OURS] and name in ("Lark", "re2c"):
                    continue
                read = read_values if not self.lines else read_lineno if name in ("PLY", "SLY") else read_line
                gc.collect()
                began = time.process_time()
                for text in self.texts:
                    read(tokenize(text))
                best[name] = min(best[name], time.process_time() - began)
        return best


def ours(rules: str) -> Tokenizer:
    return pylexgen.load(HERE / rules).tokenize


def through_file(tokenize: Tokenizer, prepare: Callable[[Any], Any]) -> Tokenizer:
    return lambda text: tokenize(prepare(io.TextIOWrapper(io.BytesIO(text.encode()), encoding="utf-8")))


def by_lines(tokenize: Tokenizer) -> Tokenizer:
    def tokens(text: str) -> Iterator[Any]:
        for line in io.StringIO(text):
            yield from tokenize(line)

    return tokens


def rows() -> Iterator[Row]:
    arith = inputs.expressions(inputs.LATIN)
    workloads = [
        ("arith", "rules/arith.l", languages.ARITH, arith),
        ("JSON", "../examples/json/json.l", languages.JSON, inputs.real_json()),
        ("C", "../examples/c/c.l", languages.C, inputs.real_c()),
    ]
    for lines in (False, True):
        for name, rules, language, text in workloads:
            peers = {tool: make(language, lines) for tool, make in (TOOLS | {HAND: by_hand}).items()}
            yield Row(name + ", reading `line`" * lines, [text], {OURS: ours(rules), **peers}, lines)

    def classic(language: languages.Language) -> dict[str, Tokenizer]:
        return {tool: TOOLS[tool](language, False) for tool in ("PLY", "SLY")}

    mine, peers = ours("rules/arith.l"), classic(languages.ARITH)
    whole = {tool: through_file(tokenize, lambda file: file.read()) for tool, tokenize in peers.items()}
    yield Row("arith, streamed from a file", [arith], {OURS: through_file(mine, lambda file: file), **whole})
    each = {tool: by_lines(tokenize) for tool, tokenize in peers.items()}
    yield Row(
        "arith, streamed line by line", [arith], {OURS: lambda text: mine(iter(io.StringIO(text).readline, "")), **each}
    )
    yield Row("arith, 20,000 tiny inputs", inputs.tiny_expressions(), {OURS: mine, **peers})
    words = {OURS: ours("rules/words.l"), **classic(languages.WORDS)}
    yield Row("non-Latin names", [inputs.expressions(inputs.NON_LATIN)], words)
    stateful = {OURS: ours("rules/actions.l"), **stateful_peers()}
    yield Row("actions and conditions", [inputs.expressions(inputs.LATIN + inputs.QUOTED)], stateful)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=25)
    parser.add_argument("--only", default="", help="time only the rows whose name has this word")
    given = parser.parse_args()
    names = [OURS, *TOOLS, HAND]
    print(f"{platform.python_implementation()} {platform.python_version()}; nanoseconds a token\n")
    print("| Workload | " + " | ".join(names) + " | × fastest tool | × `re` |\n|---" + "|--:" * (len(names) + 2) + "|")
    for row in rows():
        if given.only in row.name:
            count = row.check()
            best = row.time(given.runs)
            cells = [f"{best[name] / count * 1e9:.0f}" if name in best else "" for name in names]
            tool = min(seconds for name, seconds in best.items() if name in TOOLS)
            ratios = [f"**{tool / best[OURS]:.2f}**", f"**{best[HAND] / best[OURS]:.2f}**" if HAND in best else ""]
            print("| " + " | ".join([row.name, *cells, *ratios]) + " |", flush=True)


if __name__ == "__main__":
    main()
