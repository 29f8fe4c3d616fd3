"""What a rule file says, whichever form it was written in."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from pylexgen.diagnostics import Diagnostic, Source, Span
from pylexgen.limits import Limits
from pylexgen.regex.characters import Dialect
from pylexgen.regex.parser import Pattern
from pylexgen.spec.outline import Outline
from pylexgen.spec.snippet import Snippet

INITIAL = "INITIAL"

ADAPTERS = {
    "ply": "PlyLexer",
    "sly": "SlyLexer",
    "rply": "RplyLexer",
    "lark": "LarkLexer",
    "pygments": "PygmentsLexer",
}


def quote(text: str) -> str:
    """A Python literal in double quotes."""
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else ascii(text)


@dataclass(frozen=True)
class Options:
    """What the caller asks for, beside what the file says."""

    bytes: bool = False
    caseless: bool = False
    ignore_actions: bool = False
    adapters: tuple[str, ...] = ()
    limits: Limits = field(default_factory=Limits)


@dataclass(frozen=True)
class Change:
    """``BEGIN(condition)``, ``yy_push_state(condition)`` or ``yy_pop_state()``."""

    word: str
    condition: str | None = None


@dataclass(frozen=True)
class Effect:
    """What an action does to the scan every time it runs."""

    token: str | None = None
    changes: tuple[Change, ...] = ()
    pure: bool = True
    """It does nothing else."""


@dataclass(frozen=True)
class Code:
    """Python that is ready to be laid out: unindented, with lex's spellings and token names rewritten."""

    lines: tuple[str, ...]
    verbatim: frozenset[int] = frozenset()
    """The indices of lines that continue a string, and so must not be indented."""
    module_variables: tuple[str, ...] = ()
    scan_variables: tuple[str, ...] = ()
    """The shared variables that it assigns."""
    waits: bool = False
    """It calls the waiting form of ``input`` or ``yyextend``, so it is a generator that can wait for the next chunk."""
    source_lines: tuple[int, ...] = field(default=(), compare=False)
    """For each of its lines, the line of the rule file that it came from."""
    snippet: Snippet | None = field(default=None, compare=False, repr=False)
    """The code as it was written, parsed."""


@dataclass(frozen=True, eq=False)
class Action:
    span: Span
    effect: Effect | None
    """``None`` when only running the code can tell."""
    code: Code | None = None
    """``None`` when there is nothing to run, or it cannot be run."""
    words: frozenset[str] = frozenset()
    """The vocabulary that it mentions."""
    types: tuple[str, ...] = ()
    """The token types that it names."""
    yields: bool = False
    """It may give a token."""
    computes_type: bool = False
    """It may give a token of a type that is not in ``types``."""
    may_stop: bool = False
    """It may end the scan with ``return 0``."""
    reach: frozenset[str] = frozenset()
    """The vocabulary that it may come to use through functions."""
    skipped_as: str | None = None
    """The ``%skip`` type that it plainly gave, before it was made to give nothing."""

    @classmethod
    def plain(cls, span: Span, token: str | None) -> Action:
        """Gives one token of a fixed type, or drops the match."""
        return cls(span, Effect(token), types=() if token is None else (token,), yields=token is not None)


@dataclass(frozen=True, eq=False)
class Rule:
    span: Span
    """The pattern, or ``<<EOF>>``."""
    conditions: tuple[str, ...]
    """All the start conditions in which it is active."""
    action: Action


@dataclass(frozen=True, eq=False)
class PatternRule(Rule):
    pattern: Pattern
    name: str | None = None
    """Its name in the short form."""

    @property
    def label(self) -> str:
        """How to refer to it in a message or a table."""
        return self.name or self.span.one_line


@dataclass(frozen=True)
class Condition:
    name: str
    exclusive: bool = False
    span: Span | None = None


@dataclass(frozen=True)
class Definition:
    name: Span
    body: Span
    used: bool


@dataclass(frozen=True)
class Program:
    """The code outside the actions."""

    top: tuple[Code, ...] = ()
    prologue: tuple[Code, ...] = ()
    per_scan: tuple[Code, ...] = ()
    epilogue: tuple[Code, ...] = ()
    futures: tuple[str, ...] = ()
    """The ``__future__`` features that it asks for."""
    constants: tuple[str, ...] = ()
    """Token and condition names that it reads as variables."""
    names: frozenset[str] = frozenset()
    """The names that it defines, at module level and for each scan."""
    imports_all: bool = False
    """It has an ``import *``, which may define any name."""
    words: frozenset[str] = frozenset()
    """The vocabulary that is used away from an action's own statements."""
    lent_words: frozenset[str] = frozenset()
    """Those of them that stand in functions, which an action may call."""
    per_scan_line: int = 1
    has_main: bool = False


@dataclass(frozen=True, eq=False)
class Spec:
    source: Source
    outline: Outline
    """The file as it was written."""
    options: Options
    flags: Mapping[str, bool]
    """Those that an ``%option`` line turns on or off."""
    dialect: Dialect
    language: Literal["python", "c"]
    conditions: Mapping[str, Condition]
    """``INITIAL`` first, then as declared."""
    definitions: tuple[Definition, ...]
    rules: tuple[PatternRule, ...]
    """In order of priority. A rule's number is its index plus one."""
    end_rules: tuple[Rule, ...]
    program: Program
    tokens: tuple[str, ...]
    declared: frozenset[str]
    """The names on ``%token`` lines."""
    skipped: frozenset[str]
    symbols: frozenset[str]
    highlights: Mapping[str, str]
    echoes: bool
    """Unmatched text is copied to the output instead of being an error."""
    entered: frozenset[str]
    """The conditions that code outside the actions may enter."""
    targets: Mapping[Action, frozenset[str]]
    """The conditions that each action may enter."""
    code_errors: tuple[Diagnostic, ...]
    """Why the code cannot be run. The patterns are sound all the same."""
    code_warnings: tuple[Diagnostic, ...]

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        """Each action once, though ``|`` shares them."""
        return tuple(dict.fromkeys(rule.action for rule in (*self.rules, *self.end_rules)))

    @cached_property
    def bodies(self) -> Mapping[str, Span]:
        """The text of each definition, by name."""
        return {definition.name.text: definition.body for definition in self.definitions}

    @cached_property
    def words(self) -> frozenset[str]:
        """All the vocabulary in use."""
        return self.program.words.union(*(action.words for action in self.actions))

    def may_use(self, rule: Rule, word: str) -> bool:
        """Whether a rule's action can reach a word of the vocabulary, itself or through a function."""
        return word in rule.action.words or word in rule.action.reach
