"""Translates all the code of a file, pass after pass, until what is known of its variables settles."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter

from pylexgen.diagnostics import Span
from pylexgen.port.analysis.matches import Match
from pylexgen.port.analysis.survey import Action, Role, Survey, code
from pylexgen.port.model.frame import Frame, Gap, Trail
from pylexgen.port.model.symbols import YYLINENO, YYLVAL, YYOUT, YYTEXT, Symbols, Usage
from pylexgen.port.model.typenames import INT
from pylexgen.port.model.values import Function
from pylexgen.port.reading.comments import Remark, kept_c
from pylexgen.port.reading.macros import Piece
from pylexgen.port.reading.parsing import is_declaration
from pylexgen.port.reading.syntax import Item
from pylexgen.port.reading.tokens import Tokens, Untranslatable, names_in
from pylexgen.port.translation import declarations, initializers
from pylexgen.port.translation.body import Body, gap_lines
from pylexgen.port.translation.expressions import Expressions
from pylexgen.port.translation.lines import Lines, has_code, suite
from pylexgen.spec.outline import Block, WrittenRule

_MOST_PASSES = 25
_ENTRY = "enter_yylex"
_TOKEN_TYPE = re.compile(
    r"^(?:static )?(TokenType|[Tt]oken_?[Kk]ind|token_type|yytokentype)[ \t]+\w+[ \t]*\(", re.MULTILINE
)
"""The usual names for the enumeration of tokens, where one is the result of a function."""
_UNSUPPORTED_HOOKS = {
    "YY_INPUT": "the lexer reads what tokenize() is given, not what YY_INPUT reads",
    "YY_BREAK": "YY_BREAK is not run after each action",
}


@dataclass
class Unit:
    """The Python for one action, function or declaration."""

    lines: Lines
    trail: Trail = field(default_factory=Trail)


def translate(survey: Survey) -> Translation:
    """Each pass is consistent in itself, so it is sound to stop at any, once every variable counts as read."""
    usage, dropped = Usage(), dict[str, str]()
    for _ in range(_MOST_PASSES):
        translation = Translation(survey, usage, dropped)
        if translation.symbols.usage == usage:
            if not (failed := translation.failed_functions()):
                return translation
            dropped = dropped | failed
        usage = translation.symbols.usage
    usage.read |= translation.symbols.variables.keys()
    return Translation(survey, usage, dropped)


class Translation:
    """One pass. The functions that are ``dropped`` stay as C, each for the reason given."""

    def __init__(self, survey: Survey, before: Usage, dropped: Mapping[str, str]) -> None:
        self.survey, self._dropped = survey, dict(dropped)
        self.symbols = Symbols(before, survey.spec.conditions, survey.flags.get("yylineno", False), roles=survey.roles)
        self.symbols.value_names = survey.value_names
        self.symbols.types.named.update(dict.fromkeys(_TOKEN_TYPE.findall(survey.source.text), INT))
        self.symbols.taken |= {_ENTRY, "returned_type"}
        self.units: list[Unit] = []
        self._on_return: str | None = None

        self._declare_the_unwritten()
        self.declarations = {
            item: self._declaration(item) for group in survey.items.values() for item in group if not item.body
        }
        for name, item in survey.functions.items():
            self.symbols.functions[name] = self._signature(name, item)
        self.functions = {name: self._function(name, item) for name, item in survey.functions.items()}
        self.entry = self._entry()
        self.actions: dict[WrittenRule, Unit] = {rule: self._action(a) for rule, a in survey.actions.items()}
        self.default_action = self._default_action()
        self.end_action = self._end_action()
        self.unreachable = {
            block: self._unreachable(block) for block in survey.blocks if block not in (*survey.items, *survey.head)
        }
        self.hook_gaps = [
            self._left_as_c(code(name, survey.hooks[name].span), reason)
            for name, reason in _UNSUPPORTED_HOOKS.items()
            if name in survey.hooks
        ]
        self.symbols.usage.defined.update(key for unit in self.units for key in unit.trail.definitions)
        self.symbols.usage.read.update(key for unit in self.units for key in unit.trail.reads)

    @property
    def gaps(self) -> list[Gap]:
        unique = {(gap.start, gap.text): gap for unit in self.units for gap in unit.trail.gaps}
        return sorted(unique.values(), key=lambda gap: gap.start)

    def is_whole(self, unit: Unit) -> bool:
        """Whether it has no gap, and calls no function that has one."""
        work, seen = [unit], set[str]()
        for found in work:
            work += [self.functions[name] for name in set(found.trail.calls) - seen]
            seen.update(found.trail.calls)
        return not any(found.trail.gaps for found in work)

    def failed_functions(self) -> dict[str, str]:
        """A function that would only raise is better left as C, unless every call of it would have to raise too."""
        survey, failed = self.survey, {}
        for name, unit in self.functions.items():
            item = survey.functions[name]
            is_used = name in survey.used_by_scan or name in survey.used_by_main
            gap = next((gap for gap in unit.trail.gaps if gap.effect or not is_used), None)
            if not gap or name in self._dropped or item.is_hook:
                continue
            call = code(f"{name}()", self._span(item.head))
            if name not in survey.used_by_scan or not survey.hazards.effect(call, ()):
                failed[name] = f"in {name}, at line {survey.source.span(gap.start).line}, {gap.reason}"
        return failed

    # Parts of the file

    def _span(self, tokens: Tokens) -> Span:
        return self.survey.source.span(tokens[0].start, tokens[-1].end)

    def _frame(self, role: Role, tokens: Tokens, remarks: list[Remark] | None = None) -> Frame:
        return Expressions(
            self.symbols,
            role,
            tokens,
            sorted(remarks or (), key=attrgetter("start")),
            position=tokens[0].start if tokens else 0,
        )

    def _unit(self, lines: Lines, frame: Frame) -> Unit:
        self.units.append(Unit(lines, frame.trail))
        return self.units[-1]

    def _body(self, frame: Frame) -> Body:
        return Body(frame, self.survey.source, self.survey.hazards, self._on_return)

    def _left_as_c(self, tokens: Tokens, reason: str) -> Unit:
        frame = self._frame("file", tokens)
        return self._unit(gap_lines(frame, self.survey.source, tokens, reason, None), frame)

    def _declare_the_unwritten(self) -> None:
        """Constants from macros, and variables that only a header declares."""
        symbols = self.symbols
        for name, macro in self.survey.preprocessor.constants.items():
            try:
                declarations.constant(symbols, (macro.span.start, name), declarations.macro_value(macro.body))
            except Untranslatable:
                continue
        symbols.usage.undeclared.update(symbols.before.undeclared)
        for name, type in symbols.before.undeclared.items():
            variable = symbols.globals[name] = symbols.new_global((-1, name), type)
            first = "1" if name.startswith("location_") else initializers.zero(symbols, variable).text
            symbols.hoisted[variable.key] = [f"{variable.name} = {first}"]
            symbols.externals[name] = max(self.survey.source.text.find(name.removeprefix("location_")), 0)
        if YYLINENO in symbols.before.assigned:
            variable = symbols.new_global(YYLINENO, INT, "line_offset" if symbols.counts_lines else "line_number")
            symbols.hoisted[YYLINENO] = [f"{variable.name} = {int(not symbols.counts_lines)}"]

    def _declaration(self, item: Item) -> Unit:
        if not item.head:
            return Unit([])
        frame = self._frame("file", item.tokens)
        implicit = not is_declaration(item.head, self.symbols.types.named)
        try:
            if implicit and item.head[-1].text == ")":
                raise Untranslatable("it is not a declaration")
            lines = declarations.declare(frame, [*code("int " * implicit, self._span(item.head)), *item.head])
        except Untranslatable as problem:
            return self._left_as_c(item.tokens, str(problem))
        if not lines or names_in(item.head) & {"enum", "extern", "typedef"}:
            lines = [*kept_c(self._span(item.tokens).text), *lines]
        return self._unit(lines, frame)

    def _signature(self, name: str, item: Item) -> Function | None:
        try:
            return None if name in self._dropped else declarations.signature(self.symbols, name, item.head)
        except Untranslatable as problem:
            self._dropped[name] = f"in the head of {name}, {problem}"
            return None

    def _function(self, name: str, item: Item) -> Unit:
        function = self.symbols.functions[name]
        if function is None or item.body is None:
            return self._left_as_c(item.tokens, self._dropped[name])
        span = self._span(item.tokens)
        remarks = [
            r for piece in self.survey.blocks.values() for r in piece.remarks if span.start <= r.start < span.end
        ]
        frame = self._frame(self.survey.roles[name], item.body, [] if item.is_hook else remarks)
        frame.result = function.result
        for parameter in function.parameters:
            parameter.name = self.symbols.python_name(parameter.key[1], {v.name for v in frame.scopes[0].values()})
            frame.scopes[0][parameter.key[1]] = parameter
        header = f"def {function.name}({', '.join(parameter.name for parameter in function.parameters)}):"
        return self._unit(_definition(header, self._body(frame).translate(), frame), frame)

    def _entry(self) -> Unit:
        """The code before the first rule, which flex runs at every call of ``yylex()``."""
        pieces = [piece for block in self.survey.head if (piece := self.survey.blocks[block]).tokens]
        frame = self._frame(
            "helper", [t for piece in pieces for t in piece.tokens], [r for p in pieces for r in p.remarks]
        )
        body = self._body(frame)
        body.exports = True
        lines = body.translate()
        first = self._frame("helper", self.survey.before_scan)
        start = self._unit(self._body(first).translate(), first).lines
        if not has_code(lines):
            return self._unit(lines + start, frame)
        if self.survey.returns_tokens:
            self._on_return = f"{_ENTRY}()"
            frame.note(
                f"flex runs this code at each call of yylex(); here {_ENTRY}() runs first and before each return"
            )
        return self._unit([*_definition(f"def {_ENTRY}():", lines, frame), "", *start, f"{_ENTRY}()"], frame)

    def _action(self, action: Action) -> Unit:
        frame = self._frame("action", action.piece.tokens, action.piece.remarks)
        frame.match = action.match
        lines = self._body(frame).translate()
        words = self.survey.hazards.reach(frame.tokens)
        if frame.members and "return" not in words and self.survey.returns_tokens:
            frame.note("a yylval that is set here does not reach a token that another action returns")
        return self._unit(lines, frame)

    def _supplied(self, hook: str, text: str, before: Tokens) -> Unit:
        place = self.survey.source.span(len(self.survey.source.text))
        tokens = self.survey.hooks[hook].tokens if hook in self.survey.hooks else code(text, place)
        return self._action(Action(Piece(place, [*before, *tokens]), Match()))

    def _default_action(self) -> Unit | None:
        """What flex does with unmatched text, if that is more than copying it to standard output."""
        survey = self.survey
        if survey.before_match or "ECHO" in survey.hooks or YYOUT in self.symbols.before.assigned:
            return self._supplied("ECHO", "ECHO;", survey.before_match)
        return None

    def _end_action(self) -> Unit | None:
        """What flex does at the end where there is no ``<<EOF>>`` rule, if that is more than stopping."""
        survey = self.survey
        if any(rule.at_end and not rule.prefix for rule in survey.actions):
            return None
        needed = survey.before_end or "yyterminate" in survey.hooks
        return self._supplied("yyterminate", ";", survey.before_end) if needed else None

    def _unreachable(self, block: Block) -> Unit:
        piece = self.survey.blocks[block]
        if piece.tokens:
            unit = self._left_as_c(piece.tokens, "flex never runs code that stands between rules")
            outside = [r for r in piece.remarks if not piece.tokens[0].start <= r.start < piece.tokens[-1].end]
            return replace(unit, lines=[line for remark in outside for line in remark.lines] + unit.lines)
        return Unit([line for remark in piece.remarks for line in remark.lines])


def _definition(header: str, lines: Lines, frame: Frame) -> Lines:
    written = [variable for variable in frame.trail.writes if variable.name.isidentifier()]
    shared = {
        "global": sorted({variable.name for variable in written if variable.shared}),
        "nonlocal": sorted({variable.name for variable in written if variable.key in (YYTEXT, YYLVAL)}),
    }
    return [header, *suite([*(f"{word} {', '.join(names)}" for word, names in shared.items() if names), *lines])]
