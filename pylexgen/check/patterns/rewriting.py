"""Other ways to write a pattern. None is offered before it has been parsed, and a lex one before it has been proved."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from pylexgen.automata.dfa import Dfa
from pylexgen.check.patterns.lexemes import edge_of_group, kind_at, meant_as_anchors
from pylexgen.compare.languages import separating_word
from pylexgen.diagnostics import Source, SpecError
from pylexgen.limits import Limits
from pylexgen.parsing import Lexeme
from pylexgen.pipeline import build
from pylexgen.regex.characters import Characters
from pylexgen.regex.charset import CharSet
from pylexgen.regex.definitions import Definitions
from pylexgen.regex.parser import parse_pattern
from pylexgen.regex.tree import Concat, Symbol
from pylexgen.spec.model import INITIAL, Action, Condition, PatternRule, Spec

_SMALL = Limits(max_states=500, max_positions=2_000)
_SAME_IN_RE = re.compile(
    r"""[\w.'!#%&,:;<=>@`~-]|\\[dswDSWnrtfv1-9.*+?|(){}\[\]\\^$]|\\x[0-9a-fA-F]{2}|\{.*\}
    |\[(?:[^\\\[]|\\[dswDSWnrtfv\W]|\\x[0-9a-fA-F]{2}|\\u[0-9a-fA-F]{4})*\]""",
    re.VERBOSE,
)
_OPERATORS_IN_RE = {"CARET": "(?m:^)(?:", "DOLLAR": r")(?=\n", "SLASH": ")(?=", "ENTER": "(?:", "LEAVE": ")"}


def with_option_re(spec: Spec, lexemes: Sequence[Lexeme], instead: Mapping[range, str]) -> str:
    """Advice that gives the line to write, with some lexemes replaced. Lazy repeats and anchors become re's."""
    if spec.dialect.flex:
        return "flex has no such thing; after pylexgen port, %option re gives it the meaning that it has in re"
    option = "" if spec.dialect.re else "add %option re, and "
    raw = as_raw_string(spec, lexemes, instead)
    if raw is None or automaton(spec, raw) is None:
        return f'{option}write the pattern as a raw string, r"...", in the notation of re'
    return f"{option}write the pattern as {raw}"


def as_raw_string(spec: Spec, lexemes: Sequence[Lexeme], instead: Mapping[range, str]) -> str | None:
    """``None`` for a pattern with an operator that ``re`` lacks, or one that is a raw string already."""
    kinds = {lexeme.kind for lexeme in lexemes}
    # Only the lex scanner gives ENTER a value. One without stands for a definition that a raw string inserted.
    is_in_raw_string = any(lexeme.kind == "ENTER" and lexeme.value is None for lexeme in lexemes)
    if is_in_raw_string or kinds & {"SET_OPERATOR", "WIDE_REPEAT"}:
        return None
    parts = [_in_re(spec, lexemes, index) for index in range(len(lexemes))]
    lazy = [i for i, lexeme in enumerate(lexemes) if lexeme.kind == kind_at(lexemes, i - 1) == "REPEAT"]
    changed = {**meant_as_anchors(lexemes), **instead}
    text = _joined(lexemes, parts, changed, also_changed=lazy)
    # In lex, ^ and a context belong to all the alternatives together.
    has_context = bool(kinds & {"DOLLAR", "SLASH"})
    text = "(?:" * (has_context and "CARET" not in kinds) + text + ")" * (has_context or "CARET" in kinds)
    text = re.sub(r"^(\(\?m:\^\))?\(\?:([^|()]*)\)(?=\(\?=|$)", r"\1\2", text)
    if '"' in text and "'" not in text:
        return f"r'{text}'"
    return 'r"{}"'.format(re.sub(r'(\\.)|"', lambda found: found[1] or r"\"", text))


def as_lex(lexemes: Sequence[Lexeme], instead: Mapping[range, str]) -> str:
    """The pattern in lex's notation, with some lexemes replaced."""
    parts = [{"ENTER": "(", "LEAVE": ")"}.get(lexeme.kind, lexeme.span.text) for lexeme in lexemes]
    return _joined(lexemes, parts, instead)


def _joined(
    lexemes: Sequence[Lexeme], parts: list[str], instead: Mapping[range, str], also_changed: Iterable[int] = ()
) -> str:
    """``parts`` spell the lexemes. A definition in which nothing has changed is called by its name."""
    for indices, text in instead.items():
        parts[indices.start : indices.stop] = [text, *[""] * (len(indices) - 1)]
    text, index, changes = "", 0, {*also_changed, *(indices.start for indices in instead)}
    while index < len(lexemes):
        end = edge_of_group(lexemes, index, 1) if lexemes[index].kind == "ENTER" else index
        if end > index and changes.isdisjoint(range(index, end)):
            text, index = text + lexemes[index].span.text, end + 1
        else:
            text, index = text + parts[index], index + 1
    return text


def _in_re(spec: Spec, lexemes: Sequence[Lexeme], index: int) -> str:
    lexeme = lexemes[index]
    text = lexeme.span.text
    if lexeme.kind != "ATOM":
        return _OPERATORS_IN_RE.get(lexeme.kind, text)
    if _SAME_IN_RE.fullmatch(text) and text.isascii():
        return text
    if text.startswith('"'):
        sets = Characters(spec.dialect, caseless=False).string(lexeme.span)
    else:
        items = lexeme.value.items if isinstance(lexeme.value, Concat) else [lexeme.value]
        sets = [item.chars for item in items if isinstance(item, Symbol)]
    spelt = "".join(_set_in_re(chars, spec.dialect.universe) for chars in sets)
    return f"(?:{spelt})" if len(sets) != 1 and kind_at(lexemes, index + 1) == "REPEAT" else spelt


def _set_in_re(chars: CharSet, universe: CharSet) -> str:
    def spell(code: int, special: str) -> str:
        return "\\" + chr(code) if chr(code) in special else ascii(chr(code))[1:-1]

    if len(chars) == 1:
        return "[ ]" if chars.lowest == ord(" ") else spell(chars.lowest, "\\.^$*+?{}[]|()#")
    negated = universe.ranges[-1][1] in chars and chars != universe
    ranges = (universe - chars if negated else chars).ranges
    members = ("-".join(spell(code, "\\[]^-") for code in dict.fromkeys(pair)) for pair in ranges)
    return f"[{'^' * negated}{''.join(members)}]"


def automaton(spec: Spec, text: str) -> Dfa | None:
    """The minimal DFA of one pattern alone, in either notation. ``None`` if it is refused, or is large."""
    dialect = replace(spec.dialect, first_match=False)
    if text.startswith(("r'", 'r"')):
        dialect = replace(dialect, re=True)
    span = Source("<rewritten>", text).span(0, len(text))
    definitions = Definitions(spec.bodies)
    try:
        pattern = parse_pattern(span, dialect, definitions, _SMALL)
        rule = PatternRule(span, (INITIAL,), Action.plain(span, None), pattern)
        options = replace(spec.options, limits=_SMALL)
        alone = replace(spec, rules=(rule,), conditions={INITIAL: Condition(INITIAL)}, dialect=dialect, options=options)
        return build(alone).dfa
    except SpecError:
        return None


def match_alike(one: Dfa, other: Dfa) -> bool:
    """Whether two patterns with no assertion or context give the same match on every input.

    A match ends at the last acceptance, so it is enough that both accept after the same words.
    """
    if one.guarded or other.guarded or len(set(one.entries)) > 1 or len(set(other.entries)) > 1:
        return False
    return separating_word(one, other) is None
