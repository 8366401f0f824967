"""The front ends of `dev.front_ends`, and the faults that tests switch on and off."""

from dev.front_ends import *  # noqa: F403
from dev.passing_faults import injections, setting  # noqa: F401
