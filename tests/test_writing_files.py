"""What -o does to the file that it names."""

import errno
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import EXAMPLES

from pylexgen.files import is_standard_output, write_atomically

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def old(tmp_path):
    shutil.copy(EXAMPLES / "arith/arith.l", tmp_path)
    (tmp_path / "out.py").write_text("old\n")
    return tmp_path / "out.py"


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_standard_output_by_name_is_appended_to(cli, old, name):
    old.with_name("link").symlink_to("/dev/stdout")
    with old.open("a") as log:
        done = cli("generate", "arith.l", "-o", name, capture_output=False, stdout=log, stderr=subprocess.PIPE)
    assert (done.returncode, old.read_text()) == (0, "old\n" + cli("generate", "arith.l", "-t").stdout)


def test_any_descriptor_by_name_is_appended_to(old):
    with old.open("a") as log:
        write_atomically(f"/dev/fd/{log.fileno()}", "new")
    assert old.read_text() == "old\nnew"
    assert [is_standard_output(name) for name in ("-", "/dev/stdout", "/dev/stderr", "1")] == [True, True, False, False]


@pytest.mark.parametrize("flag", ["--native", "--check"])
def test_a_pipe_gets_no_engine_beside_it_and_is_not_checked(cli, old, flag):
    os.mkfifo(old.with_name("pipe"))
    done = cli("generate", "arith.l", flag, "-o", "pipe", timeout=60)
    assert (done.returncode, sorted(os.listdir(old.parent))) == (2, ["arith.l", "out.py", "pipe"])


def test_a_default_name_that_cannot_be_imported_is_pointed_out(cli, old):
    old.with_name("arith.l").rename(old.with_name("my-sums.l"))
    assert "cannot name my-sums_lexer.py" in cli("generate", "my-sums.l").stderr
    assert old.with_name("my-sums_lexer.py").exists()
    assert cli("generate", "my-sums.l", "-o", "my-tool.py").stderr == ""


def test_a_read_only_file_is_refused(old):
    old.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        write_atomically(old, "new")
    assert old.read_text() == "old\n"


@pytest.mark.parametrize("link", [Path.hardlink_to, Path.symlink_to])
def test_a_link_stays_a_link(old, link):
    other = old.with_name("other.py")
    link(other, old)
    write_atomically(other, "n")
    assert (old.read_text(), other.samefile(old)) == ("n", True)


def test_a_full_disk_leaves_a_hard_linked_file_whole(cli, old):
    import resource

    old.with_name("other.py").hardlink_to(old)
    done = cli(
        "generate", "arith.l", "-o", "out.py", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))
    )
    assert (done.returncode, done.stderr, old.read_text()) == (1, "out.py: error: File too large\n", "old\n")


@pytest.mark.parametrize(
    ("name", "says"), [("new/", "names a folder"), ("out.py/", "names a folder"), ("new/x.py", "does not exist")]
)
def test_a_folder_is_no_file(old, name, says):
    with pytest.raises(OSError, match=says):
        write_atomically(f"{old.parent}/{name}", "new")
    assert (sorted(os.listdir(old.parent)), old.read_text()) == (["arith.l", "out.py"], "old\n")


def test_a_writable_file_in_a_read_only_folder_is_written(old, monkeypatch):
    def refuse_new_files(path, mode="r", *arguments, opening=Path.open, **options):  # modes do not bind root
        if "x" in mode:
            raise OSError(errno.EACCES, "Permission denied")
        return opening(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", refuse_new_files)
    write_atomically(old, "new")
    assert old.read_text() == "new"
    with pytest.raises(PermissionError):
        write_atomically(old.with_name("other.py"), "new")


def test_a_replaced_file_keeps_its_mode_and_owner_but_not_its_date(old):
    old.chmod(0o750)
    os.utime(old, (0, 0))
    if os.geteuid() == 0:
        os.chown(old, 1234, 1234)
    before = old.stat()
    write_atomically(old, "new")
    after = old.stat()
    assert (after.st_mode, after.st_uid, after.st_gid) == (before.st_mode, before.st_uid, before.st_gid)
    assert after.st_mtime > 0


def test_a_loop_of_links_is_an_error(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(OSError, match="symbolic links"):
        write_atomically(tmp_path / "loop", "new")
