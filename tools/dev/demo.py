"""Run the Pico's ready program against a simulated MAX31856, through a warm-up and a broken probe."""

import argparse

from dev.chips.max31856 import Max31856
from dev.errors import CommandError, run_command
from dev.paths import BOARDS, ROOT
from dev.rig import Machine, Rig, attach_max31856
from dev.runtimes import Pico
from dev.sim.probe import Probe

_PROGRAM = BOARDS / "pico" / "main.py"
_CS_GPIO = 17
_LIMIT_C = 0.02  # half a step of the chip, and the two decimals that the program prints

# The true temperature at each reading, and what is wrong then.
_STORY = (
    (21.5, ""),
    (48.3, ""),
    (127.9, ""),
    (310.4, ""),
    (566.1, ""),
    (743.8, "probe breaks"),
    (861.2, "probe breaks"),
    (934.7, ""),
    (978.6, "chip unplugged"),
    (1000.0, ""),
)


class _Narrator:
    """Sets the scene for each reading, and prints the program's answer beside the truth."""

    def __init__(self, chip: Max31856) -> None:
        self._chip = chip
        self._step = 0
        self._set_scene()
        print(f"\n{'true':>10}  {'':16}the program prints")

    def _set_scene(self) -> None:
        self._chip.probe.hot_c, event = _STORY[self._step]
        self._chip.probe.open = event == "probe breaks"
        self._chip.absent = "low" if event == "chip unplugged" else None

    def on_line(self, line: str) -> bool:
        """Take one line of the program's. Return whether the story goes on."""
        true_c, event = _STORY[self._step]
        print(f"{true_c:8.2f} C  {event:16}{line}")
        faulted = line.startswith("fault:")
        if faulted != bool(event) or not (faulted or abs(float(line.split()[0]) - true_c) <= _LIMIT_C):
            raise CommandError("the program's answer is wrong")
        self._step += 1
        if self._step < len(_STORY):
            self._set_scene()
        return self._step < len(_STORY)


def _on_cpython() -> None:
    with Rig() as rig:
        chip = rig.spi_bus.attach(Max31856(rig.clock, Probe()))
        machine = Machine(rig)
        machine.lines[_CS_GPIO] = chip.cs
        rig.run_program(_PROGRAM, {"machine": machine}, _Narrator(chip).on_line)


def _on_pico() -> None:
    with Pico() as pico:
        narrator = _Narrator(attach_max31856(pico))
        for line in pico.lines(_PROGRAM):
            if not narrator.on_line(line):
                break


def main() -> None:
    """Run the demo."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pico", action="store_true", help="use MicroPython's firmware on an emulated Pico")
    pico = parser.parse_args().pico
    where = "on an emulated Pico" if pico else "on this computer"
    print(f"{_PROGRAM.relative_to(ROOT)} {where}, with a simulated MAX31856 and a type K probe")
    (_on_pico if pico else _on_cpython)()


if __name__ == "__main__":
    run_command(main)
