"""The exhaustive check of the drivers: every single fault, at every place of a read."""
