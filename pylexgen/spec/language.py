"""Tells C from Python, and learns what little can be known of a C action without a C parser."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Iterator

from pylexgen.diagnostics import Span
from pylexgen.spec.extents import C_LITERAL, mask_python, python_pieces, without_c_comments
from pylexgen.spec.model import INITIAL, Action, Change, Effect
from pylexgen.spec.snippet import Snippet
from pylexgen.spec.vocabulary import INTERRUPTING, RESERVED, STEERING

C_NAMES = frozenset(
    """printf fprintf sprintf snprintf sscanf puts fputs putchar putc fputc atoi atol atoll atof strtol strtoll
    strtoul strtod strdup strndup strcpy strncpy strcat strcmp strlen memcpy malloc free toupper tolower stderr
    stdout yyin yyout yylex yyinput yylloc NULL exit abort getchar getc fgetc scanf fscanf fflush fopen fclose perror
    strncmp strncat strchr strcasecmp memset calloc realloc sizeof isalpha isdigit isalnum isspace isupper islower cout
    cerr endl true false yywrap yyrestart yyparse yyscanner YYSTATE YY_FATAL_ERROR YY_CURRENT_BUFFER""".split()  # noqa: SIM905
)
_SURELY_PREPROCESSOR = re.compile(
    r"""\#[ \t]*include[ \t]*(?:<[^\s>]+>|"[^\s"]+\.[hc]\w*")[ \t]*(?:$|/[*/])
    |\#(?:define[ \t]+[A-Z_][A-Z0-9_]*\b(?!(?:[ ][a-z]{4,})+\.?$)|define[ \t]+\w+\()
    |\#(?:(?:undef|ifdef|ifndef)[ \t]+\w+[ \t]*$|if[ \t]+[01][ \t]*$)
    |\#[ \t]*define[ \t]+\w.*\\$""",
    re.VERBOSE,
)
_PERHAPS_PREPROCESSOR = re.compile(
    r"""\#[ \t]*include[ \t]*[<"][^\s>"]+[>"]
    |\#(?:include|define|undef|ifdef|ifndef)[ \t]+\w|\#endif\b
    |\#[ \t]+define[ \t]+[A-Z_][A-Z0-9_]+(?:\(|(?:[ \t]+\S+)?[ \t]*$)""",
    re.VERBOSE,
)
_ONLY_PYTHON = ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef | ast.If | ast.For | ast.While | ast.Try
_STATEMENTS = ast.Return | ast.Assign | ast.AugAssign | ast.Pass
_C_LINE = re.compile(r"(?:;|\)[ \t]*\{)[ \t]*$|;[ \t]*\}|^[ \t]*//|\A\s*\Z|(?:\+\+|--)\s*\Z", re.MULTILINE)
_PYTHON_HABIT = re.compile(
    r"^\s*(?:def|import|from|elif|except)\s|^\s*(?:if|for|while|else)\b.*:\s*$|(?:= int|\bprint|\blen)\(|\bNone\b",
    re.MULTILINE,
)
_C_CHANGE = re.compile(r"(BEGIN|yy_push_state)\b\s*\(?\s*(\w+)\s*(?:,\s*\w+\s*)?\)?|yy_pop_state\s*\(\s*\w*\s*\)")
_C_RETURN = re.compile(r"return\b\s*\(?\s*(?:([A-Za-z_]\w*)|'([^'\\])')\s*\)?")
_C_CONTROL = frozenset(["if", "switch", "while", "for", "goto", "break", "continue", "exit"])


def preprocessor_lines(code: Span) -> Iterator[tuple[Span, bool]]:
    """Each comment that may be an ``#include``, a ``#define`` or the like, and whether it can hardly be prose."""
    for piece in python_pieces(code.text):
        is_sure = bool(piece["comment"] and _SURELY_PREPROCESSOR.match(piece[0]))
        if is_sure or (piece["comment"] and _PERHAPS_PREPROCESSOR.match(piece[0])):
            place = code.part(*piece.span())
            if not code.source.line_text(place.line)[: place.column - 1].strip():
                yield place, is_sure


def ends_as_c(code: Span) -> bool:
    """Whether its last statement has a semicolon. A lone semicolon is just as usual in Python."""
    return bool(re.search(r"[^\s;{][ \t]*;[\s%};]*\Z", mask_python(code.text)))


def cannot_be_c(snippet: Snippet) -> bool:
    """Whether Python that parses has a statement that C lacks, or one without the semicolon that C needs."""
    if re.search(r"#.*\\$", snippet.text, re.MULTILINE):
        return False  # the lines of a macro need no semicolon
    return any(
        isinstance(node, _ONLY_PYTHON)
        or (isinstance(node, _STATEMENTS) and not snippet.text[snippet.end(node) :].lstrip().startswith(";"))
        for node in snippet.tree.body
    )


def looks_like_c(code: Span) -> bool:
    """For code that is not Python: whether it is C rather than Python with a slip in it."""
    text = code.text
    inside = text[1:-1] if text.startswith("{") and text.endswith("}") else text
    bare = re.sub(C_LITERAL, '""', without_c_comments(inside))
    return not _PYTHON_HABIT.search(bare) and bool(_C_LINE.search(bare) or re.search(r"\s//\s", inside))


def c_in_disguise(snippet: Snippet) -> tuple[Span, str] | None:
    """C that parses as Python and would mean something else, with what to write instead."""
    nodes = snippet.nodes
    stored = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    for node in nodes:
        match node:
            case ast.UnaryOp(op=ast.UAdd() | ast.USub()) if (sign := _doubled_sign(snippet, node)) is not None:
                return snippet.place(node), f"{sign}{sign} changes no variable in Python; write n {sign}= 1"
            case ast.Attribute(value=ast.Name(id="yylval"), ctx=ast.Store()) if "yylval" not in stored:
                return snippet.place(node), "yylval is not a union here; write yylval = ..."
            case ast.Expr(value=ast.BinOp(left=ast.Name(), op=ast.Mult() | ast.Pow() | ast.BitAnd(), right=ast.Name())):
                return snippet.place(node), "this declares nothing in Python"
    return None


def _doubled_sign(snippet: Snippet, sign: ast.UnaryOp) -> str | None:
    """The ``+`` or ``-`` of ``++n`` or ``n++ - 1``, but not that of ``-(-n)``."""
    at = snippet.start(sign)
    doubled = re.search(r"\+\+|--", snippet.text[max(at - 1, 0) : at + 2])
    return doubled[0][0] if doubled else None


def c_action(span: Span, conditions: Collection[str]) -> Action:
    """An action in C. Its effect is known if it runs straight through."""
    text = without_c_comments(span.text.removeprefix("%{").removesuffix("%}"))
    names = set(re.findall(r"\w+", re.sub(C_LITERAL, "", text)))
    words = frozenset(names & RESERVED)
    types = tuple(dict.fromkeys(found[1] or found[2] for found in _C_RETURN.finditer(text) if found[1] != "YY_NULL"))
    stops = bool(re.search(r"\breturn\b[\s(]*(?:0|YY_NULL\b)", text))
    effect = None if names & _C_CONTROL or words & INTERRUPTING else _c_effect(text, conditions)
    return Action(span, effect, words=words, types=types, yields="return" in names, computes_type=True, may_stop=stops)


def _c_effect(text: str, conditions: Collection[str]) -> Effect | None:
    changes: list[Change] = []
    pure = True
    for statement in map(str.strip, re.findall(rf"(?:{C_LITERAL}|[^;{{}}])+", text)):
        if returned := _C_RETURN.fullmatch(statement):
            return None if returned[1] == "YY_NULL" else Effect(returned[1] or returned[2], tuple(changes), pure)
        if change := _C_CHANGE.fullmatch(statement):
            condition = INITIAL if change[2] == "0" else change[2]
            if condition and condition not in conditions:
                return None
            changes.append(Change(change[1] or "yy_pop_state", condition))
        elif {"return", *STEERING}.intersection(re.findall(r"\w+", re.sub(C_LITERAL, "", statement))):
            return None
        elif statement:
            pure = False
    return Effect(None, tuple(changes), pure)
