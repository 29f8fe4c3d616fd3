"""Finds the answers among the files and folders that were named."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Iterator

_OTHER_KINDS = frozenset(
    """c cc cpp h hpp o out exe py pyc y yy md tex pdf doc docx odt html csv json xlsx
    png jpg jpeg svg zip gz tgz tar rar 7z bak swp""".split()  # noqa: SIM905
)
_OTHER_NAMES = frozenset({"makefile", "readme", "license", "thumbs.db", "desktop.ini"})


def find_answers(named: Iterable[str], spared: Iterable[str]) -> tuple[list[str], list[str]]:
    """The answers, each once, and the files in folders that were passed over. A file that is named is an answer.

    ``spared`` are the command's own files. Raises ``OSError`` for a name that does not exist.
    """
    own = {os.path.realpath(path) for path in spared}
    answers: dict[str, str] = {}
    passed_over = []
    for name in named:
        if not os.path.lexists(name):
            raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), name)
        for path in _files_in(name) if os.path.isdir(name) else [name]:
            if path == name or not (_is_other_kind(path) or os.path.realpath(path) in own):
                answers.setdefault(os.path.abspath(path), path)
            elif os.path.realpath(path) not in own:
                passed_over.append(path)
    return list(answers.values()), passed_over


def _files_in(top: str) -> Iterator[str]:
    """In order of their names. A folder that cannot be read, or is a link, is given as a file so as to be reported."""
    try:
        entries = sorted(os.scandir(top), key=lambda entry: entry.name)
    except OSError:
        yield top
        return
    for entry in entries:
        path = entry.path.removeprefix(os.curdir + os.sep)
        if not entry.name.startswith((".", "__MACOSX", "__pycache__")):
            yield from _files_in(path) if entry.is_dir(follow_symlinks=False) else [path]


def _is_other_kind(path: str) -> bool:
    name = os.path.basename(path).lower()
    stem, suffix = os.path.splitext(name)
    is_special = os.path.exists(path) and not os.path.isfile(path)
    return is_special or suffix[1:] in _OTHER_KINDS or name in _OTHER_NAMES or stem == "readme" or name.endswith("~")
