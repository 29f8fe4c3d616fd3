"""Translates the statements of one action or function. One that fails leaves a gap, and the rest go on.

No statement is lost in silence. Each goes through ``Body.statement``, which gives it Python, a comment that quotes
it, or a gap, and enters it in the trail; ``Body.translate`` then makes a gap of any that is not entered.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pycparser import c_ast

from pylexgen.port.model.frame import Frame
from pylexgen.port.model.lines import Lines, has_code
from pylexgen.port.model.symbols import RESERVED
from pylexgen.port.model.values import Kind, Level, Value
from pylexgen.port.reading.comments import kept_c
from pylexgen.port.reading.parsing import Node, is_declaration, parse_expression
from pylexgen.port.reading.syntax import Statement, statements
from pylexgen.port.reading.tokens import Tokens, Untranslatable, joined, spell, supplied, texts
from pylexgen.port.translation import declarations, stores
from pylexgen.port.translation.gaps import gap_for

_DEEPEST = 14
"""Python allows twenty nested loops, and the generated module has some of its own."""


@dataclass(frozen=True)
class Jumps:
    """What ``break`` and ``continue`` become here; ``None`` where they cannot be translated."""

    leave: Callable[[], Lines] | None = None
    repeat: Callable[[], Lines] | None = None
    in_loop: bool = False
    depth: int = 0


Compound = Callable[["Body", Statement, Jumps], Lines]
"""Translates a statement that has others inside it, with the help of the body."""


@dataclass
class Body:
    frame: Frame
    compounds: Mapping[str, Compound]
    on_return: Sequence[str] = ()
    exports: bool = False
    """Its outermost variables are seen by every action."""

    def translate(self, leave: str = "return") -> Lines:
        """``leave`` is how an action ends when it gives no token."""
        found = list(statements(self.frame.tokens))
        if len(found) == 1 and found[0].kind == "block" and not self.exports:
            found = list(found[0].parts)
        jumps = Jumps(lambda: [leave], lambda: [leave]) if self.frame.role == "action" else Jumps()
        lines, done = self.sequence(found, jumps), set(self.frame.trail.done)
        for lost in (part for whole in found for part in whole.nested() if part.kind != "block" and part not in done):
            done.update(lost.nested())
            lines[:0] = gap_for(self.frame, lost, "its translation was lost")
        self.comments(lines, len(self.frame.survey.source.text), found[-1].tokens[-1].end if found else None)
        lines += [leave] * (not found or found[-1].kind != "return")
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
        if previous is not None:  # a comment on the line of the last, with no code between them, belongs to it
            following = [token.start for token in self.frame.tokens[self.frame.index_at(previous) :][:1]]
            self.comments(lines, min([self.frame.survey.source.line_end(previous), *following]), previous)
        return lines

    def comments(self, lines: Lines, until: int, previous: int | None) -> None:
        """Adds the comments that stand before ``until``; one on the line that ends at ``previous`` stays there."""
        remarks = self.frame.remarks
        while remarks and remarks[0].start < until:
            remark = remarks.pop(0)
            is_trailing = previous is not None and remark.start <= self.frame.survey.source.line_end(previous)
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
            frame.trail.done.append(statement)
            if statement.kind in self.compounds:
                return self.compounds[statement.kind](self, statement, jumps)
            lines = self._plain(statement, jumps) or _quoted(statement)
            inside: Lines = []
            self.comments(inside, statement.tokens[-1].start, None)
            return inside + lines
        except Untranslatable as problem:
            frame.trail.rewind(mark)
            frame.remarks[:], frame.scopes[scopes:], frame.members = remarks, [], members
            frame.position, frame.in_loop = statement.tokens[0].start, jumps.in_loop
            return gap_for(frame, statement, str(problem))

    def _plain(self, statement: Statement, jumps: Jumps) -> Lines:
        if statement.kind == "simple":
            return self.simple(statement.head)
        if statement.kind == "return":
            return self._return(statement.head)
        if statement.kind == "label":
            return []
        if statement.kind == "broken" or statement.head:
            raise Untranslatable("it is not plain C")
        if jump := {"break": jumps.leave, "continue": jumps.repeat}.get(statement.kind):
            return jump()
        raise Untranslatable(f"this {statement.kind} is out of reach")

    def simple(self, tokens: Tokens) -> Lines:
        if not tokens:
            return []
        if tokens[0].text == "goto":
            raise Untranslatable("Python has no goto")
        if is_declaration(tokens):
            return declarations.declare(self.frame, tokens, self.exports and len(self.frame.scopes) == 1)
        if tokens[0].text == "BEGIN" and len(tokens) > 1 and tokens[1].text != "(":
            tokens = supplied(f"BEGIN({joined(tokens[1:])})", tokens[0])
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
        lines, node = self._effects_before(self.expression(tokens))
        token = frame.typed(node, Kind.TOKEN)
        frame.lent.clear()
        name = token.literal or ""
        is_free = name.isupper() and name not in RESERVED and name not in frame.symbols.conditions
        variable = frame.find(name)
        is_bare = is_free and name.isidentifier() and not (variable and variable.key in frame.symbols.before.read)
        text = name if is_bare and not any(name == v.name for v in frame.scopes[-1].values()) else token.text
        is_fixed = token.literal or token.constant
        if frame.survey.is_driven and not frame.action.at_end and not is_fixed and token.kind == Kind.TOKEN:
            text = "yylex_done()" if token.constant == 0 else f"{token.at(Level.OR)} or yylex_done()"
        if self.on_return and not is_fixed and token.constant is None:
            lines, text = [*lines, f"returned_type = {text}"], "returned_type"
        return [*lines, *(self.on_return if text != "0" else ()), f"return {text}"]

    def _effects_before(self, node: Node) -> tuple[Lines, Node]:
        """For ``return (yylval = A)`` and ``return f(), A``: the lines that come first, and what is returned."""
        *first, last = node.exprs if isinstance(node, c_ast.ExprList) else [node]
        if isinstance(last, c_ast.Assignment) and isinstance(last.rvalue, c_ast.ID | c_ast.Constant) and last.op == "=":
            first, last = [*first, last], last.rvalue
        return [line for part in first for line in stores.effect(self.frame, part)], last


def _quoted(statement: Statement) -> Lines:
    """What needs no Python, such as ``free(p);``, stays as a comment. Only ``;`` and ``int i;`` leave no trace."""
    is_bare = is_declaration(statement.head) and not {"(", "=", "extern"}.intersection(texts(statement.head))
    return [] if is_bare or texts(statement.tokens) == [";"] else list(kept_c(spell(statement.tokens)))
