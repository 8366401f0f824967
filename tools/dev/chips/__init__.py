"""A module for each chip: its simulator, and a `CHIP` with all that the checks and diagrams know of it."""
