"""Cuts from ``runtime`` the definitions that a ported file needs besides its own."""

import ast
import re
from collections.abc import Mapping
from importlib.resources import files

from pylexgen.port.model.lines import Lines, paragraphs
from pylexgen.port.model.values import quote

_SOURCE = files("pylexgen.port").joinpath("runtime.py").read_text(encoding="utf-8")
_ANNOTATION = re.compile(r": (?:Any|str|int|float)\b| -> .*(?=:)| as math")


def support_for(code: Lines, tokens: Mapping[str, int | None]) -> tuple[Lines, Lines]:
    """The lines that must come before this code, and those that may come after it."""
    text = "\n".join(line for line in code if not line.lstrip().startswith("#"))
    wanted = re.findall(r"(?<![\w.])(?:\w+(?=\(|\.\w|\[)|yyin\b|yyout\b|line_offset\b|opened_at\b)", text)
    nodes = {
        name: node for node in ast.parse(_SOURCE).body if (name := _name(node)) not in ("Lexer", "LexError", "Any")
    }
    wanted = [name for name in dict.fromkeys(wanted) if name in nodes]
    for name in wanted:
        wanted += {getattr(part, "id", "") for part in ast.walk(nodes[name])}.intersection(nodes).difference(wanted)
    imports: Lines = []
    variables: Lines = []
    functions: list[Lines] = []
    for name, node in ((name, node) for name, node in nodes.items() if name in wanted):
        first, *rest = _SOURCE.split("\n")[node.lineno - 1 : node.end_lineno]
        first = _ANNOTATION.sub("", first)
        if name == "TOKEN_NUMBERS":
            variables += [f"{name} = {{", *(f"    {quote(type)}: {number}," for type, number in tokens.items()), "}"]
        elif isinstance(node, ast.FunctionDef):
            functions.append([first.replace(" = ", "="), *(_ANNOTATION.sub("", line) for line in rest)])
        else:
            (imports if "import" in first else variables).extend([first, *rest])
    return paragraphs(imports, variables), paragraphs(*functions, gap=2)


def _name(node: ast.stmt) -> str:
    """What a statement of ``runtime`` defines: the word after its keyword, or else its first."""
    return str(re.findall(r"^(?:def |.*import )?(\w*)", _SOURCE.split("\n")[node.lineno - 1])[0]) or "Any"
