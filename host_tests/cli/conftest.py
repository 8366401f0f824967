"""Run tctool inside the test's process, in an empty folder."""

import shlex
import shutil

import pytest

from dev.paths import ROOT
from tctool._cli import dispatch


class Tctool:
    def __init__(self, capsys):
        self._capsys = capsys
        self.warnings = ""

    def __call__(self, line):
        """Return the output of a command that must succeed."""
        status = dispatch(shlex.split(line))
        out, self.warnings = self._capsys.readouterr()
        assert status == 0, self.warnings
        return out

    def refusal(self, line):
        """Return the single line of a command that must fail."""
        status = dispatch(shlex.split(line))
        out, err = self._capsys.readouterr()
        assert status in (1, 2)
        assert out == ""
        assert err.startswith("tctool: ") and err.count("\n") == 1
        return err


@pytest.fixture
def tctool(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Tctool(capsys)


@pytest.fixture
def gost_l(tmp_path):
    """The sample definition, in the test's folder."""
    shutil.copy(ROOT / "docs/samples/gost_l.json", tmp_path)
    return tmp_path / "gost_l.json"
