"""Every pairing of a runtime with a kernel, and a way to run many conversions on one."""

import shutil
from pathlib import Path

import numpy as np

from dev.paths import LIB
from dev.runtimes import Runtime

# Each runtime with the kernel that it picks, and the viper ones again as a portable bundle has them.
PAIRS = [
    ("cpython", "python"),
    ("mpy32f", "viper"),
    ("mpy32f", "python"),
    ("mpy32c", "viper"),
    ("mpy32c", "python"),
    ("mpy32n", "python"),
]
_FLOAT_BITS = {"cpython": 53, "mpy32f": 24, "mpy32c": 22, "mpy32n": 22}


class Kernel:
    def __init__(self, name, backend, folder):
        lib = LIB
        if backend == "python" and (name, "viper") in PAIRS:
            lib = shutil.copytree(LIB, folder / "lib", ignore=shutil.ignore_patterns("kernel_viper.py"))
        self.runtime = Runtime(name, lib=lib)
        self.backend = backend
        self.run = self.runtime.run
        self._folder = folder

    def ulp(self, values):
        """One unit in the last place of each value, in this runtime's floats."""
        return np.ldexp(1.0, np.frexp(values)[1] - _FLOAT_BITS[self.runtime.name]) * (values != 0)

    def apply(self, name, call, first, second):
        """Return both arguments as the runtime saw them, and its results."""
        code = "i" if call.startswith(("milli", "nano")) else "f" if self.runtime.is_micropython else "d"
        np.concatenate([first, np.broadcast_to(second, first.shape)]).astype(code).tofile(
            self._folder / f"{name}.{call}.in"
        )
        printed = self.run(
            Path(__file__).with_name("board_sweep.py"), str(self._folder), f"{name}:{call}:{code}"
        )
        assert printed.strip() == self.backend
        numbers = np.fromfile(self._folder / f"{name}.{call}.out", code)
        return np.split(numbers.astype(np.int64 if code == "i" else np.float64), 3)
