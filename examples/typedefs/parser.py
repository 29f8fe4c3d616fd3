"""In C, `a * b;` declares b if a is a type, and multiplies otherwise. The parser tells the lexer which.

Usage: python parser.py "typedef int a; a * b; b * c;"
"""

import sys
from pathlib import Path

import pylexgen

c = pylexgen.load(Path(__file__).with_name("typedefs.l"))


def statements(text):
    typedef_names = set()
    statement = []
    # No action runs before its token is asked for, so a name is known by the very next token.
    for token in c.tokenize(text, extra=typedef_names):
        if token.type != ";":
            statement.append(token)
            continue
        match [part.type for part in statement]:
            case ["TYPEDEF", "TYPE_NAME", "ID"]:
                typedef_names.add(statement[2].text)
                yield f"{statement[2].text} is a type"
            case ["TYPE_NAME", "*", "ID"]:
                yield f"{statement[2].text} is a pointer to {statement[0].text}"
            case ["ID", "*", "ID"]:
                yield f"{statement[0].text} is multiplied by {statement[2].text}"
            case _:
                raise ValueError(f"{token.line}:{token.column}: this statement is not in the fragment")
        statement = []
    if statement:
        raise ValueError("the last statement has no ;")


if __name__ == "__main__":
    try:
        for meaning in statements(" ".join(sys.argv[1:])):
            print(meaning)
    except ValueError as error:
        sys.exit(str(error))
