"""One piece of a rule file's Python: unindented, parsed, and still able to point into the file."""

from __future__ import annotations

import ast
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from pylexgen.diagnostics import Span
from pylexgen.spec.extents import mask_python, matching_brace, python_pieces
from pylexgen.spec.scopes import Scope, scope_of

Edit = tuple[int, int, str]
"""Replace the text between two offsets."""

_INDENT = "    "
_BARE_BEGIN = re.compile(r"(?:^|[;:])[ \t]*BEGIN([ \t]+(\w+))[ \t]*(?=;|$)", re.MULTILINE)
_EMPTY_STATEMENTS = re.compile(r"(?:^(?<!\\\n)[ \t]*|(?<=;))((?:[ \t]*;)+[ \t]*)", re.MULTILINE)
# After a statement: its semicolon, and any backslash that continues it with nothing.
_TAIL = re.compile(r"(?:(?:[ \t]|\\\n)*;)?(?:(?:[ \t]*\\\n)+(?=[ \t]*(?:\n|#|\Z)))?")
_NESTING = ast.stmt | ast.match_case | ast.Lambda | ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_DEEPEST = 90  # Python allows 100 levels of indentation, and the module adds some


class NotPython(Exception):
    """``advice`` is given when the cause is known, and it is not that the code is C."""

    def __init__(self, place: Span, reason: str, advice: str | None = None) -> None:
        super().__init__(place, reason)
        self.place, self.reason, self.advice = place, reason, advice


@dataclass(frozen=True, eq=False)
class Snippet:
    """Line ``n`` of ``text`` comes from line ``n`` of ``span``."""

    span: Span
    text: str
    tree: ast.Module

    @cached_property
    def scope(self) -> Scope:
        return scope_of(self.tree.body)

    @cached_property
    def nodes(self) -> list[ast.AST]:
        """All of them, nested scopes too."""
        return list(ast.walk(self.tree))

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self._lines)]

    @cached_property
    def _kinds(self) -> list[str]:
        return _line_kinds(self.text)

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
        size = len(self.written(node).partition("\n")[0]) or 1
        return _place(self.span, self._lines, line, column, size)

    def written(self, node: ast.stmt | ast.expr) -> str:
        return self.text[self.start(node) : self.end(node)]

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
                    gap = self._gap_before(node)
                    if gap and self.text[gap - 1] != "\n":
                        yield gap, start, "\n" + indent
                    else:
                        indent = next(filter(None, self.text[gap:start].split("\\\n")), "")
                        yield from [(gap, start, indent)] if self.text[gap:start] != indent else ()
                    if hasattr(node, "body") or hasattr(node, "cases"):
                        work.append((node, indent))
                    elif (tail := _TAIL.match(self.text, end)) and tail[0]:
                        yield end, tail.end(), ""

    def _gap_before(self, node: ast.stmt) -> int:
        """Where the blanks and continued lines in front of a statement begin."""
        line, at = node.lineno - 1, self.start(node)
        while True:
            begins = self._line_starts[line]
            at = begins + len(self.text[begins:at].rstrip())
            if at > begins or self._kinds[line] != "continuation" or not self._lines[line - 1].endswith("\\"):
                return at
            line, at = line - 1, at - len("\\\n")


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
    """An action without the braces around it, and the comments outside them."""
    text = action.text
    if text.startswith("%{"):
        return action.part(2, len(text) - 2)
    masked = mask_python(text)
    opening = len(masked) - len(masked.lstrip())
    if masked.startswith("{", opening):
        closing = matching_brace(text, opening, python=True)
        if closing is not None and not masked[closing + 1 :].strip("; \t\n"):
            return action.part(opening + 1, closing)
    return action


def parse_snippet(span: Span, in_function: bool) -> Snippet:
    """Parse and compile, but never run. Raises ``NotPython``."""
    first_error = None
    for text in _indentations(_without_c_spellings(span.text)):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                tree = ast.parse(text + "\n\n")  # a last backslash may continue its line with nothing
                if _depth(tree) > _DEEPEST:
                    raise RecursionError
                compile(_as_function(tree) if in_function else tree, "<rules>", "exec", dont_inherit=True)
            return Snippet(span, text, tree)
        except SyntaxError as error:
            lines = text.split("\n")
            place = _place(span, lines, min(error.lineno or 1, len(lines)), (error.offset or 1) - 1, 1)
            reason = re.sub(r" \(detected at line \d+\)| on line \d+", "", error.msg)
            first_error = first_error or NotPython(place, reason, _f_string_advice(text))
        except (RecursionError, MemoryError):
            start = span.source.span(span.end - len(span.text.lstrip()))
            raise NotPython(start, "it is nested too deeply", "move the inner parts into functions") from None
        except ValueError:
            raise NotPython(span, "it holds a NUL or a lone surrogate") from None
    assert first_error
    raise first_error


def continued_strings(text: str) -> frozenset[int]:
    """The indices of the lines that start inside a string."""
    return frozenset(index for index, kind in enumerate(_line_kinds(text)) if kind == "string")


def _depth(tree: ast.Module) -> int:
    """How many blocks and functions lie one inside another. An ``elif`` is no deeper than its ``if``."""
    work: list[tuple[ast.AST, int]] = [(tree, 0)]
    for node, depth in work:
        for child in ast.iter_child_nodes(node):
            is_elif = isinstance(node, ast.If) and isinstance(child, ast.If) and child.col_offset == node.col_offset
            work.append((child, depth + (isinstance(child, _NESTING) and not is_elif)))
    return max(depth for _, depth in work)


def _f_string_advice(text: str) -> str | None:
    strings = (piece for piece in python_pieces(text) if piece["string"] and piece[0][:2] not in ('""', "''"))
    if sys.version_info < (3, 12) and any(re.search(rf"(?<!\\){s[0][0]}", s[0][1:-1]) for s in strings):
        return "an f-string can hold its own kind of quote only from Python 3.12 on; use the other kind inside it"
    return None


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
    for piece in python_pieces(text):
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
    for piece in python_pieces(text):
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
