import os
import subprocess
import sys

import pytest

from pylexgen.runtime.engine import ENGINE

# Under PYLEXGEN_ENGINE=native that import has made sure of the engine. Isolated child processes may do without it.
if os.environ.get("PYLEXGEN_ENGINE") == "native":
    del os.environ["PYLEXGEN_ENGINE"]


def pytest_report_header():
    return f"engine: {ENGINE}"


@pytest.fixture
def cli(tmp_path):
    """Runs the command in a process of its own, in the test's folder."""

    def run(*arguments, **options):
        options = {"capture_output": True, "encoding": "utf-8", "cwd": tmp_path, "timeout": 120, **options}
        return subprocess.run([sys.executable, "-m", "pylexgen", *map(str, arguments)], check=False, **options)

    return run
