"""Measures what one small change to the rules or the input costs, on both engines.

There are four kinds of row. `time` is the time for a character, as a multiple of that without the change. `growth` is
the time for ten times the input, as a multiple. `kept` is the bytes for each token of a list, and `peak` the most
memory in use, as a multiple of the input.

    python benchmarks/cliffs.py                  every row
    python benchmarks/cliffs.py growth yymore    some rows
"""

from __future__ import annotations

import os
import tracemalloc
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path
from types import ModuleType
from typing import Any

import engines
import inputs
from measuring import ROOT, best_times, gather, markdown, options, show


def whole(module: ModuleType, text: str) -> Iterable[Any]:
    return module.tokenize(text, errors="token")


def streamed(module: ModuleType, text: str) -> Iterable[Any]:
    return module.tokenize(text[at : at + 10_000] for at in range(0, len(text), 10_000))


def piped(mode: str) -> Callable[[ModuleType, str], Iterable[Any]]:
    def scan(module: ModuleType, text: str) -> Iterator[Any]:
        reading, writing = os.pipe()
        os.write(writing, text.encode())
        os.close(writing)
        with open(reading, mode) as file:
            yield from module.tokenize(file)

    return scan


def steered(module: ModuleType, text: str) -> Iterator[Any]:
    lexer = module.Lexer()
    for at, condition in zip(range(0, len(text), 100), cycle(["OTHER", "INITIAL"])):
        yield from lexer.feed(text[at : at + 100])
        lexer.begin(condition)
    yield from lexer.close()


@dataclass(frozen=True)
class Scan:
    rules: str
    text: Callable[[int], Any] = inputs.expressions
    how: Callable[[ModuleType, Any], Iterable[Any]] = whole


def lines(*each: str) -> Callable[[int], str]:
    return lambda size: inputs.joined((line + "\n" for line in cycle(each)), size)


ARITH = (ROOT / "benchmarks/rules/arith.l").read_text(encoding="utf-8")
JSON = (ROOT / "examples/json/json.l").read_text(encoding="utf-8")
COMMENT = '"/*"([^*]|\\*+[^*/])*\\*+"/"  ;\n'
RANGES = '%%\n[ \\n]+  ;\n[0-9]+  INT\n[0-9]+\\.[0-9]+  FLOAT\n".."  DOTS\n[-+=]  OP\n'
QUOTES = Scan(ARITH + "'[^']*'  STRING\n" + COMMENT)
WORDS = RANGES + "[^\\W\\d]\\w*  ID\n"
FAULTY, BACKING = "total = rate + 12 ? count", "for i in 0..10 do total = rate"
CYRILLIC = str.maketrans("abcdefghijklmnopqrstuvwxyz", "абцдефгхийклмнопярстувшжыз")
FLOATS = lines("1.5 + 22.25 = 3.125", "0.5 - 10.75")


def opened(opener: str) -> tuple[Scan, Scan]:
    return QUOTES, replace(QUOTES, text=lambda size: opener + " " + inputs.expressions(size))


def cyrillic(line: str) -> tuple[Scan, Scan]:
    return Scan(WORDS, lines(line)), Scan(WORDS, lines(line.translate(CYRILLIC)))


def accented(line: str) -> tuple[Scan, Scan]:
    return Scan(WORDS, lines(line)), Scan(WORDS, lines(*[line] * 39, line.replace("e", "é")))


def unused(rule: str) -> tuple[Scan, Scan]:
    return Scan(ARITH), Scan(f"{ARITH}{rule}\n")


def notes(opener: str) -> Scan:
    return Scan(f'{ARITH}{COMMENT}"{opener}".*  NOTE\n', lines(f"x {opener} a note on what x is for"))


def strings(length: int) -> Scan:
    return Scan(JSON, lambda size: lines(f'"{"a" * length}",')(10 * size))


def kept(length: int) -> Scan:
    rules = "%x S\n%%\n'  { BEGIN(S); yymore() }\n<S>[^']  yymore()\n<S>'  { BEGIN(0); return STRING }\n\\n  ;\n"
    return Scan(rules, lines(f"'{'a' * length}'"))


TIME = {
    "quote": ("One `'` at the top is never closed", *opened("'")),
    "comment": ("One `/*` at the top is never closed", *opened("/*")),
    "errors": (
        "An `ERROR` token in each line",
        Scan(WORDS, lines(FAULTY.replace("?", "-"))),
        Scan(WORDS, lines(FAULTY)),
    ),
    "cyrillic-errors": ("`\\w+` on Cyrillic, with an error in each line", *cyrillic(FAULTY)),
    "cyrillic-backups": ("`\\w+` on Cyrillic, backing up in each line", *cyrillic(BACKING)),
    "accent-errors": ("One `é` in 40 lines, with an error in each", *accented(FAULTY)),
    "accent-backups": ("One `é` in 40 lines, backing up in each", *accented(BACKING)),
    "strings": ("JSON strings of 9,000 characters, not 8,000", strings(8000), strings(9000)),
    "long-strings": ("JSON strings of 70,000 characters, not 60,000", strings(60_000), strings(70_000)),
    "kept": ("Strings that `yymore` builds, of 9,000 characters, not 90", kept(90), kept(9000)),
    "pipe": (
        "8 KB from a text pipe, not a binary one",
        *(Scan(ARITH, lambda _: inputs.expressions(8000), piped(mode)) for mode in ("rb", "r")),
    ),
    "yymore": ("An unused rule with `yymore`", *unused("@  yymore()")),
    "unput": ("An unused rule with `unput`", *unused("@  unput('x')")),
    "context": ("An unused rule with trailing context", *unused("@+/@*!  AT")),
    "reject": ("An unused rule with `REJECT`", *unused("@  REJECT")),
    "include": ("An unused rule with `yyinclude` and `yysetline`", *unused("@  { yyinclude('x'); yysetline(1) }")),
    "extend": ("An unused rule with `yyextend`", *unused("@  yyextend('@')")),
    "lookahead": ("An unused rule with lookahead", *unused("@(?!x)  AT")),
    "anchor": ("An unused rule with `^`", *unused("^@  AT")),
    "floats": (
        "`INT` and `FLOAT` for one `NUM`, on floats",
        Scan(RANGES.replace("[0-9]+  INT\n[0-9]+\\.[0-9]+  FLOAT", "[0-9]+(\\.[0-9]+)?  NUM"), FLOATS),
        Scan(RANGES, FLOATS),
    ),
    "slashes": ("A token for comments that start `//`, not `%%`, beside a skipped `/* */`", notes("%%"), notes("//")),
}


def one_long_line(size: int) -> str:
    return "a word or two, " * (size // 3) + "\n"


GROWTH = {
    "begin": ("`begin` between the chunks of one token", Scan("%s OTHER\n%%\na+  A\n", lambda n: "a" * n, steered)),
    "yymore-bytes": (
        "`yymore` on bytes, where a helper reads `yytext`",
        Scan(
            "%option bytes\n%%\n    def text():\n        return yytext\n[^,\\n]*,  yymore()\n[^,\\n]*\\n  LINE\n",
            lambda size: one_long_line(size).encode(),
        ),
    ),
    "yymore-reject": (
        "`yymore` beside `REJECT`",
        Scan("%%\n[^,\\n]*,  { if yytext: yymore() }\n[^,\\n]*\\n  LINE\n@  REJECT\n", one_long_line),
    ),
    "rescans": ("The rules `a` and `a*b`, on `aaa...`", Scan("A a\nB a*b", lambda n: "a" * n)),
}
KEPT = {
    "plain": ("Arithmetic", Scan(ARITH)),
    "errors": ("An `ERROR` token in each line", Scan(WORDS, lines(FAULTY))),
    "backups": ("Backing up in each line", Scan(WORDS, lines(BACKING))),
}
PEAK = {
    "token": ("One token", Scan("X x+", lambda n: "x" * 10 * n, streamed)),
    "split": (
        "One token, with trailing context: `x+/y*`",
        Scan("%%\nx+/y*  X\ny  Y\n", lambda n: "x" * 10 * n + "y", streamed),
    ),
}


@dataclass(frozen=True)
class Bench:
    size: int
    runs: int
    against: Path | None

    def ratio(self, *sized: tuple[Scan, int]) -> dict[str, float]:
        """The second scan's time for a character, as a multiple of the first's."""
        jobs, lengths = {}, []
        for side, (scan, size) in enumerate(sized):
            text = scan.text(size)
            lengths.append(len(text))
            for engine, module in engines.modules(scan.rules, self.against).items():
                jobs[engine, side] = lambda how=scan.how, module=module, text=text: deque(how(module, text), 0)
        best = best_times(jobs, self.runs)
        return {engine: best[engine, 1] / best[engine, 0] * lengths[0] / lengths[1] for engine, _ in jobs}

    def time(self, plain: Scan, changed: Scan) -> dict[str, float]:
        return self.ratio((plain, self.size), (changed, self.size))

    def growth(self, scan: Scan) -> dict[str, float]:
        return {engine: 10 * x for engine, x in self.ratio((scan, self.size // 10), (scan, self.size)).items()}

    def memory(self, scan: Scan) -> Iterator[tuple[str, float, float]]:
        """For each engine, the bytes that a kept token holds, and the peak as a multiple of the input."""
        text = scan.text(self.size)
        for engine, module in engines.modules(scan.rules, self.against).items():
            tracemalloc.start()
            tokens = list(scan.how(module, text))
            places = sum(token.line + token.column > 0 for token in tokens)  # a place may be worked out when read
            held, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
            yield engine, held / places, peak / len(text)

    def kept(self, scan: Scan) -> dict[str, float]:
        return {engine: held for engine, held, _ in self.memory(scan)}

    def peak(self, scan: Scan) -> dict[str, float]:
        return {engine: peak for engine, _, peak in self.memory(scan)}


KINDS: dict[str, tuple[str, str, str, dict[str, Any]]] = {
    "time": ("The cost of a change", "Change", "{:.2f}", TIME),
    "growth": ("Ten times the input", "Case", "{:.1f}", GROWTH),
    "kept": ("Bytes for a kept token", "Input", "{:,.0f}", KEPT),
    "peak": ("Peak memory", "Input", "{:.1f}", PEAK),
}


def main() -> None:
    parser = options(__doc__, runs=7, size=200_000)
    given = parser.parse_args()
    bench = Bench(given.size, given.runs, given.against)

    def measure(name: str) -> dict[str, float]:
        kind, _, case = name.partition("/")
        return getattr(bench, kind)(*KINDS[kind][-1][case][1:])

    results = gather(
        parser, given, [f"{kind}/{case}" for kind, (*_, cases) in KINDS.items() for case in cases], measure
    )
    tables = {}
    for kind, (title, heading, form, cases) in KINDS.items():
        figures = {label: results.get(f"{kind}/{case}", {}) for case, (label, *_) in cases.items()}
        rows = {label: {engine: form.format(x) for engine, x in row.items()} for label, row in figures.items()}
        tables[title] = markdown(heading, rows, engines.OURS)
    show(tables, given.publish)


if __name__ == "__main__":
    main()
