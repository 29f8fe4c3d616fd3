"""The steps from an expression to its first automaton, and what is said about that automaton."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, islice

from pylexgen.automata.glushkov import Term
from pylexgen.classroom.rendering.blocks import Block, Figure, Formulas, Table, formulas, table
from pylexgen.classroom.rendering.drawing import Picture
from pylexgen.classroom.rendering.pictures import MOST_STATES, automaton_picture, tree_picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.rendering.tables import LEGEND, transition_table
from pylexgen.classroom.theory.automaton import FiniteAutomaton
from pylexgen.classroom.theory.constructions import MOST_TRANSITIONS, Constructions
from pylexgen.classroom.theory.derivatives import Derivatives
from pylexgen.classroom.theory.notation import braces, clip, counted, linearize, listing
from pylexgen.classroom.theory.scan import plan_of
from pylexgen.classroom.theory.subject import Subject
from pylexgen.regex.charset import CharSet
from pylexgen.regex.tree import Expr, Symbol, written_children

_DEEPEST_INDENT = 20
_MEANINGS = {
    "standard": "one initial state, which no arrow enters",
    "homogeneous": "all arrows into a state read the same letter",
    "deterministic": "one initial state, and one way on for each letter",
    "accessible": "a path leads to every state",
    "coaccessible": "every state leads to a final state",
}
_SIZE_NAMES = {"dfa": "subset DFA", "minimal": "minimal DFA"}


def rules_step(subject: Subject, rows: int) -> Step:
    assert subject.build, "an expression has no rules"
    spec = subject.build.spec
    has_conditions = len(spec.conditions) > 1

    def row(index: int) -> list[str]:
        rule = spec.rules[index]
        active = [listing(rule.conditions, 4)] * has_conditions
        pattern = clip(rule.span.one_line)
        return [str(subject.numbers[index]), str(rule.span.line), *active, pattern, plan_of(spec, rule, "").outcome]

    headers = ["rule", "line", *["conditions"] * has_conditions, "pattern", "action"]
    blocks: list[Block] = [
        "The longest match wins, and of two as long the earlier rule.",
        table(headers, range(len(spec.rules)), row, rows),
    ]
    if subject.selection:
        blocks.append(f"All that follows is built as if the file held only {subject.selection}.")
    elif len(spec.rules) > rows or subject.stages.dfa.size > rows:
        blocks.append("This lexer is large. To see a part of it in full, choose it with --rule or --condition.")
    if subject.build.splitters:
        blocks.append(
            "Where the head of a rule r/s and its context both vary in length, the head and the reversed context "
            "get starts of their own, which find where to cut the match."
        )
    return Step(f"The rules of {subject.title}", blocks)


def tree_step(subject: Subject, rows: int) -> Step:
    outline = formulas((line for _, _, line in _tree(subject)), rows)
    if subject.build:
        return Step("Syntax trees", [Figure(lambda: syntax_picture(subject), outline)])
    blocks: list[Block] = [Formulas([subject.notation.write(subject.expressions[0])])]
    if not subject.notation.textbook and any(sign in subject.title for sign in "ε∅·"):
        blocks.append("This was read in lex's syntax, where ε, ∅ and · are letters; a course's needs --textbook.")
    return Step("Syntax tree", [*blocks, Figure(lambda: syntax_picture(subject), outline)])


def syntax_picture(subject: Subject) -> Picture:
    return tree_picture([(depth, text) for depth, text, _ in islice(_tree(subject), MOST_STATES + 1)])


def _tree(subject: Subject) -> Iterator[tuple[int, str, str]]:
    """The depth, the text and the outline's line of each node, in preorder."""
    notation = subject.notation
    for name, root in zip(subject.names, subject.expressions, strict=True):
        if name:
            yield 0, name, name
        waiting = [(root, 1, "└─ ", "   ") if name else (root, 0, "", "")]
        while waiting:
            node, depth, branch, trunk = waiting.pop()
            text = notation.letter(node.chars) if isinstance(node, Symbol) else notation.operator(node)
            yield depth, text, (branch if depth <= _DEEPEST_INDENT else f"(depth {depth}) ") + text
            trunk = trunk[: 3 * _DEEPEST_INDENT]
            for index, child in enumerate(reversed(written_children(node))):
                twig, stem = ("├─ ", "│  ") if index else ("└─ ", "   ")
                waiting.append((child, depth + 1, trunk + twig, trunk + stem))


def positions_step(subject: Subject, rows: int) -> Step:
    notation, nfa = subject.notation, subject.stages.nfa
    linears = [linearize(term) for term in nfa.terms[:rows]]
    width = max(map(len, subject.names[:rows]), default=0)
    lines = [
        f"{name:{width}}  {notation.write(linear.root, linear.positions)}".strip()
        for name, linear in zip(subject.names, linears, strict=False)
    ]
    positions = {letter: position for linear in linears for letter, position in linear.positions.items()}

    def sets(found: tuple[Term, Expr]) -> list[str]:
        term, written = found
        return [notation.write(written, positions), _yes(term.nullable), braces(term.first), braces(term.last)]

    def follow(position: int) -> list[str]:
        owner = [subject.names[nfa.owner[position]]] * bool(subject.build)
        return [str(position), notation.letter(nfa.letters[position]), *owner, braces(sorted(nfa.follow[position]))]

    terms = [found for linear in linears for found in linear.subexpressions]
    blocks: list[Block] = [
        "Each letter gets a number, its position.",
        formulas(chain(lines, subject.names[rows:]), rows),
        "A subexpression is nullable if it matches the empty word. first and last are the positions with which "
        "its words can begin and end.",
    ]
    if len(terms) > rows:
        terms = [linear.subexpressions[-1] for linear in linears]
        blocks.append(f"There are more than {rows:,} subexpressions, so only each whole is shown; --rows N shows all.")
    blocks += [
        table(["subexpression", "nullable", "first", "last"], terms, sets, rows),
        "follow(p) is the positions that can come right after p.",
        table(["p", "letter", *["rule"] * bool(subject.build), "follow(p)"], range(1, len(nfa.letters)), follow, rows),
    ]
    return Step("Linearization: nullable, first, last and follow", blocks)


def construction_step(constructions: Constructions, method: str, rows: int) -> Step:
    subject, automaton = constructions.subject, constructions.automaton(method)
    details: dict[str, Callable[[str], str]] = {}
    blocks: list[Block]
    if method == "glushkov":
        blocks = [
            "The states are the positions and an initial state, 0. Arrows lead from 0 to first and from p to "
            "follow(p), and read the letter of the position that they enter. The positions in last are final"
            + ("." if subject.build else ", and so is 0 if the expression is nullable.")
        ]
    elif method == "thompson":
        write = subject.notation.write
        blocks = [
            "Each subexpression has an automaton with one initial and one final state. An operator joins those of "
            "its operands with ε-transitions; in a product, one operand starts in the state where the other ends.",
            table(
                ["subexpression", "from", "to"],
                constructions.thompson.fragments,
                lambda fragment: [write(fragment[0]), *map(str, fragment[1:])],
                rows,
            ),
        ]
        details["ε-closure"] = lambda state: braces(automaton.closure([state]))
    else:
        blocks = _derivations(subject, constructions.derived(method), method, rows)
    if subject.build:
        details["start or rule" if automaton.entrances else "rule"] = lambda state: (
            automaton.entrances.get(state) or automaton.captions.get(state, "")
        )
    blocks += [
        f"{automaton.summary}. {LEGEND}",
        transition_table(automaton, rows, details),
        Figure(lambda: automaton_picture(automaton)),
    ]
    return Step(f"{method.title()}'s automaton", blocks)


def _derivations(subject: Subject, derived: Derivatives, method: str, rows: int) -> list[Block]:
    automaton, notation = derived.automaton, subject.notation

    def meaning(state: str) -> str:
        return listing(derived.remainders[state], 4, "; ", remainder) or "∅"

    def remainder(term: tuple[int, Expr]) -> str:
        return f"[{subject.names[term[0]]}] " * bool(subject.build) + notation.write(term[1])

    def equations(state: str) -> Iterator[str]:
        targets: dict[CharSet | None, list[str]] = {c: [] for c in subject.classes.values() if notation.textbook}
        for chars, target in automaton.moves(state) if notation.textbook else automaton.arrows(state):
            targets.setdefault(chars, []).append(target)
        for chars, found in targets.items():
            sides: list[Callable[[str], str]] = [str] if subject.build or not found else [meaning, str]
            values = [
                braces(found, show=show) if method == "antimirov" or not found else show(found[0]) for show in sides
            ]
            yield f"by {notation.label(chars)}: {' = '.join(map(clip, values))}"

    def lines() -> Iterator[str]:
        for state in automaton.states:
            yield f"{state} = {meaning(state)}"
            yield from ("    " + line for line in equations(state))

    opening = "The derivative of an expression by a letter is what may follow that letter in its words. " + (
        "Partial derivatives keep the terms of that sum apart, and each term is a state."
        if method == "antimirov"
        else "Each derivative is a state. They are simplified by r+r = r, r+s = s+r, ∅+r = r, ∅r = ∅ and εr = r, "
        "so there are finitely many."
    )
    return [f"{opening} A state is final if its expression is nullable.", formulas(lines(), 2 * rows)]


def properties_step(automaton: FiniteAutomaton, method: str, rows: int) -> Step:
    title = f"Properties of {method.title()}'s automaton"
    if automaton.transition_count > MOST_TRANSITIONS:
        return Step(title, [f"With {automaton.summary}, it is too large to examine."])
    objections, components, reverse = automaton.objections(), automaton.components(), automaton.reverse()
    verdicts = [[name, _yes(against is None), against or _MEANINGS[name]] for name, against in objections.items()]
    holding = [name for name, holds in reverse.properties().items() if holds]
    return Step(
        title,
        [
            Table(["property", "holds", "because"], verdicts),
            f"{counted(len(components), 'strongly connected component')}, each before those that it leads to: "
            + listing((braces(component, ",") for component in components), rows, " "),
            "Its reverse accepts the same words read backwards: each arrow is turned round, and initial and final "
            f"states change places. The reverse is {listing(holding) or 'none of the five'}.",
            transition_table(reverse, rows),
            Figure(lambda: automaton_picture(reverse)),
        ],
    )


def sizes_step(constructions: Constructions) -> Step:
    def row(name: str, automaton: FiniteAutomaton | None) -> list[str]:
        title = _SIZE_NAMES.get(name, name.title())
        if automaton is None:
            return [title, "too large", "", ""]
        moves = map(automaton.moves, automaton.states if name == "thompson" else ())
        silent = sum(chars is None for row in moves for chars, _ in row)
        return [title, f"{len(automaton.states):,}", f"{automaton.transition_count:,}", f"{silent:,}"]

    rows = [row(name, automaton) for name, automaton in constructions.everything.items()]
    note = "The dead state is not counted" + (
        "." if constructions.subject.notation.textbook else ", and a transition on a class of letters counts once."
    )
    return Step("Sizes", [Table(["automaton", "states", "transitions", "ε-transitions"], rows), note])


def _yes(holds: bool) -> str:
    return "yes" if holds else "no"
