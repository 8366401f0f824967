"""Simulated heaters under the usual controllers, to try the heater watch and the manual's advice."""
