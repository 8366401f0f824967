"""How far new wire may be from its reference function, and how hot it may run."""

from tc._checks import flag
from tc._compat import const
from tc._convert.thermocouple import checked_type
from tc._tolerances.data import BANDS, CABLES, LIMITS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._convert.thermocouple import Thermocouple


def _wire(probe: "Thermocouple | str") -> str:
    """Return the standard type of a probe's wire."""
    probe = checked_type(probe)
    wire = probe._wire
    if wire is None:
        raise ValueError("no standard covers the wire of type " + probe.name)
    return wire


def _grade(grade: "str | int") -> str:
    key = str(grade).lower()
    if key not in ("standard", "special", "1", "2", "3"):
        raise ValueError("grade must be 'standard', 'special', 1, 2 or 3, not " + repr(grade))
    return key


def tolerance(
    probe: "Thermocouple | str", t_c: float, grade: "str | int", cryogenic_wire: bool = False
) -> float:
    """Return the ± °C allowed to new wire at `t_c`: `tolerance(tc.K, 1000, "standard")` is 7.5.

    `grade` is ASTM's "standard" or "special", or IEC class 1, 2 or 3. ASTM's bands below 0 °C hold
    only for wire ordered that way, so they need `cryogenic_wire=True`.
    Raises ValueError where the standard defines no tolerance.
    """
    wire, key = _wire(probe), _grade(grade)
    cryogenic_wire = flag("cryogenic_wire", cryogenic_wire)
    bands = [band for band in BANDS if band[0] == wire and band[1] == key]
    if not bands:
        raise ValueError(f"type {wire} has no tolerance of grade {key}")
    for _, _, min_c, max_c, on_request, floor_mc, ppm, offset_mc in bands:
        if min_c <= t_c <= max_c and (cryogenic_wire or not on_request):
            return max(floor_mc, abs(float(t_c)) * ppm / 1000 + offset_mc) / 1000
    min_c, max_c = bands[0][2], bands[-1][3]
    if min_c <= t_c <= max_c:
        raise ValueError("below 0 °C, ASTM tolerances hold only for wire so ordered: cryogenic_wire=True")
    raise ValueError(f"type {wire} grade {key} has a tolerance from {min_c} to {max_c} °C, not at {t_c}")


def extension_tolerance(
    probe: "Thermocouple | str", t_c: float, grade: "str | int", cable: "str | None" = None
) -> float:
    """Return the ± °C that an extension or compensating cable adds, with the cable itself at `t_c`.

    `grade` is "standard", "special", 1 or 2. `cable` is the code printed on it, such as "KCB". Without
    one it is the X cable ("KX"), or the only one of that grade.
    Raises ValueError where the standard defines no tolerance.
    """
    wire, key = _wire(probe), _grade(grade)
    rows = [row for row in CABLES if row[0] == wire and row[1] == key]
    if not rows:
        raise ValueError(f"type {wire} has no cable of grade {key}")
    if cable is None:
        cable = rows[0][4] if len(rows) == 1 else wire + "X"
    for _, _, min_c, max_c, code, tolerance_mc in rows:
        if code == str(cable).upper():
            if not min_c <= t_c <= max_c:
                raise ValueError(f"cable {code} has a tolerance from {min_c} to {max_c} °C, not at {t_c}")
            return tolerance_mc / 1000
    codes = ", ".join([row[4] for row in rows])
    raise ValueError(f"for type {wire} grade {key}, cable= must be one of {codes}")


def max_temperature(probe: "Thermocouple | str", awg: int) -> int:
    """Return ASTM's suggested upper limit in °C for wire of gauge `awg` in a closed protection tube.

    Raises ValueError for a gauge that the standard does not list.
    """
    wire = _wire(probe)
    rows = [row for row in LIMITS if row[0] == wire]
    if not rows:
        raise ValueError(f"type {wire} has no limits by gauge")
    for _, gauge, max_c in rows:
        if gauge == awg:
            return max_c
    gauges = ", ".join([str(row[1]) for row in rows])
    raise ValueError(f"type {wire} has limits for AWG {gauges}, not for " + repr(awg))
