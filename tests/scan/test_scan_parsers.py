"""A parser may mix `next`, loops, `peek`, `copy` and `seek` in any order, on lex's patterns and on those of `re`."""

import random

import pytest
import random_re
import random_rules
from scan_helpers import pushed, see, seeds

import pylexgen

FIELDS = "type text start end line column"


class Model:
    """The tokens of `text` from any offset. `match` gives the type and end of the match at an offset, or None."""

    def __init__(self, text, match):
        self.text, self.match = text, match

    def token(self, at):
        while at < len(self.text):
            kind, end = self.match(self.text, at) or ("ERROR", at + 1)
            if kind:
                return kind, self.text[at:end], at, end, *self.place(at)
            at = end
        return None

    def place(self, at):
        return self.text.count("\n", 0, at) + 1, at - self.text.rfind("\n", 0, at)

    def tokens(self):
        at = 0
        while token := self.token(at):
            yield token
            at = token[3]


def wander(rng, module, model, steps):
    """Each reader is a lexer, an iterator that was taken from it at some time, and the offset where it should be."""
    lexer = module.Lexer(model.text, errors="token")
    readers, history, kept = [[lexer, iter(lexer), 0]], [], []
    for _ in range(steps):
        reader = rng.choice(readers[-2:])
        lexer, tokens, at = reader
        move = rng.choice(["next", "loop", "loop", "loop", "iter", "peek", "copy", "seek", "offset"])
        history.append(move)
        if move in ("next", "loop", "peek"):
            token = lexer.peek() if move == "peek" else next(lexer if move == "next" else tokens, None)
            kept.append((token, expected := model.token(at)))
            assert (token and (token.type, token.text)) == (expected and expected[:2]), history
            if expected is None:  # an iterator that has ended stays so
                lexer.seek(at := rng.randint(0, len(model.text)))
                reader[1:] = iter(lexer), at
            elif move != "peek":
                reader[2] = expected[3]
        elif move == "iter":
            reader[1] = iter(lexer)
        elif move == "copy":
            readers.append([twin := lexer.copy(), iter(twin), at])
        elif move == "seek":
            reader[2] = rng.randint(0, len(model.text))
            lexer.seek(reader[2])
        else:
            assert (lexer.offset, lexer.line) == (at, model.place(at)[0]), history
    assert see([token for token, _ in kept if token], FIELDS) == [expected for _, expected in kept if expected]


def spelled(rng, kind):
    return rng.choice([kind, f"{{ yylval = 1; return {kind} }}"]) if kind else rng.choice([";", "yylval = 1"])


@pytest.mark.parametrize("with_code", [False, True], ids=["no code", "actions"])
@seeds
def test_on_the_patterns_of_lex(seed, with_code):
    rng = random.Random(seed)
    rules = random_rules.rule_set(rng, ("anchors",) * (seed % 4 == 0))
    actions = [spelled(rng, rule.token) if with_code else rule.token or ";" for rule in rules]
    file = "%%\n" + "".join(f"{rule.pattern()}  {action}\n" for rule, action in zip(rules, actions, strict=True))

    def match(text, at):
        rule, end = next(random_rules.matches(rules, text, at, "INITIAL"), (None, 0))
        return rule and (rule.token, end)

    module = pylexgen.compile(file)
    for letters in random_rules.LETTERS, random_rules.LETTERS * 2 + "é😀":
        wander(rng, module, Model(random_rules.text(rng, 24, letters), match), 60)


@pytest.mark.parametrize("first_match", [False, True], ids=["longest", "first"])
@seeds
def test_on_the_patterns_of_re(seed, first_match):
    """After a seek, and after a run of unmatched characters, lookbehind and anchors still see the text before."""
    rng = random.Random(seed)
    patterns = [random_re.pattern(rng, 3) for _ in range(3)]
    kinds = ["A", rng.choice(["B", None]), "C"]
    module = pylexgen.compile(
        random_re.rule_file(patterns, first_match, action=lambda index: spelled(rng, kinds[index]))
    )

    def match(text, at):
        won = random_re.winner(patterns, text, at, first_match)
        return won and (kinds[won[0]], won[1].end())

    for _ in range(3):
        model = Model(random_re.text(rng, 16), match)
        wander(rng, module, model, 40)
        tokens = list(pushed(module.Lexer(errors="recover", keep_skipped=True), random_rules.chunks(rng, model.text)))
        assert "".join(see(tokens, "text")) == model.text
        assert [token for token in see(tokens, FIELDS) if token[0] in kinds] == [
            token for token in model.tokens() if token[0] in kinds
        ]
        assert "ERROR ERROR" not in " ".join(see(tokens, "type"))
