"""A user's own `restore_spi`. Only a bus that is given one loads this."""

from tc._checks import choice, number


def settings_to_restore(restore: object) -> "dict[str, int]":
    """Return the arguments of `SPI.init` that `restore` asks for."""
    if not isinstance(restore, dict):
        raise TypeError("restore_spi must be True, False, or a dict such as {'baudrate': 20_000_000}")
    settings = {"polarity": 0, "phase": 0}
    for name, value in restore.items():
        choice("each key of restore_spi", name, ("baudrate", "polarity", "phase"))
        number("the " + name + " of restore_spi", value, 0, 1_000_000_000 if name == "baudrate" else 1)
        settings[name] = int(value)
    return settings
