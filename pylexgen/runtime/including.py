"""`yyinclude`: a stack of inputs."""

from __future__ import annotations

import os
from typing import Any

from pylexgen.runtime.actions import Acting, Place
from pylexgen.runtime.errors import LexError

MOST_LEVELS = 200
# All that belongs to one input: the core's fields, then those with a class's default.
INPUT_FIELDS = (
    *("text", "cursor", "final", "origin", "before", "base", "line", "margin"),
    *("newline", "filename", "horizon"),
)
INPUT_ATTRIBUTES = (
    *("pieces", "waits", "ahead", "whole", "foreign", "held", "ended"),
    *("marks", "shift", "stalls", "furthest", "source", "serial", "failed"),
    *("fresh", "garbled"),
)


class Including(Acting):
    outer: Any = None  # the interrupted input's fields, depth and own `outer`
    depth = 0
    wanted: Any = ()  # what the running action has asked for
    source: Any = None
    serial = inputs = 0  # the number of this input, and how many there have been

    def include(self, source: Any, filename: str | None = None) -> None:
        is_source = hasattr(source, "read") or hasattr(source, "__iter__")
        if hasattr(source, "__fspath__") or not is_source:
            message = f"yyinclude takes a text or an open file, not {source!r}"
            raise LexError(message)
        self.disturb()
        self.wanted = *self.wanted, (source, filename and os.fsdecode(filename))
        if self.depth >= MOST_LEVELS:
            self.depth = -1  # see `settle`
            raise LexError(f"includes are nested more than {MOST_LEVELS} deep")

    def settle(self) -> None:
        super().settle()
        wanted, self.wanted = self.wanted, ()
        if self.depth < 0:  # to go on at any inner level might take for ever
            self.drop(wanted)
            while self.outer:
                self.leave()
            self.depth = 0
        elif wanted and not self.over:
            self.drop_kept()
            # An <<EOF>> action will run again, so its levels are never given back.
            depth = self.depth = self.depth + self.at_end
            self.at_end = False
            for source, filename in reversed(wanted):
                self.enter(source, filename)
                self.depth = depth + 1
        else:
            self.drop(wanted)

    def enter(self, source: Any, filename: str | None) -> None:
        own = vars(self)
        fields = {name: getattr(self, name) for name in INPUT_FIELDS}
        fields |= {name: own.pop(name) for name in INPUT_ATTRIBUTES if name in own}
        self.outer = fields, self.depth, self.outer
        self.inputs += 1
        self.source, self.serial, self.filename = source, self.inputs, filename
        self.open(source, 0, 1, 1)

    def leave(self) -> None:
        self.drop([(self.source, None)])
        fields, self.depth, self.outer = self.outer
        for name in INPUT_ATTRIBUTES:
            vars(self).pop(name, None)
        for name, value in fields.items():  # a copy of the scan may share them
            setattr(self, name, value.copy() if type(value) is list else value)
        self.setback = min(self.setback, self.cursor)

    def drop(self, wanted: Any) -> None:
        for source, _ in wanted:
            if hasattr(source, "read") and hasattr(source, "close"):
                source.close()

    def reach_end(self) -> None:
        if self.outer:
            self.drop_kept()
            self.leave()
        else:
            super().reach_end()

    def close(self) -> None:
        super().close()
        self.drop([(self.source, None)])
        outer = self.outer
        while outer:
            self.drop([(outer[0].get("source"), None)])
            outer = outer[2]

    def undo(self) -> None:
        super().undo()
        self.drop(self.wanted)
        self.wanted = ()

    def forget(self) -> None:
        super().forget()
        self.wanted = ()

    def copy(self) -> Any:
        outer = self.outer
        while outer:
            if not outer[0].get("whole"):
                message = (
                    "copy needs the whole text, and this scan includes a stream"
                )
                raise self.locate(LexError(message), self.position())
            outer = outer[2]
        return super().copy()

    def yyplace(self) -> Place:
        place = super().yyplace()
        vars(place)["serial"] = self.serial
        return place

    def point_at(self, error: LexError, place: Place) -> LexError:
        super().point_at(error, place)
        if vars(place).get("serial", self.serial) != self.serial or (
            place.filename != self.filename and "serial" not in vars(place)
        ):
            error._excerpt = ""
        return error
