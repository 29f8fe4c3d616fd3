"""Reading files as people save them, and writing files that are whole or absent."""

from __future__ import annotations

import codecs
import contextlib
import errno
import os
import re
import shutil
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
_MOST_LINKS = 40
_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
# The folder is read-only, the file is another user's, or it is mounted on its own.
_CANNOT_REPLACE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)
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
    """Write a file as the shell's ``>`` would, but so that a failure leaves the old one as it was.

    A read-only file and the file ``spare`` are refused. Raises ``OSError`` with ``path`` as its file name.
    """
    name = os.fspath(path)
    try:
        _write(name, content.encode() if isinstance(content, str) else content, spare)
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


def is_standard_output(path: StrPath) -> bool:
    """Whether an output's name is ``-``, ``/dev/stdout`` or the like."""
    return path == "-" or _descriptor(os.fspath(path)) == 1


def is_stream(name: str) -> bool:
    """Whether a name stands for an open descriptor, a pipe or a device, and so for no file in a folder."""
    is_special = os.path.exists(name) and not os.path.isfile(name) and not os.path.isdir(name)
    return is_special or _descriptor(name) is not None


def _write(name: str, data: bytes, spare: StrPath | None) -> None:
    folder, base = os.path.split(name)
    if base in ("", ".", "..") or os.path.isdir(name):
        raise OSError(errno.EISDIR, "this names a folder; add the name of the file to write")
    if folder and not os.path.exists(folder):
        raise OSError(errno.ENOENT, f"the folder {folder} does not exist")
    try:
        old = os.stat(name)
    except FileNotFoundError:
        old = None
    is_file = old is None or stat.S_ISREG(old.st_mode)
    if old and is_file and spare is not None and os.path.exists(spare) and os.path.samefile(name, spare):
        raise OSError(errno.EEXIST, "refusing to overwrite the file being read; choose another name")
    if (descriptor := _descriptor(name)) is not None:
        with open(descriptor, "wb", closefd=False) as stream:  # to open its name would empty a file behind >>
            stream.write(data)
    elif not is_file:
        Path(name).write_bytes(data)
    elif old and not (old.st_mode & _WRITABLE and os.access(name, os.W_OK)):
        raise OSError(errno.EACCES, "this file is read-only; make it writable, or choose another name")
    elif old and old.st_nlink > 1:
        _overwrite(name, data)
    else:
        try:
            _replace(Path(os.path.realpath(name)), data, old)
        except OSError as error:
            if not old or error.errno not in _CANNOT_REPLACE:
                raise
            _overwrite(name, data)


def _descriptor(name: str) -> int | None:
    """The open file descriptor that a name such as ``/dev/stdout`` or ``/dev/fd/3`` stands for."""
    for _ in range(_MOST_LINKS):
        folder, base = os.path.split(name)
        if re.fullmatch("[0-9]{1,9}", base) and os.path.realpath(folder) == os.path.realpath("/dev/fd"):
            return int(base)
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _replace(target: Path, data: bytes, old: os.stat_result | None) -> None:
    """Put a new file in the old one's place, in one step, with the same owner and permissions."""
    draft = target.with_name(f".pylexgen-{os.urandom(6).hex()}")
    file = draft.open("xb")
    try:
        with file:
            if old:
                new = draft.stat()
                if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                    os.chown(draft, old.st_uid, old.st_gid)
                shutil.copystat(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _overwrite(name: str, data: bytes) -> None:
    """Write into a file that has other names, or cannot be replaced. On a failure its old content is put back."""
    before = Path(name).read_bytes()

    def fill(content: bytes) -> None:
        with open(name, "r+b") as file:  # not truncated first, so the old content never lacks room
            file.write(content)
            file.truncate()

    try:
        fill(data)
    except BaseException:
        with contextlib.suppress(OSError):
            fill(before)
        raise
