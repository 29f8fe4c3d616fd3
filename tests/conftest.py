import subprocess
import sys

import pytest


@pytest.fixture
def cli(tmp_path):
    """Runs the command in a process of its own, in the test's folder."""

    def run(*arguments, **options):
        options = {"capture_output": True, "encoding": "utf-8", "cwd": tmp_path, "timeout": 120, **options}
        return subprocess.run([sys.executable, "-m", "pylexgen", *map(str, arguments)], check=False, **options)

    return run
