"""Reading files as people save them, and writing files that are whole or absent."""

from __future__ import annotations

import codecs
import errno
import os
import re
import stat
from pathlib import Path

from pylexgen.diagnostics import Source

StrPath = str | os.PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_SIZE = 4096
# The five bytes that Windows-1252 leaves undefined keep their Latin-1 meaning.
WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def read_source(path: StrPath) -> Source:
    """A rule or automaton file in UTF-8, UTF-16, UTF-32, Windows-1252 or Latin-1.

    Raises ``OSError`` if it cannot be read or is not text.
    """
    name = os.fspath(path)
    with open(name, "rb") as file:
        sample = file.read(_SAMPLE_SIZE)
        encoding = _wide_encoding(sample)
        if encoding is None and _is_binary(sample):
            raise OSError(errno.EINVAL, "this is a binary file, not text", name)
        data = sample + file.read()
    if encoding is not None:
        try:
            return Source.of(data.decode(encoding), name)
        except UnicodeDecodeError as error:
            problem = f"this {encoding.upper()} file is damaged at byte {error.start}"
            raise OSError(errno.EINVAL, problem, name) from None
    lines, legacy = [], set()
    for number, line in enumerate(data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True), 1):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            lines.append(line.decode("latin-1").translate(WINDOWS_1252))
            legacy.add(number)
    return Source.of("".join(lines), name, frozenset(legacy))


def _wide_encoding(sample: bytes) -> str | None:
    """UTF-16 or UTF-32 by its mark, or UTF-16 by the NUL that pads each ASCII character."""
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    for encoding, low, high in (
        ("utf-16-le", sample[::2], sample[1::2]),
        ("utf-16-be", sample[1::2], sample[::2]),
    ):
        if high.count(0) > 0.7 * len(high) and not _is_binary(low):
            return encoding
    return None


def _is_binary(sample: bytes) -> bool:
    controls = len(re.findall(rb"[\0-\x08\x0e-\x19\x1c-\x1f]", sample))
    return controls > 2 + len(sample) // 25


def write_atomically(path: StrPath, content: str | bytes, *, spare: StrPath | None = None) -> None:
    """Replace the file at ``path`` in one step, unless it is the file ``spare``.

    Raises ``OSError`` with ``path`` as its file name; the old file is then as it was.
    """
    name = os.fspath(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        old = os.stat(name) if os.path.exists(name) else None
        if old and spare is not None and os.path.samefile(name, spare):
            raise OSError(errno.EEXIST, "refusing to overwrite the file being read; choose another name")
        if old and not stat.S_ISREG(old.st_mode):
            Path(name).write_bytes(data)  # a device or a pipe must not be replaced
        else:
            _replace(Path(os.path.realpath(name)), data, old)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".pylexgen-{os.urandom(6).hex()}")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if old:
            draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
