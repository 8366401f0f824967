"""Find the mistake, if any, that explains a calibration's points better than the wire can."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from tctool import _tolerances
from tctool._calibration.fit import Fit
from tctool._calibration.points import Points
from tctool._curves import catalog
from tctool._curves.curve import Curve, Floats
from tctool._curves.units import CELSIUS, FAHRENHEIT, KELVIN

_USUAL_TYPES = "BCEJKNRST"
_ROOMS_C = range(15, 36)
_LEAST_TOLERANCE_C = 2.0  # leaves room for an instrument's own error
_USUAL_SHARE = 0.01  # serves as the tolerance where no standard gives one
_LEAST_SEEBECK = 5  # µV/°C; where a curve is flatter, plain noise is worth degrees
_GROSS = 4  # tolerances: past this, points are in doubt even if no mistake explains them
_WIRE_SEEBECK = (0.5, 200)  # µV/°C; the standard types have 4.5 to 81 where they are steepest


@dataclass(frozen=True)
class _Account:
    """One account of what was measured."""

    curve: Curve
    t_c: Floats
    emf_uv: Floats
    cold_c: Floats

    def misfits(self) -> Floats:
        """Return how far each point is from the curve, in tolerances of the wire."""
        curve, t_c = self.curve, self.t_c
        tolerance_uv = np.maximum(
            np.interp(t_c, *_tolerances_c(curve.base)) * np.maximum(curve.seebeck_array(t_c), _LEAST_SEEBECK),
            _USUAL_SHARE * np.abs(curve.emf_uv_array(t_c)) * (t_c < 0),  # near 0 K, a degree is next to no µV
        )
        misfits = np.abs(self.emf_uv - curve.terminal_uv_array(t_c, self.cold_c)) / tolerance_uv
        in_range = (t_c >= float(curve.cold_min_c)) & (t_c <= float(curve.max_c))
        return np.where(in_range, misfits, np.inf)


@cache
def _tolerances_c(base: str | None) -> tuple[list[int], list[float]]:
    """Return some temperatures, and the widest tolerance of any class of new wire at each."""
    temperatures_c, name = range(-270, 5001, 10), base or ""
    grades = _tolerances.grades(name) if base else ()
    widest_c = {
        t_c: max(limits_c)
        for t_c in temperatures_c
        if (
            limits_c := [
                limit for grade in grades if (limit := _tolerances.tolerance_c(name, t_c, grade, True))
            ]
        )
    } or {t_c: _USUAL_SHARE * abs(t_c) for t_c in temperatures_c}
    return list(widest_c), [max(limit_c, _LEAST_TOLERANCE_C) for limit_c in widest_c.values()]


def mistakes(fit: Fit) -> list[str]:
    """Return why the calibration is probably a mistake, or nothing if it is not."""
    points, curve = fit.points, fit.reference
    if curve is None:
        return _wrong_size(fit)
    given = _Account(curve, points.t_c, points.emf_uv, points.cold_c)
    misfits = given.misfits()
    worst = int(misfits.argmax())
    point, off_uv = points.rows[worst], points.deviation_uv(curve)[worst]
    start = f"line {point.line} is {off_uv:+.0f} µV from type {curve.name} at {point.t_c:g} °C"
    if cause := _cause(points, given, misfits[worst]):
        return [f"{start}, which is probably a mistake: the points fit if {cause}"]
    if misfits[worst] <= _GROSS:
        return []
    if len(misfits) > 2 and np.sort(misfits)[-2] < min(1, misfits[worst] / 5):
        return [f"{start}, too far for healthy wire; the other points are near, so check that line"]
    return [f"{start}, too far for healthy wire: the type or polarity is probably wrong"]


def _cause(points: Points, given: _Account, misfit: float) -> str | None:
    """Return the mistake that brings all points within tolerance, and far closer than they are."""
    if misfit > 1:
        needed = min(1, misfit / 3)
    elif misfit > 0.5 and len(set(points.t_c.round(-1))) > 2:  # wire can be so far off, so more proof is due
        needed = misfit / 10
    else:
        return None
    accounts = (*_cold_junctions(points, given), *_types(points, given), *_units(points, given))
    with np.errstate(all="ignore"):  # a wrong account may lie far outside its curve's range
        least, words = min((account.misfits().max(), words) for words, account in accounts)
    return words if least <= needed else None


def _cold_junctions(points: Points, given: _Account) -> Iterator[tuple[str, _Account]]:
    # Each is a mistake, and what the cold junctions would really have been.
    others = [
        (f"the cold junction was forgotten, and was at about {room_c} °C", given.cold_c + room_c)
        for room_c in _ROOMS_C
    ]
    if given.cold_c.any():
        others = [("the cold junction's compensation was left out", cold_c) for _, cold_c in others]
        others.append(("the cold junction was in ice, or was allowed for twice", given.cold_c * 0))
        others.append(("the cold junction is in °F", FAHRENHEIT.to_base(given.cold_c)))
    for words, cold_c in others:
        yield f"{words} (see --cold)", replace(given, cold_c=cold_c)
        if reference := points.reference_probe:
            emf_uv = reference.terminal_uv_array(given.t_c, given.cold_c)
            t_c = reference.celsius_array(emf_uv + reference.cold_uv_array(cold_c))
            yield f"{words}, for the reference too (see --cold)", replace(given, t_c=t_c, cold_c=cold_c)
            yield f"{words}, for the reference alone (see --reference-cold)", replace(given, t_c=t_c)


def _types(points: Points, given: _Account) -> Iterator[tuple[str, _Account]]:
    yield "the leads are swapped", replace(given, emf_uv=-given.emf_uv)
    for curve in map(catalog.curve, _USUAL_TYPES):
        if curve.name != given.curve.base:
            words, account = f"the probe is of type {curve.name}", replace(given, curve=curve)
            yield words, account
            yield f"{words}, with its leads swapped", replace(account, emf_uv=-given.emf_uv)
        if (reference := points.reference_probe) and curve.name != reference.base:
            emf_uv = reference.terminal_uv_array(given.t_c, given.cold_c)
            t_c = curve.celsius_array(emf_uv + curve.cold_uv_array(given.cold_c))
            yield f"the reference is of type {curve.name}", replace(given, t_c=t_c)


def _units(points: Points, given: _Account) -> Iterator[tuple[str, _Account]]:
    for factor, words in (
        (1e3, "1000 times too small, as mV taken for µV are"),
        (1e6, "a million times too small, as V taken for µV are"),
        (1e-3, "1000 times too large, as µV taken for mV are"),
    ):
        yield f"the voltages are {words} (see --emf-unit)", replace(given, emf_uv=given.emf_uv * factor)
    for unit in (CELSIUS, FAHRENHEIT, KELVIN):
        if unit is not points.unit and not points.reference_probe:
            t_c = unit.to_base(points.unit.from_base(given.t_c))
            yield f"the temperatures are in {unit.symbol} (see --temperature-unit)", replace(given, t_c=t_c)


def _wrong_size(fit: Fit) -> list[str]:
    """With no type to compare it with, only a curve's size shows a wrong unit."""
    seebeck = float(np.abs(fit.curve.seebeck_array(fit.points.t_c)).max())
    if _WIRE_SEEBECK[0] <= seebeck <= _WIRE_SEEBECK[1]:
        return []
    return [f"the slope reaches {seebeck:.3g} µV/°C, unlike any wire's: the voltages' unit is probably wrong"]
