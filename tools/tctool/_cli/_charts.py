"""The four charts of tctool plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import tc
from tctool import _wire
from tctool._cli._quantity import Unit
from tctool._cli._types import standard_entry
from tctool._curve import Curve, Floats
from tctool._errors import InputError
from tctool._generate import _budget, user_module
from tctool._generate._prepare import prepare

_POINTS = 4001
_DASHES = ("-", "--", ":", "-.")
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

    def _x(self, t_c: Floats) -> Floats:
        return float(self.unit.zero) + float(self.unit.per_base) * t_c

    def _draw(self, axes: Axes, t_c: Floats, y: Floats, label: str) -> None:
        number = len(axes.lines)
        dashes = _DASHES[number // _COLOURS % len(_DASHES)]
        axes.plot(self._x(t_c), y, dashes, color=f"C{number % _COLOURS}", label=label)

    def _finish(self, axes: Axes, title: str, y_label: str) -> None:
        axes.set(title=title, xlabel=f"Temperature, {self.unit.symbol}", ylabel=y_label)
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)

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
                    b for b in _wire.bands(wire) if b.grade == grade and (cryogenic_wire or not b.on_request)
                ]
                if bands and bands[0].t_min_c < self.end_c and bands[-1].t_max_c > self.start_c:
                    t_c = self._samples_c(curve, bands[0].t_min_c, bands[-1].t_max_c)
                    sizes = [next(b for b in bands if t <= b.t_max_c).tolerance_c(t) for t in t_c]
                    label = f"{curve.name}, {_wire.grade_label(grade)}"
                    self._draw(axes, t_c, np.array(sizes) * float(self.unit.per_base), label)
            if len(axes.lines) == drawn:
                raise InputError(f"type {curve.name} has no such tolerance to draw; see tctool info")
        axes.set_ylim(bottom=0)
        self._finish(axes, "Tolerance of new wire", f"Tolerance, ± {self.unit.symbol}")

    def error(self, figure: Figure, cold_c: float) -> None:
        """Draw tc's integer calls, which give the same on every board, less the exact function."""
        upper, lower = figure.subplots(2, sharex=True)
        cold_mc = round(cold_c * 1000)
        per_c = float(self.unit.per_base)
        for number, given in enumerate(self.curves):
            probe, curve = _board_type(given)
            cold_uv = float(curve.cold_uv(cold_mc / 1000))
            span_c = self._samples_c(curve, float(max(curve.floor_c, curve.min_c)), float(curve.max_c))
            # Whole millidegrees and nanovolts at random, since even steps would hide the rounding.
            spread = np.random.default_rng(number).uniform(span_c[0], span_c[-1], _POINTS)
            t_c = np.sort(spread)
            emf_nv = np.rint((curve.emf_uv_array(t_c) - cold_uv) * 1000)
            exact_c = curve.celsius_array(emf_nv / 1000 + cold_uv)
            error_mc = np.array([probe.millicelsius(int(nv), cold_mc) for nv in emf_nv]) - exact_c * 1000
            t_mc = np.clip(np.rint(t_c * 1000), np.ceil(span_c[0] * 1000), np.floor(span_c[-1] * 1000))
            exact_nv = (curve.emf_uv_array(t_mc / 1000) - cold_uv) * 1000
            error_nv = np.array([probe.nanovolts(int(mc), cold_mc) for mc in t_mc]) - exact_nv

            bound_mc = _budget.INVERSE_MC + _budget.INVERSE_NV / curve.seebeck_array(t_c)
            bound_nv = np.full_like(t_c, _budget.FORWARD_NV * (2 if cold_mc else 1))
            x, colour = self._x(t_c), f"C{number % _COLOURS}"
            for axes, error, bound in (
                (upper, error_mc * per_c, bound_mc * per_c),
                (lower, error_nv, bound_nv),
            ):
                axes.plot(x, error, ".", color=colour, markersize=1.5, label=f"Type {curve.name}")
                axes.plot(x, bound, "--", color=colour, linewidth=1, label="its bound")
                axes.plot(x, -bound, "--", color=colour, linewidth=1)
        # Where S is small the bound is huge, and would flatten all the rest.
        upper.set_yscale("symlog", linthresh=2, linscale=2)
        upper.yaxis.set_major_formatter("{x:g}")
        cold_text = self._cold_text(cold_c)
        self._finish(
            upper, f"millicelsius() less the exact inverse, {cold_text}", f"Error, m{self.unit.symbol}"
        )
        self._finish(lower, f"nanovolts() less the exact function, {cold_text}", "Error, nV")
        upper.set_xlabel("")

    def _cold_text(self, cold_c: float) -> str:
        return f"cold junction at {float(self._x(np.array(cold_c))):zg} {self.unit.symbol}"


def _board_type(curve: Curve) -> tuple["tc.Thermocouple", Curve]:
    """Return the type as a board has it, and the curve that its bounds hold against."""
    if standard_entry(curve):
        return tc.get(curve.name), curve
    module: dict[str, Any] = {}
    exec(user_module(curve).text, module)  # fresh from the generator; a user's file is never run
    return module["TYPE"], prepare(curve)[0]
