"""One probe's column of a log: its cells as true temperatures, and what became of each."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from tctool._curves.curve import Floats
from tctool._curves.instruments import ROOM_C, Instrument
from tctool._curves.thermocouple import Thermocouple
from tctool._log.damage import OddJunctions, StandIns
from tctool._log.labels import label_of
from tctool._sheet.column import Column

# These words go into users' files, so they never change.
OK = "ok"
BAD_ROW = "bad_row"
OTHER_LABEL = "other_label"
BAD_VOLTAGE = "bad_voltage"
BAD_TEMPERATURE = "bad_temperature"
BAD_COLD_JUNCTION = "bad_cold_junction"
COLD_JUNCTION_RANGE = "cold_junction_range"
UNDER_RANGE = "under_range"
OVER_RANGE = "over_range"

_PRINTED_C = 0.0005  # a result that is printed as the end of the calibrated range is inside it


@dataclass
class Tally:
    """How many rows met each fate, and the line of the first that did."""

    counts: Counter[str] = field(default_factory=Counter)
    first_lines: dict[str, int] = field(default_factory=dict)

    def add(self, fates: list[str], lines: list[int]) -> None:
        """Count some more rows."""
        self.counts.update(fates)
        for fate in self.counts:
            if fate not in self.first_lines:
                self.first_lines[fate] = lines[fates.index(fate)]


@dataclass(frozen=True)
class Rows:
    """A batch of a log's rows of data."""

    lines: list[int]
    cells: list[list[str]]
    short: NDArray[np.bool_]  # has lost something, so its numbers may be in the wrong place
    garbled: NDArray[np.bool_]  # has too many cells or a broken quote, or is a summary

    def values(self, column: Column) -> Floats:
        """Return a column in µV or °C, with NaN where it has no number."""
        at = column.index
        return column.values([row[at] if at < len(row) else "" for row in self.cells], self.lines)


class Channel:
    """Converts `measured`: voltages, or the temperatures that `instrument` showed.

    The cold junction is a column or a constant in °C. With None, the instrument is taken to be in a room.
    """

    def __init__(
        self,
        probe: Thermocouple,
        measured: Column,
        cold: Column | float | None,
        instrument: Instrument | None,
        labels: dict[int, str],
    ) -> None:
        self.labels = labels  # by the index of the column, where a row needs one
        self.probe, self.measured, self.cold, self._instrument = probe, measured, cold, instrument
        self.statuses = Tally()
        self.uncalibrated = Tally()  # of good rows "below" and "above" the probe's calibrated range
        self.room_effect = 0.0  # the most that a result moves for each degree of an assumed cold junction
        self.odd_junctions = Tally()  # of good rows
        self._oddities = OddJunctions()
        self._stand_ins = StandIns(cold.unit if isinstance(cold, Column) else None)

    def convert(self, rows: Rows) -> tuple[Floats, list[str]]:
        """Return each row's °C, which is NaN unless the row is ok, and its status."""
        measured = rows.values(self.measured)
        if isinstance(self.cold, Column):
            cold_c = rows.values(self.cold)
            cold_c[self._stand_ins(cold_c)] = np.nan
        else:
            cold_c = np.array(ROOM_C if self.cold is None else self.cold)
        emf_uv = self._emf_uv(measured, cold_c)
        foreign = np.zeros(len(rows.cells), bool)
        for index, label in self.labels.items():
            foreign |= np.array([label_of(row, index) != label for row in rows.cells], bool)
        t_c = np.where(
            rows.short | rows.garbled | foreign, np.nan, self.probe.celsius(emf_uv, cold_c, errors="nan")
        )
        top_uv = self.probe.microvolts(np.array(self.probe.max_c), cold_c, errors="nan")
        fates = [
            (foreign, OTHER_LABEL),
            (rows.garbled, BAD_ROW),
            (np.isnan(measured), BAD_TEMPERATURE if self._instrument else BAD_VOLTAGE),
            (np.isnan(cold_c), BAD_COLD_JUNCTION),
            (rows.short, BAD_ROW),
            (np.isnan(top_uv) | np.isnan(emf_uv), COLD_JUNCTION_RANGE),
            (~np.isnan(t_c), OK),
            (emf_uv < top_uv, UNDER_RANGE),
        ]
        # Selecting among numbers is much faster than among texts.
        words = np.array([*(fate for _, fate in fates), OVER_RANGE], object)
        statuses = words[np.select([where for where, _ in fates], range(len(fates)), len(fates))].tolist()
        self.statuses.add(statuses, rows.lines)
        self.odd_junctions.add(self._oddities(np.where(np.isnan(t_c), np.nan, cold_c)), rows.lines)
        if self.probe.calibrated_c:
            low_c, high_c = self.probe.calibrated_c
            sides = np.select([t_c < low_c - _PRINTED_C, t_c > high_c + _PRINTED_C], ["below", "above"], "")
            self.uncalibrated.add(sides.tolist(), rows.lines)
        if self.cold is None:
            warmer_c = self.probe.celsius(self._emf_uv(measured, cold_c + 1), cold_c + 1, errors="nan")
            self.room_effect = np.fmax.reduce(np.abs(warmer_c - t_c), initial=self.room_effect)
        return t_c, statuses

    def _emf_uv(self, measured: Floats, cold_c: Floats) -> Floats:
        if not self._instrument:
            return measured
        return self._instrument.terminal_uv(self._instrument.unstuck_c(measured), cold_c)
