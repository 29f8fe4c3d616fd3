"""The result of a comparison."""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass

from pylexgen.compare.mistakes import Mistake, Part, describe_scan


@dataclass(frozen=True)
class Finding:
    """One distinct difference, in words."""

    token: str | None
    witness: str
    expected: str
    got: str
    message: str
    line: int | None = None
    """That of the rule at fault, if there is one."""

    @classmethod
    def of(cls, mistake: Mistake) -> Finding:
        scans = describe_scan(mistake.left), describe_scan(mistake.right)
        return cls(mistake.token, mistake.witness, *scans, mistake.message, mistake.line)


@dataclass(frozen=True)
class Verdict:
    mistakes: Sequence[Mistake] = ()
    """A shortest input for each distinct difference that was seen."""
    doubts: Sequence[str] = ()
    """What stands in the way of a proof."""
    left_out: Sequence[str] = ()
    """What the files do that was not compared."""
    doubted: Set[Part] | None = frozenset()
    """The parts of the left file that are in doubt; ``None`` for all."""
    suspects: Sequence[str] = ()
    """Inputs on which only running the code could tell."""

    @property
    def equal(self) -> bool | None:
        """``None`` when no difference was seen, but equivalence was not proved."""
        return False if self.mistakes else None if self.doubts else True

    @property
    def witness(self) -> str | None:
        return self.mistakes[0].witness if self.mistakes else None

    @property
    def limits(self) -> list[str]:
        return [*self.doubts, *self.left_out]
