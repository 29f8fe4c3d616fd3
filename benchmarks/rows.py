"""The rows of speed.py. Each checks that all its tokenizers agree, and gives nanoseconds a token for each."""

from __future__ import annotations

import io
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from types import ModuleType
from typing import Any

import engines
import flex_peer
import inputs
import languages
import peers
import stateful_peers
from measuring import ROOT, best_times
from peers import TOOLS, Tokenizer

RULES = ROOT / "benchmarks/rules"
HAND = "re"
ONE_THREAD, TWO_THREADS = "one thread", "two threads"
Figures = dict[str, float]


@dataclass(frozen=True)
class Settings:
    size: int
    runs: int
    tools: Sequence[str]
    against: Path | None

    def ours(self, rules: Path, *adapters: str) -> dict[str, ModuleType]:
        return engines.modules(rules.read_text(encoding="utf-8"), self.against, adapters)


@dataclass(frozen=True)
class Workload:
    rules: Path
    language: languages.Language
    text: Callable[[int], str]
    tiny: Callable[[], Iterator[str]]

    def tokenizers(self, settings: Settings, lines: bool = False) -> dict[str, Tokenizer]:
        ours = {engine: module.tokenize for engine, module in settings.ours(self.rules).items()}
        makers = TOOLS | {HAND: peers.by_hand}
        return ours | {tool: makers[tool](self.language, lines) for tool in settings.tools}


WORKLOADS = {
    "arith": Workload(RULES / "arith.l", languages.ARITH, inputs.expressions, inputs.tiny_expressions),
    "JSON": Workload(ROOT / "examples/json/json.l", languages.JSON, inputs.real_json, inputs.tiny_json),
    "C": Workload(ROOT / "examples/c/c.l", languages.C, inputs.real_c, inputs.tiny_c),
}
WITH_ACTIONS = {
    "arith": (stateful_peers.ARITH, partial(inputs.expressions, operands=inputs.LATIN + inputs.QUOTED)),
    "JSON": (stateful_peers.JSON, inputs.real_json),
    "C": (stateful_peers.C, inputs.real_c),
}

# CPython adapts a loop to the type that it meets, so each tokenizer gets a consumer of its own.
_CONSUMER = """
def consume():
    for source in sources:
        {body}
"""
READ = "for token in tokenize(source): _ = token.type; _ = token.value"
READ_LINE = READ + "; _ = token.{line}"
KEEP = "list(tokenize(source))"


def consumer(body: str, tokenize: Tokenizer, sources: Sequence[Any]) -> Callable[[], None]:
    namespace: dict[str, Any] = {"tokenize": tokenize, "sources": sources}
    exec(_CONSUMER.format(body=body), namespace)
    return namespace["consume"]


def agreed(answers: Iterator[tuple[str, Any]]) -> Any:
    """The one answer that every tokenizer gave."""
    first, expected = next(answers)
    for name, answer in answers:
        if answer != expected:
            raise SystemExit(f"{name} gives other tokens than {first}")
    return expected


def race(settings: Settings, tokenizers: Mapping[str, Tokenizer], sources: Sequence[Any], body: str = READ) -> Figures:
    lines = {name: "lineno" if name in ("PLY", "SLY") else "line" for name in tokenizers}

    def tokens(name: str) -> list[Any]:
        found = (token for source in sources for token in tokenizers[name](source))
        return [(token.type, token.value, body == READ_LINE and getattr(token, lines[name])) for token in found]

    count = len(agreed((name, tokens(name)) for name in tokenizers))
    jobs = {name: consumer(body.format(line=lines[name]), tokenize, sources) for name, tokenize in tokenizers.items()}
    return each_token(best_times(jobs, settings.runs, rivals=TOOLS), count)


def each_token(seconds: Figures, count: int) -> Figures:
    return {name: figure / count * 1e9 for name, figure in seconds.items()}


def whole(body: str, workload: Workload, settings: Settings) -> Figures:
    return race(settings, workload.tokenizers(settings, body == READ_LINE), [workload.text(settings.size)], body)


def from_file(workload: Workload, settings: Settings) -> Figures:
    """The peers cannot stream, so they read the whole file."""

    def tokenizer(name: str, tokenize: Tokenizer) -> Tokenizer:
        def from_the_top(file: Any) -> Any:
            file.seek(0)
            return tokenize(file if name in engines.OURS else file.read())

        return from_the_top

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(workload.text(settings.size), encoding="utf-8")
        with open(Path(folder, "input"), encoding="utf-8") as file:
            tokenizers = workload.tokenizers(settings)
            return race(settings, {name: tokenizer(name, tokenizers[name]) for name in tokenizers}, [file])


def line_by_line(workload: Workload, settings: Settings) -> Figures:
    """The peers start a scan for each line."""

    def tokenizer(name: str, tokenize: Tokenizer) -> Tokenizer:
        def each_line(text: str) -> Iterator[Any]:
            for line in io.StringIO(text):
                yield from tokenize(line)

        return (lambda text: tokenize(iter(io.StringIO(text).readline, ""))) if name in engines.OURS else each_line

    tokenizers = {name: tokenizer(name, tokenize) for name, tokenize in workload.tokenizers(settings).items()}
    return race(settings, tokenizers, [workload.text(settings.size)])


def non_latin(settings: Settings) -> Figures:
    """re2c's scanner reads Latin-1, so it is left out."""
    words = replace(WORKLOADS["arith"], rules=RULES / "words.l", language=languages.WORDS)
    tokenizers = words.tokenizers(replace(settings, tools=[tool for tool in settings.tools if tool != "re2c"]))
    return race(settings, tokenizers, [inputs.expressions(settings.size, inputs.NON_LATIN)])


def tiny(workload: Workload, settings: Settings) -> Figures:
    return race(settings, workload.tokenizers(settings), list(islice(workload.tiny(), settings.size // 50)))


def with_actions(name: str, settings: Settings) -> Figures:
    language, text = WITH_ACTIONS[name]
    ours = {engine: module.tokenize for engine, module in settings.ours(RULES / f"{name.lower()}_actions.l").items()}
    theirs = {tool: make(language) for tool, make in stateful_peers.TOOLS.items()}
    return race(settings, ours | theirs, [text(settings.size)])


def through_ply(workload: Workload, settings: Settings) -> Figures:
    """Each token is asked for with `token()`, as PLY's parser does."""
    modules = settings.ours(workload.rules, "ply")
    ours = {engine: peers.ply_tokenizer(module.PlyLexer()) for engine, module in modules.items()}
    return race(settings, ours | {"PLY": peers.with_ply(workload.language, False)}, [workload.text(settings.size)])


def arrays(workload: Workload, settings: Settings) -> Figures:
    text, modules = workload.text(settings.size), replace(settings, against=None).ours(workload.rules)
    jobs = {engine: lambda module=module: len(module.tokenize_arrays(text)) for engine, module in modules.items()}
    for name, flags in flex_peer.TABLES.items():
        jobs[name] = flex_peer.counter(workload.rules, modules[engines.PYTHON].TOKENS, flags, text)
    return each_token(best_times(jobs, settings.runs), agreed((name, job()) for name, job in jobs.items()))


def threads(workload: Workload, settings: Settings) -> Figures:
    """Twenty texts are shared out, and timed by the clock on the wall. Pure Python gains nothing from threads."""
    module = settings.ours(workload.rules).get(engines.NATIVE)
    if module is None:
        return {}
    texts = [workload.text(settings.size)] * 20

    def count(pool: ThreadPoolExecutor) -> int:
        return sum(pool.map(lambda text: len(module.tokenize_arrays(text)), texts))

    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
        jobs = {ONE_THREAD: partial(count, one), TWO_THREADS: partial(count, two)}
        total = agreed((name, job()) for name, job in jobs.items())
        return each_token(best_times(jobs, settings.runs, time.perf_counter), total)


def backtracking(escapes: int, settings: Settings) -> Figures:
    """Microseconds for the whole of one string that is never closed."""
    text = '"' + r"\n" * escapes
    language = languages.Language({"STRING": r'"(\\.|[^"])*"', "OTHER": "."}, [])
    modules = replace(settings, against=None).ours(RULES / "pasted.l")
    tokenizers = {engine: module.tokenize for engine, module in modules.items()}
    tokenizers["PLY"] = peers.with_ply(language, False)
    agreed((name, [(token.type, token.value) for token in tokenize(text)]) for name, tokenize in tokenizers.items())
    repeats = dict.fromkeys(modules, 100) | {"PLY": 1}
    jobs = {name: consumer(READ, tokenize, [text] * repeats[name]) for name, tokenize in tokenizers.items()}
    return {name: seconds / repeats[name] * 1e6 for name, seconds in best_times(jobs, min(settings.runs, 3)).items()}


def _for_each_workload(kind: str, measure: Callable[[Workload, Settings], Figures]) -> dict[str, Any]:
    return {f"{kind}/{name}": partial(measure, workload) for name, workload in WORKLOADS.items()}


ROWS: dict[str, Callable[[Settings], Figures]] = {
    **_for_each_workload("values", partial(whole, READ)),
    **_for_each_workload("line", partial(whole, READ_LINE)),
    **_for_each_workload("list", partial(whole, KEEP)),
    **_for_each_workload("file", from_file),
    **_for_each_workload("tiny", tiny),
    **{f"actions/{name}": partial(with_actions, name) for name in WITH_ACTIONS},
    "chunks/arith": partial(line_by_line, WORKLOADS["arith"]),
    "unicode/arith": non_latin,
    **_for_each_workload("ply", through_ply),
    **_for_each_workload("arrays", arrays),
    **_for_each_workload("threads", threads),
    **{f"backtracking/{escapes}": partial(backtracking, escapes) for escapes in (12, 16, 20, 24)},
}
