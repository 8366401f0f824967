"""A board's buses and sensors, worked from the host. Nothing is written to its flash."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from tctool._board.hardware import Sensor, Wiring
from tctool._board.link import SerialBoard
from tctool._errors import InputError

_AGENT = Path(__file__).with_name("scripts") / "agent.py"
_TAPS = {"spi": "spi = SpiTap(spi, cs)", "i2c": "i2c = I2cTap(i2c)"}


class Frame(NamedTuple):
    """One transfer. On I2C, `sent` starts with the address, and `answer` is None if it was refused."""

    ticks_ms: int
    sent: bytes
    answer: bytes | None


class Outcome(NamedTuple):
    """A reading. `celsius` is None unless it was ok."""

    celsius: float | None
    emf_uv: float | None
    cold_c: float | None
    faults: int


class Remote:
    """A MicroPython board that has tc installed."""

    def __init__(self, link: SerialBoard) -> None:
        self.link = link
        self._frames: list[Frame] = []
        self._pins: list[str] = []
        self.run_with_tc(_AGENT.read_text(encoding="utf-8"))

    def run_with_tc(self, script: str) -> str:
        """Run a script that needs some part of tc, and return what it prints."""
        try:
            return self.link.run(script)
        except InputError as error:
            if "ImportError" in str(error) or "AttributeError: module 'tc'" in str(error):
                raise InputError(
                    f"{error}; put all of tc on it with tctool install, or give its --drivers the chip, "
                    "check_wiring and read_all"
                ) from None
            raise

    def take_pins(self, *pins: str) -> None:
        """Note that these pins are about to be set up."""
        self._pins += [pin for pin in pins if pin not in self._pins]

    def release_pins(self, but: Collection[str] = ()) -> None:
        """Leave each pin that was set up as an input with no pull."""
        if pins := [pin for pin in self._pins if pin not in but]:
            self.link.run(
                "from machine import Pin\n" + "".join(f"Pin({pin}, Pin.IN, None)\n" for pin in pins)
            )
        self._pins = [pin for pin in self._pins if pin in but]

    def tap(self, wiring: Wiring) -> None:
        """Set up a bus, whose frames are then noted if it is SPI or I2C."""
        self.take_pins(*wiring.pins.values())
        self.link.run("\n".join([*wiring.code(), _TAPS.get(wiring.bus, "")]))

    def frames_of(self, statement: str) -> list[Frame]:
        """Run a statement on the tapped bus, and return its frames."""
        frames = [Frame(*frame) for frame in self.link.value(f"({statement}, take_frames())[1]")]
        self._frames += frames
        return frames

    def take_frames(self) -> list[Frame]:
        """Return every frame since the last call."""
        self.frames_of("None")
        taken, self._frames = self._frames, []
        return taken

    def spi(self, mode: int, sent: bytes) -> bytes:
        """Send one frame, and return the answer."""
        return self.frames_of(f"spi.frame({mode}, {sent!r})")[0].answer or b""

    def i2c(self, address: int, register: int, count: int) -> bytes | None:
        """Return a register, or None if nothing answers. Some chips sleep through their first transfer."""
        return self.frames_of(f"i2c.ask({address}, {register}, {count}, 2)")[-1].answer

    def wait(self, delay_ms: int) -> None:
        """Let time pass on the board."""
        self.link.run(f"time.sleep({delay_ms / 1000})")

    def make_tapped(self, sensor: Sensor, **more_options: object) -> None:
        """Make `sensors` one new sensor, on the bus that is tapped."""
        self.run_with_tc("{}\nsensors = [{}]".format(*sensor.call(**more_options)))

    def make(self, sensors: Sequence[Sensor]) -> None:
        """Make `sensors`, with the very code that the user is shown."""
        self.take_pins(*(pin for sensor in sensors for pin in sensor.wiring.pins.values()))
        self.run_with_tc(
            "sensors = []\n" + "".join(f"{one.code()}sensors.append(sensor)\n" for one in sensors)
        )

    def read(self) -> list[Outcome]:
        """Return a new reading of each of `sensors`."""
        self.run_with_tc("readings = tc.read_all(sensors)")
        return [Outcome(*found) for found in self.link.value("[outcome(each) for each in readings]")]
