"""From a sample to a reading: the cold junction, the conversion, calibration and alarms. No clock, no bus."""

from tc import faults
from tc._compat import const
from tc._convert.thermocouple import COLD_JUNCTION, OVER, UNDER, try_millicelsius, wire_of
from tc._sensing.reading import Reading

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from tc._convert.thermocouple import Thermocouple
    from tc._sensing.contract import Driver, Sample
    from tc._sensing.types import Calibration, ColdJunction, Limits

_ABSOLUTE_ZERO_MC = const(-273_150)
_HOTTEST_MC = const(10_000_000)
_ROOM_C = const(20)
_TYPE_B_COLD_NV = const(-25_000)  # a healthy type B probe gives at least this, whatever the room
TOLERABLE = (
    faults.SHORT_GND | faults.SHORT_VCC | faults.ALARM_LOW | faults.ALARM_HIGH | faults.ALARM_COLD_JUNCTION
)


class Interpreter:
    """Checks the options that all sensors have, and applies them to each sample."""

    def __init__(
        self,
        driver: "Driver",
        probe: "Thermocouple",
        cold_junction: "ColdJunction",
        calibration: "Calibration",
        tolerate: int,
        limits: "Limits",
        cold_limits: "Limits",
    ) -> None:
        self._probe = probe
        self._assumed_cold_mc = driver.assumed_cold_mc
        needs_cold = cold_junction is not None or not driver.has_cold or probe.max_c < _ROOM_C
        if needs_cold and driver.assumed_cold_mc is not None:
            raise ValueError("this chip compensates by itself, so it can use no other cold_junction")
        if not isinstance(tolerate, int) or tolerate & ~TOLERABLE:
            raise ValueError("tolerate takes only SHORT_GND, SHORT_VCC and the ALARM faults, joined by |")
        self._fatal = ~tolerate
        self._external_cold = self._calibrate = self._alarms = None
        if needs_cold or calibration is not None:
            from tc._sensing.given import calibrator, cold_source

            self._external_cold = cold_source(cold_junction, probe) if needs_cold else None
            self._calibrate = None if calibration is None else calibrator(calibration)
        if limits is not None or cold_limits is not None:
            from tc._sensing.alarms import Alarms

            self._alarms = Alarms(limits, cold_limits)
        self.corrects = bool(self._calibrate or self._alarms)

    def reading(self, sample: "Sample", ticks_ms: int) -> Reading:
        """Return the reading of `sample`, whose conversion ended at `ticks_ms`."""
        found, t_mc = sample.faults, sample.shown_mc
        emf_nv, cold_mc = sample.emf_nv, sample.cold_mc
        if self._external_cold:
            chips_cold_mc, cold_mc = cold_mc, self._external_cold()
            if t_mc is not None and cold_mc not in (None, chips_cold_mc):
                raise ValueError("this driver gives a finished temperature, so cold_junction cannot apply")
            found |= faults.COLD_JUNCTION if cold_mc is None else 0
        if not found & self._fatal:
            t_mc, refusal = self.convert(emf_nv, cold_mc) if t_mc is None else self._bound(t_mc)
            found |= refusal
        if t_mc is not None and self.corrects and not found & self._fatal:
            t_mc, alarms = self.correct(t_mc, cold_mc)
            found |= alarms
        return Reading(found, ticks_ms, None if found & self._fatal else t_mc, emf_nv, cold_mc)

    def correct(self, shown_mc: int, cold_mc: "int | None") -> "tuple[int | None, int]":
        """Apply the calibration and the alarms. Return the temperature or None, and the faults."""
        t_mc = self._calibrate(shown_mc) if self._calibrate else shown_mc
        found = faults.CALIBRATION if t_mc is None else 0
        if self._alarms:
            found |= self._alarms.passed(t_mc, cold_mc)
        return None if found & self._fatal else t_mc, found

    def convert(self, emf_nv: "int | None", cold_mc: "int | None") -> "tuple[int | None, int]":
        """Return the temperature and 0, or None and the reason."""
        if cold_mc is None:
            cold_mc = self._assumed_cold_mc
        if emf_nv is None or cold_mc is None:
            return None, faults.CORRUPT if emf_nv is None else faults.COLD_JUNCTION
        t_mc = try_millicelsius(self._probe, emf_nv, cold_mc)
        if t_mc == UNDER:
            merely_cold = wire_of(self._probe) == "B" and emf_nv >= _TYPE_B_COLD_NV
            return None, faults.COLD if merely_cold else faults.UNDER_RANGE
        if t_mc in (OVER, COLD_JUNCTION):
            return None, faults.OVER_RANGE if t_mc == OVER else faults.COLD_JUNCTION
        return t_mc, 0

    def _bound(self, shown_mc: int) -> "tuple[int | None, int]":
        """Do as `convert`, for a temperature that the chip has worked out."""
        if _ABSOLUTE_ZERO_MC <= shown_mc < _HOTTEST_MC:
            return shown_mc, 0
        return None, faults.OVER_RANGE if shown_mc > 0 else faults.UNDER_RANGE
