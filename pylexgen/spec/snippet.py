"""One piece of a rule file's Python: unindented, parsed, and still able to point into the file."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from pylexgen.diagnostics import Span
from pylexgen.spec.extents import PYTHON_PIECE, mask_python, matching_brace

Edit = tuple[int, int, str]
"""Replace the text between two offsets."""

_INDENT = "    "
_BARE_BEGIN = re.compile(r"(?:^|[;:])[ \t]*BEGIN([ \t]+(\w+))[ \t]*(?=;|$)", re.MULTILINE)
_EMPTY_STATEMENTS = re.compile(r"(?:^[ \t]*|(?<=;))((?:[ \t]*;)+[ \t]*)", re.MULTILINE)


class NotPython(Exception):
    def __init__(self, place: Span, reason: str) -> None:
        super().__init__(place, reason)
        self.place, self.reason = place, reason


@dataclass(frozen=True, eq=False)
class Snippet:
    """Line ``n`` of ``text`` comes from line ``n`` of ``span``."""

    span: Span
    text: str
    tree: ast.Module

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self._lines)]

    def _column(self, line: int, utf8_offset: int) -> int:
        return len(self._lines[line - 1].encode()[:utf8_offset].decode(errors="ignore"))

    def start(self, node: ast.stmt | ast.expr) -> int:
        return self._line_starts[node.lineno - 1] + self._column(node.lineno, node.col_offset)

    def end(self, node: ast.stmt | ast.expr) -> int:
        line = node.end_lineno or node.lineno
        return self._line_starts[line - 1] + self._column(line, node.end_col_offset or 0)

    def place(self, node: ast.stmt | ast.expr) -> Span:
        """Where a node was written."""
        line = min(node.lineno, len(self._lines))
        column = self._column(line, node.col_offset)
        size = len(node.id) if isinstance(node, ast.Name) else 1
        return _place(self.span, self._lines, line, column, size)

    def replace(self, node: ast.stmt | ast.expr, text: str) -> Edit:
        return self.start(node), self.end(node), text

    def enclose(self, node: ast.expr, opening: str, closing: str) -> list[Edit]:
        """The edits that put text around a node, and leave room for others inside it."""
        start, end = self.start(node), self.end(node)
        return [(start, start, opening), (end, end, closing)]

    def one_statement_a_line(self) -> Iterator[Edit]:
        """The edits that turn ``a; b;`` and ``if c: d`` into lines of their own."""
        work: list[tuple[ast.AST, str]] = [(self.tree, "")]
        for parent, parent_indent in work:
            for name in ("body", "orelse", "finalbody", "handlers", "cases"):
                indent = parent_indent + _INDENT if parent is not self.tree else ""
                for node in getattr(parent, name, ()):
                    if not isinstance(node, ast.stmt):
                        line = self._lines[getattr(node, "pattern", node).lineno - 1]
                        work.append((node, line[: len(line) - len(line.lstrip())]))
                        continue
                    start, end = self.start(node), self.end(node)
                    before = self.text[self._line_starts[node.lineno - 1] : start]
                    if before.strip():
                        yield start - len(before) + len(before.rstrip()), start, "\n" + indent
                    else:
                        indent = before
                    if hasattr(node, "body") or hasattr(node, "cases"):
                        work.append((node, indent))
                    elif semicolon := re.compile(r"[ \t]*;").match(self.text, end):
                        yield end, semicolon.end(), ""


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Edits must not overlap."""
    pieces, done = [], 0
    for start, end, replacement in sorted(set(edits)):
        pieces += [text[done:start], replacement]
        done = end
    return "".join([*pieces, text[done:]])


def edited_lines(text: str, edits: Iterable[Edit]) -> list[int]:
    """For each line of ``apply_edits(text, edits)``, the index of the line of ``text`` that it came from."""
    origins, line, done = [0], 0, 0
    for start, end, replacement in [*sorted(set(edits)), (len(text), len(text), "")]:
        kept = text.count("\n", done, start)
        origins += range(line + 1, line + kept + 1)
        line += kept + text.count("\n", start, end)
        origins += [line] * replacement.count("\n")
        done = end
    return origins


def action_body(action: Span) -> Span:
    """An action without the braces around it."""
    text = action.text
    if text.startswith("%{"):
        return action.part(2, len(text) - 2)
    if text.startswith("{"):
        closing = matching_brace(text, 0, python=True)
        if closing is not None and not mask_python(text[closing + 1 :]).strip("; \t\n"):
            return action.part(1, closing)
    return action


def parse_snippet(span: Span, in_function: bool) -> Snippet:
    """Parse and compile, but never run. Raises ``NotPython``."""
    first_error = None
    for text in _indentations(_without_c_spellings(span.text)):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                tree = ast.parse(text)
                compile(_as_function(tree) if in_function else tree, "<rules>", "exec", dont_inherit=True)
            return Snippet(span, text, tree)
        except SyntaxError as error:
            lines = text.split("\n")
            place = _place(span, lines, min(error.lineno or 1, len(lines)), (error.offset or 1) - 1, 1)
            reason = re.sub(r" \(detected at line \d+\)| on line \d+", "", error.msg)
            first_error = first_error or NotPython(place, reason)
        except (RecursionError, MemoryError):
            raise NotPython(span, "it is nested too deeply") from None
        except ValueError:
            raise NotPython(span, "it holds a NUL or a lone surrogate") from None
    assert first_error
    raise first_error


def continued_strings(text: str) -> frozenset[int]:
    """The indices of the lines that start inside a string."""
    return frozenset(index for index, kind in enumerate(_line_kinds(text)) if kind == "string")


def _as_function(tree: ast.Module) -> ast.Module:
    shared = [name for node in ast.walk(tree) if isinstance(node, ast.Nonlocal) for name in node.names]
    module = ast.parse(f"def scan():\n {' = '.join([*shared, '0'])}\n def action(): pass")
    action = module.body[0].body[1]  # type: ignore[attr-defined]
    action.body = tree.body or action.body
    return module


def _place(span: Span, lines: list[str], line: int, column: int, size: int) -> Span:
    """Indentation and comments differ between a snippet and the file, so look for the text itself."""
    source = span.source
    start = max(source.line_starts[min(span.line + line - 2, len(source.line_starts) - 1)], span.start)
    written = source.text[start : min(source.line_end(start), span.end)]
    ours = lines[line - 1]
    guess = max(len(written) - len(written.lstrip()) + column - (len(ours) - len(ours.lstrip())), 0)
    found = written.find(ours[column : column + size], guess)
    offset = start + (found if found >= 0 else min(guess, len(written)))
    return source.span(offset, offset + size)


def _without_c_spellings(text: str) -> str:
    """Drops ``/* */`` comments and empty statements and turns ``BEGIN X`` into a call. Lines stay put."""
    edits = []
    for piece in PYTHON_PIECE.finditer(text):
        if piece["c_comment"] and piece[0][2:].endswith("*/"):
            before = text[text.rfind("\n", 0, piece.start()) + 1 : piece.start()]
            indent = before[: len(before) - len(before.lstrip())]
            breaks = "\n" * piece[0].count("\n")
            gap = re.compile(r"[ \t]*").match(text, piece.end())
            assert gap
            edits.append((piece.start(), gap.end(), breaks + indent if breaks else " " * bool(before.strip())))
    text = apply_edits(text, edits)
    text = apply_edits(text, [(*found.span(1), "") for found in _EMPTY_STATEMENTS.finditer(mask_python(text))])
    return apply_edits(text, [(*found.span(1), f"({found[2]})") for found in _BARE_BEGIN.finditer(mask_python(text))])


def _line_kinds(text: str) -> list[str]:
    """For each line, whether it starts a statement, continues one, or continues a string."""
    kinds = ["statement"]
    depth = 0
    for piece in PYTHON_PIECE.finditer(text):
        if piece["string"] or piece["c_comment"]:
            kinds += ["string"] * piece[0].count("\n")
        elif piece[0].endswith("\n"):
            kinds.append("statement" if piece[0] == "\n" and depth <= 0 else "continuation")
        elif not piece["comment"]:
            depth += 1 if piece[0] in "([{" else -1
    return kinds


def _indentations(text: str) -> Iterator[str]:
    """The text moved to the left margin.

    Code on the line of an opening brace has no indentation of its own. It is read as level with the
    least indented line after it or, failing that, as the header of all of them.
    """
    kinds = _line_kinds(text)
    lines = text.split("\n")
    widths = [len(line[: len(line) - len(line.lstrip(" \t\f"))].expandtabs(8)) for line in lines]
    bare = [line.lstrip(" \t\f") for line in lines]
    statements = [i for i, kind in enumerate(kinds) if kind == "statement" and bare[i] and bare[i][0] != "#"]
    least = min((widths[i] for i in statements if i > 0), default=widths[0])
    for margin in (least, least - len(_INDENT)) if 0 in statements else (least,):
        rest = [
            lines[i] if kinds[i] == "string" else " " * (widths[i] - margin) * bool(bare[i]) + bare[i]
            for i in range(1, len(lines))
        ]
        yield "\n".join([bare[0], *rest])
