"""From a probe's calibration points to its curve, a report and a certificate."""
