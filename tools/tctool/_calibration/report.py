"""A calibration in words and figures."""

import textwrap

import numpy as np

from tctool import _tolerances
from tctool._calibration import checks
from tctool._calibration.budget import fit_basis
from tctool._calibration.certificate import Certificate
from tctool._calibration.fit import Fit
from tctool._curves.curve import Curve

_MOST_ROWS = 40
_WIDTH = 100


def _entry(label: str, *texts: str) -> list[str]:
    """Return `texts` as wrapped lines beside their label."""
    lines = [line for text in texts for line in textwrap.wrap(text, _WIDTH - 13, subsequent_indent="  ")]
    return [f"{'' if index else label:<13}{line}" for index, line in enumerate(lines)]


def _table(fit: Fit, suspects: set[int], every_row: bool) -> list[str]:
    t_c, residual_uv = fit.points.t_c, fit.solution.residual_uv
    columns = [("true °C", t_c, 3), ("emf µV", fit.points.emf_uv, 2)]
    if fit.reference:
        deviation_uv = fit.points.deviation_uv(fit.reference)
        columns += [("deviation µV", deviation_uv, 2), ("°C", fit.measured_error_c(fit.reference), 3)]
    columns += [("residual µV", residual_uv, 2), ("°C", fit.degrees(residual_uv, t_c), 3)]
    shown = list(range(len(t_c)))
    lines = []
    if len(shown) > _MOST_ROWS and not every_row:
        shown = sorted({*np.argsort(-np.abs(fit.solution.standardised))[:10].tolist(), *suspects})
        lines.append(f"The {len(shown)} worst of {len(t_c)} points (--all-points lists every one):")
    widths = [max(len(title) + 2, 9 if title == "°C" else 11) for title, _, _ in columns]
    lines.append(
        " line" + "".join(f"{title:>{width}}" for (title, _, _), width in zip(columns, widths, strict=True))
    )
    for index in shown:
        point = fit.points.rows[index]
        cells = "".join(
            f" {values[index]:z{width - 1}.{places}f}"
            for (_, values, places), width in zip(columns, widths, strict=True)
        )
        cells = cells.replace("nan", "  -")
        remarks = " ".join(filter(None, (point.name, "suspect" * (index in suspects))))
        lines.append(f"{point.line:5}{cells}  {remarks}".rstrip())
    return lines


def _residuals(fit: Fit) -> str:
    solution = fit.solution
    if not solution.freedom:
        return "no point is spare, so the fit passes through them all and cannot be checked"
    residual_c = fit.degrees(solution.residual_uv, fit.points.t_c)
    residual_c = residual_c[~np.isnan(residual_c)]
    sizes = [
        f"{np.sqrt(np.mean(values**2)):.{places}f} {unit} rms, {abs(values).max():.{places}f} {unit} at most"
        for values, places, unit in ((solution.residual_uv, 2, "µV"), (residual_c, 3, "°C"))
        if len(values)
    ]
    return "; ".join(sizes)


def _uncertainty(fit: Fit) -> list[str]:
    t_c = np.linspace(
        max(fit.span_c[0], float(fit.curve.floor_c)), max(fit.span_c[1], float(fit.curve.floor_c)), 500
    )
    uncertainty_uv = fit.uncertainty_uv(t_c)
    if uncertainty_uv is None:
        return ["unknown for the fit itself, since no point is spare and none has an uncertainty of its own"]
    worst_c = np.abs(fit.degrees(uncertainty_uv, t_c)).max()
    return [
        f"at most {uncertainty_uv.max():.2f} µV and {worst_c:.3f} °C from {t_c[0]:g} to {t_c[-1]:g} °C",
        f"of the fit, at k = 1, {fit_basis(fit)}",
    ]


def tolerance_lines(fit: Fit) -> list[str]:
    """Return each class's verdict on the measured points."""
    lines = []
    for verdict in checks.verdicts(fit):
        count = len(fit.points.rows)
        remarks = f", defined at {verdict.covered} of {count} points" * (verdict.covered < count)
        if verdict.t_c < 0 and not verdict.grade.isdigit():
            remarks += ", for wire ordered as cryogenic"
        lines.append(
            f"{_tolerances.grade_label(verdict.grade)}: {'inside' if verdict.inside else 'OUTSIDE'} "
            f"({verdict.error_c:+z.2f} °C of ±{verdict.tolerance_c:.2f} at {verdict.t_c:g} °C{remarks})"
        )
    return lines or ["no class is defined for this wire at these temperatures"]


def _certificate(certificate: Certificate) -> list[str]:
    fit = certificate.fit
    cold = f"with the cold junction at {certificate.unit.from_base(fit.cold_c):zg} {certificate.unit.symbol}"
    texts = [f"add the correction to a type {fit.reference.name} reading, {cold}" if fit.reference else cold]
    if lines := certificate.budget(fit.points.t_c[:1]):
        texts.append(f"U covers {'; '.join(f'{line.name}, {line.basis}' for line in lines)}")
    else:
        texts.append("there is no U: add a point, a column of uncertainties, or a budget with --shared")
    texts += certificate.caveats()
    rows = list(certificate.rows())
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    table = [" " * 11 + "".join(map(str.rjust, row, widths)).rstrip() for row in rows]
    return [*_entry("Certificate", *texts), *table]


def suspect_lines(fit: Fit) -> list[str]:
    """Return a line for each point that the others contradict."""
    return [
        f"line {fit.points.rows[suspect.index].line} is {suspect.miss_uv:+.2f} µV from the others' fit; "
        "it stays in the fit until you remove it"
        for suspect in checks.suspects(fit)
    ]


def shift_lines(fit: Fit) -> list[str]:
    """Return a line for the shift of each run."""
    return [f"{shift_uv:+.3f} µV" + f" for run {run}" * bool(run) for run, shift_uv in fit.shifts_uv.items()]


def curve_title(curve: Curve) -> str:
    """Return a type or a calibrated probe in words."""
    if not curve.calibrated_c:
        return f"type {curve.name}"
    low_c, high_c = map(float, curve.calibrated_c)
    kind = f"type {curve.base} probe" if curve.base else "probe"
    return f"{curve.name}, a {kind} calibrated from {low_c:g} to {high_c:g} °C"


def report(certificate: Certificate, every_row: bool, is_barred: bool) -> list[str]:
    """Return the lines of the report. A fit that is barred from use gets no table of corrections."""
    fit = certificate.fit
    method = f"deviation from type {fit.reference.name}" if fit.reference else "full curve"
    count = len(fit.points.rows)
    suspects, doubts, reference = checks.suspects(fit), suspect_lines(fit), fit.points.reference_probe
    series = " ".join(f"{abs(value):.2g}" + " |" * (n == fit.order) for n, value in enumerate(fit.series, 1))
    return [
        *_entry("Probe", f"{fit.curve.name}: {method}, from {count} point{'s' * (count > 1)}"),
        *_entry("Reference", curve_title(reference) if reference else ""),
        *_entry("Columns", fit.points.columns),
        *_entry("Order", f"{fit.order}: {fit.reason}"),
        *_entry("Deviation", fit.formula),
        *_entry("Coefficients", series),
        *_entry("Shifts", *shift_lines(fit)),
        "",
        *_table(fit, {suspect.index for suspect in suspects}, every_row),
        "",
        *_entry("Residuals", _residuals(fit)),
        *_entry("Uncertainty", *_uncertainty(fit)),
        *_entry("Suspects", *doubts or ["none" if fit.solution.freedom > 1 else "too few points to tell"]),
        *_entry("Tolerance", *tolerance_lines(fit)),
        *_entry("Notes", *fit.points.notes, *fit.notes),
        *([] if is_barred else ["", *_certificate(certificate)]),
    ]
