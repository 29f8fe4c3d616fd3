"""PLY's lexer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NoReturn

from pylexgen.runtime.adapters.base import (
    OpenToken,
    Positioned,
    error_token,
    halt_scan,
    is_unmatched,
    library_class,
    library_error,
    open_tokens,
    refuse_rules,
    revive,
    set_line_of,
    token_field,
)
from pylexgen.runtime.engine import NATIVE
from pylexgen.runtime.errors import LexError


class PlyToken(OpenToken):
    __slots__ = ()

    _library = "ply.lex", "LexToken"
    lexpos = token_field("start")
    endlexpos = token_field("end")

    def __repr__(self) -> str:
        return f"LexToken({self.type},{self.value!r},{self.lineno},{self.lexpos})"


def not_offered(name: str, advice: str) -> Any:
    """An attribute of PLY's lexer that can be neither read nor assigned."""

    def refuse(*_: Any) -> NoReturn:
        raise AttributeError(f"PlyLexer has no {name}: {advice}")

    return property(refuse, refuse)


class StateStack(list[str]):
    """A copy, so it refuses changes that the scan would never see."""

    def refuse(self, *_: Any) -> Any:
        raise TypeError("assign to lexstatestack, or use push_state and pop_state")

    append = extend = insert = pop = remove = clear = reverse = refuse
    __setitem__ = __delitem__ = refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self[:],)


class PlyLexer(Positioned):
    """For PLY: `parser.parse(text, lexer=PlyLexer())`.

    `t_error` and `t_eof`, also for one state, may be assigned or be methods.
    """

    lexerrorf: Any = None
    lexeoff: Any = None
    lexmatch = not_offered("lexmatch", "use yygroup in the rule file")
    lexignore = not_offered("lexignore", "use a rule, in a start condition")
    lexliterals = not_offered("lexliterals", "use a rule that returns yytext")
    lexre = not_offered("lexre", "its rules are one DFA")
    _source: Any = None
    _pump: Any = None
    _left: Iterator[Any] = iter(())

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        names = [name for name in vars(cls) if name.startswith("t_")]
        refuse_rules(cls, [n for n in names if not n.endswith(("_error", "_eof"))])

    def input(self, source: Any) -> None:
        line, self._pinned = self._pinned_line(), None
        self._start(source)
        if line is not None:
            self.lineno = line
        self._source = source
        self._follow()

    def _follow(self) -> None:
        """Take tokens from where the scan is."""
        self._left = open_tokens(self.lexer, PlyToken)
        self.lexer._scan.owner = self
        if NATIVE and not self._pump:
            self._pump = NATIVE.Pump()
            self._pump.otherwise = self._go_on
            if getattr(self.token, "__func__", None) is PlyLexer.token:
                vars(self)["token"] = self._pump.take  # the same, in C
        if NATIVE:
            self._pump.source = self._left

    def token(self) -> Any:
        fault = None
        try:
            for token in self._left:  # quicker than `next`
                token.lexer = self
                return token
        except LexError as error:
            fault = error
        return self._go_on(fault)

    def _go_on(self, fault: BaseException | None) -> Any:
        """The next token, after the scan has failed or has given none."""
        while self._source is not None:
            scan, self._begun_at, self._pinned = self.lexer._scan, None, None
            if isinstance(fault, LexError):
                if token := self._handle(scan, fault):
                    return token
            elif fault:
                raise fault
            elif scan.failure:
                revive(scan)
                self._follow()
            else:
                self._follow()  # for the case that `lexer` is moved back
                handler = self.lexeoff or self._handler("eof")
                return handler(error_token(scan, "eof", None)) if handler else None
            fault = None
            try:
                for token in self._left:
                    token.lexer = self
                    return token
            except LexError as error:
                fault = error
        return None

    def _handler(self, job: str) -> Any:
        names = f"t_{self.lexstate}_{job}", f"t_ANY_{job}", f"t_{job}"
        return next(filter(None, [getattr(self, n, None) for n in names]), None)

    def _handle(self, scan: Any, error: LexError) -> Any:
        token, handler = error_token(scan, "error", error), self._handler("error")
        if (handler := self.lexerrorf or handler) and is_unmatched(scan, error):
            given = handler(token)
            if self.lexer._scan is not scan or scan.offset() != error.offset:
                return given
        theirs = library_class("ply.lex", "LexError")
        raise library_error(error, theirs, text=token.text)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.token, None)

    def __next__(self) -> Any:
        if (token := self.token()) is None:
            raise StopIteration
        return token

    next = __next__

    def skip(self, n: int) -> None:
        self.lexpos += n

    def clone(self, object: Any = None) -> Any:
        """An independent lexer from here. An object that is given is its `extra`."""
        twin, quick = super().__new__(type(self)), self._pump and self._pump.take
        for name, value in vars(self).items():
            if name != "_pump" and not (name == "token" and value == quick):
                setattr(twin, name, value)
        if hasattr(self, "lexer"):
            twin.lexer = self.lexer.copy()
            twin._follow()
        if object is not None:
            twin._options = {**self._options, "extra": object}
            old, twin._latest().extra = self._latest().extra, object
            for name, value in vars(self).items():
                if old is not None and getattr(value, "__self__", None) is old:
                    setattr(twin, name, getattr(object, value.__name__))
        return twin

    __copy__ = clone

    def __deepcopy__(self, memo: Any) -> Any:
        import copy

        twin = memo[id(self)] = self.clone()
        for name in vars(self).keys() - {"lexer", "token", "_left", "_pump"}:
            setattr(twin, name, copy.deepcopy(getattr(self, name), memo))
        return twin

    @property
    def lexpos(self) -> int:
        return int(self._latest().offset())

    @lexpos.setter
    def lexpos(self, offset: int) -> None:
        self._move(offset)
        self._follow()

    @property
    def lexdata(self) -> Any:
        return self._source

    @lexdata.setter
    def lexdata(self, source: Any) -> None:
        """The scan goes on in the new text, from the same offset and line."""
        if source is not None and source is not self._source:
            scan, offset, line = self._latest(), self.lexpos, self.lineno
            halt_scan(scan)
            scan.forget()
            scan.open(source, 0, 1, 1)
            vars(scan).update(marks=(), shift=0)  # those of `yysetline`
            scan.limit, self._source = scan.fast_limit(), source
            self.lexpos = offset
            set_line_of(scan, line)

    @property
    def lexlen(self) -> int:
        scan = self._latest()
        if not scan.whole:
            raise AttributeError("a stream has no lexlen")
        return int(scan.whole[1] + len(scan.whole[0]))

    @lexlen.setter
    def lexlen(self, size: int) -> None:
        if size != self.lexlen:
            raise ValueError("lexlen is the length of lexdata; assign that instead")

    @property
    def lexstate(self) -> str:
        return self.current_state()

    @lexstate.setter
    def lexstate(self, name: str) -> None:
        self.begin(name)

    @property
    def lexstatestack(self) -> list[str]:
        self._latest()
        return StateStack(self.lexer.stack)

    @lexstatestack.setter
    def lexstatestack(self, names: list[str]) -> None:
        state, self._latest().stack = self.lexstate, None
        for name in names:
            self.begin(name)
            self.push_state(state)
        self.begin(state)
