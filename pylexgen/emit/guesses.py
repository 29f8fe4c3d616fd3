"""Small DFAs with which the native engine finds where a token ends and its lookahead begins.

Only a group program can say that for certain. These two DFAs, for the head and for the rest read backwards, ignore
order and most of the guards, so they allow the true place and maybe others. Mostly they allow just one, as
in ``\\w+(?=\\s*=)``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from pylexgen.automata.dfa import DEAD
from pylexgen.automata.glushkov import Glushkov
from pylexgen.automata.links import EXIT, Link, Mark
from pylexgen.emit.automaton import Automaton, Verdict
from pylexgen.emit.groups import HEAD
from pylexgen.regex.charset import NEWLINE, CharSet

_MOST_POSITIONS = 100
_MOST_STATES = 50

_Positions = frozenset[int]


def with_guess(automaton: Automaton, nfa: Glushkov, accepting: Verdict) -> tuple[Automaton, tuple[int, int]]:
    """The automaton with both DFAs added, and their first states. One that would be large is left dead."""
    if len(nfa.letters) > _MOST_POSITIONS:
        return automaton, (DEAD, DEAD)
    links = [(source, link) for source, links in {0: nfa.first_links[0], **nfa.links}.items() for link in links]
    crossing = {(source, link.target) for source, link in links if Mark(HEAD, closes=True) in link.marks}
    others = {(source, link.target) for source, link in links if Mark(HEAD, closes=True) not in link.marks}
    letters = _letters(nfa, [link for _, link in links])
    readers = [{p for p, letter in letters.items() if letter & chars} for chars in automaton.alphabet.classes]

    def add(first: int, onward: Callable[[_Positions], _Positions], final: set[int]) -> int:
        nonlocal automaton
        subsets, rows = [frozenset([first])], []
        numbers = {frozenset(): DEAD, subsets[0]: len(automaton.moves)}
        for subset in subsets:
            targets = list(map(onward(subset).intersection, readers))
            for target in targets:
                if target not in numbers:
                    numbers[target] = len(automaton.moves) + len(subsets)
                    subsets.append(target)
            if len(subsets) > _MOST_STATES:
                return DEAD
            rows.append((DEAD, *map(numbers.__getitem__, targets)))
        verdicts = [(accepting,) * bool(subset & final) for subset in subsets]
        automaton = replace(automaton, moves=[*automaton.moves, *rows], verdicts=[*automaton.verdicts, *verdicts])
        return numbers[subsets[0]]

    head = add(0, lambda subset: frozenset(b for a, b in others if a in subset), {a for a, _ in crossing})
    rest = add(EXIT, lambda subset: frozenset(a for a, b in others if b in subset), {b for _, b in crossing})
    return automaton, (head, rest)


def _letters(nfa: Glushkov, links: list[Link]) -> dict[int, CharSet]:
    """What each position can read. One that waits for a lookahead reads anything that the guards before it allow."""
    allowed: dict[int, CharSet] = defaultdict(CharSet)
    for link in links:
        allowed[link.target] |= link.guard.after | NEWLINE if link.guard.sees_last_newline else link.guard.after
    return {position: nfa.letters[position] & chars for position, chars in allowed.items() if position != EXIT}
