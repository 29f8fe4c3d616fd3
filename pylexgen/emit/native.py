"""Puts the native engine beside a generated module: its source, and if possible the compiled extension."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from importlib import resources
from pathlib import Path

from pylexgen.files import write_atomically
from pylexgen.runtime.engine import ENGINE_NAME

_MOST_SECONDS = 300


def engine_source() -> str:
    return resources.files("pylexgen.runtime").joinpath("engine.c").read_text(encoding="utf-8")


def source_path(folder: Path) -> Path:
    return folder / f"{ENGINE_NAME}.c"


def install_engine(folder: Path) -> str | None:
    """Gives the reason if it could not be compiled. Raises ``OSError`` if the source cannot be written."""
    source = source_path(folder)
    write_atomically(source, engine_source())
    name = ENGINE_NAME + sysconfig.get_config_var("EXT_SUFFIX")
    with tempfile.TemporaryDirectory(dir=folder, prefix=".pylexgen-") as draft:
        problem = compile_engine(source, Path(draft, name))
        if problem is None:
            Path(draft, name).replace(folder / name)  # a new file, since a running program may have the old one mapped
    return problem


def compile_engine(source: Path, target: Path, *flags: str) -> str | None:
    """Uses the compiler that ``CC`` names, or else this Python's own. Gives the reason if that fails."""
    include = sysconfig.get_path("include")
    if not Path(include, "Python.h").exists():
        return f"this Python has no C headers in {include}"
    if sys.platform == "win32":
        libraries = Path(sys.base_prefix, "libs")
        command = ["cl", "/nologo", "/O2", "/LD", "/MD", f"/I{include}", str(source), f"/Fe{target}"]
        command += [f"/Fo{target.with_suffix('.obj')}", "/link", f"/LIBPATH:{libraries}"]
    else:
        usual, *linking = shlex.split(sysconfig.get_config_var("LDSHARED") or "cc -shared")
        command = [*shlex.split(os.environ.get("CC") or usual), *linking, "-O3", "-DNDEBUG", "-fPIC", *flags]
        command += [f"-I{include}", f"-I{sysconfig.get_path('platinclude')}", str(source.absolute()), "-o", str(target)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_MOST_SECONDS)
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"the compiler {command[0]} cannot be run ({getattr(error, 'strerror', None) or 'it took too long'})"
    if done.returncode or not target.exists():
        return f"the compiler {command[0]} failed\n{(done.stdout + done.stderr)[-2000:]}".strip()
    return None
