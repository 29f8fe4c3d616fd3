"""Translates the C expressions that are written for their effect: assignments, steps and calls."""

from dataclasses import replace

from pycparser import c_ast

from pylexgen.port.model import strings
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.lines import indent
from pylexgen.port.model.operators import convert, operate, stored
from pylexgen.port.model.symbols import FRESH, SHARED, YYLINENO, YYLVAL, YYTEXT
from pylexgen.port.model.typenames import INT
from pylexgen.port.model.values import LETTERS, Kind, Level, Type, Value, Variable, number, plus, string
from pylexgen.port.reading.parsing import Node, walk
from pylexgen.port.reading.tokens import Untranslatable, texts
from pylexgen.port.translation import commands, places

_ONE = c_ast.Constant("int", "1")


def effect(frame: Frame, node: Node) -> list[str]:
    """The lines for an expression statement."""
    if isinstance(node, c_ast.ExprList):
        return [line for part in node.exprs for line in effect(frame, part)]
    if isinstance(node, c_ast.Cast):
        return [] if frame.find(getattr(node.expr, "name", "")) else effect(frame, node.expr)
    if isinstance(node, c_ast.TernaryOp):
        frame.postponed = None
        test = frame.test(node.cond)
        yes, no = (indent(effect(frame, part) or ["pass"]) for part in (node.iftrue, node.iffalse))
        return [f"if {test}:", *yes, "else:", *no]
    postponed: list[str] = []
    frame.postponed = postponed if _runs_straight(frame, node) else None
    try:
        return _effect(frame, node) + postponed
    finally:
        frame.postponed = None


def _runs_straight(frame: Frame, node: Node) -> bool:
    return not any(
        isinstance(part, c_ast.TernaryOp)
        or getattr(part, "op", "") in ("&&", "||")
        or (isinstance(part, c_ast.FuncCall) and frame.function(part))
        for part in walk(node)
    )


def _effect(frame: Frame, node: Node) -> list[str]:
    if isinstance(node, c_ast.UnaryOp) and node.op.endswith(("++", "--")):
        return _assign(frame, node.expr, node.op[-1], _ONE)
    if isinstance(node, c_ast.Assignment):
        source = node.rvalue
        if isinstance(source, c_ast.Assignment) and isinstance(source.lvalue, c_ast.ID):
            return _effect(frame, source) + _assign(frame, node.lvalue, node.op[:-1], source.lvalue)
        return _assign(frame, node.lvalue, node.op[:-1], source)
    if (lines := commands.lines_for(frame, node)) is not None:
        return lines
    value = frame.value(node)
    if isinstance(node, c_ast.ID) and value.constant is not None:
        raise Untranslatable("it does nothing")
    return value.text.splitlines() if "(" in value.text or value.kind == Kind.VOID else []


def _assign(frame: Frame, target: Node, operator: str, source: Node) -> list[str]:
    if isinstance(target, c_ast.ID) and not operator and isinstance(source, c_ast.BinaryOp):  # noqa: SIM102
        if getattr(source.left, "name", None) == target.name and source.op in ("+", "-", "*", "/", "%"):
            operator, source = source.op, source.right
    if (path := places.member_path(frame, target)) is not None and not operator:
        value = _tag_or_value(frame, source)
        value = convert(value, Kind.INT, frame.symbols) if not path and value.kind in (*LETTERS, Kind.BOOL) else value
        if value.kind == Kind.VOID or (value.record and value.is_object):
            raise Untranslatable("it stores a whole struct, or something that has no value")
        frame.trail.writes.append(member := places.set_member(frame, path, value.kind))
        frame.lent = {value.base.key} - {YYLVAL} if value.base else set()
        return [f"{member.name} = {value}"]
    if getattr(target, "name", None) == "yylineno" and not frame.find("yylineno") and frame.in_scan:
        return _assign_line(frame, operator, source)
    variable = places.variable_at(frame, target)
    if variable is None:
        return _assign_elsewhere(frame, target, operator, source)
    if variable.type.sizes == (None,):
        frame.trail.writes.append(variable)
        whole = c_ast.BinaryOp(operator, target, source) if operator else source
        return [f"{variable.name} = {places.array(frame, whole, variable)}"]
    return [_statement(variable, new_value(frame, variable, operator, source))]


def _tag_or_value(frame: Frame, node: Node) -> Value:
    """An upper-case constant from a header stands for its name, as a token type does."""
    name = places.token_name(frame, node)
    if name and name.isupper() and name != "EOF" and not frame.find(name):
        frame.note("a constant from a header is stored in yylval as its name, a string")
        return string(name)
    return frame.value(node)


def _assign_line(frame: Frame, operator: str, source: Node) -> list[str]:
    """``yysetline`` numbers the lines that follow. Where the C would notice that delay, a difference is kept."""
    line, value = Value("yylineno", Kind.INT), frame.typed(source, Kind.INT)
    if operator not in ("", "+", "-"):
        raise Untranslatable("it sets yylineno")
    match, before = frame.action.match, frame.symbols.before
    words = [word for word in texts(frame.tokens) if word in ("yylineno", "input", "unput", *frame.survey.roles)]
    is_unseen = YYLINENO not in before.read or (len(words) == 1 and (match.is_always("\n") or match.fills_line))
    if is_unseen and not operator and frame.role == "action" and YYLINENO not in before.assigned:
        later = Value('(not yytext.endswith("\\n"))', Kind.INT) if not match.fills_line else number(1)
        return [f"yysetline({value if match.is_always(chr(10)) else plus(value, later)})"]
    frame.note("this changes yylineno for the code, but not the line of the tokens; for that, call yysetline(n)")
    frame.symbols.usage.assigned.add(YYLINENO)
    frame.trail.writes.append(places.LINE_OFFSET)
    return [f"line_offset {operator}= {value if operator else plus(value, line, -1)}"]


def _assign_elsewhere(frame: Frame, target: Node, operator: str, source: Node) -> list[str]:
    if name := places.undeclared_name(frame, target):
        kind = frame.value(source).kind
        type = Type(kind) if kind in (Kind.STR, Kind.FLOAT, Kind.FILE) else INT
        frame.symbols.usage.undeclared.setdefault(name, type)
    if isinstance(target, c_ast.ArrayRef):
        where = strings.advance(frame.typed(target.name, Kind.STR), frame.typed(target.subscript, Kind.INT))
    elif isinstance(target, c_ast.UnaryOp) and target.op == "*":
        where = frame.typed(target.expr, Kind.STR)
    else:
        frame.value(target)
        raise Untranslatable("it assigns to something that a scan computes")
    value = frame.value(source)
    if operator:
        frame.repeatable(where.text)
        value = operate(strings.char_at(frame, where, number(0)), operator, value, frame.symbols)
    return strings.write_over(frame, where, convert(value, Kind.CHAR, frame.symbols))


def new_value(frame: Frame, variable: Variable, operator: str, source: Node) -> Value:
    """What the variable holds after ``variable operator= source``."""
    frame.symbols.usage.assigned.add(variable.key)
    if not operator and variable.kind != Kind.STR:
        return _written(frame, variable, frame.for_variable(source, variable))
    value = frame.value(source)
    if operator:
        frame.repeatable(variable.name)
        frame.symbols.usage.moved.add(variable.key)
        value = operate(places.read(frame, variable, counts=False), operator, value, frame.symbols)
    return assign(frame, variable, value)


def assign(frame: Frame, variable: Variable, value: Value) -> Value:
    held = _pointing(frame, variable, value) if variable.kind == Kind.STR else stored(value, variable, frame.symbols)
    return _written(frame, variable, held)


def _written(frame: Frame, variable: Variable, value: Value) -> Value:
    if variable.lost or variable.fixed or variable.type.sizes or variable.key == YYTEXT:
        raise Untranslatable(variable.lost or f"it assigns to {variable.key[1]} itself")
    if variable.is_struct:
        raise Untranslatable("it copies a struct")
    if variable.key == YYLVAL:
        frame.need_scan("setting yylval")
    frame.trail.writes.append(variable)
    return value


def _pointing(frame: Frame, variable: Variable, value: Value) -> Value:
    if variable.type.is_object and value.kind in LETTERS:
        return value
    value = convert(value, Kind.STR, frame.symbols)
    if value.kind == Kind.NULL or variable.type.is_object or variable.type.is_buffer:
        return value
    base, origins = value.base, frame.symbols.usage.origins[variable.key]
    is_changeable = base and base.owner and {base.key, variable.key} & {YYTEXT, *frame.symbols.before.changed}
    if base and base.key == variable.key and (not value.offset or not base.owner):
        frame.symbols.usage.moved.add(variable.key)
    elif base and is_changeable and base.key not in (YYLVAL, variable.key) and base.name.isidentifier():
        origins.add(base.key if not variable.shared or (base.shared and base.type.is_buffer) else SHARED)
    else:
        origins.add(FRESH if value.fresh else SHARED)
    if variable.cursor:
        if not base or base.key != variable.cursor:
            raise Untranslatable(f"it is not known what {variable.key[1]} points to")
        return value.offset or number(0)
    if base and is_changeable and variable.shared and base.key not in (YYTEXT, YYLVAL, variable.key) and base.shared:
        raise Untranslatable(f"{variable.key[1]} would share a string that changes")
    return value


def _statement(variable: Variable, value: Value) -> str:
    if value.parts and value.parts[0].text == variable.name and Level.COMPARE < value.level < Level.SIGN:
        return f"{variable.name} {value.parts[1]}= {value.parts[2]}"
    return f"{variable.name} = {value}"


def _inline(frame: Frame, target: Node, operator: str, source: Node) -> tuple[Variable, Value]:
    variable = places.variable_at(frame, target)
    if variable is None and (name := places.undeclared_name(frame, target)):
        frame.symbols.usage.undeclared.setdefault(name, INT)
    if variable is None or not variable.name.isidentifier() or variable.key == YYLVAL:
        raise Untranslatable("it changes something other than a plain variable in mid-expression")
    return variable, new_value(frame, variable, operator, source)


def _held_as(frame: Frame, variable: Variable, text: str) -> Value:
    """The variable's value, with this text in place of its name."""
    value = places.read(frame, replace(variable, name=text))
    return value if variable.cursor else replace(value, base=None, handle=None)


def assignment_value(frame: Frame, node: Node) -> Value:
    variable, value = _inline(frame, node.lvalue, node.op[:-1], node.rvalue)
    return _held_as(frame, variable, f"({variable.name} := {value.text})")


def reading_value(frame: Frame, name: str, nodes: list[Node]) -> Value:
    """A call of ``fgets`` or ``scanf`` that is tested."""
    targets, values = commands.reading(frame, name, nodes)
    if not all(map(str.isidentifier, targets)) or name in ("gets", "sscanf"):
        raise Untranslatable("it fills something other than plain variables in mid-expression")
    if name == "fgets":
        return Value(f"({targets[0]} := {values}) or None", Kind.STR, Level.OR)
    file = frame.repeatable(frame.value(nodes[0]).atom) if name == "fscanf" else "sys.stdin"
    steps = [f"c_values := {values}", *(f"{target} := c_values[{n}]" for n, target in enumerate(targets))]
    return Value(f"({', '.join(steps) if targets[1:] else f'{targets[0]} := {values}'}, {file}.scanned)[-1]", Kind.INT)


def step_value(frame: Frame, node: Node) -> Value:
    """``++n``, ``n++`` and their opposites."""
    variable, value = _inline(frame, node.expr, node.op[-1], _ONE)
    changed = f"({variable.name} := {value.text})"
    if not node.op.startswith("p"):
        return _held_as(frame, variable, changed)
    if frame.postponed is not None:
        frame.postponed.append(_statement(variable, value))
        return places.read(frame, variable)
    if value.text == f"{variable.name} {node.op[-1]} 1":
        return _held_as(frame, variable, f"({changed} {'-' if node.op == 'p++' else '+'} 1)")
    return _held_as(frame, variable, f"({variable.name}, {changed})[0]")
