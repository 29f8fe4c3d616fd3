"""Finds which of an answer's own token names stand for which of the reference's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable

from pylexgen.compare.actions.outcomes import Kind
from pylexgen.compare.replay import Scan


def renaming(
    scans: Iterable[tuple[Scan, Scan]], expected: Collection[Kind], given: Collection[Kind]
) -> dict[Kind, Kind]:
    """Pairs names that only one side has, one to one, by how often they are given to the same text.

    If some renaming makes the answer right, all the evidence agrees with it, so it is the one that is found.
    """
    missing, foreign = set(expected).difference(given), set(given).difference(expected)
    votes: Counter[tuple[Kind, Kind]] = Counter()
    for ours, theirs in scans if missing and foreign else ():
        wanted = {(seen.start, seen.end): seen.kind for seen in ours if seen.kind in missing}
        found = (seen for seen in theirs if seen.kind in foreign and (seen.start, seen.end) in wanted)
        votes.update((seen.kind, wanted[seen.start, seen.end]) for seen in found)
    renamed: dict[Kind, Kind] = {}
    for (name, meaning), _ in votes.most_common():
        if name not in renamed and meaning not in renamed.values():
            renamed[name] = meaning
    return renamed
