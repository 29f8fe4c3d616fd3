"""Lines that the layout of a rule file makes something else of: a comment or code as a rule, an action as a pattern."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from pylexgen.check.finding import warning
from pylexgen.diagnostics import Diagnostic
from pylexgen.spec.model import Spec
from pylexgen.spec.outline import WrittenRule

_STATEMENT = re.compile(r"(?:return|pass|ECHO|REJECT|BEGIN|yylval);?|(?:BEGIN|print|return|unput|yy\w+)\(.*|yylval=.*")
_GLUED_ACTION = re.compile(r"""(?:(?<=["\]])|(?<=[\])][*+])|(?<=\\[nt]))(?:;|[A-Z][A-Z_]+;?)\Z""")


def findings(spec: Spec) -> Iterator[Diagnostic]:
    rules = spec.outline.rules
    if not spec.outline.separator:
        yield from _helpers_as_tokens(spec)
    for rule in rules:
        yield from _comment_as_rule(rule, spec.language == "python")
        if not rule.action.text and (glued := _GLUED_ACTION.search(rule.pattern.text)):
            message = f"this {glued[0]} is part of the pattern, so the rule has no action"
            advice = "put a blank between a pattern and its action; if it is part of the pattern, add the action ;"
            yield warning(rule.pattern.part(*glued.span()), "missing-blank", message, advice)
    for above, rule in pairwise(rules):
        is_token_name = not above.action.text and not rule.action.text and rule.pattern.text.isupper()
        is_statement = _STATEMENT.fullmatch(rule.pattern.text) and rule.pattern.text.upper() not in rule.action.text
        if (is_token_name or is_statement) and rule.prefix == above.prefix and _margin(rule) > _margin(above):
            message = f"this line is a rule that matches the text {rule.pattern.text}, not part of the action above"
            advice = "an action starts on its pattern's line; put one of several lines in { }"
            yield warning(rule.pattern, "code-as-rule", message, advice)
    for definition in spec.definitions:
        name, body = definition.name, definition.body
        if body.start == name.end and (sign := re.match(r":?:?=|:|->", body.text)):
            message = f"this {sign[0]} is part of the pattern, so {{{name.text}}} matches it too"
            yield warning(body.part(*sign.span()), "missing-blank", message, "write the name, a blank, and the pattern")


def _margin(rule: WrittenRule) -> int:
    line = rule.pattern.source.line_text(rule.pattern.line).expandtabs()
    return len(line) - len(line.lstrip())


def _comment_as_rule(rule: WrittenRule, is_python: bool) -> Iterator[Diagnostic]:
    pattern, action = rule.pattern, rule.action.text
    advice = 'for a comment, indent the line and start it with one # and a blank; for a rule, write "#"'
    is_word = action.isalpha() and action != "skip" and (not action.isupper() or action in ("TODO", "FIXME", "NOTE"))
    if set(pattern.text) == {"#"} and rule.action.start == pattern.end + 1 and is_word:
        message = f"this is a rule that matches {pattern.text} and gives the token {action}"
        yield warning(pattern, "comment-as-rule", message, advice, pattern.text)
    elif is_python and not action and re.fullmatch(r"#(?!include|pragma)(?:\w\w+|[-=#]{3,})", pattern.text):
        yield warning(pattern, "comment-as-rule", f"this is a rule that drops {pattern.text}", advice, pattern.text)


def _helpers_as_tokens(spec: Spec) -> Iterator[Diagnostic]:
    """In the short form every name is a token, unless it starts with ``_``."""
    inserted = {name for definition in spec.definitions for name in re.findall(r"\{([\w-]+)\}", definition.body.text)}
    for definition in spec.definitions if any(map(str.isupper, spec.tokens)) else ():
        name = definition.name.text
        is_meant_otherwise = name.islower() and (name in inserted or name in ("skip", "ignore"))
        if is_meant_otherwise and name in spec.tokens and name not in spec.declared:
            advice = f"name it _{name} to make it a building block" if name in inserted else f"add: %skip {name}"
            yield warning(
                definition.name, "odd-token", f"in a file with no %%, {name} is a token like any other", advice
            )
