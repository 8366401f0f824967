"""A type as the user names it: a standard name, or a file that holds a curve of their own."""

import os
from pathlib import Path

import numpy as np

from tctool._curves import catalog, definition
from tctool._curves.curve import Curve
from tctool._errors import InputError
from tctool._generate import prepare
from tctool._load.kinks import find_kink_c

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_LEAST_PEAK_SEEBECK = 0.5  # µV/°C; the weakest standard type reaches nine times this
_ROUNDING_UV = 1  # published functions miss 0 µV at 0 °C by less: type A, the furthest, by 0.716 µV


def is_file(given: str | os.PathLike[str]) -> bool:
    """Return whether a type is given as a file. A standard name has no dot and no slash."""
    return not isinstance(given, str) or any(mark in given for mark in "./\\")


def read(path: Path) -> tuple[Curve, str]:
    """Return the unchecked curve in a table, a definition or a module, and how any table was read."""
    if path.suffix.lower() not in _TABLE_SUFFIXES:
        return definition.load(path), ""
    from tctool._load import point_table  # SciPy is slow to import

    return point_table.load(path)


def load(given: str | os.PathLike[str]) -> Curve:
    """Return the curve of a name or a file."""
    if not is_file(given):
        return catalog.curve(os.fspath(given))
    curve, _ = read(Path(given))
    try:
        prepare(curve)  # a curve with a gap or a dip would give a wrong number, not an error
    except InputError as error:
        raise InputError(f"{given}: {error}") from error
    return curve


def doubts(given: str | os.PathLike[str], curve: Curve) -> list[str]:
    """Return why the curve that was loaded from `given` may not be what its user takes it for."""
    if is_file(given):
        return [f"{given}: {doubt}" for doubt in (*_wrong_size(curve), *_offset(curve), *_kink(curve))]
    found = []
    name = os.fspath(given).upper()
    alias = catalog.leg_aliases().get(name)
    if alias and not alias["exact"]:
        found.append(f"{name} is taken as type {curve.name}. {alias['note']}")
    if catalog.entry(name).confidence == "recalled":
        found.append(f"type {curve.name}'s coefficients are model-recalled and unconfirmed")
    return found


def _wrong_size(curve: Curve) -> list[str]:
    """A curve in mV or V rises as smoothly as one in µV, so only its size gives it away."""
    t_c = np.linspace(float(curve.floor_c), float(curve.max_c), 200)
    seebeck = curve.seebeck_array(t_c)
    if seebeck.max() < _LEAST_PEAK_SEEBECK:
        return [
            f"the slope is at most {seebeck.max():.2g} µV/°C, far too small for wire; is it in mV, not µV?"
        ]
    if curve.base is None:
        return []
    base = catalog.curve(curve.base)
    shared = (t_c >= float(base.floor_c)) & (t_c <= float(base.max_c))
    ratio = seebeck[shared].sum() / base.seebeck_array(t_c[shared]).sum() if shared.any() else 1
    if 0.9 < ratio < 1.1:
        return []
    return [f"the emf is {ratio:.3g} times that of its base, type {base.name}; check the base and the units"]


def _offset(curve: Curve) -> list[str]:
    """Compensation leaves E(0 °C) in, which suits a probe's measured offset but not a shifted zero."""
    zero_uv = float(curve.zero_uv)
    if abs(zero_uv) <= _ROUNDING_UV or (curve.base and curve.calibrated_c):
        return []
    return [
        f"the emf at 0 °C is {zero_uv:.6g} µV, not 0, so a probe as warm as its cold junction is taken to "
        "give that voltage; unless it does, every result is wrong until you subtract it from the whole "
        "curve (from c[0] of each segment, or from each row of a table)"
    ]


def _kink(curve: Curve) -> list[str]:
    """A table's curve, in its module too, is a cubic that starts anew at each point."""
    if any(len(segment.c) != 4 or segment.origin_c != segment.t_min_c for segment in curve.segments):
        return []
    t_c = np.array([curve.min_c, *(segment.t_max_c for segment in curve.segments)], float)
    kink_c = find_kink_c(t_c, curve.emf_uv_array(t_c))
    if kink_c is None:
        return []
    return [f"the points have a kink near {kink_c:g} °C; check that row and those around it for a typo"]
