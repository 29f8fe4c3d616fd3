"""What the adapters share: steering a scan, open tokens, and errors."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from pylexgen.runtime.api import Derived, Lexer
from pylexgen.runtime.engine import NATIVE
from pylexgen.runtime.errors import CONTEXT, LexError
from pylexgen.runtime.text import EMPTY, unexpected
from pylexgen.runtime.tokens import Token


class Adapter:
    """Takes `Lexer`'s keyword arguments. `lexer` is the latest scan.

    Each scan starts afresh, but for what was asked for since the last token.
    """

    lexer: Lexer
    _options: Mapping[str, Any] = {}
    _begun_at: int | None = None  # the offset at which the condition was chosen

    def __init__(self, **options: Any) -> None:
        self._options = options

    def new_lexer(self, source: Any) -> Lexer:
        """Start a scan. Override this to give each one its own `extra`."""
        return Lexer(source, **self._options)

    def _latest(self) -> Any:
        """The latest scan, which is an empty one until there is a source."""
        if not hasattr(self, "lexer"):
            self.lexer = Lexer(EMPTY, **self._options)
        return self.lexer._scan

    def _start(self, source: Any) -> Lexer:
        if source is None:
            raise TypeError("there is no source")
        lexer = self.new_lexer(source)
        is_chosen = (
            self._begun_at is not None and self._begun_at == self.lexer.offset
        )
        if is_chosen:
            lexer.begin(self.lexer.state)
            lexer._scan.stack = self.lexer._scan.stack
        self.lexer, self._begun_at = lexer, lexer.offset if is_chosen else None
        return lexer

    def begin(self, name: str) -> None:
        self._begun_at = self._latest().offset()
        self.lexer.begin(name)

    def push_state(self, name: str) -> None:
        self._begun_at = self._latest().offset()
        self.lexer.push_state(name)

    def pop_state(self) -> None:
        self._begun_at = self._latest().offset()
        self.lexer.pop_state()

    def current_state(self) -> str:
        return str(self._latest().condition)


class Positioned(Adapter):
    """For a library whose lexer has a line number and an offset to assign."""

    # An assigned line and its offset. It outlasts a move that comes before the next
    # token, so that a saved place can be put back in either order.
    _pinned: Any = None

    @property
    def lineno(self) -> int:
        return line_of(self._latest())

    @lineno.setter
    def lineno(self, line: int) -> None:
        set_line_of(self._latest(), line)
        self._pinned = line, self.lexer.offset

    def _pinned_line(self) -> Any:
        line, offset = self._pinned or (None, None)
        return line if self._pinned and offset == self.lexer.offset else None

    def _move(self, offset: int) -> None:
        line, self._pinned = self._pinned_line(), None
        move_scan(self._latest(), offset)
        if line is not None:
            self.lineno = line


def line_of(scan: Any) -> int:
    if not scan.running:
        scan.count_lines(scan.position())  # so that the next call has less to count
    return int(scan.line_here())


def halt_scan(scan: Any) -> None:
    if scan.running:
        advice = "use yysetline, yyless or yyextend there"
        raise ValueError(f"an action cannot move its adapter; {advice}")
    scan.halt()


def set_line_of(scan: Any, line: int) -> None:
    if lines := line.__index__() - line_of(scan):
        halt_scan(scan)
        scan.renumber(lines)


def move_scan(scan: Any, offset: int) -> None:
    """Like `seek`, but an offset past the end stands for the end."""
    if offset != scan.offset() or scan.failure:
        halt_scan(scan)
        text, first, _ = scan.whole or (EMPTY, offset, 0)
        scan.seek(min(offset, first + len(text)))


def revive(scan: Any) -> None:
    """Go on where a scan has failed. A stream cannot, and fails again."""
    if scan.failure and not scan.whole:
        raise scan.failure
    move_scan(scan, scan.offset())


def is_unmatched(scan: Any, error: LexError) -> bool:
    """Whether no rule matches here, as opposed to an action having failed."""
    rest = scan.text[scan.cursor : scan.cursor + CONTEXT]
    is_here = error is scan.failure and error.offset == scan.offset()
    return bool(is_here and rest and error.message == unexpected(rest))


def library_class(module: str, name: str) -> Any:
    """A class of a library that the program has imported, or else None."""
    return getattr(sys.modules.get(module), name, None)


JOINT_CLASSES: dict[Any, Any] = {}


def joint_class(ours: type, theirs: Any) -> Any:
    """A class that passes for both. Its instances are pickled as ours."""
    if theirs and theirs not in JOINT_CLASSES:

        def reduce(self: Any) -> tuple[Any, ...]:
            args = getattr(self, "args", None)
            made = (object.__new__, (ours,)) if args is None else (ours, args)
            return *made, vars(self)

        members = {"__module__": ours.__module__, "__reduce__": reduce}
        JOINT_CLASSES[theirs] = type(ours.__name__, (ours, theirs), members)
    return JOINT_CLASSES.get(theirs, ours)


def library_error(error: LexError, theirs: Any, **fields: Any) -> LexError:
    """The same error, which a handler for the library's own also catches."""
    joint: LexError = joint_class(LexError, theirs)(error.message)
    vars(joint).update(vars(error), **fields)
    joint.__cause__ = error.__cause__
    return joint.with_traceback(error.__traceback__)


def refuse_rules(subclass: type, names: list[str]) -> None:
    if names:
        where = f"{subclass.__name__}.{names[0]}"
        raise TypeError(f"{where} would have no effect: rules go in the rule file")


class TabledField:
    """Like `Derived`, but it saves a call where a batch has its places at hand."""

    def __init__(self, read: Any, table: str) -> None:
        self.read, self.table = read, table

    def __get__(self, token: Any, owner: Any = None) -> Any:
        if token is None:
            return self
        table = getattr(token._where, self.table, None)
        return table[token._start] if table else self.read(token)


def token_field(name: str) -> Any:
    """Reads a field of `Token`, until the token is given a value of its own."""
    field = getattr(Token, name)
    if not isinstance(field, property):
        return NATIVE.Alias(field)
    if name in ("start", "end", "line"):
        return TabledField(field.fget, name + "s")
    return Derived(lambda token: getattr(as_scanned(token), name))


def as_scanned(token: Token) -> Token:
    """A plain token at the same place, whatever has been assigned since."""
    plain = object.__new__(Token)
    if NATIVE:
        names = "start", "line", "column", "filename"
        places = [getattr(Token, name).__get__(token) for name in names]
        plain._put(token._covered, *places)
    else:
        plain._span, plain._start = token._covered, token._start
        plain._where = token._where
    return plain


class OpenCore(Token):
    """Room for a token's lexer, and for any other attribute."""

    __slots__ = ("__dict__", "lexer")

    lexer: Any


if not TYPE_CHECKING and NATIVE:
    OpenCore = NATIVE.OpenToken


class OpenToken(OpenCore, Token):
    """A token as PLY and SLY know them. The scan makes these in place of its own."""

    __slots__ = ()

    _library: tuple[str, str]
    lineno = token_field("line")
    if not TYPE_CHECKING:
        __eq__, __hash__ = object.__eq__, object.__hash__
        start, end = token_field("start"), token_field("end")
        line, column = token_field("line"), token_field("column")
        end_line, end_column = token_field("end_line"), token_field("end_column")
        filename = token_field("filename")

        @property
        def __class__(self):
            """Makes `isinstance` accept it as one of the library's tokens."""
            return library_class(*self._library) or type(self)

    def __reduce__(self) -> tuple[Any, ...]:
        plain = as_scanned(self)
        plain.type, plain.text, plain.value = self.type, self.text, self.value
        return type(self), (), {**vars(self), "_ours": plain}

    def __setstate__(self, state: Any) -> None:
        """Takes a plain token's state, or attributes with a plain token as `_ours`."""
        own: Any = dict(state) if isinstance(state, dict) else {}
        plain: Any = own.pop("_ours").__reduce__()[2] if own else state
        super().__setstate__(plain)
        for name, value in own.items():
            setattr(self, name, value)

    def __copy__(self) -> Any:
        twin = type(self)()
        twin.__setstate__(self.__reduce__()[2])
        if hasattr(self, "lexer"):
            twin.lexer = self.lexer
        return twin


def open_tokens(lexer: Lexer, kind: type[OpenToken]) -> Iterator[Any]:
    """The rest of a scan's tokens, made of this class."""
    scan = lexer._scan

    def opened(token: Token) -> Token:
        return token if type(token) is kind else scan.twin_of(token)

    if scan.token_class is not kind:
        scan.halt()
        scan.token_class = kind
    scan.queue[:] = map(opened, scan.queue)
    if type(lexer).__iter__ is not Lexer.__iter__:  # it may make tokens of its own
        return map(opened, lexer)
    return scan.view()


def error_token(scan: Any, kind: str, error: LexError | None) -> Any:
    """What a library's handler is given: all that is left, as one token."""
    token = scan.new_token(scan.text[scan.cursor :])
    offset, line, column = scan.place_of(scan.cursor)
    token._put(token.text[:1], offset, line, column, scan.filename)
    token.type, token.value, token.error = kind, token.text, error
    return token
