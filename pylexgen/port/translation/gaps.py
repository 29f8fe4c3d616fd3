"""C that is not translated: its marked comment, and whether it is safe to go on without it."""

import re
from bisect import bisect_left
from operator import attrgetter
from pathlib import Path

from pylexgen.port.analysis.hazards import Write
from pylexgen.port.model.frame import Frame, Gap
from pylexgen.port.model.lines import Lines
from pylexgen.port.model.symbols import MEMBER, YYTEXT
from pylexgen.port.model.values import Kind, Variable, quote
from pylexgen.port.reading.comments import comment, kept_c
from pylexgen.port.reading.syntax import Statement
from pylexgen.port.reading.tokens import Tokens, joined, spell

MARK = "TODO(port)"
_SETS_VALUE = "set the token's value; write yylval = ... in its place"
_KEEPS_TEXT = re.compile(
    r"\w+(?: (?:\.|->) \w+)* = (?:\w+ (?:\.|->) )?"
    r"(?i:\w*(?:intern|install|insert|lookup|dup)\w*|add(?:_\w+)?|(?:copy|save|make|new|)_?(?:string|symbol))"
    r" \( yytext (?:, yyleng )?\) ;"
)
"""A value that is only the text, copied or entered in a table, as in ``yylval.name = intern(yytext);``."""
_CHANGES_OF_FLEX = {Write("yytext", "through"), *(Write(name, "set") for name in ("yyleng", "yylineno", "yyout"))}


def gap_for(frame: Frame, statement: Statement, reason: str) -> Lines:
    tokens, symbols = statement.tokens, frame.symbols
    frame.trail.done += statement.nested()
    known = {*symbols.globals, *symbols.types.named, *symbols.conditions}.union(*frame.scopes)
    effect = frame.survey.hazards.effect(tokens, known)
    if statement.kind == "broken" or statement.jumps("break") or statement.jumps("continue"):
        effect = effect or ("do anything" if statement.kind == "broken" else "jump")
    if not effect and tokens[0].text in frame.survey.value_names and _KEEPS_TEXT.fullmatch(joined(tokens)):
        frame.members.clear()
        return gap_lines(frame, tokens, f"{reason}, so the token's value is its text", None)
    harm = next(filter(None, _changes(frame, tokens)), None)
    return gap_lines(frame, tokens, reason, effect or harm)


def gap_lines(frame: Frame, tokens: Tokens, reason: str, effect: str | None) -> Lines:
    """The marked comment and, if the C has an ``effect``, the error."""
    span = frame.survey.source.span(tokens[0].start, max(tokens[-1].end, tokens[0].end))
    is_written = not tokens[0].expanded and not tokens[-1].expanded
    if is_written:
        first, last = (bisect_left(frame.remarks, end, key=attrgetter("start")) for end in (span.start, span.end))
        del frame.remarks[first:last]
    text = span.text if is_written else spell(tokens)
    frame.trail.gaps.append(Gap(span.start, span.end, reason, effect, text))
    lines = [comment(f"{MARK} line {span.line}: {reason}"), *kept_c(text)]
    message = f"{Path(span.source.name).name}:{span.line}: this C is not ported yet, and it might {effect}"
    return [*lines, f"raise NotImplementedError({quote(message)})"] if effect else lines


def _changes(frame: Frame, tokens: Tokens) -> list[str | None]:
    """For each thing that the C might change, the harm of going on without that, if there is any."""
    hazards = frame.survey.hazards
    found = [(write, frame.find(write.name)) for write in set(hazards.own_writes(tokens))]
    found += [(write, frame.symbols.globals.get(write.name)) for write in hazards.writes_of_callees(tokens)]
    found.sort(key=lambda pair: (pair[0].name not in frame.survey.value_names, pair[0].name, pair[0].how))
    return [_change(frame, *pair) for pair in found]


def _change(frame: Frame, write: Write, variable: Variable | None) -> str | None:
    """A local variable does no harm: it is unknown from here on, so what needs it is not translated either."""
    symbols, name = frame.symbols, write.name
    members_read = {member.rpartition(".")[2] for place, member in symbols.before.read if place == MEMBER}
    if write.how == "member":
        return f"change the member {name}, which translated code reads" if name in members_read else None
    if name in frame.survey.value_names:
        return _SETS_VALUE if write.how != "passed" or not frame.members else None
    if not variable:
        return f"change {name}" if write in _CHANGES_OF_FLEX else None
    if variable.lost:
        return None
    if variable.kind == Kind.RECORD and write.how != "set":
        return f"change the members of {name}" if members_read else None
    if write.how != "set" and not variable.type.sizes:
        if variable.kind != Kind.STR or (write.how == "passed" and not variable.type.is_buffer):
            return None
        variable = symbols.variables.get(variable.cursor) if variable.cursor else variable
        if not variable or not variable.owner or variable.key == YYTEXT:
            return f"change the string that {name} points to"
    if variable.key in frame.lent:
        return "change the string that yylval points to"
    if not variable.shared:
        variable.lost = f"it needs {name}, which line {frame.survey.source.span(frame.position).line} may have set"
    is_passed_in = frame.result and variable.type.sizes and variable.key[0] == frame.result.key[0]
    is_needed = is_passed_in or ((variable.shared or frame.in_loop) and variable.key in symbols.before.read)
    return f"change {variable.key[1]}, which translated code reads" if is_needed else None
