"""From a probe's calibration points to its curve and a report, and from logged voltages to temperatures."""
