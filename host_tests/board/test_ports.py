"""The commands over a serial port: to the emulated Pico, or to a terminal that the test makes."""

import csv
import io
import itertools
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
import serial
from boards import Desk
from fake_board import FakeBoard
from serial.tools.list_ports_common import ListPortInfo

from dev.paths import LIB, ROOT
from tctool._cli import dispatch

each_command = pytest.mark.parametrize("command", ["install", "check", "watch"])


@pytest.fixture
def terminal():
    """The far end of a port, and the port's name."""
    far, near = os.openpty()
    os.set_blocking(far, False)
    yield far, os.ttyname(near)
    os.close(far)
    os.close(near)


@each_command
def test_no_such_port(tctool, tmp_path, command):
    assert "does not exist" in tctool.refusal(f"{command} {tmp_path / 'ttyACM0'} --board pico")


@each_command
def test_a_busy_port(tctool, terminal, command):
    with serial.Serial(terminal[1], exclusive=True):
        assert "is busy: close the program" in tctool.refusal(f"{command} {terminal[1]} --board pico")


def list_as_usb(monkeypatch, *names):
    """Make these the only ports that mpremote and tctool can find."""
    ports = [ListPortInfo(name) for name in names]
    for port in ports:
        port.vid, port.pid = 0x2E8A, 0x0005  # a Pico
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    monkeypatch.setattr("tctool._board.link.comports", lambda: ports)


@each_command
def test_auto_with_no_board(tctool, monkeypatch, command):
    list_as_usb(monkeypatch)
    assert "no board is on USB: check that it is plugged in" in tctool.refusal(f"{command} auto --board pico")


@each_command
def test_auto_with_a_busy_board(tctool, monkeypatch, terminal, command):
    list_as_usb(monkeypatch, terminal[1])
    with serial.Serial(terminal[1], exclusive=True):
        assert f"{terminal[1]} is busy: close the program" in tctool.refusal(f"{command} auto --board pico")


def test_a_file_is_no_port(tctool, tmp_path):
    (tmp_path / "main.py").write_text("mine")
    assert "is not a serial port" in tctool.refusal("install main.py")
    assert (tmp_path / "main.py").read_text() == "mine"


@pytest.mark.parametrize("command", ["check", "watch"])
def test_nothing_is_sent_without_a_yes(terminal, monkeypatch, capsys, command):
    monkeypatch.setattr("sys.stdin", io.StringIO("n\n"))
    assert dispatch([command, terminal[1], "--board", "pico"]) == 1
    assert "left running" in capsys.readouterr().err
    with pytest.raises(BlockingIOError):
        os.read(terminal[0], 1)


@pytest.mark.slow
def test_a_port_with_no_micropython(tctool):
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = f"socket://127.0.0.1:{server.getsockname()[1]}"
        assert "no MicroPython prompt" in tctool.refusal(f"check {port} --board pico --yes")


@pytest.mark.slow
def test_a_board_that_restarts_as_its_port_opens_is_reached(tctool, monkeypatch):
    board = FakeBoard(platform="esp32").plug_in(monkeypatch)
    board.deaf_writes = 2
    assert "(xtensawin)" in tctool("install PORT --types none --drivers none")


@pytest.mark.parametrize(
    "greeting", [b"ets Jun  8 2016\r\n\r\nrst:0xc (SW_CPU_RESET)\r\n", b""], ids=["esp32", "other"]
)
def test_a_watchdog_behind_a_usb_bridge_ends_the_wait_and_is_named(tctool, monkeypatch, greeting):
    board = FakeBoard(platform="esp32").plug_in(monkeypatch)
    printed = itertools.chain(greeting, itertools.cycle(b"21.50 C\r\n"))

    def restart(*_):
        monkeypatch.setattr(board, "hear", lambda count: bytes(itertools.islice(printed, count)))
        if not greeting:
            monkeypatch.setattr("time.monotonic", itertools.count(time.monotonic()).__next__)

    board.before_change = restart
    assert "watchdog" in tctool.refusal("install PORT --types none --drivers none")


def refusal(tctool, pico, command):
    with pico.serial_port() as port:
        return tctool.refusal(f"{command} {port} --board pico --yes")


def assert_left_free(pico, *gpios):
    for gpio in gpios:
        assert pico.run(f"import machine; print(machine.Pin({gpio}))") == f"Pin(GPIO{gpio}, mode=IN)\n"


def test_a_board_without_tc(tctool, new_pico):
    assert "with tctool install" in refusal(tctool, new_pico(None), "check")


def test_no_chip_is_found_and_no_trace_is_left(tctool, pico):
    assert "no chip answers" in refusal(tctool, pico, "watch")
    assert_left_free(pico, 18, 19, 16, 17, 4, 5)


@pytest.mark.parametrize("command", ["check", "watch"])
def test_swapped_data_wires(tctool, pico, command):
    """The chip's SO is on GP19, where only a bit-banged read can see it. MISO is left with nothing."""
    chip = Desk(pico).wire("MAX31855")
    pico.spi[0] = lambda *_: 0
    falls = []
    pico.outputs[18] = lambda level: level or chip.cs.level or falls.append(1)
    pico.inputs[19] = lambda: chip.cs.level or int.from_bytes(chip.frame) << len(falls) >> 31 & 1
    assert "MOSI and MISO are swapped: exchange the wires on GP19 and GP16" in refusal(tctool, pico, command)


@pytest.mark.parametrize("ending", ["ctrl-c", "cable"])
def test_watch_keeps_every_row_that_it_has_shown(pico, tmp_path, ending):
    Desk(pico).wire("MAX31855", 250.0)
    with ExitStack() as cable:
        port = cable.enter_context(pico.serial_port())
        watch = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "tctool",
                "watch",
                port,
                *["--board", "pico", "--yes", "--interval", "0", "-o", "a.csv"],
            ],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": f"{LIB}{os.pathsep}{ROOT / 'tools'}"},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            bufsize=0,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
        )
        shown = [watch.stdout.readline() for _ in range(3)]
        watch.send_signal(signal.SIGINT) if ending == "ctrl-c" else cable.close()
        out, err = watch.communicate(timeout=120)
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert len(rows) >= len(shown) + out.count(b"\n")
    assert [float(row["shown_c"]) for row in rows] == pytest.approx([250] * len(rows), abs=0.3)
    assert watch.returncode == (ending == "cable")
    assert (b"unplugged" in err.splitlines()[-1]) == (ending == "cable")
    assert b"Traceback" not in err
    if ending == "ctrl-c":
        assert_left_free(pico, 18, 19, 16, 17)
