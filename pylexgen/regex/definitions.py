"""A file's named patterns, and what the scanners of both notations share while they read one pattern."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from pylexgen.diagnostics import Diagnostic, Span, SpecError, did_you_mean, fault
from pylexgen.limits import Limits
from pylexgen.parsing import Lexeme
from pylexgen.regex.characters import Dialect
from pylexgen.regex.python_re.literal import RawString
from pylexgen.regex.tree import Expr, Group, distinct_nodes

NAME = r"[^\W\d][\w-]*"
# Each of these levels is a recursive call.
_MOST_NESTED_RAW_STRINGS = 40

Wrap = Callable[[Span, Expr], Expr]
"""The value of an ``OPEN`` lexeme: what makes a node of the group, given its whole span and its inside."""


@dataclass
class Definitions:
    """A file's named patterns, with the tree of each under the flags that it has been used with."""

    bodies: Mapping[str, Span] = field(default_factory=dict)
    trees: dict[tuple[str, frozenset[str]], Expr] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    may_hold_groups: bool = False


@dataclass
class PatternReading:
    """One pattern being read, with all the definitions that it uses."""

    span: Span
    dialect: Dialect
    definitions: Definitions
    limits: Limits
    parse_body: Callable[[Span, frozenset[str], PatternReading], Expr]
    """Parses a definition, in whichever notation it has."""
    open_names: list[str] = field(default_factory=list)
    groups: dict[str, Span] = field(default_factory=dict)
    databases: set[str] = field(default_factory=set)
    raw_strings: list[RawString] = field(default_factory=list)
    lexemes: list[Lexeme] = field(default_factory=list)
    """Those of the lex definitions that raw strings insert."""

    def body(self, name: str, use: Span, also_open: Sequence[str] = ()) -> Span:
        """The text of a definition that is about to be expanded."""
        bodies = self.definitions.bodies
        if name not in bodies:
            advice = did_you_mean(name, bodies, "{{{}}}") or f"define it on a line of its own, such as: {name}  [a-z]"
            raise fault(use, f"{{{name}}} is not defined", advice, "undefined-name")
        self.definitions.used.add(name)
        open_names = [*self.open_names, *also_open]
        if name in open_names:
            cycle = " -> ".join([*open_names[open_names.index(name) :], name])
            advice = "a pattern cannot be recursive; repeat with * or +, and nest with start conditions"
            raise fault(use, f"{{{name}}} uses itself ({cycle})", advice)
        self.check_depth(len(open_names) + 1)
        return bodies[name]

    def known_tree(self, name: str, use: Span, flags: frozenset[str]) -> Expr | None:
        """A definition's tree, if it has been parsed under these flags."""
        tree = self.definitions.trees.get((name, flags))
        if tree and self.definitions.may_hold_groups:
            for group in dict.fromkeys(node.name for node in distinct_nodes(tree) if isinstance(node, Group)):
                self.add_group(group, use)
        return tree

    def insert(self, name: str, use: Span, flags: frozenset[str]) -> Expr:
        """A definition's tree, parsed on its own: it, or the pattern that uses it, is a raw string."""
        body = self.body(name, use)
        if tree := self.known_tree(name, use, flags):
            return tree
        if len(self.open_names) >= _MOST_NESTED_RAW_STRINGS:
            message = f"this pattern nests raw strings more than {_MOST_NESTED_RAW_STRINGS} definitions deep"
            raise fault(self.span, message, "write some of the definitions out", "too-large")
        self.open_names.append(name)
        tree = self.definitions.trees[name, flags] = self.parse_body(body, flags, self)
        self.open_names.pop()
        return tree

    def add_group(self, name: str, span: Span) -> None:
        if not name.isidentifier():
            raise fault(span, f"{name!r} cannot name a group", "write a name as for a Python variable")
        if name in self.groups:
            message = f"this pattern has two groups named {name}"
            advice = "give each its own name; a definition with a group can be used only once in a pattern"
            related = ((self.groups[name], "the first is here"),)
            raise SpecError([Diagnostic(span, message, advice, code="duplicate-name", related=related)])
        self.groups[name] = span
        self.definitions.may_hold_groups = True

    def check_depth(self, depth: int) -> None:
        if depth > self.limits.max_depth:
            message = f"this pattern nests more than {self.limits.max_depth:,} groups and definitions deep"
            raise fault(self.span, message, "remove needless parentheses, or raise --max-depth", "too-large")
