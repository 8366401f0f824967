"""The exhaustive check of the drivers: every single fault, at every point of a read."""
