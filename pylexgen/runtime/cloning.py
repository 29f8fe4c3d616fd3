"""Gives a copy of a scan its own variables, without running any code again."""

from __future__ import annotations

import io
from typing import Any


def clone_variables(scan: Any, twin: Any) -> Any:
    """The scan's actions and cells, for its twin.

    `deepcopy` shares functions, so each closure in reach is first rebuilt on new
    cells. What belongs to the module, `extra` and open files stay shared.
    """
    import copy
    import gc
    import types

    shared = [*globals().values(), scan.extra, scan.match]
    memo = {id(each): each for each in shared} | {id(scan): twin}
    cells, methods, functions, seen = [], [], [], set(memo)
    reached: list[Any] = [*scan.actions.values(), *scan.cells.values()]
    for each in reached:
        if id(each) in seen:
            continue
        seen.add(id(each))
        if isinstance(each, types.CellType):
            memo.setdefault(id(each), types.CellType())
            cells.append(each)
        elif isinstance(each, (io.StringIO, io.BytesIO)):
            continue
        elif isinstance(each, (types.ModuleType, io.IOBase)):
            memo[id(each)] = each
            continue
        elif isinstance(each, types.BuiltinMethodType):
            methods.append(each)
        elif isinstance(each, type):
            if each.__module__ == __name__ and "<locals>" in each.__qualname__:
                inside = vars(each).values()
                used = [
                    c for m in inside for c in getattr(m, "__closure__", ()) or ()
                ]
                if any(cell.cell_contents is not each for cell in used):
                    problem = f"the class {each.__name__} is tied to it"
                    raise TypeError(f"cannot copy the scan: {problem}")
            continue
        elif isinstance(each, types.FunctionType):
            if each.__closure__ and each.__globals__ is globals():
                own = [
                    memo.setdefault(id(c), types.CellType())
                    for c in each.__closure__
                ]
                clone = types.FunctionType(
                    each.__code__, globals(), None, each.__defaults__, tuple(own)
                )
                clone.__kwdefaults__ = each.__kwdefaults__
                clone.__dict__ = vars(each)
                memo[id(each)] = clone
                reached += *each.__closure__, each.__defaults__
                functions.append(clone)
            continue
        reached += gc.get_referents(each)
    try:
        for method in methods:
            if method.__self__ is not None:
                owner = copy.deepcopy(method.__self__, memo)
                memo[id(method)] = getattr(owner, method.__name__)
        for clone in functions:
            clone.__defaults__ = copy.deepcopy(clone.__defaults__, memo)
        for cell in cells:
            for value in gc.get_referents(cell):  # none, until it is assigned
                memo[id(cell)].cell_contents = copy.deepcopy(value, memo)
    except TypeError as error:
        raise TypeError(f"cannot copy a variable of the scan: {error}") from error
    return copy.deepcopy((scan.actions, scan.cells), memo)
