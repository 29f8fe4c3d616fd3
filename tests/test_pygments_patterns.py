"""Patterns that we did not write: each of Pygments' is refused by name, or matches real text as in re.

The suite takes a sample. To try them all and print the share, which takes about ten minutes, run this file
with PYLEXGEN_FUZZ=1 and pytest's -s.
"""

import inspect
import os
import random
import re

import random_re
from pygments.lexer import RegexLexer
from pygments.lexers import find_lexer_class, get_all_lexers

import pylexgen

EVERYTHING = "PYLEXGEN_FUZZ" in os.environ
LIMITS = {} if EVERYTHING else {"max_states": 10_000}  # the few that grow too large then stop soon
FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE, "u": re.UNICODE}
NAMED = re.compile("backreference|lookbehind|conditional group|atomic group|possessive|named group|automaton")
PROGRAM = inspect.getsource(random.Random.sample)[-1200:]


def samples():
    """Each pattern with its flags inline, and some text: a program, and the pattern's own words."""
    rng = random.Random(0)
    names = sorted(name for name, *_ in get_all_lexers(plugins=False))
    found = {}
    for lexer in map(find_lexer_class, names if EVERYTHING else rng.sample(names, 60)):
        if issubclass(lexer, RegexLexer):
            for rules in getattr(lexer(), "_tokens", {}).values():
                for compiled in (match.__self__ for match, *_ in rules):
                    flags = "".join(letter for letter, flag in FLAGS.items() if compiled.flags & flag)
                    words = re.sub(r"\\(\W)|\\[sb]|\(\?:|[()|^$]", lambda sign: sign[1] or " ", compiled.pattern[:300])
                    found[f"(?{flags}){compiled.pattern}"] = (
                        words.lstrip("\ufeff") + "\n" + PROGRAM
                    )  # a scan skips a BOM
    return sorted(found.items()) if EVERYTHING else rng.sample(sorted(found.items()), 150)


def matches_of_re(pattern, text):
    spans, at = [], 0
    while at < len(text):
        match = pattern.match(text, at)
        if match and match.end() > at:
            spans.append(match.span())
        at = max(at + 1, match.end() if match else 0)
    return spans


def test_each_is_refused_by_name_or_matches_as_in_re():
    patterns = samples()
    taken = matched = 0
    for pattern, text in patterns:
        try:
            module = pylexgen.compile(random_re.rule_file([pattern]), **LIMITS)
        except pylexgen.SpecError as error:
            assert all(NAMED.search(fault.message) and fault.help for fault in error.diagnostics), str(error)
            continue
        spans = [(token.start, token.end) for token in module.tokenize(text, errors="token") if token.type == "R0"]
        assert spans == matches_of_re(re.compile(pattern), text), pattern
        taken += 1
        matched += bool(spans)
    print(f"{taken:,} of {len(patterns):,} patterns are taken, and {matched:,} of those matched some text")
    assert taken >= 0.93 * len(patterns)
    assert matched >= taken / 2
