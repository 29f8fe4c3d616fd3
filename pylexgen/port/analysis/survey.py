"""What can be known of a flex file's code before any of it is translated."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from pylexgen.diagnostics import Span
from pylexgen.pipeline import Build
from pylexgen.port.analysis.hazards import SWITCHING, Hazards
from pylexgen.port.analysis.matches import Match, matches_of, unmatched
from pylexgen.port.reading.comments import Remark
from pylexgen.port.reading.macros import Piece, Preprocessor
from pylexgen.port.reading.syntax import Item, items, statements
from pylexgen.port.reading.tokens import Tokens, joined, names_in, supplied, texts
from pylexgen.spec.model import INITIAL, PatternRule, Rule
from pylexgen.spec.outline import Block
from pylexgen.spec.vocabulary import RESERVED

Role = Literal["action", "helper", "function", "driver", "file"]
"""A helper is a function that needs the scan; a driver is one that runs between calls of ``yylex()``."""

_OF_THE_SCAN = (RESERVED - {"input", "yyerror", "yycolumn"}) | {"yyinput", "YYSTATE", "YY_FATAL_ERROR", "yyget_text"}
_LEAVING = frozenset(["return", "break", "continue", "goto", "yyterminate", "REJECT"])
_CPP = re.compile(r"\bstd\s*::|\busing\s+namespace\b|#\s*include\s*<[a-z/+]+>|\bstatic_cast\b")
_POPPING = re.compile(
    r"(\{ )?(fclose \( yyin \) ; )?yypop_buffer_state \( \) ; if \( (! \w+_BUFFER|\w+_BUFFER == \w+) \)"
)


@dataclass(frozen=True)
class Action:
    """One action, with the code that flex runs before it. Rules that end in ``|`` share one."""

    tokens: Tokens = ()
    remarks: Sequence[Remark] = ()
    conditions: frozenset[str] = frozenset([INITIAL])
    match: Match = field(default_factory=Match)
    at_end: bool = False


class Survey:
    def __init__(self, build: Build) -> None:
        self.spec, self.source, written = build.spec, build.spec.source, build.spec.outline
        self.flags = self.spec.flags
        self.options = {word.text.lower() for line in written.directives for word in line.words}
        self.counts_lines = self.flags.get("yylineno", self.spec.dialect.lex_compat)
        self.unmatched = unmatched(build)
        self.echoes = self.flags.get("default", True) and bool(self.unmatched or "REJECT" in self.source.text)
        """flex's own last rule, which copies one character to the output, may be reached."""

        self.is_cpp = bool(_CPP.search(self.source.text))
        self.preprocessor = Preprocessor(self.is_cpp)
        spans = [block.span for block in written.blocks] + [action.span for action in self.spec.actions]
        tops = [block.span for block in written.blocks if block.place == "top"]
        spans.sort(key=lambda span: (span not in tops, span.start))  # flex writes %top before all else
        pieces = {span: self.preprocessor.read(_inside(span)) for span in spans}
        self.blocks: dict[Block, Piece] = {block: pieces[block.span] for block in written.blocks}
        names = ("YY_USER_ACTION", "YY_USER_INIT", "YY_INPUT", "YY_BREAK", "ECHO", "yyterminate()")
        self.hooks = {name.rstrip("()"): piece for name in names if (piece := self.preprocessor.use(name))}
        """The code of the macros that flex calls."""
        self.tokens = [token for piece in (*pieces.values(), *self.hooks.values()) for token in piece.tokens]

        first_rule = written.rules[0].pattern.start if written.rules else len(self.source.text)
        self.head = [block for block in self.blocks if block.place == "rules" and block.span.start < first_rule]
        outside = [block for block in self.blocks if block.place in ("top", "definitions", "user")]
        self.items = {block: list(items(self.blocks[block].tokens)) for block in outside}
        self.functions = {item.name: item for item in self.all_items() if item.body and not is_idle_yywrap(item)}
        self.value_names = self._value_names()
        self.before_match = self._call_of_hook("YY_USER_ACTION", "user_action", may_inline=True)
        self.before_scan = self._call_of_hook("YY_USER_INIT", "user_init", may_inline=False)
        self.before_end = self._call_of_yywrap()
        self.hazards = Hazards({name: item.tokens for name, item in self.functions.items()})
        self.written = {write.name for write in self.hazards.own_writes(self.tokens) if write.how != "passed"}
        self.actions = dict(self._actions(pieces, matches_of(build)))

        self.entry = [token for block in self.head for token in self.blocks[block].tokens]
        """The code before the first rule, which flex runs at every call of ``yylex()``."""
        in_rules = [token for part in self.actions.values() for token in part.tokens]
        in_rules += [token for hook in self.hooks.values() for token in hook.tokens]
        self.returns_tokens = "return" in texts(in_rules)
        scan = [*in_rules, *self.entry, *self.before_match, *self.before_scan, *self.before_end]
        self.used_by_scan = set(self.hazards.callees(names_in(scan)))
        self.used_by_main = set(self.hazards.callees(["main"]))
        self.roles = {name: self._role(name) for name in self.functions}
        self.is_driven = "yylex (" in joined([t for item in self.functions.values() for t in item.body or ()])
        """The file calls ``yylex()`` itself, so that function can look after flex's buffers."""
        self.includes = self._pushes_buffers() and not (self.is_driven and "yylineno" in names_in(self.tokens))
        """Its buffers are only for included files, which ``yyinclude`` reads. That numbers each file's lines anew."""
        self.switches_in_scan = self.switches(in_rules)
        ends = [action for action in self.actions.values() if action.at_end and INITIAL not in action.conditions]
        raising = {"yyerror", "YY_FATAL_ERROR"} - self.functions.keys()
        self.unclosed = {name for end in ends if raising & names_in(end.tokens) for name in end.conditions}
        """The start conditions in which the end of the input is an error."""

    def all_items(self) -> list[Item]:
        return [item for group in self.items.values() for item in group]

    def switches(self, tokens: Tokens) -> bool:
        """Whether code may change the input in a way that only ``yylex()`` can follow."""
        return self.is_driven and not self.includes and bool(self.hazards.reach(tokens) & SWITCHING)

    def _value_names(self) -> set[str]:
        """``yylval`` and its aliases."""
        macro = self.preprocessor.macros.get("yylval")
        names = {"yylval", *(names_in(macro.body) if macro and len(macro.body) == 1 else ())}
        names.update(re.findall(r"\bextern YYSTYPE (\w+) ;", joined(self.tokens)))
        return names | {f"{prefix}lval" for prefix in re.findall(r'prefix\s*=\s*"(\w+)"', " ".join(self.options))}

    def _call_of_hook(self, macro: str, name: str, may_inline: bool) -> Tokens:
        """A hook becomes a function, unless it can leave the action that it is put in."""
        hook = self.hooks.get(macro)
        if not hook or not names_in(hook.tokens):
            return ()
        if may_inline and names_in(hook.tokens) & _LEAVING:
            return hook.tokens
        while re.search(rf"\b{name}\b", self.source.text):
            name += "_"
        head, body = supplied(f"void {name}(void)", hook.span), supplied(f"{{ {joined(hook.tokens)} }}", hook.span)
        self.functions[name] = Item([*head, *body], head, body, is_hook=True)
        return supplied(f"{name}();", hook.span)

    def _call_of_yywrap(self) -> Tokens:
        item = self.functions.get("yywrap")
        if not item or "noyywrap" in self.options:
            return ()
        may_go_on = re.search(r"\breturn (?!(\( )?(- )?([1-9]|true))", joined(item.tokens))
        call = "if (!yywrap()) { yyrestart(yyin); break; }" if may_go_on else "yywrap();"
        return supplied(call, item.tokens[0])

    def _actions(self, pieces: dict[Span, Piece], matches: dict[Span, Match]) -> Iterator[tuple[Span, Action]]:
        sharing: dict[Span, list[Rule]] = {}
        for rule in (*self.spec.rules, *self.spec.end_rules):
            sharing.setdefault(rule.action.span, []).append(rule)
        for span in sorted(sharing, key=lambda span: span.start):
            at_end = span not in matches
            before = supplied(joined(self.before_end), sharing[span][0].span) if at_end else self.before_match
            is_last_bar = span.text == "|"  # it shares the action of flex's own last rule
            tokens = [*before, *(supplied("ECHO;", span) if is_last_bar else pieces[span].tokens)]
            is_known = isinstance(sharing[span][-1], PatternRule) and not self._may_edit_text(tokens)
            active = frozenset(name for rule in sharing[span] for name in rule.conditions)
            yield span, Action(tokens, pieces[span].remarks, active, matches[span] if is_known else Match(), at_end)

    def _may_edit_text(self, tokens: Tokens) -> bool:
        has_alias = re.search(r"= (?:& yytext|yytext (?!\[))", self._with_callees(tokens))
        return "yyless" in self.hazards.reach(tokens) or any(
            (write.name == "yytext" and write.how != "passed") or (has_alias and write.how == "through")
            for write in self.hazards.writes(tokens)
        )

    def _with_callees(self, tokens: Tokens) -> str:
        return joined([*tokens, *(t for f in self.hazards.callees(names_in(tokens)) for t in self.functions[f].tokens)])

    def _role(self, name: str) -> Role:
        item = self.functions[name]
        names = self.hazards.reach(item.tokens) - (set() if self.counts_lines else {"yylineno"})
        if "yylex" in names and name not in self.used_by_scan:
            return "driver"
        needs_scan = names & (_OF_THE_SCAN | self.value_names | ({"yyerror"} - self.functions.keys()))
        if needs_scan or "input (" in self._with_callees(item.tokens):
            return "driver" if name in self.used_by_main - self.used_by_scan else "helper"
        is_for_scan = item.is_hook or ("yypush_buffer_state" in names and name in self.used_by_scan)
        return "helper" if is_for_scan else "function"

    def _pushes_buffers(self) -> bool:
        """Whether actions push buffers, and all that happens at the end of one of those is that it is popped."""
        ends = [action.tokens for action in self.actions.values() if action.at_end]
        used = names_in(self.tokens) & SWITCHING - {"yyin"}
        if len(ends) != 1 or used != {"yypush_buffer_state", "yypop_buffer_state"} or "else" in texts(ends[0]):
            return False
        popping = _POPPING.match(joined(ends[0]))
        last = next(statements(ends[0][popping[0].count(" ") + 1 :]), None) if popping else None
        return last is not None and any(last.tokens[-1] is token for token in ends[0][-2:])


def is_idle_yywrap(item: Item) -> bool:
    words = re.sub(r" [()]", "", joined(item.body or ()))
    return words in ("{ return 1 ; }", "{ return true ; }", "{ }") and item.name == "yywrap"


def _inside(code: Span) -> Span:
    return code.part(2, len(code.text) - 2) if code.text.startswith("%{") else code
