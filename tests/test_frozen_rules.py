"""A rule file written for version 1 gives the tokens that version 1 gave."""

from helpers import ROOT

import pylexgen

TEXT = 'if a.else rx 1..0x1f 3! !\n# one\nSkip\x08 éλ1 << @% ~a %% (* (* *) *) "b\\"c" a'
TOKENS = [
    ("IF", "if", "if", 0, 1, 1),
    ("ID", "a", 0, 3, 1, 4),
    ("DOT", ".", ".", 4, 1, 5),
    ("FIELD", "else", "else", 5, 1, 6),
    ("RX", "rx", "rx", 10, 1, 11),
    ("FROM", "1", 1, 13, 1, 14),
    ("RANGE", "..", "..", 14, 1, 15),
    ("NUM", "0x1f", 31, 16, 1, 17),
    ("FACTORIAL", "3!", 6, 21, 1, 22),
    ("FACTORIAL", "!", 1, 24, 1, 25),
    ("REMARK", "# one", (1, 2, 1, "steam"), 26, 2, 1),
    ("SKIP", "Skip\x08", "Skip\x08", 32, 3, 1),
    ("FOREIGN", "éλ1", "ÉΛ1", 38, 3, 7),
    ("BEFORE", "", 7, 42, 3, 11),
    ("<", "<", "<", 42, 3, 11),
    ("<", "<", "<", 43, 3, 12),
    ("PERCENT", "%", "%", 46, 3, 15),
    ("PERCENT", "%", "%", 46, 3, 15),
    ("ID", "~a", 1, 48, 3, 17),
    ("PERCENT", "%", "%", 51, 3, 20),
    ("PERCENT", "%", "%", 52, 3, 21),
    ("STR", '"', 'b"c', 71, 3, 40),
    ("ID", "a", 0, 73, 3, 42),
    ("END", "", "", 74, 3, 43),
]


def test_the_same_tokens():
    module = pylexgen.load(ROOT / "tests/frozen/version_1.l")
    assert [(t.type, t.text, t.value, t.start, t.line, t.column) for t in module.tokenize(TEXT)] == TOKENS
    assert (module.count(TEXT), module.ENGINE) == (len(TOKENS), "steam")
    assert module.TOKENS == (
        "FIELD",
        "RX",
        "ID",
        "FROM",
        "FACTORIAL",
        "NUM",
        "RANGE",
        "DOT",
        "REMARK",
        "SKIP",
        "FOREIGN",
        "BEFORE",
        "<",
        "PERCENT",
        "STR",
        "END",
    )
