"""Walks the code outside the actions, to learn the file's constants, tables and functions."""

from __future__ import annotations

import ast
import warnings
from collections.abc import Iterator
from functools import lru_cache

from pylexgen.compare.actions.library import REFLECTION
from pylexgen.compare.actions.statements import Interpreter
from pylexgen.compare.actions.values import MUTABLE, UNKNOWN, Frame, Function, Outside
from pylexgen.compare.actions.walk import Lost, Raised, Undecided, World
from pylexgen.spec.model import Change, Code, Spec
from pylexgen.spec.scopes import scope_of
from pylexgen.spec.vocabulary import VOCABULARY

_FOREIGN = Outside("something that was not understood")


@lru_cache(maxsize=4096)
def statements_of(code: Code) -> list[ast.stmt]:
    """The same nodes each time, since a container is known by the node that makes it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse("\n".join(code.lines)).body


def set_up(spec: Spec, world: World) -> tuple[tuple[Change, ...], list[str]]:
    """Fills the module's and the scan's variables. Gives the first changes of condition, and what was not understood.

    Raises ``Lost`` if what was not understood could steer the scan.
    """
    program = spec.program
    world.scan.parent = world.module
    world.module.values["__name__"] = "lexer"
    world.module.values.update({name: UNKNOWN if program.imports_all else name for name in program.constants})
    changes: list[Change] = []
    doubts: list[str] = []
    for frame, code in (
        *((world.module, code) for code in (*program.top, *program.prologue, *program.epilogue)),
        *((world.scan, code) for code in program.per_scan),
    ):
        statements = statements_of(code)
        frame.global_names |= {*code.module_variables, *scope_of(statements).globals}
        for statement in statements:
            walk = Interpreter(world, None, {}, ())
            try:
                walk.body([statement], frame)
            except Raised:
                raise Lost("the code outside the actions fails before the scan begins") from None
            except (Lost, Undecided) as lost:
                if isinstance(statement, ast.Raise):
                    raise
                doubts.append(str(lost) or f"{ast.unparse(statement).splitlines()[0][:40]} is not understood")
                _give_up(statement, frame, world)
            changes += walk.changes
            world.left_out.update(["hidden output"] if walk.output != () else [])
    walk = Interpreter(world, None, {}, ())
    for frame in world.module, world.scan:
        walk.forget(*(v for name, v in frame.values.items() if world.key(frame, name) in world.changing.variables))
    return tuple(changes), doubts


def _give_up(statement: ast.stmt, frame: Frame, world: World) -> None:
    """Nothing is known any more of what the statement names, itself or through the functions that it names."""
    walk = Interpreter(world, None, {}, ())
    for node in _reach(statement, frame, world):
        if isinstance(node, ast.Global | ast.Nonlocal):
            for name in node.names:
                (world.module if isinstance(node, ast.Global) else world.scan).values[name] = _FOREIGN
        elif isinstance(node, ast.Name):
            value = walk.read(frame, node.id)
            is_word = frame is world.scan and value == Outside(node.id) and node.id in VOCABULARY
            if node.id in REFLECTION or (is_word and not isinstance(statement, ast.FunctionDef | ast.ClassDef)):
                raise Lost(f"the code outside the actions uses {node.id} in a way that is not understood")
            if isinstance(value, (*MUTABLE, tuple)):
                walk.forget(value)
    for name in scope_of([statement]).assigned:
        walk.write(frame, name, _FOREIGN)


def _reach(statement: ast.stmt, frame: Frame, world: World) -> Iterator[ast.AST]:
    roots: list[ast.AST] = [statement]
    for root in roots:
        for node in ast.walk(root):
            yield node
            name = getattr(node, "id", "")
            value = frame.values.get(name, world.module.values.get(name))
            if isinstance(value, Function) and value.node not in roots:
                roots.append(value.node)
