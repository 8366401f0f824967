"""The table generator: from a curve to a board module, or to a refusal."""

from tctool._generate._emit import Built, standard_module, user_module

__all__ = ["Built", "standard_module", "user_module"]
