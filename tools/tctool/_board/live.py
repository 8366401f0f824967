"""Where the readings of tctool watch go: a CSV file and a chart."""

import csv
import math
import os
import signal
from collections import deque
from collections.abc import Sequence
from datetime import datetime
from typing import TextIO

import tc
from tctool._board.hardware import Sensor
from tctool._board.remote import Outcome
from tctool._errors import InputError

_CHART_POINTS = 10_000


class Log:
    """A CSV file, each row of which is on the disk before the next is asked for."""

    def __init__(self, file: TextIO, sensors: Sequence[Sensor]) -> None:
        self._file = file
        self._columns = [
            (index, column)
            for index, sensor in enumerate(sensors)
            for column in ("shown_c", "emf_uv", "cold_c", "faults")
            if not (column == "cold_c" and sensor.chip.hides_cold)
        ]
        prefixes = [f"{sensor.wiring.label}_" if len(sensors) > 1 else "" for sensor in sensors]
        self._write(["time", "elapsed_s", *(prefixes[index] + column for index, column in self._columns)])

    def _write(self, row: Sequence[str]) -> None:
        csv.writer(self._file, lineterminator="\n").writerow(row)
        self._file.flush()
        os.fsync(self._file.fileno())

    def add(self, now: datetime, elapsed_s: float, outcomes: Sequence[Outcome]) -> None:
        """Write a row."""
        cells = [_cells(outcome) for outcome in outcomes]
        time = [now.isoformat(timespec="milliseconds"), f"{elapsed_s:.3f}"]
        self._write([*time, *(cells[index][column] for index, column in self._columns)])


def _cells(outcome: Outcome) -> dict[str, str]:
    # A faulted reading may have a voltage, which `tctool log` would turn into a plausible temperature.
    emf_uv = None if outcome.celsius is None else outcome.emf_uv
    numbers = {"shown_c": outcome.celsius, "emf_uv": emf_uv, "cold_c": outcome.cold_c}
    cells = {column: "" if number is None else f"{number:.3f}" for column, number in numbers.items()}
    return cells | {"faults": " ".join(tc.faults.names(outcome.faults))}


class Chart:
    """A window with a line for each sensor. A fault leaves a gap, and is named in the legend."""

    def __init__(self) -> None:
        from matplotlib import pyplot  # slow, and only --plot needs it

        self._pyplot = pyplot
        self._figure, self._axes = pyplot.subplots(num="tctool watch", layout="constrained")
        if self._figure.canvas.required_interactive_framework is None:
            pyplot.close(self._figure)
            raise InputError("--plot needs a screen, and Tk or Qt to open a window: try pip install PySide6")
        self._axes.set(xlabel="Time, s", ylabel="Temperature, °C")
        self._axes.ticklabel_format(useOffset=False)
        self._axes.grid(alpha=0.3)
        self._figure.canvas.mpl_connect("close_event", lambda _: self._figure.canvas.stop_event_loop())
        self._rows: deque[list[float]] = deque(maxlen=_CHART_POINTS)

    def add(self, elapsed_s: float, outcomes: Sequence[Outcome], captions: Sequence[str]) -> None:
        """Draw one more point of each line."""
        if not self._rows:
            for _ in outcomes:
                self._axes.plot([], [], ".-", markersize=3)
            self._pyplot.show(block=False)
        self._rows.append(
            [elapsed_s, *(math.nan if one.celsius is None else one.celsius for one in outcomes)]
        )
        times_s, *series = zip(*self._rows, strict=True)
        for line, values_c, caption in zip(self._axes.lines, series, captions, strict=True):
            line.set(data=(times_s, values_c), label=caption)
        self._axes.relim()
        self._axes.update_datalim([(elapsed_s, 0)], updatey=False)  # time goes on during a fault
        self._axes.autoscale_view()
        self._axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
        self._figure.canvas.draw_idle()

    def wait(self, delay_s: float) -> None:
        """Let the window answer the mouse for a while."""
        canvas, interrupts = self._figure.canvas, []

        # Raised inside one of the window's callbacks, KeyboardInterrupt would be printed and then lost.
        def note(number: int, _: object) -> None:
            interrupts.append(number)
            canvas.stop_event_loop()

        handlers = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            canvas.start_event_loop(max(delay_s, 0.01))  # 0 would be for ever
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
        if interrupts:
            raise KeyboardInterrupt

    def is_open(self) -> bool:
        """Return whether the user has left the window open."""
        return self._pyplot.fignum_exists("tctool watch")
