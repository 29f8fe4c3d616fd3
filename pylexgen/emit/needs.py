"""What a rule file needs of the run time. A module carries nothing else."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from pylexgen.emit.automaton import Automaton, lower
from pylexgen.emit.groups import group_programs, marked_nfa, needs_head_group
from pylexgen.emit.guesses import with_guess
from pylexgen.pipeline import Build
from pylexgen.runtime.tables import GUESS
from pylexgen.spec.model import PatternRule, Rule, Spec

_MOVING_WORDS = frozenset({"yyless", "yymore", "unput", "input", "REJECT", "yyextend", "yyinclude", "yysetline"})


@dataclass(frozen=True)
class Needs:
    """Rules go by number: pattern rules count from 1, as in flex, and ``<<EOF>>`` rules come after them."""

    build: Build

    @property
    def spec(self) -> Spec:
        return self.build.spec

    @cached_property
    def rules(self) -> dict[int, Rule]:
        return dict(enumerate([*self.spec.rules, *self.spec.end_rules], 1))

    @cached_property
    def _lowered(self) -> tuple[Automaton, dict[int, tuple[int, int]]]:
        """The module's automaton, and by index the states that guess a rule's head."""
        automaton, guesses = lower(self.build.dfa, keeps_rivals=bool(self.ranked)), {}
        for index, rule in enumerate(self.spec.rules):
            if needs_head_group(self.build, index):
                no_rule = 0, len(self.spec.rules)
                automaton, guesses[index] = with_guess(automaton, marked_nfa(self.spec, rule), no_rule)
        return automaton, guesses

    @property
    def automaton(self) -> Automaton:
        return self._lowered[0]

    def using(self, *words: str) -> tuple[int, ...]:
        """The rules whose actions can reach any of these words."""
        return tuple(n for n, rule in self.rules.items() if any(self.spec.may_use(rule, word) for word in words))

    def is_own_type(self, rule: Rule) -> bool:
        """``return yytext`` is so common that the loops do it themselves."""
        code = rule.action.code
        is_plain = isinstance(rule, PatternRule) and not self.spec.symbols and not self.spec.skipped
        return is_plain and code is not None and code.lines == ("return yytext",)

    @cached_property
    def code_rules(self) -> dict[int, Rule]:
        return {n: rule for n, rule in self.rules.items() if rule.action.code and not self.is_own_type(rule)}

    @cached_property
    def has_code(self) -> bool:
        """Whether scans need the driver for actions. It also ends a scan, and notices one that is stuck."""
        spec = self.spec
        may_stall = any(rule.pattern.context and rule.pattern.head.shortest == 0 for rule in spec.rules)
        return bool(self.code_rules or spec.program.per_scan or spec.echoes or spec.end_rules or may_stall)

    @cached_property
    def contexts(self) -> dict[int, tuple[int, ...]]:
        """For a rule that reads past its token: the token's length or -1, the rest's or -1, and any splitters."""
        found: dict[int, tuple[int, ...]] = {}
        for index, rule in enumerate(self.spec.rules):
            pattern, overrun = rule.pattern, self.build.lookaheads.get(index)
            if guess := self._lowered[1].get(index):
                found[index + 1] = GUESS, GUESS, *guess
            elif overrun or pattern.context:
                tail = overrun.length if overrun else pattern.context and pattern.context.fixed_length
                lengths = [length if isinstance(length, int) else -1 for length in (pattern.head.fixed_length, tail)]
                entries = (self.build.dfa.entries[entry] for entry in self.build.splitters.get(index, ()))
                found[index + 1] = *lengths, *(self.automaton.state_of[state] for state in entries)
        return found

    @cached_property
    def programs(self) -> dict[int, object]:
        return {index + 1: program for index, program in group_programs(self.build).items()}

    @cached_property
    def peering(self) -> tuple[int, ...]:
        """The rules whose groups may depend on the characters around the match."""
        return tuple(number for number in self.programs if self.spec.rules[number - 1].pattern.whole.guarded)

    @cached_property
    def looking_ahead(self) -> tuple[int, ...]:
        """The rules whose lookahead may have made them win, though it does not count."""
        return () if self.spec.dialect.first_match else tuple(sorted(index + 1 for index in self.build.lookaheads))

    @cached_property
    def ranked(self) -> tuple[int, ...]:
        """The rules that may have to give way to another match."""
        return tuple(sorted({*self.looking_ahead, *self.using("REJECT")}))

    @cached_property
    def careful(self) -> tuple[int, ...]:
        """The rules that only the reference matcher can take."""

        def needs_subject(number: int) -> bool:
            code = self.rules[number].action.code
            return number in self.contexts or number in self.peering or bool(code and code.waits)

        unordered = [number for number in self.looking_ahead if not self.spec.rules[number - 1].pattern.ordered]
        return tuple(sorted({*unordered, *filter(needs_subject, self.programs.keys() & self.using("yygroup"))}))

    @cached_property
    def only_keeping(self) -> tuple[int, ...]:
        """The rules that do nothing but keep all that they match for the next token."""
        return tuple(
            number
            for number in self.using("yymore")
            if (code := self.rules[number].action.code)
            and [line.partition("#")[0].strip() for line in code.lines] == ["yymore()"]
            and "yymore" in self.rules[number].action.words
            and number not in {*self.contexts, *self.looking_ahead}
        )

    @cached_property
    def parts(self) -> list[str]:
        """The base classes of the module's scan, each before those that it builds on."""
        words = self.spec.words
        wanted = {
            "Including": "yyinclude" in words,
            "Relabeling": "yysetline" in words,
            "Rejecting": "REJECT" in words,
            "Keeping": "yymore" in words,
            "PushingBack": "unput" in words or {"yyless", "input"} <= words,
            "Moving": bool(words & {"yyless", "input", "yyextend", "unput"}),
            "ShowingCondition": "YY_START" in words,
            "Grouping": bool(self.programs) or "yygroup" in words,
            "Splitting": bool(self.build.splitters),
            "Choosing": bool(self.ranked),
            "Acting": self.has_code,
            "Scan": True,
        }
        return [name for name, is_wanted in wanted.items() if is_wanted]

    @cached_property
    def suits_batches(self) -> bool:
        """Whether a match depends only on the text from its start on, and unmatched text is rare."""
        dfa = self.build.dfa
        is_guarded = dfa.guarded or dfa.final_newline is not None or len(self.build.previous.classes) > 1
        return len(self.spec.conditions) == 1 and not (is_guarded or self.spec.echoes or self.automaton.is_wide)

    @cached_property
    def may_leave_batches(self) -> bool:
        """Whether some rules would cut batches short, so that the row loop is better if they match often."""
        return bool(self.contexts or self.careful or self.spec.words & _MOVING_WORDS)
