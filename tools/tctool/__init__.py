"""Host tools for tc. The `tctool` command and the names here are public; every module may change."""

from typing import TYPE_CHECKING

__all__ = ["Thermocouple", "curve"]

if TYPE_CHECKING:
    from tctool._public import Thermocouple, curve
else:

    def __getattr__(name):
        # Loaded on first use, so that `tctool --help` works without NumPy.
        if name not in __all__:
            raise AttributeError(f"module 'tctool' has no attribute {name!r}")
        from tctool import _public

        return getattr(_public, name)

    def __dir__():
        return __all__
