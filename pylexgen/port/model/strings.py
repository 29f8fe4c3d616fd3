"""C strings as Python strings.

A pointer is a string variable and an offset into it. Changing a string in place becomes giving that
variable a new value, which is sound only while no other variable holds the same memory.
"""

import re
from dataclasses import replace

from pylexgen.port.model.frame import Frame
from pylexgen.port.model.symbols import YYTEXT
from pylexgen.port.model.values import NUL, Kind, Level, Value, Variable, call, infix, number, plus, quote
from pylexgen.port.reading.tokens import Untranslatable


def pointer(base: Variable, offset: Value | None = None) -> Value:
    offset = None if offset and offset.text == "0" else offset
    text = f"{base.name}[{offset.text}:]" if offset else base.name
    text = f"c_str({text})" if base.raw else text
    return Value(text, Kind.STR, base=base, offset=offset, handle=base.name, is_object=base.type.is_object)


def advance(start: Value, distance: Value, sign: int = 1) -> Value:
    if start.base and start.base.owner:
        return pointer(start.base, plus(start.offset, distance, sign))
    if sign < 0 or (distance.constant or 0) < 0:
        raise Untranslatable("it moves a pointer backwards")
    if start.base:
        return pointer(start.base, plus(start.offset, distance))
    return Value(f"{start.atom}[{distance.text}:]", Kind.STR)


def memory(start: Value) -> Value:
    """Everything from a pointer on, even past a NUL."""
    return pointer(replace(start.base, raw=False), start.offset) if start.base else start


def prefix(frame: Frame, text: Value, size: Value) -> Value:
    """The first characters. Those of ``yytext`` are counted from its end, if the C does so."""
    if text.base and text.base.key == YYTEXT and not frame.is_text_cut:
        start, whole = text.offset.text if text.offset else "0", re.escape(text.base.name)
        less = re.fullmatch(rf"(?:yyleng|len\({whole}\))(?: ([-+]) (\d+))?", size.text)
        if less and start.isdigit():
            end = int(start) + int("".join(less.groups("")) or 0)
            return Value(text.text if end >= 0 else f"{text.base.name}[{text.offset or ''}:{end}]", Kind.STR)
    return Value(f"{text.atom}[:{size.text}]", Kind.STR)


def char_at(frame: Frame, start: Value, index: Value) -> Value:
    if start.base is None:
        return call("c_at", Kind.CHAR, start, index)
    index = plus(start.offset, index)
    if start.base.key == YYTEXT:
        if index.text.isdigit() and int(index.text) < frame.action.match.shortest:
            return Value(f"yytext[{index.text}]", Kind.CHAR)
        back = re.fullmatch(r"(?:yyleng|len\(yytext\)) - ([1-9]\d*)", index.text)
        if back and int(back[1]) <= frame.action.match.shortest:
            return Value(f"yytext[-{back[1]}]", Kind.CHAR)
    return Value(f"c_at({start.base.name}, {index.text})", Kind.CHAR)


def _changeable(frame: Frame, target: Value, piecemeal: bool) -> Variable:
    base, usage = target.base, frame.symbols.usage
    if base:
        usage.changed.add(base.key)
    if base is None or not base.owner:
        raise Untranslatable("it changes a string that another pointer may share")
    if base.key in frame.lent:
        raise Untranslatable("it changes a string that yylval already points to")
    if piecemeal and base.key != YYTEXT and not base.type.is_object:
        usage.piecemeal.add(base.key)
    if base.key == YYTEXT:
        frame.need_scan("changing yytext")
    frame.trail.writes.append(base)
    return base


def write_text(frame: Frame, target: Value, text: Value) -> list[str]:
    """Writes a string and the NUL after it, as ``strcpy`` does."""
    base = _changeable(frame, target, piecemeal=False)
    if base.raw:
        ended = Value(quote(text.literal + "\0"), Kind.STR) if text.literal is not None else None
        return write_over(frame, target, ended or infix(text, "+", Value(NUL, Kind.STR), Level.SUM, Kind.STR))
    if base.key == YYTEXT:
        frame.is_text_cut = True
    if not target.offset:
        return [f"{base.name} = {text.text}"]
    kept = f"{frame.repeatable(base.name)}[:{target.offset.text}]"
    return [f"{base.name} = {kept}" + ("" if text.literal == "" else f" + {text.at(Level.PRODUCT)}")]


def append_text(frame: Frame, target: Value, text: Value) -> list[str]:
    base = _changeable(frame, target, piecemeal=False)
    if base.raw:
        frame.repeatable(target.text)
        return write_text(frame, advance(target, call("len", Kind.INT, target)), text)
    return [f"{base.name} += {text.text}"]


def write_over(frame: Frame, target: Value, text: Value) -> list[str]:
    """Writes characters and no NUL after them, as ``memcpy`` does."""
    if target.base and target.base.key == YYTEXT and text.constant == 0:
        return write_text(frame, target, Value('""', Kind.STR, literal=""))
    base = _changeable(frame, target, piecemeal=True)
    if base.key == YYTEXT and frame.is_text_cut:
        raise Untranslatable("it writes to yytext after yytext was cut short")
    name = frame.repeatable(base.name)
    written = f"c_put({name}, {(target.offset or number(0)).text}, {text.text})"
    may_end = not base.raw and not base.type.is_object and not text.constant
    return [f"{name} = c_str({written})" if may_end else f"{name} = {written}"]
