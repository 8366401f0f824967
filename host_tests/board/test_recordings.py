"""Record simulated chips, and replay every recording of host_tests/data against today's drivers."""

import io
from pathlib import Path

import pytest
from boards import NEEDS, SIMULATORS, Desk

from dev.chips.max31856 import CJ_OFF, CJT, CR0, FAULTCLR, ONE_SHOT
from dev.paths import ROOT
from dev.rig import Rig
from dev.sim.wires import Line, SpiChip
from tctool._board import recording
from tctool._board.hardware import CHIPS
from tctool._errors import InputError

DATA = ROOT / "host_tests" / "data"
SAMPLE = DATA / "formats" / "recording_1.json"
RECORD = "check PORT --board pico --record chip.json"


class Tape:
    """The frames of one reading. A driver may repeat a request more or less often than it did then."""

    def __init__(self, frames):
        self._ahead, self._played = list(frames), []

    def answer(self, sent):
        ahead, played = self._ahead, self._played
        while ahead and played and ahead[0].sent == played[-1].sent != sent:
            ahead.pop(0)
        if ahead and ahead[0].sent == sent:
            played.append(ahead.pop(0))
        known = [frame for frame in played if frame.sent == sent]
        assert known, f"the driver sends {sent.hex()}, which the chip was not asked at this point"
        if known[-1].answer is None:
            raise OSError("refused")
        return known[-1].answer


class SpiPlayer(SpiChip):
    modes = (0, 1)

    def exchange(self, sent):
        return self.tape.answer(sent)


class I2cPlayer:
    """A machine.I2C."""

    def writeto(self, address, out):
        self.tape.answer(bytes([address, *out]))

    def readfrom_into(self, address, into):
        into[:] = self.tape.answer(bytes([address]))

    def readfrom_mem_into(self, address, register, into):
        into[:] = self.tape.answer(bytes([address, register]))


def replay(rig, recorded):
    assert [finding for finding in recorded.findings if finding.holds is False] == []
    chip = CHIPS[recorded.chip]
    module, kind = chip.driver.split(".")
    for run in recorded.runs:
        player = rig.spi_bus.attach(SpiPlayer(rig.clock)) if chip.bus == "spi" else I2cPlayer()
        bus = (rig.spi, rig.pin(player.cs)) if chip.bus == "spi" else (player,)
        sensor = getattr(rig.module(f"tc.{module}"), kind)(*bus, recorded.probe, **run.options)
        for outcome, frames in run.takes:
            player.tape = Tape(frames)
            reading = sensor.read()
            found = (reading.celsius if reading.ok else None, reading.emf_uv, reading.cold_c, reading.faults)
            assert found == pytest.approx(tuple(outcome), abs=0.01), run.name


@pytest.mark.parametrize(
    "path", [SAMPLE, *sorted(DATA.glob("recordings/*.json"))], ids=lambda path: path.name
)
def test_a_stored_recording_gives_the_same_readings(rig, path):
    replay(rig, recording.load(path))


def test_the_sample_opens_whole():
    recorded = recording.load(SAMPLE)
    assert recording.to_text(recorded) == SAMPLE.read_text()
    assert recorded.runs[0].takes[0].outcome.celsius == pytest.approx(100, abs=0.2)


def test_a_changed_frame_fails_the_replay(host, tmp_path):
    changed = tmp_path / "changed.json"
    changed.write_text(SAMPLE.read_text().replace(">064", ">065"))
    with pytest.raises(AssertionError, match="as wired"):
        replay(host, recording.load(changed))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"tc_recording": 2}', "upgrade"),
        ('{"tc_recording": 1}', "not a whole"),
        ("[]", "not a whole"),
        ("", "not a whole"),
    ],
)
def test_a_newer_or_damaged_recording_is_refused(tmp_path, text, words):
    (tmp_path / "chip.json").write_text(text)
    with pytest.raises(InputError, match=words):
        recording.load(tmp_path / "chip.json")


def verdicts():
    return {claim: holds for claim, holds, _ in recording.load(Path("chip.json")).findings}


@pytest.mark.parametrize("name", [name for name in SIMULATORS if name != "MAX31850"])
def test_a_healthy_chip_passes_every_bench_check_and_replays(board, tctool, monkeypatch, name):
    chip = board.wire(name, 5.0)
    board.lines[21] = getattr(chip, "drdy", Line())
    if name == "MAX31856":  # time must pass while the board watches the pin
        level = chip.drdy.source
        chip.drdy.source = lambda: board.rig.clock.advance(1) or level()

    class User(io.StringIO):
        def readline(self):
            chip.probe.open = bool(board.pins_used)  # at the second question
            return "y\n"

    monkeypatch.setattr("sys.stdin", User())
    tctool(f"{RECORD} --drdy 21 {NEEDS.get(name, '')}")
    assert set(verdicts().values()) == {True}
    assert Path("chip.json").stat().st_size < 50_000
    replay(board.rig, recording.load(Path("chip.json")))


def with_wrong_scale(chip):
    result = chip._result
    chip._result = lambda emf_uv, cold_c: result(emf_uv * (1.1 if chip.registers[1] & 8 else 1), cold_c)


def with_no_start_beside_faultclr(chip):
    write = chip._write
    chip._write = lambda at, byte: write(at, byte & ~ONE_SHOT if at == CR0 and byte & FAULTCLR else byte)


def with_late_thermometer_bit(chip):
    write, select, was_off = chip._write, chip.select, []
    chip.select = lambda: (was_off.append(chip.registers[CR0] & CJ_OFF), select())
    chip._write = lambda at, byte: write(at, byte) if at < CJT or was_off[-1] else None


@pytest.mark.parametrize(
    ("quirk", "claim"),
    [
        (with_wrong_scale, "Voltage mode agrees"),
        (with_no_start_beside_faultclr, "FAULTCLR and 1SHOT"),
        (with_late_thermometer_bit, "Its thermometer turns off"),
    ],
)
def test_a_max31856_that_differs_is_found_out(board, tctool, quirk, claim):
    quirk(board.wire("MAX31856"))
    assert tctool(f"{RECORD} --yes").count(": NO") == 1
    assert next(holds for found, holds in verdicts().items() if found.startswith(claim)) is False
    with pytest.raises(AssertionError, match=claim):
        replay(board.rig, recording.load(Path("chip.json")))


def test_a_recording_from_the_emulated_pico_replays(pico, tctool):
    chip = Desk(pico).wire("MAX31856")
    pico.inputs[21] = lambda: chip.drdy.level
    with pico.serial_port() as port:
        tctool(f"check {port} --board pico --yes --record chip.json --drdy 21")
    assert [*verdicts().values()] == [True] * 6 + [None]
    with Rig() as rig:
        replay(rig, recording.load(Path("chip.json")))
