"""The conversions in each processor's own machine code, and on CircuitPython's smallest builds."""

import functools
import re
from pathlib import Path

import numpy as np
import pytest

import tc
from dev import library
from dev.runtimes import PROCESSORS, SMALLEST, Runtime
from dev.selftest import SCRIPT, VECTORS
from tctool._board.link import form_for

RESULTS = Path(__file__).with_name("board_results.py")
CHECKS = Path(__file__).with_name("board_checks.py")
SELFTEST = "import selftest, selftest_vectors\nselftest.run(selftest_vectors.VECTORS)"
BUILDS = [
    *((name, form, "viper") for name in PROCESSORS for form in (name, "source")),
    *((SMALLEST, form, "python") for form in ("portable", "source")),
]
# The last shift of the polynomial, in each of the kernel's two look-ups. Its own known answer misses these.
LAST_SHIFT = re.compile(rb"(?<=\* u >> )13\b")
LOOK_UPS = {0: {"nanovolts", "millicelsius", "celsius"}, 1: {"millicelsius_into"}}

every_build = pytest.mark.parametrize(("name", "form", "backend"), BUILDS)


@pytest.fixture(scope="module")
def lib_of(new_lib):
    """A function that gives the folder of tc in one form, as `make bundle` compiles it."""
    return functools.cache(lambda form: new_lib(library.build(form)))


@functools.cache
def on_the_host(*types):
    return Runtime("cpython").run(RESULTS, *types).splitlines()[1:]


def compare_with_the_host(runtime, *types):
    """Return the runtime's back end, and each type and call whose results are not the host's."""
    backend, *lines = runtime.run(RESULTS, *types).splitlines()
    different = set()
    for line, expected in zip(lines, on_the_host(*types), strict=True):
        type_name, call, *results = line.split()
        # A float of 22 bits has steps of 0.001 °C at the top of the range. Integers must be equal.
        allowed = 2 if call == "celsius" and runtime.name == SMALLEST else 0
        if np.abs(np.array(results, int) - np.array(expected.split()[2:], int)).max() > allowed:
            different.add((type_name, call))
    return backend, different


def test_the_inputs_reach_every_outcome_and_are_mostly_in_range():
    for line in on_the_host(*tc.TYPES):
        type_name, call, *results = line.split()
        if call == "millicelsius":
            assert len(set(results)) > 0.7 * len(results), type_name
    refusals = {word for line in on_the_host(*tc.TYPES) for word in line.split()[2:] if int(word) < -(10**9)}
    assert len(refusals) == 4  # under, over, cold junction, and tc.INVALID


@pytest.mark.parametrize("name", PROCESSORS)
def test_make_install_would_choose_this_processors_bundle(name):
    assert form_for(int(Runtime(name).run("import sys\nprint(sys.implementation._mpy)"))) == name


@every_build
def test_the_results_are_the_hosts(lib_of, name, form, backend):
    assert compare_with_the_host(Runtime(name, lib_of(form)), *tc.TYPES) == (backend, set())


@every_build
def test_the_edges(lib_of, name, form, backend):
    runtime = Runtime(name, lib_of(form))
    for check in ("examples", "field_cases", "ends", "messages", "wild_arguments", "blocks", "no_allocation"):
        assert runtime.run(CHECKS, check) == f"passed on {backend}\n", check


@every_build
def test_the_selftest_passes(lib_of, name, form, backend):
    report = Runtime(name, lib_of(form)).run(SELFTEST, path=[SCRIPT.parent])
    assert f"Back end: {backend};" in report
    assert f"Types installed: {len(tc.TYPES)} of" in report
    assert report.endswith("PASSED\n")


@pytest.mark.parametrize(
    ("name", "form"), [(name, form) for name in PROCESSORS for form in library.ARCHITECTURES if form != name]
)
def test_another_processors_bundle_falls_back_to_bytecode(lib_of, name, form):
    backend = "viper" if (name, form) == ("armv7emsp", "armv6m") else "python"  # an M4 runs an M0's code
    assert compare_with_the_host(Runtime(name, lib_of(form)), "K") == (backend, set())


def with_a_wrong_constant(form, look_up):
    files = library.sources()
    (kernel,) = (name for name in files if name.endswith("kernel_viper.py"))
    shifts = list(LAST_SHIFT.finditer(files[kernel]))
    assert len(shifts) == len(LOOK_UPS)
    files[kernel] = files[kernel][: shifts[look_up].start()] + b"14" + files[kernel][shifts[look_up].end() :]
    return library.build(form, files)


@pytest.mark.parametrize("look_up", LOOK_UPS)
@pytest.mark.parametrize("name", PROCESSORS)
def test_a_wrong_constant_in_the_viper_kernel_is_caught(new_lib, name, look_up):
    runtime = Runtime(name, new_lib(with_a_wrong_constant(name, look_up)))
    backend, different = compare_with_the_host(runtime, "K")
    assert backend == "viper"
    assert different >= {("K", call) for call in LOOK_UPS[look_up]}
    assert runtime.run(SELFTEST, path=[SCRIPT.parent]).endswith("FAILED\n")


@pytest.mark.parametrize("look_up", LOOK_UPS)
def test_the_selftest_catches_it_on_the_pico_too(new_pico, look_up):
    files = {f"lib/{name}": content for name, content in with_a_wrong_constant("armv6m", look_up).items()}
    pico = new_pico(None, files | {path.name: path.read_bytes() for path in (SCRIPT, VECTORS)})
    report = pico.run(
        SELFTEST.replace("VECTORS", "VECTORS[:1]")
    )  # one type is enough, and the emulator is slow
    assert "Back end: viper;" in report
    assert report.endswith("FAILED\n")
