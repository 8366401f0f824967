"""What the package offers to Python programs."""

import os
import warnings

from tctool import _types
from tctool._thermocouple import Thermocouple as Thermocouple


def curve(name_or_file: str | os.PathLike[str]) -> Thermocouple:
    """Return a standard type such as "K", or the type in a definition, table or module of your own.

    Raises ValueError for an unknown name or a faulty file. Warns of a curve that cannot be relied on.
    """
    exact = _types.load(name_or_file)
    for doubt in _types.doubts(name_or_file, exact):
        warnings.warn(doubt, stacklevel=2)
    return Thermocouple(exact)
