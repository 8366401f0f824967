"""Time `tctool.curve` beside npTDMS, which uses NIST's approximate inverse: python -m dev.bench.curve."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from nptdms import thermocouples

import tctool
from dev.errors import run_command

_SAMPLES = 1_000_000
_ROUNDS = 15
# NIST's inverses stop at -200 °C.
_SPANS_C = {"K": (-200, 1372), "T": (-200, 400), "S": (-50, 1768)}


def _best_ms(*calls: Callable[[], object]) -> list[float]:
    """Return each call's least processor time. They take turns, so that a busy machine slows all alike."""
    best_s = [np.inf] * len(calls)
    for _ in range(_ROUNDS):
        for number, call in enumerate(calls):
            start_s = time.process_time()
            call()
            best_s[number] = min(best_s[number], time.process_time() - start_s)
    return [seconds * 1000 for seconds in best_s]


def main() -> None:
    """Print a table of time and error."""
    print("| Type | Samples | tctool, ms | npTDMS, ms | Speed | tctool's error, °C | npTDMS's error, °C |")
    print("|---|---|---|---|---|---|---|")
    for name, span_c in _SPANS_C.items():
        ours, theirs = tctool.curve(name), getattr(thermocouples, f"type_{name.lower()}")
        shuffled_c = np.random.default_rng(0).uniform(*span_c, _SAMPLES)
        # A real log changes slowly, which suits npTDMS's choice of polynomial better than chance does.
        for order, t_c in (("shuffled", shuffled_c), ("a ramp", np.sort(shuffled_c))):
            emf_uv = ours.microvolts(t_c)
            calls = partial(ours.celsius, emf_uv), partial(theirs.mv_to_celsius, emf_uv / 1000)
            our_error_c, their_error_c = (np.abs(call() - t_c).max() for call in calls)
            our_ms, their_ms = _best_ms(*calls)
            print(
                f"| {name} | {order} | {our_ms:.1f} | {their_ms:.1f} | {their_ms / our_ms:.1f}× "
                f"| {our_error_c:.0e} | {their_error_c:.2g} |"
            )


if __name__ == "__main__":
    run_command(main)
