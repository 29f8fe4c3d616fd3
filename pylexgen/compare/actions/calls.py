"""Follows calls: of the file's own functions, of the words of lex, and of what is known of Python's library."""

from __future__ import annotations

import ast
from abc import abstractmethod
from dataclasses import replace
from functools import lru_cache

from pylexgen.compare.actions import library
from pylexgen.compare.actions.expressions import Expressions
from pylexgen.compare.actions.outcomes import Output, Special
from pylexgen.compare.actions.values import (
    MUTABLE,
    SEQUENCES,
    UNKNOWN,
    Class,
    Count,
    Frame,
    Function,
    Length,
    Numeral,
    Outside,
    Position,
    Text,
    Unknown,
    Value,
    joined,
    parts_of,
    pieces_of,
    string_of,
)
from pylexgen.compare.actions.walk import Lost, Raised
from pylexgen.spec.model import INITIAL, Change
from pylexgen.spec.scopes import scope_of
from pylexgen.spec.vocabulary import STEERING, VOCABULARY

_DEEPEST_CALL = 12
_Keywords = dict[str, Value]


class Calls(Expressions):
    @abstractmethod
    def body(self, statements: list[ast.stmt], frame: Frame) -> Value: ...

    def call(self, node: ast.Call, frame: Frame) -> Value:
        owner, callee = None, None
        if isinstance(node.func, ast.Attribute):
            owner = self.value(node.func.value, frame)
            callee = self.attribute(owner, node.func.attr) if isinstance(owner, Outside | Class) else None
        else:
            callee = self.value(node.func, frame)
        arguments = self.values(node.args, frame)
        keywords = {keyword.arg or "**": self.value(keyword.value, frame) for keyword in node.keywords}
        arguments = [self.known(argument) for argument in arguments]
        if "**" not in keywords:
            if isinstance(callee, Function):
                return self._function(callee, arguments, keywords)
            if isinstance(callee, Class):
                return self.opaque(*arguments, *keywords.values())
            if isinstance(callee, Outside) and callee.name in VOCABULARY:
                return self._word(callee.name, arguments, keywords)
            if isinstance(callee, Outside):
                return self._outside(node, callee.name, arguments, keywords)
            if callee is None and isinstance(node.func, ast.Attribute):
                return self._method(node, self.known(owner), node.func.attr, arguments, keywords)
        raise Lost(f"the call of {ast.unparse(node.func)[:40]} is not understood")

    def _function(self, function: Function, arguments: list[Value], keywords: _Keywords) -> Value:
        node, signature = function.node, function.node.args
        name = getattr(node, "name", "a lambda")
        is_helper = self.world.is_ported and name.startswith("c_") and self.world.is_ported(name)
        if is_helper and name not in ("c_at", "c_from"):  # one of C's string functions, and not worth following
            if name in ("c_lower", "c_upper") and isinstance(arguments[0], Text | str):
                folded = Text(case="lower" if name == "c_lower" else "upper")
                text = arguments[0]
                return folded.of(text) if isinstance(text, str) else replace(text, case=folded.case)
            if not self.is_plain(*arguments):
                return self.opaque(*arguments)
        names = [argument.arg for argument in (*signature.posonlyargs, *signature.args)]
        values = function.defaults | dict(zip(names, arguments, strict=False)) | keywords
        wanted = {*names, *(argument.arg for argument in signature.kwonlyargs)}
        if signature.vararg:
            values[signature.vararg.arg] = tuple(arguments[len(names) :])
            wanted.add(signature.vararg.arg)
        if values.keys() != wanted or signature.kwarg or (len(arguments) > len(names) and not signature.vararg):
            raise Lost(f"the arguments of {name} are not understood")
        if self.calls >= _DEEPEST_CALL:
            raise Lost(f"the calls of {name} nest too deeply to follow")
        own, global_names, is_generator = _scope(node)
        if is_generator:
            raise Lost(f"{name} is a generator")
        frame = Frame(function.frame, own | wanted, global_names, values)
        self.calls += 1
        try:
            return self.body(node.body, frame) if isinstance(node.body, list) else self.value(node.body, frame)
        finally:
            self.calls -= 1

    # The vocabulary

    def _word(self, word: str, arguments: list[Value], keywords: _Keywords) -> Value:
        if word == "yyerror" and self.world.is_ported and not self.world.is_ported(word):  # else, YY_FATAL_ERROR
            self.doubt = "yyerror is defined in another file, so it may stop the scan or come back"
            if not self.choose():
                return None
        if word == "yyerror":
            has_place = len(arguments) > 1 or "at" in keywords
            raise Raised("LexError", Special.ELSEWHERE if has_place else Special.ERROR)
        if word == "yyterminate" and not self.tries:
            raise Raised("BaseException", Special.END)
        if word in STEERING and not self.loops and not keywords and len(arguments) == (word != "yy_pop_state"):
            self.changes.append(Change(word, self._condition(word, arguments[0]) if arguments else None))
            if not arguments and self.tries:
                raise Lost("yy_pop_state is not followed inside try")
        elif word == "yymore" and self.match and not self.loops:
            self.keeps_text = True
        elif word == "yyless" and self.kept is None and not self.loops and len(arguments) == 1:
            self._shorten(arguments[0])
        elif word == "ECHO" and self.match:
            self._print(pieces_of(self.known(self.lex.get("yytext", self.match.text))))
        elif word == "yysetline":
            self.world.left_out.add("lines")
        elif word in ("yygroup", "yy_top_state"):
            if word == "yy_top_state" and self.choose():
                raise Raised("LexError")
            return UNKNOWN
        else:
            raise Lost(f"{word} is not followed")
        return None

    def _shorten(self, size: Value) -> None:
        """Only a cut that is the same for every text is followed, as trailing context is."""
        is_early = self.match and not self.answers and "yytext" not in self.lex and self.output == ()
        if type(size) is int and size >= 0:
            self.kept = size
        elif isinstance(size, Length) and size.less > 0:
            self.kept = -size.less
        if self.kept is None or not (is_early and self.match and abs(self.kept) <= self.match.may_lose):
            raise Lost("this use of yyless is not followed")
        self.lex.update(yytext=UNKNOWN, yyleng=UNKNOWN)

    def _condition(self, word: str, name: Value) -> str:
        if isinstance(name, Unknown) and name.variable:
            self.world.deciding.add(name.variable)
        if isinstance(name, str) or name == 0:
            return name or INITIAL
        raise Lost(f"the start condition that {word} enters is computed")

    def _print(self, pieces: Output | None) -> None:
        self.world.left_out.add("output")
        self.output = None if self.loops else joined(self.output, pieces)

    # Python's library

    def _outside(self, node: ast.Call, name: str, arguments: list[Value], keywords: _Keywords) -> Value:
        first = arguments[0] if arguments else None
        if name in library.EXITS:
            is_normal = self.match and self.match.at_end and name != "os.abort" and first in (None, 0)
            raise Raised("SystemExit", Special.END if is_normal else Special.ERROR)
        if name in ("print", "sys.stdout.write", "sys.stderr.write"):
            return self._write(name, arguments, keywords)
        if name in library.COMPUTED and self.is_plain(*arguments, *keywords.values()):
            return self.compute(node, library.COMPUTED[name], *arguments, **keywords)
        if name == "str" and len(arguments) == 1 and not keywords:
            return string_of(pieces_of(first))
        if name == "len" and isinstance(first, (Text, *SEQUENCES)):
            return len(first) if not isinstance(first, Text) else Length() if first.part == "whole" else 1
        if isinstance(first, Text) and name in ("int", "float"):
            return self._convert(first, (name, *arguments[1:], *keywords.values()))
        if library.is_harmless(name):
            return self.opaque(*arguments, *keywords.values())
        raise Lost(f"the call of {name} is not understood")

    def _convert(self, text: Text, form: tuple[Value, ...]) -> Value:
        """``form`` is ``int`` or ``float`` with its further arguments."""
        numeral = library.NUMERALS.get(form) if self.is_plain(*form) and text == Text() else None
        if numeral and self.match and self.match.is_ascii:
            numeral = numeral.replace(r"\d", "[0-9]")
        is_decimal = bool(numeral) and form in (("int",), ("int", 10))
        if not (numeral and self.text_matches(numeral)):
            must_fail = is_decimal and self.text_matches("[!-~]*")  # only blanks around it could have saved it
            if must_fail or self.choose():
                raise Raised("ValueError")
        return Numeral() if is_decimal and self.text_matches("[0-9]+") else UNKNOWN

    def _write(self, name: str, arguments: list[Value], keywords: _Keywords) -> Value:
        file = keywords.get("file") or Outside("sys.stdout" if name == "print" else name.removesuffix(".write"))
        between, end = (pieces_of(keywords.get(key, usual)) for key, usual in (("sep", " "), ("end", "\n")))
        parts = [part for argument in arguments for part in (between, pieces_of(argument))][1:]
        if file == Outside("sys.stderr"):
            self.world.left_out.add("messages")
        else:
            self._print(joined(*parts, end if name == "print" else ()) if file == Outside("sys.stdout") else None)
        return None if name == "print" else UNKNOWN

    def _method(self, node: ast.Call, owner: Value, name: str, arguments: list[Value], keywords: _Keywords) -> Value:
        everything = [*arguments, *keywords.values()]
        if isinstance(owner, Text) and not keywords and (answer := self._of_text(owner, name, arguments)) is not None:
            return answer
        if isinstance(owner, dict) and name == "get" and not keywords and len(arguments) in (1, 2):
            key, default = (*arguments, None)[:2]
            if isinstance(key, Text):
                return next((value for other, value in owner.items() if self.equal(key, other)), default)
            if self.is_plain(key):
                return self.compute(node, owner.get, key, default)
        is_setting_up = not self.match and name in library.CHANGING_METHODS
        is_computed = isinstance(owner, SEQUENCES) and (name in library.COMPUTED_METHODS or is_setting_up)
        if is_computed and hasattr(owner, name) and self.is_plain(owner, *everything):
            return self.compute(node, getattr(owner, name), *arguments, **keywords)
        self.check_attribute(owner, name)
        if name not in library.HARMLESS_METHODS and name not in self.world.methods:
            raise Lost(f"the method {name} is not understood")
        if self.match and name in library.MAY_NOT_FIND and not (name == "pop" and len(arguments) == 2):
            has_looked = isinstance(owner, Unknown) and self.has_guessed  # as in `if stack: stack.pop()`
            if not has_looked and self.guess(owner, *everything):
                self.doubt = f"its {name}() may find nothing, and fail"
                raise Raised(None)
        if name == "write":
            self._print(None)
        elif name in library.LOGGING_METHODS:
            self.world.left_out.add("messages")
        elif self.match and (name in library.CHANGING_METHODS or name in self.world.methods):
            self.world.left_out.add("variables")
        only_reads = isinstance(owner, MUTABLE) and name in library.COMPUTED_METHODS
        return self.opaque(*(parts_of(owner) if only_reads else [owner]), *everything)

    def _of_text(self, text: Text, name: str, arguments: list[Value]) -> Value:
        """``None`` for what is not known."""
        is_ascii = self.match and self.match.is_ascii
        if is_ascii and not arguments and name in ("lower", "casefold", "upper"):
            return replace(text, case="upper" if name == "upper" else "lower")
        if is_ascii and not arguments and name in library.ASCII_KINDS:
            return self.text_matches(text.around(library.ASCII_KINDS[name] + "+" * (text.part == "whole")))
        if name in ("count", "find") and text == Text() and len(arguments) == 1:
            is_char = isinstance(arguments[0], str) and len(arguments[0]) == 1
            return (Count if name == "count" else Position)(arguments[0]) if is_char else None
        if name in ("startswith", "endswith") and len(arguments) == 1:
            words = arguments[0] if isinstance(arguments[0], tuple) else arguments
            if all(isinstance(word, str) for word in words):
                return any(self.text_has(text, w, "{0}{1}" if name == "startswith" else "{1}{0}") for w in words)
        return None


@lru_cache(maxsize=1024)
def _scope(node: ast.FunctionDef | ast.Lambda) -> tuple[frozenset[str], frozenset[str], bool]:
    """A function's local names, its global ones, and whether it is a generator."""
    scope = scope_of(node.body if isinstance(node.body, list) else [node.body])
    is_generator = any(isinstance(inner, ast.Yield | ast.YieldFrom) for inner in scope.nodes)
    return frozenset(scope.assigned - scope.globals - scope.nonlocals), frozenset(scope.globals), is_generator
