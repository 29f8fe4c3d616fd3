"""The minimal DFA and the facts about each rule, as the literals of the generated module."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from operator import ne
from pathlib import PurePath

from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.emit.batches import Batches
from pylexgen.emit.features import FIRST_COLUMN, has_empty_head, is_wide, runs_code
from pylexgen.emit.literals import WIDTH, comment, literal, paragraph
from pylexgen.pipeline import Build
from pylexgen.spec.model import PatternRule, Rule, Spec

MOST_STALLS = 10_000
_WINDOW = 65_536
# Pushing text back copies the window.
_SMALL_WINDOW = 2_048
# A leap costs about as much as six steps, and each distinct set of exits one more pass over the window.
_WIDE_LOOP = 80
_MOST_EXIT_SETS = 8
# As much of a pattern as fits a line, never cut just after a backslash.
_RAW_LINE = re.compile(r".{1,78}(?<!\\)")
_MOVING_WORDS = ("yyless", "unput", "input", "REJECT")
_TEXT_WORDS = ("yytext", "yyless", "ECHO")


def numbered_rules(spec: Spec) -> list[tuple[int, Rule]]:
    """Pattern rules count from 1, as in flex; ``<<EOF>>`` rules come after them."""
    return list(enumerate([*spec.rules, *spec.end_rules], 1))


def describe(spec: Spec, rule: Rule) -> str:
    """A rule's pattern with its start conditions, as a rule file could have it."""
    inclusive = tuple(name for name, condition in spec.conditions.items() if not condition.exclusive)
    prefix = "" if rule.conditions == inclusive else f"<{','.join(rule.conditions)}>"
    if len(rule.conditions) == len(spec.conditions) > len(inclusive):
        prefix = "<*>"
    return prefix + rule.span.one_line


def batch_tables(batches: Batches, as_bytes: bool) -> dict[str, object]:
    def text(value: str) -> str | bytes:
        return value.encode("latin-1") if as_bytes else value

    def raw(pattern: str) -> str:
        lines = [f'r{"b" * as_bytes}"{line}"' for line in _RAW_LINE.findall(pattern) or [""]]
        return lines[0] if len(pattern) < WIDTH - 16 else "\n    ".join(["(", *lines]) + "\n)"

    return {
        "blanks": raw(batches.blanks),
        "first": "_COLUMNS[ord(lexeme[0])]" if batches.first_by_column else "lexeme[0]",
        "lexeme": raw(batches.token),
        "padding": literal(text(batches.padding)) if batches.padding else None,
        "usual": literal({FIRST_COLUMN + index: rule for index, rule in batches.usual.items()}),
        "words": literal({text(word): rule for word, rule in batches.words.items()}),
    }


def leap_tables(dfa: Dfa) -> dict[str, object]:
    """For the row loop: the distinct sets of exits from wide loops, and which one each looping state has."""
    exit_sets: dict[tuple[int, ...], int] = {}
    states = {}
    visible = Counter(dfa.alphabet.class_of(code) for code in range(0x20, 0x7F))
    for state, row in enumerate(dfa.moves):
        if (
            state != DEAD
            and state in row
            and sum(n for index, n in visible.items() if row[index] == state) >= _WIDE_LOOP
        ):
            exits = tuple(FIRST_COLUMN + index for index, target in enumerate(row) if target != state)
            if len(exits) <= 16 and (exits in exit_sets or len(exit_sets) < _MOST_EXIT_SETS):
                states[state] = exit_sets.setdefault(exits, len(exit_sets))
    return {"exits": literal(tuple(exit_sets)), "loops": literal(states)} if states and not is_wide(dfa) else {}


def tables(build: Build, uses: dict[str, bool]) -> dict[str, object]:
    spec, dfa = build.spec, build.dfa
    rules = numbered_rules(spec)
    code_rules = {number: (r.action.span.line, r.action.span.column) for number, r in rules if runs_code(spec, r)}
    reads_text = {number for number, rule in rules if any(spec.may_use(rule, word) for word in _TEXT_WORDS)}
    if uses["unmatched_action"]:
        code_rules = {0: (1, 1), **code_rules}
    rejecting = {number for number, rule in rules if spec.may_use(rule, "REJECT")}
    moving = {n for n, r in rules if has_empty_head(r) or any(spec.may_use(r, word) for word in _MOVING_WORDS)}
    contexts = {index + 1: _context(build, index) for index, rule in enumerate(spec.rules) if rule.pattern.context}
    return {
        "careful_rules": literal({*rejecting, *(index + 1 for index in build.splitters)}),
        "class_count": len(dfa.alphabet.classes),
        "code_rules": literal(code_rules),
        "contexts": literal(contexts),
        "definitions": [line for d in spec.definitions if _is_helper(spec, d.name.text) and d.used
                        for line in comment(f"{d.name.text}  {d.body.text}", WIDTH - 4)],
        "end_rules": literal({name: n for n, rule in rules[len(spec.rules) :] for name in rule.conditions}),
        "entries": literal({name: _entry(build, name, uses["anchors"]) for name in spec.conditions}),
        "file": literal(PurePath(spec.source.name).name),
        "most_stalls": MOST_STALLS,
        "moving_rules": literal(moving),
        "per_scan_place": literal((spec.program.per_scan_line, 1)),
        "reads_text": literal((0, *sorted(reads_text))),
        "rules": list(_rule_lines(spec, uses["unmatched_action"])),
        "runners_up": literal({s: tuple(i + 1 for i in found[1:]) for s, found in enumerate(dfa.accepts) if found[1:]}),
        "runs": paragraph(f"{FIRST_COLUMN + index} {high - low + 1}" for low, high, index in dfa.alphabet.runs),
        "size": dfa.size,
        "skipped": literal(tuple(sorted(spec.skipped))),
        "states": paragraph(_state_entries(dfa, len(spec.rules))),
        "symbols": literal(tuple(sorted(spec.symbols))),
        "tokens": literal(spec.tokens),
        "width": FIRST_COLUMN + len(dfa.alphabet.classes),
        "window": _SMALL_WINDOW if uses["pushback"] or (uses["yymore"] and uses["yyless"]) else _WINDOW,
    }  # fmt: skip


def _is_helper(spec: Spec, name: str) -> bool:
    """In the short form, the other names are shown as rules."""
    return name.startswith("_") or not spec.rules or spec.rules[0].name is None


def _entry(build: Build, condition: str, anchors: bool) -> int | tuple[int, int]:
    within, at_start = (build.dfa.entries[build.starts[condition, bol]] for bol in (False, True))
    return (within, at_start) if anchors else within


def _context(build: Build, index: int) -> tuple[int | None, ...]:
    pattern = build.spec.rules[index].pattern
    assert pattern.context
    states = (build.dfa.entries[entry] for entry in build.splitters.get(index, ()))
    return pattern.head.fixed_length, pattern.context.fixed_length, *states


def _rule_lines(spec: Spec, unmatched_action: bool) -> Iterator[str]:
    unmatched = "None" if unmatched_action else '"ERROR"'
    entries = [(unmatched, "0  any other character")]
    for number, rule in numbered_rules(spec):
        token = None if runs_code(spec, rule) else rule.action.effect.token if rule.action.effect else ""
        name = rule.name if isinstance(rule, PatternRule) and rule.name != token else None
        entries.append((literal(token), f"{number}  {f'{name}  ' if name else ''}{describe(spec, rule)}"))
    width = min(max(len(kind) for kind, _ in entries) + 1, 24)
    for kind, text in entries:
        for line in comment(text, WIDTH - 8 - max(width, len(kind) + 1)):
            yield f"{kind + ',' if kind else '':{width}}  # {line}"
            kind = ""


def _state_entries(dfa: Dfa, rule_count: int) -> Iterator[str]:
    """Each row as its differences from the most similar of a few earlier rows.

    In a keyword's states nearly every character leads to the identifier state, whose own row is the
    natural model; otherwise the dead state's and the previous one's are tried. A state that splits
    trailing context accepts no rule of its own, so any rule's number marks it.
    """
    for state in range(1, len(dfa.moves)):
        row = dfa.moves[state]
        usual = [target for target, _ in Counter(row).most_common(2) if target < state]
        like = min([DEAD, *usual, state - 1], key=lambda model: sum(map(ne, row, dfa.moves[model])))
        changes = _differences(row, dfa.moves[like])
        rule, models_rule = (min(dfa.accepts[s][0] + 1, rule_count) if dfa.accepts[s] else 0 for s in (state, like))
        yield " ".join(map(str, [like, *((0, rule) if rule != models_rule else ()), *changes])) + ";"


def _differences(row: Sequence[int], model: Sequence[int]) -> list[int]:
    pairs = enumerate(zip(row, model, strict=True), FIRST_COLUMN)
    return [number for column, (ours, theirs) in pairs if ours != theirs for number in (column, ours)]
