"""Cuts a rule file into the terminals of ``grammars/rule_file.lark``, by flex's rules of layout."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pylexgen.diagnostics import Diagnostic, Source, Span, SpecError, fault
from pylexgen.parsing import Lexeme
from pylexgen.regex.definitions import NAME
from pylexgen.regex.scanner import C_COMMENT, pattern_end
from pylexgen.spec.extents import action_end, matching_brace, python_line_end

_BLANKS = re.compile(r"[ \t\f\v]*")
_FLEX_BLANKS = re.compile(r"[ \t]*")  # to flex, a form feed among the rules is a pattern
_SPACE = re.compile(r"\s*", re.ASCII)
_NAME = re.compile(NAME)
_HASH_COMMENT = re.compile(r"#(?:[ \t]|$)", re.MULTILINE)
_TRAILING_COMMENT = re.compile(r"[ \t]+(?:#|/\*)")
_DIRECTIVE = re.compile(r"%[A-Za-z]*")
_WORD = re.compile(r'[^\s,="#/]+(?:[ \t]*=[ \t]*(?:"[^"\n]*"|[^\s"]*))?|[^\s,]', re.ASCII)
_PREFIX = re.compile(r"<([\w\s,*-]*)>")
_SCOPE = re.compile(rf"\{{(?!{NAME}\}}|[0-9]|[-+]\}})")
_TOP = re.compile(r"%top[ \t]*\{", re.IGNORECASE)
_BLOCK_END = re.compile(r"^[ \t]*(%\})", re.MULTILINE)
_ANY_BLOCK_END = re.compile(r"(%\})")


class _Lost(SpecError):
    """A fault such as something that is never closed, after which nothing can be trusted."""


class LayoutScanner:
    """The lexemes of a rule file whose code is Python, or else C.

    A faulty line is left out and reported in ``errors``, so the lexemes always fit the grammar.
    A ``CODE`` lexeme's value is its place and its span with the delimiters.
    """

    def __init__(self, source: Source, python: bool, raw_strings: bool) -> None:
        self._source, self._text, self._python = source, source.text, python
        self._raw_strings = raw_strings
        self._at = 0
        self._section = 1
        self._seen_rule = self._lacked_action = False
        self._scopes: list[Span] = []
        self.errors: list[Diagnostic] = []

    def __iter__(self) -> Iterator[Lexeme]:
        while self._at < len(self._text):
            start = self._at
            try:
                yield from self._declaration() if self._section == 1 else self._rules_line()
            except _Lost as error:
                self.errors += error.diagnostics
                self._scopes, scopes = [], self._scopes
                yield from (Lexeme("CLOSE_SCOPE", scope) for scope in scopes)
                return
            except SpecError as error:
                self.errors += error.diagnostics
                self._at = self._source.line_end(max(self._at, start)) + 1
        yield from self._close_scopes()

    # Moving about

    def _skip(self, what: re.Pattern[str]) -> None:
        if match := what.match(self._text, self._at):
            self._at = match.end()

    def _sees(self, *prefixes: str) -> bool:
        return self._text.startswith(prefixes, self._at)

    def _take(self, end: int) -> Span:
        span, self._at = self._source.span(self._at, end), end
        return span

    def _trimmed(self, start: int, end: int) -> Span:
        return self._source.span(start, start + len(self._text[start:end].rstrip(" \t\f\v")))

    @property
    def _line_end(self) -> int:
        return self._source.line_end(self._at)

    def _next_line(self) -> list[Lexeme]:
        self._at = self._line_end + 1
        return []

    def _unclosed(self, start: int, size: int, advice: str) -> SpecError:
        span = self._source.span(start, start + size)
        return _Lost([Diagnostic(span, f"this {span.text} is never closed", advice)])

    def _skip_blanks_and_comments(self) -> None:
        self._skip(_BLANKS)
        while comment := C_COMMENT.match(self._text, self._at):
            if not comment[0][2:].endswith("*/"):
                raise self._unclosed(self._at, 2, 'end the comment with */, or write "/*" to match that text')
            self._at = comment.end()
            self._skip(_BLANKS)

    # Code

    def _block(self, place: str) -> list[Lexeme]:
        """``%{ ... %}``. flex looks for the end of one before the first rule only at the start of a line."""
        start = self._at
        inline = self._python and self._text[start : self._line_end].rstrip().endswith("%}")
        closing = (_ANY_BLOCK_END if inline or self._seen_rule else _BLOCK_END).search(self._text, start + 2)
        if not closing:
            raise self._unclosed(start, 2, "end the code with %} on a line of its own")
        self._at = closing.end()
        self._next_line()
        inside = self._source.span(start + 2, closing.start(1))
        return [Lexeme("CODE", inside, (place, self._source.span(start, closing.end())))]

    def _indented_code(self, place: str) -> list[Lexeme]:
        start = end = self._at
        while self._at < len(self._text) and self._sees(" ", "\t", "\n"):
            line = self._text[self._at : self._line_end].strip()
            if self._python and line.startswith(("%{", "%%")):
                break
            self._at = python_line_end(self._text, self._at) if self._python else self._line_end
            end = self._at if line else end
            self._at += 1
        span = self._source.span(start, end)
        return [Lexeme("CODE", span, (place, span))]

    def _common_line(self, place: str) -> list[Lexeme] | None:
        """A line that is blank or starts code, which both sections have. Otherwise stops at its first word."""
        start = self._at
        self._skip(_BLANKS if self._python or self._section == 1 else _FLEX_BLANKS)
        indented = self._text[start] in " \t"
        if self._at == self._line_end:
            return self._next_line()
        if self._sees("%{") and (self._python or self._seen_rule or not indented):
            return self._block(place)
        if indented and self._python and self._sees("%%"):
            span = self._take(self._at + 2)
            raise _Lost([Diagnostic(span, "%% must stand at the start of its line", "remove the indentation")])
        if indented and not self._seen_rule:
            self._at = start
            return self._indented_code(place)
        return None

    # The definitions section

    def _declaration(self) -> list[Lexeme]:
        if (lexemes := self._common_line("definitions")) is not None:
            return lexemes
        if self._sees("%%"):
            self._section = 2
            return [Lexeme("SEPARATOR", self._take(self._at + 2)), *self._next_line()]
        self._skip_blanks_and_comments()
        if self._at == self._line_end or self._sees("#"):
            return self._next_line()
        if top := _TOP.match(self._text, self._at):
            closing = matching_brace(self._text, top.end() - 1, self._python)
            if closing is None:
                raise self._unclosed(top.end() - 1, 1, "end the %top block with }")
            return [Lexeme("CODE", self._source.span(top.end(), closing), ("top", self._take(closing + 1)))]
        if directive := _DIRECTIVE.match(self._text, self._at):
            return self._directive(self._take(directive.end()))
        if name := _NAME.match(self._text, self._at):
            return self._definition(self._take(name.end()))
        advice = "a line here is NAME PATTERN; rules written as PATTERN ACTION come after a %% line"
        if self._sees("//"):
            advice = "write a comment as # ... or /* ... */"
        raise fault(self._source.span(self._at), "expected a name or a directive", advice)

    def _directive(self, name: Span) -> list[Lexeme]:
        if name.text == "%":
            span = name.part(0, 2)
            raise fault(span, "this %} closes no %{" if span.text == "%}" else "expected a directive after %")
        lexemes = [Lexeme("DIRECTIVE", name)]
        while True:
            self._skip_blanks_and_comments()
            if self._sees(","):
                self._at += 1
            elif not self._sees("#") and (word := _WORD.match(self._text, self._at)):
                lexemes.append(Lexeme("WORD", self._take(word.end())))
            else:
                return lexemes + self._next_line()

    def _definition(self, name: Span) -> list[Lexeme]:
        self._skip(_BLANKS)
        start = self._at
        if start == self._line_end:
            raise fault(name, f"{name.text} has no pattern", f"write one after it, such as: {name.text}  [a-z]+")
        self._at = pattern_end(self._source, start, self._raw_strings)
        if not self._python:
            self._at = min(self._at, self._source.line_end(start))
        body = self._source.span(start, self._at)
        if _TRAILING_COMMENT.match(self._text, self._at):
            self._skip_blanks_and_comments()
            if self._at < self._line_end and not self._sees("#"):
                body = self._trimmed(start, self._line_end)
        elif self._text[self._at : self._line_end].strip(" \t\f\v"):
            body = self._trimmed(start, self._line_end)  # blanks are allowed where (?x:...) uses it
        return [Lexeme("NAME", name), Lexeme("PATTERN", body), *self._next_line()]

    # The rules section

    def _rules_line(self) -> list[Lexeme]:
        start = self._at
        if (lexemes := self._common_line("rules")) is not None:
            return lexemes
        if self._at == start and self._sees("%%"):
            separator = self._take(start + 2)
            rest = self._source.span(min(self._line_end + 1, len(self._text)), len(self._text))
            self._at = rest.end
            return [
                *self._close_scopes(),
                Lexeme("SEPARATOR", separator),
                Lexeme("CODE", rest, ("user", rest)),
            ]
        if self._sees("%}") and not self._python and not self._seen_rule:
            stray = self._take(self._line_end)
            return [Lexeme("CODE", stray.part(0, 0), ("rules", stray)), *self._next_line()]
        if self._sees("/*"):
            comment = self._at
            self._skip_blanks_and_comments()
            return self._ignore_rest(comment)
        if self._python and self._at > start and _HASH_COMMENT.match(self._text, self._at):
            return self._next_line()
        self._seen_rule = True
        return self._item()

    def _ignore_rest(self, start: int) -> list[Lexeme]:
        """After a comment or a scope's brace, flex takes the rest of the line as code that never runs."""
        self._skip_blanks_and_comments()
        if self._at == self._line_end or _HASH_COMMENT.match(self._text, self._at):
            return self._next_line()
        if self._python:
            message = "only a comment can follow here"
            self.errors.append(Diagnostic(self._source.span(self._at), message, "start each rule on its own line"))
            return self._next_line()
        rest = self._trimmed(self._at, action_end(self._text, start, python=False) or self._line_end)
        self._at = rest.end
        return [Lexeme("CODE", rest, ("unreachable", rest)), *self._next_line()]

    def _item(self) -> list[Lexeme]:
        if self._sees("}"):
            if not self._scopes:
                raise fault(self._source.span(self._at), "this } closes nothing", 'write "}" to match a brace')
            self._scopes.pop()
            return [Lexeme("CLOSE_SCOPE", self._take(self._at + 1)), *self._after_brace()]
        lexemes = self._prefix()
        if _SCOPE.match(self._text, self._at):
            if self._python and not lexemes and self._lacked_action:
                advice = "move the { up to the pattern's line"
                raise _Lost([Diagnostic(self._take(self._at + 1), "an action cannot start on a later line", advice)])
            self._scopes.append(self._take(self._at + 1))
            return [*lexemes, Lexeme("OPEN_SCOPE", self._scopes[-1]), *self._after_brace()]
        if self._text[self._at : self._at + 7].upper() == "<<EOF>>":
            lexemes.append(Lexeme("END_OF_FILE", self._take(self._at + 7)))
        else:
            lexemes.append(Lexeme("PATTERN", self._take(pattern_end(self._source, self._at, self._raw_strings))))
        action = self._action()
        self._lacked_action = not action.span.text
        return [*lexemes, action, *self._next_line()]

    def _after_brace(self) -> list[Lexeme]:
        if self._text[self._at : self._at + 1].strip() and not self._sees("/*"):
            return []  # the next item follows at once
        return self._ignore_rest(self._at)

    def _prefix(self) -> list[Lexeme]:
        if not self._sees("<") or self._text[self._at : self._at + 7].upper() == "<<EOF>>":
            return []
        prefix = _PREFIX.match(self._text, self._at)
        words = list(re.compile(r"[^\s,]+").finditer(self._text, *prefix.span(1))) if prefix else []
        if not prefix or not words:
            advice = 'write <NAME> before a pattern, or quote the text to match it: "<"'
            raise fault(self._source.span(self._at), "a < at the start of a rule opens a start condition", advice)
        span = self._take(prefix.end())
        while True:
            self._skip(_SPACE)
            if not self._sees("/*"):
                break
            self._skip_blanks_and_comments()
        if self._at == len(self._text) or self._sees("%%", "}"):
            self._at = span.end
            raise fault(span, f"no pattern follows {span.text}")
        return [Lexeme("WORD", self._source.span(*word.span())) for word in words]

    def _action(self) -> Lexeme:
        self._skip(_BLANKS)
        start = self._at
        if self._sees("|"):
            bar = self._take(start + 1)
            self._skip_blanks_and_comments()
            if self._python and self._at < self._line_end and not self._sees("#"):
                advice = "write alternatives without blanks, as in a|b; a | alone means the next rule's action"
                self.errors.append(Diagnostic(bar, "only a comment can follow the action |", advice))
            return Lexeme("BAR", bar)
        if self._sees("%{"):
            closing = self._text.find("%}", start + 2)
            if closing < 0:
                raise self._unclosed(start, 2, "end the action with %}")
            return Lexeme("ACTION", self._take(closing + 2))
        end = action_end(self._text, start, self._python)
        if end is None:
            opening = re.compile(r"\{|/\*").search(self._text, start)
            assert opening, "only a brace or a comment stays open"
            advice = "add the closing }; one inside a string or a comment does not count"
            raise self._unclosed(opening.start(), len(opening[0]), advice if opening[0] == "{" else "add the */")
        self._at = end
        return Lexeme("ACTION", self._trimmed(start, end))

    def _close_scopes(self) -> Iterator[Lexeme]:
        while self._scopes:
            brace = self._scopes.pop()
            advice = 'end the scope with } on a line of its own, or write "{" to match a brace'
            self.errors.append(Diagnostic(brace, "this { is never closed", advice))
            yield Lexeme("CLOSE_SCOPE", brace)
