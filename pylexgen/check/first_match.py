"""Under ``%option first-match``: each pair of rules for which the longest match would choose the other one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from pylexgen.automata.dfa import DEAD, readable_order
from pylexgen.diagnostics import Diagnostic, SpecError
from pylexgen.emit.groups import HEAD, group_program
from pylexgen.pipeline import Build, build
from pylexgen.regex.charset import EDGE
from pylexgen.regex.show import show_word
from pylexgen.runtime.groups import find_groups
from pylexgen.spec.model import Spec

_CODE = "first-match-differs"
# A rule with a lookahead is accepted late, so where it ends shows only on a real text. Each length up to this is tried.
_LENGTHS_TRIED = 8


class _Match(NamedTuple):
    rule: int
    end: int


class _Progress(NamedTuple):
    """What a text has led to, as far as it matters for the choice of a rule."""

    state: int
    earliest: int | None = None
    """The earliest rule that was accepted on the way."""
    rival: int | None = None
    """Another rule that may have matched more."""
    length: int = 0


class _TooManyCases(Exception):
    pass


def for_longest_match(built: Build) -> Build:
    """The same rules without the option. Raises ``SpecError`` if that automaton is too large."""
    spec = built.spec
    return build(replace(spec, dialect=replace(spec.dialect, first_match=False))) if spec.dialect.first_match else built


def findings(built: Build) -> Iterator[Diagnostic]:
    spec = built.spec
    if not spec.dialect.first_match or not spec.rules:
        return
    try:
        yield from _Comparison(for_longest_match(built)).notes()
    except (SpecError, _TooManyCases):
        message = "the longest match may differ in places that are not listed: the rules are too large to compare"
        yield Diagnostic(spec.rules[0].span, message, "raise --max-states", "note", _CODE)


class _Comparison:
    """Works on the DFA for the longest match, which lists every rule that matches and so shows both choices."""

    def __init__(self, longest: Build) -> None:
        self._build, self._spec, self._dfa = longest, longest.spec, longest.subsets.dfa
        self._program = cache(lambda rule: group_program(self._spec, self._spec.rules[rule]))

    def notes(self) -> Iterator[Diagnostic]:
        entries: dict[int, tuple[str, str]] = {}
        for condition, before, _ in sorted(self._build.openings, key=lambda opening: EDGE not in opening.before):
            previous = "" if EDGE in before else chr(before.sample)
            entries.setdefault(self._dfa.entries[self._build.opening(condition, previous)], (condition, previous))
        noted: set[tuple[int | None, int | None]] = set()
        for entry, (condition, previous) in entries.items():
            for suspects, text in self._suspect_texts(entry):
                if self._build.lookaheads or suspects not in noted:
                    matches = self._matches(entry, previous, text)
                    first = min(matches, default=None)
                    longest = min(matches, key=lambda match: (-match.end, match.rule), default=None)
                    if first and longest and first != longest and (first.rule, longest.rule) not in noted:
                        noted.add((first.rule, longest.rule))
                        yield _note(self._spec, first, longest, text, condition, previous)

    def _suspect_texts(self, entry: int) -> Iterator[tuple[tuple[int | None, int | None], str]]:
        """Breadth first: a shortest whole input for each way in which two rules can compete."""
        dfa = self._dfa
        letters = {
            i: dfa.alphabet.spell([i]) for i in (*readable_order(dfa.alphabet), dfa.final_newline) if i is not None
        }
        texts = {_Progress(entry): ""}
        queue = list(texts)
        for progress in queue:
            at_end = self._accepting(progress, None)
            if at_end.rival is not None:
                yield (at_end.earliest, at_end.rival), texts[progress]
            if len(queue) > self._spec.options.limits.max_states:
                raise _TooManyCases
            length = min(progress.length + 1, _LENGTHS_TRIED) if self._build.lookaheads else 0
            for index, letter in letters.items() if progress.state != DEAD else ():
                _, earliest, rival, _ = self._accepting(progress, index)
                following = _Progress(dfa.moves[progress.state][index], earliest, rival, length)
                if following not in texts:
                    texts[following] = texts[progress] + letter
                    queue.append(following)

    def _accepting(self, progress: _Progress, following: int | None) -> _Progress:
        accepted = self._dfa.accepted(progress.state, following)
        if not accepted:
            return progress
        earliest = accepted[0] if progress.earliest is None else min(accepted[0], progress.earliest)
        others = (rule for rule in (*accepted, progress.earliest, progress.rival) if rule not in (earliest, None))
        is_ahead = accepted[0] == earliest and earliest not in self._build.lookaheads
        return progress._replace(earliest=earliest, rival=None if is_ahead else next(others, None))

    def _matches(self, entry: int, previous: str, text: str) -> list[_Match]:
        """Each rule's match at the start of a text."""
        ends = {rule: end for end, accepted in self._dfa.acceptances(entry, text) for rule in accepted}
        for rule in ends.keys() & self._build.lookaheads.keys():
            end = ends[rule]
            ends[rule] = find_groups(self._program(rule), text[:end], previous, text[end : end + 2])[HEAD][1]
        return [_Match(*pair) for pair in ends.items()]


def _note(spec: Spec, first: _Match, longest: _Match, text: str, condition: str, previous: str) -> Diagnostic:
    winner, loser = spec.rules[first.rule], spec.rules[longest.rule]
    where = f" after {show_word(previous)}" * bool(previous) + f" in {condition}" * (len(spec.conditions) > 1)
    return Diagnostic(
        winner.span,
        f"on {show_word(text)}{where}, {winner.label} comes first and matches {show_word(text[: first.end])}",
        "if the longer match is meant, remove %option first-match, or say with (?!...) what may not follow the first",
        "note",
        _CODE,
        text,
        ((loser.span, f"the longest match would be {show_word(text[: longest.end])}, by {loser.label}"),),
    )
