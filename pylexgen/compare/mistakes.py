"""Tells one mistake from another, and puts each in words. The left scan is the expected one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from pylexgen.compare.actions.outcomes import Kind, Special
from pylexgen.compare.replay import ANY_SYMBOL, Scan, Seen, first_difference, visible
from pylexgen.regex.show import show_word

Manner = Literal["type", "short", "long", "start", "missing", "extra", "symbol", "output"]
Part = Hashable
"""A part of a scanner's job: a token type, ``SKIP``, ``ERROR`` or, in a filter, the rule on a ``Line``."""
_MOST_DESCRIBED = 6


@dataclass(frozen=True)
class Line:
    number: int

    def __str__(self) -> str:
        return f"the output of line {self.number}"


@dataclass(frozen=True)
class Mistake:
    """Two scans of one input that certainly differ."""

    witness: str
    left: Scan
    right: Scan
    is_aftermath: bool = False
    """Both scan the rest of the input alike when it stands alone, so the cause lies before the difference."""

    @cached_property
    def _first(self) -> tuple[Seen | None, Seen | None]:
        pair = first_difference(self.left, self.right)
        assert pair
        return pair

    @cached_property
    def offset(self) -> int:
        """Where the first thing that differs starts."""
        return min(seen.start for seen in self._first if seen)

    @cached_property
    def before(self) -> Seen | None:
        """The left's last match before the difference."""
        return next((seen for seen in reversed(self.left) if seen.start < self.offset), None)

    @property
    def after(self) -> Seen | None:
        return self.before if self.is_aftermath else None

    @cached_property
    def expected(self) -> Seen | None:
        """What the left scan does there, though it be to skip."""
        return _at(self.left, self._first[0], self.offset)

    @cached_property
    def got(self) -> Seen | None:
        return _at(self.right, self._first[1], self.offset)

    @cached_property
    def manner(self) -> Manner:
        expected, got = self.expected, self.got
        if any(seen.printed for seen in (*self.left, *self.right)):
            return "output"
        ours, theirs = self._first
        if ours and theirs and ours.is_token and (ours.kind, ours.end) == (theirs.kind, theirs.end):
            return "symbol" if ours.start == theirs.start else "start"
        if not (expected and expected.is_token):
            return "extra"
        if not (got and got.is_token):
            return "missing"
        if expected.end != got.end:
            return "short" if got.end < expected.end else "long"
        return "type"

    @property
    def part(self) -> Part:
        return part_of(self.after or (self._first[0] if self.manner == "start" else self.expected))

    @property
    def token(self) -> str | None:
        """The type that was expected or, if no token was, the one that came."""
        kinds = [seen.kind for seen in (self.expected, self.got) if seen and not isinstance(seen.kind, Special)]
        return str(kinds[0]) if kinds else None

    @property
    def line(self) -> int | None:
        """That of the right file's rule which matched there, if one did."""
        return self.got.line if self.got else None

    @property
    def message(self) -> str:
        return f"after {show_word(self.after.text)}, {self._complaint}" if self.after else self._complaint

    @property
    def _complaint(self) -> str:
        expected, got = self.expected, self.got
        if self.manner == "output":
            return "it prints something else" if not (got and got.is_error) else "the scan stops with an error"
        ours, theirs = self._first
        if ours and theirs:
            name, wanted, found = type_name(ours.kind), show_word(ours.text), show_word(theirs.text)
            if self.manner == "symbol":
                should = "should not" if ours.symbol is None else "should"
                return f"{name} {should} have its index in the symbol table as its value"
            if self.manner == "short":
                return f"{wanted} should be one {name}, but the token ends after {found}"
            if self.manner == "long":
                return f"{found} should not be one {type_name(theirs.kind)}: {name} ends after {wanted}"
            if self.manner == "start":
                return f"the text of {name} should be {wanted}, but it is {found}"
            if ours.is_error and theirs.is_error:
                return f"the error should be reported at offset {ours.start}, but it is at {theirs.start}"
        if expected and got and expected.start < self.offset and got.is_visible:
            inside = f"{show_word(got.text)} in it gives {type_name(got.kind)}"
            return f"{show_word(expected.text)} should be skipped, but " + (
                "the scan stops inside it with an error" if got.is_error else inside
            )
        subject = max(
            (seen.text for seen in (expected, got) if seen and seen.start == self.offset), key=len, default=""
        )
        shown = show_word(subject) if subject else "the end of the input"
        return f"{shown} should {_fate(expected)[0]}, but {_fate(got)[1]}"

    @property
    def _sort(self) -> Hashable:
        """Mistakes of one sort are taken to have one cause."""
        expected, got = self.expected, self.got
        if self.after:
            return "after", self.after.line
        if self.manner == "long" and got:
            return self.manner, got.kind
        rule = expected.line if expected else None
        is_mistyped = self.manner == "type" or (self.part is Special.ERROR and got and got.is_token)
        outcome = got.kind if got and is_mistyped else None
        return self.manner, self.part, rule if self.part is Special.SKIP else None, outcome

    @cached_property
    def _out_of_step(self) -> int | None:
        """If their skipping parted before the difference, the line of the right's rule with which it did."""
        starts = {seen.start for seen in self.left}
        last = next((seen for seen in reversed(self.right) if seen.start <= self.offset and seen.start in starts), None)
        return last.line if last and last.start < self.offset else None

    def follows_from(self, other: Mistake) -> bool:
        """Whether it only shows a shorter mistake again."""
        if self._sort == other._sort:
            return True
        has_same_rule = self.line and (self.manner, self.part, self.line) == (other.manner, other.part, other.line)
        if has_same_rule and self.part is not Special.SKIP:  # though it may give each text a wrong type of its own
            return True
        if other.after and self.before and self.before.line == other.after.line:  # the same match has upset it
            return True
        if self._out_of_step and self._out_of_step == other._out_of_step:
            return True
        return self.repeats(other)

    def repeats(self, other: Mistake) -> bool:
        """Whether the other's input goes wrong again inside this one: ``"a_"`` is cut short if ``"_"`` is no name."""
        ends = [seen.end for seen in (self.expected, self.got) if seen and seen.is_token]
        recurs = bool(other.witness) and any(self.witness.startswith(other.witness, at) for at in (self.offset, *ends))
        has_same_token = self.manner == "long" and self.got and other.got and self.got.kind == other.got.kind
        return recurs and (self.part == other.part or bool(has_same_token))


def mistake_in(word: str, scan: Callable[[str], tuple[Sequence[Scan], Sequence[Scan]]]) -> Mistake | None:
    """Only if each scan that one side may give differs from each that the other may.

    ``scan`` gives those of both sides for an input.
    """
    left, right = scan(word)
    if not all(first_difference(ours, theirs) for ours in left for theirs in right):
        return None
    mistake = Mistake(word, left[0], right[0])
    offset, expected = mistake.offset, mistake.expected
    if mistake.before and expected and mistake.manner != "output":
        ours, theirs = scan(word[offset:])
        is_known = len(ours) == len(theirs) == 1 and all(s.kind is not Special.LOST for s in (*ours[0], *theirs[0]))
        is_alike = is_known and not first_difference(ours[0], theirs[0])
        if is_alike and ours[0] and (ours[0][0].kind, ours[0][0].text) == (expected.kind, expected.text):
            return replace(mistake, is_aftermath=True)
    return mistake


def distinct(mistakes: Iterable[Mistake]) -> list[Mistake]:
    """A shortest one for each cause, shortest first."""
    kept: list[Mistake] = []
    characters: dict[str, Mistake] = {}  # one mistake, such as [A-z], may show on several, and each can be repeated
    for mistake in sorted(mistakes, key=lambda mistake: len(mistake.witness)):
        if not any(map(mistake.follows_from, kept)) and not any(map(mistake.repeats, characters.values())):
            kept.append(mistake)
        if len(mistake.witness) == 1:
            characters.setdefault(mistake.witness, mistake)
    return kept


def part_of(seen: Seen | None) -> Part:
    if seen and seen.printed != "" and seen.line:
        return Line(seen.line)
    if seen and seen.is_error:
        return Special.ERROR
    return seen.kind if seen and not isinstance(seen.kind, Special) else Special.SKIP


def type_name(kind: Kind) -> str:
    if isinstance(kind, Special):
        return "token" if kind is Special.ANY else f"({kind.name.lower()})"
    return str(kind) if not isinstance(kind, str) or kind.isidentifier() else repr(kind)


def describe(seen: Seen) -> str:
    """As in ``ID "a0"``."""
    if seen.kind is Special.LOST:
        return "(not followed further)"
    text = show_word(seen.text)
    if seen.printed == "":
        return f"(error) {text}" if seen.is_error else f"{type_name(seen.kind)} {text}"
    printed = "something" if seen.printed is None else show_word(seen.printed)
    return f"prints {printed}, then (error) {text}" if seen.is_error else f"prints {printed} for {text}"


def symbol_note(seen: Seen) -> str:
    return "" if seen.symbol in (None, ANY_SYMBOL) else f", symbol {seen.symbol}"


def describe_scan(scan: Scan) -> str:
    shown = visible(scan)
    items = [
        f"an error at offset {seen.start}"
        if seen.kind is Special.ERROR and not seen.printed
        else describe(seen) + symbol_note(seen)
        for seen in shown[:_MOST_DESCRIBED]
    ]
    return ", ".join([*items, *["..."] * (len(shown) > _MOST_DESCRIBED)]) or "no tokens"


def _at(scan: Scan, first: Seen | None, offset: int) -> Seen | None:
    if first and first.start == offset:
        return first
    hidden = [seen for seen in scan if not seen.is_visible and seen.start <= offset]
    return next((seen for seen in reversed(hidden) if offset < seen.end or seen.kind is Special.END), None)


def _fate(seen: Seen | None) -> tuple[str, str]:
    """As it is said after "should", and after "but"."""
    if seen and seen.is_token:
        return f"give {type_name(seen.kind)}", f"it gives {type_name(seen.kind)}"
    if seen and seen.is_error and seen.raises not in (None, "LexError", "SystemExit"):
        return "be an error", f"the action raises {seen.raises}"
    if seen and seen.is_error:
        return "be an error", "the scan stops there with an error"
    if seen and seen.kind is Special.END:
        return "end the scan", "the scan ends with no error"
    return ("be skipped", "it is skipped") if seen else ("give nothing", "it gives nothing")
