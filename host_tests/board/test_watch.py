import csv
import math
import signal
from contextlib import suppress
from pathlib import Path

import matplotlib
import pytest
from boards import NEEDS, SIMULATORS
from matplotlib import pyplot
from matplotlib.backends.backend_agg import FigureCanvasAgg

from tctool._board.remote import Remote

WATCH = "watch PORT --board pico --yes --interval 0"


def column(text, heading):
    return [row[heading] for row in csv.DictReader(text.splitlines())]


def before_second_row(monkeypatch, action):
    read, rounds = Remote.read, []

    def counted(remote):
        rounds.append(1)
        if len(rounds) == 2:
            action()
        return read(remote)

    monkeypatch.setattr(Remote, "read", counted)


@pytest.mark.parametrize("name", SIMULATORS)
def test_tctool_log_reads_the_file(board, tctool, name):
    board.wire(name, 456.0)
    assert tctool(f"{WATCH} --count 2 -o a.csv {NEEDS.get(name, '')}").count(" °C\n") == 2
    converted = tctool("log a.csv --type K" + " --shown-by K --cold 25C" * (name == "MAX6675"))
    assert [*map(float, column(converted, "temperature_c"))] == pytest.approx([456, 456], abs=0.3)


def test_a_fault_is_no_number_anywhere(board, tctool, monkeypatch):
    board.wire("MAX31856", 700.0, type_name="S")
    shorted = board.wire("MAX31855", 200.0, cs=20)  # which still has a voltage then
    before_second_row(monkeypatch, lambda: setattr(shorted, "short_gnd", True))
    shown = tctool(f"{WATCH} --count 2 --cs 17 --cs 20 --probe S --probe K -o a.csv")
    assert shown.endswith("cs20: probe shorted to ground\n")
    converted = tctool("log a.csv --type K --emf-column cs20_emf_uv --cold-column cs20_cold_c")
    assert column(converted, "status") == ["ok", "bad_voltage"]
    assert column(converted, "cs20_faults") == ["", "SHORT_GND"]
    assert column(converted, "cs20_shown_c")[1] == ""
    assert [*map(float, column(converted, "cs17_shown_c"))] == pytest.approx([700, 700], abs=0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-o old.csv", "never replaced"),
        ("-o missing/a.csv", "cannot write"),
        ("--interval nan", "--interval is from"),
        ("--count 0", "at least 1"),
        ("--plot", "needs a screen"),
    ],
)
def test_a_mistake_leaves_the_board_and_the_old_log_alone(board, tctool, options, words):
    matplotlib.use("agg")
    Path("old.csv").write_text("mine")
    assert words in tctool.refusal(f"{WATCH} {options}")
    assert Path("old.csv").read_text() == "mine" and not board.pins_used


@pytest.fixture
def window(monkeypatch):
    """A function that takes what happens while the chart waits."""
    matplotlib.use("agg")
    monkeypatch.setattr(FigureCanvasAgg, "required_interactive_framework", "headless")
    monkeypatch.setattr(pyplot, "show", lambda block: None)
    yield lambda events: monkeypatch.setattr(FigureCanvasAgg, "start_event_loop", events)
    pyplot.close("all")


def test_ctrl_c_is_not_lost_in_a_callback_of_the_window(board, tctool, window):
    board.wire("MAX31856")

    def interrupted_as_tk_is(canvas, timeout):
        if canvas.figure.axes[0].lines:
            with suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)

    window(interrupted_as_tk_is)
    assert tctool(f"{WATCH} --plot --count 5").count("\n") == 1


def test_the_chart_has_a_gap_for_a_fault_and_closing_it_ends_the_command(board, tctool, monkeypatch, window):
    chip = board.wire("MAX31856", 80.0)
    before_second_row(monkeypatch, lambda: setattr(chip.probe, "open", True))
    lines = []

    def close_after_two(canvas, timeout):
        lines[:] = canvas.figure.axes[0].lines
        if lines and len(lines[0].get_ydata()) == 2:
            pyplot.close(canvas.figure)

    window(close_after_two)
    assert tctool(f"{WATCH} --plot --count 5").count("\n") == 2
    assert list(lines[0].get_ydata()) == pytest.approx([80, math.nan], abs=0.1, nan_ok=True)
    assert lines[0].get_label() == "cs17: open probe"
