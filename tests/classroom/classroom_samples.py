"""Rule files and random inputs that several of the classroom's tests use."""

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

AUTOMATON = "initial 1\nfinal 1\n1 é 2\n2 b 1\n"
ENDS_IN_AB = "initial q0\nfinal q2\nq0 a,b q0\nq0 a q1\nq1 ε q3\nq3 b q2\nq5 a q2\n"

REPEATS = ["*", "*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}", "{0}"]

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
    "assertions": (
        "%%\n(?<=a)b+ AFTER\n[ab](?![b\\n]) LONE\n(?<!b)a+/a*b+(?!c) VARIES\n[abc] ONE\n\\n ;\n",
        ["a", "b", "c", "ab", "\n", "\ufeff"],
    ),
    "re": (
        '%option re\n%%\nr"(?s)<.*?>" TAG\nr"\\bab\\b" AB\nr"a+(?=\\s*b+<)" CALL\nr"b$" LAST\nr"a|ab" A\n[b \\n] ;\n',
        ["a", "b", "ab", " ", "<", ">", "\n"],
    ),
    "first match": (
        "%option first-match\n%x S\n%%\na A\nab+ NEVER\nb+/c B\nc BEGIN(S)\n<S>(?<=c)a BEGIN(INITIAL)\n<*>[bc]+ MANY\n",
        ["a", "b", "c"],
    ),
    "skipped": ("%skip GAP\n%%\n[ ]+ { n = 1; return GAP }\na+ { yylval = 1; return A }\n", ["a", " "]),
}


def random_pattern(generator, depth):
    """The same expression for lex and for ``re``."""
    kind = generator.choice(["leaf", "|", "|", "", "", "", "repeat", "repeat"] if depth else ["leaf"])
    if kind == "leaf":
        return generator.choice([*[("a", "a"), ("b", "b")] * 3, ("[ab]", "[ab]"), ('""', ""), ("[a]{-}[a]", "(?!)")])
    if kind == "repeat":
        sign = generator.choice(REPEATS)
        return tuple(f"({part}){sign}" for part in random_pattern(generator, depth - 1))
    parts = [random_pattern(generator, depth - 1) for _ in range(generator.randint(2, 3))]
    return tuple(f"({kind.join(side)})" for side in zip(*parts, strict=True))


def jflap(arrows, initial="0", final=()):
    """A file laid out as JFLAP 7 saves one."""
    ids = sorted({initial, *map(str, final), *(str(state) for arrow in arrows for state in arrow[::2])})
    lines = ['<?xml version="1.0" encoding="UTF-8" standalone="no"?><structure>', "<type>fa</type>", "<automaton>"]
    for key in ids:
        marks = "<initial/>" * (key == initial) + "<final/>" * (key in map(str, final))
        lines.append(f'<state id="{key}" name="q{key}"><x>50.0</x><y>80.0</y>{marks}</state>')
    for source, label, target in arrows:
        read = f"<read>{label}</read>" if label else "<read/>"
        lines.append(f"<transition><from>{source}</from><to>{target}</to>{read}</transition>")
    return "&#13;\n".join([*lines, "</automaton>", "</structure>"])


def texts(pieces, count):
    generator = random.Random(1)
    return ["".join(generator.choices(pieces, k=generator.randrange(10))) for _ in range(count)]
