"""All that a trace needs to know of a lexer, as plain data that the report's scripts can read too."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pylexgen.classroom.theory.notation import listing
from pylexgen.classroom.theory.patterns import Patterns
from pylexgen.classroom.theory.subject import Subject
from pylexgen.emit.groups import group_program, needs_head_group
from pylexgen.pipeline import Build
from pylexgen.regex.charset import BYTES, NEWLINE
from pylexgen.spec.model import Change, Rule, Spec
from pylexgen.spec.vocabulary import INTERRUPTING, STEERING

ERRORS = ("raise", "token")


@dataclass(frozen=True)
class Plan:
    """What is known of a rule without running it.

    A rule may be accepted past the end of its token, after a trailing context or a lookahead. The first
    of the last four fields that is not empty tells where the token ends.
    """

    name: str
    outcome: str
    """What its action does, in words."""
    certain: bool = True
    token: str | None = None
    is_symbol: bool = False
    changes: Sequence[Change] = ()
    looks_ahead: bool = False
    """What it reads past its token does not count towards the longest match, as a trailing context does."""
    context_length: int | None = 0
    head_length: int | None = None
    splitters: Sequence[int] = ()
    """The initial states for the head and for the reversed context."""
    program: object = None
    """For ``find_groups``, whose group ``""`` is the token."""


@dataclass(frozen=True)
class Machine:
    """The subset DFA, which knows every rule that a state accepts, with each state's minimal state."""

    lows: Sequence[int]
    classes: Sequence[int]
    """The class of the characters from each of ``lows`` on."""
    last_newline: int | None
    """The class of a newline that ends the input, if it has its own."""
    moves: Sequence[Sequence[int]]
    accepts: Sequence[Sequence[int]]
    guarded: Mapping[int, Sequence[Sequence[int]]]
    """As in ``Dfa``."""
    minimal: Sequence[int]
    bytes: bool
    starts: Sequence[tuple[str, Sequence[int]]]
    """Each condition, with its state after each class, and lastly at the start. A scan begins in the first."""
    plans: Sequence[Plan] = ()
    end_plans: Sequence[tuple[str, Plan]] = ()
    first_match: bool = False
    echoes: bool = False
    error_tokens: bool = False

    def class_of(self, char: str) -> int:
        return self.classes[bisect_right(self.lows, ord(char)) - 1]

    def step(self, state: int, char: str) -> int:
        return self.moves[state][self.class_of(char)]

    def letters(self, text: str) -> str:
        """The text as the automaton reads it: over bytes, one character for each byte of its UTF-8."""
        return text.encode(errors="surrogatepass").decode("latin-1") if self.bytes else text


def word_machine(subject: Subject) -> Machine:
    dfa = subject.subset_dfa
    return Machine(
        [low for low, _, _ in dfa.alphabet.runs],
        [index for _, _, index in dfa.alphabet.runs],
        dfa.final_newline,
        dfa.moves,
        dfa.accepts,
        dict(dfa.guarded),
        subject.minimization.state_of,
        subject.notation.universe == BYTES,
        [("", dfa.entries[:1])],
    )


def lexer_machine(subject: Patterns, built: Build, errors: str) -> Machine:
    spec, dfa = built.spec, subject.subset_dfa
    previous = [*(chr((chars or NEWLINE).lowest) for chars in dfa.alphabet.classes), ""]
    return replace(
        word_machine(subject),
        starts=[(name, [dfa.entries[built.opening(name, char)] for char in previous]) for name in spec.conditions],
        plans=[_with_its_end(plan_of(spec, rule, subject.names[i]), built, i) for i, rule in enumerate(spec.rules)],
        end_plans=[(name, plan_of(spec, rule, "<<EOF>>")) for rule in spec.end_rules for name in rule.conditions],
        first_match=spec.dialect.first_match,
        echoes=spec.echoes,
        error_tokens=errors == "token",
    )


def plan_of(spec: Spec, rule: Rule, name: str) -> Plan:
    effect = rule.action.effect
    if effect is None:
        words = sorted(word for word in STEERING | INTERRUPTING if spec.may_use(rule, word))
        hints = listing([*rule.action.types, *words], 5)
        return Plan(name, "? its code decides" + (f" ({hints})" if hints else ""), certain=False)
    token = None if effect.token in spec.skipped else effect.token
    calls = [f"{change.word}({change.condition or ''})" for change in effect.changes]
    outcome = ", ".join([token or ("skip" if effect.pure else "no token"), *calls])
    return Plan(name, outcome, True, token, token in spec.symbols, effect.changes)


def _with_its_end(plan: Plan, built: Build, index: int) -> Plan:
    rule, overrun = built.spec.rules[index], built.lookaheads.get(index)
    context = rule.pattern.context
    if not (overrun or context):
        return plan
    return replace(
        plan,
        looks_ahead=bool(overrun),
        context_length=overrun.length if overrun else context.fixed_length if context else 0,
        head_length=rule.pattern.head.fixed_length,
        splitters=[built.subsets.dfa.entries[entry] for entry in built.splitters.get(index, ())],
        program=group_program(built.spec, rule) if needs_head_group(built, index) else None,
    )
