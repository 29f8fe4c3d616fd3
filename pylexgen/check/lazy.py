"""``.*?``: what it does in lex, and the pattern that does what was meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pylexgen.automata.dfa import ShortestWords
from pylexgen.diagnostics import Diagnostic
from pylexgen.limits import Limits, TooLarge
from pylexgen.parsing import Lexeme
from pylexgen.pipeline import build_expression
from pylexgen.regex.charset import CharSet
from pylexgen.regex.parser import Pattern
from pylexgen.regex.show import show_set, show_word
from pylexgen.regex.tree import Concat, Symbol

_EXAMPLE_LIMITS = Limits(max_states=200, max_positions=2_000)


def lazy_repeats(pattern: Pattern, universe: CharSet) -> Iterator[Diagnostic]:
    lexemes = pattern.lexemes
    for index, (repeat, mark) in enumerate(pairwise(lexemes)):
        if repeat.kind == mark.kind == "REPEAT" and mark.span.text == "?" and repeat.span.end == mark.span.start:
            span = repeat.span.source.span(repeat.span.start, mark.span.end)
            example = _overrun(pattern, universe)
            evidence = f", so {show_word(example)} is one match" if example else ""
            message = f"{span.text} is not lazy in lex: the longest match always wins{evidence}"
            yield Diagnostic(span, message, _advice(lexemes, index, universe), "warning", "lazy-repeat", example)


def _advice(lexemes: Sequence[Lexeme], index: int, universe: CharSet) -> str:
    operand, repeat = lexemes[index - 1].value, lexemes[index].span.text
    closer = _text_after(lexemes, index + 2)
    if repeat not in "*+" or not closer:
        return "remove the ?, and repeat only the characters that cannot end the match"
    allowed = operand.chars if isinstance(operand, Symbol) else universe
    instead = _up_to(closer, allowed, universe)
    if instead is None:
        return f"to stop at the first {show_word(closer)}, use a start condition with a rule for that text"
    at_least_one = show_set(allowed, universe) * (repeat == "+")
    return f"to stop at the first {show_word(closer)}, write the repeat and its end as {at_least_one}{instead}"


def _text_after(lexemes: Sequence[Lexeme], start: int) -> str:
    """The literal text that the pattern goes on with."""
    text = ""
    for lexeme, following in zip(lexemes[start:], [*lexemes[start + 1 :], None], strict=False):
        parts = lexeme.value.items if isinstance(lexeme.value, Concat) else [lexeme.value]
        letters = [chr(part.chars.lowest) for part in parts if isinstance(part, Symbol) and len(part.chars) == 1]
        if len(letters) < len(parts) or (following and following.kind == "REPEAT"):
            break
        text += "".join(letters)
    return text


def _up_to(closer: str, allowed: CharSet, universe: CharSet) -> str | None:
    """A pattern for text up to the first ``closer``, if that is a run of one character and at most one more."""

    def other_than(chars: str) -> str:
        return show_set(allowed - CharSet.of(chars), universe)

    run = len(closer) - len(closer.lstrip(closer[0]))
    first, last = (show_set(CharSet.of(char), universe) for char in (closer[0], closer[-1]))
    plain = other_than(closer[0])
    if len(closer) == 1:
        return f"{plain}*{first}"
    if run == len(closer):
        return f"({first}{{0,{run - 1}}}{plain})*{first}{{{run}}}"
    if run + 1 < len(closer):
        return None
    full = f"{first}+" if run == 1 else f"{first}{{{run},}}"
    short = plain if run == 1 else f"{first}{{0,{run - 1}}}{plain}"
    return f"({short}|{full}{other_than(closer)})*{full}{last}"


def _overrun(pattern: Pattern, universe: CharSet) -> str | None:
    """A shortest match that has a shorter one at its start."""
    try:
        dfa = build_expression(pattern.whole, universe, _EXAMPLE_LIMITS).dfa
    except TooLarge:
        return None
    words = ShortestWords(dfa, dfa.entries)
    found = []
    for state in (state for state in words if dfa.accepts[state] and words[state]):
        for target, chars in dfa.edges(state).items():
            onward = ShortestWords(dfa, [target])
            end = next(other for other in onward if dfa.accepts[other])
            found.append(words[state] + chr(chars.sample) + onward[end])
        if len(found) > 20:
            break
    return min(found, key=len, default=None)
