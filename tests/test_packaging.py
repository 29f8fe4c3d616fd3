"""The ways of installing: a wheel built from the source distribution, a git URL, and with no compiler."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile

import pytest
from helpers import EXAMPLES, ROOT, needs_compiler

ARITH = EXAMPLES / "arith/arith.l"


@pytest.fixture
def source(tmp_path):
    litter = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "*.so", "*.pyd")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=litter)


def run_installed(site, *arguments):
    """With -S, the dependencies are found on the path, but an editable install of the checkout is not."""
    installed = [path for path in sys.path if path.endswith("site-packages")] or [sysconfig.get_path("purelib")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), *installed]), "PYLEXGEN_ENGINE": ""}
    command = [sys.executable, "-S", "-m", "pylexgen", *arguments]
    return subprocess.run(command, cwd=site.parent, env=environment, check=True, capture_output=True, text=True)


def install(what, site, **environment):
    command = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "--target"]
    subprocess.run([*command, site, what], env=os.environ | environment, check=True, capture_output=True)


@needs_compiler
def test_the_wheel_is_complete_and_does_the_main_job(source, tmp_path):
    site = tmp_path / "site"
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", source], check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    for folder, installed in ("pylexgen", "."), ("templates", "templates"), ("grammars", "grammars"):
        files = [path.relative_to(source / folder) for path in (source / folder).rglob("*.*") if path.suffix != ".toml"]
        assert [path for path in files if not (site / "pylexgen" / installed / path).exists()] == []
    with tarfile.open(next(source.glob("dist/*.tar.gz"))) as sdist:
        assert [name for name in sdist.getnames() if "/tests" in name] == []  # they need the whole checkout

    assert "engine: native" in run_installed(site, "generate", "-v", ARITH).stderr
    assert (tmp_path / "arith_lexer.py").read_text() == (EXAMPLES / "arith/arith_lexer.py").read_text()
    run_installed(site, "explain", "-o", "report.html", ARITH)


@needs_compiler
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_an_install_from_a_git_url_has_the_engine(source, tmp_path):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in ["init"], ["add", "."], [*identity, "commit", "--no-gpg-sign", "-m", "All"]:
        subprocess.run(["git", *arguments], cwd=source, check=True, capture_output=True)
    install(f"git+{source.as_uri()}", tmp_path / "site")
    assert "engine: native" in run_installed(tmp_path / "site", "generate", "-v", ARITH).stderr


@pytest.mark.skipif(os.name != "posix", reason="CC names the compiler only there")
def test_with_no_compiler_it_installs_and_says_why_it_is_slower(source, tmp_path):
    install(source, tmp_path / "site", CC="no-such-compiler")
    report = run_installed(tmp_path / "site", "generate", "-v", ARITH).stderr
    assert "engine: python, because the native engine is not built or installed" in report
    (tmp_path / "sum.txt").write_text("1+2")
    assert "PLUS" in run_installed(tmp_path / "site", "run", ARITH, "sum.txt").stdout
