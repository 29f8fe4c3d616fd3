"""rules/actions.l, written for PLY and for SLY."""

# ruff: noqa: F821, RUF012  SLY's class bodies define names by magic
from __future__ import annotations

from typing import Any

import ply.lex
import sly
from peers import Tokenizer, ply_tokenizer


class PlyRules:
    tokens = ("ID", "NUM", "STRING")
    states = (("str", "exclusive"), ("comment", "exclusive"))
    literals = "-+*()"
    t_ignore = " \t\r\n"
    t_ID = r"[A-Za-z_][A-Za-z_0-9]*"
    t_comment_ignore_text = r"[^{-]+|."

    def t_NUM(self, t: Any) -> Any:
        r"[0-9]+"
        t.value = int(t.value)
        return t

    def t_quote(self, t: Any) -> None:
        r"\""
        self.pieces = []
        t.lexer.begin("str")

    def t_open(self, t: Any) -> None:
        r"\{-"
        self.depth = 1
        t.lexer.begin("comment")

    def t_str_text(self, t: Any) -> None:
        r'[^"\\]+'
        self.pieces.append(t.value)

    def t_str_escape(self, t: Any) -> None:
        r"\\."
        self.pieces.append(t.value[1])

    def t_str_STRING(self, t: Any) -> Any:
        r"\""
        t.value = "".join(self.pieces)
        t.lexer.begin("INITIAL")
        return t

    def t_comment_open(self, t: Any) -> None:
        r"\{-"
        self.depth += 1

    def t_comment_close(self, t: Any) -> None:
        r"-\}"
        self.depth -= 1
        if self.depth == 0:
            t.lexer.begin("INITIAL")


class SlyMain(sly.Lexer):
    tokens = {"ID", "NUM"}
    literals = {"-", "+", "*", "(", ")"}
    ignore = " \t\r\n"
    ID = r"[A-Za-z_][A-Za-z_0-9]*"

    @_(r"[0-9]+")
    def NUM(self, t: Any) -> Any:
        t.value = int(t.value)
        return t

    @_(r'"')
    def quote(self, t: Any) -> None:
        self.pieces = []
        self.begin(SlyString)

    @_(r"\{-")
    def opening(self, t: Any) -> None:
        self.depth = 1
        self.begin(SlyComment)


class SlyString(sly.Lexer):
    tokens = {"STRING"}

    @_(r'[^"\\]+')
    def piece(self, t: Any) -> None:
        self.pieces.append(t.value)

    @_(r"\\.")
    def escape(self, t: Any) -> None:
        self.pieces.append(t.value[1])

    @_(r'"')
    def STRING(self, t: Any) -> Any:
        t.value = "".join(self.pieces)
        self.begin(SlyMain)
        return t


class SlyComment(sly.Lexer):
    tokens = set()

    @_(r"\{-")
    def opening(self, t: Any) -> None:
        self.depth += 1

    @_(r"-\}")
    def closing(self, t: Any) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.begin(SlyMain)

    ignore_text = r"[^{-]+|."


def stateful_peers() -> dict[str, Tokenizer]:
    lexer = ply.lex.lex(module=PlyRules(), errorlog=ply.lex.NullLogger())
    return {"PLY": ply_tokenizer(lexer), "SLY": SlyMain().tokenize}
