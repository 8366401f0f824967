"""The exhaustive checks of `make verify`: every shipped table, and every driver."""
