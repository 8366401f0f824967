"""The table generator: from a curve to a board module, or to a refusal."""

from tctool._generate._budget import FORWARD_NV, inverse_bound_mc
from tctool._generate._emit import Built, standard_module, user_module
from tctool._generate._prepare import prepare

__all__ = ["FORWARD_NV", "Built", "inverse_bound_mc", "prepare", "standard_module", "user_module"]
