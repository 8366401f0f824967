"""Ends of the ranges, bad arguments, blocks and allocation, on every runtime and kernel."""

from pathlib import Path

import numpy as np
import pytest
from kernels import PAIRS

import tc
from tctool._curves import catalog

CHECKS = Path(__file__).with_name("board_checks.py")


@pytest.mark.parametrize(
    "check", ["examples", "field_cases", "names", "ends", "messages", "wild_arguments", "blocks"]
)
def test_on_each_runtime(kernel, check):
    assert kernel.run(CHECKS, check) == f"passed on {kernel.backend}\n"


@pytest.mark.parametrize(
    "kernel", [pair for pair in PAIRS if pair[0] != "cpython"], indirect=True, ids="-".join
)
def test_integer_and_block_calls_allocate_nothing(kernel):
    assert kernel.run(CHECKS, "no_allocation") == f"passed on {kernel.backend}\n"


@pytest.mark.parametrize("name", tc.TYPES)
def test_half_a_microvolt_past_an_end_gives_that_end(name):
    curve, probe = catalog.curve(name), tc.get(name)
    for end_c, sign, error in ((curve.floor_c, -1, tc.UnderRange), (curve.max_c, 1, tc.OverRange)):
        for cold_c, margin_uv in ((0.0, 0.002), (-5.0, 0.012)):
            end_uv = float(curve.emf_uv(end_c) - curve.cold_uv(cold_c))
            for past_uv in np.linspace(margin_uv, 0.5 - margin_uv * (cold_c != 0), 20).tolist():
                assert probe.celsius(end_uv + sign * past_uv, cold_c) == float(end_c)
            with pytest.raises(error):
                probe.celsius(end_uv + sign * (0.5 + margin_uv), cold_c)


def test_the_board_has_the_masters_types_and_ranges():
    assert catalog.type_names() == tc.TYPES
    for name in tc.TYPES:
        curve, probe = catalog.curve(name), tc.get(name)
        assert (probe.min_c, probe.max_c) == (float(curve.min_c), float(curve.max_c))


def test_the_two_gold_iron_curves_are_not_the_same():
    emf_uv = tc.KP_AuFe.microvolts(tc.from_kelvin(4.2))
    # The 1968 curve lies 42.5 µV higher there, which is below its range
    assert tc.KP_AuFe_1968.microvolts(tc.from_kelvin(4.2)) - emf_uv == pytest.approx(42.5, abs=0.1)
    with pytest.raises(tc.UnderRange):
        tc.KP_AuFe_1968.celsius(emf_uv)
