"""What the standards say of the wire: tolerances, cables, limits and colours; and the fixed points."""

from tctool._tolerances.board import generated_files
from tctool._tolerances.facts import (
    GRADES,
    Band,
    Cable,
    Colours,
    FixedPoint,
    bands,
    cables,
    citation,
    colours,
    fixed_point,
    fixed_points,
    grade_label,
    grades,
    limits,
    warnings,
)
from tctool._tolerances.tolerance import HALF_OF_K, leg_tolerance_uv, tolerance_c

__all__ = [
    "GRADES",
    "HALF_OF_K",
    "Band",
    "Cable",
    "Colours",
    "FixedPoint",
    "bands",
    "cables",
    "citation",
    "colours",
    "fixed_point",
    "fixed_points",
    "generated_files",
    "grade_label",
    "grades",
    "leg_tolerance_uv",
    "limits",
    "tolerance_c",
    "warnings",
]
