"""Speed and size on the emulated Pico."""
