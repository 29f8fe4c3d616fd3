"""The functions of C's library and of flex that give a value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from pycparser import c_ast

from pylexgen.port.model import strings
from pylexgen.port.model.conversions import convert
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import COMPARISONS
from pylexgen.port.model.values import LETTERS, Kind, Level, Value, call, infix, number, quote
from pylexgen.port.reading.parsing import Node, walk
from pylexgen.port.reading.tokens import Untranslatable

_CLASSES = {
    "isdigit": '"0" <= {0} <= "9"',
    "isupper": '"A" <= {0} <= "Z"',
    "islower": '"a" <= {0} <= "z"',
    "isprint": '" " <= {0} <= "~"',
    "isgraph": '"!" <= {0} <= "~"',
    "isblank": '{0} in (" ", "\\t")',
    "isspace": '{0} in set(" \\t\\n\\v\\f\\r")',
    "isalpha": 're.match("[A-Za-z]", {0}) is not None',
    "isalnum": 're.match("[A-Za-z0-9]", {0}) is not None',
    "isxdigit": 're.match("[0-9A-Fa-f]", {0}) is not None',
    "ispunct": 're.match("[!-/:-@[-`{{-~]", {0}) is not None',
    "iscntrl": 're.match("[\\0-\\x1f\\x7f]", {0}) is not None',
    "isascii": '{0} < "\\x80"',
}
_REAL = r"\+?(0\.?0?|\.0)(e\+?0)?"
"""The shapes of the numbers that C and Python read alike."""
_COMPARERS = ("strcmp", "strncmp", "strcasecmp", "strncasecmp", "stricmp", "_stricmp")
_MATHS = ("sqrt", "pow", "fabs", "exp", "log", "log10", "sin", "cos", "tan", "fmod")
_ACCESSORS = {"yyget_text": "yytext", "yyget_leng": "yyleng", "yyget_lineno": "yylineno", "YYText": "yytext"}
_ACCESSORS |= {"YYLeng": "yyleng", "lineno": "yylineno"}


def arguments(call: Node) -> list[Node]:
    """Without the scanner that a reentrant lexer passes about."""
    return [node for node in (call.args.exprs if call.args else ()) if getattr(node, "name", None) != "yyscanner"]


def library_name(frame: Frame, node: Node) -> str:
    """The name of the function that is called, unless the file defines it."""
    is_call = isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID)
    return str(node.name.name) if is_call and node.name.name not in frame.symbols.roles else ""


def given(frame: Frame, nodes: Sequence[Node], *kinds: Kind) -> list[Value]:
    if len(nodes) != len(kinds):
        raise Untranslatable("it has the wrong number of arguments")
    return [frame.typed(node, kind) for node, kind in zip(nodes, kinds, strict=True)]


def value_of(frame: Frame, node: Node) -> Value:
    name, nodes = library_name(frame, node), arguments(node)
    if isinstance(node.name, c_ast.StructRef):
        return _method(frame, node.name.name, node.name.field.name, nodes)
    if name in _ACCESSORS and not nodes:
        return frame.value(c_ast.ID(_ACCESSORS[name]))
    for names, translate in _FUNCTIONS.items():
        if name in names:
            return translate(frame, name, nodes)
    raise Untranslatable(f"there is no translation of {name or 'this call'}")


def allocates_one(frame: Frame, node: Node) -> bool:
    """``malloc(sizeof ...)`` or ``calloc(1, sizeof ...)``, with or without a cast."""
    node = node.expr if isinstance(node, c_ast.Cast) else node
    if library_name(frame, node) not in ("malloc", "calloc"):
        return False
    sizes = [getattr(size, "op", None) for size in arguments(node) if getattr(size, "value", None) != "1"]
    return sizes == ["sizeof"]


def string_test(frame: Frame, node: Node, operator: str) -> Value | None:
    """``strcmp(a, b) < 0`` as ``a < b``, and the like."""
    name = library_name(frame, node)
    if name in _COMPARERS and operator in COMPARISONS:
        left, right = _compared(frame, name, arguments(node))
        return infix(left, operator, right, Level.COMPARE, Kind.BOOL)
    return None


def _compared(frame: Frame, name: str, nodes: list[Node]) -> list[Value]:
    values = given(frame, nodes, Kind.STR, Kind.STR, *[Kind.INT] * name.startswith("strn"))
    pair = values[:2]
    if len(values) == 3:
        size = values[2]
        frame.repeatable(size.text)
        pair = [
            v if v.literal is not None and len(v.literal) == size.constant else strings.prefix(v, size) for v in pair
        ]
    if name in ("strcmp", "strncmp"):
        return pair
    return [v if v.literal and v.literal == v.literal.lower() else call("c_lower", Kind.STR, v) for v in pair]


def _compare(frame: Frame, name: str, nodes: list[Node]) -> Value:
    return call("c_strcmp", Kind.INT, *_compared(frame, name, nodes))


def _without_end_pointer(nodes: list[Node]) -> list[Node]:
    end = nodes[1].expr if len(nodes) > 1 and isinstance(nodes[1], c_ast.Cast) else nodes[1:2] and nodes[1]
    if getattr(end, "name", None) not in ("NULL", "nullptr") and getattr(end, "value", None) != "0":
        raise Untranslatable("it asks where the number ends")
    return nodes[:1] + nodes[2:]


def _integer(frame: Frame, name: str, nodes: list[Node]) -> Value:
    if name.startswith("strto"):
        text, base = given(frame, _without_end_pointer(nodes), Kind.STR, Kind.INT)
    else:
        (text,), base = given(frame, nodes, Kind.STR), number(10)
    if base.constant != 10:
        return call("c_strtol", Kind.INT, text, base)
    if text.text == "yytext" and frame.match.is_always(r"\+?0"):
        return call("int", Kind.INT, text, natural=frame.match.is_always("0"))
    return call("c_strtol", Kind.INT, text)


def _real(frame: Frame, name: str, nodes: list[Node]) -> Value:
    (text,) = given(frame, _without_end_pointer(nodes) if name.startswith("strto") else nodes, Kind.STR)
    value = call("float" if text.text == "yytext" and frame.match.is_always(_REAL) else "c_atof", Kind.FLOAT, text)
    return call("c_float", Kind.FLOAT, value) if name in ("strtof", "stof") else value


def _copy(frame: Frame, name: str, nodes: list[Node]) -> Value:
    if name == "std_string" and not nodes:
        return Value('""', Kind.STR, is_object=True)
    text, *size = given(frame, nodes, Kind.STR, *[Kind.INT] * (name.endswith("ndup") or len(nodes) == 2))
    text = strings.prefix(text, size[0]) if size else text
    return Value(text.text, Kind.STR, text.level, fresh=True, is_object=name == "std_string")


def _allocate(frame: Frame, name: str, nodes: list[Node]) -> Value:
    """Only the size is dropped, so it must have no effect."""
    for part in (part for node in nodes for part in walk(node)):
        is_call = isinstance(part, c_ast.FuncCall) and library_name(frame, part) != "strlen"
        if is_call or isinstance(part, c_ast.Assignment) or getattr(part, "op", "").endswith(("++", "--")):
            raise Untranslatable("the size that it allocates has a side effect")
        if isinstance(part, c_ast.Struct) or getattr(part, "names", ["char"]) != ["char"]:
            raise Untranslatable("it allocates something other than a string")
    if name == "realloc" and nodes:
        old = strings.memory(frame.typed(nodes[0], Kind.STR))
        return Value(f'{old.at(Level.OR)} or ""', Kind.STR, Level.OR, fresh=True)
    return Value('""', Kind.STR, fresh=True)


def _length(frame: Frame, name: str, nodes: list[Node]) -> Value:
    return call("len", Kind.INT, *given(frame, nodes, Kind.STR), natural=True)


def _search(frame: Frame, name: str, nodes: list[Node]) -> Value:
    text, wanted = given(frame, nodes, Kind.STR, Kind.STR if name == "strstr" else Kind.CHAR)
    frame.repeatable(text.text)
    searched = text.atom if name == "strstr" or wanted.constant else f'({text.at(Level.SUM)} + "\\0")'
    method = "rfind" if name == "strrchr" else "find"
    return Value(f"c_from({text.text}, {searched}.{method}({wanted.text}))", Kind.STR)


def _letter(frame: Frame, nodes: list[Node]) -> Value:
    if len(nodes) != 1:
        raise Untranslatable("it has the wrong number of arguments")
    value = frame.value(nodes[0].expr if isinstance(nodes[0], c_ast.Cast) else nodes[0])
    return value if value.kind in LETTERS else convert(value, Kind.CHAR, frame.symbols)


def _classify(frame: Frame, name: str, nodes: list[Node]) -> Value:
    return Value(_CLASSES[name].format(_letter(frame, nodes).at(Level.BIT_OR)), Kind.BOOL, Level.COMPARE)


def _change_case(frame: Frame, name: str, nodes: list[Node]) -> Value:
    letter = _letter(frame, nodes)
    return call(f"c_{name[2:]}", letter.kind, letter)


def _arithmetic(frame: Frame, name: str, nodes: list[Node]) -> Value:
    if name in ("abs", "labs"):
        return call("abs", Kind.INT, *given(frame, nodes, Kind.INT), natural=True)
    return call(f"math.{name}", Kind.FLOAT, *given(frame, nodes, *[Kind.FLOAT] * (1 + (name in ("pow", "fmod")))))


def _show_number(frame: Frame, name: str, nodes: list[Node]) -> Value:
    value = frame.value(nodes[0]) if len(nodes) == 1 else None
    if not value or value.kind != Kind.INT:
        raise Untranslatable("only whole numbers are translated in to_string")
    return replace(call("str", Kind.STR, value), is_object=True)


def _of_the_scan(frame: Frame, name: str, nodes: list[Node]) -> Value:
    given(frame, nodes)
    if name == "yylex":
        if frame.role != "driver":
            raise Untranslatable("a scan cannot call yylex")
        return call(name, Kind.TOKEN)
    frame.need_scan(name)
    return call(name, Kind.CONDITION) if name == "yy_top_state" else call("input", Kind.READ)


def _open(frame: Frame, name: str, nodes: list[Node]) -> Value:
    return call("c_fopen", Kind.FILE, *given(frame, nodes, Kind.STR, Kind.STR))


def _method(frame: Frame, owner: Node, name: str, nodes: list[Node]) -> Value:
    text = frame.typed(owner, Kind.STR)
    if text.is_object and not nodes:
        if name in ("c_str", "data"):
            return Value(text.text, Kind.STR, text.level)
        if name in ("size", "length"):
            return call("len", Kind.INT, text, natural=True)
        if name == "empty":
            return infix(text, "==", Value(quote(""), Kind.STR), Level.COMPARE, Kind.BOOL)
    if text.is_object and name == "substr" and 1 <= len(nodes) <= 2:
        start, *size = given(frame, nodes, *[Kind.INT] * len(nodes))
        rest = Value(f"{text.atom}[{start.text}:]", Kind.STR)
        return replace(strings.prefix(rest, size[0]) if size else rest, is_object=True)
    raise Untranslatable(f"there is no translation of .{name}()")


_FUNCTIONS: dict[tuple[str, ...], Callable[[Frame, str, list[Node]], Value]] = {
    _COMPARERS: _compare,
    ("atoi", "atol", "atoll", "stoi", "stol", "strtol", "strtoll", "strtoul", "strtoull"): _integer,
    ("atof", "stod", "stof", "strtod", "strtof", "strtold"): _real,
    ("strdup", "_strdup", "xstrdup", "strndup", "xstrndup", "std_string"): _copy,
    ("malloc", "calloc", "realloc"): _allocate,
    ("strlen",): _length,
    ("strchr", "strrchr", "strstr"): _search,
    tuple(_CLASSES): _classify,
    ("toupper", "tolower"): _change_case,
    ("abs", "labs", *_MATHS): _arithmetic,
    ("to_string",): _show_number,
    ("input", "yyinput", "yy_top_state", "yylex"): _of_the_scan,
    ("fopen",): _open,
}
