"""How the follow sets arise: by induction on the expression, where only products and stars add pairs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pylexgen.classroom.theory.notation import Linear
from pylexgen.regex.tree import Expr, Repeat, Union, concat


@dataclass(frozen=True)
class Addition:
    """Each last position of ``left`` may be followed by each first position of ``right``."""

    is_loop: bool
    left: Expr
    right: Expr
    last: Sequence[int]
    first: Sequence[int]


def additions(linear: Linear) -> Iterator[Addition]:
    """From the leaves up. A product of several operands is taken from the left: rst is (rs)t."""
    written = dict(linear.subexpressions)
    for term in written:
        if isinstance(term.node, Union):
            continue
        operands = [written[part] for part in term.parts]
        last: Sequence[int] = ()
        for index, part in enumerate(term.parts):
            if last and part.first:
                yield Addition(False, concat(operands[:index]), operands[index], last, part.first)
            last = (*last, *part.last) if part.nullable else part.last
        if isinstance(term.node, Repeat) and term.node.high is None and term.parts[-1].first:
            yield Addition(True, operands[-1], operands[-1], term.parts[-1].last, term.parts[-1].first)
