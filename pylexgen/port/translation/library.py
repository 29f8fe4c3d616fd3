"""The functions of C's library and of flex that give a value, or that have a fixed translation."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pycparser import c_ast

from pylexgen.port.analysis.matches import REAL_NUMBER, WHOLE_NUMBER
from pylexgen.port.model import strings
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import COMPARISONS, convert
from pylexgen.port.model.values import LETTERS, NULL, Kind, Level, Value, call, infix, number, quote, string
from pylexgen.port.reading.parsing import Node, has_effect, walk
from pylexgen.port.reading.tokens import Untranslatable
from pylexgen.port.translation.places import NEEDS_YYLEX

_CLASSES = {"digit": "0-9", "upper": "A-Z", "lower": "a-z", "print": " -~", "graph": "!-~", "ascii": "\0-\x7f"}
_CLASSES |= {"alpha": "A-Za-z", "alnum": "A-Za-z0-9", "xdigit": "0-9A-Fa-f", "punct": "!-/:-@[-`{-~"}
_CLASSES |= {"blank": " \t", "space": " \t-\r", "cntrl": "\0-\x1f\x7f"}
_COMPARERS = ("strcmp", "strncmp", "strcasecmp", "strncasecmp", "stricmp", "_stricmp")
_MATHS = ("sqrt", "fabs", "exp", "log", "log10", "sin", "cos", "tan")
_ACCESSORS = {"yyget_text": "yytext", "yyget_leng": "yyleng", "yyget_lineno": "yylineno", "YYText": "yytext"}
_ACCESSORS |= {"YYLeng": "yyleng", "lineno": "yylineno"}

_Call = tuple[str, Kind, list[Kind]]
"""A call that needs no thought: its Python, with the arguments by number, and the kinds of its result and of those."""
_INT, _STR, _FILE, _FLOAT, _VOID = Kind.INT, Kind.STR, Kind.FILE, Kind.FLOAT, Kind.VOID
_OF_C: dict[str, _Call] = {
    "strlen": ("len({0})", _INT, [_STR]),
    "strcspn": ('len(re.match("[^%s]*" % re.escape({1}), {0})[0])', _INT, [_STR, _STR]),
    **dict.fromkeys(["abs", "labs"], ("abs({0})", _INT, [_INT])),
    **{name: (f"math.{name}({{0}})", _FLOAT, [_FLOAT]) for name in _MATHS},
    **{name: (f"math.{name}({{0}}, {{1}})", _FLOAT, [_FLOAT] * 2) for name in ("pow", "fmod")},
    **{name: (f"float(math.{name}({{0}}))", _FLOAT, [_FLOAT]) for name in ("floor", "ceil")},
    "exit": ("sys.exit({0})", _VOID, [_INT]),
    "abort": ("sys.exit(134)", _VOID, []),
    "assert": ("assert {0}", _VOID, [Kind.BOOL]),
    "perror": ('print({0}, c_errors[0], sep=": ", file=sys.stderr)', _VOID, [_STR]),
    "fopen": ("c_fopen({0}, {1})", _FILE, [_STR, _STR]),
    "rewind": ("{0.atom}.seek(0)", _VOID, [_FILE]),
    "feof": ('getattr({0}, "ended", False)', Kind.BOOL, [_FILE]),
    "getchar": ('c_take(sys.stdin, ".?", 1)', Kind.READ, []),
    **dict.fromkeys(["getc", "fgetc"], ('c_take({0}, ".?", 1)', Kind.READ, [_FILE])),
    **dict.fromkeys(["yy_create_buffer", "yy_new_buffer"], ("{0.atom}", _FILE, [_FILE, _INT])),
}
_OF_THE_SCAN: dict[str, _Call] = {
    **dict.fromkeys(["input", "yyinput"], ("input()", Kind.READ, [])),
    "unput": ("unput({0})", _VOID, [Kind.READ]),
    "yyless": ("yyless({0})", _VOID, [_INT]),
    "yymore": ("yymore()", _VOID, []),
    "yy_pop_state": ("yy_pop_state()", _VOID, []),
    "yy_top_state": ("yy_top_state()", Kind.CONDITION, []),
}
_OF_INCLUDES: dict[str, _Call] = {
    "yypush_buffer_state": ("yyinclude({0})", _VOID, [_FILE]),
    "yypop_buffer_state": ("", _VOID, []),
}
_OF_BUFFERS: dict[str, _Call] = {
    **{name: (name + "({0})", _VOID, [_FILE]) for name in ("yyrestart", "yy_switch_to_buffer", "yy_delete_buffer")},
    "yy_scan_string": ("yy_scan_string({0})", _FILE, [_STR]),
    "yy_scan_bytes": ("yy_scan_string({0.atom}[:{1}])", _FILE, [_STR, _INT]),
    "yypush_buffer_state": ("flex.pushed.append(flex.buffer)\nyy_switch_to_buffer({0})", _VOID, [_FILE]),
    "yypop_buffer_state": ("yy_switch_to_buffer(flex.pushed.pop() if flex.pushed else None)", _VOID, []),
    "yylex_destroy": ('yyrestart(None)\nflex.state, flex.line = "INITIAL", 1', _VOID, []),
}


def arguments(call: Node) -> list[Node]:
    """Without the scanner that a reentrant lexer passes about."""
    return [node for node in (call.args.exprs if call.args else ()) if getattr(node, "name", None) != "yyscanner"]


def library_name(frame: Frame, node: Node) -> str:
    """The name of the function that is called, unless the file defines it."""
    is_call = isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID)
    return str(node.name.name) if is_call and node.name.name not in frame.survey.roles else ""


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
    if name == "yylex" and not nodes and frame.role == "driver":
        return call(name, Kind.TOKEN)
    template, result, kinds = _plain_call(frame, name)
    values = given(frame, nodes, *kinds)
    for value in (value for index, value in enumerate(values) if f"{{{index}" not in template):
        frame.repeatable(value.text)
    return Value(template.format(*values), result, natural=result == Kind.INT)


def _plain_call(frame: Frame, name: str) -> _Call:
    if found := _OF_THE_SCAN.get(name) or (_OF_INCLUDES.get(name) if frame.survey.includes else None):
        frame.need_scan(name)
    elif (found := _OF_BUFFERS.get(name)) and not frame.survey.is_driven:
        raise Untranslatable(NEEDS_YYLEX)
    elif not (found := found or _OF_C.get(name)):
        raise Untranslatable(f"there is no translation of {name or 'this call'}")
    return found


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
    for size in values[2:]:
        frame.repeatable(size.text)
        pair = [v if v.literal and len(v.literal) == size.constant else strings.prefix(frame, v, size) for v in pair]
    if name in ("strcmp", "strncmp"):
        return pair
    return [v if v.literal and v.literal == v.literal.lower() else call("c_lower", Kind.STR, v) for v in pair]


def _without_end_pointer(nodes: list[Node]) -> list[Node]:
    """The second argument of ``strtol`` or ``std::stoi``, if there is one, must be NULL."""
    for end in (node.expr if isinstance(node, c_ast.Cast) else node for node in nodes[1:2]):
        if getattr(end, "name", None) not in ("NULL", "nullptr") and getattr(end, "value", None) != "0":
            raise Untranslatable("it asks where the number ends")
    return nodes[:1] + nodes[2:]


def _integer(frame: Frame, name: str, nodes: list[Node]) -> Value:
    text, *bases = given(frame, _without_end_pointer(nodes), Kind.STR, *[Kind.INT] * (len(nodes) > 2))
    base = bases[0] if bases else number(10)
    if base.constant != 10:
        return call("c_strtol", Kind.INT, text, base)
    if text.text == "yytext" and frame.action.match.is_always(WHOLE_NUMBER):
        return call("int", Kind.INT, text, natural=frame.action.match.is_always("0"))
    return call("c_strtol", Kind.INT, text)


def _real(frame: Frame, name: str, nodes: list[Node]) -> Value:
    (text,) = given(frame, _without_end_pointer(nodes), Kind.STR)
    is_plain = text.text == "yytext" and frame.action.match.is_always(REAL_NUMBER)
    value = call("float" if is_plain else "c_atof", Kind.FLOAT, text)
    return call("c_float", Kind.FLOAT, value) if name in ("strtof", "stof") else value


def _copy(frame: Frame, name: str, nodes: list[Node]) -> Value:
    if name == "std_string" and not nodes:
        return Value('""', Kind.STR, is_object=True)
    text, *size = given(frame, nodes, Kind.STR, *[Kind.INT] * (name.endswith("ndup") or len(nodes) == 2))
    text = strings.prefix(frame, text, size[0]) if size else text
    return Value(text.text, Kind.STR, text.level, fresh=True, is_object=name == "std_string")


def _allocate(frame: Frame, name: str, nodes: list[Node]) -> Value:
    parts = [part for node in nodes for part in walk(node)]
    if any(isinstance(part, c_ast.Struct) or getattr(part, "names", ["char"]) != ["char"] for part in parts):
        raise Untranslatable("it allocates something other than a string")
    if any(map(has_effect, nodes)):
        raise Untranslatable("the size that it allocates has a side effect")
    if name == "realloc" and nodes:
        old = strings.memory(frame.typed(nodes[0], Kind.STR))
        return Value(f'{old.at(Level.OR)} or ""', Kind.STR, Level.OR, fresh=True)
    return Value('""', Kind.STR, fresh=True)


def _search(frame: Frame, name: str, nodes: list[Node]) -> Value:
    text, wanted = given(frame, nodes, Kind.STR, Kind.STR if name == "strstr" else Kind.CHAR)
    frame.repeatable(text.text)
    searched = text.atom if name == "strstr" or wanted.constant else f'({text.at(Level.SUM)} + "\\0")'
    method = "rfind" if name == "strrchr" else "find"
    return Value(f"c_from({text.text}, {searched}.{method}({wanted.text}))", Kind.STR)


def _ctype(frame: Frame, name: str, nodes: list[Node]) -> Value:
    if len(nodes) != 1:
        raise Untranslatable("it has the wrong number of arguments")
    letter = frame.value(nodes[0].expr if isinstance(nodes[0], c_ast.Cast) else nodes[0])
    letter = letter if letter.kind in LETTERS else convert(letter, Kind.CHAR, frame.symbols)
    if name.startswith("to"):
        return call(f"c_{name[2:]}", letter.kind, letter)
    if len(members := _CLASSES[name[2:]]) == 3:
        low, _, high = map(quote, members)
        return Value(f"{low} <= {letter.at(Level.BIT_OR)} <= {high}", Kind.BOOL, Level.COMPARE)
    return infix(call("re.match", Kind.STR, string(f"[{members}]"), letter), "is not", NULL, Level.COMPARE, Kind.BOOL)


def _show_number(frame: Frame, name: str, nodes: list[Node]) -> Value:
    value = frame.value(nodes[0]) if len(nodes) == 1 else None
    if not value or value.kind != Kind.INT:
        raise Untranslatable("only whole numbers are translated in to_string")
    return replace(call("str", Kind.STR, value), is_object=True)


def _method(frame: Frame, owner: Node, name: str, nodes: list[Node]) -> Value:
    text = frame.typed(owner, Kind.STR)
    if text.is_object and not nodes:
        if name in ("c_str", "data"):
            return Value(text.text, Kind.STR, text.level)
        if name in ("size", "length"):
            return call("len", Kind.INT, text, natural=True)
        if name == "empty":
            return infix(text, "==", string(""), Level.COMPARE, Kind.BOOL)
    if text.is_object and name == "substr" and 1 <= len(nodes) <= 2:
        start, *size = given(frame, nodes, *[Kind.INT] * len(nodes))
        rest = Value(f"{text.atom}[{start.text}:]", Kind.STR)
        return replace(strings.prefix(frame, rest, size[0]) if size else rest, is_object=True)
    raise Untranslatable(f"there is no translation of .{name}()")


_FUNCTIONS: dict[tuple[str, ...], Callable[[Frame, str, list[Node]], Value]] = {
    _COMPARERS: lambda *arguments: call("c_strcmp", Kind.INT, *_compared(*arguments)),
    ("atoi", "atol", "atoll", "stoi", "stol", "stoll", "stoul", "strtol", "strtoll", "strtoul", "strtoull"): _integer,
    ("atof", "stod", "stof", "strtod", "strtof", "strtold"): _real,
    ("strdup", "_strdup", "xstrdup", "strndup", "xstrndup", "std_string"): _copy,
    ("malloc", "xmalloc", "checked_malloc", "calloc", "realloc"): _allocate,
    ("strchr", "strrchr", "strstr"): _search,
    ("toupper", "tolower", *(f"is{name}" for name in _CLASSES)): _ctype,
    ("to_string",): _show_number,
}
