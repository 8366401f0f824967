"""The chips' pages: their one form, their programs to paste, and their diagrams."""

import re

import pytest
from esp32 import Esp32
from pasted import Wired
from pytest import approx

from dev import pictures
from dev.paths import ROOT
from dev.pictures.wiring import CHIPS, ESP32_PINS
from dev.rig import Rig
from dev.sim.analog import Esp32Adc

FOLDER = ROOT / "docs" / "chips"
PAGES = sorted(path.stem for path in FOLDER.glob("*.md"))
FORM = ["Wiring", "MicroPython", "CircuitPython", "Options", "Accuracy", "Traps"]
# The simulated MCP9600 has the resistors that pull an open probe out of range.
OPEN_PROBE = {"ad849x": "fault: over range", "mcp9600": "fault: over range"}


def sections(page):
    parts = re.split(r"^## (.*)\n", (FOLDER / f"{page}.md").read_text(encoding="utf-8"), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


@pytest.mark.parametrize("page", PAGES)
def test_a_page_has_the_form(page):
    found = sections(page)
    assert list(found)[: len(FORM)] == FORM
    assert f"](../images/wiring-{page}.svg)" in found["Wiring"]


def test_every_chip_that_is_drawn_has_a_page():
    assert sorted(CHIPS) == PAGES


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize(
    ("heading", "runtime", "api"),
    [
        ("MicroPython", "cpython", "machine"),
        ("MicroPython", "mpy32f", "machine"),
        ("CircuitPython", "cpython", "busio"),
        ("CircuitPython", "mpy32c", "busio"),
    ],
)
def test_a_program_reads_a_probe_that_breaks_and_is_mended(page, heading, runtime, api, tmp_path):
    program = tmp_path / "main.py"
    program.write_text(re.search(r"```python\n(.*?)```", sections(page)[heading], re.DOTALL)[1], "utf-8")
    lines = []
    with Rig(runtime, api) as rig:
        wired = Wired(rig, page)

        def on_line(line):
            lines.append(line)
            wired.probe.open, wired.probe.hot_c = len(lines) == 1, 200.0
            return len(lines) < 3

        rig.run_program(program, wired.modules(), on_line)
    first, broken, mended = lines
    assert broken == OPEN_PROBE.get(page, "fault: open probe")
    # No chip has steps coarser than a quarter of a degree.
    assert [float(line.removesuffix(" C")) for line in (first, mended)] == approx([100, 200], abs=0.25)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page}-mpy32f")
@pytest.mark.runtimes
def test_the_lines_for_an_esp32_use_the_pins_of_the_diagram_and_no_other(page, tmp_path):
    program, changes = re.findall(r"```python\n(.*?)```", sections(page)["MicroPython"], re.DOTALL)[:2]
    for line in changes.splitlines()[1:]:
        program = re.sub(rf"^{line.split()[0]} = .*", line, program, flags=re.MULTILINE)
    (tmp_path / "main.py").write_text(program, "utf-8")
    printed = []
    with Rig("mpy32f", "machine") as rig:
        wired = Wired(rig, page)
        signals = {*wired.signals, *["adc"] * ("Divider" in program)}
        gpios = {signal: int(pin[4:]) for signal, pin in ESP32_PINS.items() if signal in signals and pin[4:]}
        machine = Esp32(rig, "esp32_devkit", {role.replace("onewire", "dq"): gpios[role] for role in gpios})
        if "cs" in gpios:
            machine.lines[gpios["cs"]] = wired.chip.cs
        if "adc" in gpios:
            machine.adcs[gpios["adc"]] = Esp32Adc(
                wired.chip.volts if "adc" in wired.signals else lambda: 3.3 / 2
            )
        rig.run_program(tmp_path / "main.py", machine.modules(), printed.append)
    assert float(printed[0].removesuffix(" C")) == approx(100, abs=0.25)
    assert set(machine.uses) == set(gpios.values())


def test_the_diagrams_are_up_to_date():
    stored = {path.name: path.read_bytes() for path in pictures.FOLDER.glob("*.svg")}
    drawn = pictures.drawn()
    stale = [name for name in stored | drawn if stored.get(name) != drawn.get(name)]
    assert stale == [], "run `python -m dev.pictures`, which is part of `make generate`"


def test_every_diagram_is_shown():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").rglob("*.md"))
    assert [path.name for path in pictures.FOLDER.glob("*.svg") if f"images/{path.name})" not in manual] == []
