"""The picture in docs/accuracy.md."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import tc
from dev.verify import rivals
from tctool._curves import catalog
from tctool._generate import _budget

_TYPES = ("K", "T")
_BAND = 200  # hundredths of a degree; each point of a line is the worst of so many


def draw(path: Path) -> None:
    """Draw tc's error beside that of the usual methods."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(_TYPES), sharey=True), _TYPES, strict=True):
        entry, probe = catalog.entry(name), tc.get(name)
        t_c = rivals.temperatures(entry.curve)
        # Off the round numbers, where rounding to a millidegree would hide.
        t_c = t_c[:-1] + np.random.default_rng(0).uniform(0, 0.01, len(t_c) - 1)
        errors_c = {
            "Horner in float32 (forward error ÷ S)": rivals.horner_error_c(entry.curve, t_c),
            "NIST's inverse polynomials, in doubles": rivals.nist_error_c(entry, t_c),
            "tc's celsius": np.array([probe.celsius(float(e)) for e in entry.curve.emf_uv_array(t_c)]) - t_c,
        }
        starts = np.arange(0, len(t_c), _BAND)
        for label, error_c in errors_c.items():
            axes.semilogy(t_c[starts], np.maximum.reduceat(np.abs(error_c), starts), label=label)
        bound_c = _budget.inverse_bound_mc(entry.curve.seebeck_array(t_c)) / 1000
        axes.semilogy(t_c, bound_c, "k--", lw=1, label="tc's bound")
        axes.set(title=f"Type {name}", xlabel="Temperature, °C", ylim=(1e-5, 100))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("Worst error in each 2 °C, °C")
    figure.axes[0].legend()
    figure.savefig(path, dpi=100, metadata={"Software": None})
