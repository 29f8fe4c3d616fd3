"""What the names of a file mean, and what one pass over its code learns for the next."""

from __future__ import annotations

import builtins
import keyword
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal

from pylexgen.port.comments import Remark
from pylexgen.port.matches import Match
from pylexgen.port.support import SUPPORT_NAMES
from pylexgen.port.tokens import Tokens, Untranslatable, texts
from pylexgen.port.typenames import Types
from pylexgen.port.values import LETTERS, Function, Key, Kind, Type, Variable
from pylexgen.spec.model import ADAPTERS, MODULE_NAMES, VOCABULARY

MEMBER = -2
"""Stands for the place in the key of a struct's member, which all structs of that type share."""
YYTEXT: Key = (-1, "yytext")
YYLVAL: Key = (-1, "yylval")
YYLINENO: Key = (-1, "yylineno")
YYOUT: Key = (-1, "yyout")
FRESH: Key = (-1, "fresh")
SHARED: Key = (-1, "shared")
"""What a pointer can be set to, besides a place in a variable: new memory, or a string of unknown origin."""

Role = Literal["action", "helper", "function", "driver", "file"]
"""A helper is a function that needs the scan; a driver is one that calls ``yylex()``."""

RESERVED = frozenset(
    {*keyword.kwlist, *dir(builtins), *VOCABULARY, *MODULE_NAMES, *ADAPTERS.values(), *SUPPORT_NAMES, "skip"}
)


@dataclass
class Usage:
    """How the code uses its variables. C's types say too little: an ``int`` may hold a character or a token."""

    stored: defaultdict[Key, set[Kind]] = field(default_factory=lambda: defaultdict(set))
    wanted: dict[Key, Kind] = field(default_factory=dict)
    origins: defaultdict[Key, set[Key]] = field(default_factory=lambda: defaultdict(set))
    assigned: set[Key] = field(default_factory=set)
    changed: set[Key] = field(default_factory=set)
    """The strings that are changed in place."""
    piecemeal: set[Key] = field(default_factory=set)
    defined: set[Key] = field(default_factory=set)
    """The variables that translated code gives a value which does not depend on their own."""
    moved: set[Key] = field(default_factory=set)
    read: set[Key] = field(default_factory=set)
    """The variables that translated code reads, other than to update them."""
    undeclared: dict[str, Type] = field(default_factory=dict)
    members: defaultdict[str, set[Kind]] = field(default_factory=lambda: defaultdict(set))
    """What each member of ``yylval`` is set to."""
    tokens: dict[str, int | None] = field(default_factory=dict)
    """The token types, with their numbers in C where the file gives them."""


@dataclass(frozen=True)
class Gap:
    """C that was not translated."""

    start: int
    end: int
    reason: str
    effect: str | None
    """What it might do that makes it an error to go on without it."""
    text: str


@dataclass
class Symbols:
    """The names of the whole file, during one pass."""

    before: Usage
    conditions: Collection[str]
    counts_lines: bool
    """The file has ``%option yylineno``."""
    usage: Usage = field(default_factory=Usage)
    types: Types = field(default_factory=Types)
    globals: dict[str, Variable] = field(default_factory=dict)
    variables: dict[Key, Variable] = field(default_factory=dict)
    functions: dict[str, Function | None] = field(default_factory=dict)
    """``None`` for one that is not translated."""
    roles: Mapping[str, Role] = field(default_factory=dict)
    value_names: set[str] = field(default_factory=lambda: {"yylval"})
    hoisted: dict[Key, list[str]] = field(default_factory=dict)
    """Definitions that have no place of their own at module level."""
    externals: dict[str, int] = field(default_factory=dict)
    """The variables whose first value another file gives, with where each is first named."""
    taken: set[str] = field(default_factory=set)
    notes: dict[str, int] = field(default_factory=dict)

    def python_name(self, name: str, others: Collection[str] = ()) -> str:
        """A name like this one that is free. The generated module keeps ``yy`` and ``_`` for itself."""
        name = re.sub(r"^(?=_|yy|YY)", "my_", name) if name != "yywrap" else name
        while name in self.taken or name in others or name in self.conditions or name in RESERVED:
            name += "_"
        return name

    def variable(self, key: Key, name: str, type: Type, shared: bool) -> Variable:
        """A new variable, held in the way that the previous pass found best."""
        made = self.variables[key] = Variable(key, name, type, self._kind(key, type), shared)
        if type.kind == Kind.STR:
            origins = self.before.origins.get(key, set())
            made.owner = type.is_buffer or type.is_object or origins <= {FRESH}
            made.raw = made.owner and key in self.before.piecemeal
            if not made.owner and not type.sizes and len(origins) == 1 and origins != {SHARED}:
                (origin,) = origins
                is_active = key in self.before.moved or {key, YYTEXT} & self.before.changed
                if origin != YYTEXT or (is_active and not shared):
                    made.cursor = origin
        return made

    def member(self, owner: str, record: str, name: str) -> Variable:
        """A member of the struct that the text ``owner`` gives."""
        type = self.types.records.get(record, {}).get(name)
        if type is None:
            raise Untranslatable(f"the member {name} is not translated")
        attribute = name.lstrip("_") + "_" if keyword.iskeyword(name) or name.startswith("_") else name
        return self.variable((MEMBER, f"{record}.{name}"), f"{owner}.{attribute}", type, shared=True)

    def new_global(self, key: Key, type: Type, name: str | None = None) -> Variable:
        made = self.variable(key, self.python_name(name or key[1]), type, shared=True)
        self.taken.add(made.name)
        return made

    def _kind(self, key: Key, type: Type) -> Kind:
        stored = self.before.stored.get(key, set())
        if type.kind not in (Kind.INT, Kind.CHAR):
            return type.kind
        if key in self.before.wanted and type.kind == Kind.INT and Kind.INT not in stored:
            return self.before.wanted[key]
        if type.kind == Kind.CHAR or (stored and stored.issubset(LETTERS)):
            return Kind.READ if Kind.READ in stored else Kind.CHAR
        return next((kind for kind in (Kind.CONDITION, Kind.TOKEN) if stored == {kind}), Kind.INT)


@dataclass
class Trail:
    """What translated code has used. A statement that fails takes its part back."""

    reads: list[Key] = field(default_factory=list)
    writes: list[Variable] = field(default_factory=list)
    definitions: list[Key] = field(default_factory=list)
    calls: list[str] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)

    def mark(self) -> list[int]:
        return [len(entries) for entries in vars(self).values()]

    def rewind(self, mark: list[int]) -> None:
        for entries, size in zip(vars(self).values(), mark, strict=True):
            del entries[size:]


@dataclass
class Frame:
    """One action, function or block, while it is being translated."""

    symbols: Symbols
    role: Role
    tokens: Tokens = ()
    remarks: list[Remark] = field(default_factory=list)
    match: Match = field(default_factory=Match)
    result: Variable | None = None
    scopes: list[dict[str, Variable]] = field(default_factory=lambda: [{}])
    members: dict[str, Variable] = field(default_factory=dict)
    """The members of ``yylval`` that have been set."""
    lent: set[Key] = field(default_factory=set)
    """The strings that ``yylval`` points into, so that in C a change to one would show there."""
    is_text_cut: bool = False
    trail: Trail = field(default_factory=Trail)
    position: int = 0
    """The offset of the statement in hand."""
    in_loop: bool = False

    @property
    def in_scan(self) -> bool:
        return self.role in ("action", "helper")

    def need_scan(self, word: str) -> None:
        if not self.in_scan:
            raise Untranslatable(f"{word} is used outside a scan")

    def index_at(self, offset: int) -> int:
        """That of the first token which starts at or after an offset."""
        return bisect_left(self.tokens, offset, key=attrgetter("start"))

    def words_near(self, before: int = 0, after: int = 0) -> list[str]:
        """Up to so many tokens before the statement in hand, and from its start on."""
        index = self.index_at(self.position)
        return texts(self.tokens[max(index - before, 0) : index + after])

    def find(self, name: str) -> Variable | None:
        return next((scope[name] for scope in reversed(self.scopes) if name in scope), self.symbols.globals.get(name))

    def new_local(self, name: str, type: Type) -> Variable:
        others = {variable.name for scope in self.scopes for variable in scope.values()}
        python_name = self.symbols.python_name(name, others)
        made = self.scopes[-1][name] = self.symbols.variable((self.position, name), python_name, type, shared=False)
        return made

    def note(self, message: str) -> None:
        self.symbols.notes.setdefault(message, self.position)

    def repeatable(self, text: str) -> str:
        """Text that is about to be written twice, which it can be only if it has no effect."""
        functions = {"input", "yylex", *(function.name for function in self.symbols.functions.values() if function)}
        if ":=" in text or functions.intersection(re.findall(r"(\w+)\(", text)):
            raise Untranslatable("a side effect in it would happen twice")
        return text
