"""The suite can fail: spoil a scratch copy of the project, and see the right test object."""

import os
import shutil
import subprocess
import sys

import pytest

from dev.paths import ROOT

pytestmark = pytest.mark.slow
TABLE = "firmware/lib/tc/_tables/k.py"
MASTER = "tools/tctool/coefficients.json"


def failures(tmp_path, tests, path=None, change=None):
    ignore = shutil.ignore_patterns("__pycache__")
    for folder in ("firmware/lib", "tools", "host_tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=ignore)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    if path:
        text = (tmp_path / path).read_text(encoding="utf-8")
        assert change(text) != text
        (tmp_path / path).write_text(change(text), encoding="utf-8")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "--tb=no",
        *(f"host_tests/conversion/{t}" for t in tests),
    ]
    env = {**os.environ, "PYTHONPATH": os.pathsep.join(["firmware/lib", "tools"])}
    result = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=600)
    assert result.returncode in (0, 1), result.stdout
    return {test for test in tests if f"FAILED host_tests/conversion/{test}" in result.stdout}


STALE = "test_generator.py::test_the_committed_table_is_not_stale[K]"
SWEEP = "test_bounds.py::test_integer_calls[cpython-python-K]"
PUBLISHED = "test_published_tables.py::test_the_exact_function_rounds_to_the_table[K]"


def raise_a_row(text, counts):
    """Add to the constant term of one of the inverse table's rows."""
    lines = text.split("\n")
    words = lines[-10].split(", ")
    words[2] = str(int(words[2]) + counts)
    lines[-10] = ", ".join(words)
    return "\n".join(lines)


def test_the_copy_itself_passes(tmp_path):
    assert not failures(tmp_path, [STALE, SWEEP, PUBLISHED])


def test_a_table_entry_changed_by_one_count(tmp_path):
    assert failures(tmp_path, [STALE], TABLE, lambda text: raise_a_row(text, 1))


def test_a_table_entry_changed_by_two_millidegrees(tmp_path):
    assert failures(tmp_path, [SWEEP], TABLE, lambda text: raise_a_row(text, 128))


@pytest.mark.parametrize(
    ("right", "wrong"), [("3.8921204975e1", "3.8921304975e1"), ("1.269686e2", "1.268686e2")]
)
def test_a_wrong_digit_in_the_master(tmp_path, right, wrong):
    """The published table objects, so regenerating cannot hide it."""
    assert failures(tmp_path, [PUBLISHED], MASTER, lambda text: text.replace(right, wrong))
