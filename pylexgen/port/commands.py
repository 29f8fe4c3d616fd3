"""The functions of C's library and of flex that are called for their effect."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from pycparser import c_ast

from pylexgen.port import formats, places, strings
from pylexgen.port.conversions import convert, fit
from pylexgen.port.library import arguments, given, library_name
from pylexgen.port.parsing import Node
from pylexgen.port.symbols import YYOUT
from pylexgen.port.tokens import Untranslatable
from pylexgen.port.values import LETTERS, NUL, Kind, Level, Value, call, infix, number, plus, string
from pylexgen.spec.model import VOCABULARY

if TYPE_CHECKING:
    from pylexgen.port.expressions import Expressions

_STREAMS = {"cout": "stdout", "cerr": "stderr", "clog": "stderr"}
_BASES = {"d": 10, "u": 10, "i": 0, "o": 8, "x": 16, "X": 16}


def lines_for(ex: Expressions, node: Node) -> list[str] | None:
    """``None`` unless this is such a call."""
    if isinstance(node, c_ast.ID) and node.name in ("ECHO", "REJECT"):
        ex.frame.need_scan(node.name)
        if node.name == "ECHO" and YYOUT in ex.symbols.before.assigned:
            return formats.printed([formats.Field((ex.value(c_ast.ID("yytext")),))], ex.value(c_ast.ID("yyout")))
        return [node.name]
    if isinstance(node, c_ast.BinaryOp):
        return _streamed(ex, node)
    if isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.StructRef):
        return _method(ex, node.name.name, node.name.field.name, arguments(node))
    name = library_name(ex, node)
    return next((translate(ex, name, arguments(node)) for names, translate in _COMMANDS.items() if name in names), None)


# The scan


def _steer(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    ex.frame.need_scan(name)
    (condition,) = given(ex, nodes, Kind.CONDITION)
    bare = condition.text.strip('"')
    is_plain = bare in ex.symbols.conditions and bare.isidentifier() and not keyword.iskeyword(bare)
    return [f"{name}({bare if is_plain and bare not in VOCABULARY else condition.text})"]


def _interrupt(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    ex.frame.need_scan(name)
    if name == "yyterminate" and ex.frame.role != "action":
        raise Untranslatable("yyterminate() is a return, and this is not an action")
    kinds = {"yyless": [Kind.INT], "unput": [Kind.READ]}.get(name, [])
    return [call(name, Kind.VOID, *given(ex, nodes, *kinds)).text]


def _complain(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    ex.frame.need_scan(name)
    if name == "yyerror":
        ex.frame.note("yyerror is defined elsewhere; here it raises LexError, which ends the scan")
    message = formats.joined(formats.printf_parts(ex, nodes)) if len(nodes) != 1 else ex.typed(nodes[0], Kind.STR)
    return [f"yyerror({message.text})"]


def _exit(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    if name == "assert":
        return [f"assert {given(ex, nodes, Kind.BOOL)[0].text}"]
    return [call("sys.exit", Kind.VOID, *([number(134)] if name == "abort" else given(ex, nodes, Kind.INT))).text]


# Output


def _print(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    if name == "printf":
        return formats.printed(formats.printf_parts(ex, nodes))
    if name == "fprintf":
        (file,) = given(ex, nodes[:1], Kind.FILE)
        return formats.printed(formats.printf_parts(ex, nodes[1:]), file)
    kind = Kind.STR if name.endswith("s") else Kind.CHAR
    text, *files = given(ex, nodes, kind, *[Kind.FILE] * (name not in ("puts", "putchar")))
    return formats.printed([formats.text_part(ex, text), "\n" * (name == "puts")], *files)


def _write(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    text, size, count, file = given(ex, nodes, Kind.STR, Kind.INT, Kind.INT, Kind.FILE)
    total = count if size.constant == 1 else infix(size, "*", count, Level.PRODUCT, Kind.INT)
    return formats.printed([formats.Field((strings.prefix(strings.memory(text), total),))], file)


def _streamed(ex: Expressions, node: Node) -> list[str] | None:
    operands: list[Node] = []
    while isinstance(node, c_ast.BinaryOp) and node.op == "<<":
        node, operands = node.left, [node.right, *operands]
    if not isinstance(node, c_ast.ID) or node.name not in _STREAMS:
        return None
    parts = [formats.streamed_part(ex, operand) for operand in operands]
    return formats.printed(parts, places.STANDARD_VALUES[_STREAMS[node.name]])


def _finish_file(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    (file,) = given(ex, nodes, Kind.FILE)
    if file.text in ("yyin", "sys.stdin", "None"):
        return []
    return [f"{file.atom}.{'close' if name == 'fclose' and 'sys.' not in file.text else 'flush'}()"]


# Strings


def _copy(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    text, *size = given(ex, nodes[1:], Kind.STR, *[Kind.INT] * (name not in ("strcpy", "strcat")))
    if name == "strncpy" and places.member_path(ex.frame, nodes[0]):
        name, text = "strcpy", strings.prefix(text, size[0])
    target = _target(ex, nodes, replaces=name == "strcpy")
    if name == "strcpy":
        return strings.write_text(ex.frame, target, text)
    if name in ("strcat", "strncat"):
        return strings.append_text(ex.frame, target, strings.prefix(text, size[0]) if size else text)
    source = strings.prefix(text if name == "strncpy" else strings.memory(text), size[0])
    if source.text == "yytext[:yyleng]" and ex.frame.match.shortest:
        return strings.write_over(ex.frame, target, text)
    padded = Value(f"{source.atom}.ljust({ex.frame.repeatable(size[0].text)}, {NUL})", Kind.STR)
    return strings.write_over(ex.frame, target, padded)


def _target(ex: Expressions, nodes: list[Node], replaces: bool) -> Value:
    """The first argument. A member of ``yylval`` whose content is replaced need not have been set."""
    path = places.member_path(ex.frame, nodes[0]) if nodes else None
    if path and replaces:
        return strings.pointer(places.set_member(ex.frame, path, Kind.STR))
    return given(ex, nodes[:1], Kind.STR)[0]


def _format_into(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    target = _target(ex, nodes, replaces=True)
    if name == "sprintf":
        return strings.write_text(ex.frame, target, formats.joined(formats.printf_parts(ex, nodes[1:])))
    (size,) = given(ex, nodes[1:2], Kind.INT)
    text = formats.joined(formats.printf_parts(ex, nodes[2:]))
    return strings.write_text(ex.frame, target, strings.prefix(text, plus(size, number(1), -1)))


def _fill(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    target, char, size = given(ex, nodes, Kind.STR, Kind.CHAR, Kind.INT)
    if char.constant == 0 and target.base and not target.offset and size.constant == (target.base.type.capacity or -1):
        strings.write_text(ex.frame, target, string(""))
        return [f'{target.base.name} = ""']
    return strings.write_over(ex.frame, target, infix(char, "*", size, Level.PRODUCT, Kind.STR))


def _free(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    for node in nodes:
        ex.frame.repeatable(ex.value(node).text)
    return []


def _scan(ex: Expressions, name: str, nodes: list[Node]) -> list[str]:
    """``sscanf`` with one numeric conversion, which leaves its variable alone when it fails."""
    text, format = given(ex, nodes[:2], Kind.STR, Kind.STR)
    conversion = re.fullmatch(r"%(?:l|ll|L)?([duioxXfeg])", format.literal or "")
    if not conversion or len(nodes) != 3 or getattr(nodes[2], "op", "") != "&":
        raise Untranslatable("only an sscanf of one number is translated")
    kind = Kind.INT if conversion[1] in _BASES else Kind.FLOAT
    given_values = [text, number(_BASES[conversion[1]])] if kind == Kind.INT else [text]
    if (path := places.member_path(ex.frame, nodes[2].expr)) is not None:
        variable = places.set_member(ex.frame, path, kind)
    elif (found := places.variable_at(ex, nodes[2].expr)) and found.type.kind == kind:
        variable = found
        ex.symbols.usage.stored[variable.key].add(kind)
        ex.symbols.usage.assigned.add(variable.key)
        given_values.append(places.read(ex.frame, variable, counts=False))
    else:
        raise Untranslatable("it is not known where it puts the number")
    ex.frame.trail.writes.append(variable)
    value = convert(call("c_strtol" if kind == Kind.INT else "c_atof", kind, *given_values), variable.kind, ex.symbols)
    return [f"{ex.frame.repeatable(variable.name)} = {fit(value, variable.type).text}"]


def _method(ex: Expressions, owner: Node, name: str, nodes: list[Node]) -> list[str] | None:
    target = ex.typed(owner, Kind.STR)
    if not target.is_object or (name, len(nodes)) not in (("clear", 0), ("push_back", 1), ("append", 1)):
        return None
    if name == "clear":
        return strings.write_text(ex.frame, target, string(""))
    value = ex.value(nodes[0])
    value = value if value.kind in (Kind.STR, *LETTERS) else convert(value, Kind.CHAR, ex.symbols)
    return strings.append_text(ex.frame, target, value)


_COMMANDS: dict[tuple[str, ...], Callable[[Expressions, str, list[Node]], list[str]]] = {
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
