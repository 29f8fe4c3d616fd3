"""The driver for actions, and the words that do not move about in the input."""

from __future__ import annotations

from collections.abc import Generator, Mapping
from typing import Any, NoReturn

from pylexgen.runtime.cloning import clone_variables
from pylexgen.runtime.errors import LexError
from pylexgen.runtime.scan import Scan
from pylexgen.runtime.tables import CARRY, RAISE, RECOVER
from pylexgen.runtime.text import EMPTY, NEWLINE, write_text
from pylexgen.runtime.tokens import UNSET, Token

MOST_STALLS = 10_000


class Terminate(BaseException):
    """Leaves an action, and ends the scan."""


class Place:
    """Where a match starts: the value of `yyplace`."""

    def __init__(self, token: Token) -> None:
        self.offset, self.line, self.column = token.start, token.line, token.column
        self.filename = token.filename

    def __repr__(self) -> str:
        return f"{self.filename or LexError.filename}:{self.line}:{self.column}"


def make_driver(skipped: Any, symbols: Any, yytext: Any, yylval: Any) -> Any:
    def act(scan: Acting, rule: int, token: Token) -> Any:
        """Run an action. Gives whether to yield the token; CARRY; or None if eventful.

        The native engine does the same in C.
        """
        nonlocal yytext, yylval
        scan.match = token
        scan.rule = rule
        yytext = token.text
        yylval = UNSET
        try:
            kind = scan.actions[rule]()
        except BaseException as error:
            scan.catch(error)
            return None
        if scan.eventful:
            pass
        elif scan.more:
            if kind is None and yytext is token.text:
                return CARRY
        elif kind is None or (skipped and kind in skipped):
            if not scan.keep_skipped:
                return False
        elif kind:
            if symbols and kind in symbols:
                index = scan.symbols.setdefault(yytext, len(scan.symbols))
                yylval = index if yylval is UNSET else yylval
            token.type = kind
            token.text = yytext
            token.value = yytext if yylval is UNSET else yylval
            return True
        scan.conclude(kind)
        return None

    return act


class Acting(Scan):
    """Actions are closures, made once for each scan, whose cells hold its variables.

    Most actions are uneventful: they give a token or none, and the scan goes on after
    the match. A word that does more calls `disturb`, and then `conclude` follows.
    """

    rule_file = ""
    per_scan_place = 1, 1
    holds_input = False  # pushed input is not scanned until it is complete
    rejecting: tuple[int, ...] = ()  # the rules whose match may be needed again
    cells: Mapping[str, Any] = {}
    emitted: Any = ()
    waiting: Any = None  # an action that needs more input
    raised: Any = None  # its exception, which follows the tokens that it emitted
    at_end = False  # an <<EOF>> action has been run
    stalls = furthest = 0
    given_extra: Any = None

    def make_actions(self) -> Any:
        """Run the code before the first rule. Gives each rule's function."""
        raise NotImplementedError

    def share(self, reader: Any) -> None:
        """Take the cells of the variables that this function mentions."""
        names = reader.__code__.co_freevars
        self.use_cells(dict(zip(names, reader.__closure__, strict=True)))

    def use_cells(self, cells: dict[str, Any]) -> None:
        self.cells = cells
        self.yytext, self.yylval = cells["yytext"], cells["yylval"]
        # A function reaches its own cells several times as fast as any others.
        driver = make_driver(self.tables.skipped, self.tables.symbols, EMPTY, UNSET)
        own = zip(driver.__code__.co_freevars, driver.__closure__, strict=True)
        closure = tuple(cells.get(name, cell) for name, cell in own)
        self.act = type(driver)(driver.__code__, globals(), None, None, closure)

    def show(self, name: str, value: Any) -> None:
        if name in self.cells:
            self.cells[name].cell_contents = value

    @property
    def extra(self) -> Any:
        cell = self.cells.get("yyextra")
        return cell.cell_contents if cell else self.given_extra

    @extra.setter
    def extra(self, extra: Any) -> None:
        self.given_extra = extra
        self.show("yyextra", extra)

    def fast_limit(self) -> int:
        if self.waiting or self.raised or self.at_end or self.actions is None:
            return -1
        return super().fast_limit()

    def advance(self) -> bool:
        if self.raised:
            error, self.raised = self.raised, None
            raise error
        if self.waiting:
            self.conclude(None)
            return not self.waiting or bool(self.queue)
        if (
            self.holds_input
            and self.waits
            and None not in self.fed
            and not self.actions
        ):
            return False
        if self.actions is None:
            self.start_actions()
            return True
        if self.at_end:
            self.over = True
            return True
        return super().advance()

    def start_actions(self) -> None:
        self.match, self.rule, self.actions = self.token_to(self.cursor), -1, {}
        self.disturb()
        try:
            self.actions = self.make_actions()
        except Terminate:
            self.over = True
        except Exception as error:
            self.raised = self.blame(error)
        self.eventful = False
        self.settle()

    def drop_kept(self) -> None:
        """At the end of an input, forget what `yymore` has kept."""

    def reach_end(self) -> None:
        self.drop_kept()
        rule = self.tables.end_rules.get(self.condition, 0)
        self.over, self.at_end = not rule, True
        if rule:
            self.take(rule, self.cursor)

    def take(self, rule: int, end: int) -> None:
        if rule in self.tables.code and (rule or self.mode == RAISE):
            self.eventful, self.counted = True, self.cursor
            self.act(self, rule, self.token_to(end))
        else:
            super().take(rule, end)
            self.check_progress()

    def disturb(self) -> None:
        if not self.eventful:
            self.back_up(0)
            self.begun = self.counted = self.match.start - self.base
            self.eventful = True

    def wait_for(self, action: Generator[None, None, Any]) -> None:
        """An action that reads on is a generator, which yields when it has to wait."""
        self.disturb()
        self.waiting = action

    def conclude(self, kind: Any) -> None:
        """Queue what an action gave, and work out where the scan goes on."""
        if not self.eventful:
            self.disturb()
        if action := self.waiting:
            self.waiting = None
            try:
                next(action)
            except StopIteration as done:
                kind = done.value
            except BaseException as error:
                return self.catch(error)
            else:
                self.waiting, self.limit = action, -1
                return None
        if kind.__class__ is int and not kind:
            kind, self.over = None, True
        if self.emitted:
            Acting.settle(self)
        self.finish(kind)
        self.eventful = False
        self.limit = self.fast_limit()
        return None

    def finish(self, kind: Any) -> None:
        token = self.match
        if (kind is None or kind in self.tables.skipped) and not self.more:
            self.yylval.cell_contents = UNSET
        else:
            token.text = self.yytext.cell_contents
        self.give(token, kind, self.yylval.cell_contents)
        self.check_progress()
        self.settle()

    def settle(self) -> None:
        """Carry out what the words have put off until the code is done."""
        if self.emitted:
            self.queue[:0], self.emitted = self.emitted[::-1], ()

    def undo(self) -> None:
        """Drop it instead, since the action has rejected its match."""

    def has_stalled(self) -> bool:
        return self.cursor <= self.begun

    def check_progress(self) -> None:
        if self.has_stalled():
            offset = self.base + max(self.begun, self.foreign)
            self.stalls = 1 if offset > self.furthest else self.stalls + 1
            self.furthest = max(self.furthest, offset)
            if self.stalls > MOST_STALLS:
                stuck = f"the scan is stuck: {MOST_STALLS} matches consumed nothing"
                self.get_unstuck(self.locate(LexError(stuck), self.begun))

    def get_unstuck(self, error: LexError) -> None:
        if self.mode != RECOVER:
            self.raised = error
            return
        self.stalls = 0
        self.errors.append(error)
        end = self.cursor + (self.foreign <= self.cursor <= self.begun)
        token = self.token_to(min(max(end, self.foreign), len(self.text)))
        Scan.give(self, token, "ERROR", error.message)

    def catch(self, error: BaseException) -> None:
        """An action has raised."""
        self.disturb()
        if isinstance(error, Terminate):
            return self.conclude(0)
        error = self.blame(error)
        if isinstance(error, LexError) and self.mode == RECOVER:
            self.errors.append(error.with_traceback(None))
            self.yytext.cell_contents = self.match.text
            self.yylval.cell_contents, self.more = error.message, False
            return self.conclude("ERROR")
        self.raised, self.limit, self.eventful = error, -1, False
        return Acting.settle(self)

    def blame(self, error: BaseException) -> BaseException:
        """Add the place of the match to an error, and that of the rule as well."""
        place = Place(self.match)
        if isinstance(error, LexError):
            return error if error.column else self.point_at(error, place)
        if not isinstance(error, Exception):
            return error
        if isinstance(error, StopIteration):  # it would pass for the tokens' end
            error, cause = RuntimeError("an action raised StopIteration"), error
            error.__cause__ = cause
        line, column = self.tables.code.get(self.rule, self.per_scan_place)
        rule = f"{self.rule_file}:{line}:{column}"
        match = f"on {self.match.text[:40]!r} at {place}"
        vars(error)["_action"] = rule, match
        notes = vars(error).setdefault("__notes__", [])
        notes.append(f"{rule}: in this action, {match}")
        if not hasattr(error, "add_note"):  # 3.10 shows no notes, so add a frame
            source = "\n" * (line - 1) + "raise error"
            code = compile(source, self.rule_file, "exec")
            try:
                exec(code, {"error": error})
            except Exception:
                return error
        return error

    def point_at(self, error: LexError, place: Place) -> LexError:
        where = place.offset, place.line, place.column, place.filename
        return self.point(error, *where)

    def forget(self) -> None:
        super().forget()
        self.raised, self.emitted, self.at_end, self.stalls = None, (), False, 0
        self.more = False

    def copy(self) -> Any:
        twin = super().copy()
        if self.cells:
            twin.actions, cells = clone_variables(self, twin)
            twin.use_cells(cells)
        return twin

    # The vocabulary

    def yyleng(self) -> int:
        return len(self.match.text)

    def yylineno(self) -> int:
        token = self.match
        if token._covered.__class__ is tuple:
            return token.end_line
        return token.line + token.text.count(NEWLINE)

    def yyplace(self) -> Place:
        return Place(self.match)

    def top_state(self) -> str:
        if not self.stack:
            raise LexError("the stack of start conditions is empty")
        return str(self.stack[0])

    def echo(self) -> None:
        write_text(self.yytext.cell_contents)

    def terminate(self) -> NoReturn:
        raise Terminate

    def error(self, message: object, at: Place | Token | None = None) -> NoReturn:
        error = LexError(str(message))
        if at is None:
            raise error
        if not isinstance(at, (Place, Token)):
            raise LexError(f"at= takes a value of yyplace, not {at!r}")
        raise self.point_at(error, at if isinstance(at, Place) else Place(at))

    def emit(self, type: object, value: object = EMPTY) -> None:
        if type in self.tables.skipped and not self.keep_skipped:
            return
        self.disturb()
        match, token = self.match, self.new_token(EMPTY)
        token.type, token.value = type, value
        token._put(EMPTY, match.start, match.line, match.column, match.filename)
        if self.emitted:
            self.emitted.append(token)
        else:
            self.emitted = [token]


class ShowingCondition(Acting):
    """Keeps `YY_START` true while an action changes the condition."""

    def begin(self, name: str) -> None:
        super().begin(name)
        self.show("YY_START", name)
