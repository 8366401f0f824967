// MicroPython wants this file of every port. The declarations in py/mphal.h are all that this one needs.
