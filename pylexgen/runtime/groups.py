"""Finds the named groups inside a match, in time proportional to its length.

A program is ``(names, context, sets, links)``. It is the rule's own automaton, with a state for each
letter of the pattern and 0 to start from:

- ``sets`` holds sets of characters, each as the sorted codes at which being a member changes.
- ``links[state]`` lists the ways on, the preferred one first, as ``(target, before, after, marks)``.
  ``before`` and ``after`` are indices into ``sets``, for the previous and the next character. The target
  -1 ends the match. Mark ``2 * n`` is the start of the group ``names[n]``, and ``2 * n + 1`` is its end.
- States from ``context`` on belong to lex's trailing context.

All ways through the automaton are followed at once, as in Pike's machine, so nothing is ever tried twice.
Each step is worked out once and then kept. Going back over the steps gives the preferred way's marks.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from operator import getitem
from typing import Any

_GROUP_EDGE = 0x110000  # the code of no character, before or after the input
_GROUP_LAST_NEWLINE = 0x110001  # the code of a newline that ends the input
_MOST_GROUP_STEPS = 20_000

_GroupOrigin = tuple[int, tuple[int, ...]]


class _GroupFinder:
    """A program, with the steps that have been worked out for it."""

    def __init__(self, program: Any) -> None:
        self.program = program
        self.names, self.context, self.sets, self.links = program
        self.tests = sorted({link[1] for links in self.links for link in links})
        self.forget()

    def forget(self) -> None:
        self.starts: dict[str | bytes, _GroupStep] = {}
        self.steps: dict[object, _GroupStep] = {}
        self.room = _MOST_GROUP_STEPS

    def holds(self, chars: int, code: int) -> bool:
        return bisect_right(self.sets[chars], code) % 2 == 1

    def step(self, states: tuple[int, ...], origins: tuple[_GroupOrigin, ...], code: int) -> _GroupStep:
        """The step that reads a character and reaches these states."""
        self.room -= 1
        if self.room < 0:
            self.forget()
        passed = tuple(test for test in self.tests if self.holds(test, code))
        return self.steps.setdefault((states, origins, passed), _GroupStep(self, states, origins, passed))


class _GroupStep(dict[str | int, "_GroupStep"]):
    """The states after a character, preferred first, and where each came from. Maps a character to the next step."""

    __slots__ = ("endings", "finder", "origins", "passed", "states")

    def __init__(
        self, finder: _GroupFinder, states: tuple[int, ...], origins: tuple[_GroupOrigin, ...], passed: tuple[int, ...]
    ) -> None:
        self.finder, self.states, self.origins, self.passed = finder, states, origins, passed
        self.endings: dict[int, _GroupOrigin | None] = {}

    def ways(self, code: int) -> Iterator[tuple[int, _GroupOrigin]]:
        for index, state in enumerate(self.states):
            for target, before, after, marks in self.finder.links[state]:
                if before in self.passed and self.finder.holds(after, code):
                    yield target, (index, marks)

    def __missing__(self, char: str | int) -> _GroupStep:
        code = char if isinstance(char, int) else ord(char)
        reached: dict[int, _GroupOrigin] = {}
        for target, origin in self.ways(code):
            if target >= 0:
                reached.setdefault(target, origin)
        # In r/s the longest r wins, so a way that is still in r goes before those that have left it.
        states = tuple(sorted(reached, key=lambda state: state >= self.finder.context))
        origins = tuple(reached[state] for state in states)
        self[char] = step = self.finder.step(states, origins, 10 if code == _GROUP_LAST_NEWLINE else code)
        return step

    def ending(self, code: int) -> _GroupOrigin | None:
        """The preferred way to end the match before a character."""
        if code not in self.endings:
            self.finder.room -= 1
            self.endings[code] = next((origin for target, origin in self.ways(code) if target < 0), None)
        return self.endings[code]


_GROUP_FINDERS: dict[int, _GroupFinder] = {}


def find_groups(program: Any, text: str | bytes, before: str | bytes, after: str | bytes) -> dict[str, tuple[int, int]]:
    """The start and the end in ``text`` of each group that took part. The group ``""`` is the token itself.

    ``text`` is the whole match, with its trailing context or lookahead. ``before`` is the previous character,
    and ``after`` the next two; there are fewer only at the edges of the input.
    """
    finder = _GROUP_FINDERS.get(id(program))
    if finder is None:  # a finder keeps its program alive, so the id stays its own
        finder = _GROUP_FINDERS[id(program)] = _GroupFinder(program)
    start = finder.starts.get(before)
    if start is None:
        start = finder.starts[before] = finder.step((0,), (), ord(before) if before else _GROUP_EDGE)
    steps: list[_GroupStep] = list(accumulate(text, getitem, initial=start))
    following = ord(after[:1]) if after else _GROUP_EDGE
    if following == 10 and len(after) == 1:
        following = _GROUP_LAST_NEWLINE
    elif not after and text and ord(text[-1:]) == 10:
        steps[-1] = steps[-2][_GROUP_LAST_NEWLINE]

    ending = steps[-1].ending(following)
    if ending is None:
        return {}
    index, marks = ending
    offset = len(text)
    places = dict.fromkeys(marks, offset)
    while offset:
        index, marks = steps[offset].origins[index]
        offset -= 1
        if marks:
            for mark in marks:
                places.setdefault(mark, offset)  # a group in a repeat keeps its last round
    return {finder.names[mark // 2]: (places[mark], places[mark + 1]) for mark in places if mark % 2 == 0}
