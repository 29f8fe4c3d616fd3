"""The functions of C's library and of flex that are called for their effect."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable

from pycparser import c_ast

from pylexgen.port.model import strings
from pylexgen.port.model.conversions import convert, fit
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.symbols import YYOUT
from pylexgen.port.model.values import LETTERS, NUL, Kind, Level, Value, call, infix, number, plus, string
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.tokens import Untranslatable
from pylexgen.port.translation import formats, places
from pylexgen.port.translation.library import arguments, given, library_name
from pylexgen.spec.model import VOCABULARY

_STREAMS = {"cout": "stdout", "cerr": "stderr", "clog": "stderr"}
_BASES = {"d": 10, "u": 10, "i": 0, "o": 8, "x": 16, "X": 16}


def lines_for(frame: Frame, node: Node) -> list[str] | None:
    """``None`` unless this is such a call."""
    if isinstance(node, c_ast.ID) and node.name in ("ECHO", "REJECT"):
        frame.need_scan(node.name)
        if node.name == "ECHO" and YYOUT in frame.symbols.before.assigned:
            return formats.printed([formats.Field((frame.value(c_ast.ID("yytext")),))], frame.value(c_ast.ID("yyout")))
        return [node.name]
    if isinstance(node, c_ast.BinaryOp):
        return _streamed(frame, node)
    if isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.StructRef):
        return _method(frame, node.name.name, node.name.field.name, arguments(node))
    name = library_name(frame, node)
    return next(
        (translate(frame, name, arguments(node)) for names, translate in _COMMANDS.items() if name in names), None
    )


# The scan


def _steer(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    frame.need_scan(name)
    (condition,) = given(frame, nodes, Kind.CONDITION)
    bare = condition.text.strip('"')
    is_plain = bare in frame.symbols.conditions and bare.isidentifier() and not keyword.iskeyword(bare)
    return [f"{name}({bare if is_plain and bare not in VOCABULARY else condition.text})"]


def _interrupt(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    frame.need_scan(name)
    if name == "yyterminate" and frame.role != "action":
        raise Untranslatable("yyterminate() is a return, and this is not an action")
    kinds = {"yyless": [Kind.INT], "unput": [Kind.READ]}.get(name, [])
    return [call(name, Kind.VOID, *given(frame, nodes, *kinds)).text]


def _complain(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    frame.need_scan(name)
    if name == "yyerror":
        frame.note("yyerror is defined elsewhere; here it raises LexError, which ends the scan")
    message = formats.joined(formats.printf_parts(frame, nodes)) if len(nodes) != 1 else frame.typed(nodes[0], Kind.STR)
    return [f"yyerror({message.text})"]


def _exit(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    if name == "assert":
        return [f"assert {given(frame, nodes, Kind.BOOL)[0].text}"]
    return [call("sys.exit", Kind.VOID, *([number(134)] if name == "abort" else given(frame, nodes, Kind.INT))).text]


# Output


def _print(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    if name == "printf":
        return formats.printed(formats.printf_parts(frame, nodes))
    if name == "fprintf":
        (file,) = given(frame, nodes[:1], Kind.FILE)
        return formats.printed(formats.printf_parts(frame, nodes[1:]), file)
    kind = Kind.STR if name.endswith("s") else Kind.CHAR
    text, *files = given(frame, nodes, kind, *[Kind.FILE] * (name not in ("puts", "putchar")))
    return formats.printed([formats.text_part(frame, text), "\n" * (name == "puts")], *files)


def _write(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    text, size, count, file = given(frame, nodes, Kind.STR, Kind.INT, Kind.INT, Kind.FILE)
    total = count if size.constant == 1 else infix(size, "*", count, Level.PRODUCT, Kind.INT)
    return formats.printed([formats.Field((strings.prefix(strings.memory(text), total),))], file)


def _streamed(frame: Frame, node: Node) -> list[str] | None:
    operands: list[Node] = []
    while isinstance(node, c_ast.BinaryOp) and node.op == "<<":
        node, operands = node.left, [node.right, *operands]
    if not isinstance(node, c_ast.ID) or node.name not in _STREAMS:
        return None
    parts = [formats.streamed_part(frame, operand) for operand in operands]
    return formats.printed(parts, places.STANDARD_VALUES[_STREAMS[node.name]])


def _finish_file(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    (file,) = given(frame, nodes, Kind.FILE)
    if file.text in ("yyin", "sys.stdin", "None"):
        return []
    return [f"{file.atom}.{'close' if name == 'fclose' and 'sys.' not in file.text else 'flush'}()"]


# Strings


def _copy(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    text, *size = given(frame, nodes[1:], Kind.STR, *[Kind.INT] * (name not in ("strcpy", "strcat")))
    if name == "strncpy" and places.member_path(frame, nodes[0]):
        name, text = "strcpy", strings.prefix(text, size[0])
    target = _target(frame, nodes, replaces=name == "strcpy")
    if name == "strcpy":
        return strings.write_text(frame, target, text)
    if name in ("strcat", "strncat"):
        return strings.append_text(frame, target, strings.prefix(text, size[0]) if size else text)
    source = strings.prefix(text if name == "strncpy" else strings.memory(text), size[0])
    if source.text == "yytext[:yyleng]" and frame.match.shortest:
        return strings.write_over(frame, target, text)
    padded = Value(f"{source.atom}.ljust({frame.repeatable(size[0].text)}, {NUL})", Kind.STR)
    return strings.write_over(frame, target, padded)


def _target(frame: Frame, nodes: list[Node], replaces: bool) -> Value:
    """The first argument. A member of ``yylval`` whose content is replaced need not have been set."""
    path = places.member_path(frame, nodes[0]) if nodes else None
    if path and replaces:
        return strings.pointer(places.set_member(frame, path, Kind.STR))
    return given(frame, nodes[:1], Kind.STR)[0]


def _format_into(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    target = _target(frame, nodes, replaces=True)
    if name == "sprintf":
        return strings.write_text(frame, target, formats.joined(formats.printf_parts(frame, nodes[1:])))
    (size,) = given(frame, nodes[1:2], Kind.INT)
    text = formats.joined(formats.printf_parts(frame, nodes[2:]))
    return strings.write_text(frame, target, strings.prefix(text, plus(size, number(1), -1)))


def _fill(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    target, char, size = given(frame, nodes, Kind.STR, Kind.CHAR, Kind.INT)
    if char.constant == 0 and target.base and not target.offset and size.constant == (target.base.type.capacity or -1):
        strings.write_text(frame, target, string(""))
        return [f'{target.base.name} = ""']
    return strings.write_over(frame, target, infix(char, "*", size, Level.PRODUCT, Kind.STR))


def _free(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    for node in nodes:
        frame.repeatable(frame.value(node).text)
    return []


def _scan(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    """``sscanf`` with one numeric conversion, which leaves its variable alone when it fails."""
    text, format = given(frame, nodes[:2], Kind.STR, Kind.STR)
    conversion = re.fullmatch(r"%(?:l|ll|L)?([duioxXfeg])", format.literal or "")
    if not conversion or len(nodes) != 3 or getattr(nodes[2], "op", "") != "&":
        raise Untranslatable("only an sscanf of one number is translated")
    kind = Kind.INT if conversion[1] in _BASES else Kind.FLOAT
    given_values = [text, number(_BASES[conversion[1]])] if kind == Kind.INT else [text]
    if (path := places.member_path(frame, nodes[2].expr)) is not None:
        variable = places.set_member(frame, path, kind)
    elif (found := places.variable_at(frame, nodes[2].expr)) and found.type.kind == kind:
        variable = found
        frame.symbols.usage.stored[variable.key].add(kind)
        frame.symbols.usage.assigned.add(variable.key)
        given_values.append(places.read(frame, variable, counts=False))
    else:
        raise Untranslatable("it is not known where it puts the number")
    frame.trail.writes.append(variable)
    value = convert(
        call("c_strtol" if kind == Kind.INT else "c_atof", kind, *given_values), variable.kind, frame.symbols
    )
    return [f"{frame.repeatable(variable.name)} = {fit(value, variable.type).text}"]


def _method(frame: Frame, owner: Node, name: str, nodes: list[Node]) -> list[str] | None:
    target = frame.typed(owner, Kind.STR)
    if not target.is_object or (name, len(nodes)) not in (("clear", 0), ("push_back", 1), ("append", 1)):
        return None
    if name == "clear":
        return strings.write_text(frame, target, string(""))
    value = frame.value(nodes[0])
    value = value if value.kind in (Kind.STR, *LETTERS) else convert(value, Kind.CHAR, frame.symbols)
    return strings.append_text(frame, target, value)


_COMMANDS: dict[tuple[str, ...], Callable[[Frame, str, list[Node]], list[str]]] = {
    ("BEGIN", "yy_push_state"): _steer,
    ("yy_pop_state", "yyless", "yymore", "unput", "yyterminate"): _interrupt,
    ("yyerror", "YY_FATAL_ERROR"): _complain,
    ("exit", "abort", "assert"): _exit,
    ("printf", "fprintf", "puts", "fputs", "putchar", "putc", "fputc"): _print,
    ("fwrite",): _write,
    ("fflush", "fclose"): _finish_file,
    ("strcpy", "strcat", "strncpy", "strncat", "memcpy", "memmove"): _copy,
    ("sprintf", "snprintf"): _format_into,
    ("memset",): _fill,
    ("free",): _free,
    ("sscanf",): _scan,
}
