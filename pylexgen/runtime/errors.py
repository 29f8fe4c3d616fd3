"""The one error of a scan, and how it shows its place."""

from __future__ import annotations

CONTEXT = 64  # how much of a line is shown, and kept, before a match


class LexError(ValueError):
    """The input cannot be tokenized. `str()` shows the place, its line and a caret."""

    filename = "<input>"
    line = column = offset = 0
    _excerpt = ""

    def __init__(self, message: str) -> None:
        ValueError.__init__(self, message)
        self.message = message

    def __str__(self) -> str:
        if not self.column:
            return str(self.message)
        place = f"{self.filename}:{self.line}:{self.column}"
        return f"{place}: error: {self.message}{self._excerpt}"


def show_line(before: str, after: str, line: int) -> str:
    """A line with a caret where `after` starts, unless the text is binary."""
    import unicodedata

    whole = before + after.partition("\n")[0]
    if "\0" in whole:
        return ""
    shown = "".join([c if c.isprintable() else " " for c in whole.expandtabs()])
    width = sum(
        1 + (unicodedata.east_asian_width(char) in "WF")
        for char in shown[: len(before.expandtabs())]
        if not unicodedata.combining(char)
    )
    gutter = str(line).rjust(4)
    return f"\n{gutter} | {shown.rstrip()}\n{' ' * len(gutter)} | {' ' * width}^"
