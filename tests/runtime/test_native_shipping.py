"""`generate --native`, and how a module chooses its engine."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest
from helpers import EXAMPLES, needs_compiler

from pylexgen.emit.native import compile_engine, engine_source
from pylexgen.runtime.engine import ENGINE_VERSION

ARITH = EXAMPLES / "arith/arith.l"
EXTENSION = "_pylexgen_engine" + sysconfig.get_config_var("EXT_SUFFIX")


def alone(folder, module, engine=""):
    """What a Python with nothing installed says of the module."""
    script = f"import sys; sys.path.append('.'); import {module} as m; "
    script += "print(m.ENGINE, *(token.type for token in m.tokenize('1+x')))"
    command, environment = [sys.executable, "-I", "-S", "-c", script], os.environ | {"PYLEXGEN_ENGINE": engine}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    return done.stdout.strip() or done.stderr.splitlines()[-1]


@needs_compiler
def test_the_folder_runs_natively_on_its_own_even_as_a_package_or_moved(cli, tmp_path):
    (tmp_path / "mine").mkdir()
    assert cli("generate", ARITH, "-o", "mine/lexer.py", "--native").stderr == ""
    assert {path.name for path in (tmp_path / "mine").iterdir()} == {"lexer.py", "_pylexgen_engine.c", EXTENSION}
    assert alone(tmp_path, "mine.lexer") == "native NUM PLUS ID"
    moved = shutil.move(tmp_path / "mine", tmp_path / "elsewhere")
    assert alone(moved, "lexer") == "native NUM PLUS ID"
    assert alone(moved, "lexer", "python") == "python NUM PLUS ID"

    check = "generate", ARITH, "-o", "elsewhere/lexer.py", "--native", "--check"
    assert cli(*check).returncode == 0
    (moved / "_pylexgen_engine.c").write_text("")
    assert "_pylexgen_engine.c is stale" in cli(*check).stderr


@pytest.mark.skipif(os.name != "posix", reason="CC names the compiler only there")
@pytest.mark.parametrize("compiler", ["no-such-compiler", "false"])
def test_with_no_working_compiler_the_source_is_still_written(cli, tmp_path, compiler):
    done = cli("generate", ARITH, "--native", env=os.environ | {"CC": compiler})
    assert (done.returncode, "written but not compiled" in done.stderr) == (0, True)
    assert {path.name for path in tmp_path.iterdir()} == {"arith_lexer.py", "_pylexgen_engine.c"}
    assert alone(tmp_path, "arith_lexer") == "python NUM PLUS ID"


@needs_compiler
def test_an_engine_of_another_version_is_not_used(cli, tmp_path):
    line = f"#define ENGINE_VERSION {ENGINE_VERSION}\n"
    assert line in engine_source()
    (tmp_path / "other.c").write_text(engine_source().replace(line, "#define ENGINE_VERSION 999\n"))
    assert compile_engine(tmp_path / "other.c", tmp_path / EXTENSION, "-O0") is None
    cli("generate", ARITH)
    assert alone(tmp_path, "arith_lexer") == "python NUM PLUS ID"
    assert f"v999, not v{ENGINE_VERSION}" in alone(tmp_path, "arith_lexer", "native")


def test_a_damaged_engine_is_not_used(cli, tmp_path):
    cli("generate", ARITH)
    (tmp_path / EXTENSION).write_text("not a library")
    assert alone(tmp_path, "arith_lexer") == "python NUM PLUS ID"
    assert EXTENSION in alone(tmp_path, "arith_lexer", "native")


@pytest.mark.parametrize("flags", [["-t"], ["-o", "-"]])
def test_there_is_no_folder_beside_standard_output(cli, flags):
    assert cli("generate", ARITH, "--native", *flags).returncode == 2
