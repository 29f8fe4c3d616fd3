"""Turns a DFA into one ``re`` pattern that matches exactly where the DFA stops in an accepting state."""

from __future__ import annotations

import re

from pylexgen.automata.alphabet import Alphabet
from pylexgen.automata.dfa import Dfa
from pylexgen.emit.automaton import FIRST_CLASS
from pylexgen.regex.charset import UNICODE, CharSet

LARGE_CLASS = r"\p{"
_MOST_RANGES = 24
_MOST_LARGE_CLASSES = 12
_MOST_CALLS = 2_000
_MOST_DEPTH = 40
_LONGEST_PATTERN = 3_000
_SHORT_EXITS = 40
_LONGEST_BACK_UP = 4


class TooIntricate(Exception):
    """The pattern would be slower than the DFA itself."""


def class_pattern(chars: CharSet, alphabet: Alphabet) -> str:
    """Some of the alphabet's classes in ``re`` syntax, ASCII only and free of quotes.

    A set of many ranges is left for the module to spell out, from the classes that it has anyway.
    """
    if len(chars.ranges) > _MOST_RANGES and alphabet.universe == UNICODE:
        return LARGE_CLASS + " ".join(str(FIRST_CLASS + index) for index in sorted(alphabet.classes_in(chars))) + "}"
    if len(chars) == 1:
        return _escaped(chars.lowest)
    others = alphabet.universe - chars
    if not others:
        return "."
    negated = len(others) < len(chars)
    ranges = (others if negated else chars).ranges
    members = (_escaped(low) + "-" * (high > low + 1) + _escaped(high) * (high > low) for low, high in ranges)
    return f"[{'^' * negated}{''.join(members)}]"


def _escaped(code: int) -> str:
    char = chr(code)
    if "!" <= char <= "~" and char != '"':
        return re.escape(char)
    return rf"\x{code:02x}" if code <= 0xFF else rf"\u{code:04x}" if code <= 0xFFFF else rf"\U{code:08x}"


def token_pattern(dfa: Dfa, entry: int, without: CharSet, alphabet: Alphabet, backs_up: bool) -> str:
    """The pattern for runs from ``entry`` whose first character is not in ``without``.

    It matches a run that ends in an accepting state because the next character, if any, leads nowhere.
    With ``backs_up`` it also matches one that goes on for a few characters and dies without accepting again.
    Otherwise it fails, and being deterministic, it fails in linear time.
    The pattern can be exponential in the states, so this raises ``TooIntricate`` early.
    ``alphabet`` is the module's, which may be finer than the DFA's own.
    """
    writer = _Writer(dfa, alphabet, backs_up)
    edges = [(target, chars - without) for target, chars in writer.edges(entry).items() if chars - without]
    alternatives = writer.alternatives(edges, None, frozenset())
    if not alternatives:
        raise TooIntricate
    return writer.checked("|".join(alternatives))


class _Writer:
    def __init__(self, dfa: Dfa, alphabet: Alphabet, backs_up: bool) -> None:
        self._dfa, self._alphabet, self._backs_up = dfa, alphabet, backs_up
        self._calls = 0
        self._edges: dict[int, dict[int, CharSet]] = {}

    def edges(self, state: int) -> dict[int, CharSet]:
        """Wide edges come first, as the likeliest."""
        if state not in self._edges:
            found = self._dfa.edges(state).items()
            self._edges[state] = dict(sorted(found, key=lambda edge: -len(edge[1] & CharSet([(0x20, 0x7E)]))))
        return self._edges[state]

    def checked(self, pattern: str) -> str:
        if len(pattern) > _LONGEST_PATTERN or pattern.count(LARGE_CLASS) > _MOST_LARGE_CLASSES:
            raise TooIntricate
        return pattern

    def alternatives(self, edges: list[tuple[int, CharSet]], goal: int | None, banned: frozenset[int]) -> list[str]:
        """For each edge, the ways through it to ``goal`` (``None``: to a stop) that avoid ``banned``."""
        rests = [
            (chars, "" if target == goal else None if target in banned else self._ways(target, goal, banned))
            for target, chars in edges
        ]
        return [self._class(chars) + rest for chars, rest in rests if rest is not None]

    def _ways(self, state: int, goal: int | None, banned: frozenset[int]) -> str | None:
        self._calls += 1
        if self._calls > _MOST_CALLS or len(banned) > _MOST_DEPTH:
            raise TooIntricate
        edges = self.edges(state)
        onward = [(target, chars) for target, chars in edges.items() if target != state]
        exits = self.alternatives(onward, goal, banned | {state})
        if goal is None and self._dfa.accepts[state]:
            sure = self._never_fails(state, frozenset())
            exits.append("" if sure else f"(?!{self._class(CharSet.union(edges.values()))})")
            if self._backs_up and (dead_ends := self._dead_ends(state, _LONGEST_BACK_UP)):
                exits.append(f"(?={'|'.join(dead_ends)})")
        if not exits:
            return None
        stay = self._class(edges[state]) + "*" if state in edges else ""
        leave = _either(exits)
        if self._returns(state, banned) and (loops := self.alternatives(onward, state, banned | {state})):
            again = f"(?:{_either(loops)}{stay})"
            # A repeated group is slow to enter, even for no turns, so the plain way out is tried first.
            unrolled = len(leave) <= _SHORT_EXITS
            leave = _either([*exits, f"{again}+{leave}"]) if unrolled else f"{again}*{leave}"
        return self.checked(stay + leave)

    def _dead_ends(self, state: int, depth: int) -> list[str]:
        """The short ways on that accept nothing, each up to a character that leads nowhere."""
        found = []
        for target, chars in self.edges(state).items() if depth else ():
            self._calls += 1
            edges = self.edges(target)
            if not self._dfa.accepts[target] and len(edges) <= _LONGEST_BACK_UP and target not in edges:
                fatal = self._alphabet.universe - CharSet.union(edges.values())
                if len(fatal) > len(self._alphabet.universe) // 2:  # else it is a string, which seldom fails soon
                    found.append(
                        self._class(chars) + _either([self._class(fatal), *self._dead_ends(target, depth - 1)])
                    )
        return found

    def _returns(self, state: int, banned: frozenset[int]) -> bool:
        """Whether a cycle through other states, none of them banned, leads back to this one."""
        queue = [target for target in self.edges(state) if target != state and target not in banned]
        seen = {*queue, *banned}
        for source in queue:
            self._calls += 1
            if self._calls > _MOST_CALLS:
                raise TooIntricate
            if state in self.edges(source):
                return True
            queue += self.edges(source).keys() - seen
            seen.update(self.edges(source))
        return False

    def _never_fails(self, state: int, path: frozenset[int]) -> bool:
        """Only accepting states follow, with no cycle but loops, so a greedy match needs no check."""
        self._calls += 1
        if not self._dfa.accepts[state] or state in path or len(path) > _MOST_DEPTH or self._calls > _MOST_CALLS:
            return False
        return all(self._never_fails(target, path | {state}) for target in self.edges(state) if target != state)

    def _class(self, chars: CharSet) -> str:
        return self.checked(class_pattern(chars, self._alphabet))


def _either(alternatives: list[str]) -> str:
    return alternatives[0] if len(alternatives) == 1 else f"(?:{'|'.join(alternatives)})"
