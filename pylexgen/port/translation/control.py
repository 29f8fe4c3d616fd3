"""C's compound statements, as Python's."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from itertools import takewhile

from pycparser import c_ast

from pylexgen.port.model.lines import Lines, has_code, indent, suite
from pylexgen.port.model.operators import negation, operate
from pylexgen.port.model.typenames import INT
from pylexgen.port.model.values import Kind, Level, Value, infix, number, plus
from pylexgen.port.reading.comments import kept_c
from pylexgen.port.reading.syntax import Statement
from pylexgen.port.reading.tokens import Tokens, Untranslatable, names_in, spell, split, texts
from pylexgen.port.translation.body import Body, Compound, Jumps

_LEAVING = ("break", "continue", "return")
_MOVING = frozenset(["yyless", "yylex", "input", "yyinput", "unput"])
"""These change ``yytext``, ``yyleng`` or ``yylineno``."""
_MOST_REPEATED = 400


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
    ending = {"True": [], "False": ["break"]}.get(test.text, [f"if {negation(test)}:", "    break"])
    return ["while True:", *suite(_inner(body, inside, _loop(jumps, lambda: ending)) + ending)]


def _for(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    parts = split(statement.head, ";")
    if len(parts) != 3:
        raise Untranslatable("it is not a plain C loop")
    body.frame.scopes.append({})
    first = body.simple(parts[0])
    test = body.test(parts[1]).text if parts[1] else "True"
    step = body.simple(parts[2])
    if header := _counting(body, statement, parts[1], first, step):
        lines = [header, *suite(_inner(body, statement.parts[0], _loop(jumps)))]
    else:
        inside = _inner(body, statement.parts[0], _loop(jumps, lambda: step))
        lines = [*first, f"while {test}:", *suite(inside + step)]
    body.frame.scopes.pop()
    return lines


def _counting(body: Body, loop: Statement, test: Tokens, first: Lines, step: Lines) -> str | None:
    """``for i in range(...):``, if nothing needs ``i`` afterwards and the loop changes neither it nor its bound."""
    frame, hazards = body.frame, body.frame.survey.hazards
    node, name = body.expression(test) if test else None, "".join(texts(test[:1]))
    counter = frame.find(name) if isinstance(getattr(node, "left", None), c_ast.ID) else None
    if node is None or not counter or counter.kind != Kind.INT or counter.type.bits in (8, 16):
        return None
    head = re.fullmatch(rf"{counter.name} = (.*)\n{counter.name} ([-+])= ([1-9]\d*)", "\n".join(first + step))
    if not head or node.op not in (("<", "<=") if head[2] == "+" else (">", ">=")):
        return None
    code = frame.survey.tokens if counter.shared else frame.tokens
    if name not in frame.scopes[-1] and not hazards.only_counts(name, code, counter.shared):
        return None
    inside, bound = loop.parts[0].tokens, names_in(test[2:])
    changed = set(hazards.own_writes(inside))
    changed |= {write for write in hazards.writes_of_callees(inside) if write.name in frame.symbols.globals}
    reads_memory = {"(", "[", "*", ".", "->"}.intersection(texts(test))
    if any(w.name in bound | {name} or (reads_memory and w.how in ("through", "member")) for w in changed):
        return None
    end = frame.value(node.right)
    if name in bound or end.kind != Kind.INT or frame.has_effect(end.text) or hazards.reach(inside) & _MOVING:
        return None
    sign = int(head[2] + "1")
    end, stride = plus(end, number(len(node.op) - 1), sign), sign * int(head[3])
    arguments = [head[1], end.text, str(stride)] if stride != 1 else [head[1], end.text][head[1] == "0" :]
    return f"for {counter.name} in range({', '.join(arguments)}):"


def _switch(body: Body, statement: Statement, jumps: Jumps) -> Lines:
    """A chain of ``elif``. A case that falls through repeats the statements of those after it."""
    parts = statement.parts[0].parts if statement.parts[0].kind == "block" else ()
    starts = [n for n, part in enumerate(parts) if _is_label(part) and not (n and _is_label(parts[n - 1]))]
    if not starts or starts[0]:
        raise Untranslatable("it does not start with a case")
    cases = [(list(takewhile(_is_label, parts[start:])), _run(parts[start:])) for start in starts]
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
    reached = set(body.frame.trail.done)
    for part in parts:
        kinds = {inner.kind for inner in part.nested()} - {"case", "default", "break", "block"}
        is_dead = kinds and reached.isdisjoint(part.nested())
        body.frame.trail.done += [inner for inner in part.nested() if is_dead or inner.kind not in kinds]
        lines += kept_c(spell(part.tokens) + " /* no case leads here */") if is_dead else ()
    return lines + (["while True:", *indent([*chain, "break"])] if breaks_early else chain)


def _is_label(statement: Statement) -> bool:
    return statement.kind in ("case", "default")


def _hides_label(statement: Statement) -> bool:
    return statement.kind != "switch" and any(_is_label(part) or _hides_label(part) for part in statement.parts)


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
        return Value(f"{subject} in ({', '.join(test.text.removeprefix(prefix) for test in tests)})", Kind.BOOL)
    return reduce(lambda left, right: infix(left, "or", right, Level.OR, Kind.BOOL), tests)


COMPOUNDS: dict[str, Compound] = {
    "block": _block,
    "if": _if,
    "while": _while,
    "do": _do,
    "for": _for,
    "switch": _switch,
}
