"""The wheel, built from the source distribution and used away from the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile

from helpers import EXAMPLES, ROOT


def test_the_wheel_is_complete_and_does_the_main_job(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    litter = shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist")
    shutil.copytree(ROOT, source, ignore=litter)
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", source], check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    for folder, installed in ("pylexgen", "."), ("templates", "templates"), ("grammars", "grammars"):
        files = [path.relative_to(source / folder) for path in (source / folder).rglob("*.*") if path.suffix != ".toml"]
        assert [path for path in files if not (site / "pylexgen" / installed / path).exists()] == []

    # With -S, the dependencies are found on the path, but an editable install of the checkout is not.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")])
    for arguments in ["generate"], ["explain", "-o", "report.html"]:
        command = [sys.executable, "-S", "-m", "pylexgen", *arguments, EXAMPLES / "arith/arith.l"]
        subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}, check=True)
    assert (tmp_path / "arith_lexer.py").read_text() == (EXAMPLES / "arith/arith_lexer.py").read_text()
