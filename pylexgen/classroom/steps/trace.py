"""What happens to one input: a word read by an expression's automata, or a text scanned by a lexer."""

from __future__ import annotations

from pylexgen.automata.dfa import DEAD
from pylexgen.classroom.rendering.blocks import Block, table
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.theory.constructions import Constructions
from pylexgen.classroom.theory.notation import braces, clip, counted, listing
from pylexgen.classroom.theory.scan import ENDINGS, Machine, Match, Scan
from pylexgen.classroom.theory.subject import Subject, minimal_name, subset_name
from pylexgen.regex.charset import CharSet
from pylexgen.spec.model import STEERING

_PATH_ENDS = 8


def word_step(constructions: Constructions, method: str, word: str, rows: int) -> Step:
    subject = constructions.subject
    notation, dfa, state_of = subject.notation, subject.stages.subsets.dfa, subject.stages.minimization.state_of
    has_subsets = method in ("glushkov", "thompson")

    def row(found: tuple[int, tuple[list[str], int]]) -> list[str]:
        count, (states, state) = found
        letter = notation.letter(CharSet.of(word[count - 1])) if count else ""
        subset = [subset_name(state)] * has_subsets
        final = "yes" if dfa.accepts[state] else "no"
        return [str(count), letter, braces(states), *subset, minimal_name(state_of[state]), final]

    headers = ["step", "reads", method.title(), *["subset DFA"] * has_subsets, "minimal DFA", "final"]
    last = dfa.run(word, dfa.entries[0])
    if dfa.accepts[last]:
        verdict = "is accepted: it ends in a final state"
    elif state_of[last] == DEAD:
        verdict = "is rejected: it leads to the dead state"
    else:
        verdict = "is rejected: it ends in a state that is not final"
    steps = table(headers, enumerate(constructions.run(word, method)), row, rows)
    return Step(f"Reading {clip(notation.word(word), 60)}", [steps, f"The word {notation.word(word)} {verdict}."])


def scan_step(subject: Subject, machine: Machine, scan: Scan, rows: int) -> Step:
    assert subject.build, "an expression has no rules"
    word, has_conditions = subject.notation.word, len(machine.starts) > 1

    def row(match: Match) -> list[str]:
        at = place(scan.text, match.start) + f" {match.condition}" * has_conditions
        failure = "copied to the output" if machine.echoes else "error"
        outcome = match.plan.outcome if match.plan else failure
        symbol = "" if match.symbol is None else f", symbol {match.symbol}"
        lexeme = word(scan.lexeme(match))
        return [at, lexeme, _path(machine, match), outcome + symbol, _story(subject, machine, scan, match)]

    blocks: list[Block] = [
        "From each place the minimal DFA runs until no transition fits, and the last accepting state (*) decides.",
        table(["at", "text", "states", "gives", "why"], scan.matches, row, rows),
    ]
    is_stopped = scan.ending != "end" and scan.matches
    blocks.append(f"At {place(scan.text, stop_offset(scan))}: " * bool(is_stopped) + ENDINGS[scan.ending])
    blocks += caveats(subject, scan)
    if scan.symbols:
        symbols = table(["index", "symbol"], scan.symbols.items(), lambda it: [str(it[1]), word(it[0])], rows)
        blocks += ["The symbol table:", symbols]
    return Step(f"Scanning {clip(word(scan.text), 60)}", blocks)


def caveats(subject: Subject, scan: Scan) -> list[str]:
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


def _path(machine: Machine, match: Match) -> str:
    def names(states: list[int]) -> list[str]:
        return [minimal_name(machine.minimal[state]) + "*" * bool(machine.accepts[state]) for state in states]

    if len(match.states) <= 2 * _PATH_ENDS:
        return " ".join(names(match.states))
    return " ".join([*names(match.states[:_PATH_ENDS]), "…", *names(match.states[-_PATH_ENDS:])])


def _story(subject: Subject, machine: Machine, scan: Scan, match: Match) -> str:
    def quoted(start: int, end: int) -> str:
        return clip(subject.notation.word(scan.text[match.start + start : match.start + end]), 40)

    read = len(match.states) - 1
    if match.plan is None:
        return f"no state accepts in {quoted(0, read + 1)}" if read else "no rule begins so"
    if match.rule is None:
        return "rule <<EOF>>"
    parts = [f"rule {match.plan.name}"]
    if read > match.accepted:
        parts.append(f"reads {quoted(0, read)} and backs up {counted(read - match.accepted, 'letter')}")
    if match.length < match.accepted:
        parts.append(f"gives back the context {quoted(match.length, match.accepted)}")
    if ties := [machine.plans[rule].name for rule, length in match.beaten if length == match.accepted]:
        parts.append(f"earlier than {listing(ties, 3)}")
    if shorter := [f"{machine.plans[rule].name} on {quoted(0, n)}" for rule, n in match.beaten if n < match.accepted]:
        parts.append(f"longer than {listing(shorter, 3)}")
    return "; ".join(parts)
