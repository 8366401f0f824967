"""Why a sensor's voltage has no temperature. Loaded when that first happens."""

from tc import faults
from tc._compat import const
from tc._general import OVER, UNDER, try_millicelsius

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._thermocouple import Thermocouple

_TYPE_B_COLD_NV = const(-25_000)  # a healthy type B probe gives at least this, whatever the room


def reason(probe: "Thermocouple", emf_nv: "int | None", cold_mc: "int | None") -> int:
    """Return the fault of a conversion that `probe` has turned down, or that lacks a part."""
    if emf_nv is None:
        return faults.CORRUPT
    if cold_mc is not None:
        verdict = try_millicelsius(probe, emf_nv, cold_mc)
        if verdict == OVER:
            return faults.OVER_RANGE
        if verdict == UNDER:
            return faults.COLD if probe._base == "B" and emf_nv >= _TYPE_B_COLD_NV else faults.UNDER_RANGE
    return faults.COLD_JUNCTION
