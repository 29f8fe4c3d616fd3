"""Every construction keeps the language. Python's ``re`` is the judge."""

import random
import re

import pytest
from classroom_samples import words

from pylexgen.classroom import explain, read_automaton, to_regex

WORDS = words("ab", 5)
REPEATS = ["*", "*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}", "{0}"]


def random_pattern(generator, depth):
    """The same expression for lex and for ``re``."""
    kind = generator.choice(["leaf", "|", "|", "", "", "", "repeat", "repeat"] if depth else ["leaf"])
    if kind == "leaf":
        return generator.choice([*[("a", "a"), ("b", "b")] * 3, ("[ab]", "[ab]"), ('""', ""), ("[a]{-}[a]", "(?!)")])
    if kind == "repeat":
        sign = generator.choice(REPEATS)
        return tuple(f"({part}){sign}" for part in random_pattern(generator, depth - 1))
    parts = [random_pattern(generator, depth - 1) for _ in range(generator.randint(2, 3))]
    return tuple(f"({kind.join(side)})" for side in zip(*parts, strict=True))


def random_automaton(generator):
    states = range(generator.randint(1, 5))
    initial, final = (generator.sample(states, generator.randint(low, min(2, len(states)))) for low in (1, 0))
    arrows = {(generator.choice(states), generator.choice("aabbε"), generator.choice(states)) for _ in [*states] * 2}
    return initial, final, sorted(arrows)


def has_path(initial, final, arrows, word):
    seen = [(state, word) for state in initial]
    for state, rest in seen:
        for source, letter, target in arrows:
            after = (target, rest if letter == "ε" else rest[1:])
            if source == state and letter in ("ε", rest[:1]) and after not in seen:
                seen.append(after)
    return any((state, "") in seen for state in final)


def automaton_of(initial, final, arrows):
    lines = [("initial", *initial), ("final", *final), *arrows]
    return read_automaton("\n".join(" ".join(map(str, line)) for line in lines))


@pytest.mark.parametrize("method", ["glushkov", "thompson", "brzozowski", "antimirov"])
def test_constructions(method):
    generator = random.Random(1)
    for _ in range(100):
        pattern, reference = random_pattern(generator, 3)
        explanation = explain(pattern, method=method)
        expected = [word for word in WORDS if re.fullmatch(reference, word)]
        for automaton in [explanation.nfa, *[explanation.dfa, explanation.minimal] * (method == "glushkov")]:
            assert list(filter(automaton.accepts, WORDS)) == expected, pattern
        word = generator.choice(WORDS)
        record = explanation.to_dict(word)
        assert record["trace"]["states"] == list(explanation.nfa.run(word)), pattern
        if method == "glushkov":
            assert record["properties"]["standard"] and record["properties"]["homogeneous"], pattern
        if method == "brzozowski":
            assert record["properties"]["deterministic"], pattern
        if method == "antimirov":
            assert len(explanation.nfa.states) <= len(record["positions"]) + 1, pattern


def test_every_step_can_be_written():
    generator = random.Random(2)
    for method in ["glushkov", "thompson", "brzozowski", "antimirov"] * 30:
        explanation = explain(random_pattern(generator, 2)[0], method=method)
        assert all(step.blocks for step in [*explanation.steps, explanation.trace("ab")])


@pytest.mark.parametrize("method", ["arden", "elimination", "paths"])
def test_inverse_methods(method):
    generator = random.Random(3)
    for _ in range(120):
        description = random_automaton(generator)
        automaton = automaton_of(*description)
        order = generator.sample(automaton.states, generator.randint(0, len(automaton.states)))
        found = to_regex(automaton, method=method, order=order).expression
        reference = re.compile(found.translate(str.maketrans({"+": "|", "ε": "()", "∅": "(?!)"})))
        expected = [word for word in WORDS if has_path(*description, word)]
        assert list(filter(reference.fullmatch, WORDS)) == expected, (description, order)
        assert equivalent(automaton, explain(found, textbook=True).minimal), (description, order)


def equivalent(*automata):
    """No pair of state sets that one word reaches is final on one side only. This covers words of any length."""
    tables = [automaton.transitions() for automaton in automata]
    seen = [[automaton.closure(automaton.initial) for automaton in automata]]
    for pair in seen:
        sides = list(zip(automata, tables, pair, strict=True))
        if len({automaton.final.isdisjoint(states) for automaton, _, states in sides}) > 1:
            return False
        for letter in "ab":
            after = [a.closure(q for p, x, q in table if p in states and x == letter) for a, table, states in sides]
            seen += [after] * (after not in seen)
    return True


def test_components_are_the_classes_of_mutual_reachability():
    generator = random.Random(4)
    for _ in range(100):
        initial, final, arrows = random_automaton(generator)
        components = automaton_of(initial, final, arrows).components()
        index = {int(state): number for number, component in enumerate(components) for state in component}
        silent = [(source, "ε", target) for source, _, target in arrows]
        assert all(index[source] <= index[target] for source, _, target in arrows)
        assert all(has_path([p], [q], silent, "") for p in index for q in index if index[p] == index[q])
