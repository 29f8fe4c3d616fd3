"""check's notes on where the first match is not the longest."""

import random

import pytest
import random_re
from helpers import build_rules, words

from pylexgen.check import check, first_match
from pylexgen.diagnostics import Source
from pylexgen.limits import Limits
from pylexgen.spec.model import Options


def notes(rules, **options):
    return [f for f in check(Source.of(rules, "rules.l"), Options(**options)) if f.code == "first-match-differs"]


def test_a_keyword_that_splits_a_name():
    (note,) = notes("%option first-match\n%%\nnull  NULL\n[a-z]+  NAME\n")
    assert (note.severity, note.line, note.example, note.related[0][0].line) == ("note", 3, "nulla", 4)


@pytest.mark.parametrize(
    "rules",
    [
        "%%\nnull  NULL\n[a-z]+  NAME\n",
        '%option first-match\n%%\nnull(?![a-z])  NULL\n[a-z]+  NAME\n"=="  EQ\n"="  IS\n',
        "%option first-match\n%x A\n%%\n<A>null  NULL\n[a-z]+  BEGIN(A)\n",
    ],
)
def test_no_note_where_the_two_agree(rules):
    assert notes(rules) == []


def test_the_note_says_where_it_holds():
    (note,) = notes("%option first-match\n%x A\n%%\nx  BEGIN(A)\n<A>(?<=x)a  ONE\n<A>a+  MANY\n")
    assert 'on "aa" after "x" in A' in note.message


def test_it_says_so_when_it_cannot_compare():
    (note,) = notes("%option first-match\n%%\n[ab]  ONE\n[ab]*a[ab]{12}  FAR\n", limits=Limits(max_states=500))
    assert "not listed" in note.message


@pytest.mark.parametrize("seed", range(4))
def test_the_notes_are_true_and_miss_no_short_example(seed):
    rng = random.Random(seed)
    texts = words("ab\n", 4)[1:]

    def winners(patterns, text):
        found = [random_re.winner(patterns, text, 0, first) for first in (True, False)]
        return tuple(match and match[0] for match in found)

    noted = 0
    for _ in range(40):
        patterns = [random_re.pattern(rng, 3) for _ in range(3)]
        patterns[0] += rng.choice(["", f"(?={random_re.plain(rng)})"])
        found = list(first_match.findings(build_rules(random_re.rule_file(patterns, first_match=True))))
        pairs = {(note.line - 3, note.related[0][0].line - 3): note for note in found}
        assert {(a, b) for a, b in (winners(patterns, text) for text in texts) if a != b} <= pairs.keys(), patterns
        assert all(winners(patterns, n.example) == pair for pair, n in pairs.items() if " after " not in n.message)
        noted += len(found)
    assert noted
