"""Real installs into new environments, from a copy of the checkout. They need the package index."""

import shutil
import sys
import venv

import pytest
from installs import check_folder, output, run

import tc
from dev.paths import ROOT

USER_CODE = """
import tc
from tc.max31856 import MAX31856

def read(sensor: MAX31856) -> float:
    return sensor.read().celsius + tc.K.celsius(3096.0, 25.0)

wrong: str = tc.K.millicelsius(3_096_000)
"""


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in ("firmware", "tools"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for command in (("init",), ("add", "."), (*identity, "commit", "-m", "Copy")):
        output(run("git", *command, cwd=folder))
    return folder


def pip_install(requirement, folder):
    """Return the site-packages of a new environment that holds `requirement` alone."""
    venv.create(folder / "env", symlinks=True)
    pip = (sys.executable, "-m", "pip", "--python", folder / "env" / "bin" / "python")
    output(run(*pip, "install", "--no-compile", requirement, cwd=folder))
    (site_packages,) = folder.glob("env/lib/*/site-packages")
    return site_packages


def test_the_wheel_gives_a_typed_tc_with_no_dependency(repository, tmp_path):
    # This builds the wheel from the source archive, so it proves that too.
    output(run(sys.executable, "-m", "build", "--outdir", tmp_path, repository, cwd=tmp_path))
    name = f"micropython_thermocouple-{tc.__version__}"
    site_packages = pip_install(tmp_path / f"{name}-py3-none-any.whl", tmp_path)
    assert {path.name for path in site_packages.iterdir()} == {"tc", "tctool", f"{name}.dist-info"}
    assert "License-Expression: MIT" in (site_packages / f"{name}.dist-info" / "METADATA").read_text("utf-8")
    check_folder(site_packages, "cpython", "machine")

    (tmp_path / "user.py").write_text(USER_CODE)
    mypy = (sys.executable, "-m", "mypy", "--strict", "--python-executable", "env/bin/python")
    (error, _) = run(*mypy, "user.py", cwd=tmp_path).stdout.splitlines()
    assert error.startswith('user.py:8: error: Incompatible types in assignment (expression has type "int"')

    result = run("env/bin/tctool", "convert", "K", "100C", cwd=tmp_path)
    assert result.returncode != 0
    assert "[tools]" in result.stderr
    assert "Traceback" not in result.stderr


def test_a_git_url_with_the_extra_gives_a_working_tctool(repository, tmp_path):
    url = f"git+file://localhost{repository}"  # an older pip refuses a URL without a host
    site_packages = pip_install(f"micropython-thermocouple[tools] @ {url}", tmp_path)
    check_folder(site_packages, "cpython", "machine")
    assert tc.__version__ in output(run("env/bin/tctool", "--version", cwd=tmp_path))
    # NIST's table has 4.096 mV.
    assert output(run("env/bin/tctool", "convert", "K", "100C", cwd=tmp_path)).startswith("4.096")
    import_all = (
        "import pkgutil, tctool\n"
        "for module in pkgutil.walk_packages(tctool.__path__, 'tctool.'): __import__(module.name)"
    )
    output(run("env/bin/python", "-c", import_all, cwd=tmp_path))
