"""An output file is whole or absent."""

import os
import stat

import pytest

from tctool._cli._output import atomic_text
from tctool._errors import InputError


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    return path


@pytest.mark.parametrize("failure", [KeyboardInterrupt, OSError, InputError])
def test_a_failure_keeps_the_old_file_and_leaves_nothing(old, failure):
    with pytest.raises(failure), atomic_text(old) as file:
        file.write("new" * 100_000)
        raise failure
    assert list(old.parent.iterdir()) == [old]
    assert old.read_text() == "old"


def test_links_and_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old)
    with atomic_text(link) as file:
        file.write("25 °C\r\n")
    assert link.is_symlink()
    assert old.read_bytes() == "25 °C\r\n".encode()
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


def test_an_input_is_known_under_another_name(old):
    link = old.with_name("link")
    link.hardlink_to(old)
    with pytest.raises(InputError, match="also the input"), atomic_text(link, [old]):
        pass


def test_a_pipe_is_written_to_and_stays_a_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with atomic_text(pipe) as file:
        file.write("new")
    assert os.read(reader, 10) == b"new"
    os.close(reader)
    assert pipe.is_fifo()


def test_a_folder_is_refused(tctool):
    assert "Is a directory" in tctool.refusal("table T -o .")
