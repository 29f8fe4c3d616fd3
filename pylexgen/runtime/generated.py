"""Stand-ins for what the template defines in each module, for the rest to refer to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from pylexgen.runtime.scan import Scan
from pylexgen.runtime.text import Text
from pylexgen.runtime.tokens import Token

TOKENS: tuple[str, ...] = ()
LANGUAGE = ""  # the rule file's name, and its %highlight lines: only for Pygments
HIGHLIGHTS: dict[str, str] = {}


class ThisScan(Scan):
    """With the module's tables, its fast loop, and what its actions need."""

    splitter: Any


scan_plainly: Callable[[Text], Iterator[Token]] = ThisScan.scan_whole
"""The quickest way to scan a whole text with the usual arguments."""
