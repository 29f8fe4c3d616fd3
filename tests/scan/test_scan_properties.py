"""On random rules and inputs, a scan does what the oracle does, however it is fed, copied or moved."""

import pickle
import random
from itertools import islice

import pytest
import random_rules
from scan_helpers import WINDOW, both_engines, pushed, see, seeds
from scan_oracle import STEPS, Oracle, Stuck, rule_file, rule_set, seen_error, seen_token

import pylexgen

PATTERNS = ("anchors", "context", "conditions", "values")
# The oracle leaves out what the manual does not settle, such as going back over text that input() has taken.
FEATURES = {
    "plain": (),
    "patterns": PATTERNS,
    "spans": (*PATTERNS, "reject", "lineno", "extend", "rewind", "offset", "emit", "error", "more"),
    "files": (*PATTERNS, "reject", "extend", "less", "offset", "setline", "emit", "error", "more", "include"),
    "pushing": (*PATTERNS, "reject", "extend", "less", "offset", "error", "more", "input", "peek", "unput"),
}
each_family = pytest.mark.parametrize("family", FEATURES)
# For each width of character: one that the patterns name, and some that only the input has.
WIDTHS = {
    "ASCII": ("c", "\0"),
    "Latin-1": ("é", "\xff"),
    "BMP": ("д", "é\uffff"),
    "astral": ("😀", "д\U0010ffff"),
    "surrogates": ("c", "\ud83d\ude00"),
    "bytes": ("c", "\0\xff"),
}
ALL = "type text value start end line column end_line end_column filename"


class Case:
    """Random rules, and random inputs for them."""

    def __init__(self, seed, features):
        self.rng = random.Random(seed)
        self.rules = rule_set(self.rng, features)
        self.width = list(WIDTHS)[seed % len(WIDTHS)]
        letter, others = WIDTHS[self.width]
        self.file = rule_file(self.rules, self.width == "bytes", letter)
        self.letters = random_rules.LETTERS.replace("c", letter) * 2 + others
        for rule in self.rules:
            rule.head = rule.head[0], rule.head[1].replace("c", letter)
            rule.context = rule.context and (rule.context[0], rule.context[1].replace("c", letter))

    def source(self, text):
        return text.encode("latin-1") if self.width == "bytes" else text

    def trials(self, count=10, **fixed):
        """Each as the source, the arguments and the oracle's outcome. The tests of being stuck are elsewhere."""
        for _ in range(count):
            text = random_rules.text(self.rng, 14, self.letters)
            options = {"errors": self.rng.choice(["raise", "token", "recover", "recover"])}
            if self.rng.random() < 0.3:
                options |= {"offset": 70, "line": 5, "column": self.rng.randint(1, 2), "filename": "outer"}
            options |= {"keep_skipped": self.rng.random() < 0.4 and "input()" not in self.file} | fixed
            try:
                yield self.source(text), options, Oracle(self.rules, text, **options)
            except Stuck:
                continue


def outcome(module, lexer, tokens, view=seen_token):
    seen, errors = [], []
    try:
        seen.extend(view(token) for token in tokens if token.text or token.type not in ("SKIP", "HIDDEN"))
    except module.LexError as error:
        errors.append(error)
    return seen, [seen_error(error) for error in errors or lexer.errors]


def everything(token):
    """A message's advice, after the semicolon, depends on how much of the input is at hand."""
    kind, text, value, *places = see([token], ALL)[0]
    return kind, text, value.partition(";")[0] if kind == "ERROR" and isinstance(value, str) else value, *places


def peeking(lexer):
    while (token := lexer.peek()) is not None:
        assert next(lexer) is token
        yield token


@each_family
@seeds
def test_every_way_of_scanning_agrees_with_the_oracle(seed, family):
    case = Case(seed, FEATURES[family])
    module = pylexgen.compile(case.file)
    for source, options, oracle in case.trials():
        chunks = random_rules.chunks(case.rng, source)
        whole, peeked, streamed, fed = (
            module.Lexer(given, **options) for given in (source, source, iter(chunks), None)
        )
        for lexer, tokens in (
            (whole, whole),
            (peeked, peeking(peeked)),
            (streamed, streamed),
            (fed, pushed(fed, chunks)),
        ):
            assert outcome(module, lexer, tokens) == (oracle.tokens, oracle.errors), (case.file, chunks, options)
        if options["errors"] == "recover" or not oracle.errors:
            tokens, arrays = list(module.tokenize(source, **options)), module.tokenize_arrays(source, **options)
            assert outcome(module, whole, tokens)[0] == oracle.tokens
            spans = zip(map(arrays.names.__getitem__, arrays.types), arrays.starts, arrays.ends, strict=True)
            assert list(spans) == see(tokens, "type start end"), (case.file, source, options)


@each_family
@seeds
def test_a_copy_at_any_token_gives_the_rest(seed, family):
    case = Case(seed, FEATURES[family])
    module = pylexgen.compile(case.file)
    for source, options, _ in case.trials(4, errors="recover"):
        lexer = module.Lexer(source, **options)
        twins, tokens = [lexer.copy()], []
        for token in lexer:
            tokens.append(everything(token))
            if case.rng.random() < 0.3:
                lexer.peek()
            twins.append(lexer.copy())
        for taken, twin in case.rng.sample(list(enumerate(twins)), len(twins)):
            assert list(map(everything, twin)) == tokens[taken:], (case.file, source, options, taken)
            assert list(map(str, twin.errors)) == list(map(str, lexer.errors))


@pytest.mark.parametrize("features", [(), ("anchors", "context", "conditions", "extend", "less", "more")], ids=len)
@seeds
def test_a_seek_to_any_token_gives_the_rest(seed, features):
    case = Case(seed, features)
    module, fields = pylexgen.compile(case.file), ALL.replace("value ", "")
    for source, options, _ in case.trials(4, errors="recover"):
        lexer = module.Lexer(source, **options)
        stops, tokens = [(lexer.offset, lexer.state)], []
        for token in lexer:
            tokens += see([token], fields)
            stops.append((lexer.offset, lexer.state))
        for taken, (offset, condition) in case.rng.sample(list(enumerate(stops)), len(stops)):
            lexer.begin(condition)
            lexer.seek(offset)
            wanted = case.rng.choice([1, 2, 100])
            assert see(islice(lexer, wanted), fields) == tokens[taken:][:wanted], (case.file, source, options, taken)


@seeds
def test_with_nothing_dropped_the_tokens_tile_the_input(seed):
    case = Case(seed, {*FEATURES["spans"], "input", "peek"} - {"more"} if seed % 2 else FEATURES["spans"])
    module = pylexgen.compile(case.file)
    for source, _, _ in case.trials():
        tokens = [token for token in module.tokenize(source, errors="recover", keep_skipped=True) if token.text]
        assert source[:0].join(see(tokens, "text")) == source, case.file
        if "input()" not in case.file:
            ends = [(0, 1, 1), *see(tokens, "end end_line end_column")]
            assert see(tokens, "start line column") == ends[:-1], (case.file, source)


def wild_case(seed):
    """Every word of the vocabulary, in any order."""
    case = Case(seed, (*PATTERNS, *STEPS))
    for rule in case.rules:
        rule.steps[1:-1] = case.rng.sample(rule.steps[1:-1], len(rule.steps[1:-1]))
    case.file = rule_file(case.rules, case.width == "bytes", WIDTHS[case.width][0])
    return case


@seeds
def test_the_words_in_any_order_do_not_depend_on_the_chunks(seed):
    case = wild_case(seed)
    module = pylexgen.compile(case.file)
    for _ in range(6):
        source = case.source(random_rules.text(case.rng, 40, case.letters))
        options = {"errors": case.rng.choice(["token", "recover"]), "keep_skipped": case.rng.random() < 0.5}
        chunks = random_rules.chunks(case.rng, source)
        whole, streamed, fed = (module.Lexer(given, **options) for given in (source, iter(chunks), None))
        expected = outcome(module, whole, islice(whole, 200), everything)
        for lexer, tokens in (streamed, streamed), (fed, pushed(fed, chunks)):
            assert outcome(module, lexer, islice(tokens, 200), everything) == expected, (case.file, chunks, options)


@each_family
@seeds
def test_both_engines_agree_across_the_edge_of_a_window(seed, family):
    """A long run of ~, which one rule takes, puts the edge inside the random text."""
    case = Case(seed, FEATURES[family])
    head, separator, rules = case.file.rpartition("    notes = []\n" if "notes" in case.file else "%%\n")
    modules = both_engines(f"{head}{separator}~+!\\n  PADDING\n{rules}".replace("[^a]", "[^a~]"))
    for source, options, oracle in case.trials(2, keep_skipped=False):
        padding = case.source("~" * (WINDOW - case.rng.randint(0, len(source)) - 2) + "!\n")
        outcomes = []
        for module in modules:
            for given in padding + source, iter([padding + source]):
                lexer, tokens = module.Lexer(given, **options), []
                try:
                    tokens.extend(lexer)
                except module.LexError as error:
                    lexer.errors.append(error)
                stored = pickle.loads(pickle.dumps([tokens, lexer.errors]))
                assert see(stored[0], ALL) == see(tokens, ALL)
                outcomes.append((list(map(everything, tokens)), list(map(seen_error, stored[1]))))
        assert outcomes == [outcomes[0]] * 4, (case.file, source, options)
        if outcomes[0][0][:1] and outcomes[0][0][0][0] == "PADDING" and options.get("column", 1) == 1:
            assert [token[:2] for token in outcomes[0][0][1:]] == [(t[0], case.source(t[1])) for t in oracle.tokens]
