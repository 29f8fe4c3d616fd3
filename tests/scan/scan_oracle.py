"""Random rule files with the whole vocabulary, and a slow, obvious scanner that says what they should give."""

import re
from dataclasses import dataclass, field

import random_rules

CONDITIONS = random_rules.CONDITIONS
# What an action may do, in the order in which it does it. `n` counts the actions run, and `L` spells a literal.
STEPS = {
    "reject": ["REJECT", "if n % 2: REJECT"],
    "lineno": ["notes.append(yylineno)"],
    "extend": ["notes.append(yyextend(2))", "notes.append(yyextend(L('a')))", "notes.append(yyextend(L('b\\n')))"],
    "less": ["yyless(max(yyleng - 1, 1))"],
    "rewind": ["yyless(min(yyleng, 1))", "yyless(min(yyleng, 2))", "if n % 2: yyless(0)"],
    "offset": ["notes.append(yyoffset)"],
    "setline": ["yysetline(10 * n)", "yysetline(n, f'set{n}')"],
    "emit": ["yyemit('EMITTED', n)"],
    "error": ["if n % 3 == 0: yyerror('refused')"],
    "conditions": [f"BEGIN('{name}')" for name in CONDITIONS],
    "more": ["yymore()"],
    "input": ["notes.append(len(input()))"],
    "peek": ["unput(input())"],
    "unput": ["if n < 6: unput(L('b'))", "if n < 6: unput(L('a\\nb'))"],
    "include": [f"if n < 6: yyinclude(L({text!r}), f'inner{{n}}')" for text in ("", "a", "ab b\nba", "\nb ")],
}
VALUE = "yylval = n, yyleng, yycolumn, YY_START, notes[-3:]"


@dataclass
class Rule:
    head: tuple[str, str]
    context: tuple[str, str] | None = None
    anchored: bool = False
    prefix: tuple[str, ...] = ()
    steps: list[str] = field(default_factory=list)
    token: str | None = None


def rule_set(rng, features):
    """`features` may hold anchors, context, and the keys of STEPS."""

    def has(feature, chance=0.3):
        return feature in features and rng.random() < chance

    rules = []
    for number in range(rng.randint(2, 5)):
        rule = Rule(random_rules.regex(rng, 2), anchored=has("anchors", 0.2))
        if has("context"):
            rule.head = tuple(map("".join, zip(rng.choice(random_rules.ATOMS), rule.head, strict=True)))
            rule.context = random_rules.regex(rng, 2)
        if has("conditions"):
            rule.prefix = tuple(rng.sample(sorted(CONDITIONS), 2))
        rule.steps = [rng.choice(choices) for step, choices in STEPS.items() if has(step)]
        if number == 0 or (rng.random() < 0.7 and "yymore()" not in rule.steps):
            rule.token = rng.choice(["A", "B", "C", "HIDDEN"]) if number else "A"
            rule.steps = [step for step in rule.steps if step != "yymore()"]
        if rule.steps or has("values", 0.5):
            rule.steps = ["n += 1", *rule.steps, VALUE]
        rules.append(rule)
    if rng.random() < 0.4:
        rules.append(Rule((r"(.|\n)", r"(?s:.)"), prefix=tuple(CONDITIONS) * ("conditions" in features), token="ANY"))
    return rules


def rule_file(rules, scans_bytes=False, letter="c"):
    """`letter` stands for each c of the patterns."""
    lines = ["%option bytes"] * scans_bytes + ["%skip HIDDEN"] * any(rule.token == "HIDDEN" for rule in rules)
    lines += ["%s IN", "%x OUT"] * any(rule.prefix or "BEGIN" in str(rule.steps) for rule in rules)
    if any(rule.steps for rule in rules):
        lines += ["%{", "L = str.encode" if scans_bytes else "L = str", "%}", "%%", "    n = 0", "    notes = []"]
    else:
        lines += ["%%"]
    for rule in rules:
        pattern = "^" * rule.anchored + rule.head[0] + (f"/{rule.context[0]}" if rule.context else "")
        statements = [*rule.steps, *[f"return {rule.token}"] * bool(rule.token)]
        action = "{\n" + "".join(f"    {step}\n" for step in statements) + "}" if rule.steps else rule.token or ";"
        lines.append(f"<{','.join(rule.prefix)}>" * bool(rule.prefix) + f"{pattern.replace('c', letter)}  {action}")
    return "\n".join(lines) + "\n"


class Stuck(Exception):
    """The scan makes no progress."""


class Refused(Exception):
    """An action has called yyerror."""


class Rejected(Exception):
    pass


class Input:
    """A text, and how far it is read. `chars` may gain pushed text, for which `origins` has None."""

    def __init__(self, text, filename=None, offset=0, line=1, column=1):
        self.text, self.chars, self.origins, self.at = text, list(text), list(range(len(text))), 0
        self.offset, self.first = offset, (line, column, filename)
        self.renumbered = []

    def origin(self, at):
        """Pushed text takes the place of the next real character."""
        return next((index for index in self.origins[at:] if index is not None), len(self.text))

    def place(self, at):
        """The offset, line, column and file name."""
        line, column, filename = self.first
        for index, char in enumerate(self.text[: self.origin(at)], 1):
            line, column = (line + 1, 1) if char == "\n" else (line, column + 1)
            for start, number, name in self.renumbered:
                if start == index:
                    line, filename = number, name or filename
        return self.offset + self.origin(at), line, column, filename

    def rest(self):
        return "".join(self.chars[self.at :])

    def starts_line(self):
        return self.chars[self.at - 1] == "\n" if self.at else self.first[1] == 1


class Oracle:
    """`tokens` and `errors` hold the outcome, in the form of `seen_token` and `seen_error`."""

    def __init__(self, rules, text, errors="raise", keep_skipped=False, **beginning):
        self.rules, self.mode, self.keep_skipped = rules, errors, keep_skipped
        self.inputs, self.tokens, self.errors = [Input(text, **beginning)], [], []
        self.kept, self.first = "", 0  # what yymore keeps, and where that starts
        self.words = {"n": 0, "notes": [], "L": str, "YY_START": "INITIAL"}
        self.words |= {
            name: getattr(self, name) for name in dir(self) if re.match("yy|input$|unput|BEGIN|REJECT", name)
        }
        for _ in range(20 * len(text) + 200):
            if not self.inputs or (self.errors and errors != "recover"):
                return
            self.step(self.inputs[-1])
        raise Stuck

    def matches(self, source):
        """Each rule that matches here, with the length of its head: the longest match first, then the earliest."""
        rest, condition = source.rest(), self.words["YY_START"]
        for end in range(len(rest), 0, -1):
            for rule in self.rules:
                is_active = condition in rule.prefix if rule.prefix else not CONDITIONS[condition]
                if is_active and (source.starts_line() or not rule.anchored):
                    context = rule.context[1] if rule.context else ""
                    for cut in range(end, 0, -1) if rule.context else [end]:
                        if re.fullmatch(rule.head[1], rest[:cut]) and re.fullmatch(context, rest[cut:end]):
                            yield rule, cut
                            break

    def step(self, source):
        self.source, self.start = source, source.at
        self.first = self.first if self.kept else source.at
        self.pushed, self.more = [], False
        if not source.rest():
            self.end, self.text, self.kept = source.at, self.kept, ""
            self.drop("SKIP")
            self.inputs.pop()
            return
        for rule, length in list(self.matches(source)):
            self.move(self.start + length, self.kept + "".join(source.chars[self.start : self.start + length]))
            try:
                self.act(rule)
                break
            except Rejected:
                source.at = self.start
            except Refused:
                self.fail(self.first)
                break
        else:
            self.unmatched(source)
        if self.more and self.inputs[-1] is not source:  # no token spans the edge of an included text
            self.more = False
            self.drop("SKIP")
        self.kept = self.text if self.more else ""
        self.push_back(source)

    def move(self, end, text):
        self.source.at = self.end = end
        self.text = text
        self.words |= {"yytext": text, "yyleng": len(text)}

    def act(self, rule):
        offset, _, column, _ = self.source.place(self.first)
        line = self.source.place(self.end)[1]
        self.words |= {"yyoffset": offset, "yycolumn": column, "yylineno": line}
        for step in rule.steps:
            exec(step.replace("REJECT", "REJECT()"), self.words)
        if rule.token not in (None, "HIDDEN"):
            self.give(rule.token, self.words["yylval"] if rule.steps else self.text)
        elif not self.more:
            self.drop(rule.token or "SKIP")

    def unmatched(self, source):
        source.at += 1
        while self.mode == "recover" and source.rest() and not any(self.matches(source)):
            source.at += 1
        self.move(source.at, self.kept + "".join(source.chars[self.start : source.at]))
        if self.mode == "token":
            self.give("ERROR", None)
        else:
            self.fail(self.start)

    def fail(self, at):
        self.errors.append(self.source.place(at))
        if self.mode == "recover":
            self.give("ERROR", None)

    def give(self, kind, value, empty=False):
        end = self.source.place(self.first if empty else self.end)[0]
        self.tokens.append((kind, "" if empty else self.text, value, *self.source.place(self.first), end))

    def drop(self, kind):
        if self.keep_skipped and self.text:
            self.give(kind, None)

    def push_back(self, source):
        """What was just read keeps its place."""
        while self.pushed and source.at > self.start and source.chars[source.at - 1] == self.pushed[0]:
            source.at -= 1
            del self.pushed[0]
        source.chars[source.at : source.at] = reversed(self.pushed)
        source.origins[source.at : source.at] = [None] * len(self.pushed)

    def BEGIN(self, condition):
        self.words["YY_START"] = condition

    def REJECT(self):
        raise Rejected

    def yyerror(self, message):
        raise Refused

    def yyemit(self, kind, value):
        self.give(kind, value, empty=True)

    def yymore(self):
        self.more = True

    def yyless(self, length):
        self.move(self.end - len(self.text[length:]), self.text[:length])

    def yyextend(self, wanted):
        rest = self.source.rest()
        is_there = wanted in rest if isinstance(wanted, str) else wanted <= len(rest)
        taken = "".join(rest.partition(wanted)[:2]) if isinstance(wanted, str) else rest[:wanted]
        self.move(self.end + len(taken), self.text + taken)
        return is_there

    def yysetline(self, number, filename=None):
        newline = self.source.text.find("\n", max(self.source.origin(self.end) - 1, 0))
        if newline >= 0:
            self.source.renumbered.append((newline + 1, number, filename))

    def yyinclude(self, text, filename):
        self.inputs.append(Input(text, filename))

    def input(self):
        char = self.source.rest()[:1]
        self.source.at += len(char)
        return char

    def unput(self, text):
        self.pushed += reversed(text)


def seen_token(token):
    """The value of an error or of a dropped match is left out."""
    text, value = (x.decode("latin-1") if isinstance(x, bytes) else x for x in (token.text, token.value))
    value = None if token.type in ("ERROR", "SKIP", "HIDDEN") else value
    return token.type, text, value, token.start, token.line, token.column, token.filename, token.end


def seen_error(error):
    return error.offset, error.line, error.column, None if error.filename == "<input>" else error.filename
