"""Builds each peer's tokenizer for a language. With `lines`, its tokens also know their line."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import types
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import lark
import lark_rust
import ply.lex
import sly
from languages import SKIP, Language

Tokenizer = Callable[[str], Iterable[Any]]


class Token:
    __slots__ = ("line", "start", "type", "value")


def _rule(pattern: str, function: Callable[..., Any]) -> Any:
    function.regex = function.pattern = pattern
    return function


def with_ply(language: Language, lines: bool) -> Tokenizer:
    keywords = language.keywords

    def t_ID(t: Any) -> Any:
        t.type = keywords.get(t.value, "ID")
        return t

    def t_newline(t: Any) -> None:
        t.lexer.lineno += len(t.value)

    def t_SKIP(t: Any) -> None:
        t.lexer.lineno += t.value.count("\n")

    def t_STRING(t: Any) -> Any:
        t.lexer.lineno += t.value.count("\n")
        return t

    # PLY tries string rules longest first, so padding puts them in our order.
    rules: dict[str, Any] = {
        f"t_ignore_{name}" if name == SKIP else f"t_{name}": pattern.ljust(1000 - rank)
        for rank, (name, pattern) in enumerate(language.patterns.items())
    }
    if keywords:
        rules["t_ID"] = _rule(language.patterns["ID"], t_ID)
    if lines:
        rules["t_newline"] = _rule(r"\n+", t_newline)
        for name in language.multiline:
            rules.pop(f"t_ignore_{name}", None)
            rules[f"t_{name}"] = _rule(language.patterns[name], t_SKIP if name == SKIP else t_STRING)
    ignore = language.blanks.replace("\n", "") if lines else language.blanks
    names = [*language.patterns, *keywords.values()]
    module = types.SimpleNamespace(tokens=names, t_ignore=ignore, __file__=__file__, **rules)
    return ply_tokenizer(ply.lex.lex(module=module, errorlog=ply.lex.NullLogger()))


def ply_tokenizer(lexer: Any) -> Tokenizer:
    def tokenize(text: str) -> Iterable[Any]:
        lexer.lineno = 1
        lexer.input(text)
        return iter(lexer.token, None)

    return tokenize


def with_sly(language: Language, lines: bool) -> Tokenizer:
    def newline(lexer: Any, t: Any) -> None:
        lexer.lineno += len(t.value)

    def count(lexer: Any, t: Any) -> None:
        lexer.lineno += t.value.count("\n")

    def count_and_keep(lexer: Any, t: Any) -> Any:
        lexer.lineno += t.value.count("\n")
        return t

    def body(namespace: Any) -> None:
        namespace["tokens"] = {*language.patterns, *language.keywords.values()} - {SKIP}
        namespace["ignore"] = language.blanks.replace("\n", "") if lines else language.blanks
        namespace["_"] = None
        if lines:
            namespace["ignore_newline"] = _rule(r"\n+", newline)
        for name, pattern in language.patterns.items():
            counts = lines and name in language.multiline
            rule = _rule(pattern, count if name == SKIP else count_and_keep) if counts else pattern
            namespace[f"ignore_{name}" if name == SKIP else name] = rule
        for word, name in language.keywords.items():
            namespace["ID"][word] = name

    return types.new_class("Lexer", (sly.Lexer,), exec_body=body)().tokenize


def _lark(language: Language, **options: Any) -> lark.Lark:
    """Lark always counts lines."""
    keywords = language.keywords

    def keyword(token: Any) -> Any:
        token.type = keywords.get(token.value, "ID")
        return token

    patterns = {"BLANK": f"[{language.blanks.encode('unicode_escape').decode()}]+", **language.patterns}
    escaped = {name: pattern.replace("/", r"\/") for name, pattern in patterns.items()}
    grammar = [f"{name}.{len(patterns) - rank}: /{pattern}/" for rank, (name, pattern) in enumerate(escaped.items())]
    grammar += [f"%ignore {name}" for name in ("BLANK", SKIP) if name in patterns]
    grammar.append(f"start: {' | '.join(language.patterns)}")
    callbacks = {"ID": keyword} if keywords else {}
    return lark.Lark("\n".join(grammar), lexer="basic", lexer_callbacks=callbacks, **options)


def with_lark(language: Language, lines: bool) -> Tokenizer:
    return _lark(language, parser=None).lex


def with_lark_rust(language: Language, lines: bool) -> Tokenizer:
    lexer = _lark(language, parser="lalr", _plugins=lark_rust.plugins).parser.lexer
    return lambda text: lark_rust.LexerThread.from_text(lexer, text).lex(None)


_RE2C = """
def tokenize(text):
    yyinput = text.encode("latin-1", "replace") + b"\\0"
    yycursor, line = 0, 1
    while True:
        start = yycursor
    /*!re2c
        re2c:yyfill:enable = 0;
        re2c:indent:top = 2;
        [\\x00] {{ return }}
{rules}
        * {{ raise ValueError(start) }}
    */
"""


def with_re2c(language: Language, lines: bool) -> Tokenizer:
    def action(name: str, multiline: bool) -> str:
        steps = ["t = Token()", f"t.type = {name!r}", "t.value = text[start:yycursor]", "t.start = start"]
        steps = [] if name == SKIP else [*steps, *["t.line = line"] * lines, "yield t"]
        steps += ["line += text.count('\\n', start, yycursor)"] * (lines and multiline)
        return "; ".join([*steps, "break"])

    blanks = f"[{language.blanks.encode('unicode_escape').decode()}]+"
    rules = [f"        {blanks} {{ {action(SKIP, True)} }}"]
    rules += [f"        {pattern} {{ {action(name, name in language.multiline)} }}" for pattern, name in language.re2c]
    program = shutil.which("re2py") or str(Path(sys.executable).with_name("re2py"))
    source = _RE2C.format(rules="\n".join(rules))
    code = subprocess.run([program, "-"], input=source, capture_output=True, text=True, check=True).stdout
    namespace: dict[str, Any] = {"Token": Token}
    exec(code, namespace)
    return namespace["tokenize"]


_BY_HAND = """
def tokenize(text):
    line = 1
    for match in finditer(text):
        kind = match.lastgroup
        {newline}
        {skip}
        t = Token()
        t.value = value = match[kind]
        t.type = {kind}
        t.start = match.start(kind)
        {line}
        yield t
"""


def by_hand(language: Language, lines: bool) -> Tokenizer:
    """One `finditer` with leading blanks folded in. The loop holds only what the language needs."""
    blanks = language.blanks.replace("\n", "") if lines else language.blanks
    patterns = ({"NEWLINE": r"\n"} if lines else {}) | language.patterns
    pattern = f"[{blanks}]*(?:{'|'.join(f'(?P<{name}>{pattern})' for name, pattern in patterns.items())})"
    count = "line += match[kind].count('\\n'); " * lines
    source = _BY_HAND.format(
        newline="if kind == 'NEWLINE': line += 1; continue" * lines,
        skip=f"if kind == {SKIP!r}: {count}continue" * (SKIP in patterns),
        kind="keywords.get(value, kind)" if language.keywords else "kind",
        line=("t.line = line" + "\n        if kind == 'STRING': line += value.count('\\n')" * bool(language.multiline))
        * lines,
    )
    namespace = {"Token": Token, "finditer": re.compile(pattern).finditer, "keywords": language.keywords}
    exec(source, namespace)
    return namespace["tokenize"]


TOOLS = {"PLY": with_ply, "SLY": with_sly, "Lark": with_lark, "lark-rust": with_lark_rust, "re2c": with_re2c}
