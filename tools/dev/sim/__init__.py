"""Simulated chips, buses and time. Voltages come from the exact reference functions, never from `tc`."""
