"""How the promised error bounds are shared out. The fitter aims inside these, and the proof enforces them."""

from typing import Any

from tctool._generate._layout import TICKS_PER_MC

FORWARD_NV = 10  # one look-up; a compensated voltage takes two
INVERSE_MC = 1
INVERSE_NV = 20
SEEBECK_UV_PER_C = 0.02
SEEBECK_FRACTION = 0.001

_ROUNDING = 0.5  # of any result or input to a whole unit


def inverse_bound_mc(seebeck: Any) -> Any:
    """Return the error promised for a temperature."""
    return INVERSE_MC + INVERSE_NV / seebeck


def forward_nv(seebeck: Any) -> Any:
    """Return the error that a forward row may have before its result is rounded.

    A float temperature is rounded to a tick, and µV/°C is also nV/m°C.
    """
    return FORWARD_NV - _ROUNDING - abs(seebeck) * _ROUNDING / TICKS_PER_MC


def inverse_mc(seebeck: Any) -> Any:
    """Return the same for an inverse row, after the cold junction's look-up has had its share."""
    return INVERSE_MC - _ROUNDING + (INVERSE_NV - FORWARD_NV - _ROUNDING) / seebeck


def seebeck_uv_per_c(seebeck: Any) -> Any:
    """Return the error that a forward row's slope may have, keeping a twentieth for the board's floats."""
    return 0.95 * (SEEBECK_UV_PER_C + SEEBECK_FRACTION * abs(seebeck))
