"""Puts the translated code where the C stood, and leaves the rest of the file as it was."""

import re
from itertools import compress

from pylexgen.port.model.lines import Lines, has_code, indent, paragraphs
from pylexgen.port.output.support import support_for
from pylexgen.port.reading.comments import Remark, comment
from pylexgen.port.reading.syntax import Item
from pylexgen.port.translation.passes import Translation
from pylexgen.spec.extents import mask_python
from pylexgen.spec.outline import Block, WrittenRule
from pylexgen.spec.snippet import Edit, apply_edits

_WIDEST = 120
_DEEPEST_BRACE = 20


class Layout:
    def __init__(self, translation: Translation) -> None:
        written = translation.survey.spec.outline
        assert written.separator, "only the full form has C in it"
        self._written, self._translation = written, translation
        self._survey, self._symbols = translation.survey, translation.symbols
        self._source, self._separator = written.source, written.separator
        self._hoisted = dict(self._symbols.hoisted)
        self._moved: list[Lines] = []
        """The functions that need the scan, each with the comments above it."""

    def text(self, pattern_edits: list[Edit]) -> str:
        translation = self._translation
        blocks = {block: self._block(block) for block in self._survey.blocks}
        hooks = [translation.items[item].lines for item in self._survey.functions.values() if item.is_hook]
        head = paragraphs(*self._moved, *hooks, translation.entry.lines)
        added = self._added_rules()
        actions = [line for unit in translation.actions.values() for line in unit.lines]
        first, last = self._support(paragraphs(*blocks.values(), head, actions, added, *self._hoisted.values()))

        edits = [*pattern_edits, *(self._action(rule) for rule in self._written.rules)]
        is_filter = not re.search(r"\breturn\b", "\n".join([*actions, *added]))
        is_settled = "default" in self._survey.flags or translation.default_action or is_filter
        options = ["%option default"] if self._survey.echoes and not is_settled else []
        hosts = [b for b in blocks if b.place in ("top", "definitions") and (b.outer != b.span or has_code(blocks[b]))]
        if hosts:
            host = min(hosts, key=lambda block: block.place != "top")
            blocks[host] = paragraphs(first, blocks[host])
        elif first:
            options += ["%{", *first, "%}"]
        edits.append((self._separator.start, self._separator.start, _text(options)))
        after_separator = self._source.line_end(self._separator.start)
        edits.append((after_separator, after_separator, "".join("\n" + line for line in indent(head))))

        user = next((block for block in blocks if block.place == "user"), None)
        ending = paragraphs(blocks.pop(user) if user else [], last, gap=2)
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
        items = self._survey.items.get(block, [])
        parts: list[tuple[int, int, Item | Remark]] = [(i.tokens[0].start, i.tokens[-1].end, i) for i in items]
        has_comments = [item.body or not has_code(translation.items[item].lines) for item in items]
        quoted = list(compress(parts, has_comments))
        parts += [(r.start, r.end, r) for r in piece.remarks if not any(a <= r.start < b for a, b, _ in quoted)]
        groups: list[Lines] = [[]]  # the paragraphs
        done = block.span.start
        for start, end, part in sorted(parts, key=lambda part: part[0]):
            between, follows_code = self._source.text[done:start], has_code(groups[-1][-1:])
            ends_function = follows_code and groups[-1][-1].startswith(" ") and "\n" in between
            if re.search(r"\n\s*\n", between) or ends_function or (follows_code and getattr(part, "body", None)):
                groups.append([])
            new = self._remark(part) if isinstance(part, Remark) else translation.items[part].lines
            is_short_comment = isinstance(part, Remark) and len(new) == 1 and not has_code(new)
            if isinstance(part, Item) and part.body and has_code(new) and self._survey.roles[part.name] == "helper":
                is_about_it = not has_code(groups[-1]) and not any("# C:" in line for line in groups[-1])
                self._moved.append([*(groups.pop() if is_about_it else ()), *new])
                groups += [[comment(f"{part.name}() needs the scan, so it follows the first %%.")], []]
            elif follows_code and "\n" not in between and start >= done and is_short_comment:
                groups[-1][-1] += "  " + new[0]
            else:
                groups[-1] += new
            done = max(done, end)
        return paragraphs(*groups)

    def _remark(self, remark: Remark) -> Lines:
        key = next((k for k in self._hoisted if k[1] == remark.constant and remark.start <= k[0] < remark.end), None)
        if key and remark.start < self._separator.start:
            (definition,) = self._hoisted.pop(key)
            trailing = re.search(r"/\*\s*(.*?)\s*\*/\s*$|//\s*([^\"]*)$", self._source.text[remark.start : remark.end])
            return [definition + (f"  {comment(trailing[1] or trailing[2] or '')}" if trailing else "")]
        hooks = [u for u in self._translation.hooks.values() if remark.start <= u.trail.gaps[0].start < remark.end]
        return [*(hook.lines[0] for hook in hooks), *remark.lines]

    def _support(self, code: Lines) -> tuple[Lines, Lines]:
        """What goes before the file's own module-level code, and what goes after it."""
        guard = []
        if (main := self._symbols.functions.get("main")) and self._survey.roles["main"] != "helper":
            arguments = ", ".join([main.name, "len(sys.argv)", "[*sys.argv, None]"][: len(main.parameters) + 1])
            guard = ['if __name__ == "__main__":', f"    c_main({arguments})"]
        imports, functions = support_for([*code, *guard], self._symbols.usage.tokens)
        statics = [line for lines in self._hoisted.values() if lines[0].startswith("static_") for line in lines]
        others = [line for lines in self._hoisted.values() if not lines[0].startswith("static_") for line in lines]
        return paragraphs(imports, others), paragraphs(functions, statics, guard, gap=2)

    # The rules

    def _added_rules(self) -> Lines:
        """What flex does without being asked."""
        default, end = self._translation.default_action, self._translation.end_action
        rules = []
        if default or not self._survey.spec.rules:
            lines = default.lines if default else ["ECHO" if self._survey.echoes else 'yyerror("no rule matches")']
            rules.append("<*>.|\\n  " + _braced(lines, " " * 9, 9, on_one_line=True))
        if end:
            rules.append("<<EOF>>  " + _braced(end.lines, " " * 9, 9, on_one_line=True))
        return _text(rules).splitlines()

    def _action(self, rule: WrittenRule) -> Edit:
        span = rule.action
        if rule.shares_next:
            return self._bar(rule)
        lines = self._translation.actions[span].lines
        before = self._source.line_text(span.line)[: span.column - 1]
        column = len(before.expandtabs(8))
        margin = " " * (column if column <= _DEEPEST_BRACE else len(before) - len(before.lstrip()) + 4)
        gap = " " if lines and not before[-1:].isspace() else ""
        if not lines:
            return span.start, span.end, span.text if re.fullmatch(r"(\{[; \t]*\})?", span.text) else ";"
        if len(lines) == 1 and not span.text.startswith(("{", "%{")):
            return span.start, span.end, gap + lines[0]
        return span.start, span.end, gap + _braced(lines, margin + gap, column, "\n" not in span.text)

    def _bar(self, rule: WrittenRule) -> Edit:
        """flex ignores whatever follows a ``|``. One with no rule after it has an action of its own."""
        span = rule.action
        rest = self._source.span(span.end, self._source.line_end(span.end))
        bar = "; ".join(self._translation.actions[span].lines) if span in self._translation.actions else "|"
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
        lead = block.outer.source.line_text(block.outer.line)[: block.outer.column - 1]
        return "\n".join(indent(lines)).removeprefix(lead if len(lead) <= 4 and not lead.strip(" ") else "")
    return _text(["%top{" if block.place == "top" else "%{", *lines]) + ("}" if block.place == "top" else "%}")


def _text(lines: Lines) -> str:
    return "".join(line + "\n" for line in lines)
