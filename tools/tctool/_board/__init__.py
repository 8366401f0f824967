"""The link to a board: installing on it, and finding, checking and watching its sensors."""
