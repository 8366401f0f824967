"""What bars a fit from becoming a module or a certificate, and what to do about it."""

import numpy as np

from tctool._calibration.fit import Fit
from tctool._curves.curve import Floats

MOST_MAGNIFICATION = 40  # ice and boiling water, which serve type N up to 1300 °C, come to 33
_WARNING_MAGNIFICATION = 15
NEAR_TERMINALS_C = 15  # a point this near its cold junction shows little but the instrument's offset

# A fit that is further off than this does no better than the tolerance of new wire.
_BARRING_C = 2.0
_WARNING_MISS_C, _WARNING_SWING_C = 0.5, 1.0
_LEAST_SEEBECK = 5  # µV/°C; where a curve is flatter, plain noise is worth degrees

OFFSET_ADVICE = "for a constant correction near the terminals' temperature, use tc.calibration.Offset"


def flaws(fit: Fit) -> list[str]:
    """Return each reason why the curve must not be used."""
    return _falling(fit) or [
        *_magnified(fit, MOST_MAGNIFICATION),
        *_misfit(fit, _BARRING_C),
        *_swing(fit, _BARRING_C),
    ]


def blemishes(fit: Fit) -> list[str]:
    """Return the lesser forms of those flaws, which only call for a warning."""
    found = _magnified(fit, _WARNING_MAGNIFICATION) + _swing(fit, _WARNING_SWING_C)
    if fit.solution.stated_uv is None:
        return found + _misfit(fit, _WARNING_MISS_C)
    if (scatter := fit.solution.scatter) and scatter > 3:
        found.append(f"the points scatter {scatter:.1f} times as much as their uncertainties allow")
    return found


def _seebeck(fit: Fit, t_c: Floats) -> Floats:
    return np.maximum((fit.reference or fit.curve).seebeck_array(t_c), _LEAST_SEEBECK)


def _falling(fit: Fit) -> list[str]:
    bottom_uv, top_uv = fit.curve.emf_uv_array(fit.span_c)
    if top_uv < bottom_uv:
        return ["the curve falls as the temperature rises: the polarity is probably wrong"]
    if fit.curve.first_fall_c is None or fit.magnification[0] > MOST_MAGNIFICATION:
        return []
    return [f"the curve does not rise at {fit.curve.first_fall_c:.1f} °C; {_misfit_advice(fit)}"]


def _magnified(fit: Fit, limit: float) -> list[str]:
    gain, t_c = fit.magnification
    if gain <= limit:
        return []
    advice = "or lower --order"
    if fit.reference:
        advice = "or narrow the range of use with --from and --to"
        if np.abs(fit.points.t_c - fit.points.cold_c).max() < NEAR_TERMINALS_C or len(fit.points.rows) == 1:
            advice += f"; {OFFSET_ADVICE}"
    return [
        f"the points {'do not' if gain > MOST_MAGNIFICATION else 'barely'} determine the curve: an error in "
        f"them grows {gain:,.0f} times at {t_c:.0f} °C; measure a point nearer to there, {advice}"
    ]


def _misfit_advice(fit: Fit) -> str:
    if fit.reference:
        return "check the points or measure them again, give their uncertainties, or change --order"
    return "are runs against different baths mixed? Label them in a column 'run', or change --order"


def _misfit(fit: Fit, limit_c: float) -> list[str]:
    solution = fit.solution
    miss_uv = np.abs(solution.residual_uv)
    if solution.stated_uv is not None:
        miss_uv = np.where(miss_uv > 3 * solution.stated_uv, miss_uv, 0)
    miss_c = miss_uv / _seebeck(fit, fit.points.t_c)
    worst = int(miss_c.argmax())
    if miss_c[worst] <= limit_c:
        return []
    return [
        f"the fit misses line {fit.points.rows[worst].line} by {miss_uv[worst]:.1f} µV, which is more than "
        f"{limit_c:g} °C; {_misfit_advice(fit)}"
    ]


def _swing(fit: Fit, limit_c: float) -> list[str]:
    """A polynomial through bunched points can pass them closely and be far out on its way to 0 °C."""
    if not fit.reference:
        return []
    t_c = np.linspace(*fit.span_c, 500).clip(float(fit.curve.floor_c))
    fitted_uv = fit.curve.emf_uv_array(t_c) - fit.reference.emf_uv_array(t_c)
    seebeck = _seebeck(fit, t_c)
    excess_c = (np.abs(fitted_uv) - np.abs(fit.moved_deviation_uv(fit.reference)).max()) / seebeck
    worst = int(excess_c.argmax())
    if excess_c[worst] <= limit_c:
        return []
    return [
        f"the fitted deviation swings to {fitted_uv[worst] / seebeck[worst]:+.1f} °C at {t_c[worst]:.0f} °C, "
        "far more than any point shows; add a point there, leave it out with --from or --to, "
        "or give --order 0"
    ]
