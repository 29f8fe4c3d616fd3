"""``pylexgen compare``."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import click

from pylexgen.cli.reading import build_file, reading_options
from pylexgen.compare.languages import language_of, separating_word
from pylexgen.compare.replay import Seen
from pylexgen.compare.rule_files import Verdict, compare_rule_files
from pylexgen.diagnostics import Source, SpecError
from pylexgen.regex.characters import Dialect
from pylexgen.regex.expression import read_expression
from pylexgen.regex.show import show_word
from pylexgen.spec.model import Options


@click.command("compare")
@click.argument("files", nargs=-1, metavar="[A B]")
@click.option("-e", "--expression", "expressions", multiple=True, metavar="REGEX", help="An expression; give two.")
@click.option("--textbook", is_flag=True, help="Read expressions in course notation.")
@click.option("--json", "as_json", is_flag=True, help="Print {equal, witness, limits} as JSON.")
@reading_options
def command(files: Sequence[str], expressions: Sequence[str], textbook: bool, as_json: bool, options: Options) -> None:
    """Show that two rule files or expressions are equivalent, or the shortest input on which they differ."""
    if sorted((len(files), len(expressions))) != [0, 2]:
        raise click.UsageError("give two rule files, or two expressions with -e")
    verdict, report = _files(files, options) if files else _expressions(expressions, textbook, options)
    if as_json:
        print(json.dumps({"equal": verdict.equal, "witness": verdict.witness, "limits": verdict.limits}))
    else:
        print("\n".join(report))
    sys.exit(1 if verdict.equal is False else 0)


def _expressions(texts: Sequence[str], textbook: bool, options: Options) -> tuple[Verdict, list[str]]:
    dialect = Dialect(options.bytes, options.caseless)
    automata = []
    for name, text in zip(("<first>", "<second>"), texts, strict=True):
        tree = read_expression(text, name=name, textbook=textbook, dialect=dialect, limits=options.limits)
        automata.append(language_of(tree, Source(name, text).span(0, len(text)), dialect.universe, options.limits))
    word = separating_word(*automata)
    if word is None:
        return Verdict(True), ["Equivalent: they match the same words."]
    first = automata[0]
    has, lacks = texts if first.accepts[first.run(word, first.entries[0])] else texts[::-1]
    shown = show_word(word) if word else "the empty word"
    return Verdict(False, word), [
        f"They differ on {shown}:",
        f"  it is matched by  {has}",
        f"  but not by        {lacks}",
    ]


def _files(paths: Sequence[str], options: Options) -> tuple[Verdict, list[str]]:
    builds = [build_file(path, options) for path in paths]
    for build in builds:
        if build.spec.code_errors and build.spec.language == "python":
            raise SpecError(build.spec.code_errors)
    verdict = compare_rule_files(*builds)
    limits = [f"  {limit}" for limit in verdict.limits]
    if verdict.equal:
        return verdict, ["Equivalent: they give the same tokens and errors on every input."]
    if verdict.witness is None:
        return verdict, ["No difference was found, but this is no proof:", *limits]
    heading = f"They differ on {show_word(verdict.witness)}:" if verdict.witness else "They differ on the empty input:"
    caveat = ["", "The comparison was partial:", *limits] if limits else []
    return verdict, [heading, "", *_side_by_side(paths, verdict), *caveat]


def _side_by_side(paths: Sequence[str], verdict: Verdict) -> Iterator[str]:
    def column(path: str, scan: Sequence[Seen]) -> list[str]:
        cells = [
            f"{seen.kind if seen.kind.isprintable() else repr(seen.kind)} {show_word(seen.text)} at {seen.start}"
            + (f", symbol {seen.symbol}" if seen.symbol is not None else "")
            for seen in scan
        ]
        return [path, *(cells or ["(no tokens)"])]

    left, right = column(paths[0], verdict.left), column(paths[1], verdict.right)
    width = max(map(len, left))
    for index, (ours, theirs) in enumerate(zip_longest(left, right, fillvalue="")):
        yield f"{'>' if index and ours != theirs else ' '} {ours:{width}}  |  {theirs}".rstrip()
