"""The standard types and single legs of the master coefficients.json."""

import json
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cache
from importlib import resources
from typing import Any

from tctool._curves.curve import Curve, Segment
from tctool._curves.joins import bridge
from tctool._curves.units import ZERO_C_IN_K
from tctool._errors import InputError


@dataclass(frozen=True)
class InverseRange:
    """One of NIST's approximate inverse polynomials: t_c = sum(d[i] * emf_uv**i)."""

    t_min_c: float
    t_max_c: float
    emf_min_uv: float
    emf_max_uv: float
    error_c: tuple[float, float]  # the published band of (polynomial - true t)
    d: tuple[float, ...]


@dataclass(frozen=True)
class Entry:
    """A curve, and what is known of its wire and its origin."""

    curve: Curve
    positive: str
    negative: str
    scale: str
    confidence: str  # a key of the master's confidence_levels
    confidence_text: str
    note: str
    nist_inverse: tuple[InverseRange, ...]
    factor_to_leg_vs_pt67: int | None  # None for a pair; -1 where the curve is Pt-67 against the leg


def read_segment(data: dict[str, Any]) -> Segment:
    """Return the segment that a JSON object describes."""
    exp = data.get("exp")
    return Segment(
        Decimal(data["t_min_c"]),
        Decimal(data["t_max_c"]),
        tuple(map(Decimal, data["c"])),
        (Decimal(exp["a0"]), Decimal(exp["a1"]), Decimal(exp["a2"])) if exp else None,
        Decimal(data.get("origin_c", 0)),
    )


def _segment_1968(a_n: list[str], shared: dict[str, Any]) -> Segment:
    """Multiply out the report's orthonormal series, and shift it to 0 at 0 °C."""
    c = [Decimal(0)] * (len(a_n) + 1)
    with localcontext(prec=200):  # enough to lose no digit
        for a, f in zip(a_n, shared["f_n"], strict=False):
            for power, term in enumerate(f, 1):
                c[power] += Decimal(a) * Decimal(term)
        c[0] -= sum(term * ZERO_C_IN_K**power for power, term in enumerate(c))
    low_k, high_k = shared["range_k"]
    return Segment(low_k - ZERO_C_IN_K, high_k - ZERO_C_IN_K, tuple(c), origin_c=-ZERO_C_IN_K)


def _inverse_range(data: dict[str, Any]) -> InverseRange:
    low, high = data["error_c"]
    return InverseRange(
        float(data["t_min_c"]),
        float(data["t_max_c"]),
        float(data["emf_min_uv"]),
        float(data["emf_max_uv"]),
        (float(low), float(high)),
        tuple(map(float, data["d"])),
    )


@cache
def _master() -> Any:
    text = resources.files("tctool").joinpath("coefficients.json").read_text(encoding="utf-8")
    return json.loads(text, parse_float=Decimal)


def type_names() -> tuple[str, ...]:
    """Return the names of the thermocouple types."""
    return tuple(_master()["thermocouples"])


def leg_names() -> tuple[str, ...]:
    """Return the names of the single legs, without their aliases."""
    return tuple(_master()["legs"])


def leg_aliases() -> dict[str, dict[str, Any]]:
    """Return, for each alias, what it is the `same_as`, whether that is `exact`, and any `note`."""
    return dict(_master()["leg_aliases"])


def alloy_name(composition: str) -> str:
    """Return what people call the alloy of an entry's wire, such as Chromel, or "" if it has no name."""
    return str(_master()["alloy_names"].get(composition.partition(" ")[0], ""))


@cache
def entry(name: str) -> Entry:
    """Return a type or leg, whatever the letter case. An alias gives the entry that it stands for."""
    master = _master()
    known = {key.upper(): key for key in (*type_names(), *leg_names())}
    known |= {alias: target["same_as"] for alias, target in leg_aliases().items()}
    key = known.get(name.upper())
    if key is None:
        raise InputError(f"unknown type {name!r}; the types are {' '.join(type_names())}")
    is_pair = key in master["thermocouples"]
    data = master["thermocouples" if is_pair else "legs"][key]
    if "a_n" in data:
        segments: tuple[Segment, ...] = (_segment_1968(data["a_n"], master["nbs1968"]),)
    else:
        segments = tuple(map(read_segment, data["segments"]))
    inverse_min_c = Decimal(data["inverse_min_c"]) if "inverse_min_c" in data else None
    published = Curve(
        key, segments, inverse_min_c, key if is_pair else None, master["sources"][data["source"]]
    )
    return Entry(
        bridge(published)[0],
        data["positive"],
        data["negative"],
        data["scale"],
        data["confidence"],
        master["confidence_levels"][data["confidence"]],
        data.get("note", ""),
        tuple(map(_inverse_range, data.get("nist_inverse", ()))),
        data.get("factor_to_leg_vs_pt67"),
    )


def curve(name: str) -> Curve:
    """Return the reference function of a type or leg, with its published sign."""
    return entry(name).curve


def standard_entry(curve: Curve) -> Entry | None:
    """Return the catalogue's entry for `curve`, or None for a user's own, whatever its name."""
    if curve.name not in (*type_names(), *leg_names()):
        return None
    found = entry(curve.name)
    return found if found.curve == curve else None


def is_leg(curve: Curve) -> bool:
    """Return whether `curve` is that of a single leg against platinum."""
    return curve.name in leg_names() and standard_entry(curve) is not None
