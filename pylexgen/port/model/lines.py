"""Python statements as lists of lines."""

Lines = list[str]


def has_code(lines: Lines) -> bool:
    return any(line.strip() and not line.lstrip().startswith("#") for line in lines)


def indent(lines: Lines, margin: str = "    ") -> Lines:
    return [margin + line if line else line for line in lines]


def suite(lines: Lines) -> Lines:
    return indent(lines if has_code(lines) else [*lines, "pass"])


def paragraphs(*groups: Lines, gap: int = 1) -> Lines:
    """The groups that are not empty, with blank lines between them."""
    return [line for group in groups if group for line in [*[""] * gap, *group]][gap:]
