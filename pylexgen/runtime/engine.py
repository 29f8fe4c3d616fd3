"""Finds the native engine, if there is one to be had."""

from __future__ import annotations

import os
from importlib import machinery
from typing import Any

ENGINE_NAME = "_pylexgen_engine"
ENGINE_VERSION = 1


def find_engine(folder: str) -> tuple[Any, str]:
    """The native engine, from this folder or as installed; or None, and why."""
    wanted = os.environ.get("PYLEXGEN_ENGINE", "")
    if wanted == "python":
        return None, "PYLEXGEN_ENGINE asks for it"
    if wanted not in ("", "native"):
        raise ImportError(f"PYLEXGEN_ENGINE is native or python, not {wanted!r}")
    paths = [
        os.path.join(folder, ENGINE_NAME + suffix)
        for suffix in machinery.EXTENSION_SUFFIXES
        if folder
    ]
    reasons = []
    for path in [*filter(os.path.exists, paths), None]:
        try:
            engine = load_engine(path) if path else __import__(ENGINE_NAME)
        except ImportError as error:
            reasons.append(f"the native engine is not built or installed ({error})")
            continue
        if (version := getattr(engine, "VERSION", None)) == ENGINE_VERSION:
            return engine, ""
        reasons.append(f"the native engine is v{version}, not v{ENGINE_VERSION}")
    if wanted:
        raise ImportError(f"PYLEXGEN_ENGINE is native, but {reasons[0]}")
    return None, reasons[0]


def load_engine(path: str) -> Any:
    loader = machinery.ExtensionFileLoader(ENGINE_NAME, path)
    spec = machinery.ModuleSpec(ENGINE_NAME, loader, origin=path)
    module = loader.create_module(spec)
    loader.exec_module(module)
    return module


NATIVE = find_engine(os.path.dirname(globals().get("__file__") or ""))[0]
ENGINE = "native" if NATIVE else "python"
