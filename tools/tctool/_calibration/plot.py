"""A calibration as a picture."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tctool import _wire
from tctool._calibration import checks
from tctool._calibration.fit import Fit
from tctool._curve import Curve

_SUSPECT = {"marker": "o", "s": 150, "facecolors": "none", "edgecolors": "tab:red", "label": "suspect"}


def _deviation(axes: Axes, fit: Fit, reference: Curve) -> None:
    low_c, high_c = fit.span_c
    margin_c = max(0.12 * (high_c - low_c), 10)
    start_c = max(low_c - margin_c * (low_c < 0), float(reference.floor_c))
    t_c = np.linspace(start_c, min(max(high_c, start_c) + margin_c, float(reference.max_c)), 600)
    fitted_c = fit.degrees(fit.curve.emf_uv_array(t_c) - reference.emf_uv_array(t_c), t_c)
    inside = (low_c <= t_c) & (t_c <= high_c)
    axes.plot(t_c, np.where(inside, fitted_c, np.nan), color="tab:blue", label="fit")
    axes.plot(t_c, np.where(inside, np.nan, fitted_c), ":", color="tab:blue", label="beyond the points")
    points_c = fit.points.t_c
    measured_c = fit.degrees(checks.measured_deviation_uv(fit, reference), points_c)
    axes.plot(points_c, measured_c, "o", color="black", markersize=4, label="measured")
    grades = [grade for grade in _wire.grades(reference.name) if not grade.isdigit()] or _wire.grades(
        reference.name
    )
    for grade, colour in zip(grades, ("tab:orange", "tab:green"), strict=False):
        limit_c = np.array(
            [_wire.tolerance_c(reference.name, t, grade, True) or np.nan for t in t_c.tolist()]
        )
        if np.isfinite(limit_c).any():
            axes.plot(t_c, limit_c, "--", color=colour, linewidth=1, label=_wire.grade_label(grade))
            axes.plot(t_c, -limit_c, "--", color=colour, linewidth=1)
    axes.set(xlabel="true temperature (°C)", ylabel="reads high by (°C)")


def _series(axes: Axes, fit: Fit) -> None:
    orders, sizes = np.arange(1, len(fit.series) + 1), np.maximum(np.abs(fit.series), 1e-9)
    axes.semilogy(orders[: fit.order], sizes[: fit.order], "o", color="tab:blue", label="kept")
    if len(orders) > fit.order:
        axes.semilogy(orders[fit.order :], sizes[fit.order :], "x", color="gray", label="left out")
    if fit.solution.scatter:
        axes.axhline(fit.solution.scatter, linestyle="--", color="gray", linewidth=1, label="scatter")
    unit = "µV" if fit.solution.stated_uv is None else "uncertainties"
    axes.set(xlabel="order", ylabel=f"orthonormal coefficient ({unit})", xticks=orders)


def _residuals(axes: Axes, fit: Fit) -> None:
    t_c, residual_uv = np.linspace(*fit.span_c, 400), fit.solution.residual_uv
    if (uncertainty_uv := fit.uncertainty_uv(t_c)) is not None:
        band = {"alpha": 0.2, "linewidth": 0, "label": "uncertainty of the fit (k = 1)"}
        axes.fill_between(t_c, -uncertainty_uv, uncertainty_uv, **band)  # type: ignore[arg-type]
    runs = np.array([point.run for point in fit.points.rows])
    for run in (
        list(fit.shifts_uv) if 1 < len(fit.shifts_uv) <= 8 and set(runs) == set(fit.shifts_uv) else [None]
    ):
        chosen = np.full(len(runs), True) if run is None else runs == run
        axes.errorbar(
            fit.points.t_c[chosen],
            residual_uv[chosen],
            None if fit.solution.stated_uv is None else fit.solution.stated_uv[chosen],
            fmt="o",
            markersize=4 if len(runs) < 50 else 2.5,
            elinewidth=0.8,
            color="black" if run is None else None,
            label="measured" if run is None else f"run {_plain(run)}",
        )
    if suspects := [suspect.index for suspect in checks.suspects(fit)]:
        axes.scatter(fit.points.t_c[suspects], residual_uv[suspects], **_SUSPECT)  # type: ignore[arg-type]
    axes.axhline(0, color="gray", linewidth=0.6)
    reach_uv = 1.08 * max(0.05, *map(abs, axes.get_ylim()))
    axes.set(xlabel="true temperature (°C)", ylabel="residual (µV)", ylim=(-reach_uv, reach_uv))


def _plain(text: str) -> str:
    """A user's text, kept from matplotlib's mathematics and from signs that its font lacks."""
    return "".join(c if c.isprintable() and c < "\u0500" else "?" for c in text[:40]).replace("$", r"\$")


def picture(fit: Fit, file_format: str, software: str) -> bytes:
    """Return the picture as "png", with `software` in its metadata, or as "svg"."""
    figure = Figure(figsize=(9, 6.5), dpi=100, layout="constrained")
    upper, lower = figure.add_subplot(2, 1, 1), figure.add_subplot(2, 1, 2)
    if fit.reference:
        _deviation(upper, fit, fit.reference)
        lower.sharex(upper)
    else:
        _series(upper, fit)
    _residuals(lower, fit)
    method = f"against type {_plain(fit.reference.name)}" if fit.reference else "as a full curve"
    upper.set_title(f"{_plain(fit.curve.name)} {method}, order {fit.order}")
    for axes in (upper, lower):
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize="small", frameon=False)
    data = io.BytesIO()
    metadata = {"Software": software} if file_format == "png" else {"Date": None}
    figure.savefig(data, format=file_format, metadata=metadata)
    return data.getvalue()
