"""Turns DOT text into SVG and PNG, with whichever Graphviz there is."""

from __future__ import annotations

import errno
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pylexgen.files import StrPath, write_atomically

PICTURE_SUFFIXES = (".svg", ".png", ".dot")
NO_GRAPHVIZ = "drawing needs Graphviz: pip install pygraphviz (the [draw] extra), or put dot on PATH"

_PNG_DPI = 144
_STANDARD_ERROR = 2


@dataclass(frozen=True, eq=False)
class Picture:
    dot: str
    omission: str | None = None
    """What was left out to keep it readable."""

    @cached_property
    def inline_svg(self) -> str | None:
        """An element that can share a page with others, or ``None`` without Graphviz."""
        try:
            svg = _render(self.dot, "svg").decode()
        except OSError:
            return None
        svg = re.sub(r"<!--.*?-->\n?|<title>.*?</title>\n?", "", svg[svg.index("<svg") :], flags=re.DOTALL)
        return re.sub(r'<g id="[^"]*"', "<g", svg)

    def save(self, path: StrPath, spare: StrPath | None = None) -> None:
        """The suffix chooses the format. Raises ``OSError``."""
        suffix = Path(path).suffix.lower()
        if suffix not in PICTURE_SUFFIXES:
            raise ValueError(f"the name of a picture ends in one of {', '.join(PICTURE_SUFFIXES)}")
        try:
            content = self.dot if suffix == ".dot" else _render(self.dot, suffix[1:])
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        write_atomically(path, content, spare=spare)


def _render(dot: str, kind: str) -> bytes:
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
