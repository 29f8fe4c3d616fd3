"""C's compound statements, as Python's."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from pylexgen.port.analysis.hazards import Hazards
from pylexgen.port.model.conversions import convert, negation
from pylexgen.port.model.frame import Frame
from pylexgen.port.model.operators import operate
from pylexgen.port.model.typenames import INT
from pylexgen.port.model.values import Kind, Level, Value, infix, number, plus
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.syntax import Statement
from pylexgen.port.reading.tokens import Tokens, Untranslatable, names_in, split, texts
from pylexgen.port.translation.lines import Jumps, Lines, has_code, indent, suite

_LEAVING = ("break", "continue", "return")
_MOST_REPEATED = 400


class Body(Protocol):
    """What a compound statement needs in order to translate its parts."""

    frame: Frame
    hazards: Hazards

    def sequence(self, parts: Sequence[Statement], jumps: Jumps) -> Lines: ...
    def simple(self, tokens: Tokens) -> Lines: ...
    def expression(self, tokens: Tokens) -> Node: ...
    def test(self, tokens: Tokens) -> Value: ...
    def comments(self, lines: Lines, until: int, previous: int | None) -> None: ...


def _block(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    body.frame.scopes.append({})
    lines = body.sequence(statement.parts, jumps)
    body.comments(lines, statement.tokens[-1].start, None)
    body.frame.scopes.pop()
    return lines


def _inner(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    return body.sequence([statement], replace(jumps, depth=jumps.depth + 1))


def _if(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    lines = [f"if {body.test(statement.head).text}:", *suite(_inner(body, statement.parts[0], jumps))]
    if len(statement.parts) == 1:
        return lines
    if statement.parts[1].kind != "if":
        return [*lines, "else:", *suite(_inner(body, statement.parts[1], jumps))]
    rest = body.sequence(statement.parts[1:], jumps)
    first = next(index for index, line in enumerate(rest) if not line.startswith("#") or index == len(rest) - 1)
    if rest[first].startswith("if "):
        return [*lines, *rest[:first], "el" + rest[first], *rest[first + 1 :]]
    return [*lines, "else:", *suite(rest)]


def _loop(jumps: Jumps, before_repeat: Callable[[], Lines] = list) -> Jumps:
    return Jumps(lambda: ["break"], lambda: [*before_repeat(), "continue"], True, jumps.depth)


def _while(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    return [f"while {body.test(statement.head).text}:", *suite(_inner(body, statement.parts[0], _loop(jumps)))]


def _do(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    (inside,) = statement.parts
    if texts(statement.head) in (["0"], ["false"]) and not inside.jumps("break") and not inside.jumps("continue"):
        return body.sequence([inside], jumps)
    test = body.test(statement.head)
    ending = (
        []
        if test.text == "True"
        else ["break"]
        if test.text == "False"
        else [f"if {negation(test).text}:", "    break"]
    )
    return ["while True:", *suite(_inner(body, inside, _loop(jumps, lambda: ending)) + ending)]


def _for(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    parts = split(statement.head, ";")
    if len(parts) != 3:
        raise Untranslatable("it is not a plain C loop")
    body.frame.scopes.append({})
    first = body.simple(parts[0])
    test = body.test(parts[1]).text if parts[1] else "True"
    step = body.simple(parts[2])
    if header := _counting(body, statement, parts, first, step):
        lines = [header, *suite(_inner(body, statement.parts[0], _loop(jumps)))]
    else:
        inside = _inner(body, statement.parts[0], _loop(jumps, lambda: step))
        lines = [*first, f"while {test}:", *suite(inside + step)]
    body.frame.scopes.pop()
    return lines


def _counting(body: Body, loop: Statement, parts: Sequence[Tokens], first: Lines, step: Lines) -> str | None:
    """``for i in range(a, b):``, if only the loop's head sets ``i`` or ``b`` and nothing needs ``i`` afterwards."""
    test = texts(parts[1])
    counter = body.frame.find(test[0]) if len(test) > 2 and test[1] in ("<", "<=") else None
    if not counter or counter.shared or counter.type != INT or counter.kind != Kind.INT:
        return None
    if step != [f"{counter.name} += 1"] or len(first) != 1 or not first[0].startswith(f"{counter.name} = "):
        return None
    inside, bound = loop.parts[0].tokens, parts[1][2:]
    outside = [t for t in body.frame.tokens if t.text == test[0] and t not in loop.tokens]
    if test[0] not in body.frame.scopes[-1] and len(outside) > 1:
        return None
    is_plain = all(token.kind in ("name", "number") or token.text in "+-*()" for token in bound)
    touched = {write.name for write in body.hazards.writes(inside) | body.hazards.writes_of_callees(inside)}
    if body.hazards.reach(inside) & {"yyless", "yylex"} or names_in(bound) & {
        test[0],
        *body.frame.symbols.roles,
        "input",
    }:
        return None
    if not is_plain or touched & {test[0], *names_in(bound)} or (touched and "strlen" in names_in(bound)):
        return None
    end = body.frame.value(body.expression(bound))
    if end.kind != Kind.INT:
        return None
    start, end = first[0].partition(" = ")[2], plus(end, number(int(test[1] == "<=")))
    return f"for {counter.name} in range({'' if start == '0' else start + ', '}{end.text}):"


def _switch(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    """A chain of ``elif``. A case that falls through repeats the statements of those after it."""
    parts = statement.parts[0].parts if statement.parts[0].kind == "block" else ()
    starts = [n for n, part in enumerate(parts) if _is_label(part) and not (n and _is_label(parts[n - 1]))]
    if not starts or starts[0]:
        raise Untranslatable("it does not start with a case")
    cases = [(_labels(parts[start:]), _run(parts[start:])) for start in starts]
    if sum(len(part.tokens) for _, run in cases for part in run) > _MOST_REPEATED + 2 * len(statement.tokens):
        raise Untranslatable("too many of its cases fall through")
    if any(_hides_label(part) for part in parts):
        raise Untranslatable("one of its cases is inside another statement")
    body.frame.scopes.append({})
    subject, lines = body.frame.value(body.expression(statement.head)), []
    if not subject.text.isidentifier():
        name = body.frame.new_local("case", INT).name
        subject, lines = replace(subject, text=name, level=Level.ATOM), [f"{name} = {subject.text}"]
    breaks_early = any(part.jumps("break") for _, run in cases for part in run)
    inner = replace(jumps, depth=jumps.depth + 2)
    if breaks_early:
        inner = replace(inner, leave=lambda: ["break"], repeat=jumps.repeat if not jumps.in_loop else None)
    chain: Lines = []
    otherwise: Lines = []
    for labels, run in cases:
        if any(label.kind == "default" for label in labels):
            otherwise = body.sequence(run, inner)
        else:
            test = _any_of(body, subject, labels)
            chain += [f"{'elif' if chain else 'if'} {test.text}:", *suite(body.sequence(run, inner))]
    chain += ["else:", *suite(otherwise)] if chain and has_code(otherwise) else otherwise
    body.frame.scopes.pop()
    return lines + (["while True:", *indent([*chain, "break"])] if breaks_early else chain)


def _is_label(statement: Statement) -> bool:
    return statement.kind in ("case", "default")


def _hides_label(statement: Statement) -> bool:
    return statement.kind != "switch" and any(_is_label(part) or _hides_label(part) for part in statement.parts)


def _labels(parts: Sequence[Statement]) -> Sequence[Statement]:
    return parts[: next((n for n, part in enumerate(parts) if not _is_label(part)), len(parts))]


def _run(parts: Sequence[Statement]) -> list[Statement]:
    """The statements from a case to the first that leaves it, without a closing ``break``."""
    run: list[Statement] = []
    for part in parts:
        last = part.parts[-1] if part.kind == "block" and part.parts else part
        if last.kind == "break":
            return run if last is part else [*run, replace(part, parts=part.parts[:-1])]
        run += [] if _is_label(part) else [part]
        if last.kind in _LEAVING:
            break
    return run


def _any_of(body: Body, subject: Value, labels: Sequence[Statement]) -> Value:
    frame, symbols = body.frame, body.frame.symbols
    nodes = [body.expression(label.head) for label in labels]
    values = [frame.typed(node, Kind.TOKEN) if subject.kind == Kind.TOKEN else frame.value(node) for node in nodes]
    tests = [operate(subject, "==", value, symbols) for value in values]
    prefix = f"{subject.text} == "
    if len(tests) > 1 and all(test.text.startswith(prefix) for test in tests):
        return Value(f"{subject.text} in ({', '.join(test.text.removeprefix(prefix) for test in tests)})", Kind.BOOL)
    result = convert(tests[0], Kind.BOOL, symbols)
    for test in tests[1:]:
        result = infix(result, "or", test, Level.OR, Kind.BOOL)
    return result


COMPOUNDS: dict[str, Callable[[Body, Statement, Jumps], Lines]] = {
    "block": _block,
    "if": _if,
    "while": _while,
    "do": _do,
    "for": _for,
    "switch": _switch,
}
