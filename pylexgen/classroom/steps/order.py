"""What assertions, ordered choice and first match add to Glushkov's automaton."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from pylexgen.automata.links import EXIT, Link, Links
from pylexgen.classroom.rendering.blocks import Block, table
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.theory.notation import listing
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.regex.charset import ANYTHING, CharSet
from pylexgen.regex.guard import Guard, ahead
from pylexgen.regex.show import show_guard

_MOST_RANGES = 4
_MEANINGS = {
    "assertions": "An assertion reads nothing. It becomes a guard on each step that passes it: a test of the previous "
    "or the next character. A guard on the way to accept looks at the character after the match, so the DFA "
    "knows only then whether it accepts.",
    "ordered choices": "A pattern of re tries its ways in order: the left of |, and for a repeat one more round, or if "
    "it is lazy one less. So a state of the DFA is a list of positions, the preferred one first. Once a position "
    "accepts, those behind it in that rule are dropped.",
    "first match": "With first-match the rules are in order too. Once a rule accepts, the positions of all later "
    "rules are dropped, so only that rule or an earlier one can still win.",
}


def order_step(subject: Patterns, rows: int) -> Step:
    nfa, notation = subject.stages.nfa, subject.notation

    def row(found: tuple[int, str, Links]) -> list[str]:
        index, source, links = found
        ways = listing(links, 12, ", then " if index in nfa.ordered else ", ", way) or "none"
        return [*[subject.names[index]] * bool(subject.build), source, ways]

    def way(link: Link) -> str:
        guard = show_guard(link.guard, notation.universe, _MOST_RANGES)
        target = "accept" if link.target == EXIT else notation.marked(nfa.letters[link.target], link.target)
        return f"{target} if {guard}" if guard else target

    blocks: list[Block] = [_MEANINGS[name] for name in subject.refinements]
    if nfa.first_links:
        blocks.append(table([*["rule"] * bool(subject.build), "from", "ways on"], _sources(subject), row, rows))
    if nfa.overruns:
        which = f" in rule {listing((subject.names[index] for index in nfa.overruns), 5)}" * bool(subject.build)
        blocks.append(
            f"The lookahead{which} is wider than one character, so it is read like the rest of the pattern, through "
            "positions that the tree does not show. The rule accepts after it, and that text is then given back."
        )
    return Step("Order and guards", blocks)


def links_by_source(subject: Patterns) -> Iterator[tuple[int, int, Links]]:
    """For each expression that has links: its index, a position (0 for its start), and the links from there.

    A guard keeps only what the letters on either side of its link do not settle.
    """
    nfa = subject.stages.nfa
    positions: dict[int, list[int]] = {index: [] for index in nfa.first_links}
    for position in sorted(nfa.links):
        positions[nfa.owner[position]].append(position)
    for index, own in positions.items():
        for position in [0, *own]:
            links = nfa.links[position] if position else nfa.first_links[index]
            yield index, position, tuple(filter(None, (_settled(link, position, nfa.letters) for link in links)))


def _settled(link: Link, source: int, letters: Sequence[CharSet]) -> Link | None:
    """``None`` if the guard can never hold."""
    known = letters[source] if source else ANYTHING, ANYTHING if link.target == EXIT else ahead(letters[link.target])
    sides = list(zip(link.guard, known, strict=True))
    if not all(asked & there for asked, there in sides):
        return None
    return link._replace(guard=Guard(*(asked if there - asked else ANYTHING for asked, there in sides)))


def _sources(subject: Patterns) -> Iterator[tuple[int, str, Links]]:
    letters = subject.stages.nfa.letters
    for index, position, links in links_by_source(subject):
        yield index, subject.notation.marked(letters[position], position) if position else "the start", links
