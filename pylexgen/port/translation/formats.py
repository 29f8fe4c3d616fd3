"""Formatted output: ``printf`` and ``<<`` as f-strings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pycparser import c_ast

from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import convert, wrap
from pylexgen.port.model.values import LETTERS, Kind, Level, Value, escape, quote, string
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.tokens import Untranslatable
from pylexgen.port.translation import places

_CONVERSION = re.compile(r"%([-+ #0]*)(\*|\d{0,6})(\.\*|\.\d{0,6}|)(hh|h|ll|l|z|j|t|L|)(.?)", re.DOTALL)
_KINDS = {**dict.fromkeys("diuxXo", Kind.INT), **dict.fromkeys("feEgGF", Kind.FLOAT), "c": Kind.CHAR, "s": Kind.STR}


@dataclass(frozen=True)
class Field:
    """A value to be shown as Python's ``%`` operator would show it."""

    values: tuple[Value, ...]
    flags: str = ""
    size: str = ""
    letter: str = "s"


Part = str | Field


def printf_parts(frame: Frame, arguments: Sequence[Node]) -> list[Part]:
    if not arguments:
        raise Untranslatable("it has no format")
    format, waiting = frame.typed(arguments[0], Kind.STR), list(arguments[1:])
    if format.literal is None:
        if waiting:
            raise Untranslatable("its format is computed")
        return [Field((format,))]
    parts: list[Part] = []
    done = 0
    for found in _CONVERSION.finditer(format.literal):
        parts.append(format.literal[done : found.start()])
        done = found.end()
        flags, width, precision, length, letter = found.groups()
        kinds = [Kind.INT] * (width + precision).count("*") + [_KINDS.get(letter, Kind.VOID)]
        is_padded_twice = precision and kinds[-1] == Kind.INT and "0" in flags
        is_odd = length.startswith("h") or ("#" in flags and letter not in "feEgG") or is_padded_twice
        if found[0] == "%%":
            parts.append("%")
        elif letter not in _KINDS or is_odd:
            raise Untranslatable(f"the conversion {found[0].strip()} is not translated")
        elif len(waiting) < len(kinds):
            raise Untranslatable("its format needs more arguments")
        else:
            values = [frame.typed(waiting.pop(0), kind) for kind in kinds]
            if letter in "uxXo" and not values[-1].natural:
                values[-1] = wrap(values[-1], 64 if length else 32)
            elif letter in "di" and values[-1].bits >= 32:
                values[-1] = Value(f"c_signed({values[-1].text}, {64 if length else 32})", Kind.INT)
            field = Field(tuple(values), flags, width + precision, {"i": "d", "u": "d", "c": "s"}.get(letter, letter))
            parts.append(text_part(frame, values[0]) if found[0] in ("%s", "%c") else field)
    for extra in waiting:
        frame.repeatable(frame.value(extra).text)
    return [*parts, format.literal[done:]]


def streamed_part(frame: Frame, node: Node) -> Part:
    """An operand of C++'s ``<<``."""
    if getattr(node, "name", None) in ("endl", "flush"):
        return "\n" if node.name == "endl" else ""
    value = frame.value(node)
    is_call = isinstance(node, c_ast.FuncCall)
    holder = getattr(frame.function(node), "result", None) if is_call else places.peek(frame, node)
    is_number = holder.type.kind == Kind.INT if holder else is_call  # an int may be held as a character
    return text_part(frame, convert(value, Kind.INT, frame.symbols) if value.kind in LETTERS and is_number else value)


def text_part(frame: Frame, value: Value) -> Part:
    if value.literal is not None and value.kind == Kind.STR and not value.text.isidentifier():
        return value.literal
    if value.kind == Kind.CHAR and value.constant is not None:
        if value.constant > 127:
            frame.note("C prints one byte for a code above 127; here it is the character that has this code")
        return chr(value.constant)
    if value.kind == Kind.FLOAT:
        return Field((value,), letter="g")
    kind = Kind.CHAR if value.kind in LETTERS else Kind.STR if value.kind == Kind.STR else Kind.INT
    return Field((convert(value, kind, frame.symbols),), letter="d" if kind == Kind.INT else "s")


def joined(parts: Sequence[Part]) -> Value:
    parts = [part for part in parts if part != ""]
    fields = [part for part in parts if isinstance(part, Field)]
    if not fields:
        return string("".join(map(str, parts)))
    if len(parts) == 1 and fields[0] == Field(fields[0].values[:1]):
        return Value(fields[0].values[0].text, Kind.STR, fields[0].values[0].level)
    if all(_spec(field) is not None for field in fields):
        return Value(f'f"{"".join(map(_in_f_string, parts))}"', Kind.STR)
    format = "".join(p.replace("%", "%%") if isinstance(p, str) else f"%{p.flags}{p.size}{p.letter}" for p in parts)
    values = [value for field in fields for value in field.values]
    operand = values[0].atom if len(values) == 1 else f"({', '.join(value.text for value in values)})"
    return Value(f"{quote(format)} % {operand}", Kind.STR, Level.PRODUCT)


def _in_f_string(part: Part) -> str:
    if isinstance(part, str):
        return escape(part).replace("{", "{{").replace("}", "}}")
    return f"{{{part.values[0].at(Level.OR)}{_spec(part)}}}"


def _spec(field: Field) -> str | None:
    """How an f-string says the same, if it can in every version of Python."""
    is_whole = field.letter in "dxXo"
    if len(field.values) > 1 or re.search(r"""["'\\#]|:=|input\(""", field.values[0].text):
        return None
    if field.flags not in ("", "-", "0") or field.size.endswith(".") or (is_whole and "." in field.size):
        return None
    has_width = field.size[:1].isdigit()
    align = "" if not has_width else "<" if field.flags == "-" else ">" if field.letter == "s" else field.flags
    spec = align + field.size + ("" if field.letter in "sd" else field.letter)
    return f":{spec}" if spec else ""


def printed(parts: Sequence[Part], file: Value | None = None) -> list[str]:
    """A call of ``print``."""
    parts = [part for part in parts if part != ""]
    last = parts[-1] if parts else ""
    ends_line = isinstance(last, str) and last.endswith("\n")
    text = joined([*parts[:-1], str(last)[:-1]] if ends_line else parts)
    arguments = [] if text.literal == "" else [text.text]
    arguments += [] if ends_line else ['end=""']
    if file and file.text != "sys.stdout":
        arguments.append(f"file={file.handle or file}")
    return [f"print({', '.join(arguments)})"]
