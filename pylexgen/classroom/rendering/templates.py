"""The files of ``templates/classroom``."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from pylexgen.regex.show import show_text
from pylexgen.templating import environment_for


def asset(name: str) -> str:
    return files("pylexgen.templates").joinpath("classroom").joinpath(name).read_text(encoding="utf-8")


def render(template: str, **values: Any) -> str:
    """One of the HTML templates."""
    return _environment().get_template(f"classroom/{template}.html.jinja").render(values)


@cache
def _environment() -> jinja2.Environment:
    environment = environment_for(".", is_html=True)
    environment.filters["visible"] = show_text
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
