"""Take each defence out of its driver, and see the fault check fail."""

import random

import pytest
from defences import AGAINST_REFUSALS, DEFENCES, WHERE_GUARDS_MATTER
from guards import GUARDS

from dev.front_ends import FRONT_ENDS
from dev.verify.sensors.cases import beforehand
from dev.verify.sensors.check import Tally, families_of
from dev.verify.sensors.modes import MODES, SLOW_MODES
from dev.verify.sensors.refusals import MOST_REFUSED, refused_and_wrong
from dev.verify.sensors.trial import NEW, WARM, scenes

pytestmark = pytest.mark.slow
MODE = {front.name: front for front in MODES}


def failure_without(defence, places, monkeypatch):
    """Return the first failure in some (mode, scene, family), of a case that passes with the defence."""
    defence.remove(monkeypatch)
    for mode, at, family in places:
        scene, without, intact = scenes(MODE[mode])[at], Tally(), Tally()
        assert family in families_of(scene)  # or the check never goes there
        cases = list(family(scene))
        random.Random(0).shuffle(cases)
        for faults in [(), *cases]:
            without.attempt(scene, faults)
            if without.failures:
                monkeypatch.undo()
                intact.attempt(scene, faults)
                assert not intact.failures
                return without.failures[0]
    pytest.fail("the check passes without it")


@pytest.mark.parametrize("defence", DEFENCES, ids=repr)
def test_the_check_fails_without_a_defence(defence, monkeypatch):
    failure = failure_without(defence, [(defence.mode, defence.scene, defence.family)], monkeypatch)
    assert "raises" not in failure  # as a clumsy removal would


@pytest.mark.parametrize("guard", GUARDS, ids=repr)
def test_the_check_fails_without_a_guard(guard, monkeypatch):
    named = [place for end, place in WHERE_GUARDS_MATTER.items() if repr(guard).endswith(end)]
    modes = [front.name for front in MODES if front.module == guard.driver and front not in SLOW_MODES]
    places = named or [(mode, at, beforehand) for at in (WARM, NEW) for mode in modes]
    failure = failure_without(guard, places, monkeypatch)
    assert "NameError" not in failure and "TypeError" not in failure


@pytest.mark.parametrize("defence", AGAINST_REFUSALS, ids=repr)
def test_too_many_reads_are_refused_without(defence, monkeypatch):
    defence.remove(monkeypatch)
    assert refused_and_wrong(MODE[defence.mode], 3000)[0] > MOST_REFUSED * 3000


def test_every_driver_has_its_defences_listed():
    assert {MODE[defence.mode].module for defence in DEFENCES} == {front.module for front in FRONT_ENDS}


@pytest.mark.parametrize("end", WHERE_GUARDS_MATTER)
def test_each_named_place_is_of_one_guard(end):
    assert sum(repr(guard).endswith(end) for guard in GUARDS) == 1
