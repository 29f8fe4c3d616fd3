"""Lays out the generated module."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache
from pathlib import PurePath

import jinja2

from pylexgen.diagnostics import SpecError
from pylexgen.emit.batches import plan_batches
from pylexgen.emit.bundle import bundle, private
from pylexgen.emit.hygiene import avoid_names
from pylexgen.emit.layout import Layout
from pylexgen.emit.listing import list_definitions
from pylexgen.emit.literals import WIDTH, collection, escaped, literal, paragraph
from pylexgen.emit.needs import Needs
from pylexgen.emit.tables import Attribute, batch_tables, row_tables, rule_tables, scan_tables
from pylexgen.limits import Limits
from pylexgen.pipeline import Build
from pylexgen.spec.model import ADAPTERS, Spec
from pylexgen.templating import environment_for
from pylexgen.version import VERSION

_FRONT = "tokenize", "tokenize_file", "tokenize_arrays", "Lexer", "LexError", "Token", "ENGINE", "_Tables"
_DATABASES = re.compile(r"^# Its character classes follow (.*)\.\n", re.MULTILINE)


@dataclass(frozen=True)
class Emitted:
    source: str
    origins: Mapping[int, int]
    """For each line that is the user's code, its line in the rule file."""
    renamed: Mapping[str, str]
    """The run time's names that had to give way to the user's."""


def emit(build: Build, *, batch_loop: bool = True) -> str:
    """The module's source. Raises ``SpecError`` if the file's code cannot be run.

    Without ``batch_loop``, the row loop is used even where the batch loop could be.
    """
    return lay_out(build, batch_loop=batch_loop).source


def lay_out(build: Build, *, for_run: bool = False, batch_loop: bool = True) -> Emitted:
    """``for_run`` keeps the printing of tokens even if the file has its own main."""
    spec = build.spec
    if spec.code_errors:
        raise SpecError(spec.code_errors)
    needs = Needs(build)
    layout = Layout(needs)
    batches = plan_batches(needs) if batch_loop and needs.suits_batches else None
    classes = {}
    wiring = [Attribute("tables", "_Rules()")]
    if batches:
        base = "_WideSplitter" if batches.has_large_classes else "_Splitter"
        classes[f"_ThisSplitter({base})"] = batch_tables(batches, spec.dialect.bytes)
        wiring += [Attribute("splitter", "_ThisSplitter"), Attribute("fast_loop", "_scan_batches")]
    if not batches or needs.may_leave_batches:
        leaps = row_tables(needs.automaton)
        classes |= {"_TheseRows(_Rows)": leaps} if leaps else {}
        loop = Attribute("other_loop" if batches else "fast_loop", "_scan_rows")
        wiring += [Attribute("rows", "_TheseRows" if leaps else "_Rows"), loop]
    bases = collection("()", map(private, needs.parts)).replace(",)", ")")
    classes["_ThisScan" + bases] = [*wiring, *scan_tables(needs)]
    own = _template().render(
        classes=classes,
        command=_command(spec),
        databases=", ".join(build.databases),
        definitions=list_definitions(spec),
        futures=sorted({"annotations", *spec.program.futures}),
        has_code=needs.has_code,
        has_main=not spec.program.has_main and not for_run,
        has_short_cut=batches and batches.padding and not needs.has_code and not spec.symbols,
        highlights=literal(dict(spec.highlights)) if "pygments" in spec.options.adapters else None,
        language=literal(PurePath(spec.source.name).stem.strip("<>")),
        layout=layout,
        rules=rule_tables(needs),
        tokens=literal(spec.tokens),
        version=VERSION,
    )
    extras = [ADAPTERS[name] for name in spec.options.adapters] + ["_show_tokens"] * for_run
    runtime, renamed = avoid_names(_with_runtime(own, extras, spec.dialect.bytes), spec)
    return Emitted(*layout.fill(runtime, renamed), renamed)


def _with_runtime(own: str, extras: list[str], as_bytes: bool) -> str:
    """Puts what the template's text mentions, and the extras, in the places that it has marked."""
    code = re.sub(r"""(?m)"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|#.*""", "", own)
    names = frozenset([*extras, *re.findall(r"\b_[A-Za-z]\w*", code)])
    copied = bundle(_FRONT, names, frozenset(re.findall(r"\.([a-z]\w*)", code)), as_bytes)
    places = {
        "@imports": "\n".join(copied.imports),
        "@type_imports": "\n".join(f"    {line}" for line in copied.type_imports),
        "@front": copied.front,
        "@back": copied.back,
    }
    return "\n".join(places.get(line, line) for line in own.split("\n"))


def staleness(old: bytes, source: str) -> str | None:
    """``None`` if a file's content is this module; else what is known of the reason, which may be nothing.

    A checkout may have changed the line ends. Other Unicode data makes no difference if the tables are the same.
    """
    text = old.decode(errors="replace").replace("\r\n", "\n")
    if _DATABASES.sub("", text, 1) == _DATABASES.sub("", source, 1):
        return None
    theirs, ours = (found and found[1] for found in map(_DATABASES.search, (text, source)))
    if theirs and ours and theirs != ours:
        return f"its character classes follow {theirs}, and this Python's follow {ours}"
    return ""


@cache
def _template() -> jinja2.Template:
    return environment_for(".", is_html=False).get_template("module/module.py.jinja")


def _command(spec: Spec) -> list[str]:
    """How to generate this module again. Only the file's name is given, so that its folder changes no byte."""
    options = spec.options
    name = PurePath(spec.source.name).name
    words = ["pylexgen", "generate", "RULES" if name.startswith("<") else shlex.quote(name)]
    flags = {"--bytes": options.bytes, "--caseless": options.caseless, "--ignore-actions": options.ignore_actions}
    words += [flag for flag, is_set in flags.items() if is_set]
    words += [f"--adapter {adapter}" for adapter in ADAPTERS if adapter in options.adapters]
    for limit in fields(Limits):
        if (value := getattr(options.limits, limit.name)) > getattr(Limits, limit.name):
            words.append(f"--{limit.name.replace('_', '-')} {value}")
    lines = paragraph(map(escaped, words), WIDTH - 8).split("\n")
    return [f"{line} \\" for line in lines[:-1]] + lines[-1:]
