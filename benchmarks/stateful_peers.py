"""The rule files rules/*_actions.l, written for PLY and for SLY.

Each is described once. Its actions are compiled to the methods that a user of each tool would write.
"""

from __future__ import annotations

import re
import types
from dataclasses import dataclass
from typing import Any

import ply.lex
import sly
from languages import NAME
from peers import Tokenizer, ply_tokenizer


@dataclass(frozen=True)
class Stateful:
    conditions: dict[str, list[tuple[str, str, str]]]
    """Each rule as its name, its pattern and its action, if any. A name in capitals is a token's."""
    literals: str = ""
    blanks: str = " \t\r\n"


_OPEN_STRING = ("quote", '"', "self.pieces = []; BEGIN(STR)")
_IN_STRING = [
    ("piece", r'[^"\\]+', "self.pieces.append(t.value)"),
    ("escape", r"\\.", "self.pieces.append(t.value[1])"),
    ("STRING", '"', "t.value = ''.join(self.pieces); BEGIN(INITIAL); return t"),
]
ARITH = Stateful(
    {
        "INITIAL": [
            ("ID", NAME, ""),
            ("NUM", "[0-9]+", "t.value = int(t.value); return t"),
            _OPEN_STRING,
            ("opening", r"\{-", "self.depth = 1; BEGIN(COMMENT)"),
        ],
        "STR": _IN_STRING,
        "COMMENT": [
            ("opening", r"\{-", "self.depth += 1"),
            ("closing", r"-\}", "self.depth -= 1\n if self.depth == 0: BEGIN(INITIAL)"),
            ("ignore_text", "[^{-]+|.", ""),
        ],
    },
    literals="-+*()",
)
JSON = Stateful(
    {
        "INITIAL": [
            _OPEN_STRING,
            ("NUMBER", r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?", "t.value = float(t.value); return t"),
            ("CONSTANT", "true|false|null", ""),
        ],
        "STR": _IN_STRING,
    },
    literals="[]{},:",
)
_KINDS = dict.fromkeys(["char", "const", "int", "return", "struct", "void"], "KEYWORD") | {"PyObject": "TYPE_NAME"}
C = Stateful(
    {
        "INITIAL": [
            ("ID", NAME, "t.type = KINDS.get(t.value, 'ID'); return t"),
            ("opening", r"/\*", "BEGIN(COMMENT)"),
            ("STRING", r'"[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*"', "t.value = t.value[1:-1]; return t"),
            ("ignore_line", "//.*", ""),
            ("NUMBER", "[0-9][0-9A-Za-z_.]*", ""),
            ("OP", "[-+*/%&^|<>=!]=|->|.", ""),
        ],
        "COMMENT": [("closing", r"\*/", "BEGIN(INITIAL)"), ("ignore_text", r"[^*]+|\*", "")],
    },
    blanks=" \t\r\n\f",
)


def _method(pattern: str, action: str, begin: str, namespace: dict[str, Any]) -> Any:
    """`begin` spells BEGIN in the tool's own way."""
    exec("def rule(self, t):\n " + re.sub(r"BEGIN\((\w+)\)", begin, action), namespace)
    method = namespace["rule"]
    method.regex = method.pattern = pattern
    return method


def _token_names(rules: list[tuple[str, str, str]]) -> set[str]:
    return {name for name, _, _ in rules if name.isupper()} | set(_KINDS.values())


def with_ply(language: Stateful) -> Tokenizer:
    namespace = {"KINDS": _KINDS, "__name__": __name__}
    members: dict[str, Any] = {
        "tokens": sorted(set().union(*map(_token_names, language.conditions.values()))),
        "states": [(name, "exclusive") for name in language.conditions if name != "INITIAL"],
        "literals": language.literals,
        "t_ignore": language.blanks,
    }
    for condition, rules in language.conditions.items():
        for rank, (name, pattern, action) in enumerate(rules):
            # PLY tries string rules longest first, so padding puts them in our order.
            rule = _method(pattern, action, r"t.lexer.begin('\1')", namespace) if action else pattern.ljust(99 - rank)
            members[f"t_{condition}_{name}"] = rule
    return ply_tokenizer(ply.lex.lex(module=type("Rules", (), members)(), errorlog=ply.lex.NullLogger()))


def with_sly(language: Stateful) -> Tokenizer:
    namespace: dict[str, Any] = {"KINDS": _KINDS}
    for condition, rules in language.conditions.items():

        def body(members: Any, condition: str = condition, rules: Any = rules) -> None:
            members["tokens"] = _token_names(rules)
            if condition == "INITIAL":
                members["literals"], members["ignore"] = set(language.literals), language.blanks
            for name, pattern, action in rules:
                members[name] = _method(pattern, action, r"self.begin(\1)", namespace) if action else pattern

        namespace[condition] = types.new_class(condition, (sly.Lexer,), exec_body=body)
    return namespace["INITIAL"]().tokenize


TOOLS = {"PLY": with_ply, "SLY": with_sly}
