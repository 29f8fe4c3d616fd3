"""Scans one input in the plain way, with what is known of each action in place of its code.

It shares the DFA with the search, and none of its guessing. The tests hold it equal to generated modules.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice, zip_longest
from typing import NamedTuple

from pylexgen.compare.actions.outcomes import LAST, UNSURE, Kind, Special, Store
from pylexgen.compare.scanner import Conditions, Scanner, changed
from pylexgen.regex.charset import EDGE
from pylexgen.spec.model import INITIAL

ANY_SYMBOL = -1
"""In place of a symbol's index, where the code gives the token another value."""
_MOST_SCANS = 32
_MOST_STALLS = 20


@dataclass(frozen=True)
class Seen:
    """A token, a match that gives none, or the error that ends a scan."""

    kind: Kind
    text: str
    start: int
    symbol: int | None = None
    printed: str | None = ""
    """``None`` if that is unknown."""
    line: int | None = field(default=None, compare=False)
    """That of the rule."""
    raises: str | None = field(default=None, compare=False)
    """For an error that is an exception in the action, its class."""

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def is_token(self) -> bool:
        return not isinstance(self.kind, Special) or self.kind is Special.ANY

    @property
    def is_error(self) -> bool:
        return self.kind in (Special.ERROR, Special.ELSEWHERE)

    @property
    def is_unmatched(self) -> bool:
        return self.line is None and self.kind is not Special.LOST

    @property
    def is_visible(self) -> bool:
        return self.kind not in (Special.SKIP, Special.END) or self.printed != ""


Scan = tuple[Seen, ...]


class _Place(NamedTuple):
    scan: Scan
    conditions: Conditions
    store: Store
    offset: int
    start: int
    """That of the token, which is earlier after ``yymore``."""
    stalls: int = 0


@lru_cache(maxsize=8192)
def scans(scanner: Scanner, word: str) -> list[Scan]:
    """All that the scan may give: just one, if every action on the way is understood."""
    found = list(dict.fromkeys(islice(_scans(scanner, word), _MOST_SCANS + 1)))
    return found if len(found) <= _MOST_SCANS // 2 else [(Seen(Special.LOST, "", 0),)]


def is_sure(found: Sequence[Scan]) -> bool:
    return len(found) == 1 and not any(seen.kind in UNSURE or seen.printed is None for seen in found[0])


def visible(scan: Scan) -> list[Seen]:
    return [seen for seen in scan if seen.is_visible]


def first_difference(ours: Scan, theirs: Scan) -> tuple[Seen | None, Seen | None] | None:
    """What each has where two scans first differ. ``None`` if they may be the same."""
    if any(seen.printed != "" for seen in (*ours, *theirs)) and _print_alike(ours, theirs):
        return None
    for a, b in zip_longest(visible(ours), visible(theirs)):
        if any(seen and seen.kind is Special.LOST for seen in (a, b)):
            return None
        if not (a and b and _may_be_same(a, b)):
            return a, b
    return None


def _may_be_same(a: Seen, b: Seen) -> bool:
    if a.is_error or b.is_error:
        is_same_place = a.start == b.start or Special.ELSEWHERE in (a.kind, b.kind)
        return a.is_error and b.is_error and is_same_place and a.printed == b.printed
    if Special.ANY in (a.kind, b.kind):
        return a.is_token and b.is_token and (a.start, a.end) == (b.start, b.end)
    is_same_symbol = a.symbol == b.symbol or ANY_SYMBOL in (a.symbol, b.symbol)
    return (a.kind, a.start, a.end, a.printed) == (b.kind, b.start, b.end, b.printed) and is_same_symbol


def _print_alike(*filters: Scan) -> bool:
    """It does not matter in what pieces a filter prints."""
    if any(seen.printed is None or seen.kind is Special.LOST for scan in filters for seen in scan):
        return True
    return len({("".join(s.printed or "" for s in scan), any(s.is_error for s in scan)) for scan in filters}) == 1


def _scans(scanner: Scanner, word: str) -> Iterator[Scan]:
    behaviour = scanner.behaviour
    conditions = changed((INITIAL,), behaviour.first_changes)
    if behaviour.lost or conditions is None:
        yield (Seen(Special.LOST, "", 0),)
        return
    first = int(word.startswith("\ufeff"))
    work = [_Place((), conditions, behaviour.first_store, first, first)]
    for _ in range(_MOST_SCANS * (len(word) + _MOST_STALLS)):
        if not work:
            return
        place = work.pop()
        if place.stalls > _MOST_STALLS:
            yield (*place.scan, _stalled(place, word))
        elif place.offset < len(word):
            for after in _step(scanner, word, place, first):
                if after.scan and after.scan[-1].kind in LAST:
                    yield after.scan
                else:
                    work.append(after)
        elif (rule := scanner.end_rule(place.conditions[-1])) is not None:
            yield from (after.scan for after in _act(scanner, word, place._replace(start=len(word)), rule, len(word)))
        else:
            yield place.scan
    yield (Seen(Special.LOST, "", 0),)


def _stalled(place: _Place, word: str) -> Seen:
    """Matches that take no text go round and round. The module stops them with an error, though much later."""
    is_silent = place.start == place.offset and not place.store and not visible(place.scan[-_MOST_STALLS:])
    is_flat = len(place.conditions) == 1
    return Seen(Special.ERROR if is_silent and is_flat else Special.LOST, word[place.offset], place.offset)


def _step(scanner: Scanner, word: str, place: _Place, first: int) -> Iterator[_Place]:
    offset = place.offset
    before = scanner.build.previous.class_of(ord(word[offset - 1]) if offset > first else EDGE)
    accepted = list(scanner.dfa.acceptances(scanner.entry(place.conditions[-1], before), word, offset))
    if not accepted:
        kind = Special.ERROR if not scanner.echoes else Special.SKIP if place.start == offset else Special.LOST
        seen = Seen(kind, word[offset], offset, printed=word[offset] * (scanner.echoes and scanner.shows_output))
        yield place._replace(scan=(*place.scan, seen), offset=offset + 1, start=offset + 1, stalls=0)
        return
    end, (rule, *_) = accepted[-1]
    if rule in scanner.parts:
        head, context = scanner.parts[rule]
        heads = (cut for cut in range(end, offset - 1, -1) if head.accepts[head.run(word[offset:cut], head.entries[0])])
        end = next(cut for cut in heads if context.accepts[context.run(word[cut:end], context.entries[0])])
    yield from _act(scanner, word, place, rule, end)


def _act(scanner: Scanner, word: str, place: _Place, rule: int, end: int) -> Iterator[_Place]:
    text = word[place.start : end]
    paths = scanner.behaviour.on_text(rule, text, place.conditions[-1], place.store)
    outcomes, _ = scanner.outcomes_of(rule, paths)
    raises = paths[0].raises if len(paths) == 1 else None
    for outcome in outcomes:
        conditions = changed(place.conditions, outcome.changes)
        kind = Special.ERROR if conditions is None else Special.SKIP if outcome.kind is Special.MORE else outcome.kind
        symbol = None
        if kind in scanner.symbols:
            table = dict.fromkeys([*(seen.text for seen in place.scan if seen.symbol is not None), text])
            symbol = ANY_SYMBOL if outcome.hides_symbol else list(table).index(text)
        printed = None if outcome.output is None else "".join(text if p is None else p for p in outcome.output)
        shown = word[place.start : place.start + 1] if kind is Special.ERROR else text
        seen = Seen(kind, shown, place.start, symbol, printed, scanner.line_of(rule), raises)
        start = place.start if outcome.kind is Special.MORE else end
        stalls = place.stalls + 1 if end == place.offset else 0
        yield _Place((*place.scan, seen), conditions or (), outcome.store, end, start, stalls)
