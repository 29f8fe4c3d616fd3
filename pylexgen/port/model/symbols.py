"""What the names of a file mean, and what one pass over its code learns for the next."""

import builtins
import keyword
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from pylexgen.port import runtime
from pylexgen.port.analysis.survey import Survey
from pylexgen.port.model.typenames import STANDARD_TYPES, STD_STRING, Types
from pylexgen.port.model.values import LETTERS, Function, Key, Kind, Type, Variable
from pylexgen.port.reading.tokens import Untranslatable
from pylexgen.spec.model import ADAPTERS
from pylexgen.spec.vocabulary import MODULE_NAMES, UNRESERVED_MODULE_NAMES, VOCABULARY

MEMBER = -2
"""Stands for the place in the key of a struct's member, which all structs of that type share."""
YYTEXT: Key = (-1, "yytext")
YYLVAL: Key = (-1, "yylval")
YYLINENO: Key = (-1, "yylineno")
FRESH: Key = (-1, "fresh")
SHARED: Key = (-1, "shared")
"""What a pointer can be set to, besides a place in a variable: new memory, or a string of unknown origin."""

_PUBLIC = {*VOCABULARY, *MODULE_NAMES, *UNRESERVED_MODULE_NAMES, *ADAPTERS.values(), "skip"}
RESERVED = frozenset({*keyword.kwlist, *dir(builtins), *dir(runtime), *_PUBLIC, "enter_yylex", "returned_type"})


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
    moved: set[Key] = field(default_factory=set)
    read: set[Key] = field(default_factory=set)
    """The variables that translated code reads, other than to update them."""
    undeclared: dict[str, Type] = field(default_factory=dict)
    members: defaultdict[str, set[Kind]] = field(default_factory=lambda: defaultdict(set))
    """What each member of ``yylval`` is set to."""
    grouped: set[tuple[int, str]] = field(default_factory=set)
    """The members of ``yylval`` that an action sets together, each after the offset of that action."""
    returns_characters: bool = False
    """A character that is not a constant is used as a token."""
    tokens: dict[str, int | None] = field(default_factory=dict)
    """The token types, with their numbers in C where the file gives them."""


class Symbols:
    """The names of the whole file, during one pass."""

    def __init__(self, survey: Survey, before: Usage) -> None:
        self.survey, self.conditions = survey, survey.spec.conditions
        self.before, self.usage = before, Usage()
        self.types = Types(dict(STANDARD_TYPES) | ({"string": STD_STRING} if survey.is_cpp else {}))
        self.globals: dict[str, Variable] = {}
        self.variables: dict[Key, Variable] = {}
        self.functions: dict[str, Function | None] = {}
        """``None`` for one that is not translated."""
        self.hoisted: dict[Key, list[str]] = {}
        """Definitions that have no place of their own at module level."""
        self.externals: dict[str, int] = {}
        """The variables whose first value another file gives, with where each is first named."""
        self.taken: set[str] = set()
        self.notes: dict[str, int] = {}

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
        return self.variable((MEMBER, f"{record}.{name}"), f"{owner}.{self.attribute(name)}", type, shared=True)

    @staticmethod
    def attribute(member: str) -> str:
        return member.lstrip("_") + "_" if keyword.iskeyword(member) or member.startswith("_") else member

    def new_global(self, key: Key, type: Type, name: str | None = None) -> Variable:
        made = self.variable(key, self.python_name(name or key[1]), type, shared=True)
        self.taken.add(made.name)
        return made

    def _kind(self, key: Key, type: Type) -> Kind:
        stored = self.before.stored.get(key, set())
        if type.kind not in (Kind.INT, Kind.CHAR):
            return type.kind
        if type.kind == Kind.CHAR or (stored and stored.issubset(LETTERS)):
            return Kind.READ if Kind.READ in stored else Kind.CHAR
        if key in self.before.wanted and Kind.INT not in stored:
            return self.before.wanted[key]
        return next((kind for kind in (Kind.CONDITION, Kind.TOKEN) if stored == {kind}), Kind.INT)
