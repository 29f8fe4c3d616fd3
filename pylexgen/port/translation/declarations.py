"""Translates declarations of variables, enumerations, types and functions."""

from __future__ import annotations

from dataclasses import replace
from itertools import takewhile

from pycparser import c_ast

from pylexgen.port.model.frame import Frame
from pylexgen.port.model.symbols import Symbols
from pylexgen.port.model.typenames import INT, STRING
from pylexgen.port.model.values import NULL, Function, Key, Kind, Type, Value, Variable, number
from pylexgen.port.reading.constants import evaluate
from pylexgen.port.reading.parsing import TYPE_WORDS, Node, parse_declaration
from pylexgen.port.reading.tokens import Token, Tokens, Untranslatable, split, texts
from pylexgen.port.translation.expressions import literal
from pylexgen.port.translation.initializers import first_value

_REACH = 500
"""How many tokens ahead to look for the first use of a variable."""


def declare(frame: Frame, tokens: Tokens, exported: bool = False) -> list[str]:
    """The lines that give first values. Variables that are ``exported`` are seen by every action."""
    if tokens[0].text == "using":
        return []
    try:
        nodes = parse_declaration(tokens, frame.symbols.types.named)
    except Untranslatable:
        _give_up(frame, tokens, exported)
        if _declares_no_variable(tokens):
            return []
        raise
    lines = []
    try:
        for node in nodes:
            lines += _declare(frame, node, exported)
    except Untranslatable:
        _give_up(frame, tokens, exported)
        raise
    return lines


def _declares_no_variable(tokens: Tokens) -> bool:
    words = texts(tokens)
    is_prototype = "(" in words and "=" not in words and words[-1] == ")" and words.index("(") > 1
    return words[0] == "extern" or (is_prototype and tokens[words.index("(") + 1].kind not in ("string", "number"))


def _give_up(frame: Frame, tokens: Tokens, exported: bool) -> None:
    """Whatever the declaration names is from now on known to be unknown."""
    for part in split(tokens, ","):
        declarator = split(part, "=")[0]
        words = texts(declarator)
        declarator = declarator[len(words) - words[::-1].index("}") :] if "}" in words else declarator
        stop = next((n for n, token in enumerate(declarator) if token.text in ("[", "(")), len(declarator))
        names = [token.text for token in declarator[:stop] if token.kind == "name" and token.text not in TYPE_WORDS]
        if not names or names[-1] in frame.symbols.roles or _belongs_to_flex(frame, names[-1]):
            continue
        if tokens[0].text == "typedef":
            frame.symbols.types.named[names[-1]] = None
        else:
            variable = _new_variable(frame, names[-1], INT, frame.role == "file" or exported)
            variable.lost = f"the declaration of {names[-1]} is not translated"


def _belongs_to_flex(frame: Frame, name: str) -> bool:
    return name in frame.symbols.value_names or name in ("yyin", "yyout", "yytext", "yyleng", "yylineno", "yylloc")


def _new_variable(frame: Frame, name: str, type: Type, is_global: bool) -> Variable:
    if not is_global:
        return frame.new_local(name, type)
    variable = frame.symbols.globals[name] = frame.symbols.new_global((frame.position, name), type)
    return variable


def _declare(frame: Frame, node: Node, exported: bool) -> list[str]:
    symbols = frame.symbols
    if not isinstance(node, c_ast.Decl | c_ast.Typedef):
        raise Untranslatable("it is not a declaration")
    if isinstance(node.type, c_ast.FuncDecl) or _belongs_to_flex(frame, node.name):
        return []
    lines = _enumerators(frame, node)
    if isinstance(node, c_ast.Typedef):
        symbols.types.named[node.name] = symbols.types.of_or_none(node.type)
        return lines
    if node.name is None:
        symbols.types.of_or_none(node.type)
        return lines
    is_extern = "extern" in node.storage and not node.init
    earlier = symbols.globals.get(node.name)
    if is_extern and earlier:
        return lines
    try:
        type = symbols.types.of(node.type)
    except Untranslatable:
        if not is_extern:
            raise
        _new_variable(frame, node.name, INT, is_global=True).lost = f"the type of {node.name} is not translated"
        return lines
    if type.kind == Kind.VOID:
        raise Untranslatable("it declares something that has no value")
    if is_extern:
        return lines + _external(frame, node.name, type)
    if frame.role == "file":
        symbols.externals.pop(node.name, None)
        if earlier and not earlier.fixed:
            symbols.taken.discard(earlier.name)
        return lines + first_value(frame, _new_variable(frame, node.name, type, is_global=True), node.init)
    if "static" in node.storage:
        variable = symbols.new_global((frame.position, node.name), type, f"static_{node.name}")
        (symbols.globals if exported else frame.scopes[-1])[node.name] = variable
        symbols.hoisted[variable.key] = first_value(replace(frame, role="file"), variable, node.init)
        return lines
    variable = _new_variable(frame, node.name, type, exported)
    if exported:
        symbols.hoisted[variable.key] = first_value(frame, variable, None)
    if node.init is None and (exported or _is_set_next(frame, variable)):
        return lines
    frame.trail.writes.append(variable)
    return lines + first_value(frame, variable, node.init)


def _external(frame: Frame, name: str, type: Type) -> list[str]:
    """A variable of another file is taken over if this one sets it."""
    variable = _new_variable(frame, name, type, is_global=True)
    if variable.key not in frame.symbols.before.assigned or type.sizes[:1] == (None,):
        variable.lost = f"the value of {name} comes from another file"
        return []
    frame.symbols.externals[name] = frame.position
    lines = first_value(frame, variable, None)
    if frame.role == "file":
        return lines
    frame.symbols.hoisted[variable.key] = lines
    return []


def _is_set_next(frame: Frame, variable: Variable) -> bool:
    if variable.type.sizes or variable.type.is_buffer or variable.type.is_object:
        return False
    words = frame.words_near(after=_REACH)
    uses = [index for index, word in enumerate(words) if word == variable.key[1]]
    if len(uses) < 2:
        return bool(uses) and len(words) < _REACH
    if variable.key not in frame.symbols.before.defined or "switch" in words[: uses[1]]:
        return False
    statement = words[uses[1] + 1 :]
    statement = list(takewhile(lambda word: word not in (";", "{"), statement))
    return words[uses[1] - 1] != "*" and statement[:1] == ["="] and variable.key[1] not in statement


def _enumerators(frame: Frame, node: Node) -> list[str]:
    while node is not None and not isinstance(node, c_ast.Enum):
        node = getattr(node, "type", None)
    lines, value = [], -1
    for member in node.values.enumerators if node and node.values else ():
        value = evaluate(member.value, frame.symbols.types.numbers) if member.value else value + 1
        variable = constant(frame.symbols, (frame.position, member.name), number(value))
        if frame.role == "file":
            lines += frame.symbols.hoisted.pop(variable.key, [])
    return lines


def constant(symbols: Symbols, key: Key, value: Value) -> Variable:
    """A named constant. Python gets it only if its value is used: a token type needs only its name."""
    variable = symbols.globals[key[1]] = symbols.new_global(key, Type(value.kind))
    variable.fixed = replace(value, text=variable.name, level=NULL.level)
    if value.constant is not None:
        symbols.types.numbers[key[1]] = value.constant
    if key in symbols.before.read:
        symbols.hoisted[key] = [f"{variable.name} = {value.text}"]
    return variable


def macro_value(body: Tokens) -> Value:
    value = literal(next(token.text for token in body if token.kind != "mark"))
    if "-" not in texts(body):
        return value
    return Value("-" + value.text, Kind.FLOAT) if value.constant is None else number(-value.constant)


def signature(symbols: Symbols, name: str, head: Tokens) -> Function:
    """A function with its parameters, which get their Python names when its body is translated."""
    start = head[0].start
    implicit = [Token("name", "int", start, start)] * (head[0].text == name)
    braces = [Token("mark", brace, start, start) for brace in "{}"]
    node = parse_declaration([*implicit, *head, *braces], symbols.types.named)[0]
    if not isinstance(node, c_ast.FuncDef) or not isinstance(node.decl.type, c_ast.FuncDecl):
        raise Untranslatable("it is not a function")
    declared = {parameter.name: parameter for parameter in node.param_decls or ()}
    parameters = []
    for written in node.decl.type.args.params if node.decl.type.args else ():
        if isinstance(written, c_ast.EllipsisParam):
            raise Untranslatable("it takes any number of arguments")
        if written.name is not None:
            type = _parameter_type(symbols, name, declared.get(written.name, written))
            parameters.append(_shared_string(symbols.variable((start, written.name), written.name, type, shared=False)))
    result_type = symbols.types.of(node.decl.type.type)
    result = _shared_string(symbols.variable((start, "return"), "", result_type, shared=False))
    function = Function(symbols.python_name(name), result, parameters)
    symbols.taken.add(function.name)
    return function


def _parameter_type(symbols: Symbols, function: str, node: Node) -> Type:
    if isinstance(node, c_ast.ID):
        return INT
    if function == "main" and isinstance(getattr(node.type, "type", None), c_ast.PtrDecl):
        return replace(STRING, sizes=(None,))
    type = symbols.types.of(node.type)
    if type.sizes or (type.record and type.is_object):
        raise Untranslatable("it takes an array or a whole struct")
    return STRING if type.is_buffer else type


def _shared_string(variable: Variable) -> Variable:
    """The caller still holds what it passes, so that must not be changed in place."""
    if variable.kind == Kind.STR and not variable.type.is_object:
        variable.owner, variable.raw, variable.cursor = False, False, None
    return variable
