"""From a log of voltages or shown temperatures to the same log with true temperatures added."""
