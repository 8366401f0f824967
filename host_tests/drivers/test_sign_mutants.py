"""The suite can fail: each driver drops a sign, and a test must notice."""

import pytest
from front_ends import BY_NAME, FRONT_ENDS
from test_every_driver import test_follows_the_probe_through_both_signs as follows_the_probe

from dev.rig import Rig

# The front end, the module, a function in it that gives a signed number, and what makes it lose the sign.
RESULT = "lambda function: lambda *args: abs(function(*args))"
FIRST_BYTES = "lambda function: lambda frame, at, n: (abs if at == {} else int)(function(frame, at, n))"
CODE = "lambda function: lambda code, *rest: function(abs(code), *rest)"
MUTANTS = [
    ("MAX31856", "max31856._registers", "signed", FIRST_BYTES.format(13)),
    ("MAX31856", "max31856._registers", "signed", FIRST_BYTES.format(11)),
    ("MAX31855", "_max3185x", "signed", FIRST_BYTES.format(0)),
    ("MAX31855", "_max3185x", "signed", FIRST_BYTES.format(2)),
    ("MAX31855", "_max3185x", "signed", RESULT),
    ("MAX31850", "_max3185x", "signed", FIRST_BYTES.format(0)),
    ("MAX31850", "_max3185x", "signed", FIRST_BYTES.format(2)),
    ("MCP3424", "mcp342x", "signed", RESULT),
    ("MCP3424", "mcp342x", "scaled", CODE),
    ("MAX6675", "max6675", "Sample", CODE),
    ("MCP9600", "mcp9600", "Sample", CODE),
    ("MCP9601", "mcp9600", "chip_mc", CODE),
    *((name, name.lower(), "signed", RESULT) for name in ("MCP9600", "ADS1115", "ADS1118", "ADS1220")),
    ("ADS1115", "_ads.ads111x", "scaled", CODE),
    ("ADS1118", "_ads.ads111x", "scaled", CODE),
    ("ADS1118", "ads1118", "chip_mc", CODE),
    ("ADS1220", "ads1220", "scaled", CODE),
    ("ADS1220", "ads1220", "chip_mc", CODE),
    ("Amplifier", "analog", "Sample", CODE),
    ("AD8495", "analog", "Sample", CODE),
]


@pytest.mark.parametrize(("name", "module", "function", "spoil"), MUTANTS)
def test_a_dropped_sign_is_caught(name, module, function, spoil):
    with Rig("mpy32n", "busio") as rig:  # in an interpreter of its own
        follows_the_probe(rig, BY_NAME[name])
        rig.spi_bus.chips.clear()
        rig.execute(f"module.{function} = ({spoil})(module.{function})", module=rig.module("tc." + module))
        # A reading that is wrong or faulted, and not merely a driver that no longer runs.
        with pytest.raises(AssertionError, match=r"^(<Reading|misread)"):
            follows_the_probe(rig, BY_NAME[name])


def test_every_driver_has_a_mutant():
    assert {name for name, *_ in MUTANTS} == {front.name for front in FRONT_ENDS}
