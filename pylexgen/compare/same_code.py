"""Proves two rule files equal when they run the same code on the same matches, whatever that code does."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from pylexgen.automata.alphabet import partition
from pylexgen.compare.actions.outcomes import Outcome, Special, Store
from pylexgen.compare.languages import first_disagreement, separating_word
from pylexgen.compare.scanner import Scanner
from pylexgen.compare.search import Search
from pylexgen.regex.guard import AT_EDGE
from pylexgen.spec.model import Action, Rule, Spec
from pylexgen.spec.vocabulary import STEERING

_BLIND = frozenset(
    """yytext yyleng yylval yylineno yycolumn yyextra yyoffset yyplace
    ECHO yyerror yyterminate yyemit yysetline""".split()  # noqa: SIM905
)
"""The words that neither move the scan nor see how the file came to a match."""
_SEE_PATTERNS = frozenset({"yygroup"})


def are_alike(left: Scanner, right: Scanner) -> bool:
    """The quick proof, rule for rule. ``False`` proves nothing: they may reach the same tokens in other ways."""
    is_copy = left.spec.source.text == right.spec.source.text
    return is_copy or (_have_same_program(left, right) and _in_lockstep(left, right))


def _have_same_program(left: Scanner, right: Scanner) -> bool:
    return _program(left.spec) == _program(right.spec) and left.echoes == right.echoes and not right.renamed


def _program(spec: Spec) -> object:
    """What an action's code depends on."""
    if spec.code_errors:
        return [(block.place, block.span.text.strip()) for block in spec.outline.blocks], spec.skipped, spec.symbols
    has_code = any(action.code for action in spec.actions)
    return replace(spec.program, per_scan_line=0), spec.symbols, has_code and spec.skipped


def _meaning(spec: Spec, action: Action) -> object:
    return action.span.text.strip() if spec.code_errors else action.code or action.effect


def _in_lockstep(left: Scanner, right: Scanner) -> bool:
    """Whether the two DFAs accept the same actions after every text. That holds for code that moves the scan too."""
    a, b = left.spec, right.spec

    def surroundings(spec: Spec) -> object:
        at_end = {name: _meaning(spec, rule.action) for rule in spec.end_rules for name in rule.conditions}
        return list(spec.conditions) if spec.code_errors else set(spec.conditions), at_end

    for scanner in left, right:
        spec = scanner.spec
        rejects = "REJECT" in (spec.source.text if spec.code_errors else spec.words)
        is_ordered = spec.dialect.first_match or any(rule.pattern.ordered for rule in spec.rules)
        is_plain = not scanner.dfa.guarded and scanner.dfa.final_newline is None and not scanner.unfollowed
        if not is_plain or spec.words & _SEE_PATTERNS or (rejects and (is_ordered or spec.code_errors)):
            return False
    if surroundings(a) != surroundings(b):
        return False
    known: dict[tuple[int, int], bool] = {}

    def same_rule(ours: int, theirs: int) -> bool:
        if (ours, theirs) not in known:
            parts = left.parts.get(ours, ()), right.parts.get(theirs, ())
            known[ours, theirs] = (
                _meaning(a, a.rules[ours].action) == _meaning(b, b.rules[theirs].action)
                and len(parts[0]) == len(parts[1])
                and all(separating_word(x, y) is None for x, y in zip(*parts, strict=True))
            )
        return known[ours, theirs]

    def agree(ours: int, theirs: int) -> bool:
        accepted = left.dfa.accepts[ours], right.dfa.accepts[theirs]
        return len(accepted[0]) == len(accepted[1]) and all(map(same_rule, *accepted))

    kinds = [*left.build.previous.classes, *right.build.previous.classes]
    previous = partition(kinds, a.dialect.universe | AT_EDGE)
    starts = [
        (
            left.entry(name, left.build.previous.class_of(c.lowest)),
            right.entry(name, right.build.previous.class_of(c.lowest)),
        )
        for name, c in product(a.conditions, previous.classes)
    ]
    return first_disagreement(left.dfa, right.dfa, starts, agree) is None


def run_same_code(left: Scanner, right: Scanner, most_steps: int) -> bool:
    """Whether both run the same code on the same text and give the same other tokens, however else they scan."""
    for scanner in left, right:
        spec = scanner.spec
        if (
            spec.code_errors
            or scanner.unfollowed
            or spec.program.words - _BLIND
            or not all(map(_is_blind, scanner.rules))
        ):
            return False
    if not _have_same_program(left, right):
        return False
    search = Search(_CodeScanner(left), _CodeScanner(right), most_steps)
    return next(search.suspects(), None) is None and search.gave_up_at is None


def _is_blind(rule: Rule) -> bool:
    return rule.action.words <= (_BLIND | STEERING if rule.action.effect else _BLIND)


class _CodeScanner(Scanner):
    """Running an action's code counts as giving a token, with that code for its type."""

    def __init__(self, scanner: Scanner) -> None:
        vars(self).update(vars(scanner), shows_output=True, renamed={})  # a copy, so that nothing is worked out again
        self.may_fail, self.may_ask = set(range(len(self.dfa.moves))), set()

    def outcomes(self, index: int, answered: int, condition: str, store: Store) -> tuple[tuple[Outcome, ...], str]:
        action = self.rules[index].action
        changes = action.effect.changes if action.effect else ()
        if action.effect and action.effect.pure:
            token = action.effect.token
            return (Outcome(Special.SKIP if token is None or token in self.spec.skipped else token, changes),), ""
        if any(change.condition is None for change in changes):  # its pop may fail, after any part of the code
            return (Outcome(Special.LOST),), ""
        return (Outcome(f"\0{action.code and action.code.lines}", changes),), ""
