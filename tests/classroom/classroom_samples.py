"""Rule files and random inputs that several of the classroom's tests use."""

import itertools
import random

KEYWORDS = r"""%x COMMENT
%symbols ID
%%
if               IF
[a-z]+           ID
[0-9]+           INT
[0-9]+"."[0-9]+  REAL
".."             RANGE
[ \n]+           ;
"(*"             BEGIN(COMMENT)
<COMMENT>"*)"    BEGIN(INITIAL)
<COMMENT>.|\n    ;
"""

# Each rule file with the pieces that its inputs are made of.
LEXERS = {
    "keywords": (KEYWORDS, ["if", "x", "1", ".", " ", "\n", "(*", "*)"]),
    "anchors": ("%%\n^a+ FIRST\na+$ LAST\na A\nb B\n\\n ;\n", ["a", "b", "\n"]),
    "contexts": ("%%\na+/a*b+c VARIES\nab/c+ HEAD\nb+/cc TAIL\n[abc] ONE\n", ["a", "b", "c", "ab"]),
    "stack": (
        '%x IN\n%%\n<*>"(" { yy_push_state(IN); return OPEN }\n<*>")" { yy_pop_state(); return CLOSE }\n'
        "a OUT\n<IN>a+ INSIDE\n<IN><<EOF>> return UNCLOSED\n",
        ["(", "(", ")", "a"],
    ),
    "empty head": ("%x B\n%%\na*/b BEGIN(B)\n<B>b { BEGIN(INITIAL); return BEE }\nc C\n", ["a", "b", "c"]),
    "astral": ("WORD [a-zé𝒳]+\nFACES 😀{2}\nOTHER .\n%symbols WORD\n", ["a", "é", "𝒳", "😀", "😁", "\ufeff"]),
    "bytes": ("%option bytes\n%%\né+ E\n[a-z]+ W\n[\\x80-\\xff] HIGH\n", ["a", "é", "è", "😀", " ", "\ufeff"]),
    "skipped": ("%skip GAP\n%%\n[ ]+ { n = 1; return GAP }\na+ { yylval = 1; return A }\n", ["a", " "]),
}


def texts(pieces, count):
    generator = random.Random(1)
    return ["".join(generator.choices(pieces, k=generator.randrange(10))) for _ in range(count)]


def words(letters, longest):
    return ["".join(word) for size in range(longest + 1) for word in itertools.product(letters, repeat=size)]
