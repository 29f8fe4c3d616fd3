"""Finds the named groups inside a match, in time proportional to its length.

A program is `(names, context, sets, links)`. It is the rule's own automaton, with a
state for each letter of the pattern, and 0 to start from.

- `sets` holds sets of characters, each as the codes at which membership changes.
- `links[state]` lists the ways on, the preferred one first, each as
  `(target, before, after, marks)`. `before` and `after` are indices into `sets`,
  for the previous and the next character. The target -1 ends the match. Mark `2*n`
  is the start of the group `names[n]`, and `2*n + 1` is its end.
- States from `context` on belong to lex's trailing context.

All ways through the automaton are followed at once, as in Pike's machine, so none
is tried twice. Each step is worked out once and then kept. Going back over the
steps gives the marks of the preferred way.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from operator import getitem
from typing import Any

GROUP_EDGE = 0x110000  # the code of no character, before or after the input
GROUP_LAST_NEWLINE = 0x110001  # the code of a newline that ends the input
MOST_GROUP_STEPS = 20_000

# The index of a state in the step before, and the marks passed since.
GroupOrigin = tuple[int, tuple[int, ...]]


class GroupFinder:
    """A program, with the steps that have been worked out for it."""

    def __init__(self, program: Any) -> None:
        self.program = program
        self.names, self.context, self.sets, self.links = program
        self.tests = sorted({link[1] for links in self.links for link in links})
        self.forget()

    def forget(self) -> None:
        self.starts: dict[str | bytes, GroupStep] = {}
        self.steps: dict[object, GroupStep] = {}
        self.room = MOST_GROUP_STEPS

    def holds(self, chars: int, code: int) -> bool:
        return bisect_right(self.sets[chars], code) % 2 == 1

    def step(self, reached: dict[int, GroupOrigin], code: int) -> GroupStep:
        """The step that reads a character and reaches these states."""
        self.room -= 1
        if self.room < 0:
            self.forget()
        # In r/s the longest r wins, so the ways that are still in r go first.
        states = tuple(sorted(reached, key=lambda state: state >= self.context))
        passed = tuple(test for test in self.tests if self.holds(test, code))
        key = states, tuple(reached[state] for state in states), passed
        return self.steps.setdefault(key, GroupStep(self, key))


class GroupStep(dict["str | int", "GroupStep"]):
    """The states after a character, preferred first. Maps the next one to a step."""

    __slots__ = ("endings", "finder", "origins", "passed", "states")

    def __init__(self, finder: GroupFinder, key: Any) -> None:
        self.finder = finder
        self.states, self.origins, self.passed = key
        self.endings: dict[int, GroupOrigin | None] = {}

    def ways(self, code: int) -> Iterator[tuple[int, GroupOrigin]]:
        for index, state in enumerate(self.states):
            for target, before, after, marks in self.finder.links[state]:
                if before in self.passed and self.finder.holds(after, code):
                    yield target, (index, marks)

    def __missing__(self, char: str | int) -> GroupStep:
        code = char if isinstance(char, int) else ord(char)
        reached: dict[int, GroupOrigin] = {}
        for target, origin in self.ways(code):
            if target >= 0:
                reached.setdefault(target, origin)
        code = 10 if code == GROUP_LAST_NEWLINE else code
        self[char] = step = self.finder.step(reached, code)
        return step

    def ending(self, code: int) -> GroupOrigin | None:
        """The preferred way to end the match before a character."""
        if code not in self.endings:
            self.finder.room -= 1
            exits = (origin for target, origin in self.ways(code) if target < 0)
            self.endings[code] = next(exits, None)
        return self.endings[code]


GROUP_FINDERS: dict[int, GroupFinder] = {}


def find_groups(
    program: Any, text: str | bytes, before: str | bytes, after: str | bytes
) -> dict[str, tuple[int, int]]:
    """The span in `text` of each group that took part. Group "" is the token.

    `text` is the whole match, with its trailing context or lookahead. `before` is
    the previous character and `after` the next two, or fewer at the input's edges.
    """
    finder = GROUP_FINDERS.get(id(program))
    if finder is None:  # a finder keeps its program alive, so the id stays its own
        finder = GROUP_FINDERS[id(program)] = GroupFinder(program)
    start = finder.starts.get(before)
    if start is None:
        start = finder.step({0: (0, ())}, ord(before) if before else GROUP_EDGE)
        finder.starts[before] = start
    steps: list[GroupStep] = list(accumulate(text, getitem, initial=start))
    following = ord(after[:1]) if after else GROUP_EDGE
    if following == 10 and len(after) == 1:
        following = GROUP_LAST_NEWLINE
    elif not after and text and ord(text[-1:]) == 10:
        steps[-1] = steps[-2][GROUP_LAST_NEWLINE]

    ending = steps[-1].ending(following)
    if ending is None:
        return {}
    index, marks = ending
    offset = len(text)
    at = dict.fromkeys(marks, offset)
    while offset:
        index, marks = steps[offset].origins[index]
        offset -= 1
        if marks:
            for mark in marks:
                at.setdefault(mark, offset)  # in a repeat, the last round counts
    return {finder.names[m // 2]: (at[m], at[m + 1]) for m in at if m % 2 == 0}
