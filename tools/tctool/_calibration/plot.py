"""A calibration as a picture."""

import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tctool import _tolerances
from tctool._calibration import checks
from tctool._calibration.certificate import COVERAGE, Certificate
from tctool._calibration.fit import Fit
from tctool._curves.curve import Curve, Floats

_SUSPECT = {"marker": "o", "s": 150, "facecolors": "none", "edgecolors": "tab:red", "label": "suspect"}
_GRADE_COLOURS = dict(zip(_tolerances.GRADES, ("orange", "green", "purple", "brown", "gray"), strict=True))


def _temperatures_c(certificate: Certificate) -> Floats:
    """The range of use, and a little more, so that a single point has a width."""
    curve, (low_c, high_c) = certificate.fit.curve, certificate.range_c
    margin_c = 0.04 * (high_c - low_c) or 10
    return np.linspace(
        max(low_c - margin_c, float(curve.floor_c)), min(high_c + margin_c, float(curve.max_c)), 600
    )


def _fitted_line(axes: Axes, certificate: Certificate, t_c: Floats, y_c: Floats, label: str) -> None:
    low_c, high_c = certificate.fit.points.range_c
    x, y = certificate.unit.from_base(t_c), y_c / certificate.unit.size
    inside = (low_c <= t_c) & (t_c <= high_c)
    axes.plot(x, np.where(inside, y, np.nan), color="tab:blue", label=label)
    axes.plot(x, np.where(inside, np.nan, y), ":", color="tab:blue", label="beyond the points")


def _deviation(axes: Axes, certificate: Certificate, reference: Curve) -> None:
    fit, unit, t_c = certificate.fit, certificate.unit, _temperatures_c(certificate)
    fitted_c = fit.error_c(reference, t_c, certificate.emf_uv(t_c), fit.cold_c)
    _fitted_line(axes, certificate, t_c, fitted_c, "fit")
    points_c = fit.points.t_c
    measured = fit.measured_error_c(reference) / unit.size
    axes.plot(unit.from_base(points_c), measured, "o", color="black", markersize=4, label="measured")
    for grade in _tolerances.grades(reference.name):
        limit_c = np.array(
            [_tolerances.tolerance_c(reference.name, t, grade, True) or np.nan for t in t_c.tolist()]
        )
        if np.isfinite(limit_c).any():
            # IEC's lines are dashed, since they often lie on ASTM's.
            style, colour = "--" if grade.isdigit() else "-", f"tab:{_GRADE_COLOURS[grade]}"
            for sign, label in ((1, _tolerances.grade_label(grade)), (-1, None)):
                axes.plot(
                    unit.from_base(t_c),
                    sign * limit_c / unit.size,
                    style,
                    color=colour,
                    linewidth=1,
                    label=label,
                )
    axes.set(ylabel=f"reads high by ({unit.symbol})")


def _certified(axes: Axes, certificate: Certificate) -> None:
    unit, t_c = certificate.unit, _temperatures_c(certificate)
    middle_c = certificate.correction_c(t_c)
    if middle_c is None:
        middle_c = np.zeros_like(t_c)
        axes.set(ylabel=f"uncertainty ({unit.symbol})")
    else:
        _fitted_line(axes, certificate, t_c, middle_c, "correction")
        axes.set(ylabel=f"correction ({unit.symbol})")
    if (expanded_c := certificate.expanded_c(t_c)) is not None:
        low, high = (middle_c - expanded_c) / unit.size, (middle_c + expanded_c) / unit.size
        axes.fill_between(unit.from_base(t_c), low, high, alpha=0.3, linewidth=0, label=f"U (k = {COVERAGE})")


def _series(axes: Axes, fit: Fit) -> None:
    orders, sizes = np.arange(1, len(fit.series) + 1), np.maximum(np.abs(fit.series), 1e-9)
    axes.semilogy(orders[: fit.order], sizes[: fit.order], "o", color="tab:blue", label="kept")
    if len(orders) > fit.order:
        axes.semilogy(orders[fit.order :], sizes[fit.order :], "x", color="gray", label="left out")
    if fit.solution.scatter:
        axes.axhline(fit.solution.scatter, linestyle="--", color="gray", linewidth=1, label="scatter")
    unit = "µV" if fit.solution.stated_uv is None else "uncertainties"
    axes.set(xlabel="order", ylabel=f"orthonormal coefficient ({unit})", xticks=orders)


def _residuals(axes: Axes, certificate: Certificate) -> None:
    fit, unit = certificate.fit, certificate.unit
    t_c, x, residual_uv = (
        _temperatures_c(certificate),
        unit.from_base(fit.points.t_c),
        fit.solution.residual_uv,
    )
    if (uncertainty_uv := fit.uncertainty_uv(t_c)) is not None:
        band = {"alpha": 0.2, "linewidth": 0, "label": "uncertainty of the fit (k = 1)"}
        axes.fill_between(unit.from_base(t_c), -uncertainty_uv, uncertainty_uv, **band)  # type: ignore[arg-type]
    runs = np.array([point.run for point in fit.points.rows])
    for run in (
        list(fit.shifts_uv) if 1 < len(fit.shifts_uv) <= 8 and set(runs) == set(fit.shifts_uv) else [None]
    ):
        chosen = np.full(len(runs), True) if run is None else runs == run
        axes.errorbar(
            x[chosen],
            residual_uv[chosen],
            None if fit.solution.stated_uv is None else fit.solution.stated_uv[chosen],
            fmt="o",
            markersize=4 if len(runs) < 50 else 2.5,
            elinewidth=0.8,
            color="black" if run is None else None,
            label="measured" if run is None else f"run {_plain(run)}",
        )
    if suspects := [suspect.index for suspect in checks.suspects(fit)]:
        axes.scatter(x[suspects], residual_uv[suspects], **_SUSPECT)  # type: ignore[arg-type]
    axes.axhline(0, color="gray", linewidth=0.6)
    reach_uv = 1.08 * max(0.05, *map(abs, axes.get_ylim()))
    axes.set(xlabel=f"true temperature ({unit.symbol})", ylabel="residual (µV)", ylim=(-reach_uv, reach_uv))


def _plain(text: str) -> str:
    """A user's text, kept from matplotlib's mathematics and from signs that its font lacks."""
    return "".join(c if c.isprintable() and c < "\u0500" else "?" for c in text[:40]).replace("$", r"\$")


def picture(certificate: Certificate, file_format: str, software: str) -> bytes:
    """Return the picture as "png", with `software` in its metadata, or as "svg"."""
    fit = certificate.fit
    figure = Figure(figsize=(9, 8.5), dpi=100, layout="constrained")
    upper, middle, lower = (figure.add_subplot(3, 1, number) for number in (1, 2, 3))
    middle.sharex(lower)
    if fit.reference:
        upper.sharex(lower)
        _deviation(upper, certificate, fit.reference)
    else:
        _series(upper, fit)
    _certified(middle, certificate)
    _residuals(lower, certificate)
    method = f"against type {_plain(fit.reference.name)}" if fit.reference else "as a full curve"
    upper.set_title(f"{_plain(fit.curve.name)} {method}, order {fit.order}")
    return _saved(figure, file_format, {"Software": software} if file_format == "png" else {"Date": None})


def strip(certificate: Certificate) -> bytes:
    """Return two of the picture's panels side by side, as SVG for a page."""
    fit = certificate.fit
    figure = Figure(figsize=(10.5, 2.5), layout="constrained")
    left, right = (
        figure.add_subplot(1, 2, number, xlabel=f"true temperature ({certificate.unit.symbol})")
        for number in (1, 2)
    )
    if fit.reference:
        _deviation(left, certificate, fit.reference)
    else:
        _residuals(left, certificate)
    _certified(right, certificate)
    return _saved(figure, "svg", {"Date": None})


def _saved(figure: Figure, file_format: str, metadata: dict[str, str | None]) -> bytes:
    for axes in figure.axes:
        axes.grid(alpha=0.3)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize="small", frameon=False)
    data = io.BytesIO()
    figure.savefig(data, format=file_format, metadata=metadata)
    return data.getvalue()
