"""Measure `tctool log` on generated logs: python -m dev.bench.log [ROWS ...] [--style STYLE]."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import NamedTuple

from dev.errors import CommandError, run_command


class _Style(NamedTuple):
    header: str
    row: str  # takes the time, the reading and the cold junction
    options: str = ""
    full_scale: int = 50
    mark: str = "."


_STYLES = {
    "comma": _Style("time (s),emf (mV),cold junction (°C)", "{0},{1},{2}"),
    "semicolon": _Style("time (s);emf (mV);cold junction (°C)", "{0};{1};{2}", mark=","),
    "spaces": _Style("time emf(mV) CJ(C)", "{0} {1} {2}"),
    "arduino": _Style("10:00:00.000 -> emf (mV),CJ (°C)", "10:00:00.000 -> {1},{2}"),
    "lvm": _Style("LabVIEW Measurement\nY_Unit_Label\tmV\tDeg C\nX_Value\tTC\tCJC\tComment", "{0}\t{1}\t{2}"),
    "toa5": _Style('"TOA5",\n"TIMESTAMP","TC","PTemp"\n"TS","mV","Deg C"\n"","Smp","Smp"', '"{0}",{1},{2}'),
    "shown": _Style("time (s),shown (°C),cold junction (°C)", "{0},{1},{2}", "--shown-by J", 900),
    "channels": _Style("time,a (mV),b (mV),CJ (°C)", "{0},{1},{1},{2}", "--emf-column a --emf-column b"),
}


def _row(n: int, rows: int, style: _Style) -> str:
    """A ramp, with an open probe in one row of every thousand."""
    reading = "OPEN" if n % 1000 == 999 else f"{style.full_scale * n / rows:.4f}"
    return style.row.format(f"{n / 10:.1f}", reading, f"{20 + n % 997 / 100:.2f}").replace(".", style.mark)


def _write_log(path: Path, rows: int, style: _Style) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(style.header + "\n")
        file.writelines(_row(n, rows, style) + "\n" for n in range(rows))


def _measure(log: Path, rows: int, style: _Style) -> tuple[float, float, float]:
    """Return the seconds on the clock, the seconds of processor time, and the peak megabytes."""
    output = log.with_name("out.csv")
    command = [sys.executable, "-m", "tctool", "log", str(log), "--type", "K", "-o", str(output)]
    command += style.options.split()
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
    parser.add_argument("rows", nargs="*", type=int, default=[1_000_000])
    parser.add_argument("--style", choices=_STYLES, action="append", help="default: all")
    args = parser.parse_args()
    print("| Log | Rows | Elapsed, s | Processor, s | Peak memory, MB |\n|---|---|---|---|---|")
    for name, rows in product(args.style or _STYLES, args.rows):
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "log.csv")
            _write_log(log, rows, _STYLES[name])
            elapsed_s, processor_s, peak_mb = _measure(log, rows, _STYLES[name])
        print(f"| {name} | {rows:,} | {elapsed_s:.1f} | {processor_s:.1f} | {peak_mb:.0f} |", flush=True)


if __name__ == "__main__":
    run_command(main)
