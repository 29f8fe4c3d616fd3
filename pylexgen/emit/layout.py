"""The rule file's own code, arranged for the generated module."""

from __future__ import annotations

from dataclasses import dataclass, field

from pylexgen.emit.features import runs_code, waits_for_input
from pylexgen.emit.literals import WIDTH, collection, comment, literal
from pylexgen.emit.tables import describe, numbered_rules
from pylexgen.spec.model import WAITING_INPUT, Action, Code, Spec

_STEERING = (
    ("BEGIN", "begin", "name: str", "name"),
    ("yy_push_state", "push_state", "name: str", "name"),
    ("yy_pop_state", "pop_state", "", ""),
)


@dataclass
class Function:
    """One action, which ``|`` may share among rules."""

    name: str
    body: str
    comments: list[str] = field(default_factory=list)


class Layout:
    """Holds a marker in place of each piece of the user's code, so that the run time can be read without it."""

    def __init__(self, spec: Spec, uses: dict[str, bool]) -> None:
        program = spec.program
        self._pieces: dict[str, str] = {}
        self.top = [self._mark(code, 0) for code in program.top]
        self.prologue = [self._mark(code, 0) for code in program.prologue]
        self.per_scan = [self._mark(code, 4) for code in program.per_scan]
        self.epilogue = [self._mark(code, 0) for code in program.epilogue]
        self.per_scan_globals = sorted({name for code in program.per_scan for name in code.module_variables})
        constants = Code(tuple(f'{name} = "{name}"' for name in program.constants))
        self.prologue[:0] = [self._mark(constants, 0)] if program.constants else []
        # The user's imports come after the run time, and any exception of theirs is caught to be named.
        late_imports = ["E402"] if self.top or self.prologue or self.epilogue else []
        catches = ["BLE001", "S102"] if uses["actions"] or "pygments" in spec.options.adapters else []
        self.unlinted = sorted([*late_imports, *catches, "RUF100"]) if late_imports or catches else []
        self.steering = [entry for entry in _STEERING if uses[entry[0]]]
        optional = ("yyleng", "yylineno", "yycolumn", "yyextra", "YY_START")
        self.refreshed = ["yy_match"] * uses["match"] + ["yytext", "yylval", *(n for n in optional if uses[n])]

        functions: dict[Action, Function] = {}
        dispatch = ["0: yy_unmatched"] if uses["unmatched_action"] else []
        for number, rule in numbered_rules(spec):
            if runs_code(spec, rule):
                if rule.action not in functions:
                    functions[rule.action] = Function(f"yy_rule_{number}", self._body(rule.action))
                function = functions[rule.action]
                function.comments += comment(f"line {rule.span.line}: {describe(spec, rule)}", WIDTH - 10)
                dispatch.append(f"{number}: {function.name}")
        self.functions = list(functions.values())
        self.dispatch = collection("{}", dispatch, 4)
        self.waiting_rules = literal({number for number, rule in numbered_rules(spec) if waits_for_input(rule)})

    def _body(self, action: Action) -> str:
        if action.code is None:
            return f"        return {literal(action.effect.token if action.effect else None)}"
        shared = {"global": action.code.module_variables, "nonlocal": action.code.scan_variables}
        declarations = [f"        {keyword} {', '.join(names)}\n" for keyword, names in shared.items() if names]
        return self._mark(action.code, 8, "".join(declarations))

    def _mark(self, code: Code, indent: int, heading: str = "") -> str:
        margin = " " * indent
        lines = (line if index in code.verbatim or not line else margin + line for index, line in enumerate(code.lines))
        marker = f"{margin}pass  # piece {len(self._pieces)}"
        self._pieces[marker] = heading + "\n".join(lines)
        return marker

    def fill(self, module: str, renamed: dict[str, str]) -> str:
        """The module with the user's code in place of the markers."""
        call = WAITING_INPUT.replace("yy_input", renamed.get("yy_input", "yy_input"))
        pieces = {marker: code.replace(WAITING_INPUT, call) for marker, code in self._pieces.items()}
        return "\n".join(pieces.get(line, line) for line in module.split("\n"))
