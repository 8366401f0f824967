"""Checks tc on the board that it runs on, and times its calls. `make selftest` runs it over the serial port.

Or copy this file and selftest_vectors.py to the board, and:

    import selftest, selftest_vectors
    selftest.run(selftest_vectors.VECTORS)
"""

import gc
import sys
from array import array

import tc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Iterable, Iterator

    Result = tuple[str, int, float]  # the call, its temperature in m°C, and its error over its bound

_SWEEP = 64
_TIMING_MS = 100
_TICKS_MASK = 0x1FFFFFFF

# Not tc.ticks_ms, which CircuitPython's smallest builds cannot import.
try:
    _clock: "Any" = __import__("supervisor")
except ImportError:
    _clock = __import__("time")
_ticks_ms = getattr(_clock, "ticks_ms", lambda: __import__("time").monotonic_ns() // 1_000_000)


def _float_bits() -> int:
    bits, step = 0, 1.0
    while 1.0 + step != 1.0:
        bits, step = bits + 1, step / 2
    return bits


_BITS = _float_bits()
# The two units in the last place that tc is allowed, and one for making the float here.
_ROUNDING = 6 / (1 << min(_BITS, 29))


def _thousandths(count: int) -> float:
    # In two parts, since a float may not hold the whole count.
    return count // 1000 + count % 1000 / 1000


def _excess(value: float, count: int) -> float:
    """Return by how many thousandths `value` is over `count` of them."""
    return (value - count // 1000) * 1000 - count % 1000


def _check_vector(probe: "tc.Thermocouple", vector: str) -> "Iterator[Result]":
    t_mc, cold_mc, emf_nv, rest_pv, slope, cold_slope = map(int, vector.split())
    t_c, cold_c, emf_uv = _thousandths(t_mc), _thousandths(cold_mc), _thousandths(emf_nv)
    seebeck = slope / 1000  # µV/°C, which is nV/m°C
    rest_nv = rest_pv / 1000
    floats_nv = _ROUNDING * (abs(emf_nv) + abs(t_mc * seebeck) + abs(cold_mc / 1000 * cold_slope))

    bound_nv = 20 if cold_mc else 10
    yield "nanovolts", t_mc, (probe.nanovolts(t_mc, cold_mc) - emf_nv - rest_nv) / bound_nv
    error_nv = _excess(probe.microvolts(t_c, cold_c), emf_nv) - rest_nv
    yield "microvolts", t_mc, error_nv / (bound_nv + floats_nv)

    bound_nv_inverse = seebeck + 20
    error_nv = (probe.millicelsius(emf_nv, cold_mc) - t_mc) * seebeck + rest_nv
    yield "millicelsius", t_mc, error_nv / bound_nv_inverse
    error_nv = _excess(probe.celsius(emf_uv, cold_c), t_mc) * seebeck + rest_nv
    yield "celsius", t_mc, error_nv / (bound_nv_inverse + floats_nv)
    yield "seebeck", t_mc, (probe.seebeck(t_c) - seebeck) / (0.02 + seebeck / 1000)


def _check_sweep(probe: "tc.Thermocouple", low_mc: int, high_mc: int) -> "Iterator[Result]":
    """Go there and back through the block call, which reaches the rows between the vectors."""
    points_mc = [low_mc + (high_mc - low_mc) * step // (_SWEEP - 1) for step in range(_SWEEP)]
    block = array("i", [probe.nanovolts(t_mc) for t_mc in points_mc] + [0x3FFFFFFF])
    if probe.millicelsius_into(block, block) != 1 or block[-1] != tc.INVALID:
        raise ValueError("millicelsius_into let a sample out of range pass, or refused one in range")
    for step, t_mc in enumerate(points_mc):
        yield "millicelsius_into", t_mc, (block[step] - t_mc) / (1 + 30 / probe.seebeck(t_mc / 1000))


def _results(probe: "tc.Thermocouple", vectors: "tuple[str, ...]") -> "Iterator[Result]":
    for vector in vectors:
        yield from _check_vector(probe, vector)
    # The first two vectors are the ends of the range.
    yield from _check_sweep(probe, int(vectors[0].split()[0]), int(vectors[1].split()[0]))


def _unload(name: str) -> None:
    """Free a type's tables, since a small board cannot hold them all."""
    module = name.lower()
    del sys.modules["tc._tables." + module]
    setattr(sys.modules["tc._tables"], module, None)  # CircuitPython's smallest builds have no delattr
    gc.collect()


def _time_us(call: "Callable[..., Any]", first: "Any", second: "Any") -> float:
    gc.collect()
    calls, start = 0, _ticks_ms()
    while True:
        for _ in range(25):
            call(first, second)
        calls += 25
        elapsed_ms: int = (_ticks_ms() - start) & _TICKS_MASK
        if elapsed_ms >= _TIMING_MS:
            return 1000 * elapsed_ms / calls


def _print_times(name: str, vector: str) -> None:
    probe = tc.get(name)
    t_mc, cold_mc, emf_nv = map(int, vector.split()[:3])
    samples = array("i", [probe.nanovolts(t_mc)] * _SWEEP)
    print("Microseconds a call, type " + name + ", with the loop around it:")
    for call, first, second, count in (
        ("celsius", emf_nv / 1000, cold_mc / 1000, 1),
        ("microvolts", t_mc / 1000, cold_mc / 1000, 1),
        ("millicelsius", emf_nv, cold_mc, 1),
        ("nanovolts", t_mc, cold_mc, 1),
        ("millicelsius_into", array("i", samples), samples, _SWEEP),
    ):
        time_us = _time_us(getattr(probe, call), first, second) / count
        print(f"  {call:18}{time_us:8.2f}" + (" a sample" if count > 1 else ""))


def run(vectors: "Iterable[tuple[str, ...]]") -> bool:
    """Print the report, and return whether all was within the documented bounds."""
    version = ".".join(str(part) for part in sys.implementation.version[:3])
    print("tc", tc.__version__, "on", sys.implementation.name, version, "for", sys.platform)
    print("Back end:", tc.BACKEND + "; floats of", _BITS, "bits")
    installed: list[tuple[str, ...]] = []
    worst, worst_case, failures = 0.0, "", 0
    for entry in vectors:
        name = entry[0]
        try:
            probe = tc.get(name)
        except ImportError:
            continue
        installed.append(entry)
        try:
            share, call, t_mc = max(
                (abs(share), call, t_mc) for call, t_mc, share in _results(probe, entry[1:])
            )
            case = f"type {name}, {call} at {t_mc / 1000:.3f} C"
            if share > worst:
                worst, worst_case = share, case
            if share > 1:
                failures += 1
                print(f"Out of bounds: {case}")
        except (ValueError, ArithmeticError, IndexError) as error:
            failures += 1
            print(f"Error: type {name}: {error}")
        _unload(name)
    print("Types installed:", len(installed), "of", len(tc.TYPES))
    if worst_case:
        print(f"Worst error: {100 * worst:.0f} % of its bound ({worst_case})")
    if failures or not installed:
        print("FAILED")
        return False
    entry = max(installed, key=lambda entry: entry[0] == "K")
    _print_times(entry[0], entry[-1])
    print("PASSED")
    return True
