"""Fit a curve, prove the tables, and write them as a board module."""

import textwrap
from typing import NamedTuple

from tctool._curves import definition
from tctool._curves.curve import Curve, mp, real
from tctool._generate import _layout
from tctool._generate._fit import forward_table, inverse_table, millidegrees
from tctool._generate._prepare import prepare
from tctool._generate._prove import prove

_WIDTH = 100
_CHECK_MASK = (1 << 24) - 1
_NOTES = """\
# Proved for every input: voltage within 0.01 uV, temperature within 0.001 degC + 0.02 uV / S.
# Table format {format}, which tc/_convert/kernel.py describes: 1/16 mdegC to 1/8 nV, and nV to 1/64 mdegC.
"""


class Built(NamedTuple):
    """A board module, and what to tell whoever asked for it."""

    text: str
    report: list[str]


class _Tables(NamedTuple):
    limits: tuple[int, ...]
    forward: list[tuple[int, ...]]
    inverse: list[tuple[int, ...]]
    report: list[str]


def _tabulate(curve: Curve) -> _Tables:
    curve, report = prepare(curve)
    forward, inverse = forward_table(curve), inverse_table(curve)
    proof = prove(curve, forward, inverse)
    limits = (
        millidegrees(real(curve.min_c), 1),
        millidegrees(real(curve.max_c), -1),
        millidegrees(real(curve.probe_min_c), 1),
        millidegrees(real(curve.floor_c), 1),
        int(mp.nint(curve.zero_uv * 1000)),
    )
    report.append(
        f"Proved for every input, with {len(forward.rows)} + {len(inverse.rows)} rows: voltage within "
        f"{proof.forward_uv:.4f} µV, temperature within {proof.inverse_share:.0%} of 0.001 °C + 0.02 µV / S, "
        "monotonic, and no overflow."
    )
    return _Tables(limits, _layout.pack(forward), _layout.pack(inverse), report)


def _literal(lines: list[tuple[int, ...]]) -> str:
    text = "".join(
        f"        {part}\n"
        for line in lines
        for part in textwrap.wrap(" ".join(f"{word}," for word in line), _WIDTH)
    )
    return f"    (\n{text}    ),\n"


def _arguments(curve: Curve, tables: _Tables) -> str:
    # ascii() leaves nothing in a name that could end the string, and MicroPython reads its escapes.
    return (
        f"    {curve.name!a},\n    {curve.base!a},\n"
        f"    {tables.limits},  # min, max, probe and inverse floors (mdegC); E(0) (nV)\n"
        f"{_literal(tables.forward)}{_literal(tables.inverse)}"
    )


def _checksum(tables: _Tables) -> int:
    """Return what tc/_convert/loader.py works out, to catch a module that was damaged or edited."""
    total = 0
    for line in (tables.limits, *tables.forward, *tables.inverse):
        for word in line:
            total = (total * 31 + (word & _CHECK_MASK) + (word >> 24)) & _CHECK_MASK
    return total


def standard_module(curve: Curve) -> Built:
    """Return the module that ships in tc/_tables for a standard type."""
    tables = _tabulate(curve)
    about = (
        f"Type {curve.name}, {float(curve.min_c):g} to {float(curve.max_c):g} degC. Source: {curve.source}"
    )
    text = (
        "# Generated from coefficients.json by `make generate`. Do not edit.\n"
        + "".join(f"# {line}\n" for line in textwrap.wrap(about, _WIDTH))
        + _NOTES.format(format=_layout.FORMAT)
        + "from tc._convert.thermocouple import Thermocouple\n\n"
        + f"# fmt: off\nTYPE = Thermocouple(\n{_arguments(curve, tables)})\n"
    )
    return Built(text, tables.report)


def user_module(curve: Curve) -> Built:
    """Return a module whose TYPE is the curve, and which carries the definition to rebuild it from."""
    comment = definition.as_comment(curve)
    # Built from the stored text, so that a rebuild gives the same bytes.
    tables = _tabulate(definition.from_text(comment))
    text = (
        "# A thermocouple type for tc: import this module, and use its TYPE like tc.K. Do not edit.\n"
        "# `tctool generate THIS_FILE` rebuilds it from the definition below.\n"
        + _NOTES.format(format=_layout.FORMAT)
        + comment
        + "from tc import load_type\n\n"
        + f"# fmt: off\nTYPE = load_type(\n    {_layout.FORMAT},\n"
        + f"{_arguments(curve, tables)}    {_checksum(tables)},\n)\n"
    )
    return Built(text, tables.report)
