"""The one failure that is the user's to mend."""


class InputError(ValueError):
    """Bad input. The command prints the message as one line, without a traceback."""
