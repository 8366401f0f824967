"""All that differs between runtimes and processors: the clock, buses, pins and ADCs."""
