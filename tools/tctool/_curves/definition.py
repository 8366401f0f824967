"""A user's own curve as versioned JSON, in a file of its own or in the comments of a generated module."""

import io
import json
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from tctool._curves import catalog
from tctool._curves.curve import Curve, Segment
from tctool._errors import InputError
from tctool._files.encoding import open_text, read_lines

FORMAT = 2
LONGEST_NAME = 200
MOST_SEGMENTS = 200

_MARK = "#| "
_MOST_BYTES = 1_000_000
_MOST_SEGMENTS_IN_1 = 50
_MOST_TERMS = 40
_MOST_DIGITS = 200
_LARGEST_EXPONENT = 300
_FURTHEST_C = 10_000


def load(path: Path | str) -> Curve:
    """Return the curve in a JSON file or a generated module. Nothing in the file is run."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if len(data) > _MOST_BYTES:
        raise InputError(f"{path}: a definition may have at most {_MOST_BYTES:,} bytes")
    text = "".join(
        read_lines(open_text(io.BufferedReader(io.BytesIO(data)), str(path)), str(path), _MOST_BYTES)
    )
    try:
        return from_text(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def from_text(text: str) -> Curve:
    """Return the curve in JSON text, or in the text of a generated module."""
    lines = [line.lstrip() for line in text.splitlines()]
    if marked := [line.removeprefix(_MARK) for line in lines if line.startswith(_MARK)]:
        text = "\n".join(marked)
    elif not text.strip():
        raise InputError("the file is empty")
    elif not text.lstrip().startswith("{"):
        raise InputError(
            f"this starts with {text.split()[0][:20]!r}, so it is neither a module that tctool wrote nor a "
            "JSON object, which starts with { and has no comments"
        )
    try:
        data = json.loads(text, parse_float=str, parse_int=str, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        where = "of the definition " if marked else ""
        before = text[: error.pos].rstrip()
        stray = before.endswith(",") and text[error.pos :].startswith(("]", "}"))
        cause = "remove the comma before the closing bracket" if stray else error.msg
        raise InputError(f"line {error.lineno} {where}is not valid JSON: {cause}") from error
    except RecursionError as error:
        raise InputError("the JSON is nested too deeply") from error
    return _curve(data)


def as_comment(curve: Curve) -> str:
    """Return the curve's JSON as Python comments, which cost a board no RAM."""
    # The lowest format that will do, so that an older module rebuilds to the same bytes.
    version = 2 if curve.calibrated_c or len(curve.segments) > _MOST_SEGMENTS_IN_1 else 1
    data: dict[str, Any] = {"format": version, "name": curve.name}
    if curve.source:
        data["source"] = curve.source
    if curve.base is not None:
        data["base"] = curve.base
    if curve.inverse_min_c is not None:
        data["inverse_min_c"] = str(curve.inverse_min_c)
    if curve.calibrated_c:
        data["calibrated_c"] = list(map(str, curve.calibrated_c))
    data["segments"] = [_segment_json(segment) for segment in curve.segments]
    # Escaped to ASCII, so no user's text can break out of its line.
    return "".join(f"{_MARK}{line}\n" for line in json.dumps(data, indent=1).split("\n"))


def _segment_json(segment: Segment) -> dict[str, Any]:
    data: dict[str, Any] = {"t_min_c": str(segment.t_min_c), "t_max_c": str(segment.t_max_c)}
    if segment.origin_c:
        data["origin_c"] = str(segment.origin_c)
    data["c"] = [str(c) for c in segment.c]
    if segment.exp:
        data["exp"] = dict(zip(("a0", "a1", "a2"), map(str, segment.exp), strict=True))
    return data


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f"the key {key!r} stands twice in one object")
        data[key] = value
    return data


def _object(
    data: Any, where: str, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Return an object's fields, less the null ones. An unknown key is most likely a misspelt one."""
    if not isinstance(data, dict):
        raise InputError(f"{where} must be an object, in {{ }}")
    for key in data:
        if key not in required + optional:
            raise InputError(
                f"{where} has the unknown key {key!r}; it takes {', '.join(required + optional)}"
            )
    for key in required:
        if data.get(key) is None:
            raise InputError(f'{where} lacks "{key}"')
    return {key: value for key, value in data.items() if value is not None}


def _list(data: Any, where: str, most: int) -> list[Any]:
    if not isinstance(data, list) or not 1 <= len(data) <= most:
        raise InputError(f"{where} must be a list of 1 to {most} entries, in [ ]")
    return data


def _number(data: Any, where: str) -> Decimal:
    """Return a number with all its digits. JSON's own numbers arrive here as text too."""
    try:
        number = Decimal(data.replace("\N{MINUS SIGN}", "-")) if isinstance(data, str) else Decimal("nan")
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite() or abs(number.adjusted()) > _LARGEST_EXPONENT or len(data) > _MOST_DIGITS:
        raise InputError(f"{where} must be a number such as -1.5e-3, not {data!r:.40}")
    return number


def _range(data: Any, where: str) -> tuple[Decimal, Decimal]:
    ends = [_number(end, where) for end in data] if isinstance(data, list) else []
    if len(ends) != 2 or ends[0] > ends[1] or max(map(abs, ends)) > _FURTHEST_C:
        raise InputError(f"{where} must be the lowest and the highest temperature, such as [200, 1000]")
    return ends[0], ends[1]


def _text(data: Any, where: str) -> str:
    if not isinstance(data, str):
        raise InputError(f"{where} must be text, in quotes")
    return data


def _segment(data: Any, where: str) -> Segment:
    fields = _object(data, where, ("t_min_c", "t_max_c", "c"), ("origin_c", "exp"))
    for key in fields.keys() - {"c", "exp"}:
        fields[key] = _number(fields[key], f'"{key}" of {where}')
    terms = _list(fields["c"], f'"c" of {where}', _MOST_TERMS)
    fields["c"] = [_number(c, f"c[{power}] of {where}") for power, c in enumerate(terms)]
    if "exp" in fields:
        exp = _object(fields["exp"], f'"exp" of {where}', ("a0", "a1", "a2"))
        fields["exp"] = {key: _number(value, f'"{key}" of {where}') for key, value in exp.items()}
    return catalog.read_segment(fields)


def _curve(data: Any) -> Curve:
    given = data.get("format") if isinstance(data, dict) else None
    version = FORMAT if given is None else _number(given, '"format"')
    if version not in range(1, FORMAT + 1):
        raise InputError(
            f"this is format {given}, and this tctool reads up to format {FORMAT}; upgrade tctool"
        )
    optional = ("source", "base", "inverse_min_c", *["calibrated_c"] * (version > 1))
    fields = _object(data, "the definition", ("format", "name", "segments"), optional)
    name = _text(fields["name"], '"name"')
    if not 1 <= len(name) <= LONGEST_NAME:
        raise InputError(f'"name" must have 1 to {LONGEST_NAME} characters')
    base = catalog.curve(_text(fields["base"], '"base"')).base if "base" in fields else None
    if "base" in fields and base is None:
        raise InputError(f'"base" must be a thermocouple type, and {fields["base"]} is a single leg')
    segments = _list(fields["segments"], '"segments"', MOST_SEGMENTS if version > 1 else _MOST_SEGMENTS_IN_1)
    return Curve(
        name,
        tuple(_segment(segment, f"segment {number}") for number, segment in enumerate(segments, 1)),
        _number(fields["inverse_min_c"], '"inverse_min_c"') if "inverse_min_c" in fields else None,
        base,
        _text(fields.get("source", ""), '"source"'),
        _range(fields["calibrated_c"], '"calibrated_c"') if "calibrated_c" in fields else None,
    )
