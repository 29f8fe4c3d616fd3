"""Plans the batch loop, in which ``re`` splits the text and a lexeme's rule is looked up afterwards.

That is sound when a match depends on nothing before its start: one start condition, and no assertions. Where a rule
has trailing context or an action moves about, the rest of the batch is dropped.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass

from pylexgen.automata.dfa import DEAD, Dfa
from pylexgen.automata.minimize import minimize
from pylexgen.emit.needs import Needs
from pylexgen.emit.splitter import LARGE_CLASS, TooIntricate, class_pattern, token_pattern
from pylexgen.regex.charset import ASCII, CharSet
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
    blank_token: str
    """The pattern of one skipped match that is made of blanks."""
    blanks: str
    """The pattern of what is skipped between lexemes."""
    padding: str
    """A blank, which ends the last lexeme of the input; or nothing."""
    usual: dict[int, int]
    """For the class of a first character, the rule of every lexeme that is not in ``words``."""
    words: dict[str, int]
    settled: dict[int, int]
    """For lexemes that those two do not decide: the first states from which only one rule can be reached."""
    multiline: bool
    """A lexeme can hold a newline."""

    @property
    def has_large_classes(self) -> bool:
        return LARGE_CLASS in self.token + self.blank_token + self.blanks


def plan_batches(needs: Needs) -> Batches | None:
    """``None`` if the pattern or the tables would be too large to pay."""
    dfa, alphabet = needs.build.dfa, needs.build.dfa.alphabet
    entry = needs.build.entry(INITIAL, None)
    unusual = {*needs.contexts, *needs.careful, *(n for n, rule in needs.rules.items() if rule.action.code)}
    rules = _rule_of_each_state(needs, unusual)
    skipping = {number for number, rule in needs.rules.items() if number not in unusual and not rule.action.yields}
    blanks = alphabet.characters(_blank_classes(dfa, entry, {s for s, rule in enumerate(rules) if rule in skipping}))
    patterns = _patterns(dfa, entry, rules, blanks)
    usual, words = _lookup_tables(dfa, entry, rules)
    undecided = [index for index, target in enumerate(dfa.moves[entry]) if target != DEAD and index not in usual]
    if not patterns or len(alphabet.characters(undecided) & ASCII) > _MOST_UNDECIDED:
        return None
    unmatched = [index for index, target in enumerate(dfa.moves[entry]) if target == DEAD]
    stray = [class_pattern(alphabet.characters(unmatched), alphabet)] if unmatched else []
    starts = {target for index, target in enumerate(dfa.moves[entry]) if not alphabet.classes[index] & blanks}
    return Batches(
        "|".join([patterns[0], *stray, class_pattern(alphabet.universe - blanks, alphabet) + ".*"]),
        patterns[1],
        class_pattern(blanks, alphabet) + "*" if blanks else "",
        chr((blanks & ASCII).sample) if blanks & ASCII else "",
        usual | dict.fromkeys(unmatched, 0),
        words,
        _settled(dfa, {dfa.moves[entry][index] for index in undecided}, rules),
        multiline=ord("\n") not in blanks or any(dfa.step(state, "\n") != DEAD for state in _reachable(dfa, starts)),
    )


def _patterns(dfa: Dfa, entry: int, rules: list[int], blanks: CharSet) -> tuple[str, str] | None:
    """Those of the lexemes that start with no blank, and with one."""
    shapes = minimize(dfa, [(0,) if rule else () for rule in rules])  # keywords vanish into names
    start, others = shapes.state_of[entry], dfa.alphabet.universe - blanks
    for backs_up in True, False:
        with suppress(TooIntricate):
            blank = token_pattern(shapes.dfa, start, others, dfa.alphabet, backs_up) if blanks else ""
            return token_pattern(shapes.dfa, start, blanks, dfa.alphabet, backs_up), blank
    return None


def _rule_of_each_state(needs: Needs, unusual: set[int]) -> list[int]:
    first: dict[object, int] = {}
    numbers = [
        first.setdefault(number if number in unusual else (rule.action.effect, rule.action.skipped_as), number)
        for number, rule in enumerate(needs.spec.rules, 1)
    ]
    return [numbers[min(found[0], len(numbers) - 1)] if found else 0 for found in needs.build.dfa.accepts]


def _settled(dfa: Dfa, starts: set[int], rules: list[int]) -> dict[int, int]:
    """Each state's rules are passed back to its predecessors, until it has two."""
    states = _reachable(dfa, starts)
    sources = defaultdict(set)
    for state in states:
        for target in dfa.moves[state]:
            sources[target].add(state)
    reaches: dict[int, set[int]] = {state: set() for state in states}
    work = [(state, rules[state]) for state in states if rules[state]]
    for state, rule in work:
        if rule not in reaches[state] and len(reaches[state]) < 2:
            reaches[state].add(rule)
            work += [(source, rule) for source in sources[state]]
    is_first = {s for s in states if s in starts or any(len(reaches[source]) > 1 for source in sources[s])}
    return {s: min(reaches[s]) for s in sorted(is_first) if len(reaches[s]) == 1 and any(dfa.moves[s])}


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
