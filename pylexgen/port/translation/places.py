"""What a name, an array element or a member of ``yylval`` stands for."""

from __future__ import annotations

from dataclasses import replace

from pycparser import c_ast

from pylexgen.port.model import strings
from pylexgen.port.model.conversions import of_type
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.symbols import YYLINENO, YYLVAL, YYOUT, YYTEXT
from pylexgen.port.model.typenames import FILE, INT, STRING
from pylexgen.port.model.values import END_OF_FILE, NULL, Kind, Level, Type, Value, Variable, number, quote
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.tokens import Untranslatable, names_in

_NUMBERS = {
    "EXIT_SUCCESS": 0,
    "EXIT_FAILURE": 1,
    "YY_NULL": 0,
    "CHAR_BIT": 8,
    "UCHAR_MAX": 2**8 - 1,
    "SHRT_MAX": 2**15 - 1,
    "SHRT_MIN": -(2**15),
    "INT_MAX": 2**31 - 1,
    "INT_MIN": -(2**31),
    "UINT_MAX": 2**32 - 1,
    "LONG_MAX": 2**63 - 1,
    "LONG_MIN": -(2**63),
}
STANDARD_VALUES = {
    **{name: number(value) for name, value in _NUMBERS.items()},
    **dict.fromkeys(["true", "TRUE"], Value("True", Kind.BOOL, constant=1)),
    **dict.fromkeys(["false", "FALSE"], Value("False", Kind.BOOL, constant=0)),
    **dict.fromkeys(["NULL", "nullptr"], NULL),
    **{name: Value(f"sys.{name}", Kind.FILE) for name in ("stdin", "stdout", "stderr")},
    "EOF": END_OF_FILE,
}
_OF_THE_SCAN = {
    "yyleng": Value("yyleng", Kind.INT, natural=True),
    "YY_START": Value("YY_START", Kind.CONDITION),
    "YYSTATE": Value("YY_START", Kind.CONDITION),
}
_OF_THE_LAST_TOKEN = {
    "yyleng": Value("len(last_token.text)", Kind.INT, natural=True),
    "yylineno": Value('last_token.line + last_token.text.count("\\n")', Kind.INT, Level.SUM, natural=True),
}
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
    return path if isinstance(node, c_ast.ID) and node.name in frame.symbols.value_names else None


def set_member(frame: Frame, path: str, kind: Kind) -> Variable:
    frame.need_scan("yylval")
    other = next((other for other in frame.members if other != path), None)
    if other is not None and frame.members[other] in frame.trail.writes and _may_be_struct(frame, path, other):
        raise Untranslatable(f"a token has one value, and yylval{other} is set too")
    frame.symbols.usage.members[path].add(kind)
    earlier = frame.members.get(path)
    member = frame.members[path] = Variable(YYLVAL, "yylval", Type(kind), kind, owner=True)
    if earlier and earlier.kind != kind:
        member.lost = "yylval holds values of different kinds"
    return member


def _may_be_struct(frame: Frame, path: str, other: str) -> bool:
    """Members that are set with a ``return`` or an ``else`` between them are alternatives."""
    words = frame.words_near(before=len(frame.tokens))
    since = words[::-1].index(other.rpartition(".")[2]) if other.rpartition(".")[2] in words else len(words)
    return not {"return", "else", "case", "default"} & set(words[len(words) - since :])


def undeclared_name(frame: Frame, node: Node) -> str | None:
    """The name of a variable that a header must declare."""
    if isinstance(node, c_ast.StructRef) and getattr(node.name, "name", "") == "yylloc":
        return f"location_{node.field.name}" if node.field.name in _LOCATION else None
    if isinstance(node, c_ast.ID) and not node.name.isupper() and node.name not in STANDARD_VALUES:
        is_flex = node.name.startswith("yy") and node.name != "yycolumn"
        is_known = node.name == "errno" or node.name in frame.symbols.conditions or node.name in frame.symbols.roles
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
        if found := frame.find(node.name):
            return found
        if node.name == "yytext":
            if frame.role != "driver":
                frame.need_scan("yytext")
            return Variable(YYTEXT, "yytext" if frame.in_scan else "last_token.text", STRING, Kind.STR, owner=True)
        if node.name in ("yyin", "yyout"):
            if node.name == "yyin" and frame.in_scan:
                raise Untranslatable("a scan cannot read or change yyin")
            return Variable((-1, node.name), node.name, FILE, Kind.FILE, shared=True)
    if isinstance(node, c_ast.StructRef) and (name := undeclared_name(frame, node)):
        return frame.find(name)
    if isinstance(node, c_ast.StructRef):
        owner = frame.value(node.name)
        if owner.record is None:
            raise Untranslatable(f"it is not known what has the member {node.field.name}")
        return frame.symbols.member(owner.atom, owner.record, node.field.name)
    if isinstance(node, c_ast.ArrayRef) and (array := _array_at(frame, node.name)):
        index = frame.typed(node.subscript, Kind.INT)
        return replace(array, name=f"{array.name}[{index.text}]", type=replace(array.type, sizes=array.type.sizes[1:]))
    return None


def peek(frame: Frame, node: Node) -> Variable | None:
    """As ``variable_at``, for an expression that will be translated again."""
    postponed, frame.postponed = frame.postponed, None
    try:
        return variable_at(frame, node)
    finally:
        frame.postponed = postponed


def _array_at(frame: Frame, node: Node) -> Variable | None:
    root, depth = node, 0
    while isinstance(root, c_ast.ArrayRef):
        root, depth = root.name, depth + 1
    found = frame.find(root.name) if isinstance(root, c_ast.ID) else None
    if isinstance(root, c_ast.StructRef):
        found = peek(frame, root)
    return variable_at(frame, node) if found and len(found.type.sizes) > depth else None


def _member(frame: Frame, path: str) -> Variable:
    kinds = frame.symbols.before.members.get(path, set())
    if frame.role == "driver" and len(kinds) == 1:
        (kind,) = kinds
        return Variable(YYLVAL, "last_token.value", Type(kind), kind)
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
    if variable.key == YYOUT:
        redirected = YYOUT in frame.symbols.before.assigned
        return Value("(yyout or sys.stdout)", Kind.FILE, handle="yyout") if redirected else STANDARD_VALUES["stdout"]
    return of_type(Value(variable.name, variable.kind), variable.type)


def named_value(frame: Frame, name: str) -> Value:
    """A name that is not a variable."""
    symbols = frame.symbols
    if name in symbols.conditions:
        return Value(quote(name), Kind.CONDITION, constant=list(symbols.conditions).index(name))
    if name in STANDARD_VALUES:
        return STANDARD_VALUES[name]
    if name == "yylineno" and (lines := symbols.variables.get(YYLINENO)) and not symbols.counts_lines:
        return read(frame, lines)
    if name == "yylineno" and not symbols.counts_lines:
        frame.note("yylineno stays 1 in flex without %option yylineno; here it counts lines")
    if frame.role == "driver" and name in _OF_THE_LAST_TOKEN:
        if not frame.in_loop and "yylex" in names_in(frame.tokens):
            raise Untranslatable(f"{name} is known only while there is a current token")
        return _OF_THE_LAST_TOKEN[name]
    if name == "yylineno":
        frame.need_scan(name)
        if lines := symbols.variables.get(YYLINENO):
            return Value(f"yylineno + {read(frame, lines).text}", Kind.INT, Level.SUM)
        return Value(name, Kind.INT, natural=True)
    if name in _OF_THE_SCAN:
        frame.need_scan(name)
        return _OF_THE_SCAN[name]
    raise Untranslatable(f"the file does not define {name}")
