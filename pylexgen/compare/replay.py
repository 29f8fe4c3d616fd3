"""Runs a rule file's real tokenizer on a witness, with what is known of each action in place of its code."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeVar

from pylexgen.compare.guesser import ECHOED, ERROR, UNKNOWN
from pylexgen.emit.module import emit
from pylexgen.loader import load_module
from pylexgen.pipeline import Build
from pylexgen.spec.model import Action, Code, Effect, Program, Rule, quote

_AnyRule = TypeVar("_AnyRule", bound=Rule)
_MOST_SEEN = 1_000


@dataclass(frozen=True)
class Seen:
    """A token, an echoed character or the error that ends a scan."""

    kind: str
    text: str
    start: int
    symbol: int | None = None


class Replay:
    def __init__(self, build: Build) -> None:
        spec = build.spec
        without_code = replace(
            spec,
            rules=tuple(map(_without_code, spec.rules)),
            end_rules=tuple(map(_without_code, spec.end_rules)),
            program=Program(),
            echoes=False,
            code_errors=(),
        )
        winners = replace(build.dfa, accepts=[accepted[:1] for accepted in build.dfa.accepts])
        minimization = replace(build.minimization, dfa=winners)
        self._module = load_module(emit(replace(build, spec=without_code, minimization=minimization)))
        self._spec = spec

    def __call__(self, word: str) -> list[Seen]:
        as_bytes, echoes = self._spec.dialect.bytes, self._spec.echoes
        seen: list[Seen] = []
        source = word.encode("latin-1") if as_bytes else word
        try:
            for token in self._module.tokenize(source, errors="token" if echoes else "raise"):
                kind = ECHOED if echoes and token.type == "ERROR" else token.type.removeprefix("\0")
                symbol = token.value if isinstance(token.value, int) else None
                if len(seen) < _MOST_SEEN:
                    seen.append(Seen(kind, word[token.start : token.end], token.start, symbol))
        except self._module.LexError as error:
            seen.append(Seen(ERROR, word[error.offset : error.offset + 1], error.offset))
        return seen


def _without_code(rule: _AnyRule) -> _AnyRule:
    effect = rule.action.effect or Effect(UNKNOWN)
    token = "\0ERROR" if effect.token == "ERROR" else effect.token  # not to be taken for an unmatched character
    calls = [f"{change.word}({quote(change.condition) if change.condition else ''})" for change in effect.changes]
    code = Code((*calls, f"return {quote(token) if token is not None else None}"))
    return replace(rule, action=Action(rule.action.span, effect, code, frozenset(c.word for c in effect.changes)))
