"""The exact reference functions, their units and their stored form."""
