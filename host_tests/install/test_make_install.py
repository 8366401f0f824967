import pytest
from installs import check_folder, check_pico, files_in, output, refusal, run, tctool

from dev.paths import BOARDS, ROOT
from tctool._board.link import form_for

pytestmark = pytest.mark.slow
SMALL = ("--types", "K", "--drivers", "max31856")
FEATHER = BOARDS / "feather_rp2040"


def install(pico, *args, cwd):
    with pico.serial_port() as port:
        return tctool("install", port, *args, cwd=cwd)


def read(pico, path):
    return pico.run(f"print(open({path!r}).read(), end='')")


@pytest.fixture
def drive(tmp_path):
    folder = tmp_path / "Jo's CIRCUITPY"
    folder.mkdir()
    (folder / "boot_out.txt").write_text("Adafruit CircuitPython 10.0.0\n")
    return folder


def test_a_new_pico_gets_machine_code_and_the_program(new_pico, tmp_path):
    pico = new_pico(None)
    # The program's own imports bring the driver.
    report = output(install(pico, "--board", "pico", "--types", "K", "--drivers", "none", cwd=tmp_path))
    assert "(armv6m)" in report
    check_pico(pico)
    assert read(pico, "main.py") == (BOARDS / "pico" / "main.py").read_text(encoding="utf-8")


def test_a_drive_gets_source_without_viper(drive):
    output(run("make", "install", f"PORT={drive}", f"BOARD={FEATHER.name}", "TYPES=K T", cwd=ROOT))
    assert files_in(drive / "lib" / "tc" / "_tables") == {"__init__.py", "k.py", "t.py"}
    assert (drive / "code.py").read_bytes() == (FEATHER / "code.py").read_bytes()
    assert not [name for name in files_in(drive) if name.endswith(".mpy") or "viper" in name]
    check_folder(drive / "lib", "mpy32n", "busio")


@pytest.mark.parametrize("name", ["code.py", "main.py", "code.txt", "main.txt"])
def test_a_drive_keeps_its_program_unless_asked(drive, name):
    (drive / name).write_text("print('mine')")
    command = ("install", drive, "--board", FEATHER.name, *SMALL)
    assert f"Kept the board's own {name}" in output(tctool(*command, cwd=drive.parent))
    assert {path.name for path in drive.iterdir()} == {"boot_out.txt", "lib", name}
    assert (drive / name).read_text() == "print('mine')"
    output(tctool(*command, "--overwrite", cwd=drive.parent))
    assert (drive / "code.py").read_bytes() == (FEATHER / "code.py").read_bytes()


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("",), "name the board"),
        ((".",), "not a CIRCUITPY drive"),
        (("no-such-port",), "no-such-port does not exist"),
        (("/no-such-folder/CIRCUITPY",), "does not exist"),
        (("no-such-port", "--board", FEATHER.name), "PORT must be the folder of a CIRCUITPY drive"),
        (("Jo's CIRCUITPY", "--board", "pico"), "PORT must be a serial port"),
        (("Jo's CIRCUITPY", "--board", "feather"), "--board is one of feather_rp2040"),
        (("Jo's CIRCUITPY", "--board", FEATHER.name, "--program", "x"), "--program is one of"),
        (("Jo's CIRCUITPY", "--program", "code"), "--program needs --board"),
        (("Jo's CIRCUITPY", "--types", "Q"), "not 'Q'"),
        (("Jo's CIRCUITPY", "--chip", "MAX6675"), "--chip needs --board"),
        (("Jo's CIRCUITPY", "--board", FEATHER.name, "--cs", "D9"), "--cs needs --chip"),
        (("Jo's CIRCUITPY", "--board", FEATHER.name, "--chip", "MAX6675", "--cs", "9"), "such as D5"),
        (("Jo's CIRCUITPY", "--board", FEATHER.name, "--chip", "ADS1115"), "--cold 22C"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(drive, args, words):
    assert words in refusal(tctool("install", *args, cwd=drive.parent))
    assert files_in(drive.parent) == {"Jo's CIRCUITPY/boot_out.txt"}


# The version is in the low byte, then come 2 bits of sub-version, then the architecture.
@pytest.mark.parametrize(
    ("mpy", "form"),
    [
        (0x1306, "armv6m"),
        (0x1F06, "armv7emsp"),
        (0x2B06, "xtensawin"),
        (0x2F06, "rv32imc"),
        (0x0306, "portable"),
        (0x1206, "portable"),
        (0x1105, "source"),
        (0, "source"),
    ],
)
def test_the_form_suits_the_firmware(mpy, form):
    assert form_for(mpy) == form
