"""Copies the definitions that a lexer needs out of ``pylexgen.runtime``, as the text of one module.

A definition is needed if needed code mentions its name, and so is a method of a scan. Each name that is not public
gains an underscore, which leaves all other names to the rule file.
"""

from __future__ import annotations

import ast
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import resources

from pylexgen.spec.model import ADAPTERS
from pylexgen.spec.vocabulary import MODULE_NAMES, UNRESERVED_MODULE_NAMES

PUBLIC = MODULE_NAMES | UNRESERVED_MODULE_NAMES | {*ADAPTERS.values(), "TYPE_CHECKING"}

_PACKAGE = "pylexgen.runtime"
# Definitions are laid out in this order. The template itself gives those of `generated`.
_MODULES = (
    *("api", "errors", "engine", "tokens", "arrays", "tables", "text", "files", "core", "window", "matcher", "scan"),
    *("batches", "whole", "rows", "actions", "cloning", "moving", "pushback", "keeping", "choices", "including"),
    *("relabeling", "groups", "grouping", "adapters.base", *(f"adapters.{name}" for name in ADAPTERS), "show"),
)
_ONLY_FOR_TYPES = ("collections.abc", "typing")


@dataclass(frozen=True)
class _Part:
    """Some lines of a definition: a method that may be left out, or what is always there."""

    text: str
    names: frozenset[str]
    attributes: frozenset[str]
    method: str | None = None


@dataclass(frozen=True, eq=False)
class _Definition:
    names: tuple[str, ...]
    parts: tuple[_Part, ...]
    first: tuple[str, ...]
    """The names that must be defined before it."""
    calls: bool
    """It calls some of them at once, so all that they need comes before it too."""
    is_block: bool


@dataclass(frozen=True)
class Bundle:
    imports: tuple[str, ...]
    """Statements, with an empty line between the standard library's and the others."""
    type_imports: tuple[str, ...]
    front: str
    """The names that were asked to come first, with what must precede them."""
    back: str


def private(name: str) -> str:
    """What a name of the run time is called in a module."""
    return name if name in PUBLIC or name.startswith("_") else "_" + name


@cache
def bundle(front: tuple[str, ...], names: frozenset[str], attributes: frozenset[str], as_bytes: bool) -> Bundle:
    """``names`` and ``attributes`` are those that the rest of the module mentions."""
    definitions, imports = _library(as_bytes)
    kept = _needed(definitions, {*front, *names}, set(attributes))
    by_name = defaultdict(list)
    for definition in kept:
        for name in definition.names:
            by_name[name].append(definition)
    placed: dict[_Definition, None] = {}

    def place(name: str, with_all: bool, path: set[_Definition]) -> None:
        for definition in by_name.get(name, ()):
            if definition not in path and (with_all or definition not in placed):
                path.add(definition)
                needed = {name for part in kept[definition] for name in part.names}
                for other in sorted(needed) if with_all else definition.first:
                    place(other, with_all or definition.calls, path)
                placed[definition] = None

    for name in front:
        place(name, False, set())
    count = len(placed)
    for definition in kept:
        place(definition.names[0], False, set())
    mentioned = names.union(*(part.names for parts in kept.values() for part in parts))
    used = sorted({imports[name] for name in mentioned & imports.keys()}, key=_import_order)
    own, foreign, for_types = ([line for module, line in used if _section(module) == n] for n in range(3))
    order = [(definition, "".join(part.text for part in kept[definition])) for definition in placed]
    return Bundle((*own, *[""] * bool(foreign), *foreign), tuple(for_types), _join(order[:count]), _join(order[count:]))


def _needed(
    definitions: Iterable[_Definition], names: set[str], attributes: set[str]
) -> dict[_Definition, list[_Part]]:
    """Adds to the sets until nothing more is needed."""
    size = -1
    kept: dict[_Definition, list[_Part]] = {}
    while size < (size := len(names) + len(attributes)):
        kept = {}
        for definition in definitions:
            if not names.isdisjoint(definition.names):
                kept[definition] = [part for part in definition.parts if not part.method or part.method in attributes]
                names.update(*(part.names for part in kept[definition]))
                attributes.update(*(part.attributes for part in kept[definition]))
    return kept


def _join(definitions: list[tuple[_Definition, str]]) -> str:
    pieces, after_block = [], False
    for definition, text in definitions:
        pieces += ["\n\n\n" if definition.is_block or after_block else "\n", text.strip("\n")]
        after_block = definition.is_block
    return "".join(pieces[1:])


def _section(module: str) -> int:
    return 2 if module in _ONLY_FOR_TYPES else module.partition(".")[0] not in sys.stdlib_module_names


def _import_order(entry: tuple[str, str]) -> tuple[bool, str, str]:
    module, line = entry
    return line.startswith("from"), module, line


@cache
def _library(as_bytes: bool) -> tuple[list[_Definition], dict[str, tuple[str, str]]]:
    """All definitions, and for each imported name its module and its statement."""
    definitions: list[_Definition] = []
    imports: dict[str, tuple[str, str]] = {}
    scans = {"Core"}
    for module in _MODULES:
        path = "binary" if as_bytes and module == "text" else module.replace(".", "/")
        source = resources.files(_PACKAGE).joinpath(f"{path}.py").read_text(encoding="utf-8")
        definitions += _read_module(source, imports, scans)
    return definitions, imports


def _read_module(source: str, imports: dict[str, tuple[str, str]], scans: set[str]) -> Iterator[_Definition]:
    """Adds the module's imports to ``imports``, and its subclasses of ``scans`` to them."""
    statements = ast.parse(source).body[1:]
    known = {name for statement in statements for name in _defined(statement)}
    lines = source.splitlines(keepends=True)
    mentions: list[list[str]] = [[] for _ in lines]
    attributes: list[list[str]] = [[] for _ in lines]
    places = []
    for statement in statements:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef):
            places.append((statement.lineno - 1, lines[statement.lineno - 1].index(" ") + 1, statement.name))
        for base in getattr(statement, "bases", ()):  # a class may name itself there, in quotes
            quoted = (node for node in ast.walk(base) if isinstance(node, ast.Constant) and node.value in known)
            places += [(node.lineno - 1, node.col_offset + 1, str(node.value)) for node in quoted]
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and node.id in known:
                places.append((node.lineno - 1, node.col_offset, node.id))
            elif isinstance(node, ast.Attribute):
                attributes[node.lineno - 1].append(node.attr)
    for row, column, name in sorted(places, reverse=True):
        assert lines[row].startswith(name, column), "the run time keeps its globals out of f-strings of several lines"
        lines[row] = lines[row][:column] + private(name) + lines[row][column + len(name) :]
        mentions[row].append(private(name))

    def part(start: int, end: int, method: str | None = None) -> _Part:
        names, members = (frozenset().union(*table[start:end]) for table in (mentions, attributes))
        return _Part("".join(lines[start:end]), names, members, method)

    start = 0
    for statement in statements:
        end = statement.end_lineno or statement.lineno
        if isinstance(statement, ast.Import | ast.ImportFrom):
            imports.update(_imports(statement))
        else:
            parts = []
            if isinstance(statement, ast.ClassDef) and scans & {statement.name, *map(ast.unparse, statement.bases)}:
                scans.add(statement.name)
                for member in statement.body:
                    name = member.name if isinstance(member, ast.FunctionDef) else "__"
                    parts.append(part(start, start := member.end_lineno or 0, None if name[:2] == "__" else name))
            at_once = list(_evaluated_at_once(statement))
            yield _Definition(
                tuple(map(private, _defined(statement))),
                tuple(parts or [part(start, end)]),
                tuple(private(node.id) for node in at_once if isinstance(node, ast.Name) and node.id in known),
                any(isinstance(node, ast.Call) for node in at_once),
                isinstance(statement, ast.FunctionDef | ast.ClassDef | ast.If),
            )
        start = end


def _defined(statement: ast.stmt) -> list[str]:
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return [name]
        case ast.Import(names=aliases) | ast.ImportFrom(names=aliases):
            return [alias.asname or alias.name for alias in aliases]
        case ast.If(body=body):
            return [name for inner in body for name in _defined(inner)]
    return [node.id for node in ast.walk(statement) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]


def _imports(statement: ast.Import | ast.ImportFrom) -> Iterator[tuple[str, tuple[str, str]]]:
    module = statement.module if isinstance(statement, ast.ImportFrom) else None
    for alias in statement.names:
        name = private(alias.asname or alias.name)
        if name not in PUBLIC and not (module or "").startswith((_PACKAGE, "__future__")):
            yield name, (module or alias.name, f"from {module} " * bool(module) + f"import {alias.name} as {name}")


def _evaluated_at_once(statement: ast.stmt) -> Iterator[ast.AST]:
    """The nodes of a statement, without the bodies of functions and without annotations."""
    nodes: list[ast.AST] = [statement]
    for node in nodes:
        yield node
        if isinstance(node, ast.FunctionDef):
            nodes += filter(None, [*node.decorator_list, *node.args.defaults, *node.args.kw_defaults])
        elif isinstance(node, ast.AnnAssign):
            nodes += filter(None, [node.value])
        else:
            nodes += ast.iter_child_nodes(node)
