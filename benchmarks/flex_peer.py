"""flex's own scanner for a rule file, as a function of this process that counts the tokens in C."""

from __future__ import annotations

import ctypes
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

TABLES = {"flex": [], "flex -Cf": ["-Cf"]} if shutil.which("flex") and shutil.which("gcc") else {}

_COUNT = """
%%
__attribute__((visibility("default"))) long count(char *text, size_t size) {
    long tokens = 0;
    yy_scan_buffer(text, size);
    while (yylex()) tokens++;
    yylex_destroy();
    return tokens;
}
"""


def counter(rules: Path, types: Sequence[str], flags: list[str], text: str) -> Callable[[], int]:
    """The scanner reads `text` in place, so neither copying nor input is timed."""
    source = re.sub(r"(?m)^# .*\n", "", rules.read_text(encoding="utf-8"))
    source = re.sub(r"return (\w+);", lambda action: f"return {types.index(action[1]) + 1};", source)
    source = "%option noyywrap 8bit\n" + source + _COUNT
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "rules.l").write_text(source, encoding="utf-8")
        subprocess.run(["flex", *flags, "rules.l"], cwd=folder, check=True)
        build = ["gcc", "-O2", "-w", "-shared", "-fPIC", "-fvisibility=hidden", "lex.yy.c", "-o", "scanner.so"]
        subprocess.run(build, cwd=folder, check=True)
        count = ctypes.CDLL(str(Path(folder, "scanner.so"))).count
    count.argtypes, count.restype = [ctypes.c_char_p, ctypes.c_size_t], ctypes.c_long
    buffer = ctypes.create_string_buffer(text.encode() + b"\0")  # flex wants two NULs at the end
    return lambda: count(buffer, len(buffer))
