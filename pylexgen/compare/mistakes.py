"""Tells one mistake from another, and puts each in words. The left scan is the expected one."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from pylexgen.compare.actions.outcomes import Kind, Special
from pylexgen.compare.replay import ANY_SYMBOL, Scan, Seen, first_difference, visible
from pylexgen.regex.show import show_word

Manner = Literal["type", "short", "long", "missing", "extra", "symbol", "output"]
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
        if not (expected and expected.is_token):
            return "extra"
        if not (got and got.is_token):
            return "missing"
        if expected.end != got.end:
            return "short" if got.end < expected.end else "long"
        return "symbol" if got.kind == expected.kind else "type"

    @property
    def part(self) -> Part:
        return part_of(self.after or self.expected)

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
        if self.manner in ("short", "long", "symbol") and expected and got:
            name = type_name(expected.kind)
            if self.manner == "symbol":
                return (
                    f"{name} should {'not ' * (expected.symbol is None)}have its index in the symbol table as its value"
                )
            if self.manner == "short":
                return (
                    f"{show_word(expected.text)} should be one {name}, but the token ends after {show_word(got.text)}"
                )
            too_much = f"{show_word(got.text)} should not be one {type_name(got.kind)}"
            return f"{too_much}: {name} ends after {show_word(expected.text)}"
        if expected and got and expected.is_error and got.is_error:
            return "the error is reported at another place"
        subject = max(
            (seen.text for seen in (expected, got) if seen and seen.start == self.offset), key=len, default=""
        )
        shown = show_word(subject) if subject else "the end of the input"
        return f"{shown} should {_fate(expected, 0)}, but {_fate(got, 1)}"

    @property
    def _sort(self) -> Hashable:
        """Mistakes of one sort are taken to have one cause."""
        expected, got = self.expected, self.got
        if self.after:
            return "after", self.after.line
        if self.manner == "long" and got:
            return self.manner, got.kind
        rule = expected.line if expected else None
        outcome = got.kind if got and self.manner == "type" else None
        is_error = bool(self.part is Special.ERROR and got and got.is_error)
        return self.manner, self.part, rule if self.part is Special.SKIP else None, outcome, is_error

    @cached_property
    def _out_of_step(self) -> int | None:
        """If their skipping parted before the difference, the line of the right's rule with which it did."""
        starts = {seen.start for seen in self.left}
        last = next((seen for seen in reversed(self.right) if seen.start <= self.offset and seen.start in starts), None)
        return last.line if last and last.start < self.offset else None

    def follows_from(self, other: Mistake) -> bool:
        """Whether it only shows a shorter mistake again: ``"a_"`` is cut short where ``"_"`` is no name."""
        if self._sort == other._sort or (other.after and self.before and self.before.line == other.after.line):
            return True
        if self._out_of_step and self._out_of_step == other._out_of_step:
            return True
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
        is_alike = len(ours) == len(theirs) == 1 and not first_difference(ours[0], theirs[0])
        if is_alike and ours[0] and (ours[0][0].kind, ours[0][0].text) == (expected.kind, expected.text):
            return replace(mistake, is_aftermath=True)
    return mistake


def distinct(mistakes: Iterable[Mistake]) -> list[Mistake]:
    """A shortest one for each cause, shortest first."""
    kept: list[Mistake] = []
    for mistake in sorted(mistakes, key=lambda mistake: len(mistake.witness)):
        if not any(map(mistake.follows_from, kept)):
            kept.append(mistake)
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
    printed = "prints something" if seen.printed is None else f"prints {show_word(seen.printed)}" * bool(seen.printed)
    if seen.is_error:
        return f"{printed}{', then ' * bool(printed)}(error) {show_word(seen.text)}"
    return f"{printed} for {show_word(seen.text)}" if printed else f"{type_name(seen.kind)} {show_word(seen.text)}"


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


def _fate(seen: Seen | None, form: int) -> str:
    """After "should" (0), or after "but" (1)."""
    if seen and seen.is_token:
        return (f"give {type_name(seen.kind)}", f"it gives {type_name(seen.kind)}")[form]
    if seen and seen.is_error:
        return ("be an error", "the scan stops there with an error")[form]
    if seen and seen.kind is Special.END:
        return ("end the scan", "the scan ends with no error")[form]
    return ("be skipped", "it is skipped")[form] if seen else ("give nothing", "it gives nothing")[form]
