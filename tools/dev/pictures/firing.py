"""The plot in docs/heaters.md."""

from pathlib import Path

from matplotlib.figure import Figure

from dev.heaters.firing import Kiln, fire


def draw(path: Path) -> None:
    """Draw the controller's own log of a simulated firing, in which both probes fall out."""
    kiln = Kiln(fault="falls out", at_c=750)
    rows = fire(kiln, LOG_WINDOWS=1).rows
    minutes = [float(row["time_s"]) / 60 for row in rows]
    for _ in range(1200):
        kiln.advance_to(kiln.history[-1][0] + 1)
    figure = Figure(figsize=(9, 5), layout="constrained")
    heat, power = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    heat.plot([now_s / 60 for now_s, _ in kiln.history], [t_c for _, t_c in kiln.history], label="the kiln")
    heat.plot(minutes, [float(row["t1_c"]) for row in rows], label="what a probe reads")
    heat.plot(minutes, [float(row["target_c"]) for row in rows], "k--", lw=1, label="the target")
    heat.annotate(
        "the probes have fallen out,\nand the watch cuts out",
        (minutes[-1], float(rows[-1]["t1_c"])),
        (minutes[-1] - 25, 150),
        arrowprops={"arrowstyle": "->"},
    )
    heat.set(ylabel="Temperature, °C", title="A simulated firing")
    heat.legend()
    power.step(
        [*minutes, kiln.history[-1][0] / 60], [float(row["power"]) for row in rows] + [0], where="post"
    )
    power.set(xlabel="Minutes", ylabel="Power")
    for axes in (heat, power):
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=100, metadata={"Software": None})
