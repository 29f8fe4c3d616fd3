"""How a lexer scans one text."""

from __future__ import annotations

from pylexgen.classroom.rendering.blocks import Block, table
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.theory.machine import Machine
from pylexgen.classroom.theory.notation import clip, counted, listing
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.classroom.theory.scan import ENDINGS, Match, Scan
from pylexgen.spec.vocabulary import STEERING

_PATH_ENDS = 8


def scan_step(subject: Patterns, machine: Machine, scan: Scan, rows: int) -> Step:
    word, has_conditions = subject.notation.word, len(machine.starts) > 1

    def row(match: Match) -> list[str]:
        at = place(scan.text, match.start) + f" {match.condition}" * has_conditions
        failure = "copied to the output" if machine.echoes else "error"
        outcome = match.plan.outcome if match.plan else failure
        symbol = "" if match.symbol is None else f", symbol {match.symbol}"
        lexeme = word(scan.lexeme(match))
        return [at, lexeme, _path(subject, match), outcome + symbol, _story(subject, machine, scan, match)]

    opening = "From each place the minimal DFA runs until no transition fits, and the last accepting state (*) decides."
    if machine.first_match:
        opening += " Once a rule accepts, the later rules are dropped, so the first rule that matches wins."
    if machine.guarded:
        opening += " A state with a guard has a * only where the next character lets it accept."
    if any(plan.looks_ahead for plan in machine.plans) and not machine.first_match:
        opening += " A lookahead does not count in a match's length."
    blocks: list[Block] = [
        opening,
        table(["at", "text", "states", "gives", "why"], scan.matches, row, rows),
    ]
    is_stopped = scan.ending != "end" and scan.matches
    blocks.append((f"At {place(scan.text, stop_offset(scan))}: " if is_stopped else "") + ENDINGS[scan.ending])
    if errors := sum(match.rule is None and bool(match.states and match.plan) for match in scan.matches):
        blocks.append(f"It went on past {counted(errors, 'unmatched character')}, each with the token ERROR.")
    elif scan.ending == "unmatched":
        blocks.append("With --errors token, that character is an ERROR token and the scan goes on.")
    blocks += caveats(subject, scan)
    if scan.symbols:
        symbols = table(["index", "symbol"], scan.symbols.items(), lambda it: [str(it[1]), word(it[0])], rows)
        blocks += ["The symbol table:", symbols]
    return Step(f"Scanning {clip(word(scan.text), 60)}", blocks)


def caveats(subject: Patterns, scan: Scan) -> list[str]:
    """Where the trace may part from what the generated lexer does."""
    assert subject.build, "an expression has no rules"
    notes = []
    unknown = [match for match in scan.matches if match.plan and not match.plan.certain]
    if unknown:
        names = listing(dict.fromkeys(match.plan.name for match in unknown if match.plan), 5)
        notes.append(
            f"Only running the code could tell what the actions marked ? do (rule {names}). From "
            f"{place(scan.text, unknown[0].start)} on, the trace assumes that they leave the input and the start "
            "condition alone."
        )
    if STEERING & subject.build.spec.program.words:
        notes.append("Code outside the actions may change the start condition; the trace does not run it.")
    return notes


def stop_offset(scan: Scan) -> int:
    last = scan.matches[-1]
    return last.start + last.length * (scan.ending in ("left", "too-long"))


def place(text: str, offset: int) -> str:
    """line:column"""
    return f"{text.count(chr(10), 0, offset) + 1}:{offset - text.rfind(chr(10), 0, offset)}"


def _path(subject: Patterns, match: Match) -> str:
    def name(index: int) -> str:
        return subject.merged_name(match.states[index]) + "*" * (match.winners[index] is not None)

    if len(match.states) <= 2 * _PATH_ENDS:
        return " ".join(map(name, range(len(match.states))))
    return " ".join([*map(name, range(_PATH_ENDS)), "…", *map(name, range(-_PATH_ENDS, 0))])


def _story(subject: Patterns, machine: Machine, scan: Scan, match: Match) -> str:
    def quoted(start: int, end: int) -> str:
        return clip(subject.notation.word(scan.text[match.start + start : match.start + end]), 40)

    read = len(match.states) - 1
    if not match.states:
        return "rule <<EOF>>"
    if match.rule is None or match.plan is None:
        return f"no state accepts in {quoted(0, read + 1)}" if read else "no rule begins so"
    parts = [f"rule {match.plan.name}"]
    if read > match.accepted:
        parts.append(f"reads {quoted(0, read)} and backs up {counted(read - match.accepted, 'letter')}")
    if match.length < match.accepted:
        kind = "lookahead" if match.plan.looks_ahead else "context"
        parts.append(f"gives back the {kind} {quoted(match.length, match.accepted)}")
    own = match.length if match.plan.looks_ahead else match.accepted
    beaten = [(machine.plans[rule].name, length, machine.first_match or length == own) for rule, length in match.beaten]
    if later := [name for name, _, by_order in beaten if by_order]:
        parts.append(f"earlier than {listing(later, 3)}")
    if shorter := [f"{name} on {quoted(0, length)}" for name, length, by_order in beaten if not by_order]:
        parts.append(f"longer than {listing(shorter, 3)}")
    return "; ".join(parts)
