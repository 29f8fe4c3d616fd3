"""``generate``, ``compile`` and ``load``."""

from __future__ import annotations

import os
from collections.abc import Iterable
from types import ModuleType
from typing import Any

from pylexgen.diagnostics import Source, did_you_mean
from pylexgen.emit.module import emit
from pylexgen.files import StrPath, read_source
from pylexgen.limits import Limits
from pylexgen.loader import load_module
from pylexgen.pipeline import build
from pylexgen.spec.model import ADAPTERS, Options
from pylexgen.spec.reader import read_spec


def generate(rules: str, *, filename: str = "<rules>", **options: Any) -> str:
    """The source of a tokenizer module for the text of a rule file. None of its code is run.

    The options are ``bytes``, ``caseless``, ``ignore_actions``, ``adapters``, ``max_states``,
    ``max_positions`` and ``max_depth``; ``filename`` names the rules in messages. Raises ``SpecError``.
    """
    if not isinstance(rules, str):
        advice = "; use load() for a path" if isinstance(rules, os.PathLike) else ""
        raise TypeError(f"rules must be a string, not {type(rules).__name__}{advice}")
    return _generate(Source.of(rules, filename), **options)


def compile(rules: str, **options: Any) -> ModuleType:
    """The module that ``generate`` would write, ready to use. This runs the rule file's code."""
    return load_module(generate(rules, **options))


def load(path: StrPath, **options: Any) -> ModuleType:
    """``compile`` for a rule file on disk. Raises ``OSError`` if it cannot be read as text."""
    return load_module(_generate(read_source(path), **options))


def _generate(
    source: Source,
    *,
    bytes: bool = False,
    caseless: bool = False,
    ignore_actions: bool = False,
    adapters: Iterable[str] = (),
    max_states: int = Limits.max_states,
    max_positions: int = Limits.max_positions,
    max_depth: int = Limits.max_depth,
) -> str:
    names = (adapters,) if isinstance(adapters, str) else tuple(adapters)
    for name in names:
        if name not in ADAPTERS:
            advice = did_you_mean(name, ADAPTERS) or f"choose from {', '.join(ADAPTERS)}"
            raise ValueError(f"there is no adapter {name!r}; {advice}")
    options = Options(bytes, caseless, ignore_actions, names, Limits(max_states, max_positions, max_depth))
    return emit(build(read_spec(source, options)))
