"""The benchmark languages as an expert in `re` would write them for the peers.

Frequent tokens come first, keywords go through a dictionary, operators share one pattern, and strings
and comments are unrolled.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

SKIP = "SKIP"


@dataclass(frozen=True)
class Language:
    patterns: dict[str, str]
    re2c: list[tuple[str, str]]
    blanks: str = " \t\r\n"
    keywords: dict[str, str] = field(default_factory=dict)
    multiline: tuple[str, ...] = ()
    """The patterns whose matches may hold a newline."""


NAME = "[A-Za-z_][A-Za-z_0-9]*"
_OPERATORS = {"PLUS": "+", "TIMES": "*", "LPAREN": "(", "RPAREN": ")"}

ARITH = Language(
    {"ID": NAME, "NUM": "[0-9]+"} | {name: "\\" + sign for name, sign in _OPERATORS.items()},
    [(NAME, "ID"), ("[0-9]+", "NUM"), *((f'"{sign}"', name) for name, sign in _OPERATORS.items())],
)
WORDS = replace(ARITH, patterns=ARITH.patterns | {"ID": r"[^\W\d]\w*"})

JSON = Language(
    {
        "PUNCT": r"[\[\]{},:]",
        "STRING": r'"[^"\\\x00-\x1f]*(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*)*"',
        "NUMBER": r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?",
        "TRUE": "true",
        "FALSE": "false",
        "NULL": "null",
    },
    [
        (r"[[\]{},:]", "PUNCT"),
        (r'["] ([^"\\\x00-\x1f] | [\\] (["\\/bfnrt] | "u" [0-9a-fA-F]{4}))* ["]', "STRING"),
        ('"-"? ("0" | [1-9][0-9]*) ("." [0-9]+)? ([eE] [-+]? [0-9]+)?', "NUMBER"),
        *((f'"{word}"', word.upper()) for word in ("true", "false", "null")),
    ],
)

_C_KEYWORDS = """auto break case char const continue default do double else enum extern float for goto if inline int
long register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while"""
_EXPONENT = "[eE][-+]?[0-9]+"
C = Language(
    {
        "ID": NAME,
        SKIP: r"/\*[^*]*\*+(?:[^/*][^*]*\*+)*/|//.*|\\\n",
        "OP": r"[(),;\[\]{}:~?]|\.\.\.|\.(?![0-9])|>>=|<<=|[-+*/%&^|<>=!]=|>>|<<|\+\+|--|->|&&|\|\||\#\#?"
        r"|[-=&!+*/%<>^|]",
        "REAL": rf"(?:(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:{_EXPONENT})?|[0-9]+{_EXPONENT})[fFlL]?",
        "INTEGER": "(?:0[xX][0-9a-fA-F]+|[0-9]+)[uUlL]*",
        "STRING": r'"[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*"',
        "CHARACTER": r"'(?:[^'\\\n]|\\.)+'",
        "OTHER": r"[^\x20\t\r\n\f]",
    },
    [
        (r'"/*" ([^*\x00] | "*"+ [^*/\x00])* "*"+ "/" | "//" [^\n\x00]* | "\\\n"', SKIP),
        *((f'"{word}"', word.upper()) for word in _C_KEYWORDS.split()),
        (NAME, "ID"),
        (f'(([0-9]+ "." [0-9]* | "." [0-9]+) ({_EXPONENT})? | [0-9]+ {_EXPONENT}) [fFlL]?', "REAL"),
        ('("0" [xX] [0-9a-fA-F]+ | [0-9]+) [uUlL]*', "INTEGER"),
        (r'["] ([^"\\\n\x00] | [\\] [^\x00])* ["]', "STRING"),
        (r"['] ([^'\\\n\x00] | [\\] [^\n\x00])+ [']", "CHARACTER"),
        ('"..." | ">>=" | "<<=" | [-+*/%&^|<>=!] "=" | ">>" | "<<" | "++" | "--" | "->" | "&&" | "||" | "##"', "OP"),
        (r"[[\];{},:=().&!~+*/%<>^|?#-]", "OP"),
        (r"[^\n\x00]", "OTHER"),
    ],
    blanks=" \t\r\n\f",
    keywords={word: word.upper() for word in _C_KEYWORDS.split()},
    multiline=(SKIP, "STRING"),
)
