"""circup itself, offline, with the zips of `make bundle` and a folder for a CIRCUITPY drive."""

import json
import re
import sys
import zipfile
from pathlib import Path

import mpy_cross
import pytest
from installs import check_folder, dev, files_in, output, run

import tc
from dev import library

NAME = "micropython-thermocouple"
BOOT_OUT = """Adafruit CircuitPython 10.2.1 on 2026-01-01; Adafruit Feather RP2040 with rp2040
Board ID:adafruit_feather_rp2040
"""
# No registry has CircuitPython's compiler. This has its banner, and the first byte that circup knows it by.
COMPILER = f"""#!/bin/sh
[ "$1" = --version ] && echo "CircuitPython 10.2.1 on 2026-01-01" && exit
"{mpy_cross.mpy_cross}" "$@" && printf C | dd of="$4" conv=notrunc
"""
MODULES = {name.removesuffix(".py") for name in library.without_native(library.sources())}

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """circup's folders, as `circup bundle-add` leaves them. That command itself needs GitHub."""
    home = tmp_path_factory.mktemp("home")
    (home / "mpy-cross").write_text(COMPILER)
    (home / "mpy-cross").chmod(0o755)
    output(dev("bundle", "--circuitpython-mpy-cross", home / "mpy-cross", cwd=home))
    for platform, folder in (("py", "py"), ("10.x-mpy", "10mpy")):
        with zipfile.ZipFile(home / "dist" / f"{NAME}-{platform}-{tc.__version__}.zip") as archive:
            archive.extractall(home / "circup" / "owner" / f"{NAME}-{folder}")
    (home / "circup" / "bundle_config.json").write_text(json.dumps({"tc": f"owner/{NAME}"}))
    (home / "circup" / "circup.json").write_text(json.dumps({f"owner/{NAME}": [tc.__version__]}))
    return home


@pytest.fixture
def lib(tmp_path):
    """The lib folder of a new drive."""
    (tmp_path / "boot_out.txt").write_text(BOOT_OUT, newline="\r\n")
    (tmp_path / "lib").mkdir()
    return tmp_path / "lib"


@pytest.fixture
def circup(home, lib):
    program = Path(sys.executable).with_name("circup")
    folders = {"XDG_DATA_HOME": str(home), "XDG_CACHE_HOME": str(home)}
    return lambda *args: output(run(program, "--offline", "--path", lib.parent, *args, cwd=home, env=folders))


@pytest.mark.parametrize(("options", "suffix"), [((), ".mpy"), (("--py",), ".py")], ids=["mpy", "py"])
def test_it_installs_lists_and_removes(circup, lib, options, suffix):
    circup("install", *options, "tc")
    assert files_in(lib) == {module + suffix for module in MODULES}
    assert f"tc=={tc.__version__}" in circup("freeze").splitlines()
    assert "All modules found on the device are up to date" in circup("list")
    circup("uninstall", "tc")
    assert not any(lib.iterdir())


def test_what_it_installs_reads_a_sensor(circup, lib):
    circup("install", "--py", "tc")
    check_folder(lib, "mpy32c", "busio")


def test_it_lists_an_older_version_and_replaces_it(circup, lib):
    (lib / "tc").mkdir()
    (lib / "tc" / "__init__.py").write_text('__version__ = "0.0.1"\n')
    assert re.search(rf"^tc +0\.0\.1 +{re.escape(tc.__version__)} ", circup("list"), re.MULTILINE)
    circup("update", "--all")
    assert f"tc=={tc.__version__}" in circup("freeze").splitlines()
    assert files_in(lib) == {module + ".py" for module in MODULES}


def test_it_finds_tc_among_a_programs_imports(circup, lib):
    (lib.parent / "code.py").write_text("from tc.max31856 import MAX31856\n")
    circup("install", "--auto")
    assert files_in(lib) == {module + ".mpy" for module in MODULES}
