"""How large a rule file may grow before generation gives up."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields

from pylexgen.diagnostics import Span, SpecError, fault

Progress = Callable[[str], None]
"""Told now and then how a long construction is going."""


@dataclass(frozen=True)
class Limits:
    max_states: int = 100_000
    max_positions: int = 200_000
    max_depth: int = 200

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if not isinstance(value, int) or value < 1:
                raise ValueError(f"{limit.name} must be a positive integer, not {value!r}")

    @property
    def max_links(self) -> int:
        """Entries in the follow sets, which can be the square of the positions."""
        return 25 * max(self.max_positions, Limits.max_positions)

    @property
    def max_work(self) -> int:
        """Steps of the subset construction, which a few very large states can use up."""
        return 300 * max(self.max_states, Limits.max_states)


class TooLarge(Exception):
    """A construction went past a limit because of the expression at index ``culprit``."""

    def __init__(self, problem: str, advice: str, culprit: int = 0) -> None:
        super().__init__(problem, advice, culprit)
        self.problem, self.advice, self.culprit = problem, advice, culprit

    def at(self, place: Span) -> SpecError:
        """The error to raise, once the culprit's place is known."""
        return fault(place, self.problem, self.advice, "too-large")
