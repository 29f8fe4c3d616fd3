"""What is asked of the marker, and what it gives for each answer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pylexgen.compare.verdict import Finding
from pylexgen.diagnostics import Diagnostic, Source
from pylexgen.spec.model import Options

VERDICTS = ("equal", "different", "unproved", "broken")
_LONGEST_MESSAGE = 300


@dataclass(frozen=True)
class Assignment:
    reference: Source
    is_expression: bool = False
    textbook: bool = False
    options: Options = field(default_factory=Options)
    exact_names: bool = False
    run: bool = False
    seconds: float = 20
    """For one answer."""
    megabytes: int = 1024


@dataclass(frozen=True)
class Remark:
    """An error or a warning in an answer."""

    message: str
    line: int | None = None
    column: int | None = None
    code: str | None = None
    help: str | None = None

    @classmethod
    def of(cls, found: Diagnostic) -> Remark:
        return cls(found.message[:_LONGEST_MESSAGE], found.line, found.column, found.code, found.help)


@dataclass(frozen=True)
class Mark:
    file: str
    verdict: Literal["equal", "different", "unproved", "broken"]
    score: float = 0.0
    """What has been shown to be right."""
    at_most: float = 0.0
    """The score if all that is undecided turns out right."""
    findings: Sequence[Finding] = ()
    errors: Sequence[Remark] = ()
    warnings: Sequence[Remark] = ()
    renamed: Mapping[str, str] = field(default_factory=dict)
    """For a token name of the answer, the reference's that it stands for."""
    undecided: Sequence[str] = ()
    """What stands in the way of a proof."""
    left_out: Sequence[str] = ()
    tried: int = 0
    """The number of inputs on which its code was run."""
    excerpt: Sequence[str] = ()
    """Its first lines."""

    @classmethod
    def unfinished(cls, file: str, reason: str) -> Mark:
        return cls(file, "unproved", at_most=1.0, undecided=[reason])
