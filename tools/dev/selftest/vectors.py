"""Write the self-test's vectors, from the exact reference functions."""

import random
from collections.abc import Iterator
from decimal import Decimal

from dev.selftest import VECTORS
from tctool._curves import catalog
from tctool._curves.curve import Curve, mp

_INNER_POINTS = 8

_HEADER = '''"""Vectors for selftest.py, from the exact reference functions. Written by `make generate`.

Each has six integers: probe and cold junction in m°C; the voltage at the terminals in nV, and the pV that
rounding took from it; the Seebeck coefficients at probe and cold junction in nV/°C.
"""
'''


def _points_mc(curve: Curve) -> Iterator[tuple[int, int]]:
    """Both ends, and a point that is no round number in each part of the range, with a cold junction each."""
    # Of the module's calls, only random() is the same in every version of Python.
    fraction = random.Random(curve.name).random
    low, high = int(curve.floor_c * 1000), int(curve.max_c * 1000)
    cold_low, cold_high = max(int(curve.cold_min_c * 1000), -40_000), min(high, 125_000)
    yield from ((low, 0), (high, 0))
    for part in range(_INNER_POINTS):
        t_mc = low + int((part + fraction()) * (high - low) / _INNER_POINTS)
        yield t_mc, cold_low + int(fraction() * (cold_high - cold_low)) if part % 4 else 0


def _vector(curve: Curve, t_mc: int, cold_mc: int) -> str:
    t_c, cold_c = Decimal(t_mc) / 1000, Decimal(cold_mc) / 1000
    emf_pv = int(mp.nint((curve.emf_uv(t_c) - curve.cold_uv(cold_c)) * 1_000_000))
    emf_nv = (emf_pv + 500) // 1000
    slopes = (int(mp.nint(curve.seebeck(point) * 1000)) for point in (t_c, cold_c))
    return " ".join(map(str, (t_mc, cold_mc, emf_nv, emf_pv - 1000 * emf_nv, *slopes)))


def text() -> str:
    """Return the source of the board's module."""
    lines = [_HEADER, "VECTORS = ("]
    for name in catalog.type_names():
        curve = catalog.curve(name)
        vectors = (f'        "{_vector(curve, *point)}",' for point in _points_mc(curve))
        lines += ["    (", f'        "{name}",', *vectors, "    ),"]
    return "\n".join([*lines, ")", ""])


if __name__ == "__main__":
    VECTORS.write_text(text(), encoding="utf-8", newline="\n")
