"""Random patterns of Python's re, and the tokens that re itself gives for them."""

import re
import sys

LETTERS = "aaabbA \n"
ATOMS = [*"aaaabbb", "A", ".", r"\n", r"\ ", "[ab]", "[^a]", r"\w", r"\W", r"\s", r"[\s\S]"]
ANCHORS = ["^", "$", r"\A", r"\Z", r"\b", r"\B", "(?m:^)", "(?m:$)"]
COUNTS = ["*", "*", "+", "+", "?", "?", "{2}", "{,2}", "{1,2}", "{2,}", "{0}"]


def pattern(rng, depth=4):
    """A pattern that we must take. Its groups are named g0, g1 and so on."""
    names = []

    def part(depth, may_name):
        kind = rng.randrange(20) if depth else rng.choice([0, 0, 0, 0, 1])
        if kind == 0:
            return rng.choice(ATOMS)
        if kind == 1:
            return rng.choice([*ANCHORS, "", f"(?<{rng.choice('=!')}{rng.choice(ATOMS)})"])
        if kind < 8:
            return part(depth - 1, may_name) + part(depth - 1, may_name)
        if kind < 11:
            return f"(?:{part(depth - 1, may_name)}|{part(depth - 1, may_name)})"
        if kind < 15:
            return f"(?:{part(depth - 1, may_name)}){rng.choice(COUNTS)}{rng.choice(['', '?'])}"
        if kind < 17 and may_name:
            names.append(name := f"g{len(names)}")
            return f"(?P<{name}>{part(depth - 1, may_name)})"
        if kind < 19:
            return f"(?{rng.choice('=!')}{part(depth - 1, False)})"
        if may_name and rng.random() < 0.3:
            names.append(name := f"g{len(names)}")
            group = rng.choice([r"[ \n]", r"\n?", r"\ |\ \n", r"\n{,2}?"])
            between = rng.choice([part(depth - 1, may_name), f"(?:(?!(?P={name})).)*"])
            return f"(?P<{name}>{group}){between}(?P={name})"
        if sys.version_info >= (3, 11) and rng.random() < 0.3:
            return f"{rng.choice(ATOMS)}{rng.choice(COUNTS)}+"
        return f"(?{rng.choice(['i', 's', 'm', 'x', '-i'])}:{part(depth - 1, may_name)})"

    return rng.choice(["", "", "", "(?i)", "(?s)", "(?m)"]) + part(depth, True)


def plain(rng):
    """A short pattern with no groups or flags, such as the body of a lookahead."""
    parts = [rng.choice(ATOMS) + rng.choice(["", "", "", "*", "+", "?"]) for _ in range(rng.randint(2, 3))]
    return "".join(parts) + rng.choice(["", "", "", rng.choice(ANCHORS), "|" + rng.choice(ATOMS)])


def text(rng, most=9):
    return "".join(rng.choices(LETTERS, k=rng.randint(1, most)))


def winner(patterns, source, start, first_match):
    """The index of the rule that wins at an offset and its match, or None."""
    found = [(i, m) for i, p in enumerate(patterns) if (m := re.compile(p).match(source, start)) and m.end() > start]
    return min(found, key=lambda pair: 0 if first_match else -pair[1].end(), default=None)


def rule_file(patterns, first_match=False, as_bytes=False, action="R{}".format):
    options = "%option re" + " first-match" * first_match + " bytes" * as_bytes
    return f"{options}\n%%\n" + "".join(f"{raw(p)}  {action(index)}\n" for index, p in enumerate(patterns))


def raw(pattern):
    """A raw string for a pattern. A quote or a carriage return in it is written as an escape."""
    escapes = {'"': r"\"", "\r": r"\r", "\\\r": r"\r"}
    return 'r"""' + re.sub(r'\\.|["\r]', lambda piece: escapes.get(piece[0], piece[0]), pattern, flags=re.S) + '"""'
