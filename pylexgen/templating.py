"""The bridge to Jinja, with the settings that all of ``templates/`` is written for."""

from __future__ import annotations

import jinja2


def environment_for(folder: str, *, is_html: bool) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("pylexgen.templates", folder),
        autoescape=is_html,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
