"""Tokens as three arrays of integers."""

from __future__ import annotations

from typing import Any

from pylexgen.runtime.engine import NATIVE
from pylexgen.runtime.errors import LexError


class TokenArrays:
    """Token `i` has the type `names[types[i]]`, and spans `starts[i]` to `ends[i]`."""

    def __init__(self, names: Any, errors: list[LexError], *buffers: Any) -> None:
        self.names: tuple[Any, ...] = tuple(names)
        self.errors = errors
        types, starts, ends = (memoryview(each).cast("B") for each in buffers)
        self.types = types.cast("i")
        self.starts, self.ends = starts.cast("q"), ends.cast("q")

    def __len__(self) -> int:
        return len(self.types)

    def __reduce__(self) -> tuple[Any, ...]:
        buffers = map(bytearray, (self.types, self.starts, self.ends))
        return TokenArrays, (self.names, self.errors, *buffers)


def collect_arrays(scan: Any, known: tuple[str, ...]) -> TokenArrays:
    indices = {name: index for index, name in enumerate(known)}
    if NATIVE:
        buffers = scan.collect(indices)
    else:
        from array import array

        buffers = types, starts, ends = array("i"), array("q"), array("q")
        for token in scan.tokens():
            types.append(indices.setdefault(token.type, len(indices)))
            starts.append(token.start)
            ends.append(token.end)
    return TokenArrays(indices, scan.errors, *buffers)
