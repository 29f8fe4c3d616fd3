"""Translates all the code of a file, pass after pass, until what is known of its variables settles."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from operator import attrgetter

from pylexgen.port.analysis.survey import Action, Role, Survey, is_idle_yywrap
from pylexgen.port.model.frame import Frame, Gap, Trail
from pylexgen.port.model.lines import Lines, has_code, suite
from pylexgen.port.model.symbols import YYLINENO, YYLVAL, YYTEXT, Symbols, Usage
from pylexgen.port.model.typenames import INT
from pylexgen.port.model.values import Function
from pylexgen.port.reading.comments import Remark, kept_c
from pylexgen.port.reading.parsing import is_declaration
from pylexgen.port.reading.syntax import Item
from pylexgen.port.reading.tokens import Tokens, Untranslatable, names_in, supplied, texts
from pylexgen.port.translation import declarations
from pylexgen.port.translation.body import Body
from pylexgen.port.translation.control import COMPOUNDS
from pylexgen.port.translation.expressions import Expressions
from pylexgen.port.translation.gaps import gap_lines
from pylexgen.regex.charset import NEWLINE
from pylexgen.spec.outline import Block

_MOST_PASSES = 25
_TOKEN_TYPE = re.compile(r"(?m)^(?:static )?(TokenType|[Tt]oken_?[Kk]ind|token_type|yytokentype)[ \t]+\w+[ \t]*\(")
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
        self.survey, self.symbols, self._dropped = survey, Symbols(survey, before), dict(dropped)
        self.symbols.types.named.update(dict.fromkeys(_TOKEN_TYPE.findall(survey.source.text), INT))
        self.units: list[Unit] = []
        self._on_return: Lines = []

        self._declare_the_unwritten()
        self.items = {item: self._declaration(item) for item in survey.all_items() if not item.body}
        self.symbols.functions = {name: self._signature(name, item) for name, item in survey.functions.items()}
        bodies = dict.fromkeys(item for item in (*survey.all_items(), *survey.functions.values()) if item.body)
        self.items |= {item: self._function(item) for item in bodies}
        self.functions = {name: self.items[item] for name, item in survey.functions.items()}
        self.entry = self._entry()
        self.actions = {span: self._action(action) for span, action in survey.actions.items()}
        self.default_action, self.end_action = self._default_action(), self._end_action()
        self.unreachable = {b: self._unreachable(b) for b in survey.blocks if b not in (*survey.items, *survey.head)}
        hooks = _UNSUPPORTED_HOOKS.keys() & survey.hooks.keys()
        self.hooks = {
            n: self._left_as_c(supplied(n, survey.hooks[n].span), _UNSUPPORTED_HOOKS[n]) for n in sorted(hooks)
        }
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
        drives = "main" in survey.functions and "yylex" in survey.hazards.reach(survey.functions["main"].body or ())
        running = survey.used_by_scan | (survey.used_by_main if drives else set())
        for name, item in survey.functions.items():
            is_used = name in survey.used_by_scan or name in survey.used_by_main
            gap = next((gap for gap in self.functions[name].trail.gaps if gap.effect or not is_used), None)
            is_needed = name in running and survey.hazards.effect(supplied(f"{name}()", survey.source.span(0)), ())
            if gap and name not in self._dropped and not item.is_hook and not is_needed:
                failed[name] = f"in {name}, at line {survey.source.span(gap.start).line}, {gap.reason}"
        return failed

    # Parts of the file

    def _frame(self, role: Role, tokens: Tokens, remarks: Iterable[Remark] = ()) -> Frame:
        in_order = sorted(remarks, key=attrgetter("start"))
        return Expressions(self.symbols, role, tokens, in_order, position=tokens[0].start if tokens else 0)

    def _unit(self, lines: Lines, frame: Frame) -> Unit:
        self.units.append(Unit(lines, frame.trail))
        return self.units[-1]

    def _left_as_c(self, tokens: Tokens, reason: str) -> Unit:
        frame = self._frame("file", tokens)
        return self._unit(gap_lines(frame, tokens, reason, None), frame)

    def _quoted(self, item: Item) -> Lines:
        return list(kept_c(self.survey.source.text[item.tokens[0].start : item.tokens[-1].end]))

    def _declare_the_unwritten(self) -> None:
        """Constants from macros, and variables that only a header or flex declares."""
        symbols, text = self.symbols, self.survey.source.text
        for name, macro in self.survey.preprocessor.constants.items():
            with suppress(Untranslatable):
                declarations.constant(symbols, (macro.span.start, name), declarations.macro_value(macro.body))
        symbols.usage.undeclared.update(symbols.before.undeclared)
        for name, type in symbols.before.undeclared.items():
            variable = symbols.globals[name] = symbols.new_global((-1, name), type)
            first = "1" if name.startswith("location_") else declarations.zero(symbols, variable).text
            symbols.hoisted[variable.key] = [f"{variable.name} = {first}"]
            symbols.externals[name] = max(text.find(name.removeprefix("location_")), 0)
        if not self.survey.counts_lines and "yylineno" in names_in(self.survey.tokens):
            variable = symbols.globals["yylineno"] = symbols.new_global(YYLINENO, INT, "line_number")
            symbols.hoisted[YYLINENO] = [f"{variable.name} = 1"]
        if YYLINENO in symbols.before.read and (difference := _how_lines_differ(self.survey)):
            symbols.notes[difference] = text.find("yylineno")

    def _declaration(self, item: Item) -> Unit:
        if not item.head:
            return Unit([])
        if not is_declaration(item.head) and item.head[-1].text == ")":
            return self._left_as_c(item.tokens, "it is not a declaration")
        frame = self._frame("file", item.tokens)
        try:
            lines = declarations.declare(frame, item.head)
        except Untranslatable as problem:
            return self._left_as_c(item.tokens, str(problem))
        is_quoted = not lines or names_in(item.head) & {"enum", "extern", "typedef"}
        return self._unit([*self._quoted(item), *lines] if is_quoted else lines, frame)

    def _signature(self, name: str, item: Item) -> Function | None:
        if sum(other.name == name for other in self.survey.all_items() if other.body) > 1:
            self._dropped[name] = f"{name} is defined more than once"
        try:
            return None if name in self._dropped else declarations.signature(self.symbols, name, item.head)
        except Untranslatable as problem:
            self._dropped[name] = f"in the head of {name}, {problem}"
            return None

    def _function(self, item: Item) -> Unit:
        if is_idle_yywrap(item):
            return Unit(self._quoted(item))
        if (function := self.symbols.functions[item.name]) is None:
            return self._left_as_c(item.tokens, self._dropped[item.name])
        remarks = (remark for piece in self.survey.blocks.values() for remark in piece.remarks if not item.is_hook)
        inside = [remark for remark in remarks if item.tokens[0].start <= remark.start < item.tokens[-1].end]
        frame = self._frame(self.survey.roles[item.name], item.body or (), inside)
        frame.result = function.result
        for parameter in function.parameters:
            parameter.name = self.symbols.python_name(parameter.key[1], {v.name for v in frame.scopes[0].values()})
            frame.scopes[0][parameter.key[1]] = parameter
        header = f"def {function.name}({', '.join(parameter.name for parameter in function.parameters)}):"
        return self._unit(_definition(header, Body(frame, COMPOUNDS).translate(), frame), frame)

    def _entry(self) -> Unit:
        survey = self.survey
        remarks = [r for block in survey.head if survey.blocks[block].tokens for r in survey.blocks[block].remarks]
        frame, first = self._frame("helper", survey.entry, remarks), self._frame("helper", survey.before_scan)
        lines = Body(frame, COMPOUNDS, exports=True).translate()
        start = self._unit(Body(first, COMPOUNDS).translate(), first).lines
        start = ["if flex.inputs <= 1:", *suite(start)] if start and survey.is_driven else start
        if not has_code(lines):
            return self._unit(lines + start, frame)
        if survey.returns_tokens:
            self._on_return = ["enter_yylex()"]
            frame.note("flex runs this at each call of yylex(); here enter_yylex() runs first and before each return")
        return self._unit([*_definition("def enter_yylex():", lines, frame), "", *start, "enter_yylex()"], frame)

    def _action(self, action: Action) -> Unit:
        frame = self._frame("action", action.tokens, action.remarks)
        frame.action, words = action, self.survey.hazards.reach(action.tokens)
        is_end, moves_on = action.at_end and self.survey.is_driven, action.at_end and words & {"BEGIN", "yy_pop_state"}
        goes_on = self.survey.switches(action.tokens) or (is_end and moves_on)
        if moves_on and not is_end and (len(self.survey.spec.end_rules) > 1 or self.survey.before_end):
            frame.note("flex would go on to the <<EOF>> rule of the new condition; here the scan ends")
        lines = Body(frame, COMPOUNDS, self._on_return).translate("return yylex_again()" if goes_on else "return")
        if is_end and (goes_on or "return" in texts(action.tokens)):
            lines.insert(0, "flex.ended = True")
        if any(member.name.startswith("yylval.") for member in frame.trail.writes):
            lines.insert(0, "yylval = SimpleNamespace()")
        return self._unit(lines, frame)

    def _supplied(self, word: str, before: Tokens, at_end: bool) -> Unit:
        place, hook = self.survey.source.span(len(self.survey.source.text)), self.survey.hooks.get(word.rstrip("()"))
        return self._action(Action([*before, *(hook.tokens if hook else supplied(f"{word};", place))], at_end=at_end))

    def _default_action(self) -> Unit | None:
        """What flex does with unmatched text, if that is more than copying it to standard output."""
        survey = self.survey
        is_needed = survey.echoes and (survey.before_match or "ECHO" in survey.hooks or "yyout" in survey.written)
        return self._supplied("ECHO", survey.before_match, at_end=False) if is_needed else None

    def _end_action(self) -> Unit | None:
        """What flex does at the end where there is no ``<<EOF>>`` rule, if that is more than stopping."""
        survey = self.survey
        has_rule = any(rule.at_end and not rule.prefix for rule in survey.spec.outline.rules)
        is_needed = not has_rule and (survey.before_end or "yyterminate" in survey.hooks)
        return self._supplied("yyterminate()", survey.before_end, at_end=True) if is_needed else None

    def _unreachable(self, block: Block) -> Unit:
        tokens, remarks = self.survey.blocks[block].tokens, self.survey.blocks[block].remarks
        unit = self._left_as_c(tokens, "flex never runs code that stands between rules") if tokens else Unit([])
        outside = [remark for remark in remarks if not tokens or not tokens[0].start <= remark.start < tokens[-1].end]
        return replace(unit, lines=[line for remark in outside for line in remark.lines] + unit.lines)


def _how_lines_differ(survey: Survey) -> str | None:
    if not survey.counts_lines:
        advice = "yylineno stays 1 in flex, and so here; to count lines, add %option yylineno and port again"
        return None if "yylineno" in survey.written else advice
    if survey.includes:
        return "flex counts on through an included file; here each file has its own line numbers"
    if "REJECT" in names_in(survey.tokens):
        return "flex counts the newlines of a rejected match twice; here they count once"
    return "flex counts no newline that it only echoes; here yylineno does" if survey.unmatched & NEWLINE else None


def _definition(header: str, lines: Lines, frame: Frame) -> Lines:
    written = [variable for variable in frame.trail.writes if variable.name.isidentifier()]
    shared = {
        "global": sorted({variable.name for variable in written if variable.shared}),
        "nonlocal": sorted({variable.name for variable in written if variable.key in (YYTEXT, YYLVAL)}),
    }
    return [header, *suite([*(f"{word} {', '.join(names)}" for word, names in shared.items() if names), *lines])]
