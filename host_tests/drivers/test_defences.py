"""Take each defence out of its driver, and see the fault check, or else one named test, fail."""

import importlib
import inspect
import random

import pytest
from defences import AGAINST_REFUSALS, DEFENCES, NOT_FOR_SINGLE_FAULTS

from dev.front_ends import FRONT_ENDS
from dev.verify.sensors.check import Tally, singles
from dev.verify.sensors.modes import MAIN_MODES, MODES
from dev.verify.sensors.refusals import MOST_REFUSED, refused_and_wrong
from dev.verify.sensors.trial import scenes
from tc import SensorError

pytestmark = pytest.mark.slow
MODE = {front.name: front for front in MODES}


@pytest.mark.parametrize("defence", DEFENCES, ids=repr)
def test_the_check_fails_without(defence, monkeypatch):
    assert defence.scene == 0 or MODE[defence.mode] in MAIN_MODES  # or the check never goes there
    scene, without, intact = scenes(MODE[defence.mode])[defence.scene], Tally(), Tally()
    defence.remove(monkeypatch)
    cases = [(fault,) for fault in singles(scene)]
    random.Random(0).shuffle(cases)
    for faults in [(), *cases]:
        without.attempt(scene, faults)
        if without.failures:
            break
    assert without.failures
    assert "raises" not in without.failures[0]  # as a clumsy removal would
    monkeypatch.undo()
    intact.attempt(scene, faults)
    assert not intact.failures


@pytest.mark.parametrize("defence", AGAINST_REFUSALS, ids=repr)
def test_too_many_reads_are_refused_without(defence, monkeypatch):
    defence.remove(monkeypatch)
    assert refused_and_wrong(MODE[defence.mode], 3000)[0] > MOST_REFUSED * 3000


@pytest.mark.parametrize(
    ("defence", "test", "arguments"),
    NOT_FOR_SINGLE_FAULTS,
    ids=[repr(row[0]) for row in NOT_FOR_SINGLE_FAULTS],
)
def test_a_named_test_fails_without(defence, test, arguments, host, max31856, monkeypatch):
    module, name = test.split(".")
    function = getattr(importlib.import_module(module), name)
    given = {"rig": host, "host": host, "max31856": max31856, "front": MODE[defence.mode], **arguments}
    defence.remove(monkeypatch)
    with pytest.raises((AssertionError, SensorError)):
        function(**{name: given[name] for name in inspect.signature(function).parameters})


def test_every_driver_has_its_defences_listed():
    drivers = {MODE[defence.mode].driver.split(".")[0] for defence in DEFENCES}
    assert drivers == {front.driver.split(".")[0] for front in FRONT_ENDS}
