"""Repeats that take more than was meant: ``.*?``, which is not lazy in lex, and ``.*`` between two delimiters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile

from pylexgen.automata.dfa import ShortestWords
from pylexgen.check.finding import warning
from pylexgen.check.patterns.lexemes import characters_in, kind_at, literal_text, operand_start
from pylexgen.check.patterns.rewriting import as_lex, as_raw_string, automaton, match_alike, with_option_re
from pylexgen.diagnostics import Diagnostic
from pylexgen.parsing import Lexeme
from pylexgen.pipeline import Build
from pylexgen.regex.charset import CharSet
from pylexgen.regex.show import show_set, show_word
from pylexgen.regex.tree import Concat, Expr, Symbol
from pylexgen.spec.model import PatternRule, Spec

_OPENERS = {")": "(", "]": "[", "}": "{", ">": "<"}
_MOST_EXAMPLES = 20


def findings(spec: Spec, rule: PatternRule) -> Iterator[Diagnostic]:
    """The first repeat of a repeat in the pattern."""
    lexemes = rule.pattern.lexemes
    for index, (repeat, mark) in enumerate(pairwise(lexemes)):
        if repeat.kind == mark.kind == "REPEAT" and repeat.span.end == mark.span.start and mark.span.text in "?+*":
            span = repeat.span.source.span(repeat.span.start, mark.span.end)
            if mark.span.text == "?":
                example = _overrun(spec, lexemes)
                evidence = f", so {show_word(example)} is one match" if example else ""
                message = f"{span.text} is not lazy in lex: the longest match always wins{evidence}"
                yield warning(span, "lazy-repeat", message, _advice(spec, rule, index, index + 2), example)
                return
            if repeat.span.text in "?+*":
                message = f"{span.text} repeats a repeat: it is neither possessive nor the text {span.text}"
                advice = f'write "{span.text}" for that text; possessive repeats need %option re and a raw string'
                yield warning(span, "stacked-repeat", message, advice)
                return


def greedy_repeats(build: Build) -> Iterator[Diagnostic]:
    """Rules for a comment or a string that take two of them, and what lies between, as one."""
    spec, dfa = build.spec, build.subsets.dfa
    for number, rule in enumerate(spec.rules):
        pattern, lexemes = rule.pattern, rule.pattern.lexemes
        marked = any(a.kind == b.kind == "REPEAT" for a, b in pairwise(lexemes))
        if marked or pattern.anchored or pattern.context or number in build.lookaheads or not rule.conditions:
            continue
        if pattern.head.longest is not None or not (ends := _delimiters(pattern.head)):
            continue
        one = "a".join(ends)
        two = f"{one} b {one}"
        entry = dfa.entries[build.opening(rule.conditions[0], "")]
        if {len(one), len(two)} <= {end for end, rules in dfa.acceptances(entry, two) if number in rules}:
            repeats = [index for index, lexeme in enumerate(lexemes) if lexeme.kind == "REPEAT"]
            advice = "make the repeat lazy, as in .*?" if pattern.ordered else f"keep {show_word(ends[1])} out of it"
            if len(repeats) == 1 and not pattern.ordered:
                advice = _advice(spec, rule, repeats[0], repeats[0] + 1)
            message = f"this runs to the last {show_word(ends[1])}, not the first, so {show_word(two)} is one match"
            yield warning(rule.span, "greedy-repeat", message, advice, two)


def _delimiters(tree: Expr) -> tuple[str, str] | None:
    """The literal texts at the two ends, if they look like a pair."""
    items: list[Expr] = []
    work = [tree]
    while work:
        node = work.pop()
        if isinstance(node, Concat):
            work += node.items[::-1]
        else:
            items.append(node)
    letters = [literal_text(item) or "" for item in items]
    opener, closer = "".join(takewhile(bool, letters)), "".join(takewhile(bool, letters[::-1]))[::-1]
    if not opener or not closer or any(c.isalnum() or c.isspace() for c in (opener[0], closer[-1])):
        return None
    is_tagged = any(map(str.isalpha, opener)) == any(map(str.isalpha, closer))
    return (opener, closer) if is_tagged and _OPENERS.get(closer[-1], closer[-1]) in opener else None


def _advice(spec: Spec, rule: PatternRule, repeat: int, after: int) -> str:
    """How to make the repeat at one index lazy. The pattern goes on at the other."""
    lexemes = rule.pattern.lexemes
    lazily = {range(repeat, after): lexemes[repeat].span.text + "?"}
    raw = as_raw_string(spec, lexemes, lazily)
    if raw and not rule.pattern.context and (meant := automaton(spec, raw)):
        for advice, instead in _candidates(spec, lexemes, repeat, after):
            if (candidate := automaton(spec, as_lex(lexemes, instead))) and match_alike(candidate, meant):
                return advice
    is_idle = lexemes[repeat].span.text == "*" and after > repeat + 1
    keep = "without the ? it matches the same; to stop early, " * is_idle
    if spec.dialect.flex:
        return f"{keep}repeat only what cannot end the match, or use a start condition with a rule for the end"
    return keep + with_option_re(spec, lexemes, lazily)


def _candidates(
    spec: Spec, lexemes: Sequence[Lexeme], repeat: int, after: int
) -> Iterator[tuple[str, dict[range, str]]]:
    """Guesses at a lex pattern for the lazy repeat, each as advice and as a replacement of lexemes."""
    universe, count = spec.dialect.universe, lexemes[repeat].span.text
    yield "remove the ?: the repeat cannot run past its end anyway", {range(repeat, after): count}
    start, end = operand_start(lexemes, repeat), after
    while kind_at(lexemes, end) == "ATOM" and kind_at(lexemes, end + 1) != "REPEAT":
        if not literal_text(lexemes[end].value):
            break
        end += 1
    closer = "".join(literal_text(lexeme.value) or "" for lexeme in lexemes[after:end])
    if count not in "*+" or not closer:
        return
    allowed = characters_in(lexemes[start:repeat])
    texts = []
    is_one_character = all(
        lexeme.kind != "ATOM" or (lexeme.value.fixed_length == 1 and kind_at(lexemes, index + 1) != "ATOM")
        for index, lexeme in enumerate(lexemes[start:repeat], start)
    )  # a longer alternative is there for a reason, even where re would never take it
    if is_one_character and (up_to := _up_to(closer, allowed, universe)):
        texts.append(show_set(allowed, universe) * (count == "+") + up_to)
    for index in range(start, repeat):
        if isinstance(symbol := lexemes[index].value, Symbol) and symbol.chars - CharSet.of(closer):
            narrowed = {range(index - start, index - start + 1): show_set(symbol.chars - CharSet.of(closer), universe)}
            texts.append(as_lex([*lexemes[start : repeat + 1], *lexemes[after:end]], narrowed))
    for text in texts[:_MOST_EXAMPLES]:
        yield (
            f"to stop at the first {show_word(closer)}, write the repeat and its end as {text}",
            {range(start, end): text},
        )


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


def _overrun(spec: Spec, lexemes: Sequence[Lexeme]) -> str | None:
    """A short match in lex that is none in ``re``."""
    raw = as_raw_string(spec, lexemes, {})
    ours, meant = automaton(spec, as_lex(lexemes, {})), automaton(spec, raw) if raw else None
    if not ours or not meant or ours.guarded or meant.guarded or any(x.kind in ("SLASH", "DOLLAR") for x in lexemes):
        return None
    words = ShortestWords(ours, ours.entries)
    found = []
    for state in [state for state in words if ours.accepts[state]][:_MOST_EXAMPLES]:
        found.append(words[state])
        for target, chars in ours.edges(state).items():
            onward = ShortestWords(ours, [target])
            found += [words[state] + chr(chars.sample) + onward[end] for end in onward if ours.accepts[end]][:1]
    start = max(meant.entries)  # under ^ one of the entries is dead, and the dead state is 0
    return min((word for word in found if not meant.accepts[meant.run(word, start)]), key=len, default=None)
