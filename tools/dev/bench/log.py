"""Measure `tctool log` on generated logs: python -m dev.bench.log [ROWS ...]."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from dev.errors import CommandError, run_command

_BLOCK_ROWS = 10_000
_STYLES = {
    "comma": str.maketrans("", ""),
    "semicolon": str.maketrans(",.", ";,"),
}


def _row(n: int, rows: int) -> str:
    """A type K ramp from 0 to 50 mV, with an open probe in one row of every thousand."""
    emf_mv = "OPEN" if n % 1000 == 999 else f"{50 * n / rows:.4f}"
    return f"{n / 10:.1f},{emf_mv},{20 + n % 997 / 100:.2f}\n"


def _write_log(path: Path, rows: int, style: str) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("time (s),emf (mV),cold junction (°C)\n".translate(_STYLES[style]))
        for start in range(0, rows, _BLOCK_ROWS):
            lines = (_row(n, rows) for n in range(start, min(start + _BLOCK_ROWS, rows)))
            file.write("".join(lines).translate(_STYLES[style]))


def _measure(log: Path, rows: int) -> tuple[float, float, float]:
    """Return the seconds on the clock, the seconds of processor time, and the peak megabytes."""
    output = log.with_name("out.csv")
    command = [sys.executable, "-m", "tctool", "log", str(log), "--type", "K", "-o", str(output)]
    start_s = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        _, status, usage = os.wait4(process.pid, 0)
        elapsed_s = time.perf_counter() - start_s
        said = process.stderr.read() if process.stderr else ""
    if status or f"converted {rows - rows // 1000:,} of {rows:,} row" not in said:
        raise CommandError(f"tctool log did not convert the rows: {said}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return elapsed_s, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def main() -> None:
    """Print a table of time and memory."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=[1_000_000, 10_000_000])
    parser.add_argument("--style", choices=_STYLES, default="comma", help="semicolon has decimal commas")
    args = parser.parse_args()
    print("| Rows | Elapsed, s | Processor, s | Peak memory, MB |\n|---|---|---|---|")
    for rows in args.rows:
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "log.csv")
            _write_log(log, rows, args.style)
            elapsed_s, processor_s, peak_mb = _measure(log, rows)
        print(f"| {rows:,} | {elapsed_s:.1f} | {processor_s:.1f} | {peak_mb:.0f} |", flush=True)


if __name__ == "__main__":
    run_command(main)
