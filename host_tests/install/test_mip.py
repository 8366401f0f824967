import json
import shutil
import sys

import pytest
from installs import AT_300_C, CONVERT, check_pico, output, run

from dev import packages
from dev.paths import LIB, ROOT
from dev.runtimes import ScriptError


def test_the_lists_are_current():
    for path, text in packages.generated_files().items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} is stale: run `make generate`"


def test_the_full_list_names_every_module():
    listed = {target for target, _ in json.loads((ROOT / "package.json").read_bytes())["urls"]}
    assert listed == {path.relative_to(LIB).as_posix() for path in LIB.rglob("*.py")}


def mip_install(pico, name, folder):
    shutil.copytree(LIB, folder / "download" / "firmware" / "lib")
    shutil.copy(ROOT / name, folder / "download")
    with pico.serial_port() as port:
        command = ["-m", "mpremote", "connect", port, "mip", "install", f"download/{name}"]
        output(run(sys.executable, *command, cwd=folder))


def test_everything(new_pico, tmp_path):
    pico = new_pico(None)
    mip_install(pico, "package.json", tmp_path)
    check_pico(pico)
    # NIST's type T table has 4.279 mV at 100 °C.
    assert float(pico.run("print(tc.T.microvolts(100))")) == pytest.approx(4279, abs=0.51)


def test_the_core_with_type_k(new_pico, tmp_path):
    pico = new_pico(None)
    mip_install(pico, "package-core.json", tmp_path)
    assert float(pico.run(CONVERT)) == AT_300_C
    assert pico.run("print(tc.BACKEND, round(tc.to_fahrenheit(100)))") == "viper 212\n"
    with pytest.raises(ScriptError, match="OverRange"):
        pico.run("tc.K.celsius(60000)")
    for absent in ("tc.T", "import tc.max31856"):
        with pytest.raises(ScriptError, match="ImportError"):
            pico.run(absent)
