"""A thermocouple type: its tables, and the calls that convert with them."""

from struct import pack_into

try:
    from micropython import const  # saves loading _compat
except ImportError:
    from tc._compat import const  # type: ignore[assignment, no-redef, unused-ignore]

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from array import array

    from tc._kernel import FLOAT, Tables, convert_block
    from tc._kernel import convert as convert

    BACKEND: str
else:
    try:
        from tc._kernel_viper import FLOAT, convert, convert_block

        BACKEND = "viper"
    except Exception:  # left out, no viper here, built for another processor, or no RAM for machine code
        from tc._kernel import FLOAT, convert, convert_block

        BACKEND = "python"

_INVALID = const(-0x3FFFFFFF)
# The units that `convert` is given. Each module has its own, since only those are folded.
_INTEGERS = const(0)
_FLOATS = const(1)
_FORWARD = const(3)


class Thermocouple:
    """One type of thermocouple, such as tc.K. The terminals are at `cold_c` or `cold_mc`.

    Out of range, a call raises tc.UnderRange, tc.OverRange or tc.ColdJunctionRange. S is the Seebeck
    coefficient.
    """

    _custom = False  # True for a calibrated probe or a user's own curve

    def __init__(
        self, name: str, _base: "str | None", _limits: "tuple[int, ...]", *_tables: "tuple[int, ...]"
    ) -> None:
        # For generated modules alone: nothing here checks the tables. See tc.load_type.
        self.name = name
        self.min_c = _limits[0] / 1000
        self.max_c = _limits[1] / 1000
        self._base = _base
        self._limits = _limits
        self._tables: Tables = (_tables[0], _tables[1], FLOAT)  # forward, inverse, and for viper
        count = _tables[0][_tables[0][0] > -9000]  # an end of the range that is more than 14 bits from 0
        if count + 0 is not count:  # MicroPython's freezer has made long integers of such numbers
            from tc._general import unboxed

            self._tables = unboxed(self._tables)

    def celsius(self, emf_uv: float, cold_c: float = 0.0) -> float:
        """Return the probe's temperature, within 0.001 °C + 0.02 µV / S."""
        t_mc = convert(self._tables, emf_uv, cold_c, _FLOATS)
        if t_mc == _INVALID:
            from tc._general import celsius

            return celsius(self, emf_uv, cold_c)
        return t_mc / 1000

    def millicelsius(self, emf_nv: int, cold_mc: int = 0) -> int:
        """Return what `celsius` does, from and as integers. Allocates nothing."""
        t_mc = convert(self._tables, emf_nv, cold_mc, _INTEGERS)
        if t_mc == _INVALID:
            from tc._general import millicelsius

            return millicelsius(self, emf_nv, cold_mc)
        return t_mc

    def millicelsius_into(self, out: "array[int]", emf_nv: "array[int]", cold_mc: int = 0) -> int:
        """Convert one array('i') into another or itself, and return how many results are tc.INVALID.

        Works with the heap locked, so a hard interrupt handler may call it.
        """
        if _alike(out, emf_nv):
            count = self._nv(cold_mc)
            count = convert_block(self._tables, out, emf_nv, count)
            if count >= 0:
                return count
        raise ValueError("need two array('i') of equal length")

    def nanovolts(self, t_mc: int, cold_mc: int = 0) -> int:
        """Return what `microvolts` does, from and as integers. Allocates nothing."""
        emf_nv = self._nv(t_mc)
        cold = self._nv(cold_mc)
        if t_mc < self._limits[2] or emf_nv == _INVALID or cold == _INVALID:
            from tc._general import nanovolts

            return nanovolts(self, t_mc, cold_mc)
        return emf_nv - cold + self._limits[4]

    def _nv(self, t_mc: int) -> int:
        """Return E(t) - E(0 °C), or tc.INVALID. The loose limits only keep the shift from overflowing."""
        return convert(self._tables, 0, t_mc << 4, _FORWARD) if -300000 < t_mc < 9000000 else _INVALID

    def microvolts(self, t_c: float, cold_c: float = 0.0) -> float:
        """Return the voltage at the terminals, within 0.01 µV, or 0.02 µV unless they are at 0 °C."""
        from tc._general import microvolts

        return microvolts(self, t_c, cold_c)

    def seebeck(self, t_c: float) -> float:
        """Return S in µV/°C, within 0.02 µV/°C + 0.1 %."""
        from tc._general import seebeck

        return seebeck(self, t_c)


def _alike(out: "array[int]", emf_nv: "array[int]") -> bool:
    try:
        # These write nothing, and raise if the buffer has less than four bytes an element.
        pack_into("0s", out, len(out) * 4, b"")
        pack_into("0s", emf_nv, len(out) * 4, b"")
    except Exception:  # ValueError on a board, struct.error on CPython, TypeError for a list
        return False
    return len(out) == len(emf_nv)
