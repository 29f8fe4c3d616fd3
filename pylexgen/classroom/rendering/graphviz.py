"""Turns DOT text into SVG, PNG or a plain layout, with whichever Graphviz there is."""

from __future__ import annotations

import errno
import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

NO_GRAPHVIZ = "drawing needs Graphviz: pip install pygraphviz (the [draw] extra), or put dot on PATH"

_PNG_DPI = 144
_STANDARD_ERROR = 2


def draw(dot: str, kind: str) -> bytes:
    """Raises ``OSError`` without Graphviz."""
    if kind == "png":
        dot = dot.replace("{", f"{{ dpi={_PNG_DPI};", 1)
    try:
        import pygraphviz
    except ImportError:
        return _run_dot(dot, kind)
    with _hushed():
        drawn: bytes = pygraphviz.AGraph(string=dot).draw(format=kind, prog="dot")
    return drawn


def _run_dot(dot: str, kind: str) -> bytes:
    program = shutil.which("dot")
    if program is None:
        raise OSError(errno.ENOENT, NO_GRAPHVIZ)
    done = subprocess.run([program, f"-T{kind}"], input=dot.encode(), capture_output=True, check=False)
    if done.returncode or not done.stdout:
        raise OSError(errno.EIO, f"{program} failed: {' '.join(done.stderr.decode(errors='replace').split())}")
    return done.stdout


@contextmanager
def _hushed() -> Iterator[None]:
    """The font library in pygraphviz's wheels complains from C about the system's font settings."""
    with ExitStack() as undo:
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            saved = os.dup(_STANDARD_ERROR)
            undo.callback(os.close, saved)
            undo.callback(os.dup2, saved, _STANDARD_ERROR)
            os.dup2(nowhere.fileno(), _STANDARD_ERROR)
        yield
