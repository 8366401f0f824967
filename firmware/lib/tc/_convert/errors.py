"""The range errors."""


class RangeError(ValueError):
    """A value is outside the range of the thermocouple type."""


class UnderRange(RangeError):
    """The probe is below the range."""


class OverRange(RangeError):
    """The probe is above the range."""


class ColdJunctionRange(RangeError):
    """The cold junction is outside the range."""


def _degrees(t_mc: int) -> str:
    whole, part = divmod(abs(t_mc), 1000)  # a 30-bit float would print 1768.1 wrongly
    return ("-" if t_mc < 0 else "") + (str(whole) + "." + str(1000 + part)[1:]).rstrip("0").rstrip(".")


def range_words(low_mc: int, high_mc: int) -> str:
    """Return a range as an error's message gives it."""
    return _degrees(low_mc) + " to " + _degrees(high_mc) + " °C"
