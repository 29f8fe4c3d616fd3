"""The names that a rule file's code can use without defining them.

To add a word, give it a row in ``WORDS`` with ``reserved=False``, implement it in the run time, and describe it in
docs/rule-files.md. It then appears in ``Action.words`` and ``Program.words`` wherever a file uses it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Role = Literal["variable", "computed", "steering", "interrupting", "function"]
"""A ``variable`` can be assigned, and a ``computed`` one is set afresh for each match. The rest are called:
``steering`` changes the start condition, and after an ``interrupting`` word the tokens no longer follow from the
patterns alone."""


@dataclass(frozen=True)
class Word:
    name: str
    role: Role
    parameters: str = ""
    """Those of a function, as ``def`` would list them."""
    reserved: bool = True
    """One that is not reserved is no word in a file that has its own use for the name, so adding it breaks no file."""
    waiting_form: str | None = None
    """For a function that reads on: the generator which an action's own call delegates to, so that it can wait."""


WORDS = {
    word.name: word
    for word in (
        Word("yytext", "variable"),
        Word("yylval", "variable"),
        Word("yyextra", "variable"),
        Word("yyleng", "computed"),
        Word("yylineno", "computed"),
        Word("yycolumn", "computed"),
        Word("YY_START", "computed"),
        Word("yyoffset", "computed", reserved=False),
        Word("yyplace", "computed", reserved=False),
        Word("BEGIN", "steering", "name"),
        Word("yy_push_state", "steering", "name"),
        Word("yy_pop_state", "steering"),
        Word("yyless", "interrupting", "size"),
        Word("yymore", "interrupting"),
        Word("unput", "interrupting", "text"),
        Word("input", "interrupting", waiting_form="yy_input"),
        Word("REJECT", "interrupting"),
        Word("yyterminate", "interrupting"),
        Word("yyerror", "interrupting", "message, at=None"),
        Word("yyemit", "interrupting", 'type, value=""'),
        Word("yyinclude", "interrupting", "source, filename=None", reserved=False),
        Word("yyextend", "interrupting", "x", reserved=False, waiting_form="yy_extend"),
        Word("ECHO", "function"),
        Word("yy_top_state", "function"),
        Word("yysetline", "function", "n, filename=None", reserved=False),
        Word("yygroup", "function", "name", reserved=False),
    )
}


def _with_role(*roles: Role) -> frozenset[str]:
    return frozenset(name for name, word in WORDS.items() if word.role in roles)


VOCABULARY = frozenset(WORDS)
RESERVED = frozenset(name for name, word in WORDS.items() if word.reserved)
VARIABLES = _with_role("variable", "computed")
COMPUTED = _with_role("computed")
STEERING = _with_role("steering")
INTERRUPTING = _with_role("interrupting")
STATEMENT_WORDS = frozenset({"ECHO", "REJECT"})
"""These are called even without parentheses, as in C."""

MODULE_NAMES = frozenset({"tokenize", "tokenize_file", "Lexer", "Token", "LexError", "TOKENS"})
"""The generated module's public names that a rule file may not define."""
UNRESERVED_MODULE_NAMES = frozenset({"ENGINE", "tokenize_arrays"})
"""Those that give way to a rule file's own: they are then in ``Program.names`` or ``Program.constants``."""
