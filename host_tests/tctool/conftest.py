"""This folder must have no __init__.py, or it would hide the package of the same name."""

import shutil

import pytest

from dev.paths import ROOT


@pytest.fixture
def gost_l(tmp_path):
    """The sample definition, in the test's folder."""
    shutil.copy(ROOT / "docs/samples/gost_l.json", tmp_path)
    return tmp_path / "gost_l.json"
