"""The E/T/F calculator on Lark, with the tokens of ../arith/arith.l.

Usage: python with_lark.py "EXPRESSION"
"""

import sys
from pathlib import Path

from lark import Lark, Transformer, UnexpectedInput, v_args

import pylexgen

# To ship without pylexgen, import the module from `pylexgen generate arith.l --adapter lark`.
arith = pylexgen.load(Path(__file__).parent.parent / "arith/arith.l", adapters=["lark"])
VARIABLES = {"x": 10, "y": 20}
GRAMMAR = """
?e: e PLUS t -> sum | t
?t: t TIMES f -> product | f
?f: NUM -> number | ID -> name | LPAREN e RPAREN -> group
%declare NUM ID PLUS TIMES LPAREN RPAREN
"""


@v_args(inline=True)
class Evaluate(Transformer):
    def sum(self, left, plus, right):
        return left + right

    def product(self, left, times, right):
        return left * right

    def number(self, token):
        return int(token)

    def name(self, token):
        if token not in VARIABLES:
            raise ValueError(f"{token} has no value")
        return VARIABLES[token]

    def group(self, opening, inside, closing):
        return inside


if __name__ == "__main__":
    parser = Lark(GRAMMAR, start="e", parser="lalr", lexer=arith.LarkLexer, transformer=Evaluate())
    try:
        print(parser.parse(" ".join(sys.argv[1:])))
    except (UnexpectedInput, ValueError) as error:
        sys.exit(str(error))
