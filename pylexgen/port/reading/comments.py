"""C comments, and C that is kept for the record, as Python comments."""

import re
import textwrap
from dataclasses import dataclass

_LIKE_A_DIRECTIVE = re.compile(r"\s*(?:include\s*[<\"]|define\s)")


@dataclass(frozen=True)
class Remark:
    """A stretch of the file that becomes comments."""

    start: int
    end: int
    lines: tuple[str, ...]
    constant: str | None = None
    """The constant that it defines."""


def comment(text: str) -> str:
    """One line that neither Python nor the test for C can take for anything else."""
    visible = "".join(c if c.isprintable() else " " for c in text.expandtabs(4))
    return f"{'##' if _LIKE_A_DIRECTIVE.match(visible) else '#'} {visible}".rstrip()


def from_c_comment(text: str) -> tuple[str, ...]:
    first, *rest = (text[2:] if text.startswith("//") else text[2:].removesuffix("*/")).split("\n")
    if all(re.match(r"\s*(\*|$)", line) for line in rest):
        rest = [re.sub(r"^\s*\*", "", line) for line in rest]
    lines = [first.strip(), *textwrap.dedent("\n".join(rest)).split("\n")]
    return tuple(map(comment, "\n".join(lines).strip("\n").split("\n")))


def kept_c(text: str) -> tuple[str, ...]:
    """The lines after the first lose their common indentation."""
    first, _, rest = text.strip().partition("\n")
    lines = textwrap.dedent(rest.expandtabs(4)).split("\n") if rest else []
    hanging = "" if not lines or lines[-1].startswith(("}", "#")) else "    "
    return tuple(comment(f"C: {line}") for line in [first, *(hanging + line for line in lines)])
