"""The functions of C's library and of flex that are called for their effect."""

import keyword
import re
from collections.abc import Callable

from pycparser import c_ast

from pylexgen.port.analysis.matches import REAL_NUMBER, WHOLE_NUMBER
from pylexgen.port.model import strings
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import convert
from pylexgen.port.model.values import LETTERS, NUL, Kind, Level, Value, infix, number, plus, string
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.tokens import Untranslatable
from pylexgen.port.translation import formats, places
from pylexgen.port.translation.library import arguments, given, library_name
from pylexgen.spec.model import INITIAL
from pylexgen.spec.vocabulary import VOCABULARY

_STREAMS = {"cout": "stdout", "cerr": "stderr", "clog": "stderr"}
READERS = ("scanf", "fscanf", "sscanf", "gets", "fgets")
_SCANNED = re.compile(r"%\*?\d*[lL]*([duioxXfegs]|(?<!\d)c|\[\^?[^]\\][^]\\]*])")
_WHOLE_MATCH = dict.fromkeys(["%d", "%ld"], ("int", WHOLE_NUMBER)) | {"%lf": ("float", REAL_NUMBER)}
_SCANNED_KINDS = dict.fromkeys("duioxX", Kind.INT) | dict.fromkeys("feg", Kind.FLOAT)
_SCANNED_KINDS |= {"c": Kind.CHAR, "s": Kind.STR, "[": Kind.STR}


def lines_for(frame: Frame, node: Node) -> list[str] | None:
    """``None`` unless this is such a call."""
    if isinstance(node, c_ast.ID) and node.name in ("ECHO", "REJECT"):
        frame.need_scan(node.name)
        if node.name == "ECHO" and "yyout" in frame.survey.written:
            return formats.printed([formats.Field((frame.value(c_ast.ID("yytext")),))], frame.value(c_ast.ID("yyout")))
        return [node.name]
    if isinstance(node, c_ast.BinaryOp):
        return _streamed(frame, node)
    if isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.StructRef):
        return _method(frame, node.name.name, node.name.field.name, arguments(node))
    if (name := library_name(frame, node)) in READERS:
        targets, values = reading(frame, name, arguments(node))
        return [f"{', '.join(targets)} = {values}"]
    if name == "free":
        frame.repeatable(" ".join(frame.value(pointer).text for pointer in arguments(node)))
        return []
    translate = next((translate for names, translate in _COMMANDS.items() if name in names), None)
    return translate(frame, name, arguments(node)) if translate else None


# The scan


def _steer(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    (condition,) = given(frame, nodes, Kind.CONDITION)
    if (name, frame.role) == ("BEGIN", "driver"):
        return [f"flex.state = {condition}"]
    frame.need_scan(name)
    bare = condition.text.strip('"')
    is_plain = bare in frame.symbols.conditions and bare.isidentifier() and not keyword.iskeyword(bare)
    opens = frame.role == "action" and bare in frame.survey.unclosed - frame.action.conditions
    return [*["opened_at = yyplace"] * opens, f"{name}({bare if is_plain and bare not in VOCABULARY else condition})"]


def _terminate(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    given(frame, nodes)
    if frame.role != "action":
        raise Untranslatable("yyterminate() is a return, and this is not an action")
    return ["return yylex_done()" if frame.survey.is_driven and not frame.action.at_end else "yyterminate()"]


def _complain(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    """An error at the end of a string or comment points at where that began."""
    frame.need_scan(name)
    if name == "yyerror":
        frame.note('yyerror is defined elsewhere; here it raises LexError, unless the scan has errors="recover"')
    message = formats.joined(formats.printf_parts(frame, nodes)) if nodes else string("syntax error")
    is_unclosed = frame.action.at_end and INITIAL not in frame.action.conditions
    return [f"yyerror({message}{', at=opened_at' * is_unclosed})"]


# Files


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
    factors = [factor for factor in (size, count) if factor.constant != 1]
    total = factors[0] if len(factors) == 1 else infix(size, "*", count, Level.PRODUCT, Kind.INT)
    return formats.printed([formats.Field((strings.prefix(frame, strings.memory(text), total),))], file)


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
    if "sys.stdin" in file.text or file.kind == Kind.NULL:
        return []
    return [f"{file.atom}.{'close' if name == 'fclose' and 'sys.' not in file.text else 'flush'}()"]


def _reopen(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    path, mode, stream = given(frame, nodes, Kind.STR, Kind.STR, Kind.FILE)
    if not stream.text.startswith("sys."):
        raise Untranslatable("only the standard streams can be reopened")
    return [f"{stream} = c_fopen({path}, {mode}) or io.StringIO()"]


def reading(frame: Frame, name: str, nodes: list[Node]) -> tuple[list[str], str]:
    """The variables that a call fills from a file or a string, and their new values."""
    if name in ("gets", "fgets") and nodes:
        rest = given(frame, nodes[1:], *[Kind.INT, Kind.FILE] * (name == "fgets"))
        line = f"c_fgets({rest[1]}, {rest[0]})" if rest else 'c_fgets(sys.stdin, sys.maxsize).rstrip("\\n")'
        return [_filled(frame, nodes[0], Kind.STR)], line
    kinds = {"fscanf": [Kind.FILE], "sscanf": [Kind.STR]}.get(name, [])
    *sources, format = given(frame, nodes[: len(kinds) + 1], *kinds, Kind.STR)
    letters = [found[1] for found in _SCANNED.finditer(format.literal or "") if "*" not in found[0]]
    nodes = nodes[len(kinds) + 1 :]
    if not nodes or len(letters) != len(nodes) or "%" in _SCANNED.sub("", format.literal or ""):
        raise Untranslatable("its format is not translated")
    targets = [_filled(frame, node, _SCANNED_KINDS[letter[0]]) for node, letter in zip(nodes, letters, strict=True)]
    number_type, shape = _WHOLE_MATCH.get(format.literal or "", ("", ""))
    if name == "sscanf" and sources[0].text == "yytext" and frame.action.match.is_always(shape):
        return targets, f"{number_type}(yytext)"
    source = f"io.StringIO({sources[0]})" if name == "sscanf" else sources[0] if sources else "sys.stdin"
    old = ", ".join("0" if target.startswith("yylval") else target for target in targets)
    return targets, f"c_scanf({source}, {format}, {old})" + "[0]" * (len(targets) == 1)


def _filled(frame: Frame, node: Node, kind: Kind) -> str:
    """The variable that an argument points to."""
    is_address = getattr(node, "op", "") == "&"
    node = node.expr if is_address else node
    if kind == Kind.STR and (target := _target(frame, [node], replaces=True)).base and not target.offset:
        strings.write_text(frame, target, string(""))
        return frame.repeatable(target.base.name)
    if kind != Kind.STR and is_address:
        path = places.member_path(frame, node)
        variable = places.variable_at(frame, node) if path is None else places.set_member(frame, path, kind)
        if variable and variable.type.kind == kind and not variable.lost and not variable.type.sizes:
            frame.symbols.usage.stored[variable.key].add(kind)
            frame.trail.writes.append(variable)
            return frame.repeatable(variable.name)
    raise Untranslatable("it is not known where it puts what it reads")


# Strings


def _copy(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    text, *size = given(frame, nodes[1:], Kind.STR, *[Kind.INT] * (name not in ("strcpy", "strcat")))
    if name == "strncpy" and places.member_path(frame, nodes[0]):
        name, text = "strcpy", strings.prefix(frame, text, size[0])
    target = _target(frame, nodes, replaces=name == "strcpy")
    if name == "strcpy":
        return strings.write_text(frame, target, text)
    if name in ("strcat", "strncat"):
        return strings.append_text(frame, target, strings.prefix(frame, text, size[0]) if size else text)
    source = strings.prefix(frame, text if name == "strncpy" else strings.memory(text), size[0])
    if size[0].text == "yyleng" and source.text == "yytext" and frame.action.match.shortest:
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
    return strings.write_text(frame, target, strings.prefix(frame, text, plus(size, number(1), -1)))


def _fill(frame: Frame, name: str, nodes: list[Node]) -> list[str]:
    target, char, size = given(frame, nodes, Kind.STR, Kind.CHAR, Kind.INT)
    if char.constant == 0 and target.base and not target.offset and size.constant == (target.base.type.capacity or -1):
        strings.write_text(frame, target, string(""))
        return [f'{target.base.name} = ""']
    return strings.write_over(frame, target, infix(char, "*", size, Level.PRODUCT, Kind.STR))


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
    ("yyterminate",): _terminate,
    ("yyerror", "YY_FATAL_ERROR"): _complain,
    ("printf", "fprintf", "puts", "fputs", "putchar", "putc", "fputc"): _print,
    ("fwrite",): _write,
    ("fflush", "fclose"): _finish_file,
    ("freopen",): _reopen,
    ("strcpy", "strcat", "strncpy", "strncat", "memcpy", "memmove"): _copy,
    ("sprintf", "snprintf"): _format_into,
    ("memset",): _fill,
}
