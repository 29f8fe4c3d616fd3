"""The rule file's own code, arranged for the generated module."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pylexgen.emit.listing import describe
from pylexgen.emit.literals import WIDTH, collection, comment
from pylexgen.emit.needs import Needs
from pylexgen.spec.model import Action, Code, Rule
from pylexgen.spec.vocabulary import WORDS

_METHODS = {
    "BEGIN": "begin",
    "yy_push_state": "push_state",
    "yy_pop_state": "pop_state",
    "yy_top_state": "top_state",
    "yyless": "less",
    "yymore": "keep",
    "unput": "unput",
    "input": "input_now",
    "yy_input": "input",
    "yyextend": "lengthen_now",
    "yy_extend": "lengthen",
    "REJECT": "reject",
    "ECHO": "echo",
    "yyterminate": "terminate",
    "yyerror": "error",
    "yyemit": "emit",
    "yysetline": "set_line",
    "yyinclude": "include",
}
"""The words, and their waiting forms, that are methods of the scan."""
_COMPUTED = {
    "yyleng": "yy_scan.yyleng()",
    "yylineno": "yy_scan.yylineno()",
    "yycolumn": "yy_scan.match.column",
    "yyoffset": "yy_scan.match.start",
    "yyplace": "yy_scan.yyplace()",
    "YY_START": "yy_scan.condition",
    "yygroup": "yy_scan.groups()",
}
"""The words that an action sets before it does anything else, if it can reach them."""


@dataclass
class Function:
    """One action, which ``|`` may share among rules."""

    name: str
    heading: list[str]
    body: str
    comments: list[str] = field(default_factory=list)


class Layout:
    """Holds a marker in place of each piece of the user's code, so that the run time can be read without it."""

    def __init__(self, needs: Needs) -> None:
        spec, program = needs.spec, needs.spec.program
        self._needs = needs
        self._pieces: dict[str, tuple[list[str], Code]] = {}
        constants = [Code(tuple(f'{name} = "{name}"' for name in program.constants))] * bool(program.constants)
        self.top = [self._mark(code, 0) for code in program.top]
        self.prologue = [self._mark(code, 0) for code in (*constants, *program.prologue)]
        self.per_scan = [self._mark(code, 4) for code in program.per_scan]
        self.epilogue = [self._mark(code, 0) for code in program.epilogue]
        self.per_scan_globals = sorted({name for code in program.per_scan for name in code.module_variables})

        self._computed = {word: value for word, value in _COMPUTED.items() if word in spec.words}
        if "yyleng" in self._computed and "yymore" not in spec.words:
            self._computed["yyleng"] = "len(yy_scan.match.text)"
        if "yylineno" in self._computed and not {"Keeping", "PushingBack"} & {*needs.parts}:
            self._computed["yylineno"] = "yy_scan.match.line + yy_scan.match.text.count(_NEWLINE)"
        self.variables = {"yytext": "_EMPTY", "yylval": "_UNSET", **self._computed}
        if "yyextra" in spec.words:
            self.variables["yyextra"] = "yy_scan.extra"
        self.shared = collection("()", self.variables, 4)

        functions: dict[Action, Function] = {}
        dispatch = ["0: yy_scan.echo"] * spec.echoes
        for number, rule in needs.code_rules.items():
            if rule.action not in functions:
                functions[rule.action] = self._function(number, rule)
            function = functions[rule.action]
            function.comments += comment(f"line {rule.span.line}: {describe(spec, rule)}", WIDTH - 10)
            waits = rule.action.code and rule.action.code.waits
            dispatch.append(
                f"{number}: " + (f"lambda: yy_scan.wait_for({function.name}())" if waits else function.name)
            )
        self.functions = list(functions.values())
        self.dispatch = collection("{}", dispatch, 4)

        waiting = {word.name: word.waiting_form for word in WORDS.values() if word.waiting_form}
        waits_in = "\n".join(line for a in spec.actions if a.code and a.code.waits for line in a.code.lines)
        self._waiting = [form for word, form in waiting.items() if word in spec.words and form in waits_in]
        bound = {*(spec.words - waiting.keys()), *(program.words & waiting.keys()), *self._waiting}
        self.words = {word: method for word, method in _METHODS.items() if word in bound}

    def _function(self, number: int, rule: Rule) -> Function:
        code = rule.action.code
        assert code
        computed = {word: value for word, value in self._computed.items() if self._needs.spec.may_use(rule, word)}
        heading = [f"nonlocal {', '.join(computed)}"] * bool(computed) + [f"{w} = {v}" for w, v in computed.items()]
        heading += ["yy_scan.note_start()"] * self._needs.spec.may_use(rule, "REJECT")
        shared = {"global": code.module_variables, "nonlocal": [n for n in code.scan_variables if n not in computed]}
        declarations = [f"{keyword} {', '.join(names)}" for keyword, names in shared.items() if names]
        return Function(f"yy_rule_{number}", heading, self._mark(code, 8, declarations))

    def _mark(self, code: Code, indent: int, declarations: Sequence[str] = ()) -> str:
        margin = " " * indent
        lines = [line if index in code.verbatim or not line else margin + line for index, line in enumerate(code.lines)]
        marker = f"{margin}pass  # piece {len(self._pieces)}"
        self._pieces[marker] = [margin + line for line in declarations] + lines, code
        return marker

    def fill(self, module: str, renamed: Mapping[str, str]) -> tuple[str, dict[int, int]]:
        """The module with the user's code in place of the markers, and the rule file's line for each line of that."""
        lines: list[str] = []
        origins: dict[int, int] = {}
        for line in module.split("\n"):
            if line not in self._pieces:
                lines.append(line)
                continue
            piece, code = self._pieces[line]
            for form in renamed.keys() & self._waiting:
                piece = [re.sub(rf"\(yield from {form}\b", f"(yield from {renamed[form]}", each) for each in piece]
            lines += piece
            origins.update(enumerate(code.source_lines, len(lines) - len(code.lines) + 1))
        return "\n".join(lines), origins
