"""Puts the translated code where the C stood, and leaves the rest of the file as it was."""

from __future__ import annotations

import re

from pylexgen.diagnostics import Span
from pylexgen.port.output.support import support_for
from pylexgen.port.reading.comments import Remark, comment, kept_c
from pylexgen.port.reading.syntax import Item
from pylexgen.port.translation.lines import Lines, has_code, indent
from pylexgen.port.translation.passes import Translation
from pylexgen.spec.extents import mask_python
from pylexgen.spec.outline import Block, WrittenRule
from pylexgen.spec.snippet import Edit, apply_edits

_WIDEST = 120
_DEEPEST_BRACE = 40


class Layout:
    def __init__(self, translation: Translation) -> None:
        written = translation.survey.spec.outline
        assert written.separator, "only the full form has C in it"
        self._written, self._translation = written, translation
        self._survey, self._symbols = translation.survey, translation.symbols
        self._source, self._separator = written.source, written.separator
        self._hoisted = dict(self._symbols.hoisted)
        self._moved = {name: [] for name, role in self._survey.roles.items() if role == "helper"}  # type: dict[str, Lines]

    def text(self, pattern_edits: list[Edit]) -> str:
        translation = self._translation
        blocks = {block: self._block(block) for block in self._survey.blocks}
        head = self._head()
        added = self._added_rules()
        code = [line for lines in (*blocks.values(), head, added, *self._hoisted.values()) for line in lines]
        code += [line for unit in translation.actions.values() for line in unit.lines]
        first, last = self._support(code)

        edits = [*pattern_edits, *(self._action(rule) for rule in self._written.rules)]
        options = ["%option default"] if self._needs_default_option() else []
        hosts = [b for b in blocks if b.place in ("top", "definitions") and (b.outer != b.span or has_code(blocks[b]))]
        if hosts:
            host = min(hosts, key=lambda block: block.place != "top")
            blocks[host] = _paragraphs(first, blocks[host])
        elif first:
            options += ["%{", *first, "%}"]
        edits.append((self._separator.start, self._separator.start, _text(options)))
        after_separator = self._source.line_end(self._separator.start)
        edits.append((after_separator, after_separator, "".join("\n" + line for line in indent(head))))

        user = next((block for block in blocks if block.place == "user"), None)
        ending = _paragraphs(blocks.pop(user) if user else [], last, gap=2)
        edits += [(block.outer.start, block.outer.end, _enclosed(block, lines)) for block, lines in blocks.items()]
        text = self._source.text
        second = text.rfind("\n%%", 0, user.span.start) + 1 if user else len(text)
        separator = text[second : self._source.line_end(second)] if user else "%%" * bool(ending)
        rules = apply_edits(text[:second], edits)
        return rules.removesuffix("\n") + "\n" + _text([*added, *[separator] * bool(separator), *ending])

    # Outside the rules

    def _block(self, block: Block) -> Lines:
        piece, translation = self._survey.blocks[block], self._translation
        if block in translation.unreachable:
            return translation.unreachable[block].lines
        if block in self._survey.head and piece.tokens:
            return []
        found = self._survey.items.get(block, [])
        spans = [(item.tokens[0].start, item.tokens[-1].end, item) for item in found]
        enclosing = [
            (start, end)
            for start, end, item in spans
            if item.body or not has_code(translation.declarations[item].lines)
        ]
        parts: list[tuple[int, int, Item | Remark]] = [*spans]
        parts += [(r.start, r.end, r) for r in piece.remarks if not any(a <= r.start < b for a, b in enclosing)]
        lines: Lines = []
        done, paragraph = block.span.start, 0
        for start, end, part in sorted(parts, key=lambda part: part[0]):
            between = self._source.text[done:start]
            starts_function = isinstance(part, Item) and part.body and has_code(lines[-1:])
            ends_function = has_code(lines[-1:]) and lines[-1].startswith(" ") and "\n" in between
            if lines and (re.search(r"\n\s*\n", between) or starts_function or ends_function):
                lines.append("")
                paragraph = len(lines)
            new = self._remark(part) if isinstance(part, Remark) else self._item(part)
            if isinstance(part, Item) and self._is_moved(part):
                above = (
                    []
                    if has_code(lines[paragraph:]) or any("# C:" in line for line in lines[paragraph:])
                    else lines[paragraph:]
                )
                self._moved[part.name] = above + new
                lines[len(lines) - len(above) :] = [
                    comment(f"{part.name}() needs the scan, so it follows the first %%.")
                ]
                paragraph = len(lines)
            elif (
                isinstance(part, Remark)
                and len(new) == 1
                and "\n" not in between
                and has_code(lines[-1:])
                and start >= done
            ):
                lines[-1] += "  " + new[0] if not has_code(new) else ""
                lines += new if has_code(new) else []
            else:
                lines += new
            done = max(done, end)
        return lines

    def _is_moved(self, item: Item) -> bool:
        is_function = item.body and self._survey.functions.get(item.name) is item
        return bool(is_function and item.name in self._moved and self._symbols.functions[item.name])

    def _remark(self, remark: Remark) -> Lines:
        key = next((k for k in self._hoisted if k[1] == remark.constant and remark.start <= k[0] < remark.end), None)
        if key and remark.start < self._separator.start:
            (definition,) = self._hoisted.pop(key)
            trailing = re.search(r"/\*\s*(.*?)\s*\*/\s*$|//\s*([^\"]*)$", self._source.text[remark.start : remark.end])
            return [definition + (f"  {comment(trailing[1] or trailing[2] or '')}" if trailing else "")]
        hook = next(
            (u for u in self._translation.hook_gaps if remark.start <= u.trail.gaps[0].start < remark.end), None
        )
        return [*(hook.lines[:1] if hook else ()), *remark.lines]

    def _item(self, item: Item) -> Lines:
        if not item.body:
            return self._translation.declarations[item].lines
        if self._survey.functions.get(item.name) is item:
            return self._translation.functions[item.name].lines
        return list(kept_c(self._source.text[item.tokens[0].start : item.tokens[-1].end]))

    def _head(self) -> Lines:
        functions = self._translation.functions
        hooks = [functions[name].lines for name, item in self._survey.functions.items() if item.is_hook]
        return _paragraphs(*self._moved.values(), *hooks, self._translation.entry.lines)

    def _support(self, code: Lines) -> tuple[Lines, Lines]:
        """What goes before the file's own module-level code, and what goes after it."""
        main = self._symbols.functions.get("main")
        guard = []
        if main and self._survey.roles["main"] == "driver" and len(main.parameters) <= 2:
            arguments = ", ".join(["len(sys.argv)", "sys.argv"][: len(main.parameters)])
            guard = ['if __name__ == "__main__":', f"    sys.exit({main.name}({arguments}))"]
        imports, functions = support_for([*code, *guard], self._symbols.usage.tokens)
        statics = [line for lines in self._hoisted.values() if lines[0].startswith("static_") for line in lines]
        others = [line for lines in self._hoisted.values() if not lines[0].startswith("static_") for line in lines]
        return _paragraphs(imports, others), _paragraphs(functions, statics, guard, gap=2)

    # The rules

    def _needs_default_option(self) -> bool:
        is_set = "default" in self._survey.flags or self._translation.default_action
        return not is_set and self._survey.returns_tokens and self._survey.echoes

    def _added_rules(self) -> Lines:
        """What flex does without being asked."""
        default, end = self._translation.default_action, self._translation.end_action
        rules = []
        if (default and self._survey.echoes) or not self._survey.spec.rules:
            lines = default.lines if default else ["ECHO" if self._survey.echoes else 'yyerror("no rule matches")']
            rules.append("<*>.|\\n  " + _braced(lines, " " * 9, 9, on_one_line=True))
        if end:
            rules.append("<<EOF>>  " + _braced(end.lines, " " * 9, 9, on_one_line=True))
        return _text(rules).splitlines()

    def _action(self, rule: WrittenRule) -> Edit:
        span = rule.action
        if rule.shares_next:
            return self._bar(rule)
        lines = self._translation.actions[rule].lines
        before = self._source.line_text(span.line)[: span.column - 1]
        column = len(before.expandtabs(8))
        margin = " " * (column if column <= _DEEPEST_BRACE else 4)
        gap = " " if lines and not before[-1:].isspace() else ""
        if not lines:
            return span.start, span.end, span.text if span.text.strip("{}; \t") == "" else ";"
        if len(lines) == 1 and not span.text.startswith(("{", "%{")):
            return span.start, span.end, gap + lines[0]
        return span.start, span.end, gap + _braced(lines, margin + gap, column, "\n" not in span.text)

    def _bar(self, rule: WrittenRule) -> Edit:
        """flex ignores whatever follows a ``|``, and a ``|`` with no rule after it."""
        span = rule.action
        rest = self._source.span(span.end, self._source.line_end(span.end))
        bar = ";" if rule is self._written.rules[-1] else "|"
        if not re.sub(r"/\*.*?(\*/|$)", "", rest.text).strip():
            return span.start, span.end, bar
        return span.start, rest.end, f"{bar}  {comment(rest.text.strip().removeprefix('//').strip())}"


def _braced(lines: Lines, margin: str, column: int, on_one_line: bool) -> str:
    *first, last = lines or ["pass"]
    code = last[: len(mask_python(last).rstrip())]
    is_flat = all(line and line == line.strip() for line in map(mask_python, [*first, code]))
    joined = f"{{ {'; '.join([*first, code])} }}"
    if on_one_line and is_flat and (not first or column + len(joined) <= _WIDEST):
        return joined + last[len(code) :]
    if not first and not has_code(lines):
        return last
    return "\n".join(["{", *indent(lines, margin + "    "), margin + "}"])


def _enclosed(block: Block, lines: Lines) -> str:
    if block.place == "unreachable":
        return "\n".join(indent(lines)) if block.outer.column == 1 else "\n    ".join(lines)
    if block.outer == block.span or block.place == "rules":
        lead = _margin_before(block.outer)
        return "\n".join(indent(lines)).removeprefix(lead if len(lead) <= 4 and not lead.strip(" ") else "")
    return _text(["%top{" if block.place == "top" else "%{", *lines]) + ("}" if block.place == "top" else "%}")


def _margin_before(span: Span) -> str:
    return span.source.line_text(span.line)[: span.column - 1]


def _paragraphs(*groups: Lines, gap: int = 1) -> Lines:
    return [line for group in groups if group for line in [*[""] * gap, *group]][gap:]


def _text(lines: Lines) -> str:
    return "".join(line + "\n" for line in lines)
