"""Puts a rule file's patterns, conditions and code together as a ``Spec``."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from pylexgen.diagnostics import Diagnostic, Source, Span, SpecError, did_you_mean
from pylexgen.limits import Progress
from pylexgen.regex.characters import Dialect
from pylexgen.regex.definitions import Definitions
from pylexgen.regex.parser import Pattern, parse_pattern
from pylexgen.regex.python_re.literal import is_raw
from pylexgen.regex.scanner import pattern_end
from pylexgen.spec.code import read_code
from pylexgen.spec.extents import mask_python
from pylexgen.spec.model import Action, Definition, Options, PatternRule, Program, Rule, Spec
from pylexgen.spec.outline import NamedPattern, WrittenRule

_REPORT_EVERY = 200


def read_spec(source: Source, options: Options, progress: Progress | None = None, *, as_c: bool = False) -> Spec:
    """Runs none of the file's code. Raises ``SpecError`` with every fault found.

    Faults in the code alone are left in ``Spec.code_errors``, since the patterns are of use without it.
    With ``as_c`` the code is taken for C, whatever it looks like.
    """
    spec = _Reader(source, options, progress, as_c).read()
    return _without_actions(spec) if options.ignore_actions else spec


def _without_actions(spec: Spec) -> Spec:
    numbers = tuple(str(number) for number in range(1, len(spec.rules) + 1))
    rules = [replace(r, action=Action.plain(r.action.span, n)) for r, n in zip(spec.rules, numbers, strict=True)]
    return replace(
        spec,
        rules=tuple(rules),
        end_rules=(),
        program=Program(),
        tokens=numbers,
        skipped=frozenset(),
        symbols=frozenset(),
        echoes=False,
        entered=frozenset(spec.conditions),
        code_errors=(),
        code_warnings=(),
    )


class _Reader:
    def __init__(self, source: Source, options: Options, progress: Progress | None, as_c: bool) -> None:
        self._source, self._options, self._progress = source, options, progress
        self._code = read_code(source, options.adapters, as_c)
        self._outline, self._settings = self._code.outline, self._code.settings
        self._errors = [*self._outline.errors, *self._settings.errors]
        self._warnings = list(self._code.warnings)
        flags = self._settings.flags
        self._dialect = Dialect(
            bytes=options.bytes or flags.get("bytes", False),
            caseless=options.caseless or flags.get("caseless", False),
            flex=self._code.is_c,
            lex_compat=flags.get("lex_compat", False),
            posix_compat=flags.get("posix_compat", False),
            re=flags.get("re", False) and not self._code.is_c,
            first_match=flags.get("first_match", False),
        )
        if flags.get("re") and self._code.is_c:
            place = self._settings.flag_places["re"]
            message = "%option re needs a file whose code is Python"
            raise SpecError([Diagnostic(place, message, code="unknown-option"), *self._code.errors])
        self._named = self._read_definitions()
        self._definitions = Definitions({name: named.body for name, named in self._named.items()})
        self._rules: list[PatternRule] = []
        self._end_rules: list[Rule] = []
        self._actions: list[Action] = []

    def read(self) -> Spec:
        if self._outline.separator:
            self._read_rules()
        else:
            self._read_named_rules()
        if not self._actions and not self._outline.errors:
            self._refuse_no_rules()
        code, settings = self._code, self._settings
        types = dict.fromkeys([*settings.declared, *(t for a in self._actions for t in a.types), *code.helper_types])
        if not any(action.computes_type for action in self._actions):
            self._check_types([*settings.skipped.values(), *settings.symbols.values()], types)
        if self._errors:
            is_relevant = not code.is_c and not self._options.ignore_actions and self._actions
            raise SpecError([*self._errors, *(code.errors if is_relevant else ())])
        yields = any(action.yields for action in self._actions) or "yyemit" in code.program.words
        return Spec(
            source=self._source,
            outline=self._outline,
            options=self._options,
            flags=settings.flags,
            dialect=self._dialect,
            language="c" if code.is_c else "python",
            conditions=settings.conditions,
            definitions=tuple(Definition(d.name, d.body, n in self._definitions.used) for n, d in self._named.items()),
            rules=tuple(self._rules),
            end_rules=tuple(self._end_rules),
            program=code.program,
            tokens=tuple(name for name in types if name not in settings.skipped),
            declared=frozenset(settings.declared),
            skipped=frozenset(settings.skipped),
            symbols=frozenset(settings.symbols),
            highlights=settings.highlights,
            echoes=settings.flags.get("default", not yields),
            entered=code.entered,
            targets=code.targets,
            code_errors=tuple(code.errors),
            code_warnings=tuple(self._warnings),
        )

    def _error(self, span: Span, message: str, advice: str | None = None, code: str = "syntax") -> None:
        self._errors.append(Diagnostic(span, message, advice, code=code))

    def _pattern(self, span: Span) -> Pattern | None:
        if self._progress and len(self._actions) % _REPORT_EVERY == 0:
            self._progress(f"Reading the rules: line {span.line:,}")
        try:
            return parse_pattern(span, self._dialect, self._definitions, self._options.limits)
        except SpecError as error:
            self._errors += [replace(fault, help=self._if_raw(span) or fault.help) for fault in error.diagnostics]
            return None

    def _if_raw(self, pattern: Span) -> str | None:
        """The better advice for a faulty pattern that looks like a raw string, in a file that has none."""
        if is_raw(pattern) and not self._dialect.re and not self._dialect.flex:
            return "if this is a raw string with a pattern of re, add %option re at the top"
        return None

    def _read_definitions(self) -> dict[str, NamedPattern]:
        named: dict[str, NamedPattern] = {}
        for definition in self._outline.definitions:
            name = definition.name.text
            first = named.setdefault(name, definition)
            if first is not definition:
                message, advice = f"{name} is defined twice", "join the two patterns with |"
                related = ((first.name, "it is first defined here"),)
                self._errors.append(
                    Diagnostic(definition.name, message, advice, code="duplicate-name", related=related)
                )
        return named

    # The short form

    def _read_named_rules(self) -> None:
        declared = self._settings.declared
        for name, named in self._named.items():
            if name.startswith("_"):
                continue
            self._definitions.used.add(name)
            self._actions.append(Action.plain(named.name, name))
            if declared and name not in declared and name not in self._settings.skipped:
                self._error(
                    named.name,
                    f"the token {name} is not declared",
                    did_you_mean(name, declared),
                    "undefined-name",
                )
            if self._is_well_laid_out(named) and (pattern := self._pattern(named.body)):
                conditions = self._active_in(())
                self._rules.append(PatternRule(named.body, conditions, self._actions[-1], pattern, name))
        for span in self._indented_lines() if self._actions else ():
            self._error(span, "this line is indented", "start each rule in column 1")
        self._drop_skipped()

    def _is_well_laid_out(self, named: NamedPattern) -> bool:
        body = named.body
        attached = body.start == named.name.end
        if sign := re.match(r"(?::?:?=|:|->)" + ("" if attached else r"(?=[ \t]+\S)"), body.text):
            self._error(body.part(*sign.span()), f"no {sign[0]} is needed", "write the name, a blank, and the pattern")
            return False
        end = pattern_end(self._source, body.start, self._dialect.re)
        if end < body.end:
            advice = 'write " " to match a blank, and # before a comment; rules with actions come after a %% line'
            self._error(
                self._source.span(end, body.end),
                "a blank ends a pattern, but more follows",
                self._if_raw(body) or advice,
            )
        return end >= body.end

    # The full form

    def _read_rules(self) -> None:
        action = None
        written: list[tuple[WrittenRule, Action]] = []
        for rule in reversed(self._outline.rules):
            if not rule.shares_next:
                action = self._code.actions[rule.action]
            elif action is None:
                if not self._code.is_c:
                    self._error(rule.action, "| means the next rule's action, but no rule follows")
                action = Action.plain(rule.action, None)
            written.append((rule, action))
        for rule, action in reversed(written):
            self._actions.append(action)
            if rule.at_end:
                self._add_end_rule(rule, action)
            else:
                conditions = self._active_in(rule.prefix)
                if pattern := self._pattern(rule.pattern):
                    self._rules.append(PatternRule(rule.pattern, conditions, action, pattern))
        self._drop_skipped()

    def _active_in(self, prefix: tuple[Span, ...]) -> tuple[str, ...]:
        conditions = self._settings.conditions
        names = {word.text for word in prefix}
        for word in prefix:
            if word.text != "*" and word.text not in conditions:
                advice = did_you_mean(word.text, conditions) or f"declare it before the %% line: %x {word.text}"
                problem = Diagnostic(word, f"there is no start condition {word.text}", advice, code="undefined-name")
                if self._code.is_c:  # flex complains, and goes on without the name
                    self._warnings.append(replace(problem, severity="warning"))
                    names.discard(word.text)
                else:
                    self._errors.append(problem)
        if not names:
            return tuple(name for name, condition in conditions.items() if not condition.exclusive)
        return tuple(name for name in conditions if name in names or "*" in names)

    def _add_end_rule(self, written: WrittenRule, action: Action) -> None:
        """One without a prefix serves every condition that no other ``<<EOF>>`` rule names."""
        wanted = self._active_in(written.prefix) if written.prefix else ()
        others = [rule for rule in self._outline.rules if rule.at_end and rule.prefix]
        if not written.prefix:
            named = {name for rule in others for name in self._active_in(rule.prefix)}
            wanted = tuple(name for name in self._settings.conditions if name not in named)
        taken = {name: rule for rule in self._end_rules for name in rule.conditions}
        twice = [name for name in wanted if name in taken]
        if twice and not self._code.is_c:
            related = ((taken[twice[0]].span, "the first is here"),)
            message = f"{twice[0]} has a second <<EOF>> rule"
            self._errors.append(Diagnostic(written.pattern, message, code="duplicate-name", related=related))
        self._end_rules.append(Rule(written.pattern, tuple(name for name in wanted if name not in taken), action))

    # Both forms

    def _drop_skipped(self) -> None:
        """A rule that plainly gives a ``%skip`` type gives nothing. Code is left to be filtered as it runs."""
        for index, rule in enumerate(self._rules):
            effect = rule.action.effect
            if rule.action.code is None and effect and effect.token in self._settings.skipped:
                self._rules[index] = replace(
                    rule, action=replace(Action.plain(rule.action.span, None), skipped_as=effect.token)
                )

    def _check_types(self, words: Iterable[Span], types: Iterable[str]) -> None:
        for word in words:
            if word.text not in types:
                self._error(
                    word,
                    f"no rule gives the token {word.text}",
                    did_you_mean(word.text, types),
                    "undefined-name",
                )

    def _indented_lines(self) -> list[Span]:
        """The first line of each indented block that could have been meant as rules."""
        place = "rules" if self._outline.separator else "definitions"
        blocks = [block.span for block in self._outline.blocks if block.place == place and block.span == block.outer]
        return [block.part(*line.span()) for block in blocks if (line := re.search(r"\S.*", mask_python(block.text)))]

    def _refuse_no_rules(self) -> None:
        indented = self._indented_lines()
        if indented:
            first = self._source.span(indented[0].start)
            self._error(
                first,
                "there are no rules: an indented line is code",
                "start each rule in column 1",
                "no-rules",
            )
        elif not self._code.is_c:  # flex takes such a file as a copier
            place = self._outline.separator or self._source.span(0)
            advice = "write rules after %%" if self._outline.separator else "write one a line, such as: NUM  [0-9]+"
            self._error(place, "there are no rules", advice, "no-rules")
