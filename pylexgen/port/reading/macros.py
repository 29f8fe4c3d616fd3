"""The C preprocessor, as far as one file can tell: no header is read."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pylexgen.diagnostics import Source, Span
from pylexgen.port.reading.comments import Remark, from_c_comment, kept_c
from pylexgen.port.reading.parsing import evaluate, parse_expression
from pylexgen.port.reading.tokens import (
    Token,
    Tokens,
    Untranslatable,
    closing,
    joined,
    names_in,
    spell,
    split,
    supplied,
    texts,
    tokenize,
)

_MOST_TOKENS = 20_000
_DEEPEST = 60
_PREDEFINED = {"FLEX_SCANNER": 1, "__STDC__": 1, "YY_FLEX_MAJOR_VERSION": 2, "YY_FLEX_MINOR_VERSION": 6}
_LITERAL = re.compile(r"(?:- )?number|\( (?:- )?number \)|string|char")
TOO_LARGE = "MACRO_TOO_LARGE"
"""Stands for an expansion that was given up, and so counts as an unknown macro."""


@dataclass(frozen=True)
class Macro:
    span: Span
    parameters: tuple[str, ...] | None
    body: tuple[Token, ...]
    is_constant: bool
    """It names one literal, so the name is worth keeping."""


@dataclass
class Piece:
    """A block or an action, with its macros expanded."""

    span: Span
    tokens: list[Token] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


@dataclass
class _Branch:
    active: bool
    settled: bool


class Preprocessor:
    """Reads the pieces of one file, which must come in the order in which flex writes them out."""

    def __init__(self, is_cpp: bool) -> None:
        self.macros: dict[str, Macro] = {}
        self.constants: dict[str, Macro] = {}
        self.guesses: list[tuple[Span, str]] = []
        """The conditions that rest on a name which the file does not define."""
        self._predefined = _PREDEFINED | ({"__cplusplus": 201703} if is_cpp else {})
        self._branches: list[_Branch] = []
        self._budget = 0

    @property
    def _active(self) -> bool:
        return not self._branches or self._branches[-1].active

    def read(self, span: Span) -> Piece:
        piece, source = Piece(span), span.source
        run: list[Token] = []
        skipped: list[Token] = []

        def end_run() -> None:
            piece.tokens += [_placed(token, source) for token in self.expand(run)]
            if skipped:
                start, end = skipped[0].start, skipped[-1].end
                piece.remarks.append(Remark(start, end, kept_c(source.text[start:end])))
            run.clear()
            skipped.clear()

        for token in tokenize(source.text, span.start, span.end):
            if token.kind == "directive":
                end_run()
                constant = self._directive(source.span(token.start + token.text.index("#"), token.end))
                piece.remarks.append(Remark(token.start, token.end, kept_c(token.text), constant))
            elif not self._active:
                skipped.append(token)
            elif token.kind == "comment":
                piece.remarks.append(Remark(token.start, token.end, from_c_comment(token.text)))
            else:
                run.append(token)
        end_run()
        return piece

    def use(self, call: str) -> Piece | None:
        """The code of a macro that flex itself uses, if the file defines it."""
        if (macro := self.macros.get(call.rstrip("()"))) is None:
            return None
        return Piece(macro.span, self.expand(supplied(f"{call};", macro.span)))

    # Directives

    def _directive(self, span: Span) -> str | None:
        words = [token for token in tokenize(span.source.text, span.start + 1, span.end) if token.kind != "comment"]
        word, rest = (words[0].text, words[1:]) if words else ("", [])
        if word in ("if", "ifdef", "ifndef"):
            holds = self._active and self._holds(word, rest, span)
            self._branches.append(_Branch(holds, holds or not self._active))
        elif word in ("elif", "else") and self._branches:
            branch = self._branches[-1]
            branch.active = not branch.settled and (word == "else" or self._holds("if", rest, span))
            branch.settled |= branch.active
        elif word == "endif" and self._branches:
            self._branches.pop()
        elif word == "undef" and rest and self._active:
            self.macros.pop(rest[0].text, None)
        elif word == "define" and rest and rest[0].kind == "name" and self._active:
            return self._define(rest[0], rest[1:], span)
        return None

    def _define(self, name: Token, body: list[Token], span: Span) -> str | None:
        parameters = None
        if body and body[0].text == "(" and body[0].start == name.end and ")" in texts(body):
            end = texts(body).index(")")
            written = [token.text for token in body[1:end] if token.text != ","]
            parameters, body = tuple("__VA_ARGS__" if text == "..." else text for text in written), body[end + 1 :]
        shape = " ".join(token.text if token.kind == "mark" else token.kind for token in body)
        is_constant = parameters is None and bool(_LITERAL.fullmatch(shape)) and name.text not in self.constants
        self.macros[name.text] = Macro(span, parameters, tuple(body), is_constant)
        if is_constant:
            self.constants[name.text] = self.macros[name.text]
        return name.text if is_constant else None

    def _holds(self, word: str, condition: Tokens, span: Span) -> bool:
        known = self.macros.keys() | self._predefined.keys()
        text = {"ifdef": "defined ", "ifndef": "! defined "}.get(word, "") + joined(condition)
        text = re.sub(r"\bdefined (?:\( (\w+) \)|(\w+))", lambda test: str(int((test[1] or test[2]) in known)), text)
        tokens = self.expand(list(tokenize(text)))
        tokens = [part for t in tokens for part in (self.macros[t.text].body if t.text in self.macros else [t])]
        unknown = sorted(names_in([*condition, *tokens]) - known - {"defined", "__cplusplus"})
        try:
            result = evaluate(parse_expression(tokens, ()), dict.fromkeys(names_in(tokens), 0) | self._predefined)
        except Untranslatable:
            self.guesses.append((span, "this condition cannot be worked out, so it was taken as false"))
            return False
        if unknown:
            self.guesses.append((span, f"the file does not define {unknown[0]}, so it was taken as undefined"))
        return bool(result)

    # Expansion

    def expand(self, tokens: Tokens) -> list[Token]:
        self._budget = _MOST_TOKENS
        return list(self._expand(tokens, frozenset(), 0))

    def _expand(self, tokens: Tokens, hidden: frozenset[str], depth: int) -> Iterator[Token]:
        index = 0
        while index < len(tokens):
            token, first = tokens[index], index
            index += 1
            macro = self.macros.get(token.text) if token.text not in hidden else None
            alias = self.macros.get(macro.body[0].text) if macro and len(macro.body) == 1 else None
            if macro and macro.parameters is None and alias and alias.parameters is not None:
                macro = alias
            end = index if macro is None or macro.parameters is None else _after_arguments(tokens, index)
            keeps_name = macro is None or (macro.is_constant and not self._is_joined(tokens, first))
            if macro is None or end is None or keeps_name or token.text in ("yylval", "yylex"):
                yield token
                continue
            arguments, index = split(tokens[index + 1 : end - 1], ","), end
            self._budget -= len(macro.body) + index - first
            body = [Token("name", TOO_LARGE, 0, 0)]
            if self._budget > 0 and depth < _DEEPEST:
                filled = self._substitute(macro, arguments, hidden, depth)
                body = list(self._expand(filled, hidden | {token.text}, depth + 1))
            yield from (Token(part.kind, part.text, token.start, tokens[index - 1].end, True) for part in body)

    def _is_joined(self, tokens: Tokens, index: int) -> bool:
        """Whether a string stands next to this name, which must then give up its own to be joined with it."""
        neighbours = [*tokens[max(index - 1, 0) : index], *tokens[index + 1 : index + 2]]
        meanings = [self.constants[t.text].body[0] if t.text in self.constants else t for t in neighbours]
        return any(token.kind == "string" for token in meanings)

    def _substitute(self, macro: Macro, arguments: list[list[Token]], hidden: frozenset[str], depth: int) -> Tokens:
        parameters = macro.parameters or ()
        given = {name: arguments[n] if n < len(arguments) else [] for n, name in enumerate(parameters)}
        if "__VA_ARGS__" in given:
            comma = Token("mark", ",", 0, 0)
            given["__VA_ARGS__"] = [t for part in arguments[len(parameters) - 1 :] for t in (comma, *part)][1:]
        around = ["", *texts(macro.body), ""]
        result: list[Token] = []
        for token, before, after in zip(macro.body, around, around[2:], strict=False):
            if token.text == "##" or (token.text == "#" and after in given):
                continue
            part = given.get(token.text, [token])
            if before == "#" and token.text in given:
                part = [replace(token, kind="string", text=json.dumps(spell(part), ensure_ascii=False))]
            elif before == "##" and result and result[-1].text == ",":
                result = result if part else result[:-1]
            elif before == "##" and result and part:
                part = [*tokenize(result.pop().text + part[0].text), *part[1:]]
            elif token.text in given and after != "##":
                part = list(self._expand(part, hidden, depth + 1))
            self._budget -= len(part)
            if self._budget <= 0:
                return [Token("name", TOO_LARGE, 0, 0)]
            result += part
        return result


def _placed(token: Token, source: Source) -> Token:
    if token.text == "__LINE__":
        return replace(token, kind="number", text=str(source.span(token.start).line))
    return token


def _after_arguments(tokens: Tokens, opening: int) -> int | None:
    try:
        return closing(tokens, opening) + 1 if texts(tokens[opening : opening + 1]) == ["("] else None
    except Untranslatable:
        return None
