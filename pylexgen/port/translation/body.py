"""Translates the statements of one action or function. One that fails leaves a gap, and the rest go on."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter
from pathlib import Path

from pylexgen.diagnostics import Source
from pylexgen.port.analysis.hazards import Hazards, Write
from pylexgen.port.model.frame import Frame, Gap
from pylexgen.port.model.symbols import MEMBER, RESERVED, YYTEXT
from pylexgen.port.model.values import Kind, Value, Variable, quote
from pylexgen.port.reading.comments import comment, kept_c
from pylexgen.port.reading.parsing import Node, is_declaration, parse_expression
from pylexgen.port.reading.syntax import Statement, statements
from pylexgen.port.reading.tokens import Token, Tokens, Untranslatable, spell
from pylexgen.port.translation import declarations, stores
from pylexgen.port.translation.control import COMPOUNDS
from pylexgen.port.translation.lines import Jumps, Lines, has_code

MARK = "TODO(port)"
_DEEPEST = 14
"""Python allows twenty nested loops, and the generated module has some of its own."""


class Body:
    def __init__(self, frame: Frame, source: Source, hazards: Hazards, on_return: str | None = None) -> None:
        self.frame = frame
        self.exports = False
        """Its outermost variables are seen by every action."""
        self._source, self.hazards, self._on_return = source, hazards, on_return

    def translate(self) -> Lines:
        found = statements(self.frame.tokens)
        if len(found) == 1 and found[0].kind == "block" and not self.exports:
            found = list(found[0].parts)
        jumps = Jumps(lambda: ["return"], lambda: ["return"]) if self.frame.role == "action" else Jumps()
        lines = self.sequence(found, jumps)
        self.comments(lines, len(self._source.text), found[-1].tokens[-1].end if found else None)
        while lines[-1:] == ["return"]:
            lines.pop()
        return lines

    def sequence(self, parts: Sequence[Statement], jumps: Jumps) -> Lines:
        lines: Lines = []
        previous = None
        for part in parts:
            self.comments(lines, part.tokens[0].start, previous)
            lines += self.statement(part, jumps)
            previous = part.tokens[-1].end
        if previous is not None:
            self.comments(lines, self._end_of_comments(previous), previous)
        return lines

    def _end_of_comments(self, offset: int) -> int:
        """A comment on the line of a statement, with no code between them, belongs to it."""
        index = self.frame.index_at(offset)
        return min([self._source.line_end(offset), *(token.start for token in self.frame.tokens[index : index + 1])])

    def comments(self, lines: Lines, until: int, previous: int | None) -> None:
        """Adds the comments that stand before ``until``; one on the line that ends at ``previous`` stays there."""
        remarks = self.frame.remarks
        while remarks and remarks[0].start < until:
            remark = remarks.pop(0)
            is_trailing = previous is not None and remark.start <= self._source.line_end(previous)
            if is_trailing and len(remark.lines) == 1 and has_code(lines[-1:]) and "#" not in lines[-1]:
                lines[-1] += "  " + remark.lines[0]
            else:
                lines += remark.lines

    def statement(self, statement: Statement, jumps: Jumps) -> Lines:
        frame = self.frame
        mark, remarks, scopes = frame.trail.mark(), list(frame.remarks), len(frame.scopes)
        members = dict(frame.members)
        frame.position, frame.in_loop = statement.tokens[0].start, jumps.in_loop
        try:
            if statement.parts and jumps.depth > _DEEPEST:
                raise Untranslatable("it is nested too deeply")
            if statement.kind in COMPOUNDS:
                return COMPOUNDS[statement.kind](self, statement, jumps)
            lines = self._plain(statement, jumps)
            inside: Lines = []
            self.comments(inside, statement.tokens[-1].start, None)
            return inside + lines
        except Untranslatable as problem:
            frame.trail.rewind(mark)
            frame.remarks[:], frame.scopes[scopes:], frame.members = remarks, [], members
            return self._gap(statement, str(problem), jumps)

    def _plain(self, statement: Statement, jumps: Jumps) -> Lines:
        if statement.kind == "simple":
            return self.simple(statement.head)
        if statement.kind == "return":
            return self._return(statement.head)
        if statement.kind == "label":
            return list(kept_c(spell(statement.tokens)))
        if jump := {"break": jumps.leave, "continue": jumps.repeat}.get(statement.kind):
            if statement.head:
                raise Untranslatable("it is not plain C")
            return jump()
        raise Untranslatable(
            "it is not plain C" if statement.kind == "broken" else f"this {statement.kind} is out of reach"
        )

    def simple(self, tokens: Tokens) -> Lines:
        if not tokens:
            return []
        if tokens[0].text == "goto":
            raise Untranslatable("Python has no goto")
        if is_declaration(tokens, self.frame.symbols.types.named):
            return declarations.declare(self.frame, tokens, self.exports and len(self.frame.scopes) == 1)
        if tokens[0].text == "BEGIN" and len(tokens) > 1 and tokens[1].text != "(":
            tokens = [tokens[0], Token("mark", "(", 0, 0), *tokens[1:], Token("mark", ")", 0, 0)]
        return stores.effect(self.frame, self.expression(tokens))

    def expression(self, tokens: Tokens) -> Node:
        return parse_expression(tokens, self.frame.symbols.types.named)

    def test(self, tokens: Tokens) -> Value:
        self.frame.position = tokens[0].start if tokens else self.frame.position
        return self.frame.test(self.expression(tokens))

    def _return(self, tokens: Tokens) -> Lines:
        frame = self.frame
        if frame.result:
            if not tokens or frame.result.kind == Kind.VOID:
                return [*self.simple(tokens), "return"]
            return [f"return {self.frame.for_variable(self.expression(tokens), frame.result).text}"]
        if frame.role != "action" or not tokens:
            raise Untranslatable("only an action can return, and it must return a token")
        token = self.frame.typed(self.expression(tokens), Kind.TOKEN)
        frame.lent.clear()
        name = token.literal or ""
        is_free = name.isupper() and name not in RESERVED and name not in frame.symbols.conditions
        variable = frame.find(name)
        is_bare = is_free and name.isidentifier() and not (variable and variable.key in frame.symbols.before.read)
        text = name if is_bare and not any(name == v.name for v in frame.scopes[-1].values()) else token.text
        if not self._on_return or token.constant == 0:
            return [f"return {text}"]
        if token.literal or token.constant:
            return [self._on_return, f"return {text}"]
        return [f"returned_type = {text}", self._on_return, "return returned_type"]

    # Gaps

    def _gap(self, statement: Statement, reason: str, jumps: Jumps) -> Lines:
        tokens = statement.tokens
        symbols = self.frame.symbols
        known = {
            *symbols.globals,
            *symbols.types.named,
            *symbols.conditions,
            *(n for s in self.frame.scopes for n in s),
        }
        effect = self.hazards.effect(tokens, known)
        if statement.jumps("break") or statement.jumps("continue"):
            effect = effect or "jump"
        self.frame.position = tokens[0].start
        change = self._lose_variables(tokens, jumps.in_loop)
        return gap_lines(self.frame, self._source, tokens, reason, effect or change)

    def _lose_variables(self, tokens: Tokens, in_loop: bool) -> str | None:
        """A local variable that it might set is unknown from here on. For any other, gives the effect."""
        frame, effect = self.frame, None
        sets_value = tokens[0].text in frame.symbols.value_names
        found = [(write, frame.find(write.name)) for write in self.hazards.writes(tokens)]
        found += [(write, frame.symbols.globals.get(write.name)) for write in self.hazards.writes_of_callees(tokens)]
        for write, variable in sorted(found, key=lambda pair: (pair[0].name, pair[0].how)):
            if write.how == "member":
                if write.name in _members_read(frame):
                    effect = effect or f"change the member {write.name}, which translated code reads"
            elif write.name in frame.symbols.value_names and write.how != "passed":
                frame.members.clear()
            elif (
                write.name in ("yytext", "yyleng")
                and not variable
                and write.how == ("through" if write.name == "yytext" else "set")
            ):
                effect = effect or "change yytext"
            elif write.name == "yylineno" and write.how == "set" and not variable:
                effect = effect or "change yylineno"
            elif variable and not variable.lost and not (write.how == "passed" and sets_value):
                effect = self._lose(variable, write, in_loop) or effect
        return effect

    def _lose(self, variable: Variable, write: Write, in_loop: bool) -> str | None:
        symbols = self.frame.symbols
        if variable.kind == Kind.RECORD and write.how != "set":
            return f"change the members of {write.name}" if _members_read(self.frame) else None
        if write.how != "set" and not variable.type.sizes:
            if variable.kind != Kind.STR or (write.how == "passed" and not variable.type.is_buffer):
                return None
            target = symbols.variables.get(variable.cursor) if variable.cursor else variable
            if variable.cursor == YYTEXT or not target or not target.owner:
                return f"change the string that {write.name} points to"
            variable = target
        name = variable.key[1]
        if variable.key in self.frame.lent:
            return "change the string that yylval points to"
        if not variable.shared:
            variable.lost = f"it needs {name}, which line {self._source.span(self.frame.position).line} may have set"
        is_needed = (variable.shared or in_loop) and variable.key in symbols.before.read
        return f"change {name}, which translated code reads" if is_needed else None


def _members_read(frame: Frame) -> set[str]:
    return {name.rpartition(".")[2] for place, name in frame.symbols.before.read if place == MEMBER}


def gap_lines(frame: Frame, source: Source, tokens: Tokens, reason: str, effect: str | None) -> Lines:
    """The marked comment for C that is not translated and, if it has an ``effect``, the error."""
    span = source.span(tokens[0].start, max(tokens[-1].end, tokens[0].end))
    is_written = not tokens[0].expanded and not tokens[-1].expanded
    if is_written:
        first, last = (bisect_left(frame.remarks, end, key=attrgetter("start")) for end in (span.start, span.end))
        del frame.remarks[first:last]
    text = span.text if is_written else spell(tokens)
    frame.trail.gaps.append(Gap(span.start, span.end, reason, effect, text))
    lines = [comment(f"{MARK} line {span.line}: {reason}"), *kept_c(text)]
    message = f"{Path(source.name).name}:{span.line}: this C is not ported yet, and it might {effect}"
    return [*lines, f"raise NotImplementedError({quote(message)})"] if effect else lines
