"""The four charts of tctool plot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import tc
from tctool import _tolerances
from tctool._curves.catalog import standard_entry
from tctool._curves.curve import Curve, Floats
from tctool._curves.units import Unit
from tctool._errors import InputError
from tctool._generate import FORWARD_NV, inverse_bound_mc, prepare, user_module

_POINTS = 4001
_DASHES = ("-", "--", "-.", ":")
_LEGEND_ROWS = 20
_COLOURS = 10  # in matplotlib's default cycle


@dataclass(frozen=True)
class Chart:
    """Some curves, over the part of a span that each covers."""

    curves: Sequence[Curve]
    unit: Unit
    start_c: float
    end_c: float

    def _samples_c(self, curve: Curve, low_c: float, high_c: float) -> Floats:
        start_c, end_c = max(low_c, self.start_c), min(high_c, self.end_c)
        if start_c >= end_c:
            raise InputError(
                f"type {curve.name} has nothing to draw there; it spans {low_c:g} to {high_c:g} °C"
            )
        return np.linspace(start_c, end_c, _POINTS)

    def _draw(self, axes: Axes, t_c: Floats, y: Floats, label: str, dashed: bool = False) -> None:
        number = len(axes.lines)
        dashes = _DASHES[(number // _COLOURS * 2 + dashed) % len(_DASHES)]
        axes.plot(self.unit.from_base(t_c), y, dashes, color=f"C{number % _COLOURS}", label=label)

    def _finish(self, axes: Axes, title: str, y_label: str) -> None:
        axes.set(title=title, xlabel=f"Temperature, {self.unit.symbol}", ylabel=y_label)
        axes.grid(alpha=0.3)

    def emf(self, figure: Figure, cold_c: float) -> None:
        """Draw the voltage at the terminals."""
        axes = figure.subplots()
        for curve in self.curves:
            t_c = self._samples_c(curve, float(curve.min_c), float(curve.max_c))
            cold_uv = float(curve.cold_uv(cold_c)) if cold_c else 0.0
            self._draw(axes, t_c, (curve.emf_uv_array(t_c) - cold_uv) / 1000, f"Type {curve.name}")
        self._finish(axes, f"Emf, {self._cold_text(cold_c)}", "Emf, mV")

    def seebeck(self, figure: Figure) -> None:
        """Draw the sensitivity."""
        axes = figure.subplots()
        for curve in self.curves:
            t_c = self._samples_c(curve, float(curve.min_c), float(curve.max_c))
            self._draw(axes, t_c, curve.seebeck_array(t_c) / float(self.unit.per_base), f"Type {curve.name}")
        self._finish(axes, "Seebeck coefficient", f"S, µV/{self.unit.symbol}")

    def tolerance(self, figure: Figure, grades: Sequence[str], cryogenic_wire: bool) -> None:
        """Draw each of `grades` that a type has."""
        axes = figure.subplots()
        for curve in self.curves:
            wire, drawn = curve.base or "", len(axes.lines)
            for grade in grades:
                bands = [
                    b
                    for b in _tolerances.bands(wire)
                    if b.grade == grade and (cryogenic_wire or not b.on_request)
                ]
                if bands and bands[0].t_min_c < self.end_c and bands[-1].t_max_c > self.start_c:
                    t_c = self._samples_c(curve, bands[0].t_min_c, bands[-1].t_max_c)
                    sizes = [next(b for b in bands if t <= b.t_max_c).tolerance_c(t) for t in t_c]
                    label = f"{curve.name}, {_tolerances.grade_label(grade)}"
                    # IEC's lines are dashed, since they often lie on ASTM's.
                    self._draw(axes, t_c, np.array(sizes) * float(self.unit.per_base), label, grade.isdigit())
            if len(axes.lines) == drawn:
                raise InputError(f"type {curve.name} has no such tolerance to draw; see tctool info")
        axes.set_ylim(bottom=0)
        self._finish(axes, "Tolerance of new wire", f"Tolerance, ± {self.unit.symbol}")

    def error(self, figure: Figure, cold_c: float) -> None:
        """Draw tc's integer calls, which give the same on every board, less the exact function."""
        upper, lower = figure.subplots(2, sharex=True)
        cold_mc = round(cold_c * 1000)
        for number, given in enumerate(self.curves):
            probe, curve = _board_type(given)
            span_c = self._samples_c(curve, float(max(curve.floor_c, curve.min_c)), float(curve.max_c))
            # At random, since round numbers would hide the rounding.
            t_c = np.sort(np.random.default_rng(number).uniform(span_c[0], span_c[-1], _POINTS))
            x, colour = self.unit.from_base(t_c), f"C{number % _COLOURS}"
            inverse = np.array(_inverse_error_mc(probe, curve, t_c, cold_mc)) * float(self.unit.per_base)
            forward = _forward_error_nv(probe, curve, t_c, cold_mc)
            for axes, (error, bound) in ((upper, inverse), (lower, forward)):
                axes.plot(x, error, ".", color=colour, markersize=1.5, label=f"Type {curve.name}")
                axes.plot(x, bound, "--", x, -bound, "--", color=colour, linewidth=1)
        # Where S is small the bound is huge, and would flatten all the rest.
        upper.set_yscale("symlog", linthresh=2, linscale=2)
        upper.yaxis.set_major_formatter("{x:g}")
        figure.suptitle(f"The board's error (dots) and its bound (dashes), {self._cold_text(cold_c)}")
        self._finish(upper, "millicelsius()", f"Error, m{self.unit.symbol} (logarithmic beyond ±2)")
        self._finish(lower, "nanovolts()", "Error, nV")
        upper.set_xlabel("")

    def _cold_text(self, cold_c: float) -> str:
        return f"cold junction at {self.unit.from_base(cold_c):zg} {self.unit.symbol}"


def _board_type(curve: Curve) -> tuple["tc.Thermocouple", Curve]:
    """Return the type as a board has it, and the curve that its bounds hold against."""
    if standard_entry(curve):
        return tc.get(curve.name), curve
    module: dict[str, Any] = {}
    exec(user_module(curve).text, module)  # fresh from the generator; a user's file is never run
    return module["TYPE"], prepare(curve)[0]


def _inverse_error_mc(
    probe: "tc.Thermocouple", curve: Curve, t_c: Floats, cold_mc: int
) -> tuple[Floats, Floats]:
    """Return the error and its bound, at the whole nanovolt nearest to each temperature."""
    cold_uv = float(curve.cold_uv(cold_mc / 1000))
    emf_nv = np.rint((curve.emf_uv_array(t_c) - cold_uv) * 1000)
    board_mc = np.array([probe.millicelsius(int(nv), cold_mc) for nv in emf_nv])
    bound_mc = inverse_bound_mc(curve.seebeck_array(t_c))
    return board_mc - curve.celsius_array(emf_nv / 1000 + cold_uv) * 1000, bound_mc


def _forward_error_nv(
    probe: "tc.Thermocouple", curve: Curve, t_c: Floats, cold_mc: int
) -> tuple[Floats, Floats]:
    """Return the error and its bound, at the whole millidegree in range nearest to each temperature."""
    t_mc = np.clip(np.rint(t_c * 1000), math.ceil(curve.min_c * 1000), math.floor(curve.max_c * 1000))
    board_nv = np.array([probe.nanovolts(int(mc), cold_mc) for mc in t_mc])
    exact_uv = curve.terminal_uv_array(t_mc / 1000, cold_mc / 1000)
    return board_nv - exact_uv * 1000, np.full_like(t_c, FORWARD_NV * (2 if cold_mc else 1))


def add_legend(figure: Figure) -> None:
    """Name the lines of a finished chart, beside it."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    columns = math.ceil(len(labels) / _LEGEND_ROWS)
    figure.legend(handles, labels, loc="outside right center", ncols=columns, frameon=False, markerscale=5)
