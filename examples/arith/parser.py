"""A recursive-descent parser for  E : E + T | T    T : T * F | F    F : ID | NUM | ( E )

Usage: python parser.py ["EXPRESSION" [NAME=NUMBER ...]]
"""

from __future__ import annotations

import sys
from dataclasses import dataclass

from arith_lexer import ENGINE, Lexer, LexError, Token


@dataclass
class Node:
    token: Token
    operands: tuple[Node, ...] = ()


class Parser:
    def __init__(self, text: str) -> None:
        self._lexer = Lexer(text)

    def parse(self) -> Node:
        tree = self._expression()
        if self._lexer.peek():
            raise self._expected("+ or *")
        return tree

    def _take(self, *types: str) -> Token | None:
        token = self._lexer.peek()
        return next(self._lexer) if token and token.type in types else None

    def _expected(self, what: str) -> ValueError:
        found = self._lexer.peek()
        place = f"{found.text!r} at {found.line}:{found.column}" if found else "the end"
        return ValueError(f"expected {what}, but found {place}")

    def _expression(self) -> Node:
        tree = self._term()
        while plus := self._take("PLUS"):
            tree = Node(plus, (tree, self._term()))
        return tree

    def _term(self) -> Node:
        tree = self._factor()
        while times := self._take("TIMES"):
            tree = Node(times, (tree, self._factor()))
        return tree

    def _factor(self) -> Node:
        if leaf := self._take("ID", "NUM"):
            return Node(leaf)
        if not (opener := self._take("LPAREN")):
            raise self._expected("a name, a number or (")
        tree = self._expression()
        if not self._lexer.peek():
            raise ValueError(f"the ( at {opener.line}:{opener.column} is never closed")
        if not self._take("RPAREN"):
            raise self._expected(")")
        return tree


def show(tree: Node, depth: int = 0) -> None:
    print("  " * depth + f"{tree.token.type} {tree.token.text}")
    for operand in tree.operands:
        show(operand, depth + 1)


def evaluate(tree: Node, variables: dict[str, int]) -> int:
    token = tree.token
    if token.type == "NUM":
        return int(token.text)
    if token.type == "ID":
        if token.text not in variables:
            raise ValueError(f"{token.text} has no value; add an argument such as {token.text}=1")
        return variables[token.text]
    left, right = (evaluate(operand, variables) for operand in tree.operands)
    return left + right if token.type == "PLUS" else left * right


def main(text: str = "2 + 3 * (4 + 1)", *assignments: str) -> None:
    try:
        variables = {name: int(number) for name, _, number in (word.partition("=") for word in assignments)}
        tree = Parser(text).parse()
        print(f"{text}, scanned by the {ENGINE} engine:")
        show(tree)
        print("=", evaluate(tree, variables))
    except LexError as error:
        sys.exit(str(error))
    except ValueError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main(*sys.argv[1:])
