"""Searches the product of two guessing scanners for the shortest input on which they differ."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from pylexgen.automata.alphabet import partition
from pylexgen.automata.dfa import readable_order
from pylexgen.compare.guesser import UNKNOWN, Event, Guesser, Move, Run
from pylexgen.regex.charset import NEWLINE

_Node = tuple[Run, Run, bool, bool]
"""Both runs; whether their current matches began at the same place; whether they have differed."""
_NONE: frozenset[int] = frozenset()


class Search:
    """Breadth first, so the first witness is a shortest one. The cost is the size of the product."""

    def __init__(self, left: Guesser, right: Guesser, most_steps: int) -> None:
        self._left, self._right, self._steps_left = left, right, most_steps
        automata = [*left.automata, *right.automata]
        sets = [NEWLINE, *(chars for dfa in automata for chars in dfa.alphabet.classes)]
        joint = partition(sets, automata[0].alphabet.universe)
        self._letters = [joint.spell([index]) for index in readable_order(joint)]
        self._seen: defaultdict[_Node, list[tuple[frozenset[int], frozenset[int]]]] = defaultdict(list)
        self.gave_up_at: int | None = None
        """The length of input that was reached when the steps ran out."""

    def witnesses(self) -> Iterator[str]:
        start: _Node = (Run(), Run(), True, False)
        level = [(start, "")]
        while level:
            for (left, right, aligned, differed), word in level:
                endings = product(self._left.endings(left), self._right.endings(right))
                if any(differed or _differ(ours, theirs, aligned) for ours, theirs in endings):
                    yield word
            following = []
            for node, word in level:
                if self._steps_left < 0:
                    self.gave_up_at = len(word)
                    return
                for letter in self._letters:
                    for after in self._after(node, letter):
                        if self._is_new(after):
                            following.append((after, word + letter))
            level = following

    def _is_new(self, node: _Node) -> bool:
        """A node can do nothing that an earlier one could not, if that differs only in having fewer duties."""
        left, right, aligned, differed = node
        earlier = self._seen[left._replace(doomed=_NONE), right._replace(doomed=_NONE), aligned, differed]
        if any(ours <= left.doomed and theirs <= right.doomed for ours, theirs in earlier):
            return False
        earlier.append((left.doomed, right.doomed))
        return True

    def _after(self, node: _Node, letter: str) -> Iterator[_Node]:
        left, right, aligned, differed = node
        ours = self._left.moves(left, letter)
        theirs: Sequence[Move] = self._right.moves(right, letter) if ours else ()
        self._steps_left -= 1 + len(ours) * len(theirs)
        for a, b in product(ours, theirs):
            differs = differed or _differ(a.events, b.events, aligned)
            if differs or not (a.run.halted and b.run.halted):
                still_aligned = a.restarts and b.restarts if a.restarts or b.restarts else aligned
                yield a.run, b.run, still_aligned and not differs, differs


def _differ(ours: tuple[Event, ...], theirs: tuple[Event, ...], aligned: bool) -> bool:
    """Whether what the two scanners show at one position certainly differs."""
    if not ours and not theirs:
        return False
    for first, second in (ours, theirs), (theirs, ours):
        if first and first[0].kind == UNKNOWN and not _differ(first[1:], second, aligned):
            return False  # the code may give no token
    if not ours or not theirs:
        return True
    a, b = ours[0], theirs[0]
    same_text = a.empty == b.empty and (a.empty or aligned)
    same_kind = a == b or any(
        x.kind == UNKNOWN and (x.options is None or y.kind in x.options) for x, y in ((a, b), (b, a))
    )
    return not (same_text and same_kind) or _differ(ours[1:], theirs[1:], aligned)
