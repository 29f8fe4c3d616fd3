"""The state of one piece of code while it is being translated."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from dataclasses import dataclass, field
from operator import attrgetter

from pylexgen.port.analysis.survey import Action, Role, Survey
from pylexgen.port.model.symbols import Symbols
from pylexgen.port.model.values import Function, Key, Kind, Type, Value, Variable
from pylexgen.port.reading.comments import Remark
from pylexgen.port.reading.parsing import Node
from pylexgen.port.reading.syntax import Statement
from pylexgen.port.reading.tokens import Tokens, Untranslatable

_HAS_EFFECT = re.compile(r":=|\b(?:input|yylex|yy_scan_string|c_take|c_fgets|c_fopen)\(")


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
class Trail:
    """What translated code has used. A statement that fails takes its part back."""

    reads: list[Key] = field(default_factory=list)
    writes: list[Variable] = field(default_factory=list)
    calls: list[str] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    done: list[Statement] = field(default_factory=list)
    """The statements that are accounted for: translated, or inside a gap."""

    def mark(self) -> list[int]:
        return [len(entries) for entries in vars(self).values()]

    def rewind(self, mark: list[int]) -> None:
        for entries, size in zip(vars(self).values(), mark, strict=True):
            del entries[size:]


@dataclass
class Frame(ABC):
    """One action, function or block, while it is being translated.

    Expressions nest, so the code for each kind of them translates its parts through the abstract methods here.
    """

    symbols: Symbols
    role: Role
    tokens: Tokens = ()
    remarks: list[Remark] = field(default_factory=list)
    action: Action = field(default_factory=Action)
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
    postponed: list[str] | None = None
    """Where the effect of ``n++`` may go, if it can wait until after the statement."""

    @abstractmethod
    def value(self, node: Node) -> Value:
        """An expression as whatever kind of value it is."""

    @abstractmethod
    def typed(self, node: Node, kind: Kind) -> Value:
        """An expression, converted as C would convert it."""

    @abstractmethod
    def test(self, node: Node) -> Value:
        """An expression as a condition."""

    @abstractmethod
    def for_variable(self, node: Node, variable: Variable) -> Value:
        """An expression as this variable holds it, with a record of what kind it was."""

    @property
    def survey(self) -> Survey:
        return self.symbols.survey

    @property
    def in_scan(self) -> bool:
        return self.role in ("action", "helper")

    def need_scan(self, word: str) -> None:
        if not self.in_scan:
            raise Untranslatable(f"{word} is used outside a scan")

    def index_at(self, offset: int) -> int:
        """That of the first token which starts at or after an offset."""
        return bisect_left(self.tokens, offset, key=attrgetter("start"))

    def find(self, name: str) -> Variable | None:
        return next((scope[name] for scope in reversed(self.scopes) if name in scope), self.symbols.globals.get(name))

    def function(self, call: Node) -> Function | None:
        """The translated function of the file that a call names."""
        return self.symbols.functions.get(getattr(call.name, "name", ""))

    def new_local(self, name: str, type: Type) -> Variable:
        others = {variable.name for scope in self.scopes for variable in scope.values()}
        python_name = self.symbols.python_name(name, others)
        made = self.scopes[-1][name] = self.symbols.variable((self.position, name), python_name, type, shared=False)
        return made

    def note(self, message: str) -> None:
        self.symbols.notes.setdefault(message, self.position)

    def has_effect(self, text: str) -> bool:
        functions = {function.name for function in self.symbols.functions.values() if function}
        return bool(_HAS_EFFECT.search(text) or functions.intersection(re.findall(r"(\w+)\(", text)))

    def repeatable(self, text: str) -> str:
        """Text that is about to be written twice, or left out, which it can be only if it has no effect."""
        if self.has_effect(text):
            raise Untranslatable("a side effect in it would be lost, or happen twice")
        return text
