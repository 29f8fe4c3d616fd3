"""The steps that work on the patterns themselves: the rules, their trees, and Glushkov's sets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from pylexgen.automata.glushkov import Term
from pylexgen.classroom.rendering.blocks import Block, Figure, Formulas, formulas, table
from pylexgen.classroom.rendering.diagrams import MOST_STATES, tree_picture
from pylexgen.classroom.rendering.picture import Picture
from pylexgen.classroom.rendering.step import Step
from pylexgen.classroom.steps.phrases import some_words, yes_or_no
from pylexgen.classroom.theory.follow import Addition, additions
from pylexgen.classroom.theory.machine import plan_of
from pylexgen.classroom.theory.notation import Linear, Notation, braces, clip, linearize, listing
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.limits import Limits, TooLarge
from pylexgen.pipeline import Build, build_expression
from pylexgen.regex.tree import Assertion, Concat, Expr, Repeat, Symbol, Union, written_children

_DEEPEST_INDENT = 20
_WORDS_OF_A_NODE = 6
_MOST_NODES_FOR_WORDS = 300
_LIMITS_FOR_WORDS = Limits(max_states=500)
_MOST_MEMBERS_IN_A_TREE = 6
_KINDS = {Concat: "product", Union: "union", Repeat: "repeat"}
_SIGNS_OF_OTHER_COURSES = "ΣφϕΦ∩¬∈∖−"


def rules_step(subject: Patterns, built: Build, rows: int) -> Step:
    spec = built.spec
    has_conditions = len(spec.conditions) > 1

    def row(index: int) -> list[str]:
        rule = spec.rules[index]
        active = [listing(rule.conditions, 4)] * has_conditions
        pattern = clip(rule.span.one_line)
        return [str(subject.numbers[index]), str(rule.span.line), *active, pattern, plan_of(spec, rule, "").outcome]

    headers = ["rule", "line", *["conditions"] * has_conditions, "pattern", "action"]
    blocks: list[Block] = [
        "The first rule that matches wins, even if a later one would match more."
        if spec.dialect.first_match
        else "The longest match wins, and of two as long the earlier rule.",
        table(headers, range(len(spec.rules)), row, rows),
    ]
    if subject.selection:
        blocks.append(f"All that follows is built as if the file held only {subject.selection}.")
    elif len(spec.rules) > rows or built.dfa.size > rows:
        blocks.append("This lexer is large. To see a part of it in full, choose it with --rule or --condition.")
    if built.splitters:
        blocks.append(
            "Where the head of a rule r/s and its context both vary in length, the head and the reversed context "
            "get starts of their own, which find where to cut the match."
        )
    return Step(f"The rules of {subject.title}", blocks)


def tree_step(subject: Patterns, rows: int, with_sets: bool) -> Step:
    """``with_sets`` numbers the leaves, and gives nullable, first and last at each node."""
    notation, blocks = subject.notation, list[Block]()
    if not subject.build:
        blocks += [Formulas([notation.write(subject.expressions[0])]), *_doubts(subject)]
    if with_sets:
        blocks.append(
            "Each leaf gets a number, its position. A node is nullable if it matches the empty word. first and "
            "last are the positions with which its words can begin and end."
        )
    title = "Syntax trees" if subject.build else "Syntax tree"
    blocks.append(Figure(lambda: syntax_picture(subject, with_sets), title, _outline(subject, rows, with_sets)))
    nodes = list(islice(_operators(subject), rows + 1))
    if len(nodes) > rows or not nodes:
        nodes = subject.expressions
    aside = ", whichever match is preferred" * ("ordered choices" in subject.refinements)
    blocks += [
        f"Each node stands for a language{aside}. These are its first words, the shortest first.",
        table(["node", "first words"], nodes, lambda node: [notation.write(node), _words(node, notation)], rows),
    ]
    return Step(title, blocks)


def syntax_picture(subject: Patterns, with_sets: bool) -> Picture:
    def lines(text: str, term: Term | None) -> list[str]:
        if term is None or isinstance(term.node, Symbol | Assertion):  # a letter's sets are its own number
            return [text]
        first, last = (_short_set(positions) for positions in (term.first, term.last))
        kind = _KINDS.get(type(term.node)) if term.parts else None
        return [
            f"{kind} {text}" if kind else text,
            "nullable" if term.nullable else "not nullable",
            f"first {first}",
            f"last {last}",
        ]

    nodes = islice(_tree(subject, with_sets), MOST_STATES + 1)
    return tree_picture([(depth, lines(text, term)) for depth, _, text, term in nodes])


def positions_step(subject: Patterns, rows: int) -> Step:
    notation, nfa = subject.notation, subject.stages.nfa
    linears = [linearize(term) for term in nfa.terms[:rows]]
    lines = [
        f"{name}:  " * bool(name) + notation.write(linear.root, linear.positions)
        for name, linear in zip(subject.names, linears, strict=False)
    ]
    positions = {letter: position for linear in linears for letter, position in linear.positions.items()}

    def sets(found: tuple[Term, Expr]) -> list[str]:
        term, written = found
        return [notation.write(written, positions), yes_or_no(term.nullable), braces(term.first), braces(term.last)]

    def follow(position: int) -> list[str]:
        owner = [subject.names[nfa.owner[position]]] * bool(subject.build)
        return [str(position), notation.letter(nfa.letters[position]), *owner, braces(sorted(nfa.follow[position]))]

    terms = [found for linear in linears for found in linear.subexpressions]
    blocks: list[Block] = [
        "The linearized expression has each letter's position as a subscript.",
        formulas(chain(lines, subject.names[rows:]), rows),
    ]
    if len(terms) > rows:
        terms = [linear.subexpressions[-1] for linear in linears]
        blocks.append(f"There are more than {rows:,} subexpressions, so only each whole is shown; --rows N shows all.")
    blocks.append(table(["subexpression", "nullable", "first", "last"], terms, sets, rows))
    if "assertions" in subject.refinements:
        blocks.append("In these sets an assertion counts as the empty word. The next step adds what it asks for.")
    return Step(
        "Linearization: nullable, first, last and follow",
        [
            *blocks,
            *_induction(linears, notation, rows),
            table(
                ["p", "letter", *["rule"] * bool(subject.build), "follow(p)"], range(1, len(nfa.letters)), follow, rows
            ),
        ],
    )


def _induction(linears: Sequence[Linear], notation: Notation, rows: int) -> list[Block]:
    def row(found: tuple[Linear, Addition]) -> list[str]:
        linear, addition = found
        left, right = (notation.factor(side, positions=linear.positions) for side in (addition.left, addition.right))
        where = (
            f"repeat of {notation.write(addition.left, linear.positions)}"
            if addition.is_loop
            else f"product {left}·{right}"
        )
        last, first = sorted(addition.last), sorted(addition.first)
        pairs = [f"({p},{q})" for p, q in islice(((p, q) for p in last for q in first), 13)]
        return [where, f"{braces(last, ',')} × {braces(first, ',')}", " ".join(pairs[:12] + ["…"] * len(pairs[12:]))]

    found = ((linear, addition) for linear in linears for addition in additions(linear))
    pairs = table(["at", "last × first", "adds the pairs"], found, row, rows)
    opening = (
        "follow(p) is the positions that can come right after p. It is built by induction. A product r·s adds the "
        "pairs last(r) × first(s), and a star or other endless repeat of r adds last(r) × first(r). A letter or a "
        "union adds none."
    )
    return [opening, pairs, "So, with q in follow(p) for each pair (p,q):"] if pairs.rows else [opening]


def _doubts(subject: Patterns) -> Iterator[str]:
    """Signs that were read as letters, and were perhaps not meant so."""
    if not subject.notation.textbook and any(sign in subject.title for sign in "ελ∅·"):
        yield "This was read in lex's syntax, where ε, λ, ∅ and · are letters; a course's needs --textbook."
    elif subject.notation.textbook:
        signs = [sign for sign in _SIGNS_OF_OTHER_COURSES if sign in subject.title]
        if signs:
            yield f"Read as plain letters: {' '.join(signs)}. The only operators are union, product and star."
        if (
            "eps" in subject.title
            and "e·ps" not in subject.title
            and "eps" in subject.notation.write(subject.expressions[0])
        ):
            yield "Here eps is three letters, because it touches another letter. For the empty word, write ε or $."


def _operators(subject: Patterns) -> Iterator[Expr]:
    """The nodes that have operands, each after them."""

    def after_operands(root: Expr) -> Iterator[Expr]:
        waiting = [(root, False)]
        while waiting:
            node, is_open = waiting.pop()
            if is_open:
                yield node
            elif operands := written_children(node):
                waiting += [(node, True), *((operand, False) for operand in reversed(operands))]

    for root in subject.expressions:
        yield from after_operands(root) if written_children(root) else [root]


def _words(node: Expr, notation: Notation) -> str:
    if node.guarded:
        return "(they depend on the text around them)"
    if node.nodes <= _MOST_NODES_FOR_WORDS:
        try:
            return some_words(
                build_expression(node, notation.universe, _LIMITS_FOR_WORDS).dfa, notation, _WORDS_OF_A_NODE
            )
        except TooLarge:
            pass
    return "(too large to list)"


def _outline(subject: Patterns, rows: int, with_sets: bool) -> Formulas:
    nodes = list(islice(_tree(subject, with_sets), rows + 1))
    if not with_sets:
        return formulas((branch + text for _, branch, text, _ in nodes), rows, is_outline=True)
    cells = [["", "nullable", "first", "last"]]
    for _, branch, text, term in nodes:
        sets = [yes_or_no(term.nullable), _short_set(term.first), _short_set(term.last)] if term else [""] * 3
        cells.append([branch + clip(text, 30), *sets])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    header, *lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    return Formulas([header, *formulas(iter(lines), rows).lines], is_outline=True)


def _tree(subject: Patterns, with_sets: bool) -> Iterator[tuple[int, str, str, Term | None]]:
    """Each node in preorder: its depth, its branch in an outline, its text, and its sets if they are wanted."""
    notation = subject.notation
    for name, whole in zip(subject.names, subject.stages.nfa.terms, strict=True):
        if name:
            yield 0, "", name, None
        waiting = [(whole, 1, "└─ ", "   ") if name else (whole, 0, "", "")]
        while waiting:
            term, depth, branch, trunk = waiting.pop()
            node = term.node
            if isinstance(node, Symbol):
                text = notation.marked(node.chars, term.first[0] if with_sets else None)
            else:
                text = notation.operator(node)
            yield depth, branch if depth <= _DEEPEST_INDENT else f"(depth {depth}) ", text, term if with_sets else None
            trunk = trunk[: 3 * _DEEPEST_INDENT]
            # Each copy in a counted repeat has positions of its own.
            parts = term.parts if with_sets or isinstance(node, Concat) else term.parts[: len(written_children(node))]
            for index, part in enumerate(reversed(parts)):
                twig, stem = ("├─ ", "│  ") if index else ("└─ ", "   ")
                waiting.append((part, depth + 1, trunk + twig, trunk + stem))


def _short_set(positions: Sequence[int]) -> str:
    return f"{{{listing(sorted(positions), _MOST_MEMBERS_IN_A_TREE, ',')}}}" if positions else "∅"
