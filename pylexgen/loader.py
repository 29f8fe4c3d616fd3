"""Runs a generated module without writing it to a file."""

from __future__ import annotations

import hashlib
import linecache
import os
import sys
import threading
import traceback
from collections import Counter
from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import Any

from pylexgen.diagnostics import Source, fault
from pylexgen.emit.module import emit
from pylexgen.pipeline import Build, build
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

_PREFIX = "_pylexgen_"
_copies: Counter[str] = Counter()
_lock = threading.Lock()


def load_module(source: str) -> ModuleType:
    """A fresh module, whose tokens and errors can be unpickled by any process that has pylexgen."""
    family = _PREFIX + hashlib.sha256(source.encode("utf-8", "surrogatepass")).hexdigest()[:16]
    with _lock:
        _copies[family] += 1
        name = f"{family}_{_copies[family]}"
    module = ModuleType(name)
    module.__file__ = f"<{name}>"
    linecache.cache[module.__file__] = (len(source), None, source.splitlines(keepends=True), module.__file__)
    sys.modules[name] = module
    try:
        exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    module.Token.__reduce__ = _portable(module.Token.__reduce__, module, "Token")
    module.LexError.__reduce__ = _portable(module.LexError.__reduce__, module, "LexError")
    return module


def load_for_run(built: Build) -> ModuleType:
    """The module as the command line needs it: a failure in the file's own code is a located ``SpecError``."""
    source = emit(built, for_run=True)
    rules = built.spec.source
    sys.path.append(os.path.dirname(os.path.abspath(rules.name)))  # as for a generated module kept beside it
    try:
        return load_module(source)
    except Exception as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _PREFIX in frame.filename]
        statement = frames[-1].line if frames else None
        start = max(rules.text.find(statement or ""), 0)
        place = rules.span(start, min(start + len(statement or " "), rules.line_end(start)))
        raise fault(place, f"{type(error).__name__}: {error}", code="python") from None


def _portable(reduce: Callable[[Any], Any], module: ModuleType, kind: str) -> Callable[[Any], Any]:
    def portable_reduce(self: Any) -> Any:
        cls, arguments, *state = reduce(self)
        if cls is not getattr(module, kind):
            return cls, arguments, *state
        return revive, (module.__name__, kind, *arguments), *state

    return portable_reduce


def revive(name: str, kind: str, *arguments: object) -> object:
    """An object of a class of the module ``name``, or of the nearest thing to it in this process."""
    module = sys.modules.get(name) or sys.modules.get(name.rpartition("_")[0] + "_1") or _stand_in()
    return getattr(module, kind)(*arguments)


@cache
def _stand_in() -> ModuleType:
    """Its tokens store every field, so they can hold those of any module."""
    return load_module(emit(build(read_spec(Source("<stand-in>", "%%\n. unput(yytext)"), Options()))))
