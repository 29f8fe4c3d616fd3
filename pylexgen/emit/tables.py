"""The automaton and the facts about each rule, as the attributes of the generated module's classes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import ne
from pathlib import PurePath

from pylexgen.automata.dfa import DEAD
from pylexgen.emit.automaton import FIRST_CLASS, Automaton
from pylexgen.emit.batches import Batches
from pylexgen.emit.listing import list_states, rule_lines
from pylexgen.emit.literals import WIDTH, literal, paragraph
from pylexgen.emit.needs import Needs
from pylexgen.runtime.tables import END

# A leap costs about as much as six steps, and each distinct set of exits one more pass over the text.
_WIDE_LOOP = 80
_MOST_EXIT_SETS = 8
# As much of a pattern as fits a line, never cut just after a backslash.
_RAW_LINE = re.compile(r".{1,76}(?<!\\)")


@dataclass(frozen=True)
class Attribute:
    """A line of a class's body, with the comment above it."""

    name: str
    value: str
    comment: Sequence[str] = ()


def _given(*attributes: tuple[str, object, str]) -> list[Attribute]:
    """Those that have a value, since the base class has an empty one for each."""
    return [
        Attribute(name, literal(value, 4), paragraph([comment], WIDTH - 6).splitlines())
        for name, value, comment in attributes
        if value
    ]


def rule_tables(needs: Needs) -> list[Attribute]:
    spec, automaton = needs.spec, needs.automaton
    code = {number: (rule.action.span.line, rule.action.span.column) for number, rule in needs.code_rules.items()}
    end_rules = {name: n for n, rule in needs.rules.items() if n > len(spec.rules) for name in rule.conditions}
    skipped_as = {number: rule.action.skipped_as for number, rule in needs.rules.items() if rule.action.skipped_as}
    late = {state: found[0][0] for state, found in enumerate(automaton.verdicts) if found and found[0][0]}
    rivals = {
        state: tuple((rule + 1, lateness) for lateness, rule in found)
        for state, found in enumerate(automaton.verdicts)
        if needs.ranked and len(found) > 1
    }
    runs = (f"{FIRST_CLASS + index} {high - low + 1}" for low, high, index in automaton.alphabet.runs)
    states = (
        "A state is a row of numbers: the rule that it accepts, and the next state for each character class from 1 on."
        " Class 1 is the end of the input, and state 0 is dead. Below, each state is the number of an earlier one,"
        " then pairs of an index and a value for where it differs from that."
    )
    return [
        Attribute("types", "\n        ".join(["(", *rule_lines(needs)]) + "\n    )", _types_comment(needs)),
        *_given(
            ("skipped_as", skipped_as, "The %skip type of each rule that is dropped for having one."),
            ("skipped", tuple(sorted(spec.skipped)), ""),
            ("symbols", tuple(sorted(spec.symbols)), ""),
            ("has_code", needs.has_code, ""),
            ("code", {0: (1, 1)} | code if spec.echoes else code, "The line and column of each rule's code."),
            ("end_rules", end_rules, ""),
            ("careful", needs.careful, "The rules that no fast loop may take."),
            (
                "contexts",
                needs.contexts,
                "For a rule that reads past its token: the length of the token, or else of the rest, or else the"
                " states from which to read the token forwards and the rest backwards. After -2, those only guess.",
            ),
            ("late", late, "The states that accept a match which ended this many characters ago."),
            ("rivals", rivals, "For a state that accepts several matches: each one's rule, and how late it is."),
            ("looking_ahead", needs.looking_ahead, "The rules that may win only by the length of their lookahead."),
            ("entries", _entries(needs), "Each condition's first state, and any others after a character of a class."),
        ),
        Attribute(
            "states",
            _block(paragraph(_state_entries(automaton, len(spec.rules)), WIDTH - 4)),
            [*list_states(needs), *paragraph([states], WIDTH - 6).splitlines()],
        ),
        Attribute(
            "classes",
            _block(paragraph(runs, WIDTH - 4)),
            ["The class of every character, from code 0 on: pairs of a class and a count."],
        ),
    ]


def scan_tables(needs: Needs) -> list[Attribute]:
    """What the parts of the scan need to know."""
    spec, parts = needs.spec, needs.parts
    ordered = tuple(number for number, rule in enumerate(spec.rules, 1) if needs.ranked and rule.pattern.ordered)
    names = dict.fromkeys(name for rule in spec.rules for name in rule.pattern.groups if "Grouping" in parts)
    reading = needs.using("yytext", "yyless", "yyextend", "ECHO")
    return _given(
        ("rule_file", needs.has_code and PurePath(spec.source.name).name, ""),
        ("per_scan_place", spec.program.per_scan and (spec.program.per_scan_line, 1), ""),
        ("holds_input", bool({"input", "yyextend"} & spec.program.words), ""),
        ("rejecting", needs.using("REJECT"), ""),
        ("carries", "Keeping" in parts and not {"Rejecting", "PushingBack", "Grouping"} & {*parts}, ""),
        ("only_keeping", needs.only_keeping, ""),
        ("reading_text", "Keeping" in parts and (0, *reading), ""),
        ("ordered", ordered, ""),
        ("group_names", tuple(names), ""),
        ("peering", needs.peering, ""),
        ("programs", needs.programs, "For each rule with groups, what `_find_groups` runs."),
    )


def batch_tables(batches: Batches, as_bytes: bool) -> list[Attribute]:
    def text(value: str) -> str | bytes:
        return value.encode("latin-1") if as_bytes else value

    def raw(pattern: str) -> str:
        lines = [f'r"{line}"' for line in _RAW_LINE.findall(pattern) or [""]]
        return lines[0] if len(pattern) < WIDTH - 24 else "\n        ".join(["(", *lines]) + "\n    )"

    comment = "The DFA as a pattern. It matches a lexeme, or else all the rest of the text."
    return [
        Attribute("lexeme", raw(batches.token), [comment]),
        Attribute("blank_lexeme", raw(batches.blank_token)),
        Attribute("blanks", raw(batches.blanks)),
        *_given(
            ("padding", text(batches.padding), ""),
            ("multiline", batches.multiline, ""),
            ("words", {text(word): rule for word, rule in batches.words.items()}, "The rules of these lexemes."),
            (
                "usual",
                {FIRST_CLASS + index: rule for index, rule in batches.usual.items()},
                "For the class of a first character, the rule of all other lexemes.",
            ),
            ("settled", batches.settled, "Failing that, the states from which only one rule can be reached."),
        ),
    ]


def row_tables(automaton: Automaton) -> list[Attribute]:
    exit_sets: dict[tuple[int, ...], int] = {}
    loops = {}
    visible = Counter(automaton.alphabet.class_of(code) for code in range(0x20, 0x7F))
    for state, (_, *row) in enumerate(() if automaton.is_wide else automaton.moves):
        if state != DEAD and state in row and sum(n for i, n in visible.items() if row[i] == state) >= _WIDE_LOOP:
            exits = tuple(index for index, target in enumerate(row, FIRST_CLASS) if target != state)
            if len(exits) <= 16 and (exits in exit_sets or len(exit_sets) < _MOST_EXIT_SETS):
                loops[state] = exit_sets.setdefault(exits, len(exit_sets))
    return _given(
        ("exits", tuple(exit_sets), "The sets of classes that leave a state which most characters loop on."),
        ("loops", loops, "Which of them each such state has."),
    )


def _types_comment(needs: Needs) -> list[str]:
    own = ['"" stands for a token whose type is its text.'] * any(map(needs.is_own_type, needs.rules.values()))
    return ["The rules by number, each with the token that it gives without running any code.", *own]


def _block(text: str) -> str:
    return "\n    ".join(['"""', *text.split("\n"), '"""'])


def _entries(needs: Needs) -> dict[object, tuple[int, dict[int, int]]]:
    build, automaton = needs.build, needs.automaton
    entries = {}
    for condition, rejected in dict.fromkeys((key.condition, key.rejected) for key in build.openings):
        before = {END: None, **dict(enumerate(automaton.class_of, FIRST_CLASS))}
        states = {ours: automaton.state_of[build.entry(condition, theirs, rejected)] for ours, theirs in before.items()}
        ((usual, _),) = Counter(states.values()).most_common(1)
        key = condition if rejected is None else (condition, rejected + 1)
        entries[key] = usual, {index: state for index, state in states.items() if state != usual}
    return dict(entries.items())


def _state_entries(automaton: Automaton, rule_count: int) -> Iterator[str]:
    """Each row as its differences from the most similar of a few earlier rows.

    In a keyword's states nearly every character leads to the identifier state, whose own row is the
    natural model; otherwise the dead state's and the previous one's are tried. A state that splits
    trailing context accepts no rule of its own, so any rule's number marks it.
    """
    rules = [min(found[0][1] + 1, rule_count) if found else 0 for found in automaton.verdicts]
    rows = [(rule, *row) for rule, row in zip(rules, automaton.moves, strict=True)]
    for state, row in enumerate(rows[1:], 1):
        usual = [target for target, _ in Counter(row[1:]).most_common(2) if target < state]
        like = min([DEAD, *usual, state - 1], key=lambda model: sum(map(ne, row, rows[model])))
        pairs = enumerate(zip(row, rows[like], strict=True))
        yield " ".join(map(str, [like, *(n for i, (ours, theirs) in pairs if ours != theirs for n in (i, ours))])) + ";"
