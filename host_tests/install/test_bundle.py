import sys
import zipfile

import mpy_cross
import pytest
from installs import check_folder, check_pico, dev, files_in, output, refusal

import tc
from dev import library, selection
from dev.paths import LIB
from dev.runtimes import Runtime

pytestmark = pytest.mark.slow
# The third byte of a .mpy file holds this number above its 2 bits of sub-version.
ARCHITECTURE_NUMBERS = {"armv6m": 4, "armv7emsp": 7, "xtensawin": 10, "rv32imc": 11}
PUBLIC_MODULES = sorted(path.stem for path in LIB.glob("tc/[!_]*.py"))


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """A small bundle, written over a full one."""
    folder = tmp_path_factory.mktemp("bundle")
    output(dev("bundle", cwd=folder))
    assert len(files_in(folder / "dist" / "rv32imc")) == len(list(LIB.rglob("*.py")))
    output(dev("bundle", "--types", "K t", "--drivers", "MAX31856", cwd=folder))
    return folder / "dist"


def test_a_selection_leaves_the_rest_out(dist):
    tables = files_in(dist / "armv6m" / "lib" / "tc" / "_tables")
    assert tables == {"__init__.mpy", "k.mpy", "t.mpy"}
    assert not {"max31855.mpy", "_tolerance.mpy"} & files_in(dist / "armv6m" / "lib" / "tc")


@pytest.mark.parametrize("form", library.ARCHITECTURES)
def test_machine_code_is_for_the_named_architecture(dist, form):
    numbers = {path.read_bytes()[2] >> 2 & 0xF for path in (dist / form).rglob("*.mpy")}
    assert numbers == {0, ARCHITECTURE_NUMBERS.get(form, 0)}


def test_armv6m_on_the_pico(dist, new_pico):
    folder = dist / "armv6m"
    check_pico(new_pico(None, {name: (folder / name).read_bytes() for name in files_in(folder)}))


@pytest.mark.parametrize("form", ["portable", "xtensawin"])
def test_plain_bytecode_serves_where_there_is_no_fitting_machine_code(dist, form):
    lib = dist / form / "lib"
    check_folder(lib, "mpy32f", "machine")
    assert Runtime("mpy32f", lib=lib).run("import tc\nprint(tc.BACKEND)") == "python\n"


def unpack_as_circup(folder, platform):
    name = f"micropython-thermocouple-{platform}-{tc.__version__}"
    with zipfile.ZipFile(folder / f"{name}.zip") as archive:
        archive.extractall(folder / "unpacked")
    return folder / "unpacked" / name / "lib"


def test_the_source_zip(dist):
    check_folder(unpack_as_circup(dist, "py"), "mpy32n", "busio")


def test_a_named_compiler_gives_a_zip_for_its_version(tmp_path):
    # No registry has CircuitPython's compiler. This one has its banner, and MicroPython's output.
    compiler = tmp_path / "mpy-cross"
    compiler.write_text(
        '#!/bin/sh\n[ "$1" = --version ] && echo "CircuitPython 10.0.3 on 2025-10-17" && exit\n'
        f'exec "{mpy_cross.mpy_cross}" "$@"\n'
    )
    compiler.chmod(0o755)
    output(dev("bundle", "--types=K", "--circuitpython-mpy-cross", compiler, cwd=tmp_path))
    lib = unpack_as_circup(tmp_path / "dist", "10.x-mpy")
    assert all(name.endswith(".mpy") for name in files_in(lib))
    check_folder(lib, "mpy32c", "busio")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("--types", "K Z"), "not 'Z'"),
        (("--types", " "), "--types takes"),
        (("--drivers", "max9999"), "max31856"),
        (("--circuitpython-mpy-cross", mpy_cross.mpy_cross), "not CircuitPython's"),
        (("--circuitpython-mpy-cross", sys.executable + "-missing"), "No such file"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(tmp_path, args, words):
    assert words in refusal(dev("bundle", *args, cwd=tmp_path))
    assert not files_in(tmp_path)


def test_a_driver_brings_its_default_probe():
    assert "tc/_tables/k.py" not in selection.select("T", "none")
    assert "tc/_tables/k.py" in selection.select("T", "max31856")


def test_every_module_can_be_reached_by_imports():
    assert selection.select().keys() == library.sources().keys()


@pytest.mark.parametrize("name", [*PUBLIC_MODULES, "read_all", "check_wiring", "tolerance"])
def test_each_part_loads_when_chosen_alone(name, tmp_path):
    for file, source in selection.select("none", name).items():
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).write_bytes(source)
    statement = f"import tc.{name}" if name in PUBLIC_MODULES else f"import tc\ntc.{name}"
    assert Runtime("mpy32f", lib=tmp_path).run(f"{statement}\nprint(tc.BACKEND)") == "viper\n"


def test_imports_are_found_wherever_they_run_and_nowhere_else():
    source = b"""
if TYPE_CHECKING:
    import hidden
else:
    import shown
def later():
    from tc import first
    return tc.second, __import__("tc.third")
"""
    assert library.imported_names(source) == {"shown", "tc", "tc.first", "tc.second", "tc.third"}
