"""What a name, an array element or a member of ``yylval`` stands for."""

from dataclasses import replace

from pycparser import c_ast

from pylexgen.port.model import strings
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import of_type
from pylexgen.port.model.symbols import YYLINENO, YYLVAL, YYTEXT
from pylexgen.port.model.typenames import FILE, INT, STRING
from pylexgen.port.model.values import END_OF_FILE, NULL, Kind, Level, Type, Value, Variable, number, plus, quote
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.tokens import Untranslatable, joined
from pylexgen.spec.model import INITIAL

_NUMBERS = {"EXIT_SUCCESS": 0, "EXIT_FAILURE": 1, "YY_NULL": 0, "YY_BUF_SIZE": 16384, "CHAR_BIT": 8}
_NUMBERS |= {"UCHAR_MAX": 2**8 - 1, "UINT_MAX": 2**32 - 1}
for _type, _bits in ("SHRT", 15), ("INT", 31), ("LONG", 63):
    _NUMBERS |= {f"{_type}_MAX": 2**_bits - 1, f"{_type}_MIN": -(2**_bits)}
STANDARD_VALUES = {
    **{name: number(value) for name, value in _NUMBERS.items()},
    **dict.fromkeys(["true", "TRUE"], Value("True", Kind.BOOL, constant=1)),
    **dict.fromkeys(["false", "FALSE"], Value("False", Kind.BOOL, constant=0)),
    **dict.fromkeys(["NULL", "nullptr"], NULL),
    **{name: Value(f"sys.{name}", Kind.FILE) for name in ("stdin", "stdout", "stderr")},
    "EOF": END_OF_FILE,
}
LINE_OFFSET = Variable(YYLINENO, "line_offset", INT, Kind.INT, shared=True)
NEEDS_YYLEX = "only a file that calls yylex() can change its input; use yyinclude(file), or start another scan"
_OF_BUFFERS = {"YY_CURRENT_BUFFER": Value("flex.buffer", Kind.FILE)}
_OF_BUFFERS["YY_FLUSH_BUFFER"] = Value("yy_delete_buffer(flex.buffer)", Kind.VOID)
_LOCATION = ("first_line", "first_column", "last_line", "last_column")


def member_path(frame: Frame, node: Node) -> str | None:
    """``.a.b`` for ``yylval.a.b``, nothing for ``yylval`` itself, and ``None`` for anything else."""
    path = ""
    while isinstance(node, c_ast.StructRef):
        path, node = f".{node.field.name}{path}", node.name
    if isinstance(node, c_ast.UnaryOp) and node.op == "*":
        node = node.expr
        if isinstance(node, c_ast.ID) and frame.members.get(""):
            return None
    return path if isinstance(node, c_ast.ID) and node.name in frame.survey.value_names else None


def set_member(frame: Frame, path: str, kind: Kind) -> Variable:
    """A token has one value: the member that its action sets or, if that sets several, a namespace of them."""
    frame.need_scan("yylval")
    words, usage = frame.survey.hazards.reach(frame.tokens), frame.symbols.usage
    is_midway = INITIAL not in frame.action.conditions or words & {"BEGIN", "yy_push_state", "yymore"}
    if frame.role == "action" and frame.survey.returns_tokens and "return" not in words:
        if is_midway:
            raise Untranslatable("this value is for a token that a later action returns; keep it in a variable")
        frame.note("a yylval that is set here does not reach a token that another action returns")
    others = [other for other, member in frame.members.items() if other != path and member in frame.trail.writes]
    if together := [other for other in others if _are_set_together(frame, other)]:
        if frame.role != "action" or "" in (path, *together):
            raise Untranslatable(f"a token has one value, and yylval{together[0]} is set too")
        usage.grouped.update((frame.tokens[0].start, member) for member in (path, *together))
    is_grouped = (frame.tokens[0].start, path) in frame.symbols.before.grouped
    usage.members[path].add(Kind.RECORD if is_grouped else kind)
    name = "yylval." + frame.symbols.attribute(path.rpartition(".")[2]) if is_grouped else "yylval"
    earlier = frame.members.get(path)
    member = frame.members[path] = Variable(YYLVAL, name, Type(kind), kind, owner=True)
    if earlier and earlier.kind != kind:
        member.lost = "yylval holds values of different kinds"
    return member


def _are_set_together(frame: Frame, other: str) -> bool:
    """Members that are set with a ``return`` or an ``else`` between them are alternatives."""
    since = joined(frame.tokens[: frame.index_at(frame.position)]).rpartition(f" {other.rpartition('.')[2]} ")[2]
    return not {"return", "else", "case", "default"}.intersection(since.split())


def undeclared_name(frame: Frame, node: Node) -> str | None:
    """The name of a variable that a header must declare."""
    if isinstance(node, c_ast.StructRef) and getattr(node.name, "name", "") == "yylloc":
        return f"location_{node.field.name}" if node.field.name in _LOCATION else None
    if isinstance(node, c_ast.ID) and not node.name.isupper() and node.name not in STANDARD_VALUES:
        is_flex = node.name.startswith("yy") and node.name != "yycolumn"
        is_known = node.name == "errno" or node.name in frame.symbols.conditions or node.name in frame.survey.roles
        return None if is_flex or is_known else node.name
    return None


def token_name(frame: Frame, node: Node) -> str | None:
    """The name of a constant that may be a token type."""
    if not isinstance(node, c_ast.ID) or member_path(frame, node) is not None:
        return None
    name: str = node.name
    if variable := frame.find(name):
        return name if variable.fixed and variable.fixed.kind == Kind.INT else None
    is_known = name in STANDARD_VALUES or name in frame.symbols.conditions or name.startswith("yy")
    return name if name == "EOF" or not (is_known or name in ("YY_START", "YYSTATE")) else None


def variable_at(frame: Frame, node: Node) -> Variable | None:
    """The variable that an expression names, whether or not its value is known."""
    if (path := member_path(frame, node)) is not None:
        return _member(frame, path)
    if isinstance(node, c_ast.ID):
        return frame.find(node.name) or _of_flex(frame, node.name)
    if isinstance(node, c_ast.StructRef) and (name := undeclared_name(frame, node)):
        return frame.find(name)
    if isinstance(node, c_ast.StructRef):
        owner = frame.value(node.name)
        if owner.record is None:
            raise Untranslatable(f"it is not known what has the member {node.field.name}")
        return frame.symbols.member(owner.atom, owner.record, node.field.name)
    if getattr(node, "op", "") == "*" and isinstance(node, c_ast.UnaryOp):
        node = c_ast.ArrayRef(node.expr, c_ast.Constant("int", "0"))
    whole, depth = outermost(frame, node)
    if whole and 0 < depth <= len(whole.type.sizes) and (row := variable_at(frame, node.name)):
        index = frame.typed(node.subscript, Kind.INT)
        return replace(row, name=f"{row.name}[{index}]", type=replace(row.type, sizes=row.type.sizes[1:]))
    return None


def _of_flex(frame: Frame, name: str) -> Variable | None:
    if name == "yytext":
        if frame.role != "driver":
            frame.need_scan(name)
        return Variable(YYTEXT, name if frame.in_scan else "flex.text", STRING, Kind.STR, owner=True)
    if name == "yylineno" and frame.role == "driver":
        return replace(LINE_OFFSET, name="flex.line")
    if name == "yyin" and not (frame.survey.is_driven or frame.survey.includes):
        raise Untranslatable(NEEDS_YYLEX)
    return Variable((-1, name), name, FILE, Kind.FILE, shared=True) if name in ("yyin", "yyout") else None


def peek(frame: Frame, node: Node) -> Variable | None:
    """As ``variable_at``, for an expression that will be translated again."""
    return variable_at(replace(frame, postponed=None), node)


def array(frame: Frame, node: Node, taker: Variable) -> str:
    """The list that a parameter or a ``char **`` is given. Both must hold their elements in the same way."""
    if getattr(node, "op", "") == "+" and taker.type.kind == Kind.STR and not taker.type.is_buffer:
        return f"{array(frame, node.left, taker)}[{frame.typed(node.right, Kind.INT)}:]"
    found = variable_at(frame, node)
    shapes = {(v.kind, v.raw, v.type.record, len(v.type.sizes)) for v in (found, taker) if v}
    if not found or found.lost or len(shapes) > 1:
        raise Untranslatable(f"the array that {taker.key[1]} is given is not translated")
    frame.trail.reads.append(found.key)
    return found.name


def outermost(frame: Frame, node: Node) -> tuple[Variable | None, int]:
    """For ``a[i][j]``, the variable or member ``a``, and the number of subscripts."""
    depth = 0
    while isinstance(node, c_ast.ArrayRef):
        node, depth = node.name, depth + 1
    if isinstance(node, c_ast.StructRef):
        return peek(frame, node), depth
    return frame.find(node.name) if isinstance(node, c_ast.ID) else None, depth


def _member(frame: Frame, path: str) -> Variable:
    kinds = frame.symbols.before.members.get(path, set())
    if frame.role == "driver" and len(kinds) == 1 and kinds != {Kind.RECORD}:
        (kind,) = kinds
        return Variable(YYLVAL, "flex.number" if kind in (Kind.INT, Kind.FLOAT) else "flex.value", Type(kind), kind)
    unset = Variable(YYLVAL, "yylval", INT, Kind.INT, lost="it reads a yylval that this action has not set")
    return frame.members.get(path, unset)


def read(frame: Frame, variable: Variable, counts: bool = True) -> Value:
    """``counts`` is false when the value serves only to update the variable."""
    if variable.lost:
        raise Untranslatable(variable.lost)
    if variable.type.sizes:
        raise Untranslatable(f"it uses the array {variable.key[1]} as a pointer")
    if counts:
        frame.trail.reads.append(variable.key)
    if variable.fixed:
        return variable.fixed
    if variable.cursor:
        base = frame.symbols.variables.get(variable.cursor)
        target = (variable.cursor == YYTEXT and Variable(YYTEXT, "yytext", STRING, Kind.STR, owner=True)) or base
        if not target or not target.owner or target.type.sizes or (target.key == YYTEXT and not frame.in_scan):
            raise Untranslatable(f"it is not known what {variable.key[1]} points to")
        read(frame, target, counts)
        offset = Value(variable.name, Kind.INT, natural=True)
        return replace(strings.pointer(target, offset), handle=variable.name)
    if variable.kind == Kind.STR:
        return strings.pointer(variable)
    if variable.kind == Kind.RECORD:
        return Value(variable.name, Kind.RECORD, is_object=variable.type.is_object, record=variable.type.record)
    if variable.name == "yyout" and "yyout" not in frame.survey.written:
        return STANDARD_VALUES["stdout"]
    if variable.name in ("yyin", "yyout"):
        return Value(f"{variable.name} or sys.std{variable.name[2:]}", Kind.FILE, Level.OR, handle=variable.name)
    return of_type(Value(variable.name, variable.kind), variable.type)


def named_value(frame: Frame, name: str) -> Value:
    """A name that is not a variable."""
    symbols = frame.symbols
    if name in symbols.conditions:
        return Value(quote(name), Kind.CONDITION, constant=list(symbols.conditions).index(name))
    if name in STANDARD_VALUES:
        return STANDARD_VALUES[name]
    if name in _OF_BUFFERS and (frame.survey.includes or frame.survey.is_driven):
        return NULL if frame.survey.includes else _OF_BUFFERS[name]
    if name not in ("yyleng", "yylineno", "YY_START", "YYSTATE"):
        raise Untranslatable(NEEDS_YYLEX if name in _OF_BUFFERS else f"the file does not define {name}")
    if frame.role != "driver":
        frame.need_scan(name)
    if name == "yyleng":
        return Value(name if frame.in_scan else "len(flex.text)", Kind.INT, natural=True)
    if name != "yylineno":
        return Value("YY_START" if frame.in_scan else "flex.state", Kind.CONDITION)
    offset, line = read(frame, LINE_OFFSET), Value(name, Kind.INT, natural=True)
    is_moved = YYLINENO in symbols.before.assigned or frame.survey.switches_in_scan
    return plus(line, offset) if is_moved else line
