"""On random rules and inputs, every stage agrees with `re.fullmatch` tried on each prefix."""

import random
import re
from itertools import combinations

import pytest
import random_rules
from helpers import both_loops, build_rules, collect, on_engine, pushed
from random_rules import Stuck, reference_scan, rule_file, rule_set

from pylexgen.emit.module import emit


def nfa_accepts(nfa, word):
    current = None
    for char in word:
        after = {p for term in nfa.terms for p in term.first} if current is None else set()
        after.update(*(nfa.follow[position] for position in current or ()))
        current = {position for position in after if ord(char) in nfa.letters[position]}
    return [index for index, term in enumerate(nfa.terms) if current.intersection(term.last)]


@pytest.mark.parametrize("seed", range(60))
def test_each_automaton_accepts_what_re_does(seed):
    rng = random.Random(seed)
    rules = rule_set(rng)
    built = build_rules(rule_file(rules))
    for _ in range(60):
        word = random_rules.text(rng, 6) + rng.choice(random_rules.LETTERS)
        expected = [index for index, rule in enumerate(rules) if re.fullmatch(rule.head[1], word)]
        assert nfa_accepts(built.nfa, word) == expected
        for dfa, wanted in (built.subsets.dfa, expected), (built.dfa, expected[:1]):
            assert list(dfa.accepts[dfa.run(word, dfa.entries[0])]) == wanted


@pytest.mark.parametrize("seed", range(30))
def test_the_minimal_dfa_has_no_two_equivalent_states(seed):
    dfa = build_rules(rule_file(rule_set(random.Random(seed)))).dfa
    alike = {pair for pair in combinations(range(len(dfa.moves)), 2) if dfa.accepts[pair[0]] == dfa.accepts[pair[1]]}
    while apart := {
        (p, q)
        for p, q in alike
        if any(a != b and (min(a, b), max(a, b)) not in alike for a, b in zip(dfa.moves[p], dfa.moves[q], strict=True))
    }:
        alike -= apart
    assert not alike


FEATURES = [
    (),
    ("conditions", "anchors"),
    ("context", "anchors", "conditions"),
    ("less", "more", "anchors"),
    ("more", "context", "conditions", "anchors"),
    ("reject", "context", "conditions", "more"),
    ("input", "peek", "anchors", "reject"),
    ("less", "peek", "more", "reject", "context", "conditions", "anchors"),
]


def check_against_reference(seed, features):
    rng = random.Random(seed)
    rules = rule_set(rng, features)
    for module in both_loops(rule_file(rules), window=rng.choice([None, 2, 5])):
        for _ in range(12):
            source, errors = random_rules.text(rng), rng.choice(["raise", "token", "token"])
            try:
                expected = reference_scan(rules, source, errors)
            except Stuck:
                module._MOST_STALLS = 20
                assert len(collect(module, module.tokenize(source, errors=errors))[-1]) == 3
                continue
            chunks = random_rules.chunks(rng, source)
            for scan in (
                module.tokenize(source, errors=errors),
                module.tokenize(iter(chunks), errors=errors),
                pushed(module, chunks, errors=errors),
            ):
                assert collect(module, scan) == expected, (rule_file(rules), chunks)


@pytest.mark.parametrize("features", FEATURES, ids=lambda features: "+".join(features) or "plain")
@pytest.mark.parametrize("seed", [*range(25), 293])
def test_the_module_agrees_with_the_reference_in_any_chunks(seed, features):
    check_against_reference(seed, features)


@pytest.mark.parametrize("seed", range(25))
def test_long_inputs_give_the_same_tokens_in_both_loops_and_any_window(seed):
    rng = random.Random(seed)
    rules = rule_file(rule_set(rng))
    source = "".join(rng.choice(random_rules.LETTERS + "é😀") * rng.choice([1, 1, 1, 2, 90]) for _ in range(150))
    modules = [*both_loops(rules), *both_loops(rules, window=7)]
    first, *others = (collect(module, module.tokenize(source, errors="token")) for module in modules)
    assert all(other == first for other in others)
    assert all(source[start:end] == text for _, text, start, end, _, _ in first)
    assert all(line == source.count("\n", 0, start) + 1 for _, _, start, _, line, _ in first)
    assert all(column == start - source.rfind("\n", 0, start) for _, _, start, _, _, column in first)


@pytest.mark.parametrize("seed", range(25))
def test_pushing_text_back_does_not_depend_on_the_chunks(seed):
    rng = random.Random(seed)
    steps = ["unput('b')", "unput('\\nc')", "input()", "yyless(1)", "yymore()", "[input() for _ in range(70)]", "pass"]
    lines = [f"{random_rules.regex(rng, 2)[0]}a  {{ {'; '.join(rng.sample(steps, 2))}; return T }}" for _ in range(3)]
    rules = "%%\n" + "\n".join(lines) + "\n^.  FIRST\n.|\\n  ANY\n"
    (whole,), (small,) = both_loops(rules), both_loops(rules, window=3)
    whole._MOST_STALLS = small._MOST_STALLS = 20
    source = random_rules.text(rng, 300)
    expected = collect(whole, whole.tokenize(source))
    assert collect(small, small.tokenize(source)) == expected
    assert collect(whole, pushed(whole, random_rules.chunks(rng, source))) == expected


@pytest.mark.parametrize("seed", [0, 2, 3, 5, 6, 8, 9, 10, 11])  # those whose rules suit the batch loop
def test_large_classes_and_own_types_give_the_same_tokens_in_both_loops(seed):
    rng = random.Random(seed)
    patterns = rng.sample([r"\w+", r"\p{Lu}\p{Ll}*", r"\d+(\.\d+)?", r"[^\w\s]", "if|été", r"\p{Han}", r"'\S*'"], 4)
    actions = ["A", "B", "return yytext", rng.choice(["C", ";"])]
    rules = "%%\n" + "".join(map("{}  {}\n".format, patterns, rng.sample(actions, 4))) + rng.choice([r"\s+", r"\W"])
    batch = both_loops(rules, window=20 * (seed % 2))[0]
    row = on_engine(emit(build_rules(rules), batch_loop=False), "python")
    assert r"\p{" in batch._ThisSplitter.lexeme
    for size in 3, 8, 30, 3000:
        source = "".join(rng.choices([*"aÉд名1٣𝟙𐐀😀.+' \n\u3000", "if", "été"], k=size))
        for text in source, source.encode("ascii", "ignore").decode():
            for errors in "raise", "token":
                assert collect(batch, batch.tokenize(text, errors=errors)) == collect(
                    row, row.tokenize(text, errors=errors)
                )


@pytest.mark.parametrize("letter", "dswDSW")
def test_shorthand_classes_are_those_of_re(letter):
    everything = "".join(map(chr, range(0x110000)))
    chars = build_rules(f"T \\{letter}").nfa.letters[1]
    assert "".join(map(chr, chars)) == "".join(re.findall(rf"\{letter}", everything))
