"""The chips that the commands know, and the code that reads a chip on a board."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from tctool._board.boards import ROLES, Board
from tctool._errors import InputError

_I2C_HZ = 80_000  # an early MCP9600 repeats bytes above 85 kHz
_NO_MOSI = "# Without mosi=None, the bus would take a default pin from whatever uses it, such as a relay.\n"


@dataclass(frozen=True)
class Chip:
    """A front end. `labels` name its pins, in the order of its bus's ROLES; "-" is one that it lacks."""

    name: str
    driver: str  # the class, with its module
    bus: str
    labels: str
    addresses: Sequence[int] = ()  # the usual one first
    needs_cold: bool = False
    hides_cold: bool = False
    has_part: bool = False

    @property
    def only_sends(self) -> bool:
        """Whether it is on SPI, and has no pin for MOSI."""
        return "-" in self.labels


_MCP960X_ADDRESSES = range(0x67, 0x5F, -1)
CHIPS = {
    chip.name: chip
    for chip in (
        Chip("MAX31856", "max31856.MAX31856", "spi", "SCK SDI SDO CS"),
        Chip("MAX31855", "max31855.MAX31855", "spi", "SCK - SO CS", has_part=True),
        Chip("MAX6675", "max6675.MAX6675", "spi", "SCK - SO CS", hides_cold=True),
        Chip("ADS1118", "ads1118.ADS1118", "spi", "SCLK DIN DOUT CS"),
        Chip("ADS1220", "ads1220.ADS1220", "spi", "SCLK DIN DOUT CS"),
        Chip("MCP9600", "mcp9600.MCP9600", "i2c", "SDA SCL", _MCP960X_ADDRESSES),
        Chip("MCP9601", "mcp9600.MCP9600", "i2c", "SDA SCL", _MCP960X_ADDRESSES),
        Chip("ADS1115", "ads1115.ADS1115", "i2c", "SDA SCL", range(0x48, 0x4C), needs_cold=True),
        Chip("MCP342x", "mcp342x.MCP342x", "i2c", "SDA SCL", range(0x68, 0x70), needs_cold=True),
        Chip("MAX31850", "max31850.MAX31850", "onewire", "DQ", has_part=True),
        Chip("AD8495", "analog.AD849x", "adc", "OUT", hides_cold=True),
    )
}


@dataclass(frozen=True)
class Wiring:
    """Where one chip is. `address` is for I2C and `rom` for 1-Wire, where None stands for any.

    On an ESP32, the `pins` of SPI may lack MOSI.
    """

    board: Board
    bus: str
    pins: Mapping[str, str]
    address: int | None = None
    rom: bytes | None = None

    def pin_name(self, role: str) -> str:
        """Return a pin's name as it is printed on the board."""
        return self.board.pin_prefix + self.pins[role]

    def without_mosi(self) -> "Wiring":
        """Return it for a chip that only sends."""
        return replace(self, pins={role: pin for role, pin in self.pins.items() if role != "mosi"})

    def __str__(self) -> str:
        pins = ", ".join(f"{role.upper()} {self.pin_name(role)}" for role in self.pins)
        if self.rom:
            return f"{pins}, ROM code {self.rom.hex()}"
        return pins if self.address is None else f"{pins}, address {self.address:#x}"

    @property
    def label(self) -> str:
        """A short name that tells it from the others of its bus."""
        if self.rom:
            return f"rom{self.rom.hex()}"
        if self.address is not None:
            return f"i2c{self.address:x}"
        role = ROLES[self.bus][-1]
        return role + self.pins[role]

    def _hardware_bus(self) -> int | None:
        """Return the number of the peripheral that reaches these pins, or None if none does."""
        if self.board.platform != "rp2":
            return self.board.spi_number if self.bus == "spi" else 0
        # RP2040 datasheet, section 2.19.2: each pin has one role on one bus.
        if self.bus == "spi":
            gpios = [int(self.pins[role]) for role in ("miso", "sck", "mosi")]
            fits, buses = [gpio % 4 for gpio in gpios] == [0, 2, 3], {gpio >> 3 & 1 for gpio in gpios}
        else:
            gpios = [int(self.pins[role]) for role in ("sda", "scl")]
            fits, buses = [gpio % 2 for gpio in gpios] == [0, 1], {gpio >> 1 & 1 for gpio in gpios}
        return buses.pop() if fits and len(buses) == 1 else None

    def code(self) -> tuple[str, str]:
        """Return the imports, and the lines that make `spi` and `cs`, or `i2c`, `onewire` or `adc`."""
        return self._machine_code() if self.board.platform else self._circuitpython_code()

    def _machine_code(self) -> tuple[str, str]:
        if self.bus == "adc":
            return "from machine import ADC, Pin", f"adc = ADC(Pin({self.pins['adc']}))"
        if self.bus == "onewire":
            imports = "from machine import Pin\nfrom onewire import OneWire"
            return imports, f"onewire = OneWire(Pin({self.pins['dq']}))"
        number = self._hardware_bus()
        kind = f"Soft{self.bus.upper()}" if number is None else self.bus.upper()
        arguments = [] if number is None else [str(number)]
        for role in ROLES[self.bus]:
            if role != "cs":
                arguments.append(f"{role}=Pin({self.pins[role]})" if role in self.pins else f"{role}=None")
        imports, call = f"from machine import {kind}, Pin", f"{self.bus} = {kind}({', '.join(arguments)}"
        if self.bus == "i2c":
            return imports, f"{call}, freq={_I2C_HZ:_})"
        note = "" if "mosi" in self.pins else _NO_MOSI
        return imports, f"{note}{call})\ncs = Pin({self.pins['cs']}, Pin.OUT, value=1)"

    def _circuitpython_code(self) -> tuple[str, str]:
        imports, lines = {
            "spi": (
                "busio, digitalio",
                "spi = busio.SPI({sck}, {mosi}, {miso})\ncs = digitalio.DigitalInOut({cs})",
            ),
            "i2c": ("busio", f"i2c = busio.I2C({{scl}}, {{sda}}, frequency={_I2C_HZ:_})"),
            "onewire": ("onewireio", "onewire = onewireio.OneWire({dq})"),
            "adc": ("analogio", "adc = analogio.AnalogIn({adc})"),
        }[self.bus]
        return f"import board, {imports}", lines.format_map({k: f"board.{v}" for k, v in self.pins.items()})


@dataclass(frozen=True)
class Probe:
    """What no board can find out by itself."""

    type_name: str = "K"
    part: str | None = None
    cold_c: float | None = None
    vref_v: float | None = None

    def options_for(self, chip: Chip) -> dict[str, object]:
        """Return the keyword arguments of the chip's class. Raise InputError for one that is missing."""
        if chip.needs_cold and self.cold_c is None:
            raise InputError(
                f"the {chip.name} has no thermometer: give its terminals' temperature, such as --cold 22C"
            )
        if chip.hides_cold and self.cold_c is not None:
            raise InputError(f"the {chip.name} allows for its own cold junction, so it takes no --cold")
        if chip.has_part and self.type_name != "K" and not self.part:
            raise InputError(f"give the letter after {chip.name} on the chip, such as --part K")
        options: dict[str, object] = {} if self.cold_c is None else {"cold_junction": self.cold_c}
        if chip.has_part and self.part:
            options["part"] = self.part
        if chip.bus == "adc":
            if self.vref_v is None:
                raise InputError("give the voltage on REF: --vref 1.25V for Adafruit's board, often 0V")
            options |= {"part": chip.name, "vref_v": self.vref_v}
        return options


def _literal(value: object) -> str:
    """Return an option as people write it. Those that are whole numbers are addresses."""
    if isinstance(value, bytes):
        return f'bytes.fromhex("{value.hex()}")'
    return hex(value) if type(value) is int else repr(value).replace("'", '"')


@dataclass(frozen=True)
class Sensor:
    """A probe on a chip on a board."""

    wiring: Wiring
    chip: Chip
    probe: Probe

    def __str__(self) -> str:
        return f"{self.chip.name} on {self.wiring}"

    def options(self) -> dict[str, object]:
        """Return the keyword arguments of the chip's class."""
        address = self.wiring.address or self.wiring.rom
        return ({"address": address} if address else {}) | self.probe.options_for(self.chip)

    def call(self, **more_options: object) -> tuple[str, str]:
        """Return the import of the chip's class, and the expression that makes the sensor."""
        module, kind = self.chip.driver.split(".")
        arguments = ["spi, cs" if self.chip.bus == "spi" else self.chip.bus, f"tc.{self.probe.type_name}"]
        arguments += [f"{name}={_literal(value)}" for name, value in (self.options() | more_options).items()]
        return f"from tc.{module} import {kind}", f"{kind}({', '.join(arguments)})"

    def code(self) -> str:
        """Return the lines that make `sensor`."""
        (bus_imports, bus), (chip_import, call) = self.wiring.code(), self.call()
        return f"{bus_imports}\nimport tc\n{chip_import}\n\n{bus}\nsensor = {call}\n"

    def program(self) -> str:
        """Return a whole program, with its wiring at the top."""
        labels = zip(self.chip.labels.split(), ROLES[self.chip.bus], strict=True)
        wires = "".join(
            f"    {label}: {self.wiring.pin_name(role)}\n" for label, role in labels if label != "-"
        )
        return _PROGRAM.format(probe=self.probe.type_name, chip=self.chip.name, wires=wires, code=self.code())


_PROGRAM = '''\
"""Print the temperature of a type {probe} probe on the {chip}.

Wiring (chip: board)
    VIN: 3V3
    GND: GND
{wires}"""

import time
{code}
while True:
    reading = sensor.read()
    if reading.ok:
        print(f"{{reading.celsius:.2f}} C")
    else:
        print("fault:", tc.faults.describe(reading.faults))
    time.sleep(1)
'''
