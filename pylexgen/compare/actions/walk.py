"""The state of one way through some code: its choices, its variables, and what it has done to the scan."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from pylexgen.compare.actions.library import is_harmless
from pylexgen.compare.actions.outcomes import VAGUE_DOUBT, Output, Special
from pylexgen.compare.actions.values import (
    MUTABLE,
    SCALARS,
    UNKNOWN,
    Frame,
    Function,
    Length,
    Outside,
    Text,
    Unknown,
    Value,
    class_of,
    parts_of,
)
from pylexgen.spec.model import Change

_OF_LEX = ("yytext", "yylval", "yyextra", "yyleng", "YY_START")
_MOST_STEPS = 20_000
_LARGEST_SIZE = 10_000
_LARGEST_NUMBER = 2**128


class Lost(Exception):
    """The code cannot be followed. ``str()`` says why."""


class Raised(Exception):
    """The code raises an exception of this class, or with ``None`` of an unknown one."""

    def __init__(self, name: str | None, kind: Special = Special.ERROR) -> None:
        super().__init__(name, kind)
        self.name, self.kind = name, kind


class Undecided(Exception):
    """The walk would fork where it may not."""


@dataclass
class Changing:
    """What the actions were seen to change. It only grows, and the walks start again whenever it has."""

    variables: set[str] = field(default_factory=set)
    in_loops: set[str] = field(default_factory=set)
    """The variables that change an unknown number of times."""
    containers: set[ast.AST] = field(default_factory=set)
    """The expressions that make them."""

    def __len__(self) -> int:
        return len(self.variables) + len(self.in_loops) + len(self.containers)


@dataclass
class World:
    """What all walks through one file's code share."""

    changing: Changing
    is_ported: Callable[[str], bool] | None
    """For C: whether the translation added a function of this name."""
    module: Frame = field(default_factory=Frame)
    scan: Frame = field(default_factory=Frame)
    origins: dict[int, tuple[Value, ast.AST]] = field(default_factory=dict)
    """For each container by its ``id``: itself, which keeps the ``id`` in use, and the expression that made it."""
    methods: set[str] = field(default_factory=set)
    """Those of the file's harmless classes."""
    deciding: set[str] = field(default_factory=set)
    """The changing variables that a choice has depended on."""
    left_out: set[str] = field(default_factory=set)
    steps: int = 0

    def key(self, frame: Frame, name: str) -> str | None:
        """One name for a variable of the module or of the scan."""
        return name if frame is self.module else f"scan.{name}" if frame is self.scan else None


@dataclass(frozen=True)
class Match:
    """What is known of a match before its action starts."""

    text: Value
    conditions: Sequence[str]
    is_ascii: bool = False
    is_one_character: bool = False
    at_end: bool = False
    may_lose: int = -1
    """How many characters ``yyless`` can surely keep, or give back."""


class Walk:
    """With no ``match`` it sets up the module or the scan, which it may change and where it may not fork.

    A walk never branches itself. At each fork it takes the next answer of ``trail``, and "no" once those run out.
    The caller walks the code again with each other trail, and so sees every way through it.
    """

    def __init__(self, world: World, match: Match | None, store: Mapping[str, Value], trail: Sequence[bool]) -> None:
        self.world, self.match = world, match
        self.store = dict(store)
        self.trail, self._forks = list(trail), 0
        self.answers: dict[str, bool] = {}
        """For each pattern that was asked about, whether the text matches it."""
        self.word: str | None = None
        """The text, once an answer has told it."""
        self.folded: str | None = None
        """The text but for its case, likewise."""
        self.condition: str | None = None
        """The start condition of the match, once the code has asked."""
        self.changes: list[Change] = []
        self.output: Output | None = ()
        self.keeps_text = False
        self.raises: str | None = None
        self.kept: int | None = None
        """After ``yyless``: where the text ends, as in a slice."""
        self.doubt = VAGUE_DOUBT
        """What to say if a guess turns out to matter."""
        self.lex: dict[str, Value] = {}
        """What was assigned to ``yytext``, ``yylval`` and their kin."""
        self.loops = self.tries = self.calls = 0
        """How deep it is in loops of unknown length, in ``try``, and in calls."""
        self._may_fork = match is not None
        self._steps_left = _MOST_STEPS

    def spend(self, steps: int = 1) -> None:
        self.world.steps += steps
        self._steps_left -= steps
        if self._steps_left < 0:
            raise Lost("the code runs too long to follow")

    # Forks

    def choose(self) -> bool:
        if not self._may_fork:
            raise Undecided
        if self._forks == len(self.trail):
            self.trail.append(False)
        self._forks += 1
        return self.trail[self._forks - 1]

    @property
    def has_guessed(self) -> bool:
        """Whether it has forked on anything but a question about the text."""
        return self._forks > len(self.answers)

    @contextmanager
    def without_forks(self) -> Iterator[None]:
        before, self._may_fork = self._may_fork, False
        try:
            yield
        finally:
            self._may_fork = before

    def guess(self, *values: Value) -> bool:
        """Either answer to a question about these values."""
        for variable in (value.variable for value in values if isinstance(value, Unknown) and value.variable):
            self.world.deciding.add(variable)
            self.doubt = f"the action depends on {variable.removeprefix('scan.')}, whose value is not followed that far"
        return self.choose()

    def text_matches(self, pattern: str) -> bool:
        if pattern not in self.answers:
            self.answers[pattern] = self.choose()
        return self.answers[pattern]

    def known(self, value: Value) -> Value:
        """The value, with what the answers so far have told of the text."""
        if isinstance(value, Text) and (word := self.word or (self.folded if value.case else None)):
            return value.of(word)
        return len(self.folded) - value.less if isinstance(value, Length) and self.folded else value

    # Values

    def is_plain(self, *values: Value) -> bool:
        """Whether they are constants through and through."""
        work = list(values)
        while work:
            value = work.pop()
            self.spend(1 + (len(value) // 50 if isinstance(value, str | bytes | range) else 0))
            if not isinstance(value, (*SCALARS, *MUTABLE, tuple, frozenset, range)):
                return False
            work += parts_of(value)
        return True

    def made(self, node: ast.AST, value: Value) -> Value:
        """A new value. A container that some action changes is unknown from the start."""
        if isinstance(value, int) and abs(value) > _LARGEST_NUMBER:
            return UNKNOWN
        size = abs(value.stop - value.start) if isinstance(value, range) else getattr(value, "__len__", int)()
        is_new = isinstance(value, MUTABLE) and id(value) not in self.world.origins
        if size > _LARGEST_SIZE or (is_new and node in self.world.changing.containers):
            self.forget(*parts_of(value))
            return Unknown(kind=class_of(value))
        if is_new:
            self.world.origins[id(value)] = value, node
        return value

    def compute(self, node: ast.AST, function: Callable[..., Any], *arguments: Value, **keywords: Value) -> Value:
        """The result of one of Python's own functions, on plain values."""
        try:
            result = function(*arguments, **keywords)
        except Exception as error:
            raise Raised(type(error).__name__) from None
        return self.made(node, list(result) if type(result).__name__.startswith("dict_") else result)

    def forget(self, *values: Value) -> Unknown:
        """These go where the walk cannot see, so any container among them may change."""
        work = list(values)
        while work:
            value = work.pop()
            self.spend()
            if isinstance(value, Function) or (isinstance(value, Outside) and not is_harmless(value.name)):
                raise Lost("a function or an imported object is handed on")
            if isinstance(value, MUTABLE) and id(value) in self.world.origins:
                self.world.changing.containers.add(self.world.origins[id(value)][1])
            work += parts_of(value)
        return next((value for value in values if isinstance(value, Unknown) and value.variable), UNKNOWN)

    def opaque(self, *values: Value) -> Unknown:
        """The result of some computation. It is taken to succeed, unless the code itself expects a failure."""
        if self.tries and self.choose():
            raise Raised(None)
        return self.forget(*values)

    # Variables

    def _home(self, frame: Frame, name: str) -> Frame | None:
        """Where a name is looked up. ``None`` for the variables of lex."""
        home: Frame | None = frame
        while home and home is not self.world.module and name not in home.global_names:
            if name in (home.values if home.own is None else home.own):
                return home
            if home is self.world.scan and name in _OF_LEX:
                return None
            home = home.parent
        return self.world.module

    def read(self, frame: Frame, name: str) -> Value:
        home = self._home(frame, name)
        if home is None:
            return self.lex[name] if name in self.lex else self._of_match(name)
        key = self.world.key(home, name)
        if self.match and key in self.world.changing.variables:
            value = self.store.get(key, UNKNOWN)
            return Unknown(key) if value == UNKNOWN else value
        if name in home.values:
            return home.values[name]
        if key is None:
            raise Raised("UnboundLocalError")
        if name in ("yylineno", "yycolumn", "yyoffset"):
            return Unknown(kind=int)
        return UNKNOWN if name == "yyplace" else Outside(name)

    def _of_match(self, name: str) -> Value:
        text = self.match.text if self.match else UNKNOWN
        if name == "yytext":
            return text
        if name == "yyleng":
            return len(text) if isinstance(text, str) else Length() if isinstance(text, Text) else UNKNOWN
        if name != "YY_START" or not self.match:
            return UNKNOWN
        if self.changes:
            return self.changes[-1].condition or UNKNOWN
        *others, last = self.match.conditions
        self.condition = self.condition or next((condition for condition in others if self.choose()), last)
        return self.condition

    def write(self, frame: Frame, name: str, value: Value) -> None:
        world = self.world
        is_new_in_scan = frame is world.scan and name not in frame.global_names and name not in _OF_LEX
        home = frame if is_new_in_scan else self._home(frame, name)
        if home is None:
            if self.loops and name != "yylval":
                raise Lost(f"a loop assigns {name}")
            if self.match and name != "yyleng":
                world.left_out.add("values")
            self.forget(value)
            self.lex[name] = UNKNOWN if self.loops else value
        elif (key := world.key(home, name)) and self.match:
            world.left_out.add("variables")
            world.changing.variables.add(key)
            world.changing.in_loops.update([key] if self.loops else [])
            self.forget(value := self.known(value))
            if key in self.store:
                self.store[key] = value if isinstance(value, SCALARS) else UNKNOWN
        elif key or home is frame:
            home.values[name] = value
        else:
            raise Lost(f"the code assigns {name}, which belongs to another function")
