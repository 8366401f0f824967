"""Development commands that the Makefile runs. They are not part of the wheel."""

from tctool._board import library, selection

__all__ = ["library", "selection"]
