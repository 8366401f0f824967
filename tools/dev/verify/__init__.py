"""The exhaustive check of every shipped table."""
