"""Runs a generated module without writing it to a file, and lets other processes do the same."""

from __future__ import annotations

import hashlib
import linecache
import os
import sys
import threading
import traceback
import zlib
from collections import Counter
from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import Any

from pylexgen.diagnostics import Source, fault
from pylexgen.emit.module import emit, lay_out
from pylexgen.pipeline import Build, build
from pylexgen.runtime.tokens import FIELDS
from pylexgen.spec.model import Options
from pylexgen.spec.reader import read_spec

_PREFIX = "_pylexgen_"
_copies: Counter[str] = Counter()
_lock = threading.RLock()


class _PortableName(str):
    """A module's name that brings the module along when it is pickled.

    A function or a class is pickled as the name of its module and its own, so this lets ``tokenize`` go to a worker.
    """

    source: str

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (str(self), zlib.compress(self.source.encode("utf-8", "surrogatepass")))

    def __deepcopy__(self, memo: object) -> _PortableName:
        return self


def _arrive(name: str, packed: bytes) -> str:
    with _lock:
        if name not in sys.modules:
            _execute(name, zlib.decompress(packed).decode("utf-8", "surrogatepass"))
    return name


def load_module(source: str) -> ModuleType:
    """A fresh module, whose tokens, errors and functions can be unpickled by any process that has pylexgen."""
    family = _PREFIX + hashlib.sha256(source.encode("utf-8", "surrogatepass")).hexdigest()[:16]
    with _lock:
        while (name := f"{family}_{_copies[family] + 1}") in sys.modules:
            _copies[family] += 1
        _copies[family] += 1
    return _execute(name, source)


def _execute(name: str, source: str) -> ModuleType:
    portable = _PortableName(name)
    portable.source = source
    module = ModuleType(portable)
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


def load_for_run(built: Build) -> Callable[..., int]:
    """The function that prints a file's tokens. A failure in the rule file's own code is a located ``SpecError``."""
    emitted = lay_out(built, for_run=True)
    rules = built.spec.source
    sys.path.append(os.path.dirname(os.path.abspath(rules.name)))  # as for a generated module kept beside it
    try:
        module = load_module(emitted.source)
    except Exception as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _PREFIX in frame.filename]
        lines = [line for frame in frames if (line := emitted.origins.get(frame.lineno or 0))]
        if not lines and isinstance(error, ImportError):  # the engine that was asked for, or an adapter's library
            raise OSError(0, str(error), "pylexgen") from None
        start = rules.line_starts[lines[-1] - 1] if lines else 0
        written = rules.text[start : rules.line_end(start)]
        place = rules.span(start + len(written) - len(written.lstrip()), start + len(written.rstrip()))
        raise fault(place, f"{type(error).__name__}: {error}", code="python") from None
    show: Callable[..., int] = getattr(module, emitted.renamed.get("_show_tokens", "_show_tokens"))
    return show


def _portable(reduce: Callable[[Any], Any], module: ModuleType, kind: str) -> Callable[[Any], Any]:
    """Tokens and errors are many and may be stored, so they go without their module."""

    def portable_reduce(self: Any) -> Any:
        cls, arguments, *state = reduce(self)
        if cls is not getattr(module, kind):
            return cls, arguments, *state
        return revive, (str(module.__name__), kind, *arguments), *state

    return portable_reduce


def revive(name: str, kind: str, *arguments: object) -> object:
    """An object of a class of the module ``name``, or of the nearest thing to it in this process."""
    module = sys.modules.get(name) or sys.modules.get(name.rpartition("_")[0] + "_1") or _stand_in()
    return getattr(module, kind)(*arguments)


@cache
def _stand_in() -> ModuleType:
    """Its tokens can hold those of any module, and are equal to them."""

    def equals(self: object, other: object) -> Any:
        if type(other).__name__ != "Token" or not hasattr(other, "_covered"):
            return NotImplemented
        return all(getattr(self, name) == getattr(other, name) for name in FIELDS)

    module = load_module(emit(build(read_spec(Source("<stand-in>", "ANY ."), Options()))))
    module.Token.__eq__ = equals
    return module
