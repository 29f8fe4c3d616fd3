import pytest
from classroom_samples import AUTOMATON, KEYWORDS
from click.testing import CliRunner

from pylexgen.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command in this process, beside a rule file and an automaton file."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rules.l").write_text(KEYWORDS, encoding="utf-8")
    (tmp_path / "m.txt").write_text(AUTOMATON, encoding="utf-8")
    return lambda *arguments: CliRunner().invoke(main, arguments, catch_exceptions=False)
