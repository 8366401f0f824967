"""Formats that declare their own layout: LabVIEW's .lvm and Campbell Scientific's TOA5."""

import re

from tctool._sheet.layout import Layout
from tctool._sheet.records import records

_LABVIEW = re.compile(r"LabVIEW Measurement")
_LABVIEW_REMARK = re.compile(r"(?!X_Value)[A-Za-z*]")  # a row of data starts with a number or a delimiter
_CAMPBELL = re.compile(r'"?TOA5"?([,;\t])')


def declared_layout(lines: list[str]) -> Layout | None:
    """Return the layout of a file that starts with `lines`, if it is in one of these formats."""
    if _LABVIEW.match(lines[0]):
        return _labview(lines)
    if match := _CAMPBELL.match(lines[0]):
        return _campbell(lines, match[1])
    return None


def _labview(lines: list[str]) -> Layout | None:
    """Lines of a keyword and its values, then the headings. Each later segment may have both again."""
    delimiter = "," if any(line.startswith("Separator,") for line in lines) else "\t"
    keywords: dict[str, list[str]] = {}
    for number, line in enumerate(lines, 1):
        cells = line.rstrip("\r\n").split(delimiter)
        if cells[0] == "X_Value":
            units = ["", *keywords.get("Y_Unit_Label", [])]
            mark = next((mark for mark in keywords.get("Decimal_Separator", []) if mark in (".", ",")), None)
            return Layout(delimiter, cells, number, units, mark=mark, remark=_LABVIEW_REMARK)
        keywords[cells[0]] = cells[1:]
    return None


def _campbell(lines: list[str], delimiter: str) -> Layout | None:
    """Four lines: the station, the names, the units, and how each column was sampled."""
    rows = [cells for _, _, cells in records(lines[:4], delimiter) if cells]
    if len(rows) < 4:
        return None
    return Layout(delimiter, rows[1], 2, rows[2], (3, 4), remark=_CAMPBELL)
