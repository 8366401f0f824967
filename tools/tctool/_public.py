"""What the package offers to Python programs."""

import os
import warnings

from tctool._curves.thermocouple import Thermocouple as Thermocouple
from tctool._load import types


def curve(name_or_file: str | os.PathLike[str]) -> Thermocouple:
    """Return a standard type such as "K", or the type in a definition, table or module of your own.

    Raises ValueError for an unknown name or a faulty file. Warns of a curve that cannot be relied on.
    """
    exact = types.load(name_or_file)
    for doubt in types.doubts(name_or_file, exact):
        warnings.warn(doubt, stacklevel=2)
    return Thermocouple(exact)
