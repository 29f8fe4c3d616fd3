"""Every way through every action of one rule file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from pylexgen.compare.actions.c_code import Translation, main_of
from pylexgen.compare.actions.matches import match_of, words_of
from pylexgen.compare.actions.outcomes import UNSURE, Kind, Member, Outcome, Path, Special, Store
from pylexgen.compare.actions.setting_up import set_up, statements_of
from pylexgen.compare.actions.statements import Interpreter
from pylexgen.compare.actions.values import SCALARS, TEXT, UNKNOWN, Frame, Template, Text, Value
from pylexgen.compare.actions.walk import Changing, Lost, Match, Raised, World
from pylexgen.regex.show import show_word
from pylexgen.spec.model import Change, Rule, Spec
from pylexgen.spec.scopes import scope_of

_FARTHEST_COUNT = 4
_MOST_STORES = 40
_MOST_PATHS = 1_000
_MOST_STEPS = 1_500_000
"""For all the walks of one file."""


class Behaviour:
    """``rules`` are the rules with patterns and then the ``<<EOF>>`` rules. A rule is named by its index there."""

    def __init__(self, original: Spec, translation: Translation | None) -> None:
        self._original = original
        self.spec = spec = translation.spec if translation else original
        self.rules: Sequence[Rule] = (*spec.rules, *spec.end_rules)
        self.is_filter = not any(action.yields for action in spec.actions) and "yyemit" not in spec.words
        self.first_changes: tuple[Change, ...] = ()
        self.first_store: Store = ()
        self.lost: str | None = None
        """Why nothing is known of any scan."""
        self.doubts: list[str] = []
        """What was not understood outside the actions."""
        self.paths: dict[tuple[int, Store], list[Path]] = {}
        """For each rule, and each store that a scan can come to."""
        self._is_ported = translation is not None
        self._changing = Changing()
        self._world = World(self._changing, None)
        self._followed: list[str] = []
        """The variables in a store."""
        self._on_words: dict[object, list[Path]] = {}
        try:
            self._settle()
        except Lost as lost:
            self.lost = str(lost)

    @property
    def left_out(self) -> set[str]:
        """What the code does beside giving tokens: ``values``, ``variables``, ``output``, ``lines`` and so on."""
        return self._world.left_out

    @cached_property
    def cuts(self) -> dict[int, int]:
        """For each rule that always gives back the same with ``yyless``: where its text ends, as in a slice."""
        firsts = {index: paths[0].outcome.kept for (index, _), paths in self.paths.items()}
        return {index: kept for index, kept in firsts.items() if kept is not None}

    def on_text(self, index: int, text: str, condition: str, store: Store) -> list[Path]:
        """The ways through an action for one match. Here counts are exact however far they go."""
        rule = self.rules[index]
        if rule.action.code is None:
            return [self._without_code(rule, store)]
        if index in self.cuts:
            return [path for path in self.paths[index, ()] if path.condition in (None, condition)]
        key = index, text, condition, store
        if key not in self._on_words:
            at_end = index >= len(self.spec.rules)
            match = Match(UNKNOWN if self._original.dialect.bytes else text, [condition], at_end=at_end)
            size, self._world.steps = len(self._changing), 0
            self._on_words[key] = self._walks(rule, match, store)[0]
            if len(self._changing) > size:  # it went where the walk for any text was lost
                self._on_words[key] = [_lost("the action changes variables in a way that is not understood")]
        return self._on_words[key]

    def _settle(self) -> None:
        """Walks all the code until it is known what changes; then again, following the variables that steer."""
        original, text = self._original, self._original.source.text
        main = main_of(original) if original.language == "c" else ""
        if re.search(r"\b(BEGIN|yy_push_state)\b", main):
            raise Lost("main chooses the start condition")
        if original.language == "c" and re.search(r"#\s*define\s+YY_BREAK\b", text):
            raise Lost("YY_BREAK is not followed")
        if self.spec.code_errors and (original.language != "c" or re.search(r"#\s*define\b", text)):
            raise Lost("the file's C has no translation")
        set_in_main = set(re.findall(r"(\w+)\s*(?:[-+]?=(?!=)|\+\+|--)", main)) | set(re.findall(r"&(\w+)", main))
        self._changing.variables |= set_in_main
        self._changing.in_loops |= set_in_main
        while True:
            size, steps = len(self._changing), self._world.steps
            self._world = World(self._changing, (lambda name: name not in text) if self._is_ported else None)
            self._world.steps = steps
            self.first_changes, self.doubts = set_up(self.spec, self._world)
            steering = self._walk_all(())
            if len(self._changing) == size:
                break
        self._follow(steering - self._changing.in_loops)

    def _follow(self, variables: set[str]) -> None:
        world, unfollowed = self._world, self.paths
        first = {world.key(f, name): value for f in (world.module, world.scan) for name, value in f.values.items()}
        self._followed = sorted(name for name in variables if isinstance(first.get(name, UNKNOWN), SCALARS))
        if not self._followed:
            return
        size, self.paths = len(self._changing), {}
        stores = [tuple(first[name] for name in self._followed)]
        self.first_store = stores[0]
        for store in stores:
            self._walk_all(store)
            found = (path.outcome for index in range(len(self.rules)) for path in self.paths[index, store])
            stores += {outcome.store: None for outcome in found if outcome.store and outcome.store not in stores}
            if len(stores) > _MOST_STORES or len(self._changing) > size:
                self._followed, self.first_store, self.paths = [], (), unfollowed
                if len(self._changing) > size:
                    self._settle()
                return

    def _walk_all(self, store: Store) -> set[str]:
        """Fills ``paths`` for a store. Gives the variables on which some outcome depends."""
        steering: set[str] = set()
        for index, rule in enumerate(self.rules):
            self._world.deciding.clear()
            paths, is_sure = self._any_text(rule, store)
            self.paths[index, store] = [p._replace(outcome=self._widened(p.outcome)) for p in paths]
            steering |= set() if is_sure else self._world.deciding
        return steering

    def _widened(self, outcome: Outcome) -> Outcome:
        """A count that has gone far becomes unknown, so that there are only so many stores."""

        def is_far(value: object, first: object) -> bool:
            return isinstance(value, int) and isinstance(first, int) and abs(value - first) > _FARTHEST_COUNT

        pairs = zip(outcome.store, self.first_store, strict=False)
        return outcome._replace(store=tuple(UNKNOWN if is_far(value, first) else value for value, first in pairs))

    def _any_text(self, rule: Rule, store: Store) -> tuple[list[Path], bool]:
        """Where the text as a symbol leaves something open, tries the rule's texts one by one."""
        if rule.action.code is None:
            return [self._without_code(rule, store)], True
        match = match_of(self.spec, rule)
        if self._original.dialect.bytes:
            match = replace(match, text=UNKNOWN)
        paths, is_sure = self._walks(rule, match, store)
        if any(path.outcome.kept is not None for path in paths):  # yyless, which must do the same to every text
            is_alike = len({path.outcome.kept for path in paths}) == 1 and not self._followed
            if not is_alike or any(p.matching or p.not_matching or p.outcome.kind is Special.OWN_TEXT for p in paths):
                return [_lost("this use of yyless is not followed")], False
            return paths, is_sure
        shows_text = any(p.outcome.kind is Special.OWN_TEXT or None in (p.outcome.output or ()) for p in paths)
        if match.text != TEXT or (is_sure and not shows_text):
            return paths, is_sure
        words, are_all = words_of(self.spec, rule)
        if not are_all and not any(p.outcome.kind in (Special.OWN_TEXT, Special.ANY) for p in paths):
            return paths, is_sure
        walks = {show_word(word): self._walks(rule, replace(match, text=word, may_lose=-1), store) for word in words}
        is_sure = all(sure for _, sure in walks.values()) and (are_all or is_sure)
        if are_all and len({tuple(found) for found, _ in walks.values()}) == 1:
            return next(iter(walks.values()))[0], is_sure
        on_words = [p._replace(matching=frozenset([word])) for word, (found, _) in walks.items() for p in found]
        on_others = [] if are_all else [p._replace(not_matching=p.not_matching.union(walks)) for p in paths]
        return on_words + on_others, is_sure

    def _without_code(self, rule: Rule, store: Store) -> Path:
        effect = rule.action.effect
        if effect is None or not effect.pure:
            return _lost("this C has no translation")
        kind = Special.SKIP if effect.token is None or effect.token in self.spec.skipped else effect.token
        return Path(Outcome(kind, effect.changes, store))

    def _walks(self, rule: Rule, match: Match, store: Store) -> tuple[list[Path], bool]:
        """All the paths, and whether the text and the condition settle the outcome."""
        paths: dict[Path, None] = {}
        guessed = set()
        trail: list[bool] = []
        for _ in range(_MOST_PATHS):
            if self._world.steps > _MOST_STEPS:
                break
            walk = Interpreter(self._world, match, dict(zip(self._followed, store, strict=True)), trail)
            for outcome in self._outcomes(walk, rule):
                matching = frozenset(pattern for pattern, answer in walk.answers.items() if answer)
                not_matching = frozenset(walk.answers) - matching
                paths[Path(outcome, walk.doubt, matching, not_matching, walk.condition, walk.raises)] = None
                guessed.update([outcome] if walk.has_guessed else [])
            trail = walk.trail  # the next trail, as in counting: the last "no" becomes "yes"
            while trail and trail[-1]:
                trail.pop()
            if not trail:
                return list(paths), len(guessed) < 2 and not any(p.outcome.kind in UNSURE for p in paths)
            trail[-1] = True
        return [_lost("there are too many ways through the code")], False

    def _outcomes(self, walk: Interpreter, rule: Rule) -> Iterator[Outcome]:
        code = rule.action.code
        assert code
        statements = statements_of(code)
        scope = scope_of(statements)
        global_names = frozenset(scope.globals.union(code.module_variables))
        frame = Frame(
            self._world.scan,
            frozenset(scope.assigned - scope.nonlocals).difference(global_names, code.scan_variables),
            global_names,
        )
        try:
            try:
                kinds = self._kinds(walk, walk.known(walk.body(statements, frame)))
            except Raised as raised:
                kinds, walk.raises = [raised.kind], raised.name
            if any(change.condition not in (None, *self.spec.conditions) for change in walk.changes):
                raise Lost("it enters a start condition that does not exist")
        except (Lost, RecursionError) as lost:
            walk.doubt = str(lost) if isinstance(lost, Lost) else "the code nests too deeply to follow"
            yield Outcome(Special.LOST)
            return
        is_hidden = "hidden output" in self.left_out
        output = (None if is_hidden else walk.output) if self.is_filter else ()
        if output is None:
            walk.doubt = "what the action prints is not known"
        for kind in kinds:
            if kind in (Special.ERROR, Special.ELSEWHERE):
                if kind is Special.ELSEWHERE:
                    walk.doubt = "the place of its error is not followed"
                yield Outcome(kind, output=output, kept=walk.kept)
            else:
                hides_symbol = kind in self.spec.symbols and "yylval" in walk.lex
                yield Outcome(kind, tuple(walk.changes), tuple(walk.store.values()), output, hides_symbol, walk.kept)

    def _kinds(self, walk: Interpreter, value: Value) -> list[Kind]:
        """What an action gives by returning this."""
        spec = self.spec
        if value is None or (isinstance(value, str) and value in spec.skipped):
            return [Special.MORE if walk.keeps_text else Special.SKIP]
        if walk.keeps_text:
            raise Lost("yymore is not followed in an action that gives a token")
        if "yytext" in walk.lex and spec.symbols and (not isinstance(value, str) or value in spec.symbols):
            raise Lost("it changes the text that goes into the symbol table")
        if isinstance(value, str | Member) or type(value) is int:
            return [Special.END if value == 0 else value]
        if value == TEXT and not spec.skipped and not spec.symbols:
            return [Special.OWN_TEXT]
        walk.doubt = "the code computes the token's type"
        if getattr(value, "variable", None):
            self._world.deciding.add(value.variable)
        if isinstance(value, Text | Template):
            return [Special.ANY, Special.SKIP] if spec.skipped else [Special.ANY]
        return [Special.ANY, Special.SKIP, Special.END, Special.ERROR]  # a look-up may fail


def _lost(why: str) -> Path:
    return Path(Outcome(Special.LOST), why)
