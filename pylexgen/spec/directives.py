"""Interprets the ``%`` lines of the definitions section."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from pylexgen.diagnostics import Diagnostic, Span, did_you_mean
from pylexgen.regex.definitions import NAME
from pylexgen.spec.model import INITIAL, Condition
from pylexgen.spec.outline import Directive

# Each option that means something here: the setting that it turns on, or with False, off.
_OPTIONS = {
    "bytes": ("bytes", True),
    "caseless": ("caseless", True),
    "case-insensitive": ("caseless", True),
    "caseful": ("caseless", False),
    "case-sensitive": ("caseless", False),
    "default": ("default", True),
    "first-match": ("first_match", True),
    "lex-compat": ("lex_compat", True),
    "posix-compat": ("posix_compat", True),
    "re": ("re", True),
    "yylineno": ("yylineno", True),
}
_C_OPTIONS = frozenset(
    """7bit 8bit align always-interactive ansi-definitions ansi-prototypes array backup batch bison-bridge
    bison-locations c++ debug ecs extra-type fast full header header-file input interactive line main meta-ecs
    never-interactive outfile perf-report pointer prefix read reentrant reject stack stdinit stdout tables-file
    tables-verify unistd unput verbose warn yy_pop_state yy_push_state yy_scan_buffer yy_scan_bytes
    yy_scan_string yy_top_state yyalloc yyclass yyfree yyget_debug yyget_extra yyget_in yyget_leng yyget_lineno
    yyget_lloc yyget_lval yyget_out yyget_text yymore yyrealloc yyset_debug yyset_extra yyset_in yyset_leng
    yyset_lineno yyset_lloc yyset_lval yyset_out yyset_text yywrap""".split()  # noqa: SIM905
)
_C_DIRECTIVES = frozenset(["%pointer", "%array", *(f"%{letter}" for letter in "aceknopr")])
_OUR_DIRECTIVES = ("%skip", "%symbols", "%token", "%highlight")


@dataclass
class Settings:
    """Everything that the directives say."""

    flags: dict[str, bool] = field(default_factory=dict)
    flag_places: dict[str, Span] = field(default_factory=dict)
    conditions: dict[str, Condition] = field(default_factory=lambda: {INITIAL: Condition(INITIAL)})
    declared: dict[str, Span] = field(default_factory=dict)
    skipped: dict[str, Span] = field(default_factory=dict)
    symbols: dict[str, Span] = field(default_factory=dict)
    highlights: dict[str, str] = field(default_factory=dict)
    errors: list[Diagnostic] = field(default_factory=list)


def interpret(directives: Iterable[Directive]) -> Settings:
    settings = Settings()
    lists = {"%token": settings.declared, "%skip": settings.skipped, "%symbols": settings.symbols}
    for directive in directives:
        name = directive.name.text.lower()
        misspelt = len(name) > 3 and not name.startswith("%sta") and did_you_mean(name, _OUR_DIRECTIVES)
        if name in lists:
            lists[name].update((word.text, word) for word in _names(directive, settings))
        elif name == "%highlight":
            _highlight(directive, settings)
        elif name == "%option":
            for word in directive.words:
                _option(word, settings)
        elif name.startswith(("%s", "%x")) and not misspelt:
            for word in _names(directive, settings):
                _condition(word, name.startswith("%x"), settings)
        elif name not in _C_DIRECTIVES:
            advice = did_you_mean(name, [*_OUR_DIRECTIVES, "%option", "%top{"])
            advice = "to drop the tokens of a type, write %skip" if name == "%ignore" else advice
            settings.errors.append(Diagnostic(directive.name, f"there is no directive {directive.name.text}", advice))
    return settings


def _names(directive: Directive, settings: Settings) -> list[Span]:
    if not directive.words:
        settings.errors.append(Diagnostic(directive.name, f"{directive.name.text} needs at least one name"))
    bad = [word for word in directive.words if not re.fullmatch(NAME, word.text)]
    settings.errors += [Diagnostic(word, f"{word.text} is not a name") for word in bad[:1]]
    return [word for word in directive.words if word not in bad]


def _highlight(directive: Directive, settings: Settings) -> None:
    words = [word.text for word in directive.words]
    if len(words) < 2 or not re.fullmatch(r"[A-Z][A-Za-z]*(\.[A-Z][A-Za-z]*)*", words[0]):
        message = "%highlight takes a Pygments type and then token types"
        settings.errors.append(Diagnostic(directive.name, message, "for example: %highlight Keyword.Type INT CHAR"))
    else:
        settings.highlights.update(dict.fromkeys(words[1:], words[0]))


def _condition(word: Span, exclusive: bool, settings: Settings) -> None:
    if earlier := settings.conditions.get(word.text):
        related = ((earlier.span, "it is first declared here"),) if earlier.span else ()
        message = f"the start condition {word.text} already exists"
        settings.errors.append(Diagnostic(word, message, code="duplicate-name", related=related))
    else:
        settings.conditions[word.text] = Condition(word.text, exclusive, word)


def _option(word: Span, settings: Settings) -> None:
    written = word.text.partition("=")[0].strip().lower()
    name, wanted = written, True
    while name.startswith("no"):
        name, wanted = name[2:], not wanted
    if name in _OPTIONS:
        flag, sense = _OPTIONS[name]
        settings.flags[flag], settings.flag_places[flag] = wanted == sense, word
    elif name not in _C_OPTIONS:
        known = [prefix + option for option in (*_OPTIONS, *_C_OPTIONS) for prefix in ("", "no")]
        message = f"there is no option {written or word.text}"
        settings.errors.append(Diagnostic(word, message, did_you_mean(written, known), code="unknown-option"))
