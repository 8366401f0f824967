"""Temperature scales. The constants are floats, or one of NumPy's short integers would overflow."""


def to_fahrenheit(t_c: float) -> float:
    """Return °C as °F."""
    return t_c * 9.0 / 5 + 32


def from_fahrenheit(t_f: float) -> float:
    """Return °F as °C."""
    return (t_f - 32.0) * 5 / 9


def to_kelvin(t_c: float) -> float:
    """Return °C as K."""
    return t_c + 27315 / 100  # a float literal may be parsed several places off


def from_kelvin(t_k: float) -> float:
    """Return K as °C."""
    return t_k - 27315 / 100
