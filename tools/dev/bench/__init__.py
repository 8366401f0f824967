"""Speed and size of tc on the emulated Pico, and of tctool on this machine."""
