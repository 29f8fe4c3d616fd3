"""Compares two rule files by the tokens and errors that they give. None of their code is run."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice

from pylexgen.compare.guesser import Doubt, joint_letters, spell
from pylexgen.compare.mistakes import Mistake, Part, distinct, mistake_in, part_of
from pylexgen.compare.replay import scans
from pylexgen.compare.same_code import are_alike, run_same_code
from pylexgen.compare.samples import Samples
from pylexgen.compare.scanner import Scanner, View
from pylexgen.compare.search import Search, Suspect
from pylexgen.compare.verdict import Verdict
from pylexgen.diagnostics import fault
from pylexgen.pipeline import Build

_STEPS_PER_STATE = 20
_MOST_SUSPECTS = 5_000
_MOST_LINES = 8
_NUMBERED = re.compile(r"(?:#\s*define\s+|[{,]\s*(?=\w+\s*=))(\w+)[ \t=]+([0-9]+)\b")
"""``#define ID 3``, or ``ID = 3`` in an ``enum``."""
_LEFT_OUT = {
    "values": "the values of tokens",
    "variables": "counters and other variables",
    "output": "what is printed",
    "hidden output": "what is printed",
    "messages": "what is printed on standard error",
}


def compare_rule_files(left: Build, right: Build) -> Verdict:
    """Raises ``SpecError`` if one has faulty Python, or if one scans text and the other bytes."""
    return compare_scanners(*paired(Scanner(left), Scanner(right)))


def paired(left: Scanner, right: Scanner) -> tuple[Scanner, Scanner]:
    """The two as they are compared with each other."""
    if left.spec.dialect.bytes != right.spec.dialect.bytes:
        ours, theirs = ("bytes", "text") if right.spec.dialect.bytes else ("text", "bytes")
        problem = f"this file scans {ours}, and the other {theirs}"
        raise fault(right.spec.source.span(0), problem, "compare them with --bytes")
    are_filters = left.behaviour.is_filter and right.behaviour.is_filter

    def viewed(scanner: Scanner, other: Scanner) -> Scanner:
        echoes = scanner.echoes
        if scanner.echoes_as_flex:
            echoes = are_filters or not _counts_as_error(scanner, other)
        signals_end = scanner.spec.language == "c" and scanner.last_types in ({"EOF"}, {-1})
        return scanner.viewed(View(echoes, are_filters, ends_silently=signals_end and not other.last_types))

    return viewed(left, right), viewed(right, left)


def _counts_as_error(flex: Scanner, other: Scanner) -> bool:
    """flex prints what no rule matches, and goes on. That stands for an error beside Python which has one there."""
    if other.spec.language == "c":
        return False
    unmatched = _unmatched(flex, joint_letters(flex, other))
    return any(scans(other, char)[0][-1].is_error for char in unmatched) if unmatched else not other.echoes


def _unmatched(scanner: Scanner, letters: Iterable[int]) -> list[str]:
    """The inputs of one character that no rule matches."""
    return [char for char in map(spell, letters) if scans(scanner, char)[0][0].is_unmatched]


def compare_scanners(left: Scanner, right: Scanner) -> Verdict:
    """For two that ``paired`` gave."""
    most_steps = _STEPS_PER_STATE * left.spec.options.limits.max_states
    if are_alike(left, right):
        return Verdict()
    verdict = _by_outcomes(left, right, most_steps)
    is_open = verdict.doubts and not verdict.mistakes
    return Verdict() if is_open and run_same_code(left, right, most_steps) else verdict


def _by_outcomes(left: Scanner, right: Scanner, most_steps: int) -> Verdict:
    """The search proposes inputs, and a difference counts once the replay has seen it."""
    if lost := [
        f"{s.name}: nothing could be compared, as {s.behaviour.lost}" for s in (left, right) if s.behaviour.lost
    ]:
        return Verdict(doubts=lost, doubted=None)
    search = Search(left, right, most_steps)
    mistakes: list[Mistake] = []
    unsettled: list[Suspect] = []
    suspects = search.suspects()
    for suspect in islice(suspects, _MOST_SUSPECTS):
        if mistake := _seen(left, right, suspect.word):
            mistakes.append(mistake)
        else:
            unsettled.append(suspect)
    general = [doubt for scanner in (left, right) for doubt in _general_doubts(scanner)]
    if search.gave_up_at is not None:
        general.append(f"only inputs of up to {search.gave_up_at} characters were compared; --max-states raises that")
    elif next(suspects, None):
        general.append("they may differ in too many ways to try them all")
    # One mistake can hide a token from the search. And on a real text code is worked out in full, which can settle a
    # doubt, or show that the code for a value fails.
    has_code = left.has_code or right.has_code
    if mistakes or unsettled or has_code:
        samples = [Samples(side, joint_letters(left, right)) for side in (left, right)]
        words = dict.fromkeys(word for each in samples for word in (each.of_arrows() if has_code else each.of_states()))
        mistakes += filter(None, (_seen(left, right, word) for word in words))
    return Verdict(
        distinct(mistakes),
        [*_grouped(suspect.doubt for suspect in unsettled if suspect.doubt or not mistakes), *general],
        list(dict.fromkeys(note for scanner in (left, right) for note in _left_out(scanner))),
        None if general else {_part_in_doubt(left, right, suspect) for suspect in unsettled},
        [suspect.word for suspect in unsettled],
    )


def _seen(left: Scanner, right: Scanner, word: str) -> Mistake | None:
    return mistake_in(word, lambda text: (scans(left, text), scans(right, text)))


def _part_in_doubt(left: Scanner, right: Scanner, suspect: Suspect) -> Part:
    """What the left does where the rule that is in doubt first matches."""
    word, doubt = suspect
    matches = scans(left if doubt and doubt.file == left.name else right, word)[0]
    start = next((seen.start for seen in matches if doubt and seen.line == doubt.line), len(word))
    return part_of(next((seen for seen in reversed(scans(left, word)[0]) if seen.start <= start), None))


def _grouped(doubts: Iterable[Doubt | None]) -> Iterator[str]:
    """One sentence for each file and reason."""
    groups: dict[tuple[str, str], set[int]] = {}
    for doubt in dict.fromkeys(doubts):
        if doubt is None:
            yield "they gave the same in different ways on the inputs that were tried, which is no proof for all"
        else:
            groups.setdefault((doubt.file, doubt.reason), set()).update([doubt.line] if doubt.line else [])
    for (file, reason), lines in groups.items():
        shown = ", ".join(map(str, sorted(lines)[:_MOST_LINES])) + ", ..." * (len(lines) > _MOST_LINES)
        yield f"{file}, line{'s' * (len(lines) > 1)} {shown}: {reason}" if lines else f"{file}: {reason}"


def _general_doubts(scanner: Scanner) -> Iterator[str]:
    behaviour = scanner.behaviour
    yield from (f"{scanner.name}: outside the actions, {doubt}" for doubt in behaviour.doubts[:_MOST_LINES])
    if twins := _twins(scanner):
        yield f"{scanner.name}: {' and '.join(twins)} are defined as the same number, so C cannot tell them apart"
    if "lines" in behaviour.left_out:
        yield f"{scanner.name}: the line numbers that yysetline gives were not compared"
    if scanner.shows_output and behaviour.left_out & {"variables", "hidden output"}:
        yield f"{scanner.name}: it gives no tokens, so its variables are its result, and they were not compared"


def _twins(scanner: Scanner) -> list[str]:
    """Token types that a C file gives one number. Its translation knows them only by their names."""
    names = defaultdict(set)
    for name, number in _NUMBERED.findall(scanner.spec.source.text if scanner.translation else ""):
        if name in scanner.types:
            names[number].add(name)
    return next((sorted(found) for found in names.values() if len(found) > 1), [])


def _left_out(scanner: Scanner) -> Iterator[str]:
    has_unmatched = bool(_unmatched(scanner, joint_letters(scanner)))
    kinds = scanner.behaviour.left_out | ({"output"} if scanner.echoes and has_unmatched else set())
    kinds -= {"output"} if scanner.shows_output else set()
    things = dict.fromkeys(text for kind, text in _LEFT_OUT.items() if kind in kinds)
    if things:
        yield f"{scanner.name}: left out: {'; '.join(things)}"
    if scanner.echoes_as_flex and not scanner.echoes and has_unmatched:
        yield f"{scanner.name}: input that no rule matches counts as an error here; flex would print it and go on"
    text = scanner.spec.source.text if scanner.spec.language == "c" else ""
    if re.search(r"#\s*define\s+YY_INPUT\b", text):
        yield f"{scanner.name}: YY_INPUT is taken to hand over the input unchanged"
    if re.search(r"(?m)^\s*#\s*if", text):
        yield f"{scanner.name}: in #if and #ifdef, a name that the file does not define is taken to be undefined"
