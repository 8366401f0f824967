"""A stand-in for the `machine` of each ESP32, after MicroPython's ports/esp32 and ESP-IDF's lists of pins."""

from types import SimpleNamespace
from typing import NamedTuple

from dev.rig import Machine
from dev.sim import machine_api
from dev.sim.wires import I2cBus, Misuse, SpiBus


class Variant(NamedTuple):
    name: str
    gpios: set  # those that MicroPython hands out
    flash: range
    adc1: range
    default_mosi: dict  # by SPI bus


_S_GPIOS = {*range(19), 21, 26, *range(33, 47)}
VARIANTS = {
    "esp32_devkit": Variant(
        "Generic ESP32 module with ESP32",
        {*range(24), 25, 26, 27, *range(32, 40)},
        range(6, 12),
        range(32, 40),
        {1: 13, 2: 23},
    ),
    "esp32_s2": Variant(
        "Generic ESP32S2 module with ESP32S2", _S_GPIOS, range(26, 33), range(1, 11), {1: 35, 2: 11}
    ),
    "esp32_s3": Variant(
        "Generic ESP32S3 module with ESP32S3", _S_GPIOS, range(26, 33), range(1, 11), {1: 11, 2: 35}
    ),
    "esp32_c3": Variant("ESP32C3 module with ESP32C3", {*range(14), 20, 21}, range(11, 18), range(5), {1: 7}),
    "esp32_c6": Variant(
        "ESP32C6 module with ESP32C6", {*range(24)} - {12, 13}, range(24, 31), range(7), {1: 7}
    ),
}


class Esp32(Machine):
    """The rig's buses are on the GPIOs that `wires` gives by role. `uses` has each GPIO's last setting."""

    def __init__(self, rig, board, wires):
        super().__init__(rig)
        self.variant = variant = VARIANTS[board]
        self.wires, self.uses = wires, {}
        self.os = SimpleNamespace(uname=lambda: ("esp32", "esp32", "", "", variant.name))
        self.onewire = SimpleNamespace(OneWire=self._onewire)
        use = self._use

        class Pin(self.Pin):
            PULL_DOWN = 2

            def __init__(self, gpio, mode=-1, pull=-1, *, value=None):
                if gpio not in variant.gpios:
                    raise ValueError("invalid pin")
                self.gpio = gpio
                super().__init__(gpio)
                self.init(mode, pull, value=value)

            def init(self, mode=-1, pull=-1, *, value=None):
                if mode != -1:
                    use(self.gpio, "output" if mode == self.OUT else "free" if pull is None else "input")
                super().init(mode, value=value)

        self.Pin = Pin

    def _use(self, gpio, use):
        if gpio in self.variant.flash:
            raise Misuse(f"GPIO{gpio} is the flash's")
        if use == "output" and 34 <= gpio <= 39 and self.variant is VARIANTS["esp32_devkit"]:
            raise ValueError("pin can only be input")
        self.uses[gpio] = use

    def _reaches(self, **gpios):
        """Give these pins to a bus, and return whether the chip is on them."""
        for role, gpio in gpios.items():
            if gpio is not None:
                self._use(gpio, "input" if role in ("miso", "adc") else "output")
        return all(self.wires[role] == gpio for role, gpio in gpios.items() if role in self.wires)

    def SPI(self, bus, *, sck, miso, mosi=...):
        if bus not in self.variant.default_mosi:
            raise ValueError(f"SPI({bus}) doesn't exist")
        mosi_gpio = self.variant.default_mosi[bus] if mosi is ... else mosi and mosi.gpio
        reaches = self._reaches(sck=sck.gpio, mosi=mosi_gpio, miso=miso.gpio)
        return self._rig.spi if reaches else machine_api.SPI(SpiBus(self._rig.clock))

    def I2C(self, bus, *, sda, scl, freq=400_000):
        if bus != 0:  # the C3 has no other
            raise ValueError(f"I2C({bus}) doesn't exist")
        self._rig.i2c_bus.baudrate = freq
        reaches = self._reaches(sda=sda.gpio, scl=scl.gpio)
        return self._rig.i2c if reaches else machine_api.I2C(I2cBus(self._rig.clock))

    def ADC(self, pin):
        if pin.gpio not in self.variant.adc1:
            raise ValueError("invalid pin")
        self._reaches(adc=pin.gpio)
        return self.adcs[pin.gpio]

    def _onewire(self, pin):
        assert self._reaches(dq=pin.gpio)
        return self._rig.onewire

    def modules(self):
        """Return what a program on this board imports."""
        return {"machine": self, "onewire": self.onewire, "os": self.os}
