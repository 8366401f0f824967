"""The conversions on the emulated Pico's real firmware."""

import json
import random

import pytest

import tc
from dev import library
from tctool._curves import catalog

SCRIPT = """
import json, micropython, tc
from array import array

def locked(probe, out, samples, cold_mc):
    micropython.heap_lock()
    invalid = probe.millicelsius_into(out, samples, cold_mc)
    emf_nv = probe.nanovolts(probe.millicelsius(samples[0], cold_mc), cold_mc)
    micropython.heap_unlock()
    return invalid, emf_nv

probes = [tc.get(name) for name in tc.TYPES]
print(json.dumps(tc.BACKEND))
for probe, (cold_mc, samples) in zip(probes, inputs):
    out = array("i", samples)
    single = [probe.millicelsius(emf_nv, cold_mc) for emf_nv in samples]
    floats = [round(1000 * probe.celsius(emf_nv / 1000, cold_mc / 1000)) for emf_nv in samples]
    counts = locked(probe, out, array("i", samples), cold_mc)
    back = [probe.nanovolts(t_mc, cold_mc) for t_mc in single]
    print(json.dumps([single, list(out), back, counts, floats]))
"""


def inputs_for(name, chance):
    """Voltages in eighths of a microvolt, which a float32 holds exactly."""
    curve, cold_mc = catalog.curve(name), 125 * chance.randrange(-80, 50)
    low_uv, high_uv = (
        curve.emf_uv(t_c) - curve.cold_uv(cold_mc / 1000) for t_c in (curve.floor_c, curve.max_c)
    )
    return cold_mc, [125 * chance.randrange(int(8 * low_uv), int(8 * high_uv)) for _ in range(40)]


@pytest.mark.parametrize(
    ("form", "backend"), [("source", "viper"), ("armv6m", "viper"), ("portable", "python")]
)
def test_all_types_load_together_and_agree_with_the_host(new_pico, form, backend):
    chance = random.Random(form)
    inputs = [inputs_for(name, chance) for name in tc.TYPES]
    pico = new_pico(form, {"inputs.json": json.dumps(inputs)})
    found, *rows = map(
        json.loads, pico.lines(f"import json\ninputs = json.load(open('inputs.json'))\n{SCRIPT}")
    )
    assert found == backend
    for name, (cold_mc, samples), (single, block, back, counts, floats) in zip(
        tc.TYPES, inputs, rows, strict=True
    ):
        probe = tc.get(name)
        assert single == block == [probe.millicelsius(emf_nv, cold_mc) for emf_nv in samples]
        assert back == [probe.nanovolts(t_mc, cold_mc) for t_mc in single]
        assert counts == [0, back[0]]
        assert floats == pytest.approx(single, abs=1)


def test_a_bundle_for_another_processor_falls_back_to_bytecode(new_pico):
    script = "import tc\nprint(tc.BACKEND, tc.K.millicelsius(3096000, 25000))"
    assert new_pico("xtensawin").run(script) == "python 100000\n"


def test_a_hard_interrupt_handler_converts_a_block(pico):
    script = """
import machine, time, tc
from array import array
probe, samples, out = tc.K, array("i", [3096000, 99000000]), array("i", [0, 0])
pin = machine.Pin(2, machine.Pin.IN)
pin.irq(lambda _: probe.millicelsius_into(out, samples, 25000), machine.Pin.IRQ_RISING, hard=True)
print("armed")
time.sleep_ms(100)
print(list(out))
"""
    level = [0]
    pico.inputs[2] = lambda: level[0]
    lines = pico.lines(script)
    assert next(lines) == "armed"
    level[0] = 1
    assert list(lines) == [f"[100000, {tc.INVALID}]"]


def test_every_module_imports_from_source(new_pico):
    pico = new_pico("source")
    modules = [
        name.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for name in library.sources()
    ]
    for first in range(0, len(modules), 16):  # all together would not fit
        some = modules[first : first + 16]
        script = f"import sys\nfor name in {some}:\n    __import__(name)\nprint(*sys.modules)"
        assert set(pico.run(script).split()) >= set(some)
        pico.reset()
