"""The schedule check: many sensors and callers, over simulated hours."""
