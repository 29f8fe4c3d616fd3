"""The E/T/F calculator on PLY, with the tokens of ../arith/arith.l.

Usage: python with_ply.py "EXPRESSION"
"""

import sys
from pathlib import Path

from ply import yacc

import pylexgen

# To ship without pylexgen, import the module from `pylexgen generate arith.l --adapter ply`.
arith = pylexgen.load(Path(__file__).parent.parent / "arith/arith.l", adapters=["ply"])
tokens = arith.TOKENS
VARIABLES = {"x": 10, "y": 20}


def p_sum(p):
    "e : e PLUS t"
    p[0] = p[1] + p[3]


def p_product(p):
    "t : t TIMES f"
    p[0] = p[1] * p[3]


def p_single(p):
    """e : t
    t : f"""
    p[0] = p[1]


def p_number(p):
    "f : NUM"
    p[0] = int(p[1])


def p_name(p):
    "f : ID"
    # The value of an ID is its index in the symbol table.
    name = list(p.lexer.lexer.symbols)[p[1]]
    if name not in VARIABLES:
        raise ValueError(f"{name} has no value")
    p[0] = VARIABLES[name]


def p_group(p):
    "f : LPAREN e RPAREN"
    p[0] = p[2]


def p_error(token):
    raise ValueError(f"unexpected {token.text!r} at {token.lineno}:{token.column}" if token else "unexpected end")


if __name__ == "__main__":
    parser = yacc.yacc(start="e", debug=False, write_tables=False)
    try:
        print(parser.parse(" ".join(sys.argv[1:]), lexer=arith.PlyLexer()))
    except ValueError as error:
        sys.exit(str(error))
