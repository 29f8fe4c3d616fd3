"""Random rule sets, written both for lex and for an obvious reference scanner built on `re`."""

import re
from dataclasses import dataclass, field

LETTERS = "aabbc\n "
ATOMS = [("a", "a"), ("b", "b"), ("c", "c"), ("[ab]", "[ab]"), ("[^a]", "[^a]"), (".", "."), (r"\n", r"\n")]
ATOMS += [('"ab"', "(?:ab)"), ('" "', " "), (r"[ \n]", r"[ \n]")]
CONDITIONS = {"INITIAL": False, "IN": False, "OUT": True}


def regex(rng, depth=3):
    """One expression, in lex syntax and in `re` syntax."""
    roll = rng.random()
    if depth == 0 or roll < 0.3:
        return rng.choice(ATOMS)
    if roll < 0.55:
        lex, python = regex(rng, depth - 1)
        repeat = rng.choice(["*", "+", "+", "?", "{2}", "{1,3}", "{0,2}", "{2,}"])
        if len(re.findall(r"[*+}]", python)) > 1:  # `re` takes exponential time on deeper nests
            repeat = "?"
        return f"({lex}){repeat}", f"(?:{python}){repeat}"
    lex, python = zip(*(regex(rng, depth - 1) for _ in range(rng.randint(2, 3))), strict=True)
    return ("".join(lex), "".join(python)) if roll < 0.85 else (f"({'|'.join(lex)})", f"(?:{'|'.join(python)})")


def text(rng, longest=12, letters=LETTERS):
    return "".join(rng.choices(letters, k=rng.randint(0, longest)))


def chunks(rng, source):
    cuts = sorted(rng.choices(range(len(source) + 1), k=rng.randint(0, len(source) + 1)))
    return [source[start:end] for start, end in zip([0, *cuts], [*cuts, len(source)], strict=True)]


@dataclass
class Rule:
    head: tuple[str, str]
    context: tuple[str, str] | None = None
    anchored: bool = False
    prefix: tuple[str, ...] = ()
    steps: list[tuple[str, object]] = field(default_factory=list)
    token: str | None = None

    def pattern(self):
        prefix = f"<{','.join(self.prefix)}>" if self.prefix else ""
        return prefix + "^" * self.anchored + self.head[0] + (f"/{self.context[0]}" if self.context else "")

    def action(self):
        spell = {
            "begin": "BEGIN({})",
            "less": "yyless(min({}, yyleng))",
            "more": "yymore()",
            "reject": "REJECT",
            "input": "input()",
            "peek": "unput(input())",
        }
        statements = [spell[step].format(argument) for step, argument in self.steps]
        return "{ " + "; ".join([*statements, f"return {self.token}" if self.token else "pass"]) + " }"

    def is_active(self, condition):
        return condition in self.prefix if self.prefix else not CONDITIONS[condition]


def rule_set(rng, features=()):
    """`features` may hold conditions, anchors, context, and the steps that `Rule.action` spells."""

    def has(feature, chance=0.3):
        return feature in features and rng.random() < chance

    rules = []
    for number in range(1, rng.randint(2, 6)):
        rule = Rule(regex(rng), token=f"T{rng.randint(1, number)}" if number == 1 or rng.random() < 0.8 else None)
        rule.anchored = has("anchors")
        rule.context = regex(rng, 2) if has("context") else None
        if has("conditions", 0.5):
            rule.prefix = tuple(rng.sample(sorted(CONDITIONS), rng.randint(1, 2)))
        if has("conditions", 0.5):
            rule.steps.append(("begin", rng.choice(sorted(CONDITIONS))))
        rule.steps += [(step, rng.randint(1, 3)) for step in ("less", "more", "input", "peek", "reject") if has(step)]
        rules.append(rule)
    if rng.random() < 0.4:
        rules.insert(rng.choice([0, len(rules)]), Rule((r"[ \n]+", r"[ \n]+")))
    if rng.random() < 0.4:
        rules.append(Rule((r"(.|\n)", r"(?s:.)"), prefix=tuple(CONDITIONS) * ("conditions" in features), token="ANY"))
    return rules


def rule_file(rules):
    conditions = "%s IN\n%x OUT\n" if any(r.prefix or dict(r.steps).get("begin") for r in rules) else ""
    return f"{conditions}%%\n" + "".join(f"{rule.pattern()}  {rule.action()}\n" for rule in rules)


def matches(rules, source, at, condition):
    """Every (rule, end of its head) at a position: longest first, then earliest."""
    for end in range(len(source), at, -1):
        for rule in rules:
            if rule.is_active(condition) and (not rule.anchored or source[at - 1 : at] in ("", "\n")):
                cuts = range(end, at - 1, -1) if rule.context else [end]
                context = rule.context[1] if rule.context else ""
                fits = (
                    c for c in cuts if re.fullmatch(rule.head[1], source[at:c]) and re.fullmatch(context, source[c:end])
                )
                if (cut := next(fits, None)) is not None:
                    yield rule, cut


class Stuck(Exception):
    """The scan makes no progress."""


def reference_scan(rules, source, errors="raise"):
    """In the form of `helpers.collect`."""

    def place(offset):
        return source.count("\n", 0, offset) + 1, offset - source.rfind("\n", 0, offset)

    seen, at, condition, kept, first = [], 0, "INITIAL", "", None
    for _ in range(20 * len(source) + 20):
        if at == len(source):
            return seen
        start = at if first is None else first
        for rule, end in matches(rules, source, at, condition):
            lexeme, after, more = kept + source[at:end], end, False
            for step, argument in rule.steps:
                if step == "begin":
                    condition = argument
                elif step == "less":
                    end = after = end - len(lexeme[argument:])
                    lexeme = lexeme[:argument]
                elif step == "input":
                    after = min(after + 1, len(source))
                more = more or step == "more"
            if "reject" not in dict(rule.steps):
                token = rule.token
                break
        else:
            if errors == "raise":
                return [*seen, (at, *place(at))]
            token, lexeme, end, after, more = "ERROR", kept + source[at], at + 1, at + 1, False
        if token:
            seen.append((token, lexeme, start, end, *place(start)))
        at, kept, first = after, lexeme if more else "", start if more else None
    raise Stuck
