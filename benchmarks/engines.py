"""Loads one rule file once for each engine, and once as another checkout of pylexgen generates it."""

from __future__ import annotations

import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from types import ModuleType
from unittest.mock import patch

import pylexgen

NATIVE, PYTHON, OTHER = "native", "python", "other checkout"
OURS = NATIVE, PYTHON, OTHER

# In a checkout, templates/ and grammars/ stand beside the package, and they are imported as parts of it.
_GENERATE_ELSEWHERE = """
import importlib.util, sys
root, *adapters = sys.argv[1:]
found = importlib.util.spec_from_file_location("pylexgen", root + "/pylexgen/__init__.py")
found.submodule_search_locations.append(root)
pylexgen = sys.modules["pylexgen"] = importlib.util.module_from_spec(found)
found.loader.exec_module(pylexgen)
sys.stdout.write(pylexgen.generate(sys.stdin.read(), adapters=adapters))
"""


def _executed(source: str, engine: str) -> ModuleType:
    module = ModuleType(f"{engine}_lexer")
    with patch.dict(os.environ, PYLEXGEN_ENGINE=engine):
        exec(compile(source, f"<{module.__name__}>", "exec", dont_inherit=True), vars(module))
    return module


@cache
def available() -> tuple[str, ...]:
    try:
        if getattr(_executed(pylexgen.generate("A a"), NATIVE), "ENGINE", None) == NATIVE:
            return NATIVE, PYTHON
    except ImportError as error:
        print(f"The native engine is left out: {error}", file=sys.stderr)
    return (PYTHON,)


@cache
def modules(rules: str, against: Path | None = None, adapters: tuple[str, ...] = ()) -> dict[str, ModuleType]:
    source = pylexgen.generate(rules, adapters=adapters)
    found = {engine: _executed(source, engine) for engine in available()}
    if against:
        command = [sys.executable, "-X", "utf8", "-c", _GENERATE_ELSEWHERE, str(against), *adapters]
        found[OTHER] = _executed(subprocess.check_output(command, input=rules, encoding="utf-8"), PYTHON)
    return found
