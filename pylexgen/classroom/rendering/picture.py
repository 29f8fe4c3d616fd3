"""A graph that is ready to be shown or saved."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from pylexgen.classroom.rendering.graph import Graph, dot
from pylexgen.classroom.rendering.graphviz import draw
from pylexgen.files import StrPath, write_atomically

PICTURE_SUFFIXES = (".svg", ".png", ".dot")

# In a page, a picture may shrink to this share of its size, at which its text is 11 pixels high.
_LEAST_ZOOM = 0.6
_PIXELS_PER_POINT = 4 / 3
_PHONE_PIXELS = 340
_WIDTH = re.compile(r'<svg width="([0-9.]+)pt"')


@dataclass(frozen=True, eq=False)
class Picture:
    graph: Graph
    omission: str | None = None
    """What was left out to keep it readable."""

    @cached_property
    def dot(self) -> str:
        return dot(self.graph)

    @cached_property
    def inline_svg(self) -> str | None:
        """An element that can share a page with others, or ``None`` without Graphviz.

        Its style gives the page its natural width, as ``--width``, and keeps it from shrinking too far.
        """
        try:
            svg = draw(self.dot, "svg").decode()
        except OSError:
            return None
        svg = re.sub(r"<!--.*?-->\n?|<title>.*?</title>\n?", "", svg[svg.index("<svg") :], flags=re.DOTALL)
        style = f"--width: {_pixels(svg):.0f}px; --least: {_pixels(svg) * _LEAST_ZOOM:.0f}px"
        return re.sub(r'<g id="[^"]*"', "<g", svg).replace(" viewBox=", f' style="{style}" viewBox=', 1)

    @cached_property
    def narrow_svg(self) -> str | None:
        """The same graph drawn downwards, if it is too wide for a phone and that makes it narrower."""
        if not self.inline_svg or self.graph.flow == "tree" or _pixels(self.inline_svg) * _LEAST_ZOOM < _PHONE_PIXELS:
            return None
        turned = Picture(replace(self.graph, flow="down" if self.graph.flow == "across" else "across")).inline_svg
        return turned if turned and _pixels(turned) < _pixels(self.inline_svg) else None

    def save(self, path: StrPath, spare: StrPath | None = None) -> None:
        """The suffix chooses the format. Raises ``OSError``."""
        suffix = Path(path).suffix.lower()
        if suffix not in PICTURE_SUFFIXES:
            raise ValueError(f"the name of a picture ends in one of {', '.join(PICTURE_SUFFIXES)}")
        try:
            content = self.dot if suffix == ".dot" else draw(self.dot, suffix[1:])
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        write_atomically(path, content, spare=spare)


def _pixels(svg: str) -> float:
    found = _WIDTH.match(svg)
    return float(found[1]) * _PIXELS_PER_POINT if found else 0
