"""A certificate as one page of HTML, which needs no other file and runs no script."""

import base64
import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from importlib import resources
from pathlib import Path
from string import Template

import numpy as np

import tc
from tctool._calibration import plot
from tctool._calibration.certificate import COVERAGE, Certificate, two_digits
from tctool._calibration.fit import Fit
from tctool._calibration.report import curve_title, shift_lines, suspect_lines, tolerance_lines
from tctool._curves.curve import Floats
from tctool._words import printable

_BUDGET_COLUMNS = 5
_ROWS_SIDE_BY_SIDE = 16  # more points than this get the whole width of the page, in several tables
_FULL_SIZE_PT, _LEAST_SIZE_PT = 8.5, 6.0
_WIDE_SIZE_PT = 6.5  # the largest at which several tables of points fit side by side
_LINES_AT_FULL_SIZE = 58  # on Letter paper, which is shorter than A4
_FIXED_LINES = 35  # what the headings, the plot and the foot take


@dataclass(frozen=True)
class Particulars:
    """What a certificate says besides its figures."""

    issued: date
    calibrated: date | None
    details: Sequence[tuple[str, str]]  # each a label and the user's text
    warnings: Sequence[str]


def _tag(name: str, text: str) -> str:
    """All text reaches the page through here, so that none of a user's can be markup."""
    return f"<{name}>{html.escape(printable(text))}</{name}>"


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = "".join(_tag("th", heading) for heading in headings)
    body = "".join(f"<tr>{''.join(_tag('td', cell) for cell in row)}</tr>\n" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"


def _entries(entries: Iterable[tuple[str, str]]) -> str:
    return "".join(_tag("dt", label) + _tag("dd", text) for label, text in entries if text)


def _identity(certificate: Certificate, particulars: Particulars) -> list[tuple[str, str]]:
    fit, unit = certificate.fit, certificate.unit
    reference = fit.points.reference_probe
    is_assumed = fit.reference is not None and any(
        row.cold_c is None or row.room_seebeck for row in fit.points.rows
    )
    low, high = map(unit.from_base, fit.points.range_c)
    return [
        ("Probe", fit.curve.name),
        (
            "Type",
            curve_title(fit.reference).removeprefix("type ")
            if fit.reference
            else "none: a whole curve is fitted",
        ),
        ("Calibrated", str(particulars.calibrated or "date not stated")),
        ("Issued", str(particulars.issued)),
        ("Reference", curve_title(reference) if reference else "the true temperatures in the file"),
        ("Range", f"{low:zg} to {high:zg} {unit.symbol}" if low < high else f"{low:zg} {unit.symbol}"),
        ("Cold junction", f"{unit.from_base(fit.cold_c):zg} {unit.symbol}" + " (assumed)" * is_assumed),
        ("File", Path(fit.points.file).name),
        *particulars.details,
    ]


def _to_last_digit(values: Floats, uncertainties: list[str]) -> list[str]:
    """Return each value with as many decimals as its uncertainty."""
    return [f"{value:z.{len(u.partition('.')[2])}f}" for value, u in zip(values, uncertainties, strict=True)]


def _corrections(certificate: Certificate, expanded_uv: Floats) -> str:
    fit, unit, temperatures = certificate.fit, certificate.unit, certificate.temperatures()
    t_c = unit.to_base(temperatures)
    u_degrees = list(map(two_digits, np.abs(fit.degrees(expanded_uv, t_c)) / unit.size))
    u_uv, emf_uv = list(map(two_digits, expanded_uv)), certificate.emf_uv(t_c)
    beyond = certificate.is_extrapolated(t_c)
    columns = {
        f"true, {unit.symbol}": [
            f"{'* ' * far}{t:z.10g}" for t, far in zip(temperatures, beyond, strict=True)
        ],
        "emf, µV": _to_last_digit(emf_uv, u_uv),
    }
    if (correction_c := certificate.correction_c(t_c)) is not None:
        columns[f"correction, {unit.symbol}"] = _to_last_digit(correction_c / unit.size, u_degrees)
    columns[f"U, {unit.symbol}"] = u_degrees
    if fit.reference:
        correction_uv = fit.reference.terminal_uv_array(t_c, fit.cold_c) - emf_uv
        columns["correction, µV"] = _to_last_digit(correction_uv, u_uv)
    columns["U, µV"] = u_uv
    notes = [f"Add the correction to a reading of type {fit.reference.name}."] if fit.reference else []
    notes += ["* Extrapolated beyond the points."] * any(beyond)
    return _table(columns, zip(*columns.values(), strict=True)) + _tag("p", " ".join(notes))


def _points(certificate: Certificate, table_count: int) -> str:
    fit, unit, points = certificate.fit, certificate.unit, certificate.fit.points
    columns = {
        "line": [str(point.line) for point in points.rows],
        f"true, {unit.symbol}": [f"{t:z.3f}" for t in unit.from_base(points.t_c)],
        "emf, µV": [f"{emf_uv:z.2f}" for emf_uv in points.emf_uv],
    }
    if np.ptp(points.cold_c):
        columns[f"cold, {unit.symbol}"] = [f"{t:z.1f}" for t in unit.from_base(points.cold_c)]
    if fit.reference:
        errors = fit.measured_error_c(fit.reference) / unit.size
        columns[f"error, {unit.symbol}"] = [f"{error:z.2f}".replace("nan", "-") for error in errors]
    columns["residual, µV"] = [f"{residual_uv:z.2f}" for residual_uv in fit.solution.residual_uv]
    rows = list(zip(*columns.values(), strict=True))
    length = -(-len(rows) // table_count)
    return "".join(_table(columns, rows[start : start + length]) for start in range(0, len(rows), length))


def _coefficients(fit: Fit) -> str:
    if fit.reference:
        low_c, high_c = fit.span_c
        beyond = f", from {low_c:g} to {high_c:g} °C" * (fit.order > 0)
        formula = f"E(t) + {fit.formula}".replace("+ -", "- ")
        return f"emf = {formula}{beyond}. E is type {fit.reference.name}'s function, and t is in °C."
    (segment,) = fit.curve.segments
    terms = ", ".join(f"c{power}={float(c):.14g}" for power, c in enumerate(segment.c))
    return f"emf = Σ cₙ·(t - t₀)ⁿ µV, with t in °C, t₀ = {segment.origin_c}, {terms}"


def _budget(certificate: Certificate, expanded_uv: Floats) -> str:
    fit, unit, temperatures = certificate.fit, certificate.unit, certificate.temperatures()
    chosen = np.unique(np.linspace(0, len(temperatures) - 1, _BUDGET_COLUMNS).round().astype(int))
    t_c = unit.to_base(temperatures[chosen])

    def in_degrees(emf_uv: Floats) -> list[str]:
        sizes = np.abs(fit.degrees(emf_uv, t_c)) / unit.size
        return [two_digits(size) if size >= 1e-4 else "< 0.0001" for size in sizes]

    rows = [[line.name, line.basis, *in_degrees(line.standard_uv)] for line in certificate.budget(t_c)]
    rows.append(["Combined", "root sum of squares", *in_degrees(expanded_uv[chosen] / COVERAGE)])
    rows.append(["Expanded, U", f"k = {COVERAGE}", *in_degrees(expanded_uv[chosen])])
    return _table(["source", "basis", *(f"at {t:z.10g} {unit.symbol}" for t in temperatures[chosen])], rows)


def page(certificate: Certificate, particulars: Particulars) -> str:
    """Return the page. The certificate must have a budget."""
    fit = certificate.fit
    t_c = certificate.unit.to_base(certificate.temperatures())
    expanded_uv = certificate.expanded_uv(t_c)
    assert expanded_uv is not None
    warnings = list(dict.fromkeys([*particulars.warnings, *suspect_lines(fit), *certificate.caveats()]))
    verdicts = "; ".join(tolerance_lines(fit))
    method = [
        ("Fit", _coefficients(fit)),
        ("Shifts", "; ".join(shift_lines(fit))),
        ("Order", f"{fit.order}: {fit.reason}"),
        ("Tolerance", f"as measured, with no allowance for U: {verdicts}" if fit.reference else ""),
        ("Columns", fit.points.columns),
        ("Notes", " ".join([*fit.points.notes, *fit.notes])),
    ]
    count = len(fit.points.rows)
    table_count = 3 if fit.reference or np.ptp(fit.points.cold_c) else 4  # by their number of columns
    is_wide = count > _ROWS_SIDE_BY_SIDE
    # The type shrinks as the lines grow in number, so that the page stays one.
    lines = _FIXED_LINES + (len(t_c) + count / table_count + 4 if is_wide else max(len(t_c), count))
    lines += len(certificate.budget(t_c)) + len(particulars.details) / 2
    lines += sum(1 + len(text) // 120 for text in (*warnings, *(text for _, text in method)) if text)
    size_pt = np.clip(_FULL_SIZE_PT * _LINES_AT_FULL_SIZE / lines, _LEAST_SIZE_PT, _FULL_SIZE_PT)
    template = resources.files("tctool").joinpath("_calibration/document.html").read_text(encoding="utf-8")
    return Template(template).substitute(
        title=_tag("title", f"Calibration certificate: {fit.curve.name}"),
        size_pt=f"{size_pt:.1f}",
        points_pt=f"{min(size_pt, _WIDE_SIZE_PT) if is_wide else size_pt:.1f}",
        identity=_entries(_identity(certificate, particulars)),
        warnings="".join(_tag("li", warning) for warning in warnings or ["None."]),
        direction="column" if is_wide else "row",
        corrections=_corrections(certificate, expanded_uv),
        points=_points(certificate, table_count if is_wide else 1),
        plot=base64.b64encode(plot.strip(certificate)).decode(),
        degree=certificate.unit.symbol,
        budget=_budget(certificate, expanded_uv),
        method=_entries(method),
        coverage=COVERAGE,
        version=tc.__version__,
    )
