"""What can be known of a flex file's code before any of it is translated."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from pylexgen.diagnostics import Span
from pylexgen.pipeline import Build
from pylexgen.port.analysis.hazards import Hazards
from pylexgen.port.analysis.matches import Match, matches_everything, matches_of
from pylexgen.port.reading.macros import Piece, Preprocessor
from pylexgen.port.reading.syntax import Item, items
from pylexgen.port.reading.tokens import Token, Tokens, names_in, texts, tokenize
from pylexgen.spec.directives import interpret
from pylexgen.spec.model import VOCABULARY
from pylexgen.spec.outline import Block, Outline, WrittenRule

Role = Literal["action", "helper", "function", "driver", "file"]
"""A helper is a function that needs the scan; a driver is one that calls ``yylex()``."""

_OF_THE_SCAN = (VOCABULARY - {"input", "yyerror", "yycolumn"}) | {"yyinput", "YYSTATE", "YY_FATAL_ERROR", "yyget_text"}
_LEAVING = frozenset(["return", "break", "continue", "goto", "yyterminate", "REJECT"])
_CPP = re.compile(r"\bstd\s*::|\busing\s+namespace\b|#\s*include\s*<[a-z/+]+>")


@dataclass(frozen=True)
class Action:
    piece: Piece
    match: Match


class Survey:
    def __init__(self, build: Build) -> None:
        self.spec, self.source, written = build.spec, build.spec.source, build.spec.outline
        self.flags = interpret(written.directives).flags
        self.echoes = self.flags.get("default", True) and (
            "REJECT" in self.source.text or not matches_everything(build)
        )
        """flex's own last rule, which copies one character to the output, may be reached."""
        self._matches = matches_of(build)
        self.options = {word.text.lower() for line in written.directives for word in line.words}
        self.preprocessor = Preprocessor(is_cpp=bool(_CPP.search(self.source.text)))
        self.blocks: dict[Block, Piece] = {}
        self.hooks: dict[str, Piece] = {}
        """The code of the macros that flex calls."""
        pieces = self._read(written)

        first_rule = written.rules[0].pattern.start if written.rules else len(self.source.text)
        self.head = [block for block in self.blocks if block.place == "rules" and block.span.start < first_rule]
        self.items = {
            block: list(items(piece.tokens))
            for block, piece in self.blocks.items()
            if block.place in ("top", "definitions", "user")
        }
        found = [item for group in self.items.values() for item in group if item.body]
        self.functions = {item.name: item for item in reversed(found) if not _is_idle_yywrap(item)}
        self.functions = dict(reversed(self.functions.items()))
        self.value_names = self._value_names()

        self.before_match = self._call_of_hook("YY_USER_ACTION", "user_action", may_inline=True)
        self.before_scan = self._call_of_hook("YY_USER_INIT", "user_init", may_inline=False)
        self.before_end = self._call_of_yywrap()
        self.hazards = Hazards({name: item.tokens for name, item in self.functions.items()})
        self.actions = {group[-1]: self._action(group, pieces[group[-1]]) for group in _sharing(written)}

        scan = [
            t
            for piece in (*(a.piece for a in self.actions.values()), *map(self.blocks.get, self.head))
            if piece
            for t in piece.tokens
        ]
        self.returns_tokens = any("return" in texts(piece.tokens) for piece in (*pieces.values(), *self.hooks.values()))
        self.used_by_scan = set(
            self.hazards.callees(names_in([*scan, *self.before_scan, *self.before_end, *self.before_match]))
        )
        self.used_by_main = set(self.hazards.callees(["main"]))
        self.roles = {name: self._role(name) for name in self.functions}

    def _read(self, written: Outline) -> dict[WrittenRule, Piece]:
        """Macros take effect in the order of the file."""
        parts: list[tuple[Span, Block | WrittenRule]] = [(block.span, block) for block in written.blocks]
        parts += [(_inside(rule.action), rule) for rule in written.rules if not rule.shares_next]
        pieces = {}
        for span, part in sorted(parts, key=lambda pair: pair[0].start):
            piece = self.preprocessor.read(span)
            if isinstance(part, Block):
                self.blocks[part] = piece
            else:
                pieces[part] = piece
        for name in ("YY_USER_ACTION", "YY_USER_INIT", "YY_INPUT", "YY_BREAK", "ECHO", "yyterminate"):
            if hook := self.preprocessor.use(name, "()" * (name == "yyterminate")):
                self.hooks[name] = hook
        return pieces

    def _value_names(self) -> set[str]:
        """``yylval`` and its aliases."""
        macro = self.preprocessor.macros.get("yylval")
        names = {"yylval", *(names_in(macro.body) if macro and len(macro.body) == 1 else ())}
        for group in self.items.values():
            names.update(
                item.head[2].text
                for item in group
                if len(item.head) == 3 and texts(item.head[:2]) == ["extern", "YYSTYPE"]
            )
        prefixes = (re.fullmatch(r'prefix\s*=\s*"(\w+)"', option) for option in self.options)
        return names | {f"{found[1]}lval" for found in prefixes if found}

    def _call_of_hook(self, macro: str, name: str, may_inline: bool) -> Tokens:
        """A hook becomes a function, unless it can leave the action that it is put in."""
        hook = self.hooks.get(macro)
        if not hook or not names_in(hook.tokens):
            return ()
        if may_inline and names_in(hook.tokens) & _LEAVING:
            return hook.tokens
        while re.search(rf"\b{name}\b", self.source.text):
            name += "_"
        head, body = code(f"void {name}(void)", hook.span), [*code("{", hook.span), *hook.tokens, *code("}", hook.span)]
        self.functions[name] = Item([*head, *body], head, body, is_hook=True)
        return code(f"{name}();", hook.span)

    def _call_of_yywrap(self) -> Tokens:
        item = self.functions.get("yywrap")
        if not item or "noyywrap" in self.options:
            return ()
        place = self.source.span(item.tokens[0].start, item.head[-1].end)
        if re.search(r"\breturn (?!(\( )?1\b)", " ".join(texts(item.tokens))):
            return code('if (!yywrap()) YY_FATAL_ERROR("yywrap() asks for another file");', place)
        return code("yywrap();", place)

    def _action(self, sharing: list[WrittenRule], piece: Piece) -> Action:
        at_end = all(rule.at_end for rule in sharing)
        before = code(" ".join(texts(self.before_end)), sharing[-1].pattern) if at_end else self.before_match
        piece = replace(piece, tokens=[*before, *piece.tokens])
        if self._may_edit_text(piece.tokens) or any(rule.at_end for rule in sharing):
            return Action(piece, Match())
        return Action(piece, self._matches[sharing[-1].action])

    def _may_edit_text(self, tokens: Tokens) -> bool:
        writes = self.hazards.writes(tokens) | self.hazards.writes_of_callees(tokens)
        code = [tokens, *(self.functions[name].tokens for name in self.hazards.callees(names_in(tokens)))]
        has_alias = any(re.search(r"= (?:& yytext|yytext (?!\[))", " ".join(texts(part))) for part in code)
        return "yyless" in self.hazards.reach(tokens) or any(
            (write.name == "yytext" and write.how != "passed") or (has_alias and write.how == "through")
            for write in writes
        )

    def _role(self, name: str) -> Role:
        functions = [self.functions[callee].tokens for callee in self.hazards.callees([name])]
        names = self.hazards.reach(self.functions[name].tokens)
        if "yylex" in names and name not in self.used_by_scan:
            return "driver"
        calls_input = any("input (" in " ".join(texts(tokens)) for tokens in functions)
        if names & (_OF_THE_SCAN | self.value_names | ({"yyerror"} - self.functions.keys())) or calls_input:
            return "driver" if name in self.used_by_main - self.used_by_scan else "helper"
        return "helper" if self.functions[name].is_hook else "function"


def code(text: str, place: Span) -> list[Token]:
    """C that flex itself would supply, as if written at this place."""
    return [replace(token, start=place.start, end=place.end, expanded=True) for token in tokenize(text)]


def _sharing(written: Outline) -> Iterator[list[WrittenRule]]:
    """Each rule that has an action, after those that share it through ``|``."""
    group = []
    for rule in written.rules:
        group.append(rule)
        if not rule.shares_next:
            yield group
            group = []


def _inside(action: Span) -> Span:
    return action.part(2, len(action.text) - 2) if action.text.startswith("%{") else action


def _is_idle_yywrap(item: Item) -> bool:
    words = " ".join(word for word in texts(item.body or ()) if word not in ("(", ")"))
    return item.name == "yywrap" and words in ("{ return 1 ; }", "{ return true ; }", "{ }")
