"""Every construction keeps the language. Python's ``re`` is the judge."""

import random
import re

import pytest
from classroom_samples import jflap, random_pattern
from helpers import words

from pylexgen.classroom import explain, read_automaton, to_regex

WORDS = words("ab", 5)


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


@pytest.mark.parametrize("method", ["arden", "arden-left", "elimination", "paths"])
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


def in_each_form(initial, final, arrows):
    """As a list of transitions, as JFLAP's XML, and as equations with the unknowns on either side."""
    yield automaton_of(initial, final, arrows)
    drawn = [("9", "", state) for state in initial] + [(p, letter.strip("ε"), q) for p, letter, q in arrows]
    yield read_automaton(jflap(drawn, initial="9", final=final))
    states = sorted({*initial, *final, *(state for arrow in arrows for state in arrow[::2])})
    out = {p: [f"{x}X{q}" for source, x, q in arrows if source == p] + ["ε"] * (p in final) for p in states}
    into = {q: [f"X{p}{x}" for p, x, target in arrows if target == q] + ["ε"] * (q in initial) for q in states}
    for whole, sides, last in [(initial, out, []), (final, into, ["final X"])]:
        sides = {"": [f"X{state}" for state in whole], **sides}
        yield read_automaton("\n".join([f"X{q} = {' + '.join(terms) or '∅'}" for q, terms in sides.items()] + last))


def test_every_construction_on_an_automaton():
    generator = random.Random(5)
    for _ in range(80):
        description = random_automaton(generator)
        expected = [word for word in WORDS if has_path(*description, word)]
        sizes = set()
        for automaton in in_each_form(*description):
            explanation, word = explain(automaton), generator.choice(WORDS)
            for made in [automaton, explanation.dfa, explanation.minimal]:
                assert list(filter(made.accepts, WORDS)) == expected and equivalent(made, automaton), description
            assert all(automaton.reverse().accepts(word[::-1]) == (word in expected) for word in WORDS[:15])
            assert explanation.dfa.properties()["deterministic"], description
            assert explanation.to_dict(word)["trace"]["states"] == list(automaton.run(word)), description
            sizes.add(len(explanation.minimal.states))
        assert all(step.blocks for step in [*explanation.steps, explanation.trace(word)])
        # Reversing and determinizing twice is Brzozowski's way to the minimal DFA.
        twice = automaton.reverse().determinize().reverse().determinize()
        assert sizes == {len(twice.states)}, description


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
