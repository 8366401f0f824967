"""tctool info: what is known of a type, or the list of them all."""

import argparse
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from tctool import _tolerances
from tctool._cli._console import columns, printable
from tctool._cli._quantity import plain
from tctool._cli._ranges import span_text
from tctool._cli._type_argument import TYPE_HELP, resolve_type
from tctool._curves import catalog
from tctool._curves.catalog import standard_entry
from tctool._curves.curve import Curve
from tctool._curves.units import FAHRENHEIT, KELVIN

_WIDTH = 100
_LEG_TEMPERATURES_C = (0, 200, 400, 600, 800, 1000, 1200)


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument(
        "type",
        metavar="TYPE",
        nargs="?",
        help=f"{TYPE_HELP}, a single leg such as KP, a cable such as KX, or an alloy's name",
    )
    parser.epilog = "examples:\n  tctool info\n  tctool info K\n  tctool info KX"


def _fact(label: str, text: str, label_width: int = 10) -> str:
    indent = f"  {label:<{label_width}} "
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=" " * len(indent), break_on_hyphens=False
    )


def _section(heading: str, rows: Sequence[Sequence[str]]) -> Iterator[str]:
    if rows:
        yield f"\n{heading}"
        yield from (f"  {line}" for line in columns(rows, "<" * len(rows[0])))


def _alloy(composition: str) -> str:
    return ", ".join(filter(None, (composition, catalog.alloy_name(composition))))


def _summaries(entries: Sequence[catalog.Entry]) -> Iterator[str]:
    rows = [("Type", "Positive", "Negative", "Range", "Trust")]
    for entry in entries:
        span = span_text(entry.curve.min_c, entry.curve.max_c)
        rows.append((entry.curve.name, entry.positive, entry.negative, span, entry.confidence))
    yield from columns(rows, "<<<<<")


def _listing(entries: Sequence[catalog.Entry]) -> Iterator[str]:
    yield from _summaries(entries)
    yield "\nTrust"
    yield from (_fact(*level) for level in {e.confidence: e.confidence_text for e in entries}.items())
    yield "\nNotes"
    width = max(len(entry.curve.name) for entry in entries if entry.note)
    yield from (_fact(entry.curve.name, entry.note, width) for entry in entries if entry.note)
    yield "\nSingle legs against Pt-67, on the host only"
    yield f"  {' '.join([*catalog.leg_names(), *catalog.leg_aliases()])}"


def _function(curve: Curve, entry: catalog.Entry | None) -> Iterator[str]:
    is_leg = entry is not None and entry.factor_to_leg_vs_pt67 is not None
    yield f"{'Leg' if is_leg else 'Type'} {printable(curve.name)}"
    if entry:
        yield _fact("Positive", _alloy(entry.positive))
        yield _fact("Negative", _alloy(entry.negative))
        yield _fact("Scale", entry.scale)
    elif curve.base:
        yield _fact("Wire", f"type {curve.base}")
    others = ", ".join(span_text(curve.min_c, curve.max_c, unit) for unit in (FAHRENHEIT, KELVIN))
    yield _fact("Range", f"{span_text(curve.min_c, curve.max_c)} ({others})")
    if curve.inverse_min_c is not None and not entry:
        yield _fact("Converts", span_text(curve.floor_c, curve.max_c))
    if curve.calibrated_c:
        yield _fact("Calibrated", span_text(*curve.calibrated_c))
    low_mv, high_mv = curve.emf_uv_array([float(curve.min_c), float(curve.max_c)]) / 1000
    yield _fact("Emf", f"{low_mv:z.3f} to {high_mv:z.3f} mV")
    if curve.source:
        yield _fact("Source", printable(curve.source))
    if entry:
        yield _fact("Trust", f"{entry.confidence}: {entry.confidence_text}")
        if entry.note:
            yield _fact("Note", entry.note)
        if entry.factor_to_leg_vs_pt67 == -1:
            yield _fact("Sign", "Published as Pt-67 against the leg; negate it for the leg against Pt-67.")
    for alias, target in catalog.leg_aliases().items():
        if is_leg and target["same_as"] == curve.name:
            yield _fact("Also", f"{alias} is the same leg.")


def _band_row(band: _tolerances.Band) -> tuple[str, ...]:
    if band.from_c:
        formula = f"±({plain(band.base_c)} + {plain(band.fraction)} × (t - {band.from_c})) °C"
    else:
        terms = ((band.floor_c, "°C"), (band.fraction * 100, "%"))
        formula = " or ".join(f"±{plain(size)} {unit}" for size, unit in terms if size)
    remarks = ["only if ordered for use below 0 °C"] * band.on_request + ["suggested"] * band.suggested_only
    return (
        _tolerances.grade_label(band.grade),
        span_text(band.t_min_c, band.t_max_c),
        formula,
        "; ".join(remarks),
    )


def _cable_row(cable: _tolerances.Cable) -> tuple[str, ...]:
    size = f"±{plain(cable.tolerance_c)} °C"
    if cable.measuring_c:
        size += f" when measuring {cable.measuring_c} °C"
    if cable.tolerance_uv:
        size += f" (±{cable.tolerance_uv} µV)"
    span = span_text(cable.t_min_c, cable.t_max_c)
    return (
        cable.code,
        _tolerances.grade_label(cable.grade),
        span,
        f"{size}; {cable.note}" if cable.note else size,
    )


def _colour_row(colours: _tolerances.Colours) -> tuple[str, ...]:
    return colours.use, f"+ {colours.positive}", f"- {colours.negative}", f"jacket {colours.jacket_text}"


def _bullets(heading: str, texts: Sequence[str]) -> Iterator[str]:
    if texts:
        yield f"\n{heading}"
        yield from (_fact("-", text, 1) for text in texts)


def _sources(sources: Iterable[str]) -> Iterator[str]:
    return _bullets("Sources of the wire facts", list(map(_tolerances.citation, dict.fromkeys(sources))))


def _wire_facts(name: str) -> Iterator[str]:
    bands, cables, limits, colours = (
        _tolerances.bands(name),
        _tolerances.cables(name),
        _tolerances.limits(name),
        _tolerances.colours(name),
    )
    if not bands:
        yield f"\ntc holds no tolerances, limits or colours for type {name}."
        return
    yield from _section("Tolerance of new wire (of two figures, the greater)", list(map(_band_row, bands)))
    yield from _section(
        "Extension and compensating cable, with the cable's own range", list(map(_cable_row, cables))
    )
    yield from _section(
        "Upper limit in a closed protection tube",
        [(f"AWG {limit.awg}", f"{limit.diameter_mm} mm", f"{limit.max_c} °C") for limit in limits],
    )
    yield from _section("Colours", list(map(_colour_row, colours)))
    yield from _bullets("Warnings", _tolerances.warnings(name))
    yield from _sources(row.source for rows in (bands, cables, limits, colours) for row in rows)


def _cable_facts(cables: Sequence[_tolerances.Cable]) -> Iterator[str]:
    code, name = cables[0].code, cables[0].type
    uses = {"IEC cable" if cable.grade.isdigit() else "ASTM extension wire" for cable in cables}
    colours = [colours for colours in _tolerances.colours(name) if colours.use in uses]
    yield f"Cable {code}, for type {name} (tctool info {name} describes the thermocouple)"
    yield from _section("Tolerance, with the cable's own range", list(map(_cable_row, cables)))
    yield from _section("Colours", list(map(_colour_row, colours)))
    yield from _sources(row.source for rows in (cables, colours) for row in rows)


def _leg_tolerances(leg: str) -> Iterator[str]:
    rows = [["", *(f"{t_c} °C" for t_c in _LEG_TEMPERATURES_C)]]
    for grade in ("standard", "special"):
        sizes = (_tolerances.leg_tolerance_uv(leg, t_c, grade) for t_c in _LEG_TEMPERATURES_C)
        rows.append([_tolerances.grade_label(grade), *(f"±{size:.0f}" for size in sizes)])
    yield from _section("Tolerance in µV, half of type K's", rows)


def _description(text: str) -> Iterator[str]:
    curve = resolve_type(text)
    entry = standard_entry(curve)
    yield from _function(curve, entry)
    if curve.base:
        yield from _wire_facts(curve.base)
    elif entry and text.upper() in _tolerances.HALF_OF_K:  # EP has KP's curve, but not its tolerance
        yield from _leg_tolerances(curve.name)


def _answer(text: str | None) -> Iterator[str]:
    entries = [catalog.entry(name) for name in catalog.type_names()]
    if text is None:
        return _listing(entries)
    name = text.upper()
    # The copper cable for type B is called B too.
    if cables := [cable for cable in _tolerances.cables() if cable.code == name != cable.type]:
        return _cable_facts(cables)
    made_of = [
        e for e in entries if name in (catalog.alloy_name(wire).upper() for wire in (e.positive, e.negative))
    ]
    return _summaries(made_of) if name and made_of else _description(text)


def run(args: argparse.Namespace) -> None:
    """Print the description or the list."""
    print(*_answer(args.type), sep="\n")
