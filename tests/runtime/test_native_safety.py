"""The native engine raises where it is misused, and leaks nothing. CI also runs this under sanitizers."""

import contextlib
import copy
import gc
import itertools
import random
import sys
import weakref

import pytest
from helpers import on_engine

import pylexgen
from pylexgen.runtime.core import SHARED_FIELDS

engine = pytest.importorskip("_pylexgen_engine")

RULES = r"""
%x S
%symbols W
%%
[a-z]+      W
[0-9]+      { yylval = yyextra; return N }
^"#"/.      HASH
x+/y*z+     UNEVEN
"<"         BEGIN(S)
<S>">"      { BEGIN(INITIAL); yyemit(E, yyextra) }
<S>[^>]+    { yyless(1); return IN }
"!"         yyerror("no")
"?"         raise KeyError(yyextra)
"@"         yyextra()
"+"         yymore()
[ \n]+      ;
"""
TEXT = "ab 12\n#c <é😀> xxyz ++3 "


@pytest.fixture(scope="module")
def module():
    return on_engine(pylexgen.generate(RULES), "native")


def arguments_of(module):
    tables = module._ThisScan.tables
    numbers = list(map(int, tables.classes.split()))
    runs = [list(run) for run in zip(numbers[::2], numbers[1::2], strict=True)]
    data = copy.deepcopy([tables.moves, runs, tables.starts, tables.contexts, {}, {}])
    return [*data, (), tables.skipped, tables.symbols, tables.usual_jobs, False, True, module.Token, None]


def change(path, value):
    def apply(arguments):
        *outer, last = path
        for key in outer:
            arguments = arguments[key]
        arguments[last] = value

    return apply


@pytest.mark.parametrize(
    "spoil",
    [
        *(change((0, 1, 2), value) for value in (-1, 10**6, 2**70, "1", None)),
        change((0, 1, 0), 10**6),
        change((0, 0, 2), 1),
        change((0, 1), [0]),
        change((0,), []),
        *(change((1, 0, index), value) for index in (0, 1) for value in (0, 1, 10**5, 2**40)),
        change((1,), []),
        change((2, "INITIAL", 1), 10**6),
        change((2, "INITIAL"), [1]),
        *(change((3, 1), context) for context in ((1,), (-3, 0), (-1, -1, 10**6, 1), (-1, -1, -1, 1))),
        change((3, 10**6), (1, 1)),
        change((4, 1), 3),
        change((4, 10**6), 1),
        *(change((5, 1), rivals) for rivals in (1, (1,), ((1,),), ((10**6, 0),), ((-1, 0),))),
        change((5, 10**6), ((1, 0),)),
        *(change((6,), (rule,)) for rule in (0, 10**6, "1")),
        change((9,), ()),
        change((10,), True),
    ],
)
def test_bad_tables_are_refused(module, spoil):
    arguments = arguments_of(module)
    engine.Machine(*arguments)
    spoil(arguments)
    with pytest.raises((ValueError, TypeError, OverflowError)):
        engine.Machine(*arguments)


def exercise(scan):
    """Gives how many tokens came before the end or an error."""
    count = 0
    with contextlib.suppress(Exception):
        for token, _ in zip(scan.view(), range(50), strict=False):
            count += bool(repr(token))
    return count


@pytest.mark.parametrize("seed", range(10))
def test_tables_that_are_wrong_but_in_range_do_no_harm(module, seed):
    rng, tokens = random.Random(seed), 0
    for _ in range(30):
        arguments = arguments_of(module)
        moves, states, rules = arguments[0], len(arguments[0]), len(arguments[9])
        for _ in range(20):
            row = rng.choice(moves[1:])
            row[0], row[rng.randrange(1, len(row))] = rng.randrange(rules), rng.randrange(states)
        contexts = [(99, -1), (-1, 99), (0, 0), (-1, -1), (-1, -1, 1, 2), (-2, -2, 1, 2)]
        arguments[3][rule := rng.randrange(1, rules)] = rng.choice(contexts)
        arguments[4][rng.randrange(1, states)] = rng.randrange(3)
        arguments[5][rng.randrange(1, states)] = ((rng.randrange(rules), rng.randrange(3)),)
        arguments[6] = rng.choice([(), (rule,)])
        tables = copy.copy(module._ThisScan.tables)
        tables.machine = engine.Machine(*arguments)
        tokens += exercise(type("Scan", (module._ThisScan,), {"tables": tables})(TEXT))
    assert tokens > 30


JUNK = [None, -1, 0, 3, 2**62, -(2**63), 2**63 - 1, "", "S", "😀" * 9, b"x", (), [], [1], {}, True, object, print]


def spoiled_scan(module, field, junk, in_action):
    """A scan after its first token. The field is spoiled once: an action that kept rewinding would never end."""
    pending = [junk]

    def spoil():
        with contextlib.suppress(TypeError, KeyError, OverflowError, IndexError):
            delattr(scan, field) if pending.pop() is print else setattr(scan, field, junk)

    scan = module.Lexer("ab @" + TEXT, extra=spoil)._scan
    assert next(scan).text == "ab"
    if not in_action:
        spoil()
    return scan


@pytest.mark.parametrize("field", SHARED_FIELDS)
def test_a_field_may_be_set_to_anything_between_tokens_and_in_an_action(module, field):
    for junk, in_action in itertools.product(JUNK, (False, True)):
        exercise(spoiled_scan(module, field, junk, in_action))
        scan = spoiled_scan(module, field, junk, in_action)
        with contextlib.suppress(Exception):
            scan.collect({})
    assert exercise(module.Lexer(TEXT)._scan) == len(list(module.tokenize(TEXT))) > 0


@pytest.mark.parametrize("misuse", [next, list, lambda lexer: lexer.peek(), copy.copy, lambda lexer: lexer.seek(0)])
def test_an_action_cannot_enter_its_own_scan(module, misuse):
    lexer = module.Lexer("ab @ cd")
    lexer.extra = lambda: misuse(lexer)
    with pytest.raises(ValueError, match=r"already executing|is running"):
        list(lexer)


def test_a_token_that_is_kept_is_never_used_again(module):
    tokens = module.tokenize("a b c d e f g h")
    kept = [token for index, token in enumerate(tokens) if index % 3 == 0]
    assert [(token.text, token.start) for token in kept] == [("a", 0), ("d", 6), ("g", 12)]


def test_a_long_chain_of_tokens_is_freed_without_recursion(module):
    last, witness = Witness(), weakref.WeakSet()
    witness.add(last)
    for token in module.tokenize("a " * 200_000):
        token.value, last = last, token
    del token, last
    gc.collect()
    assert not witness


class Witness:
    pass


def abandoned(module, extra):
    next(module.tokenize("1 2", extra=extra))


def failing(text):
    def scan(module, extra):
        with pytest.raises((module.LexError, KeyError)):
            list(module.tokenize(text, extra=extra))

    return scan


def token_in_a_cycle(module, extra):
    for field in "type", "text", "value":
        token = next(module.tokenize("a"))
        assert not gc.is_tracked(token)
        setattr(token, field, [token, extra])


def value_that_holds_its_token(module, extra):
    extra.tokens = list(module.tokenize("1<>", extra=extra))


def extra_that_holds_its_lexer(module, extra):
    extra.lexer = module.Lexer("1 a 2", extra=extra, filename=extra)
    extra.twin, extra.token = extra.lexer.copy(), extra.lexer.peek()


def arrays(module, extra):
    module.tokenize_arrays(TEXT + "a " * 3000 + "$!", extra=extra, errors="recover")


def pushed_and_dropped(module, extra):
    list(module.Lexer(extra=extra).feed(TEXT + "unfinished"))


SCENES = [abandoned, *map(failing, ["1$", "1!", "1?"]), token_in_a_cycle, value_that_holds_its_token]
SCENES += [extra_that_holds_its_lexer, arrays, pushed_and_dropped]


@pytest.mark.parametrize("scene", SCENES)
def test_nothing_leaks(module, scene):
    def counts(rounds):
        witnesses = weakref.WeakSet()
        for _ in range(rounds):
            witnesses.add(witness := Witness())
            scene(module, witness)
        del witness
        gc.collect()
        assert not witnesses
        shared = module.Token, module._UNSET, module._ThisScan, module._ThisScan.tables.machine, *module.TOKENS
        return [sys.getallocatedblocks(), *map(sys.getrefcount, shared)]

    counts(5)
    before, after = counts(5), counts(100)
    assert max(abs(one - other) for one, other in zip(before, after, strict=True)) < 50
