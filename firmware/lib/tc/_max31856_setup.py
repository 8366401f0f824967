"""The MAX31856's options, checked and turned into register settings. The defaults never load this."""

from tc._compat import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

    from tc._sensor import ColdJunction
    from tc.max31856 import MAX31856

# Places in the settings frame, which starts with an address byte.
_CR0 = const(1)
_CR1 = const(2)
_CJTO = const(10)


def _choice(name: str, value: "Any", choices: "tuple[int, ...]") -> int:
    if value not in choices:
        raise ValueError(name + " must be one of " + str(choices))
    return choices.index(value)


def _offset_code(cold_offset_c: float, cold_junction: "ColdJunction") -> int:
    if not -8 <= cold_offset_c <= 7.9375:
        raise ValueError("cold_offset_c must be from -8 to 7.9375")
    if cold_offset_c and cold_junction is not None:
        raise ValueError("cold_offset_c is for the chip's own sensor, which cold_junction replaces")
    return round(cold_offset_c * 16) & 0xFF


def configure(sensor: "MAX31856", cold_junction: "ColdJunction", chosen: "Any", modes: "Any") -> None:
    """Apply the constructor's options. Raises ValueError for a bad one."""
    gain, mains_hz, samples, open_test, baudrate, cold_offset_c = chosen
    high_gain = _choice("gain", gain, (8, 32))
    mains = _choice("mains_hz", mains_hz, (60, 50))
    averaging = _choice("samples", samples, (1, 2, 4, 8, 16))
    open_test = _choice("open_test", open_test, (0, 1, 2, 3))
    if not 10_000 <= baudrate <= 5_000_000:
        raise ValueError("baudrate must be from 10000 to 5000000")
    settings = sensor._settings
    settings[_CR0] = settings[_CR0] & 0xCF | open_test << 4 | mains
    settings[_CR1] |= averaging << 4 | high_gain << 2
    settings[_CJTO] = _offset_code(cold_offset_c, cold_junction)
    sensor._shift = 2 * high_gain

    # The datasheet's maxima. For further samples it has only typical times, here rounded up.
    further = (1 << averaging) - 1
    test_ms = (0, 15, 37, 125)[open_test]
    sensor._conversion_ms = (155 + 34 * further, 185 + 41 * further)[mains] + test_ms
    # No flag backs up the wait for a later result, so it allows for the slowest clock in every sample.
    later_ms = (90 + 19 * further, 110 + 23 * further)[mains] + test_ms

    continuous, drdy, on_chip, limits, cold_limits = modes
    if on_chip and high_gain:
        raise ValueError("gain is for voltage mode, not on_chip")
    if continuous or on_chip or drdy is not None:
        from tc._max31856_modes import Modes

        mode = Modes(sensor, later_ms if continuous else 0, drdy)
        if on_chip:
            mode.linearise_on_chip(cold_junction, limits, cold_limits)
    if limits is not None or cold_limits is not None:
        from tc._options import set_limits

        set_limits(sensor, limits, cold_limits)
    if continuous:
        sensor.start()
