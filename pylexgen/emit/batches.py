"""Plans the batch loop, in which ``re`` splits the text and a lexeme's rule is looked up afterwards.

That is sound when a match depends on nothing but its own text: one start condition, no anchors or
trailing context, and no action that moves about in the input.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass

from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.automata.minimize import minimize
from pylexgen.emit.splitter import LARGE_CLASS, TooIntricate, class_pattern, token_pattern
from pylexgen.pipeline import Build
from pylexgen.regex.charset import ASCII
from pylexgen.spec.model import INITIAL

_MOST_SPELLINGS = 32
_MOST_WORDS = 50_000
_LONGEST_WORD = 64
# The digits and a few string prefixes. With more, as for caseless keywords, the DFA is walked too often.
_MOST_UNDECIDED = 24


@dataclass(frozen=True)
class Batches:
    """Rules are given by number; all that act alike go by the first of them."""

    token: str
    """The pattern of a lexeme or, failing that, of all the rest of the text."""
    blanks: str
    """The pattern of what is skipped between lexemes."""
    padding: str
    """A blank, which ends the last lexeme of the input; or nothing."""
    usual: dict[int, int]
    """For the class of a first character, the rule of every lexeme that is not in ``words``."""
    words: dict[str, int]
    first_by_column: bool
    """Words may well start beyond ASCII, so a table of ASCII first characters will not do."""
    multiline: bool
    """A lexeme can hold a newline."""

    @property
    def has_large_classes(self) -> bool:
        return LARGE_CLASS in self.token + self.blanks


def plan_batches(build: Build) -> Batches | None:
    """``None`` if the pattern or the tables would be too large to pay."""
    dfa = build.dfa
    entry = dfa.entries[build.starts[INITIAL, False]]
    rules = _rule_of_each_state(build)
    skipping = {
        number for number, rule in enumerate(build.spec.rules, 1) if not rule.action.code and not rule.action.yields
    }
    blanks = dfa.alphabet.characters(_blank_classes(dfa, entry, {s for s, r in enumerate(rules) if r in skipping}))
    shapes = minimize(dfa, [(0,) if rule else () for rule in rules])  # keywords vanish into names
    try:
        token = token_pattern(shapes.dfa, shapes.state_of[entry], blanks, dfa.alphabet)
    except TooIntricate:
        return None
    usual, words = _lookup_tables(dfa, entry, rules)
    undecided = [index for index, target in enumerate(dfa.moves[entry]) if target != DEAD and index not in usual]
    if len(dfa.alphabet.characters(undecided) & ASCII) > _MOST_UNDECIDED:
        return None
    starts = {target for index, target in enumerate(dfa.moves[entry]) if not dfa.alphabet.classes[index] & blanks}
    foreign = {target for index, target in enumerate(dfa.moves[entry]) if dfa.alphabet.classes[index] - ASCII - blanks}
    within_lexemes = _reachable(dfa, starts)
    return Batches(
        f"{token}|{class_pattern(dfa.alphabet.universe - blanks, dfa.alphabet)}.*",
        class_pattern(blanks, dfa.alphabet) + "*" if blanks else "",
        chr((blanks & ASCII).sample) if blanks & ASCII else "",
        usual,
        {word: rule for word, rule in words.items() if ord(word[0]) not in blanks},
        first_by_column=not build.spec.dialect.bytes and any(any(dfa.moves[state]) for state in foreign),
        multiline=ord("\n") not in blanks or any(dfa.step(state, "\n") != DEAD for state in within_lexemes),
    )


def _rule_of_each_state(build: Build) -> list[int]:
    first: dict[object, int] = {}
    numbers = [
        first.setdefault(rule.action.effect if rule.action.code is None else number, number)
        for number, rule in enumerate(build.spec.rules, 1)
    ]
    return [numbers[accepted[0]] if accepted else 0 for accepted in build.dfa.accepts]


def _blank_classes(dfa: Dfa, entry: int, skipping: set[int]) -> set[int]:
    """The classes that start only skipped matches made of such classes, so that any run of them is skipped."""
    first = dfa.moves[entry]
    blanks = {index for index, target in enumerate(first) if target in skipping}
    while True:
        states = {first[index] for index in blanks}
        closed = {
            state
            for state in states
            if all(t == DEAD or (index in blanks and t in states) for index, t in enumerate(dfa.moves[state]))
        }
        if closed == states:
            return blanks
        blanks = {index for index in blanks if first[index] in closed}


def _lookup_tables(dfa: Dfa, entry: int, rules: list[int]) -> tuple[dict[int, int], dict[str, int]]:
    spellings = _spellings(dfa, entry)
    usual: dict[int, int] = {}
    for start in dict.fromkeys(dfa.moves[entry]):
        reached = _reachable(dfa, {start})
        unlisted = {rules[state] for state in reached if state not in spellings} - {0}
        candidates = unlisted or {rule for rule, _ in Counter(rules[s] for s in reached if rules[s]).most_common(1)}
        if len(candidates) == 1:
            usual |= {index: min(candidates) for index, target in enumerate(dfa.moves[entry]) if target == start}
    words = {
        word: rules[state]
        for state, found in spellings.items()
        for word in found
        if rules[state] and usual.get(dfa.alphabet.class_of(ord(word[0]))) != rules[state]
    }
    return dict(sorted(usual.items())), dict(sorted(words.items()))


def _reachable(dfa: Dfa, starts: set[int]) -> list[int]:
    queue, seen = sorted(starts), set(starts)
    for state in queue:
        new = set(dfa.moves[state]) - seen
        seen |= new
        queue += sorted(new)
    return queue


def _spellings(dfa: Dfa, entry: int) -> dict[int, list[str]]:
    """All the words that lead to each state that only a few words lead to, in topological order."""
    waiting = Counter(target for row in dfa.moves for target in set(row))
    arrived: defaultdict[int, list[str]] = defaultdict(list, {entry: [""]})
    spellings: dict[int, list[str]] = {}
    queue = [entry] if not waiting[entry] else []
    letters = [list(map(chr, chars)) if len(chars) <= _MOST_SPELLINGS else None for chars in dfa.alphabet.classes]
    crowded = {DEAD}
    total = 0
    for state in queue:
        words = spellings[state] = arrived.pop(state)
        total += len(words)
        for index, target in enumerate(dfa.moves[state]):
            if target not in crowded:
                arrived[target] += [word + letter for word in words for letter in letters[index] or ()]
                too_many = letters[index] is None or len(arrived[target]) > _MOST_SPELLINGS
                if too_many or len(words[0]) >= _LONGEST_WORD or total > _MOST_WORDS:
                    crowded.add(target)
        for target in dict.fromkeys(dfa.moves[state]):
            waiting[target] -= 1
            if not waiting[target] and target not in crowded:
                queue.append(target)
    return spellings
