"""Try every integer input of one type against its exact function.

The tables are the shipped ones. The kernel is the NumPy twin, which the tests hold bit-identical to both
real ones, and which raises if an intermediate reaches 2**30.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import tc
from dev.errors import CommandError
from tctool._curves.curve import END_SLACK_UV, Curve, Floats
from tctool._generate import _budget, _layout
from tctool._generate._layout import FORWARD_BITS, INVERSE_BITS, TICKS_PER_MC, Ints

_BLOCK = 8192  # small enough for every temporary to stay in the cache


class Worst(NamedTuple):
    """The largest of some errors, and the temperature where it is."""

    error: float
    t_c: float


class Result(NamedTuple):
    """What the sweep of one type found, with the cold junction at 0 °C."""

    inputs: int
    forward_uv: Worst
    inverse_c: Worst
    inverse_share: float  # of the bound, with the worst error of any cold junction added


def worst(errors: Floats, t_c: Floats) -> Worst:
    """Return the largest error in size."""
    at = np.abs(errors).argmax()
    return Worst(abs(float(errors[at])), float(t_c[at]))


def _blocks(low: int, high: int) -> Iterator[Ints]:
    for start in range(low, high + 1, _BLOCK):
        yield np.arange(start, min(start + _BLOCK, high + 1), dtype=np.int64)


def _require(holds: "np.typing.NDArray[np.bool_]", t_c: Floats, what: str) -> None:
    if not holds.all():
        raise CommandError(f"{what} at {t_c[holds.argmin()]:.3f} °C")


def _require_monotonic(results: Ints, t_c: Floats) -> None:
    _require(np.maximum.accumulate(results) - results <= 1, t_c, "not monotonic")


def _forward(probe: tc.Thermocouple, curve: Curve) -> tuple[int, Worst]:
    """Check every millidegree that a probe or a cold junction may have, and its round trip."""
    forward, inverse = (np.array(table) for table in probe._tables[:2])
    low_mc, high_mc = int(curve.cold_min_c * 1000), int(curve.max_c * 1000)
    if (forward[0] // TICKS_PER_MC + 1, forward[1] // TICKS_PER_MC) != (low_mc, high_mc):
        raise CommandError("the range of temperatures is wrong")
    t_c = np.arange(low_mc, high_mc + 1) / 1000
    blocks = [_layout.evaluate(forward, t_mc * TICKS_PER_MC) for t_mc in _blocks(low_mc, high_mc)]
    emf_nv = (np.concatenate(blocks) >> FORWARD_BITS) + probe._zero_nv
    error_nv = emf_nv - curve.emf_uv_array(t_c) * 1000
    _require(np.abs(error_nv) <= _budget.FORWARD_NV, t_c, "the voltage misses its bound")

    rising = curve.seebeck_array(t_c) > 0
    for part in np.split(np.arange(len(t_c)), np.flatnonzero(np.diff(rising)) + 1):
        _require_monotonic(emf_nv[part] if rising[part[0]] else -emf_nv[part], t_c[part])

    usable = slice(int(curve.floor_c * 1000) - low_mc, None)
    parts = np.array_split(emf_nv[usable], len(blocks))
    back_mc = np.concatenate([_layout.evaluate(inverse, part) for part in parts]) >> INVERSE_BITS
    holds = np.abs(back_mc - t_c[usable] * 1000) <= _budget.inverse_bound_mc(curve.seebeck_array(t_c[usable]))
    _require(holds, t_c[usable], "the round trip misses its bound")
    return len(t_c), worst(error_nv / 1000, t_c)


def _inverse(probe: tc.Thermocouple, curve: Curve, cold_error_uv: float) -> tuple[int, Worst, float]:
    """Check every nanovolt.

    The exact inverse rises, so among neighbours with the same result the first or the last errs most.
    Only those need the exact function.
    """
    table = np.array(probe._tables[1])
    ends_nv = [float(curve.emf_uv(end)) * 1000 for end in (curve.floor_c, curve.max_c)]
    past_nv = np.array([ends_nv[0] - table[0], table[1] - ends_nv[1]]) - END_SLACK_UV * 1000
    if not ((past_nv > -1e-6) & (past_nv <= 1)).all():
        raise CommandError("the range of voltages is wrong")
    kept = []
    for emf_nv in _blocks(table[0], table[1]):
        t_mc = _layout.evaluate(table, emf_nv) >> INVERSE_BITS
        changes = np.diff(t_mc) != 0
        keep = np.r_[True, changes] | np.r_[changes, True]
        kept.append((emf_nv[keep], t_mc[keep]))
    emf_nv, t_mc = (np.concatenate(column) for column in zip(*kept, strict=True))
    parts = np.array_split(np.clip(emf_nv, ends_nv[0], ends_nv[1]) / 1000, len(emf_nv) // _BLOCK + 1)
    t_c = np.concatenate([curve.celsius_array(part) for part in parts])

    error_mc = t_mc - t_c * 1000
    seebeck = curve.seebeck_array(t_c)
    share = (np.abs(error_mc) + cold_error_uv * 1000 / seebeck) / _budget.inverse_bound_mc(seebeck)
    _require(share <= 1, t_c, "the temperature misses its bound")
    _require_monotonic(t_mc, t_c)
    _require((t_mc >= int(curve.floor_c * 1000)) & (t_mc <= int(curve.max_c * 1000)), t_c, "out of range")
    return int(table[1] - table[0] + 1), worst(error_mc / 1000, t_c), float(share.max())


def sweep(probe: tc.Thermocouple, curve: Curve) -> Result:
    """Return the worst errors. Raises CommandError if anything promised does not hold."""
    try:
        temperatures, forward_uv = _forward(probe, curve)
        voltages, inverse_c, share = _inverse(probe, curve, forward_uv.error)
    except (CommandError, OverflowError) as error:
        raise CommandError(f"type {curve.name}: {error}") from error
    return Result(temperatures + voltages, forward_uv, inverse_c, share)
