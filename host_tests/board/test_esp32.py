"""The commands on each ESP32, with a stand-in that has its buses and pins."""

import io
import os
import re
import textwrap
from pathlib import Path

import pytest
from boards import NEEDS, SIMULATORS
from esp32 import VARIANTS, Esp32
from fake_board import FakeBoard

from dev.chips.analog import Amplifier
from dev.paths import BOARDS, ROOT
from dev.rig import Rig
from dev.sim.analog import Esp32Adc
from dev.sim.probe import Probe
from tctool._board.hardware import CHIPS
from tctool._cli import dispatch

ESP32S = ("esp32_devkit", "esp32_s3", "esp32_c3", "esp32_c6")
ROLES = ("sck", "mosi", "miso", "cs", "sda", "scl", "dq", "adc")
SENDERS = ("MAX31855", "MAX6675")


def usual_pins(name):
    page = (ROOT / "docs" / "check-and-watch.md").read_text(encoding="utf-8")
    row = re.search(rf"^\| `{name}` \|([ \d|]+)$", page, re.MULTILINE)[1]
    return dict(zip(ROLES, map(int, re.findall(r"\d+", row)), strict=True))


def wired(rig, name, chip_name, wires=None):
    """An ESP32 with a chip at 200 °C, by default on the manual's pins."""
    wires, probe = wires or usual_pins(name), Probe("K", 200.0)
    machine = Esp32(
        rig, name, {role: wires[role] for role in wires if role != "mosi" or chip_name not in SENDERS}
    )
    bus = CHIPS[chip_name].bus
    if bus == "adc":
        machine.adcs[wires["adc"]] = Esp32Adc(Amplifier.ad849x(probe, chip_name, 1.25).volts)
        return machine
    chip = getattr(rig, f"{bus}_bus").attach(SIMULATORS[chip_name](rig.clock, probe))
    if bus == "spi":
        machine.lines[wires["cs"]] = chip.cs
    return machine


@pytest.fixture
def esp32(board, monkeypatch):
    """A function that takes the arguments of `wired`, and makes that the board on the port."""

    def attach(*args):
        machine = wired(board.rig, *args)
        board.platform, board.machine = "esp32", machine.variant.name
        board.rig.use_modules(machine=machine, onewire=machine.onewire)
        monkeypatch.setattr(os, "uname", machine.os.uname)
        return machine

    return attach


def code_of(report):
    return textwrap.dedent("\n".join(re.findall(r"^    .*", report, re.MULTILINE)))


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("name", ESP32S)
def test_check_finds_the_chip_frees_the_pins_and_its_code_reads_it(board, esp32, tctool, name, chip):
    machine = esp32(name, chip)
    report = tctool(f"check PORT --board {name} --yes {NEEDS.get(chip, '')}")
    assert f" the {chip} on " in report
    assert set(machine.uses.values()) == {"free"}
    machine.uses.clear()
    assert float(board.run(code_of(report))) == pytest.approx(200, abs=0.3)
    assert set(machine.uses) <= set(machine.wires.values())  # so no MOSI for a chip that has none


@pytest.mark.parametrize("name", ESP32S)
def test_each_usual_pin_has_one_job(name):
    assert len(set(usual_pins(name).values())) == len(ROLES)


@pytest.mark.parametrize("chip", SENDERS)
def test_a_relay_on_gpio23_is_left_alone_if_the_chip_is_named(esp32, tctool, chip):
    machine = esp32("esp32_devkit", chip)
    assert "mosi=None" in tctool(f"check PORT --board esp32_devkit --chip {chip} --yes")
    assert set(machine.uses) == {18, 19, 5}


@pytest.mark.parametrize(
    ("chip", "options", "sck"),
    [("MAX31856", "", 18), ("MAX31855", "--chip MAX31855", 18), ("MAX31856", "--sck 5", 5)],
)
def test_a_chip_with_cs_on_gpio21_is_found(board, esp32, tctool, chip, options, sck):
    machine = esp32("esp32_devkit", chip, {"sck": sck, "mosi": 23, "miso": 19, "cs": 21})
    report = tctool(f"check PORT --board esp32_devkit --yes {options}")
    assert "CS GPIO21." in report and set(machine.uses.values()) == {"free"}
    assert float(board.run(code_of(report))) == pytest.approx(200, abs=0.3)


def test_the_sda_of_a_chip_is_never_driven_as_cs(board, esp32, tctool, monkeypatch):
    esp32("esp32_devkit", "MCP9600")
    scripts, run = [], board.run
    monkeypatch.setattr(board, "run", lambda script: (scripts.append(script), run(script))[1])
    tctool("check PORT --board esp32_devkit --yes")
    assert set(re.findall(r"cs = Pin\((\d+)", "".join(scripts))) == {"5"}


@pytest.mark.parametrize(("options", "pins"), [("", {18, 19, 5, 21}), ("--cs 5", {18, 19, 5})])
def test_the_question_names_each_cs_that_is_tried(esp32, capsys, monkeypatch, options, pins):
    machine = esp32("esp32_devkit", "MAX6675", {"sck": 18, "miso": 19, "cs": 27})
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    assert dispatch(f"check PORT --board esp32_devkit --chip MAX6675 {options}".split()) == 1
    question = capsys.readouterr().err.partition("Go on?")[0]
    assert {*map(int, re.findall(r"GPIO(\d+)", question))} == set(machine.uses) == pins


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "options", "cs", "advice"),
    [
        ("sensor = MAX31856(spi, Pin(21), tc.K)", "", "21", "--cs 5"),
        ("cs = Pin(21, Pin.OUT, value=1)", "--chip MAX31855", "21", "--cs 5"),
        ("cs = Pin(21, Pin.OUT, value=1)", "--chip MAX31855 --cs 5", "5", ""),
        ("i2c = I2C(0, sda=Pin(21), scl=Pin(22))", "", "5", "--cs 21"),
    ],
)
def test_install_leaves_cs_where_the_boards_program_has_it(tctool, monkeypatch, line, options, cs, advice):
    board = FakeBoard({"main.py": f"import tc\n{line}\n".encode()}, "esp32").plug_in(monkeypatch)
    report = tctool(f"install PORT --board esp32_devkit --overwrite --types none --drivers none {options}")
    program = board.files()["main.py"].decode()
    assert re.findall(r"(?:CS: GPIO|Pin\()(5|21)\b", program) == [cs, cs]
    assert "".join(re.findall(r"--cs \d+", report)) == advice


@pytest.mark.slow
def test_a_program_for_two_chips_keeps_the_pins_of_its_page(tctool, monkeypatch):
    board = FakeBoard({"main.py": b"cs = Pin(21)\n"}, "esp32").plug_in(monkeypatch)
    tctool("install PORT --board esp32_devkit --program controller --overwrite --types none --drivers none")
    assert board.files()["main.py"] == (BOARDS / "esp32_devkit" / "controller.py").read_bytes()


def test_a_shared_bus_keeps_its_mosi(board, esp32, tctool):
    machine = esp32("esp32_devkit", "MAX31856")
    machine.lines[27] = board.rig.spi_bus.attach(SIMULATORS["MAX31855"](board.rig.clock, Probe("K", 50.0))).cs
    row = tctool("watch PORT --board esp32_devkit --cs 5 --cs 27 --count 1 --yes")
    assert [*map(float, re.findall(r"(\S+) °C", row))] == pytest.approx([200, 50], abs=0.3)


@pytest.mark.parametrize(
    ("name", "attached"), [(name, other) for name in ("pico", *ESP32S) for other in VARIANTS if name != other]
)
def test_another_board_is_refused_before_any_pin_is_set(esp32, tctool, name, attached):
    machine = esp32(attached, "MAX31856", usual_pins(attached.replace("s2", "s3")))
    advice = "esp32_devkit, and name each pin" if attached == "esp32_s2" else f"{attached}\n"
    assert f"give --board {advice}" in tctool.refusal(f"check PORT --board {name} --yes")
    assert not machine.uses


@pytest.mark.parametrize("name", ["esp32_devkit", "esp32_c3"])
@pytest.mark.parametrize("variant", ["S2", "C2", "C5", "C6", "H2", "P4"])
def test_with_each_pin_named_any_esp32_will_do(board, esp32, tctool, name, variant):
    esp32("esp32_c6", "MAX31856", {"sck": 6, "mosi": 7, "miso": 2, "cs": 10})
    board.machine = f"ESP32{variant} module with ESP32{variant}"
    report = tctool(f"check PORT --board {name} --sck 6 --mosi 7 --miso 2 --cs 10 --yes")
    assert float(board.run(code_of(report))) == pytest.approx(200, abs=0.1)


@pytest.mark.parametrize(
    ("machine", "options", "words"),
    [
        ("ESP32 module with ESP32", "esp32_devkit --cs 6", "GPIO6 belongs to the flash"),
        ("ESP32 module with ESP32", "esp32_devkit --dq 11", "GPIO11 belongs to the flash"),
        ("ESP32 module with ESP32", "esp32_devkit --record a.json --drdy 9", "GPIO9 belongs to the flash"),
        ("ESP32 module with ESP32", "esp32_devkit --sda 21 --scl 22 --record a.json --drdy 9", "the flash"),
        ("ESP32 module with ESP32", "esp32_devkit --cs 34", "only an input"),
        ("ESP32 module with ESP32", "esp32_devkit --cs 24", "has no GPIO24"),
        ("ESP32 module with SPIRAM with ESP32", "esp32_devkit --cs 16", "GPIO16 belongs"),
        ("TinyPICO with ESP32-PICO-D4", "esp32_devkit --cs 17", "GPIO17 belongs"),
        ("TinyS3 with ESP32-S3-FN8", "esp32_s3 --miso 27", "GPIO27 belongs"),
        ("ESP32S3 module with Octal-SPIRAM with ESP32S3", "esp32_s3 --cs 35", "GPIO35 belongs"),
        ("LOLIN_C3_MINI with ESP32-C3FH4", "esp32_c3 --cs 12", "GPIO12 belongs"),
        ("ESP32C3 module with ESP32C3", "esp32_devkit --dq 13", "GPIO13 belongs"),
        ("ESP32C6 module with ESP32C6", "esp32_c6 --sda 24", "GPIO24 belongs"),
        ("ESP32C2 module with ESP32C2", "esp32_devkit --dq 12", "GPIO12 belongs"),
        ("ESP32C5 module with ESP32C5", "esp32_c3 --dq 22", "GPIO22 belongs"),
        ("ESP32H2 module with ESP32H2", "esp32_devkit --dq 15", "GPIO15 belongs"),
        ("ESP32P4 module with ESP32P4", "esp32_devkit --cs 4", "name each pin"),
    ],
)
def test_a_pin_that_cannot_do_the_job_is_refused(board, tctool, machine, options, words):
    board.platform, board.machine = "esp32", machine
    assert words in tctool.refusal(f"check PORT --yes --board {options}")
    assert not board.pins_used


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("esp32_c3", "no esp32_c3"),
        ("pico --chip MAX6675", "no pico"),
        ("esp32_devkit --chip MAX31850 --dq 7", "flash"),
    ],
)
def test_install_writes_no_program_for_another_board_or_a_flash_pin(tctool, monkeypatch, options, words):
    board = FakeBoard(platform="esp32").plug_in(monkeypatch)
    assert words in tctool.refusal(f"install PORT --board {options}")
    assert not board.changes


@pytest.mark.slow
@pytest.mark.parametrize("chip", ["MAX31855", "MCP9600", "AD8495", None])
@pytest.mark.parametrize("name", ESP32S)
def test_the_program_that_install_writes_reads_the_chip_on_mpy32f(tctool, monkeypatch, name, chip):
    board = FakeBoard(platform="esp32").plug_in(monkeypatch)
    board.machine = VARIANTS[name].name
    options = f"--chip {chip} {NEEDS.get(chip, '')}" if chip else ""
    tctool(f"install PORT --board {name} {options} --types none --drivers none")
    Path("main.py").write_bytes(board.files()["main.py"])
    assert chip or Path("main.py").read_bytes() == (BOARDS / name / "main.py").read_bytes()
    printed = []
    with Rig("mpy32f", "machine") as rig:
        machine = wired(rig, name, chip or "MAX31856")
        rig.run_program(Path("main.py"), machine.modules(), printed.append)
    assert float(printed[0].removesuffix(" C")) == pytest.approx(200, abs=0.3)
    assert set(machine.uses) <= set(machine.wires.values())
