"""Translates declarations of variables, enumerations, types and functions, and their first values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from pycparser import c_ast

from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import convert
from pylexgen.port.model.symbols import Symbols
from pylexgen.port.model.typenames import INT, STRING
from pylexgen.port.model.values import NULL, POINTERS, Function, Key, Kind, Type, Value, Variable, literal, number
from pylexgen.port.reading.parsing import TYPE_WORDS, Node, evaluate, parse_declaration, walk
from pylexgen.port.reading.tokens import Tokens, Untranslatable, joined, split, supplied, texts
from pylexgen.port.translation import places, stores

_LONGEST_LINE = 90


def declare(frame: Frame, tokens: Tokens, exported: bool = False) -> list[str]:
    """The lines that give first values. Variables that are ``exported`` are seen by every action."""
    words = texts(tokens)
    if words[0] == "string" and words[2:3] == ["("] and frame.role != "file":  # C++'s string s(text)
        tokens = [*tokens[:2], *supplied("= string", tokens[1]), *tokens[2:]]
    try:
        nodes = parse_declaration(tokens, frame.symbols.types.named)
        return [line for node in nodes for line in _declare(frame, node, exported)]
    except Untranslatable:
        _give_up(frame, tokens, exported)
        if "=" not in words and (words[0] in ("extern", "using") or _is_prototype(frame, tokens)):
            return []
        raise


def _is_prototype(frame: Frame, tokens: Tokens) -> bool:
    """Outside the functions, ``T f(...)`` makes an object of C++ only if there are values in its parentheses."""
    inside = tokens[texts(tokens).index("(") :] if "(" in texts(tokens) else ()
    has_values = any(token.kind in ("string", "char", "number") or frame.find(token.text) for token in inside[:2])
    return frame.role == "file" and tokens[-1].text == ")" and not has_values


def _give_up(frame: Frame, tokens: Tokens, exported: bool) -> None:
    """Whatever the declaration names is from now on known to be unknown."""
    for part in split(tokens, ","):
        declarator = re.split(r"[\[(]", joined(split(part, "=")[0]).rpartition("}")[2])[0]
        names = [word for word in declarator.split() if word.isidentifier() and word not in TYPE_WORDS]
        if not names or names[-1] in frame.survey.roles or _belongs_to_flex(frame, names[-1], texts(tokens)):
            continue
        if tokens[0].text == "typedef":
            frame.symbols.types.named[names[-1]] = None
        else:
            variable = _new_variable(frame, names[-1], INT, frame.role == "file" or exported)
            variable.lost = f"the declaration of {names[-1]} is not translated"


def _belongs_to_flex(frame: Frame, name: str, storage: list[str]) -> bool:
    is_flex = name in (*frame.survey.value_names, "yyin", "yyout", "yytext", "yyleng", "yylineno", "yylloc")
    return is_flex and (frame.role == "file" or "extern" in storage)


def _new_variable(frame: Frame, name: str, type: Type, is_global: bool) -> Variable:
    if not is_global:
        return frame.new_local(name, type)
    variable = frame.symbols.globals[name] = frame.symbols.new_global((frame.position, name), type)
    return variable


def _declare(frame: Frame, node: Node, exported: bool) -> list[str]:
    symbols = frame.symbols
    if not isinstance(node, c_ast.Decl | c_ast.Typedef):
        raise Untranslatable("it is not a declaration")
    if isinstance(node.type, c_ast.FuncDecl):
        if any(isinstance(part, c_ast.ID) and frame.role != "file" for part in node.type.args or ()):
            raise Untranslatable("it makes an object of C++")
        return []
    if _belongs_to_flex(frame, node.name, node.storage):
        return []
    lines = _enumerators(frame, node)
    if isinstance(node, c_ast.Typedef) or node.name is None:
        symbols.types.named[node.name or ""] = symbols.types.of_or_none(node.type)  # this records a struct too
        return lines
    is_extern = "extern" in node.storage and not node.init
    earlier = symbols.globals.get(node.name)
    if is_extern and earlier:
        return lines
    type = symbols.types.of(node.type)
    if type.kind == Kind.VOID:
        raise Untranslatable("it declares something that has no value")
    if is_extern:
        _take_over(frame, _new_variable(frame, node.name, type, is_global=True))
        return lines
    if frame.role == "file":
        symbols.externals.pop(node.name, None)
        if earlier and not earlier.fixed:
            symbols.taken.discard(earlier.name)
            symbols.hoisted.pop(earlier.key, None)
        return lines + first_value(frame, _new_variable(frame, node.name, type, is_global=True), node.init)
    if "static" in node.storage:
        variable = symbols.new_global((frame.position, node.name), type, f"static_{node.name}")
        (symbols.globals if exported else frame.scopes[-1])[node.name] = variable
        symbols.hoisted[variable.key] = first_value(replace(frame, role="file"), variable, node.init)
        return lines
    variable = _new_variable(frame, node.name, type, exported)
    if exported:
        symbols.hoisted[variable.key] = first_value(frame, variable, None)
    if node.init is None and (exported or frame.survey.hazards.only_counts(node.name, frame.tokens, is_global=False)):
        return lines
    frame.trail.writes.append(variable)
    return lines + first_value(frame, variable, node.init)


def _take_over(frame: Frame, variable: Variable) -> None:
    """A variable of another file becomes one of this file, if this one sets it."""
    name = variable.key[1]
    if name in frame.survey.written and None not in variable.type.sizes:
        frame.symbols.externals[name] = frame.position
        frame.symbols.hoisted[variable.key] = first_value(frame, variable, None)
    else:
        variable.lost = f"the value of {name} comes from another file"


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
    node = parse_declaration(head, symbols.types.named, ending="{{}}")[0]
    if not isinstance(node, c_ast.FuncDef) or not isinstance(node.decl.type, c_ast.FuncDecl):
        raise Untranslatable("it is not a function")
    declared = {parameter.name: parameter for parameter in node.param_decls or ()}
    parameters = []
    for written in node.decl.type.args.params if node.decl.type.args else ():
        if isinstance(written, c_ast.EllipsisParam):
            raise Untranslatable("it takes any number of arguments")
        if written.name is not None:
            type = _parameter_type(symbols, declared.get(written.name, written))
            parameters.append(_shared_string(symbols.variable((start, written.name), written.name, type, shared=False)))
    result_type = symbols.types.of(node.decl.type.type)
    result = _shared_string(symbols.variable((start, "return"), "", result_type, shared=False))
    if name == "main":
        result.kind = result_type.kind  # it is the exit status, even if it comes from yylex()
        del parameters[2:]
    function = Function(symbols.python_name(name), result, parameters)
    symbols.taken.add(function.name)
    return function


def _parameter_type(symbols: Symbols, node: Node) -> Type:
    type = INT if isinstance(node, c_ast.ID) else symbols.types.of(node.type)
    if type.record and type.is_object and not type.sizes:
        raise Untranslatable("it takes a whole struct")
    return STRING if type.is_buffer and not type.sizes else type


def _shared_string(variable: Variable) -> Variable:
    """The caller still holds what it passes, so that must not be changed in place."""
    if variable.kind == Kind.STR and not variable.type.is_object and not variable.type.is_buffer:
        variable.owner, variable.raw, variable.cursor = False, False, None
    return variable


# First values


def zero(symbols: Symbols, variable: Variable) -> Value:
    if variable.kind == Kind.STR and (variable.type.is_buffer or variable.type.is_object):
        return Value('""', Kind.STR)
    return NULL if variable.kind in POINTERS else convert(number(0), variable.kind, symbols)


def first_value(frame: Frame, variable: Variable, initializer: Node) -> list[str]:
    text = _initial(frame, variable, initializer, variable.type.sizes)
    names = {part.name for part in walk(initializer) if isinstance(part, c_ast.ID)} if initializer else set()
    if variable.key[1] in names and re.search(rf"(?<![\w.]){variable.name}\b", text):
        raise Untranslatable("its first value depends on itself")
    if frame.role == "file" and re.search(r"\b(?:c_\w+|token_\w+)\(", text):
        raise Untranslatable("its first value is too involved")
    if not variable.type.sizes or len(text) <= _LONGEST_LINE or not isinstance(initializer, c_ast.InitList):
        return [f"{variable.name} = {text}"]
    rows = [_initial(frame, variable, part, variable.type.sizes[1:]) for part in initializer.exprs]
    return [f"{variable.name} = [", *(f"    {row}," for row in rows), text[len(", ".join(rows)) + 1 :]]


def _initial(frame: Frame, variable: Variable, node: Node, sizes: tuple[int | None, ...]) -> str:
    parts = node.exprs if isinstance(node, c_ast.InitList) else None
    if not sizes and variable.type.record and variable.is_struct:
        if node is not None and parts is None:
            raise Untranslatable("it copies a struct")
        return new_record(frame, variable.type.record, parts or ())
    if not sizes:
        is_blank = variable.type.is_buffer and all(getattr(part, "value", 0) in ("0", "'\\0'") for part in parts or ())
        if parts is not None and not is_blank:
            raise Untranslatable("its list of first values is not translated")
        if node is None or parts is not None:
            return zero(frame.symbols, variable).text
        return stores.new_value(frame, replace(variable, type=replace(variable.type, sizes=())), "", node).text
    if sizes == (None,) and parts is None and not variable.type.is_buffer:
        return places.array(frame, node, variable) if node else "None"
    if (node is not None and parts is None) or (sizes[0] is None and not parts):
        raise Untranslatable("the size of the array is not known")
    given = [_initial(frame, variable, part, sizes[1:]) for part in parts or ()]
    blank, missing = _initial(frame, variable, None, sizes[1:]), (sizes[0] or 0) - len(given)
    if all(text == blank for text in given) and sizes[0] and len(given) == 1:
        given, missing = [], sizes[0]
    padding = f"[{blank} for _ in range({missing})]" if sizes[1:] or "(" in blank else f"[{blank}] * {missing}"
    return " + ".join([f"[{', '.join(given)}]"] * bool(given) + [padding] * (missing > 0))


def new_record(frame: Frame, record: str, given: Sequence[Node] = ()) -> str:
    if record not in frame.symbols.types.records:
        raise Untranslatable(f"the file does not define struct {record}")
    members, values = frame.symbols.types.records[record], []
    for (name, type), node in zip_longest(members.items(), given[: len(members)]):
        if type or node:
            member = frame.symbols.member("", record, name)
            values.append(f"{member.name[1:]}={_initial(frame, member, node, member.type.sizes)}")
    return f"SimpleNamespace({', '.join(values)})"
